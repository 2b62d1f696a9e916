//! Builds the translator and the options that the command line asks for.

use crate::arguments::{DEFAULT_TIMEOUT, Faults, Generation, TranslatorOptions};
use crate::signals::INTERRUPTED;
use faithful::compiler::{Grammar, Machine};
use faithful::{
    Back, Error, Front, Harness, Link, Native, Observed, Options, Panel, Pipeline, Shell, Subject,
    Target, Translator, files,
};

/// A real compiler takes a tenth of a second to start, so it gets more to do.
const OUTSIDE_SCALE: f32 = 4.0;

const TWO_FILES: &str = "two-files";

/// Both sides of a test.
pub struct Sides {
    subject: Subject,
    pub translator: Box<dyn Translator>,
    reference: Option<Pipeline>,
}

impl Sides {
    pub fn harness(&self, options: Options) -> Result<Harness<'_>, Error> {
        let harness = Harness::new(self.subject, &*self.translator, options)?;
        Ok(self
            .reference
            .iter()
            .fold(harness, |harness, reference| harness.with_reference(reference)))
    }
}

fn usage<T>(message: &str) -> Result<T, Error> {
    Err(Error::Usage(message.into()))
}

impl TranslatorOptions {
    pub fn is_outside(&self) -> bool {
        !self.compiler.is_empty() || self.is_run_outside()
    }

    fn is_run_outside(&self) -> bool {
        !self.exec.is_empty() || self.link.is_some() || self.reference.is_some()
    }

    pub fn names_one(&self) -> bool {
        self.grammar.is_some() || !self.compiler.is_empty() || !self.exec.is_empty()
    }

    /// Whether the system's C compiler is to finish what the compiler under test leaves.
    fn is_native(&self, subject: Subject) -> bool {
        subject.profile().is_c()
            && !self.compiler.is_empty()
            && self.link.is_none()
            && self.exec.is_empty()
            && self.target.is_none()
    }

    /// A program may have two files if each compiler gives assembly or an object.
    fn add_two_files(&self, subject: Subject, options: &mut Options) -> Result<(), Error> {
        if !subject.profile().is_c() || !options.allows(TWO_FILES) {
            return Ok(());
        }
        let can_link =
            |compiler: &String| Native::can_link_after(&self.shell(compiler), &self.passes);
        let is_possible = self.is_native(subject) && self.compiler.iter().all(can_link);
        match options.with.iter().any(|own| own == TWO_FILES) {
            true if !is_possible && self.is_outside() => usage(
                "`--with two-files` needs a `--compiler` that gives assembly or an object, and neither `--link` nor `--exec`",
            ),
            is_wanted => {
                options.with.extend((is_possible && !is_wanted).then(|| TWO_FILES.into()));
                Ok(())
            }
        }
    }

    fn shell(&self, command: &str) -> Shell {
        Shell::new(command, self.timeout, INTERRUPTED.clone())
            .with_memory(self.memory.map_or(Shell::MAX_MEMORY, |size| size.0))
    }

    pub fn build(&self, subject: Subject) -> Result<Sides, Error> {
        let (compiler, exec) = (self.compiler.first(), self.exec.first());
        let mut commands = self.compiler.iter().chain(&self.link).chain(&self.exec);
        if !self.passes.is_empty() && !commands.any(|command| command.contains("{passes}")) {
            return usage("`--passes` needs `{passes}` in a command, which those words replace");
        }
        let panel = |commands: &[String], pipeline: &dyn Fn(&String) -> Result<Pipeline, Error>| {
            let members = commands.iter().map(|command| Ok((command.clone(), pipeline(command)?)));
            members.collect::<Result<_, Error>>().map(Panel)
        };
        let translator: Box<dyn Translator> = match (self.compiler.len(), self.exec.len()) {
            (..2, ..2) => Box::new(self.pipeline(subject, compiler, exec)?),
            (_, ..2) => {
                Box::new(panel(&self.compiler, &|own| self.pipeline(subject, Some(own), exec))?)
            }
            (..2, _) => {
                Box::new(panel(&self.exec, &|own| self.pipeline(subject, compiler, Some(own)))?)
            }
            _ => {
                return usage(
                    "give either `--compiler` or `--exec` several times, and the other at most once",
                );
            }
        };
        let reference = self.reference.as_ref().map(|command| {
            let mut pipeline = Pipeline::new(Front::Nothing, Back::Command(self.shell(command)));
            pipeline.extension = subject.profile().extension;
            pipeline
        });
        Ok(Sides { subject, translator, reference })
    }

