//! The options of the commands that try many programs.

use super::programs::ProgramFile;
use super::terms::{Generation, TranslatorOptions};
use super::values::{duration, shard};
use clap::Args;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
pub struct Test {
    /// wren, wren-plus, pam, imp, eva, sysy, lox, jack, or a .ag file that defines a language [default: that of faithful.toml, with its options]
    pub lang: Option<String>,
    /// Programs or folders of them, in place of generated ones
    pub paths: Vec<PathBuf>,
    /// How many programs [default: 10000, or no limit with --time]
    #[arg(short, conflicts_with_all = ["paths", "exhaustive"])]
    pub n: Option<u64>,
    /// Begin no program, and stop shrinking, after this long, such as 30s
    #[arg(long, value_parser = duration)]
    pub time: Option<Duration>,
    /// Case i depends only on the seed, i, the options and the version [default: random]
    #[arg(long)]
    pub seed: Option<u64>,
    /// Go on after a finding, and report each distinct one
    #[arg(long)]
    pub keep_going: bool,
    /// Rewrite new programs so that they lack the patterns of the findings so far
    #[arg(long)]
    pub avoid_known: bool,
    /// The findings in this output folder are known: their failures are counted apart, and pass
    #[arg(long, value_name = "DIR")]
    pub known: Vec<PathBuf>,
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
pub struct Grade {
    /// wren, wren-plus, pam, imp, eva, sysy, lox, jack, or a .ag file that defines a language
    pub lang: String,
    /// A folder for each submission, in which its commands run
    #[arg(required = true, value_name = "DIR")]
    pub submissions: Vec<PathBuf>,
    /// How many programs each gets, over all stages [default: 500]
    #[arg(short)]
    pub n: Option<u64>,
    /// The most time for each, such as 5m
    #[arg(long, value_parser = duration)]
    pub time: Option<Duration>,
    /// [default: random, or that of a run that was interrupted]
    #[arg(long)]
    pub seed: Option<u64>,
    /// Grading always does; this is taken so that the options of `test` are
    #[arg(long, hide = true)]
    pub keep_going: bool,
    #[arg(long, hide = true)]
    pub avoid_known: bool,
    /// Write the table as CSV
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    #[command(flatten)]
    pub common: Comparison,
}

#[derive(Args)]
pub struct Init {
    /// wren, wren-plus, pam, imp, eva, sysy, lox, jack, or a .ag file that defines a language
    pub lang: String,
    /// Overwrite faithful.toml
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub translator: TranslatorOptions,
    #[command(flatten)]
    pub generation: Generation,
}

#[derive(Args)]
pub struct Replay {
    /// An output folder, or one finding's [default: faithful-out]
    #[arg(value_name = "DIR")]
    pub folder: Option<PathBuf>,
    /// Only the findings of this language, if there are several
    #[arg(long)]
    pub lang: Option<String>,
    /// Take the options that are not given here from this file [default: faithful.toml]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub translator: TranslatorOptions,
    #[command(flatten)]
    pub generation: Generation,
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

#[derive(Args, Clone)]
pub struct Comparison {
    /// Threads [default: all cores]
    #[arg(short, long = "jobs", value_name = "N")]
    pub j: Option<usize>,
    /// Take the options that are not given here from this file
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Report failures as they are found
    #[arg(long, conflicts_with = "shrink_time")]
    pub no_shrink: bool,
    /// Stop shrinking each failure after this long, and keep the best case so far
    #[arg(long, value_name = "D", value_parser = duration)]
    pub shrink_time: Option<Duration>,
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

#[derive(Args, Clone)]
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
    /// wren, wren-plus, pam, imp, eva, sysy, lox, jack, or a .ag file that defines a language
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
    /// Write each program's result beside it, in the form that the language's usual graders read
    #[arg(long)]
    pub expected: bool,
    /// Keep only a few small programs that together catch as many of the language's mutants as all do
    #[arg(long)]
    pub cover: bool,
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
    /// Its language [default: the built-in one that it names, or else the one that it defines]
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
pub struct Prove {
    /// wren, pam, imp, or a .ag file that has a translation, run rules and contracts
    pub lang: String,
    /// A built-in grammar or a file [default: the one named like the language]
    #[arg(long, value_name = "NAME|FILE")]
    pub grammar: Option<String>,
    /// Integers are exact, or wrap at this many bits
    #[arg(long, value_enum, default_value = "exact")]
    pub word: super::values::Word,
    /// A command that reads SMT-LIB on its standard input
    #[arg(long, value_name = "CMD", default_value = "cvc5")]
    pub solver: String,
    /// Threads [default: all cores]
    #[arg(short, long = "jobs", value_name = "N")]
    pub j: Option<usize>,
    /// Where a finding goes
    #[arg(long, value_name = "DIR", default_value = "faithful-out")]
    pub out: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Merge {
    /// The output folders of the shards
    #[arg(required = true, value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// End with status 2 if a shard is missing, was interrupted, or was run in another way
    #[arg(long)]
    pub strict: bool,
    /// Where the combined report and findings go
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub reports: Reports,
}
