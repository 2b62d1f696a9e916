//! A translator for Wren and Pam that is correct until bugs are switched on by name.

mod catalogue;
mod commands;
mod emit;
mod expressions;
mod facts;
mod liveness;
mod loops;
mod names;
mod patterns;

pub use catalogue::{Bug, catalogue};

use faithful::compiler::Machine;
use faithful::reference::imperative::Dialect;
use faithful::{Back, Front, Pipeline};

/// The bugs that are on.
#[derive(Clone, Copy)]
struct Switches<'a>(&'a [String]);

impl Switches<'_> {
    fn on(self, bug: &str) -> bool {
        self.0.iter().any(|name| name == bug)
    }
}

/// The listing, or the reason for refusing the program.
pub fn translate(dialect: Dialect, source: &str, bugs: &[String]) -> Result<String, String> {
    let bugs = Switches(bugs);
    let mut program = dialect.parse(source).map_err(|error| error.message)?;
    let locations = program
        .names
        .iter()
        .map(|name| names::location(name, dialect, bugs))
        .collect::<Result<_, _>>()?;
    commands::rewrite(&mut program.body, bugs);
    facts::propagate(&mut program.body, bugs);
    liveness::remove_dead_stores(&mut program.body, bugs);
    emit::listing(&program.body, locations, bugs)
}

/// The translator, in this process.
pub fn pipeline(dialect: Dialect, bugs: &[&str]) -> Pipeline {
    let bugs: Vec<String> = bugs.iter().map(|&bug| bug.to_owned()).collect();
    Pipeline::new(
        Front::Function(Box::new(move |source| translate(dialect, source, &bugs))),
        Back::Machine(Machine::Accumulator),
    )
}