    fn pipeline(
        &self,
        subject: Subject,
        compiler: Option<&String>,
        exec: Option<&String>,
    ) -> Result<Pipeline, Error> {
        let profile = subject.profile();
        let (front, machine) = match (compiler, &self.grammar) {
            (Some(compiler), _) if self.is_native(subject) => {
                let mut pipeline = Pipeline::of_c_compiler(self.shell(compiler))?;
                pipeline.passes.clone_from(&self.passes);
                return Ok(pipeline);
            }
            (Some(compiler), _) => (Front::Command(self.shell(compiler)), profile.machine),
            (None, None) if self.target.is_some() || self.link.is_some() => {
                return usage(
                    "`--target` and `--link` work on a translation, so they need `--compiler` or `--grammar`",
                );
            }
            (None, None) if exec.is_some() => (Front::Nothing, None),
            (None, name) => {
                let grammar = files::load_grammar(name.as_deref().unwrap_or(profile.argument()))?;
                check_language(&grammar, subject)?;
                let is_its_own_meaning =
                    name.is_none() && profile.definition.is_some() && !grammar.has_run_rules();
                if is_its_own_meaning && exec.is_none() && self.reference.is_none() {
                    crate::console::note(
                        "warning: this grammar is both the reference and under test, so they agree; give `--compiler`, `--exec` or `--grammar`",
                    );
                }
                if let (Some(name), None, true) =
                    (name, exec, grammar.machine().is_none() && grammar.has_run_rules())
                {
                    return Ok(Pipeline::new(Front::Nothing, Back::Rules(Subject::defined(name)?)));
                }
                let machine = grammar.machine();
                (Front::Grammar(Box::new(grammar)), machine)
            }
        };

        let (link, back) = match self.target.as_deref().map(Target::named).transpose()? {
            Some(_) if !is_sysy(subject) => {
                return usage("`--target` is for SysY; give `--link` and `--exec`");
            }
            Some(Target::KOOPA) if self.link.is_some() || exec.is_some() => {
                return usage(
                    "`--target koopa` runs on a built-in machine, and takes neither `--link` nor `--exec`",
                );
            }
            Some(target) => {
                target.prepare(&self.shell("")).map(|(link, back)| (link, Some(back)))?
            }
            None => (None, self.link.as_ref().map(|_| Back::Command(self.shell("exec {exe}")))),
        };
        let back = match (exec.map(|exec| Back::Command(self.shell(exec))).or(back), machine) {
            (Some(back), _) => back,
            (None, _) if profile.observed == Observed::Legality && self.reference.is_none() => {
                Back::Nothing
            }
            (None, None) if profile.definition.is_some() && !self.names_one() => {
                let stored = crate::config::nearest()
                    .map(|path| format!(", or add `--config {}`", path.display()));
                return Err(Error::Usage(format!(
                    "this definition has no `machine`; say what is under test, with `--compiler` or `--exec`{}",
                    stored.unwrap_or_default()
                )));
            }
            (None, None) if profile.definition.is_some() && self.grammar.is_none() => {
                return usage(
                    "this definition has no `machine`; give `--exec` a command that runs {src}, or {out} after `--compiler`",
                );
            }
            (None, Some(Machine::Text)) => {
                return usage(
                    "this grammar's target is plain text; give `--exec` a command that runs {out}",
                );
            }
            (None, Some(machine)) => Back::Machine(machine),
            (None, None) => {
                return usage(
                    "this grammar makes no code; it needs a line such as `machine accumulator`",
                );
            }
        };
        let mut pipeline = Pipeline::new(front, back);
        pipeline.link = self.link.as_ref().map(|linker| Link::Command(self.shell(linker))).or(link);
        pipeline.passes.clone_from(&self.passes);
        (pipeline.aliases, pipeline.extension) = (self.alias.clone(), profile.extension);
        Ok(pipeline)
    }
}

/// Whether it is the language that the targets and their run-time library are for.
pub fn is_sysy(subject: Subject) -> bool {
    subject.profile().observed == Observed::Process && subject.profile().definition.is_none()
}

