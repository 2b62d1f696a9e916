//! The `faithful` command.

mod arguments;
mod c_suite;
mod campaigns;
mod check;
mod config;
mod console;
mod explain;
mod generate;
mod grade;
mod init;
mod list;
mod logging;
mod picture;
mod programs;
mod progress;
mod prove;
mod recorder;
mod replay;
mod signals;
mod sources;
mod translators;
mod warnings;

use arguments::{Arguments, Command};
use clap::CommandFactory;
use faithful::Error;
use std::process::ExitCode;

/// Generated trees are many small blocks, which this allocator serves several times as fast.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Whether all went well, when a command could do its job.
type Done = Result<bool, Error>;

fn main() -> ExitCode {
    match config::arguments().and_then(|arguments| dispatch(arguments.command)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            console::note(error);
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command) -> Done {
    match command {
        Command::Init(init) => init::init(*init),
        Command::Replay(replay) => replay::replay(&replay),
        Command::Test(test) => campaigns::test(&test),
        Command::Shrink(shrink) => campaigns::shrink(&shrink),
        Command::Generate(generate) => generate::generate(&generate),
        Command::Grade(grade) => grade::grade(&grade),
        Command::Mutate(mutate) => campaigns::mutate(&mutate),
        Command::Prove(prove) => prove::prove(&prove),
        Command::Merge(merge) => campaigns::merge(&merge),
        Command::Run(run) => programs::run(&run),
        Command::Compile(compile) => programs::compile(&compile),
        Command::Emulate(emulate) => programs::emulate(&emulate),
        Command::Check(check) => check::check(&check),
        Command::Explain(explain) => explain::explain(&explain),
        Command::List { grammar } => list::list(grammar.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "faithful", &mut script);
            console::print(script).map(|()| true)
        }
    }
}
