//! The options that say what is under test, and on which programs.

use super::values::{Faults, Word, alias, duration};
use bytesize::ByteSize;
use clap::Args;
use clap::builder::PossibleValuesParser;
use faithful::Target;
use std::path::PathBuf;
use std::time::Duration;

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Args, Clone)]
#[command(next_help_heading = "Translator")]
pub struct TranslatorOptions {
    /// A built-in grammar or a file [default: the one named like the language]
    #[arg(long, value_name = "NAME|FILE")]
    pub grammar: Option<String>,
    /// A command that translates {src} (or standard input) to {out} (or standard output); give it
    /// several times to test several at once
    #[arg(long, value_name = "CMD", conflicts_with = "grammar")]
    pub compiler: Vec<String>,
    /// What a SysY compiler emits; it stands for the right --link and --exec
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Target::ALL.iter().map(|target| target.name)))]
    pub target: Option<String>,
    /// A command that turns {out} into {exe}
    #[arg(long, value_name = "CMD")]
    pub link: Option<String>,
    /// A command that runs the translation {out} or {exe}, or alone the source {src}
    #[arg(long, value_name = "CMD")]
    pub exec: Vec<String>,
    /// A command that runs the source {src}, and so gives the expected outcome
    #[arg(long, value_name = "CMD")]
    pub reference: Option<String>,
    /// The words that {passes} in a command stands for; a finding names those that it needs
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub passes: Vec<String>,
    /// Compare output as words, whatever lies between them
    #[arg(long)]
    pub ignore_layout: bool,
    /// For one outside command
    #[arg(long, value_parser = duration, default_value = "10s")]
    pub timeout: Duration,
    /// For one outside command and its children, such as 512MiB [default: 2GiB]
    #[arg(long, value_name = "SIZE")]
    pub memory: Option<ByteSize>,
    /// Read the mnemonic FROM as TO
    #[arg(long, value_name = "FROM=TO", value_parser = alias, value_delimiter = ',')]
    pub alias: Vec<(String, String)>,
    #[command(flatten)]
    pub logging: Logging,
}

#[derive(Args, Clone)]
pub struct Logging {
    /// Write a debug log: each command with its time and status, and each decision of triage
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// Print that log on standard error
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Programs")]
pub struct Generation {
    #[command(flatten)]
    pub dialect: Dialect,
    /// Generate nothing that uses these features (`faithful list` names them)
    #[arg(long, value_name = "F,...", value_delimiter = ',')]
    pub without: Vec<String>,
    /// Also generate these features, on which correct implementations differ
    #[arg(long, value_name = "F,...", value_delimiter = ',')]
    pub with: Vec<String>,
    /// Integers are exact, or wrap at this many bits
    #[arg(long, value_enum, default_value = "exact")]
    pub word: Word,
    /// What is asked when the reference faults [default: same; ignore for SysY and Jack, and with --exec except for Lox]
    #[arg(long, value_enum)]
    pub faults: Option<Faults>,
    /// Also generate programs that break one context condition, which must be rejected
    #[arg(long)]
    pub ill_formed: bool,
    /// Also generate programs with one lexical or syntactic error, which must be rejected
    #[arg(long)]
    pub syntax_errors: bool,
    /// The size of programs [default: 1; 4 for SysY with an outside command]
    #[arg(long, value_name = "FACTOR")]
    pub scale: Option<f32>,
    /// Programs of yours, or a folder of them, whose phrases the generator of a definition may use
    #[arg(long, value_name = "PATH")]
    pub seeds: Vec<PathBuf>,
}

#[derive(Args, Clone)]
pub struct Dialect {
    /// Keep to this edition of the language: for SysY, 2022 or pku [default: 2022, where programs are generated]
    #[arg(long, value_name = "NAME")]
    pub edition: Option<String>,
    /// Keep to what a course has reached by this stage, such as lv6 (`faithful list` names them)
    #[arg(long, value_name = "NAME")]
    pub stage: Option<String>,
}
