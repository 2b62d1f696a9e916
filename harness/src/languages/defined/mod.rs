//! A language that a grammar file defines, as a language of the harness.

mod cache;

use crate::model::{
    ABI, CONVENTIONS, Case, Error, Faults, Language, Observed, Options, Profile, Progress,
    Reduction, Subset, Use, files,
};
use arbitrary::Unstructured;
use faithful_compiler::derived::{
    BROKEN_RULE, Derived, Edit, Generated, Halt, Health, Meaning, Program, Study, Terms, Wanted,
};
use faithful_compiler::layout::{COMMENTS, NON_ASCII_COMMENTS};
use faithful_compiler::machine::Exit;
use faithful_compiler::{Grammar, Machine, Problem, Remark};
use faithful_reference::{Ending, Error as SourceError, ErrorKind, Run, Settings};
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// The share of programs, in per cent, that break a condition when that is asked for.
const ILL_FORMED: u32 = 40;
/// So many programs show how generation goes.
const SAMPLE: usize = 2_000;

pub struct Defined {
    derived: &'static Derived<'static>,
    /// For each set of seeds. Only generating needs a study, which takes a while.
    studies: Mutex<Vec<(Arc<[String]>, Studied)>>,
    profile: Profile,
}

type Studied = Result<&'static Derived<'static>, Remark>;

/// A program, and the edits of the pass of shrinking that it is in: they are asked for again and again.
#[derive(Clone)]
pub struct Text {
    program: Arc<Program>,
    edits: Arc<Mutex<Option<Pass>>>,
}

struct Pass {
    input: String,
    number: usize,
    edits: Arc<Vec<Edit>>,
}

impl From<Program> for Text {
    fn from(program: Program) -> Self {
        Text { program: Arc::new(program), edits: Arc::default() }
    }
}

fn case(Generated { program, input }: Generated) -> Case<Text> {
    Case { program: program.into(), input }
}

fn source_error(kind: ErrorKind, Problem { range, message }: Problem) -> SourceError {
    SourceError { kind, range, message }
}

fn leak<T>(items: impl Iterator<Item = T>) -> &'static [T] {
    items.collect::<Vec<T>>().leak()
}

impl Defined {
    /// Loads a built-in grammar or a file, as the language that users call `name`. It is never freed.
    pub fn load(name: &str, grammar: &str) -> Result<Defined, Error> {
        Defined::new(name, files::load_grammar(grammar)?)
    }

    pub fn new(name: &str, grammar: Grammar) -> Result<Defined, Error> {
        let grammar: &'static Grammar = Box::leak(Box::new(grammar));
        let derived: &'static Derived =
            Box::leak(Box::new(Derived::unstudied(grammar).map_err(Error::in_grammar)?));
        let stem = || Path::new(&grammar.source().name).file_stem()?.to_str();
        let language = grammar.language().or_else(stem).unwrap_or("program");
        let extension = grammar
            .extension()
            .unwrap_or(language)
            .replace(|c: char| !c.is_alphanumeric(), "")
            .leak();
        // A stage lacks what the next one brings.
        let later = derived.stages().skip(1).map(|(_, brings)| brings).chain([Vec::new()]);
        let stages = derived
            .stages()
            .zip(later)
            .map(|((name, _), lacks)| Subset { name, lacks: lacks.leak() });
        let profile = Profile {
            definition: Some(name.to_owned().leak()),
            statuses: grammar.statuses(),
            has_files: derived.has_files(),
            file_names: leak(derived.file_names()),
            features: leak(
                derived
                    .features()
                    .chain(CONVENTIONS.into_iter().filter(|_| grammar.statuses().is_some()))
                    .chain(Profile::new(language, "").is_c().then_some(ABI)),
            ),
            optional: leak(derived.optional()),
            behaviours: leak(derived.behaviours().chain(derived.probes().map(|own| own.0))),
            probes: leak(derived.probes()),
            stages: leak(stages),
            observed: match derived.meaning() {
                _ if derived.has_status() => Observed::Process,
                Meaning::Store(_) => Observed::Store,
                Meaning::Legality => Observed::Legality,
                _ => Observed::Lines,
            },
            machine: grammar.machine().filter(|&machine| machine != Machine::Text),
            ..Profile::new(language, extension)
        };
        Ok(Defined { derived, studies: Mutex::default(), profile })
    }

