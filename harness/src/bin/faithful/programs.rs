//! The commands for one program: `run`, `compile` and `emulate`.

use crate::arguments::{Compile, Emulate, Execution, ProgramFile, Records, Run};
use crate::sources::{Input, read_program};
use crate::{Done, console};
use faithful::compiler::machine::{
    Executable, Listing, ListingText, RecordForm, Setup, Step, koopa,
};
use faithful::compiler::{Detail, Engine, Grammar, Machine, Problem, Refusal};
use faithful::reference::imperative::Dialect;
use faithful::reference::{ErrorKind, Settings};
use faithful::{Ending, Error, Observed, Outcome, Subject, files};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

/// The most output that `--json` holds.
const MAX_JSON_OUTPUT: usize = 64 << 20;

/// A program's output: kept for JSON, or else passed on as it comes.
struct Output {
    kept: Option<Vec<u8>>,
    stream: Box<dyn Write>,
    error: Option<io::Error>,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.kept {
            Some(kept) => kept.write(&bytes[..bytes.len().min(MAX_JSON_OUTPUT - kept.len())]),
            None => {
                self.stream.write(bytes).inspect_err(|error| self.error = Some(error.kind().into()))
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush().inspect_err(|error| self.error = Some(error.kind().into()))
    }
}

impl Execution {
    fn show(&self, run: impl FnOnce(&mut Output) -> Result<Outcome, Error>) -> Done {
        let stdout = io::stdout().lock();
        let stream: Box<dyn Write> =
            if stdout.is_terminal() { Box::new(stdout) } else { Box::new(BufWriter::new(stdout)) };
        let mut output = Output { kept: self.json.then(Vec::new), stream, error: None };
        let mut outcome = run(&mut output)?;
        if let Some(error) = output.error.take().or_else(|| output.flush().err()) {
            return console::unless_closed(Err(error)).map(|()| true);
        } else if let Some(kept) = output.kept {
            outcome.output = kept;
            console::print(outcome.json())?;
        } else if outcome.ending != Ending::Halt || outcome.returned.is_some_and(|value| value != 0)
        {
            console::note(outcome.summary());
        }
        Ok(outcome.ending == Ending::Halt)
    }
}

pub fn run(Run { program, execution }: &Run) -> Done {
    let subject = program.subject()?;
    if subject.profile().observed == Observed::Legality {
        return Err(Error::Usage(format!(
            "only the legality of {} is defined; `faithful check` decides it",
            subject.profile().name
        )));
    }
    let sample = read_program(subject, &program.file, false)?;
    let wants_store = subject.profile().observed == Observed::Store && !io::stdin().is_terminal();
    let is_given = execution.input.is_some() || program.file.with_extension("in").is_file();
    let input = Input::find(
        execution.input.as_deref(),
        &program.file,
        wants_store || (!is_given && sample.reads()),
    )?;
    let settings =
        Settings { steps: execution.steps, word_bits: execution.word.bits(), strict: false };
    execution.show(|output| {
        let sample = sample.with_input(input.text.clone());
        let run = sample.run(&settings, output).map_err(|error| input.complain(error))?;
        let outcome = Outcome::of_reference(Vec::new(), run.ending);
        let defect = (outcome.ending == Ending::Limit).then(|| sample.defect(&outcome.detail));
        defect.flatten().map_or(Ok(outcome), Err)
    })
}

pub fn grammar_for(program: &ProgramFile, grammar: Option<&str>) -> Result<Grammar, Error> {
    files::load_grammar(
        grammar
            .map_or_else(|| program.subject().map(|subject| subject.profile().argument()), Ok)?,
    )
}

pub fn located(file: &str, text: &str, problems: Vec<Problem>) -> Error {
    Error::located(file, text, problems.into_iter().map(|problem| (problem.range, problem.message)))
}

/// A grammar may read more than its language's reference does, but does not get past its checks.
pub fn translate(
    engine: &mut Engine,
    grammar: &Grammar,
    program: &ProgramFile,
    text: &str,
    detail: Detail,
) -> Result<(), Error> {
    let (named, given) =
        (grammar.language().and_then(|name| Subject::named(name).ok()), program.known_subject()?);
    let subject = given.filter(|own| own.profile().definition.is_some()).or(named).or(given);
    let errors = subject.map_or(Vec::new(), |subject| {
        subject.parse(text, "").map_or_else(|error| vec![error], |sample| sample.check())
    });
    let kind = errors.first().map(|error| error.kind);
    if kind == Some(ErrorKind::TooDeep)
        || (kind == Some(ErrorKind::Context) && grammar.machine().is_some())
    {
        return Err(Error::in_program(&program.name(), text, errors));
    }
    engine.translate(text, detail).map_err(|rejection| match (rejection.refusal, kind) {
        // The reference has the better hints.
        (Refusal::Syntax, Some(ErrorKind::Syntax)) if grammar.language().is_some() => {
            Error::in_program(&program.name(), text, errors)
        }
        _ => located(&program.name(), text, rejection.problems),
    })
}

pub fn compile(Compile { program, grammar, format, json }: &Compile) -> Done {
    let (text, grammar) = (program.text()?, grammar_for(program, grammar.as_deref())?);
    let mut engine = Engine::new(&grammar);
    translate(&mut engine, &grammar, program, &text, Detail::Fast)?;
    let listing = match (grammar.machine(), format) {
        (None, None) => return print_attributes(engine.root_attributes(), *json),
        (Some(machine), None) => engine.listing().text(machine),
        (Some(Machine::ThreeAddress), Some(format)) => {
            let forms = [RecordForm::Quadruples, RecordForm::Triples, RecordForm::IndirectTriples];
            let records = engine.listing().records(forms[*format as usize]);
            records.map_err(|bad| {
                Error::Usage(format!(
                    "line {} of the listing: {}",
                    bad.instruction + 1,
                    bad.message
                ))
            })?
        }
        (_, Some(Records::Quadruples | Records::Triples | Records::IndirectTriples)) => {
            return Err(Error::Usage("`--format` is for three-address code".into()));
        }
    };
    if *json {
        console::print_json(&serde_json::json!({ "listing": listing }))
    } else {
        console::print(listing)
    }
    .map(|()| true)
}

fn print_attributes(attributes: Vec<(String, String)>, json: bool) -> Done {
    if json {
        let attributes: serde_json::Map<_, _> =
            attributes.into_iter().map(|(name, value)| (name, value.into())).collect();
        return console::print_json(&serde_json::json!({ "attributes": attributes }))
            .map(|()| true);
    }
    let lines: String =
        attributes.iter().map(|(name, value)| format!("{name} = {value}\n")).collect();
    console::print(if lines.is_empty() { "accepted\n" } else { &lines }).map(|()| true)
}

pub fn emulate(Emulate { listing: path, lang, trace, alias, execution }: &Emulate) -> Done {
    let is_vm = path.is_dir() || path.extension().is_some_and(|own| own == "vm");
    let text = if path.is_dir() { files::read_folder(path, "vm") } else { files::read_text(path) }?;
    let name = path.display().to_string();
    if path.extension().is_some_and(|own| own == "koopa") || koopa::Program::is_like(&text) {
        if *trace {
            return Err(Error::Usage("`--trace` is not available for Koopa IR".into()));
        }
        return emulate_koopa(path, &text, execution);
    }
    let profile = lang.as_deref().map(Subject::named).transpose()?.map(Subject::profile);
    let observed = profile.map(|own| own.observed);
    let of_language =
        profile.filter(|own| own.observed == Observed::Process).and_then(|own| own.machine);
    let machine = of_language
        .or(is_vm.then_some(Machine::JackVm))
        .unwrap_or_else(|| Machine::of_listing(&text));
    let is_textbook = matches!(machine, Machine::Accumulator | Machine::Stack);
    let read = ListingText::read(machine, &text)
        .map_err(|problem| located(&name, &text, vec![problem]))?;
    let executable = Executable::load(machine, read.listing(), alias)
        .map_err(|bad| located(&name, &text, vec![read.locate(bad)]))?;
    let may_be_on_store =
        observed.map_or(executable.works_on_store(), |observed| observed == Observed::Store);
    let input = Input::find(
        execution.input.as_deref(),
        path,
        executable.reads() || (may_be_on_store && !io::stdin().is_terminal()),
    )?;
    let has_pairs = input.text.contains('=') && !executable.reads();
    let on_store = is_textbook && (has_pairs || (may_be_on_store && input.text.trim().is_empty()));
    if is_textbook {
        let dialect = if on_store { Dialect::Imp } else { Dialect::Wren };
        dialect.parse_input(&input.text).map_err(|error| input.complain(error))?;
    }
    let is_variable =
        |name: &str| name.strip_prefix('T').is_none_or(|number| number.parse::<u64>().is_err());
    let store = on_store.then_some(&is_variable as &dyn Fn(&str) -> bool);
    let setup = Setup {
        input: &input.text,
        steps: execution.steps,
        word_bits: execution.word.bits(),
        store,
    };
    let mut tracer = |step| show_step(read.listing(), machine, step);
    let watcher = trace.then_some(&mut tracer as &mut dyn FnMut(Step));
    execution
        .show(|output| Ok(Outcome::of_machine(Vec::new(), executable.run(&setup, output, watcher))))
}

fn emulate_koopa(path: &Path, text: &str, execution: &Execution) -> Done {
    let program = koopa::Program::load(text)
        .map_err(|problem| located(&path.display().to_string(), text, vec![problem]))?;
    let input = Input::find(execution.input.as_deref(), path, program.reads())?;
    let setup = Setup { input: &input.text, steps: execution.steps, ..Setup::default() };
    execution.show(|output| Ok(Outcome::of_machine(Vec::new(), program.run(&setup, output))))
}

fn show_step(listing: Listing, machine: Machine, Step { instruction, stored, value }: Step) {
    let holder = if matches!(machine, Machine::Stack | Machine::JackVm) { "top" } else { "acc" };
    let holder = stored.map_or(holder.into(), |word| listing.word(instruction, word));
    let effect = value.map_or(String::new(), |value| format!("{holder} = {value}"));
    let line = format!("{:5}  {:28}{effect}", instruction + 1, listing.line(machine, instruction));
    // Nobody is reading the trace any more.
    if writeln!(io::stderr(), "{}", line.trim_end()).is_err() {
        std::process::exit(0);
    }
}
