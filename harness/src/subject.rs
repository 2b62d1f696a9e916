//! Languages and cases without their syntax-tree types, so that the rest is written once.

use crate::language::{Case, Enumeration, Language, Options, Profile};
use crate::{Error, languages};
use arbitrary::Unstructured;
use faithful_reference::{Error as SourceError, Run, Settings};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

/// Programs grow to their full size over this many cases, since a small failure is cheap to shrink.
const RAMP: u64 = 48;

/// A language under test.
#[derive(Clone, Copy)]
pub struct Subject(&'static dyn AnyLanguage);

/// A program of some language, with its text and its input.
#[derive(Clone)]
pub struct Sample {
    text: String,
    pub(crate) case: Arc<dyn AnyCase>,
}

pub(crate) type Candidate<'a> = Box<dyn Fn() -> Sample + 'a>;

trait AnyLanguage: Sync {
    fn profile(&self) -> Profile;
    fn generate(&'static self, bytes: &mut Unstructured, options: &Options) -> Sample;
    fn parse(&'static self, text: &str, input: &str) -> Result<Sample, SourceError>;
    fn enumerate(
        &'static self,
        nodes: usize,
        options: &Options,
    ) -> Result<Enumeration<Sample>, Error>;
}

pub(crate) trait AnyCase: Send + Sync {
    fn input(&self) -> &str;
    fn with_input(&self, input: String) -> Arc<dyn AnyCase>;
    fn print(&self) -> String;
    fn count_tokens(&self, text: &str) -> usize;
    fn check(&self) -> Vec<SourceError>;
    fn run(&self, settings: &Settings, out: &mut dyn Write) -> Result<Run, SourceError>;
    fn reductions(&self, pass: usize) -> Option<Vec<Candidate<'_>>>;
    fn traits(&self) -> Vec<&'static str>;
    fn patterns(&self) -> Vec<u64>;
    fn vary_input(&self, variant: usize) -> Option<String>;
    fn assignments(&self, settings: &Settings) -> Vec<(String, i64)>;
}

struct Bound<L: Language>(&'static L, Case<L::Program>);

fn sample<L: Language>(language: &'static L, case: Case<L::Program>) -> Sample {
    let case = Arc::new(Bound(language, case));
    Sample { text: case.print(), case }
}

impl<L: Language> AnyLanguage for L {
    fn profile(&self) -> Profile {
        Language::profile(self)
    }

    fn generate(&'static self, bytes: &mut Unstructured, options: &Options) -> Sample {
        sample(self, Language::generate(self, bytes, options))
    }

    fn parse(&'static self, text: &str, input: &str) -> Result<Sample, SourceError> {
        let case = Case { program: Language::parse(self, text)?, input: input.to_owned() };
        Ok(Sample { text: text.to_owned(), case: Arc::new(Bound(self, case)) })
    }

    fn enumerate(
        &'static self,
        nodes: usize,
        options: &Options,
    ) -> Result<Enumeration<Sample>, Error> {
        let Enumeration { programs, inputs, alphabet, program } =
            Language::enumerate(self, nodes, options)?;
        let program = Box::new(move |number| {
            sample(self, Case { program: program(number), input: String::new() })
        });
        Ok(Enumeration { programs, inputs, alphabet, program })
    }
}

impl<L: Language> AnyCase for Bound<L> {
    fn input(&self) -> &str {
        &self.1.input
    }

    fn with_input(&self, input: String) -> Arc<dyn AnyCase> {
        Arc::new(Bound(self.0, Case { program: self.1.program.clone(), input }))
    }

    fn print(&self) -> String {
        let mut text = String::with_capacity(1000);
        self.0.print(&self.1.program, &mut text);
        text
    }

    fn count_tokens(&self, text: &str) -> usize {
        self.0.count_tokens(text)
    }

    fn check(&self) -> Vec<SourceError> {
        self.0.check(&self.1.program)
    }

    fn run(&self, settings: &Settings, out: &mut dyn Write) -> Result<Run, SourceError> {
        self.0.run(&self.1, settings, out)
    }

    fn reductions(&self, pass: usize) -> Option<Vec<Candidate<'_>>> {
        let reductions = self.0.reductions(&self.1, pass)?.into_iter();
        Some(
            reductions
                .map(|reduce| Box::new(move || sample(self.0, reduce())) as Candidate)
                .collect(),
        )
    }

    fn traits(&self) -> Vec<&'static str> {
        self.0.traits(&self.1.program)
    }

    fn patterns(&self) -> Vec<u64> {
        self.0.patterns(&self.1.program)
    }

    fn vary_input(&self, variant: usize) -> Option<String> {
        self.0.vary_input(&self.1, variant)
    }

    fn assignments(&self, settings: &Settings) -> Vec<(String, i64)> {
        self.0.assignments(&self.1, settings)
    }
}

impl Subject {
    /// Puts any language under test.
    pub const fn new<L: Language>(language: &'static L) -> Self {
        Subject(language)
    }

    /// The built-in languages.
    pub fn all() -> &'static [Subject] {
        languages::ALL
    }

    /// The built-in language with this name.
    pub fn named(name: &str) -> Result<Subject, Error> {
        let names: Vec<&str> =
            Subject::all().iter().map(|subject| subject.profile().name).collect();
        let found = names.iter().position(|known| *known == name);
        found
            .map(|index| Subject::all()[index])
            .ok_or_else(|| Error::unknown("language", name, &names))
    }

    /// The built-in language that a file's extension stands for.
    pub fn of_file(path: &Path) -> Option<Subject> {
        let extension = path.extension()?;
        Subject::all()
            .iter()
            .copied()
            .find(|subject| extension.eq_ignore_ascii_case(subject.profile().extension))
    }

    /// Its fixed facts.
    pub fn profile(self) -> Profile {
        self.0.profile()
    }

    /// The case that some bytes stand for, such as a fuzzer's.
    pub fn generate(self, bytes: &[u8], options: &Options) -> Sample {
        self.0.generate(&mut Unstructured::new(bytes), options)
    }

    /// Case `index` of the campaign with this seed.
    pub fn case(self, seed: u64, index: u64, options: &Options) -> Sample {
        let mut bytes = vec![0; self.profile().entropy * options.scale.ceil().max(1.0) as usize];
        let stream = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Xoshiro256PlusPlus::seed_from_u64(stream ^ index).fill_bytes(&mut bytes);
        if index >= RAMP {
            return self.generate(&bytes, options);
        }
        let scale = options.scale * (index + 8) as f32 / (RAMP + 8) as f32;
        self.generate(&bytes, &Options { scale, ..options.clone() })
    }

    /// Reads a program. Its context conditions are not checked.
    pub fn parse(self, text: &str, input: &str) -> Result<Sample, SourceError> {
        self.0.parse(text, input)
    }

    pub(crate) fn enumerate(
        self,
        nodes: usize,
        options: &Options,
    ) -> Result<Enumeration<Sample>, Error> {
        self.0.enumerate(nodes, options)
    }
}

impl Sample {
    /// The program's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its input.
    pub fn input(&self) -> &str {
        self.case.input()
    }

    /// How many tokens it has.
    pub fn tokens(&self) -> usize {
        self.case.count_tokens(&self.text)
    }

    /// The context conditions that it breaks.
    pub fn check(&self) -> Vec<SourceError> {
        self.case.check()
    }

    /// The notable things in it, sorted, each once.
    pub fn traits(&self) -> Vec<&'static str> {
        let mut traits = self.case.traits();
        traits.sort_unstable();
        traits.dedup();
        traits
    }

    /// Runs it on the reference. It must be well formed. An error points into the input.
    pub fn run(&self, settings: &Settings, out: &mut dyn Write) -> Result<Run, SourceError> {
        self.case.run(settings, out)
    }

    /// The same program with another input.
    pub fn with_input(&self, input: String) -> Sample {
        Sample { text: self.text.clone(), case: self.case.with_input(input) }
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "\n{}input: {:?}", self.text, self.input())
    }
}
