//! The command line.

mod campaigns;
mod programs;
mod terms;
mod values;

pub use campaigns::*;
pub use programs::*;
pub use terms::{DEFAULT_TIMEOUT, Dialect, Generation, Logging, TranslatorOptions};
pub use values::{Drawing, Faults, Records};

use clap::{Parser, Subcommand};

/// Tests a translator against a reference interpreter, and minimises what disagrees.
#[derive(Parser)]
#[command(
    name = "faithful",
    version,
    after_help = "\
Examples:
  faithful init sysy --compiler './cc {src} -o {out}'  set up a test of your SysY compiler
  faithful test                                        run it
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
    /// Try a translator on tiny programs, work out how to test it, and write faithful.toml
    #[command(
        after_help = "Example:\n  faithful init sysy --compiler './compiler -riscv {src} -o {out}'"
    )]
    Init(Box<Init>),
    /// Compare a translator with the reference, on generated or given programs
    #[command(after_help = "\
Examples:
  faithful test sysy --target riscv64 --compiler './compiler -S -o {out} {src} -O1'
  faithful test wren -n 100000 --seed 1
  faithful test wren corpus/wren --grammar my.ag
  faithful test pam --compiler 'python3 pam.py {src}' --keep-going --time 60s
  faithful test wren --grammar wren-c --exec 'cc -x c {out} -o {out}.exe && {out}.exe'")]
    Test(Box<Test>),
    /// Test many submissions on the same programs, and make a table of the results
    #[command(after_help = "\
Example:
  faithful grade sysy class/* --target koopa --compiler './compiler -koopa {src} -o {out}' --csv grades.csv

Each submission runs with your rights. Run code that you do not trust in a container.")]
    Grade(Box<Grade>),
    /// Try stored findings again, and say of each whether it is fixed
    #[command(after_help = "Example:\n  make && faithful replay")]
    Replay(Box<Replay>),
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
    /// Run a listing, or Koopa IR, on its machine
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
    /// Prove that a grammar is right for every program, or find a program that shows it wrong
    #[command(
        after_help = "Examples:\n  faithful prove wren\n  faithful prove wren --grammar my.ag --word 32"
    )]
    Prove(Prove),
    /// Combine the results of shards
    #[command(after_help = "Example:\n  faithful merge shard-0 shard-1 --strict --out all")]
    Merge(Merge),
    /// List the languages, their features and grammars; or print one grammar
    #[command(after_help = "Example:\n  faithful list wren > my.ag")]
    List {
        /// A built-in grammar to print, or `sysy.h` or `sysy-declarations.h` for SysY's library in C
        grammar: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(faithful completions bash)")]
    Completions { shell: clap_complete::Shell },
}
