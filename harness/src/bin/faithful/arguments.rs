//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;

/// Tests a translator against a reference interpreter, and minimises what disagrees.
#[derive(Parser)]
#[command(
    name = "faithful",
    version,
    after_help = "\
Examples:
  faithful test wren                                   test the built-in Wren grammar
  faithful test wren --grammar my.ag                   test your own
  faithful test wren --compiler 'java Wren {src}'      test any translator
  faithful run gcd.wren --input '12 18'                run a program on the reference

Exit status: 0 all is well; 1 a finding, a fault or errors found; 2 the command could not be done."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compare a translator with the reference, on generated or given programs
    #[command(after_help = "\
Examples:
  faithful test wren -n 100000 --seed 1
  faithful test wren corpus/wren --grammar my.ag
  faithful test pam --compiler 'python3 pam.py {src}' --keep-going --time 60s
  faithful test wren --grammar wren-c --exec 'cc -x c {out} -o {out}.exe && {out}.exe'")]
    Test(Box<Test>),
    /// Minimise a failing program
    #[command(
        after_help = "Example:\n  faithful shrink big.wren --compiler './wrenc {src}' --input '3 4'"
    )]
    Shrink(Box<Shrink>),
    /// Write the cases that `test` would try
    #[command(after_help = "Example:\n  faithful generate wren -n 100 --seed 1 --out cases")]
    Generate(Generate),
    /// Run a program on the reference interpreter
    #[command(after_help = "Example:\n  faithful run gcd.wren --input '12 18'")]
    Run(Run),
    /// Print a program's translation, or the root attributes of a grammar that makes no code
    #[command(
        after_help = "Examples:\n  faithful compile gcd.wren --grammar wren-stack\n  faithful compile sort.sy --format triples"
    )]
    Compile(Compile),
    /// Run a listing on its machine
    #[command(after_help = "Example:\n  faithful emulate gcd.lst --input '12 18' --trace")]
    Emulate(Emulate),
    /// Check a program's syntax and context conditions, or a grammar
    #[command(
        after_help = "Examples:\n  faithful check gcd.wren\n  faithful check my.ag --attributes"
    )]
    Check(Check),
    /// Show a program's decorated tree or dependency graph
    #[command(
        after_help = "Example:\n  faithful explain gcd.wren --dependencies --goal Code --format svg > gcd.svg"
    )]
    Explain(Explain),
    /// Plant faults in a grammar, one at a time, and report which the harness finds
    #[command(after_help = "Example:\n  faithful mutate my.ag --json")]
    Mutate(Mutate),
    /// Combine the results of shards
    #[command(after_help = "Example:\n  faithful merge shard-0 shard-1 --out all")]
    Merge(Merge),
    /// List the languages, their features and grammars; or print one grammar
    #[command(after_help = "Example:\n  faithful list wren > my.ag")]
    List {
        /// A built-in grammar to print, or `sysy.h` for SysY's run-time header
        grammar: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  faithful completions bash > ~/.local/share/bash-completion/completions/faithful"
    )]
    Completions { shell: clap_complete::Shell },
}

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
pub struct ProgramFile {
    pub file: PathBuf,
    /// Its language [default: by its extension]
    #[arg(long)]
    pub lang: Option<String>,
}

#[derive(Args)]
pub struct Execution {
    /// The input [default: NAME.in beside the file, else standard input]
    #[arg(long, allow_hyphen_values = true)]
    pub input: Option<String>,
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub steps: Option<u64>,
    /// Integers are exact, or wrap at this many bits
    #[arg(long, value_enum, default_value = "exact")]
    pub word: Word,
    /// Print the outcome as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: ProgramFile,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub program: ProgramFile,
    /// A built-in grammar or a file [default: the one named like the language]
    #[arg(long, value_name = "NAME|FILE")]
    pub grammar: Option<String>,
    /// Print three-address code as records
    #[arg(long, value_enum)]
    pub format: Option<Records>,
    /// Print the listing, or the attributes, as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Emulate {
    pub listing: PathBuf,
    /// The language that it was translated from, where the listing does not show it
    #[arg(long)]
    pub lang: Option<String>,
    /// Show each step on standard error
    #[arg(long)]
    pub trace: bool,
    /// Read the mnemonic FROM as TO
    #[arg(long, value_name = "FROM=TO", value_parser = alias, value_delimiter = ',')]
    pub alias: Vec<(String, String)>,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub program: ProgramFile,
    /// Print a grammar's inherited and synthesized attributes, by symbol
    #[arg(long)]
    pub attributes: bool,
    /// Print an L-attributed grammar as a translation scheme
    #[arg(long)]
    pub scheme: bool,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub program: ProgramFile,
    /// A built-in grammar or a file [default: the one named like the language]
    #[arg(long, value_name = "NAME|FILE")]
    pub grammar: Option<String>,
    /// Show the tokens
    #[arg(long, conflicts_with_all = ["dependencies", "goal", "format"])]
    pub tokens: bool,
    /// Show which attribute needs which, and an order of evaluation
    #[arg(long)]
    pub dependencies: bool,
    /// Show only what the topmost attribute of this name needs
    #[arg(long, value_name = "ATTR")]
    pub goal: Option<String>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Drawing,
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

#[derive(Clone, Copy, ValueEnum)]
pub enum Word {
    Exact = 0,
    #[value(name = "16")]
    Short = 16,
    #[value(name = "32")]
    Medium = 32,
    #[value(name = "64")]
    Long = 64,
}

impl Word {
    pub fn bits(self) -> Option<u32> {
        Some(self as u32).filter(|&bits| bits > 0)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Faults {
    Same,
    Ignore,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Records {
    Quadruples,
    Triples,
    IndirectTriples,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Drawing {
    Text,
    Dot,
    Svg,
}

/// Such as `30s` or `1m 30s`. A bare number is seconds.
fn duration(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string()),
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string()),
    }
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    let parsed =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    parsed
        .filter(|(index, count)| index < count)
        .ok_or_else(|| "expected I/N, where I counts from 0 and is below N".into())
}

fn alias(text: &str) -> Result<(String, String), String> {
    let (from, to) =
        text.split_once('=').filter(|(from, _)| !from.is_empty()).ok_or("expected FROM=TO")?;
    if !faithful::compiler::machine::is_mnemonic(to) {
        return Err(format!("the machine has no mnemonic `{to}`"));
    }
    Ok((from.to_owned(), to.to_owned()))
}
