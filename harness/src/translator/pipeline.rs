//! A translator in two halves: a front that translates, and a back that runs.

use super::outside::{Shell, Workspace};
use super::{Request, Session, Translator, Trouble};
use crate::language::Observed;
use crate::outcome::{Capped, Kind, Outcome};
use crate::{Error, files};
use faithful_compiler::machine::{Executable, Exit, ListingText, Setup};
use faithful_compiler::{Detail, Engine, Grammar, Machine, Refusal, Rejection};
use rustc_hash::FxHashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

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

/// What runs the translation.
#[non_exhaustive]
pub enum Back {
    /// A built-in machine.
    Machine(Machine),
    /// An outside command.
    Command(Shell),
    /// Nothing: only legality is tested.
    Nothing,
}

/// A front and a back.
#[non_exhaustive]
pub struct Pipeline {
    /// What translates.
    pub front: Front,
    /// What runs.
    pub back: Back,
    /// Mnemonics for the machine to read as others.
    pub aliases: Vec<(String, String)>,
    /// Of the file that `{src}` stands for.
    pub extension: &'static str,
}

impl Pipeline {
    /// Joins two halves.
    pub fn new(front: Front, back: Back) -> Self {
        Pipeline { front, back, aliases: Vec::new(), extension: "txt" }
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

    /// How many more inputs are worth trying on each translation.
    pub(crate) fn extra_inputs(&self) -> usize {
        match (&self.front, &self.back) {
            (Front::Command(_) | Front::Function(_), Back::Machine(_)) => 4,
            (Front::Command(_), _) => 1,
            _ => 0,
        }
    }
}

impl From<Grammar> for Pipeline {
    fn from(grammar: Grammar) -> Self {
        let back = grammar.machine().map_or(Back::Nothing, Back::Machine);
        Pipeline::new(Front::Grammar(Box::new(grammar)), back)
    }
}

impl Translator for Pipeline {
    fn session(&self) -> Box<dyn Session + '_> {
        let workspace = Workspace::new(self.extension);
        Box::new(Work {
            pipeline: self,
            engine: self.grammar().map(Engine::new),
            text: String::new(),
            read: None,
            workspace,
        })
    }

    fn pipeline(&self) -> Option<&Pipeline> {
        Some(self)
    }
}

struct Work<'a> {
    pipeline: &'a Pipeline,
    engine: Option<Engine<'a>>,
    /// The translation, unless the engine holds it.
    text: String,
    /// That text as read for its first run.
    read: Option<(Machine, ListingText)>,
    workspace: Workspace,
}

impl From<Rejection> for Trouble {
    fn from(mut rejection: Rejection) -> Self {
        let kind =
            if rejection.refusal == Refusal::Breakdown { Kind::Crash } else { Kind::Rejected };
        Trouble::new(kind, rejection.problems.swap_remove(0).message)
    }
}

impl Session for Work<'_> {
    fn translate(&mut self, source: &str) -> Result<(), Trouble> {
        self.text.clear();
        self.read = None;
        self.workspace.messages.clear();
        if self.pipeline.is_outside() {
            self.workspace.begin(source)?;
        }
        match (&self.pipeline.front, &mut self.engine) {
            (_, Some(engine)) => engine.translate(source, Detail::Fast)?,
            (Front::Command(compiler), _) => {
                return self.workspace.compile(compiler).map(|text| self.text = text);
            }
            (Front::Function(translate), _) => {
                let panicked = |_| Trouble::new(Kind::Crash, "the translator panicked");
                let translation =
                    catch_unwind(AssertUnwindSafe(|| translate(source))).map_err(panicked)?;
                self.text = translation
                    .inspect_err(|reason| self.workspace.messages.clone_from(reason))
                    .map_err(|reason| Trouble::new(Kind::Rejected, reason))?;
            }
            _ => return Ok(()),
        }
        if self.pipeline.is_outside() {
            self.workspace.save_translation(self.listing().as_bytes())
        } else {
            Ok(())
        }
    }

    fn run(&mut self, request: &Request) -> Result<Outcome, Trouble> {
        let (aliases, malformed) =
            (&self.pipeline.aliases, |message| Trouble::new(Kind::MalformedCode, message));
        match (&self.pipeline.back, &self.engine) {
            (Back::Command(command), _) => self.workspace.execute(command, request),
            (Back::Nothing, _) => {
                Err(Trouble::Abort(Error::Usage("nothing is set to run the translation".into())))
            }
            (&Back::Machine(machine), Some(engine)) => {
                let executable = Executable::load(machine, engine.listing(), aliases);
                let executable = executable.map_err(|bad| {
                    malformed(format!("line {}: {}", bad.instruction + 1, bad.message))
                })?;
                emulate(&executable, request)
            }
            (&Back::Machine(machine), None) => {
                let at_line = |problem: faithful_compiler::Problem| {
                    malformed(format!(
                        "line {}: {}",
                        1 + self.text[..problem.range.start].matches('\n').count(),
                        problem.message
                    ))
                };
                let (machine, read) = match &mut self.read {
                    Some(known) => known,
                    unread => {
                        let stacks = machine == Machine::Accumulator
                            && Machine::of_listing(&self.text) == Machine::Stack;
                        let machine = if stacks { Machine::Stack } else { machine };
                        unread.insert((
                            machine,
                            ListingText::read(machine, &self.text).map_err(at_line)?,
                        ))
                    }
                };
                let executable = Executable::load(*machine, read.listing(), aliases)
                    .map_err(|bad| at_line(read.locate(bad)))?;
                emulate(&executable, request)
            }
        }
    }

    fn accepts(&mut self) -> Result<(), Trouble> {
        match (&self.pipeline.front, &self.pipeline.back) {
            (Front::Nothing, Back::Command(interpreter)) => self.workspace.accepts(interpreter),
            _ => Ok(()),
        }
    }

    fn listing(&self) -> String {
        let machine = self.pipeline.grammar().and_then(Grammar::machine);
        self.engine
            .as_ref()
            .zip(machine)
            .map_or_else(|| self.text.clone(), |(engine, machine)| engine.listing().text(machine))
    }

    fn messages(&self) -> String {
        self.workspace.messages.clone()
    }
}

/// Runs code on a built-in machine.
fn emulate(executable: &Executable, request: &Request) -> Result<Outcome, Trouble> {
    let mut output = Capped::new(request.max_output);
    let exit = request.with_setup(|setup| executable.run(setup, &mut output, None));
    let too_large = matches!(exit, Exit::TooLarge(_));
    let outcome = Outcome::of_machine(output.bytes, exit);
    if too_large { Err(Trouble::TooLarge(outcome)) } else { Ok(outcome) }
}

impl Request<'_> {
    pub(crate) fn with_setup<T>(&self, run: impl FnOnce(&Setup) -> T) -> T {
        let mut variables = FxHashSet::default();
        if self.observed == Observed::Store {
            let lines = self.expected.output.split(|&byte| byte == b'\n');
            let set: FxHashSet<&[u8]> =
                lines.filter_map(|line| line.split(|&byte| byte == b'=').next()).collect();
            // A name that only the input has is free for the translator's own use.
            let words =
                self.source.as_bytes().split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
            variables.extend(words.filter(|word| set.contains(word)));
        }
        let is_variable = |name: &str| variables.contains(name.as_bytes());
        let store =
            (self.observed == Observed::Store).then_some(&is_variable as &dyn Fn(&str) -> bool);
        run(&Setup { input: self.input, steps: Some(self.steps), word_bits: self.word_bits, store })
    }
}