    /// `None` if `progress` has said to stop.
    fn study(&self, options: &Options, progress: Progress) -> Option<Studied> {
        let mut studies = self.studies.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, studied)) = studies.iter().find(|(seeds, _)| *seeds == options.seeds) {
            return Some(studied.clone());
        }
        let mut derived = Derived::unstudied(self.derived.grammar()).expect("it has loaded before");
        let mut study = Study::default();
        (study.seeds, study.progress) = (&options.seeds, Some(progress));
        let studied = match cache::resume_or_study(&mut derived, &study) {
            Ok(()) => Ok(&*Box::leak(Box::new(derived))),
            Err(Halt::Error(remark)) => Err(remark),
            Err(Halt::Stopped) => return None,
        };
        studies.push((options.seeds.clone(), studied.clone()));
        Some(studied)
    }

    /// If the study has failed, `prepare` says so.
    fn studied(&self, options: &Options) -> &'static Derived<'static> {
        self.study(options, &|_| true).and_then(Result::ok).unwrap_or(self.derived)
    }

    /// Shrinking knows one more edit after a study, but is not worth waiting for one.
    fn most_informed(&self) -> &'static Derived<'static> {
        let studies = self.studies.lock().unwrap_or_else(PoisonError::into_inner);
        studies.iter().find_map(|(_, studied)| studied.clone().ok()).unwrap_or(self.derived)
    }

    fn wanted<T>(&self, options: &Options, work: impl FnOnce(&Wanted) -> T) -> T {
        let profile = &self.profile;
        let mut without: Vec<&str> =
            profile.features.iter().copied().filter(|own| !profile.allows(options, own)).collect();
        if without.contains(&COMMENTS) {
            without.push(NON_ASCII_COMMENTS);
        }
        work(&Wanted {
            without: &without,
            scale: options.scale,
            faults: options.faults == Faults::Same,
            ill_formed: if options.ill_formed { ILL_FORMED } else { 0 },
            word_bits: options.word_bits,
        })
    }
}

impl Language for Defined {
    type Program = Text;

    fn profile(&self) -> Profile {
        self.profile
    }

    fn check_options(&self, options: &Options) -> Result<(), Error> {
        let derives = self.wanted(options, |wanted| self.derived.check_features(wanted.without));
        derives.map_err(|remark| Error::in_grammar(vec![remark]))
    }

    fn prepare(&self, options: &Options, progress: Progress) -> Result<Option<Vec<Remark>>, Error> {
        let advice = |studied: &Derived| {
            self.wanted(options, |wanted| studied.simplest(wanted).map(|_| studied.advice(wanted)))
        };
        let advice = self.study(options, progress).map(|studied| studied.and_then(advice));
        advice.transpose().map_err(|remark| Error::in_grammar(vec![remark]))
    }

    fn untested(
        &self,
        options: &Options,
        cases: &mut dyn Iterator<Item = (&str, &str)>,
    ) -> Option<(usize, Vec<Remark>)> {
        let mut reach = self.wanted(options, |wanted| self.derived.reach(wanted))?;
        for (text, input) in cases {
            self.derived.parse(text).iter().for_each(|program| reach.add(program, input));
        }
        Some((reach.branches(), reach.untested()))
    }

    fn defect(&self, case: &Case<Text>, limit: &str) -> Option<Error> {
        let cause = limit.strip_prefix(BROKEN_RULE)?;
        Some(match self.derived.broken_rule(&case.program.program, &case.input) {
            Some(remark) => Error::in_grammar(vec![remark]),
            None => Error::Usage(format!("{}: {BROKEN_RULE}{cause}", self.profile.argument())),
        })
    }

