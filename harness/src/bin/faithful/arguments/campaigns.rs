//! The options of the commands that try many programs.

use super::ProgramFile;
use super::values::{Faults, Word, alias, duration, shard};
use clap::Args;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
pub struct Test {
    /// wren, wren-plus, pam, imp, eva or sysy
    pub lang: String,
    /// Programs or folders of them, in place of generated ones
    pub paths: Vec<PathBuf>,
    /// How many programs [default: 10000, or no limit with --time]
    #[arg(short, conflicts_with_all = ["paths", "exhaustive"])]
    pub n: Option<u64>,
    /// Begin no program after this long, such as 30s
    #[arg(long, value_parser = duration)]
    pub time: Option<Duration>,
    /// Case i depends only on the seed, i, the options and the version [default: random]
    #[arg(long)]
    pub seed: Option<u64>,
    /// Go on after a finding, and report each distinct one
    #[arg(long)]
    pub keep_going: bool,
    /// Every program of up to K nodes, in place of random ones
    #[arg(long, value_name = "K", conflicts_with = "paths")]
    pub exhaustive: Option<usize>,
    /// Only the cases whose index is I modulo N
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u64, u64)>,
    /// The input of every given program [default: NAME.in beside each]
    #[arg(long, allow_hyphen_values = true, requires = "paths")]
    pub input: Option<String>,
    #[command(flatten)]
    pub common: Comparison,
}

#[derive(Args)]
pub struct Shrink {
    #[command(flatten)]
    pub program: ProgramFile,
    /// The program's input [default: NAME.in beside it]
    #[arg(long, allow_hyphen_values = true)]
    pub input: Option<String>,
    /// FILE is a libFuzzer artifact of this language's target
    #[arg(long, value_name = "LANG")]
    pub fuzz_input: Option<String>,
    #[command(flatten)]
    pub common: Comparison,
}

#[derive(Args)]
pub struct Comparison {
    /// Threads [default: all cores]
    #[arg(short, long = "jobs", value_name = "N")]
    pub j: Option<usize>,
    #[command(flatten)]
    pub translator: TranslatorOptions,
    #[command(flatten)]
    pub generation: Generation,
    /// Where the report and findings go [default: faithful-out, made only for a finding]
    #[arg(long, value_name = "DIR", help_heading = "Reports")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub reports: Reports,
}

#[derive(Args)]
#[command(next_help_heading = "Translator")]
pub struct TranslatorOptions {
    /// A built-in grammar or a file [default: the one named like the language]
    #[arg(long, value_name = "NAME|FILE")]
    pub grammar: Option<String>,
    /// A command that translates {src} (or standard input) to {out} (or standard output)
    #[arg(long, value_name = "CMD", conflicts_with = "grammar")]
    pub compiler: Option<String>,
    /// A command that runs the translation {out}, or alone the source {src}
    #[arg(long, value_name = "CMD")]
    pub exec: Option<String>,
    /// For one outside command
    #[arg(long, value_parser = duration, default_value = "10s")]
    pub timeout: Duration,
    /// Read the mnemonic FROM as TO
    #[arg(long, value_name = "FROM=TO", value_parser = alias, value_delimiter = ',')]
    pub alias: Vec<(String, String)>,
}

#[derive(Args)]
#[command(next_help_heading = "Programs")]
pub struct Generation {
    /// Generate nothing that uses these features (`faithful list` names them)
    #[arg(long, value_name = "F,...", value_delimiter = ',')]
    pub without: Vec<String>,
    /// Integers are exact, or wrap at this many bits
    #[arg(long, value_enum, default_value = "exact")]
    pub word: Word,
    /// What is asked when the reference faults [default: same; ignore with --exec and for SysY]
    #[arg(long, value_enum)]
    pub faults: Option<Faults>,
    /// Also generate programs that break one context condition, which must be rejected
    #[arg(long)]
    pub ill_formed: bool,
    /// The size of programs [default: 1; 4 for SysY with an outside command]
    #[arg(long, value_name = "FACTOR")]
    pub scale: Option<f32>,
}

#[derive(Args)]
#[command(next_help_heading = "Reports")]
pub struct Reports {
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
    /// Write it as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write it as one HTML page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

#[derive(Args)]
pub struct Generate {
    /// wren, wren-plus, pam, imp, eva or sysy
    pub lang: String,
    /// How many programs
    #[arg(short, default_value_t = 100)]
    pub n: u64,
    /// [default: random]
    #[arg(long)]
    pub seed: Option<u64>,
    /// The folder to write them to
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Print a summary as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub generation: Generation,
}

#[derive(Args)]
pub struct Mutate {
    /// A built-in grammar or a file
    pub grammar: String,
    /// Its language [default: the one that it names]
    #[arg(long)]
    pub lang: Option<String>,
    /// The most programs for each mutant
    #[arg(short, default_value_t = 3000)]
    pub n: u64,
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// Threads [default: all cores]
    #[arg(short, long = "jobs", value_name = "N")]
    pub j: Option<usize>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub generation: Generation,
}

#[derive(Args)]
pub struct Merge {
    /// The output folders of the shards
    #[arg(required = true, value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// Where the combined report and findings go
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub reports: Reports,
}
