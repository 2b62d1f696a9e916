//! A translator in two halves: a front that translates, and a back that runs.

use super::costs::Costs;
use super::shell::Shell;
use super::toolchain::{Native, Toolchain};
use crate::model::{Error, Subject, files};
use faithful_compiler::{Grammar, Machine};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

/// Starts what has been linked.
const RUN: &str = "exec {exe}";

/// Gives a listing for a program's text, or the reason for refusing it.
type Function = dyn Fn(&str) -> Result<String, String> + Send + Sync;

/// What translates.
#[non_exhaustive]
pub enum Front {
    /// An attribute grammar.
    Grammar(Box<Grammar>),
    /// An outside compiler.
    Command(Shell),
    /// A function in this process, from source to listing. An `Err` rejects, and a panic crashes.
    Function(Box<Function>),
    /// Nothing: the back takes the source itself.
    Nothing,
}

/// What turns a translation into something that an outside command can run.
#[non_exhaustive]
pub enum Link {
    /// An outside command, from `{out}` to `{exe}`.
    Command(Shell),
    /// The tools of a [`Target`](crate::Target).
    Toolchain(Arc<Toolchain>),
    /// The system's C compiler, for a C program.
    Native(Native),
}

/// What runs the translation.
#[non_exhaustive]
pub enum Back {
    /// A built-in machine.
    Machine(Machine),
    /// The built-in machine for Koopa IR.
    Koopa,
    /// An outside command.
    Command(Shell),
    /// Another definition's interpreter, which takes the source itself.
    Rules(Subject),
    /// Nothing: only legality is tested.
    Nothing,
}

/// A front and a back.
#[non_exhaustive]
pub struct Pipeline {
    /// What translates.
    pub front: Front,
    /// What comes between, if anything.
    pub link: Option<Link>,
    /// What runs.
    pub back: Back,
    /// Mnemonics for the machine to read as others.
    pub aliases: Vec<(String, String)>,
    /// Of the file that `{src}` stands for.
    pub extension: &'static str,
    /// The words that `{passes}` stands for.
    pub passes: Vec<String>,
}

impl Pipeline {
    /// Joins two halves.
    pub fn new(front: Front, back: Back) -> Self {
        Pipeline {
            front,
            link: None,
            back,
            aliases: Vec::new(),
            extension: "txt",
            passes: Vec::new(),
        }
    }

    /// A C compiler that leaves an executable, assembly or an object. The system's compiler does the rest.
    pub fn of_c_compiler(compiler: Shell) -> Result<Self, Error> {
        let (link, back) = (Native::new(&compiler)?, Back::Command(compiler.like(RUN)));
        let pipeline = Pipeline::new(Front::Command(compiler), back);
        Ok(Pipeline { link: Some(Link::Native(link)), extension: "c", ..pipeline })
    }

    /// A built-in grammar or a grammar file, on its own machine.
    pub fn load(name: &str) -> Result<Self, Error> {
        files::load_grammar(name).map(Pipeline::from)
    }

    pub(crate) fn grammar(&self) -> Option<&Grammar> {
        if let Front::Grammar(grammar) = &self.front { Some(grammar) } else { None }
    }

    /// Whether a run starts a process, which makes it slow and perhaps flaky.
    pub(crate) fn is_outside(&self) -> bool {
        matches!(self.front, Front::Command(_)) || matches!(self.back, Back::Command(_))
    }

    pub(super) fn costs(&self) -> Costs {
        let reruns_freely = matches!(self.back, Back::Machine(_) | Back::Koopa);
        let extra_inputs = match self.front {
            Front::Command(_) | Front::Function(_) if reruns_freely => 4,
            Front::Command(_) => 1,
            _ => 0,
        };
        let is_steady = self.grammar().is_some() && !self.is_outside();
        Costs { is_slow: self.is_outside(), is_steady, reruns_freely, extra_inputs }
    }

    pub(super) fn translation_extension(&self) -> &'static str {
        match (&self.link, &self.back) {
            (Some(Link::Toolchain(tools)), _) => tools.extension,
            (_, Back::Koopa) => "koopa",
            _ => "",
        }
    }

    pub(super) fn description(&self) -> String {
        let front = match &self.front {
            Front::Grammar(grammar) => {
                let source = grammar.source();
                format!(
                    "grammar {} ({:08x})",
                    source.name,
                    FxBuildHasher.hash_one(&source.text) as u32
                )
            }
            Front::Command(compiler) => format!("compiler {compiler}"),
            Front::Function(_) => "function".into(),
            Front::Nothing => String::new(),
        };
        let link = match &self.link {
            Some(Link::Command(linker)) => format!("link {linker}"),
            Some(Link::Toolchain(tools)) => format!("target {}", tools.name),
            Some(Link::Native(_)) | None => String::new(),
        };
        let back = match &self.back {
            Back::Command(command)
                if command.template == RUN && matches!(self.link, Some(Link::Native(_))) =>
            {
                String::new()
            }
            Back::Machine(machine) => format!("machine {}", machine.name()),
            Back::Koopa => "target koopa".into(),
            Back::Rules(subject) => format!("run rules of {}", subject.profile().argument()),
            Back::Command(command) => format!("exec {command}"),
            Back::Nothing => String::new(),
        };
        let aliases = self.aliases.iter().map(|(from, to)| format!("alias {from}={to}"));
        [front, link, back]
            .into_iter()
            .chain(aliases)
            .chain((!self.passes.is_empty()).then(|| format!("passes {}", self.passes.join(" "))))
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl From<Grammar> for Pipeline {
    fn from(grammar: Grammar) -> Self {
        let back = grammar.machine().map_or(Back::Nothing, Back::Machine);
        Pipeline::new(Front::Grammar(Box::new(grammar)), back)
    }
}