    fn health(&self, options: &Options) -> Option<Health> {
        let options = Options { scale: options.scale.min(1.0), ..options.clone() };
        Some(self.wanted(&options, |wanted| self.studied(&options).health(wanted, SAMPLE)))
    }

    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Text> {
        let bytes = bytes.bytes(bytes.len()).unwrap_or_default();
        case(self.wanted(options, |wanted| self.studied(options).generate(bytes, wanted)))
    }

    fn parse(&self, text: &str) -> Result<Text, SourceError> {
        self.derived.parse(text).map(Text::from).map_err(|own| source_error(ErrorKind::Syntax, own))
    }

    fn print(&self, text: &Text, out: &mut String) {
        self.derived.print(&text.program, self.profile.extension, out);
    }

    fn run(
        &self,
        case: &Case<Text>,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<Run, SourceError> {
        let &Settings { steps, word_bits, strict } = settings;
        let terms = Terms { input: &case.input, steps, word_bits, is_strict: strict };
        let ran = self.derived.run(&case.program.program, &terms, out);
        let ending = match ran.exit {
            Exit::Halt(value) => Ending::Halt(value.or(self.derived.has_status().then_some(0))),
            Exit::Fault(cause) => Ending::Fault(cause),
            Exit::Runaway(cause) | Exit::TooLarge(cause) => Ending::Limit(cause),
        };
        Ok(Run { ending, steps: ran.steps })
    }

    fn reductions<'a>(
        &self,
        from: &'a Case<Text>,
        number: usize,
    ) -> Option<Vec<Reduction<'a, Text>>> {
        let (derived, Case { program: text, input }) = (self.most_informed(), from);
        let mut known = text.edits.lock().unwrap_or_else(PoisonError::into_inner);
        if known.as_ref().is_none_or(|pass| pass.number != number || pass.input != *input) {
            let edits = Arc::new(derived.edits(&text.program, input, number)?);
            *known = Some(Pass { input: input.clone(), number, edits });
        }
        let edits = &known.as_ref()?.edits;
        let reduction = |(nth, edits): (usize, Arc<Vec<Edit>>)| -> Reduction<'a, Text> {
            Box::new(move || {
                derived.apply(&text.program, input, &edits[nth]).map_or_else(|| from.clone(), case)
            })
        };
        Some(std::iter::repeat_n(edits.clone(), edits.len()).enumerate().map(reduction).collect())
    }

    fn left_open(&self, case: &Case<Text>, steps: u64) -> Option<SourceError> {
        let open = self.derived.left_open(&case.program.program, &case.input, steps)?;
        let message = format!("the result is left open, since {}", open.message);
        Some(source_error(ErrorKind::Context, Problem { message, ..open }))
    }

    fn check(&self, text: &Text) -> Vec<SourceError> {
        text.program
            .problems()
            .iter()
            .map(|own| source_error(ErrorKind::Context, own.clone()))
            .collect()
    }

    fn has_conditions(&self) -> bool {
        self.derived.grammar().has_conditions()
    }

    fn count_tokens(&self, text: &str) -> usize {
        self.derived.count_tokens(text).unwrap_or(usize::MAX)
    }

    fn traits(&self, text: &Text) -> Vec<&'static str> {
        self.derived.traits(&text.program)
    }

    fn reads(&self, text: &Text) -> bool {
        self.derived.asks_for_input(&text.program)
    }

    fn uses(&self, text: &Text) -> Vec<Use> {
        let uses = self.derived.uses(&text.program, "").into_iter();
        uses.map(|(feature, near)| Use { near, ..Use::of(feature) }).collect()
    }

    fn clutter(&self, text: &Text) -> usize {
        self.derived.clutter(&text.program)
    }

    fn grammar(&self) -> Option<&Grammar> {
        Some(self.derived.grammar())
    }

    fn vary_input(&self, case: &Case<Text>, variant: usize) -> Option<String> {
        (!case.input.is_empty()).then(|| self.derived.vary_input(&case.input, variant))
    }
}