/// A grammar for a language's extension, as `wren-plus` is of `wren`, may be tested on the base.
pub fn check_language(grammar: &Grammar, subject: Subject) -> Result<(), Error> {
    let name = subject.profile().name;
    match grammar
        .language()
        .filter(|own| !own.starts_with(name) && subject.profile().definition.is_none())
    {
        Some(own) => Err(Error::Usage(format!(
            "{} says `language {own}`, so it cannot be tested on {name}",
            grammar.source().name
        ))),
        None => Ok(()),
    }
}

impl Generation {
    pub fn options(
        &self,
        subject: Subject,
        translator: Option<&TranslatorOptions>,
    ) -> Result<Options, Error> {
        let (profile, is_process) = (subject.profile(), is_sysy(subject));
        let ignores_by_default = profile.statuses.is_none()
            && (profile.observed == Observed::Process
                || translator.is_some_and(TranslatorOptions::is_run_outside));
        let ignores = self.faults.map_or(ignores_by_default, |faults| faults == Faults::Ignore);
        let mut options = Options::default();
        options.without.clone_from(&self.without);
        options.with.clone_from(&self.with);
        (options.edition, options.stage) =
            (self.dialect.edition.clone(), self.dialect.stage.clone());
        options.ignore_layout = translator.is_some_and(|translator| translator.ignore_layout);
        // Koopa IR has no floats, and nor has the course's RV32IM.
        let target = translator.and_then(|translator| translator.target.as_deref());
        if is_process
            && (target == Some("koopa") || (target == Some("riscv32") && options.edition.is_none()))
        {
            options.without.extend(["floats".into(), "putf".into()]);
        }
        options.word_bits = self.word.bits();
        options.faults = if ignores { faithful::Faults::Ignore } else { faithful::Faults::Same };
        // Where only legality is compared, legal programs alone would show half of the bugs.
        let is_of_legality = profile.observed == Observed::Legality
            && translator.is_some_and(|own| own.reference.is_none());
        options.ill_formed = self.ill_formed || (is_of_legality && profile.definition.is_some());
        options.syntax_errors = self.syntax_errors;
        let is_dense = is_process && translator.is_some_and(TranslatorOptions::is_outside);
        options.scale = self.scale.unwrap_or(if is_dense { OUTSIDE_SCALE } else { 1.0 });
        options.seeds = crate::sources::read_seeds(subject, &self.seeds)?.into();
        translator.iter().try_for_each(|own| own.add_two_files(subject, &mut options))?;
        subject.check_options(&options).map(|()| options)
    }
}

/// The options that decide what a case means and what it is tried on, each with its values. A flag
/// that is set has one empty value.
pub fn terms(
    translator: &TranslatorOptions,
    generation: &Generation,
) -> Vec<(&'static str, Vec<String>)> {
    let one = |value: Option<String>| Vec::from_iter(value);
    let flag = |is_set: bool| one(is_set.then(String::new));
    let timeout = humantime::format_duration(translator.timeout).to_string();
    let faults = generation
        .faults
        .map(|faults| if faults == Faults::Same { "same" } else { "ignore" }.into());
    let all = [
        ("grammar", one(translator.grammar.clone())),
        ("compiler", translator.compiler.clone()),
        ("target", one(translator.target.clone())),
        ("link", one(translator.link.clone())),
        ("exec", translator.exec.clone()),
        ("reference", one(translator.reference.clone())),
        ("passes", translator.passes.clone()),
        (
            "timeout",
            one(Some(timeout)
                .filter(|_| translator.is_outside() && translator.timeout != DEFAULT_TIMEOUT)),
        ),
        ("memory", one(translator.memory.map(|size| size.0.to_string()))),
        ("word", one(generation.word.bits().map(|bits| bits.to_string()))),
        ("faults", one(faults)),
        ("alias", translator.alias.iter().map(|(from, to)| format!("{from}={to}")).collect()),
        ("edition", one(generation.dialect.edition.clone())),
        ("stage", one(generation.dialect.stage.clone())),
        ("with", generation.with.clone()),
        ("without", generation.without.clone()),
        ("seeds", generation.seeds.iter().map(|path| path.display().to_string()).collect()),
        ("ignore-layout", flag(translator.ignore_layout)),
        ("ill-formed", flag(generation.ill_formed)),
        ("syntax-errors", flag(generation.syntax_errors)),
    ];
    all.into_iter().filter(|(_, values)| !values.is_empty()).collect()
}
