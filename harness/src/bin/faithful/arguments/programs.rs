//! The options of the commands for one file.

use super::terms::Dialect;
use super::values::{Drawing, Records, Word, alias};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct ProgramFile {
    pub file: PathBuf,
    /// Its language, or the .ag file that defines it [default: by its extension]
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
    #[command(flatten)]
    pub dialect: Dialect,
    /// Print a grammar's inherited and synthesized attributes, by symbol
    #[arg(long)]
    pub attributes: bool,
    /// Print an L-attributed grammar as a translation scheme
    #[arg(long)]
    pub scheme: bool,
    /// Generate programs from a definition, and say which of its run rules they do not test
    #[arg(long)]
    pub generation: bool,
    /// Programs of yours, or a folder of them, whose phrases the generator may use
    #[arg(long, value_name = "PATH", requires = "generation")]
    pub seeds: Vec<PathBuf>,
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
