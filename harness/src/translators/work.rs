//! One thread's use of a pipeline.

use super::native::{self, Product};
use super::pipeline::{Back, Front, Link, Pipeline};
use super::toolchain::Native;
use super::translator::{Request, Session, Translator, Trouble};
use super::workspace::{Workspace, text_of};
use crate::model::{Capped, Error, Kind, Outcome, Sample, Subject};
use faithful_compiler::derived::BROKEN_RULE;
use faithful_compiler::machine::{Executable, Exit, ListingText, Setup, koopa};
use faithful_compiler::{
    Detail, Engine, Grammar, Machine, Problem, Refusal, Rejection, bundle, line_at,
};
use faithful_reference::Settings;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

impl Translator for Pipeline {
    fn session(&self) -> Box<dyn Session + '_> {
        let mut workspace = Workspace::new(self.extension, self.translation_extension());
        workspace.passes.clone_from(&self.passes);
        let engine = self.grammar().map(Engine::new);
        Box::new(Work {
            pipeline: self,
            engine,
            text: String::new(),
            read: None,
            made: None,
            is_linked: false,
            workspace,
        })
    }

    fn describe(&self) -> String {
        self.description()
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
    /// What a C compiler has made, and the whole program of which that may be a half.
    made: Option<(Product, String)>,
    is_linked: bool,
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
        (self.read, self.is_linked) = (None, false);
        self.workspace.messages.clear();
        if let (Front::Command(compiler), Some(Link::Native(_))) =
            (&self.pipeline.front, &self.pipeline.link)
        {
            self.workspace.begin(native::halves(source).0)?;
            let bytes = Native::compile(&mut self.workspace, compiler)?;
            (self.text, self.made) = (text_of(&bytes), Some((Product::of(&bytes), source.into())));
            return Ok(());
        } else if self.pipeline.is_outside() {
            self.workspace.begin(source)?;
        }
        match (&self.pipeline.front, &mut self.engine) {
            (_, Some(engine)) => engine.translate(source, Detail::Fast)?,
            (Front::Command(compiler), _) => {
                let takes_folder = matches!(self.pipeline.back, Back::Command(_))
                    && !matches!(self.pipeline.link, Some(Link::Toolchain(_)));
                return self.workspace.compile(compiler, takes_folder).map(|text| self.text = text);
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
        match &self.pipeline.back {
            Back::Command(command) => {
                self.link()?;
                self.workspace.execute(command, request)
            }
            Back::Machine(machine) => self.run_listing(*machine, request),
            Back::Koopa => {
                let text = self.listing();
                let program =
                    koopa::Program::load(&text).map_err(|problem| at_line(&text, problem))?;
                emulate(request, |setup, out| program.run(setup, out))
            }
            Back::Rules(subject) => interpret(*subject, request),
            Back::Nothing => {
                Err(Trouble::Abort(Error::Usage("nothing is set to run the translation".into())))
            }
        }
    }

    fn accepts(&mut self) -> Result<(), Trouble> {
        match (&self.pipeline.front, &self.pipeline.back) {
            (Front::Nothing, Back::Command(interpreter)) => {
                self.workspace.submit(interpreter).map(drop)
            }
            _ => Ok(()),
        }
    }

    fn decide(&mut self, request: &Request) -> Result<Outcome, Trouble> {
        // An interpreter that only trips over the error at run time has not rejected the program.
        if let Back::Rules(subject) = self.pipeline.back {
            return legal(subject, request).map(|_| Outcome::accepted());
        }
        let (Front::Nothing, Some(status)) = (&self.pipeline.front, request.expected.returned)
        else {
            return self.accepts().map(|()| Outcome::accepted());
        };
        match self.run(request)? {
            outcome if outcome.returned == Some(status) => {
                Err(Trouble::Failed(Kind::Rejected, outcome))
            }
            outcome => Ok(outcome),
        }
    }

    fn set_impatient(&mut self, is_impatient: bool) {
        self.workspace.is_impatient = is_impatient;
    }

    fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.workspace.time_limit = limit;
    }

    fn set_passes(&mut self, passes: Option<&[String]>) {
        self.workspace.passes = passes.unwrap_or(&self.pipeline.passes).to_vec();
    }

    fn cover(&self, feature: &mut dyn FnMut(usize)) {
        self.engine.iter().for_each(|engine| engine.cover(&mut *feature));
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

impl Work<'_> {
    fn link(&mut self) -> Result<(), Trouble> {
        match self.pipeline.link.as_ref().filter(|_| !self.is_linked) {
            None => {}
            Some(Link::Command(linker)) => self.workspace.link(linker)?,
            Some(Link::Toolchain(tools)) => {
                let code = self.listing();
                tools.build(&mut self.workspace, &code)?
            }
            Some(Link::Native(system)) => {
                let grammar_made = (Product::Assembly, self.workspace.source.clone());
                let (product, source) = self.made.as_ref().unwrap_or(&grammar_made);
                system.build(&mut self.workspace, *product, source)?
            }
        }
        self.is_linked = true;
        Ok(())
    }

    fn run_listing(&mut self, machine: Machine, request: &Request) -> Result<Outcome, Trouble> {
        let (aliases, text) = (&self.pipeline.aliases, &self.text);
        let executable = if let Some(engine) = &self.engine {
            Executable::load(machine, engine.listing(), aliases)
                .map_err(|bad| malformed(bad.instruction + 1, &bad.message))?
        } else {
            let (machine, read) = match &mut self.read {
                Some(known) => known,
                unread => {
                    let stacks = machine == Machine::Accumulator
                        && Machine::of_listing(text) == Machine::Stack;
                    let machine = if stacks { Machine::Stack } else { machine };
                    unread.insert((
                        machine,
                        ListingText::read(machine, text)
                            .map_err(|problem| at_line(text, problem))?,
                    ))
                }
            };
            Executable::load(*machine, read.listing(), aliases)
                .map_err(|bad| at_line(text, read.locate(bad)))?
        };
        emulate(request, |setup, out| executable.run(setup, out, None))
    }
}

fn legal(subject: Subject, request: &Request) -> Result<Sample, Trouble> {
    let rejected = |error: faithful_reference::Error| Trouble::new(Kind::Rejected, error.message);
    let sample = subject.parse(request.source, request.input).map_err(rejected)?;
    sample.check().into_iter().next().map_or(Ok(sample), |error| Err(rejected(error)))
}

fn interpret(subject: Subject, request: &Request) -> Result<Outcome, Trouble> {
    let (sample, mut output) = (legal(subject, request)?, Capped::new(request.max_output));
    let settings =
        Settings { steps: Some(request.steps), word_bits: request.word_bits, strict: false };
    let run = sample
        .run(&settings, &mut output)
        .map_err(|error| Trouble::new(Kind::Crash, error.message))?;
    match Outcome::of_reference(output.bytes, run.ending) {
        outcome if outcome.detail.starts_with(BROKEN_RULE) => {
            Err(Trouble::Failed(Kind::Crash, outcome))
        }
        outcome => Ok(outcome),
    }
}

fn malformed(line: usize, message: &str) -> Trouble {
    Trouble::new(Kind::MalformedCode, format!("line {line}: {message}"))
}

fn at_line(text: &str, problem: Problem) -> Trouble {
    let start = problem.range.start;
    match bundle::file_at(text, start) {
        Some((name, bytes)) => Trouble::new(
            Kind::MalformedCode,
            format!(
                "{name}, line {}: {}",
                line_at(&text[bytes.start..], start - bytes.start),
                problem.message
            ),
        ),
        None => malformed(line_at(text, start), &problem.message),
    }
}

fn emulate(
    request: &Request,
    run: impl FnOnce(&Setup, &mut Capped) -> Exit,
) -> Result<Outcome, Trouble> {
    let mut output = Capped::new(request.max_output);
    let exit = request.with_setup(|setup| run(setup, &mut output));
    let too_large = matches!(exit, Exit::TooLarge(_));
    let outcome = Outcome::of_machine(output.bytes, exit);
    if too_large { Err(Trouble::TooLarge(outcome)) } else { Ok(outcome) }
}
