//! A language under test, and a program of it.

use super::dice::with_dice;
use super::erased::{AnyCase, AnyLanguage, Edit};
use super::error::Error;
use super::habits;
use super::language::{Enumeration, Language, Progress, Use};
use super::options::Options;
use super::profile::Profile;
use super::stated::Stated;
use super::syntax_errors;
use super::unread::Unread;
use arbitrary::Unstructured;
use faithful_compiler::derived::Health;
use faithful_compiler::layout::Layout;
use faithful_compiler::{Grammar, Remark};
use faithful_reference::{Error as SourceError, Run, Settings};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::fmt;
use std::io::Write;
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
    layout: Layout,
    pub(crate) case: Arc<dyn AnyCase>,
    pub(crate) stated: Option<Arc<Stated>>,
}

pub type Candidate<'a> = Box<dyn Fn() -> Sample + 'a>;

impl Subject {
    /// Puts any language under test.
    pub const fn new<L: Language>(language: &'static L) -> Self {
        Subject(language)
    }

    /// Checks that options make sense for this language.
    pub fn check_options(self, options: &Options) -> Result<(), Error> {
        self.profile().check(options).and_then(|()| self.0.check_options(options))
    }

    /// Gets ready to generate: a definition is studied, unless the cache has that. It gives warnings
    /// about what cannot be generated, or `None` if `progress` has said to stop.
    pub fn prepare(
        self,
        options: &Options,
        progress: Progress,
    ) -> Result<Option<Vec<Remark>>, Error> {
        self.0.prepare(options, progress)
    }

    /// How many branches its run rules have, and those that these cases do not test.
    pub(crate) fn untested(
        self,
        options: &Options,
        cases: &[Sample],
    ) -> Option<(usize, Vec<Remark>)> {
        self.0.untested(options, &mut cases.iter().map(|case| (case.text(), case.input())))
    }

    /// How generation goes, for a language that a grammar defines.
    pub fn health(self, options: &Options) -> Option<Health> {
        self.0.health(options)
    }

    pub(crate) fn grammar(self) -> Option<&'static Grammar> {
        self.0.grammar()
    }

    /// Whether a program that parses may still be ill formed.
    pub fn has_conditions(self) -> bool {
        self.0.has_conditions()
    }

    /// Its fixed facts.
    pub fn profile(self) -> Profile {
        self.0.profile()
    }

    /// The case that some bytes stand for, such as a fuzzer's.
    pub fn generate(self, bytes: &[u8], options: &Options) -> Sample {
        let bytes = &mut Unstructured::new(bytes);
        let case = self.0.generate(bytes, options);
        if let Some(flawed) =
            options.syntax_errors.then(|| syntax_errors::sometimes(self.0, &case)).flatten()
        {
            return Sample::new(flawed, Layout::default());
        }
        let plain = case.print();
        let layout = with_dice(bytes, |dice| habits::draw(dice, &plain, &self.profile(), options));
        Sample { text: habits::apply(&layout, plain), layout, case, stated: None }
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
        let case = self.0.parse(text, input)?;
        Ok(Sample {
            text: text.to_owned(),
            layout: habits::read(text, &case.print(), &self.profile()),
            case,
            stated: None,
        })
    }

    /// A text that cannot be tried as a program, for this reason. It is inconclusive, unless it says
    /// itself what it does or programs with syntax errors must be rejected.
    pub fn unread(self, text: &str, input: &str, error: SourceError) -> Sample {
        let (text, input) = (text.to_owned(), input.to_owned());
        let case = Unread { text, input, error, origin: None, reductions: Arc::new(|_, _| None) };
        Sample::new(Arc::new(case), Layout::default())
    }

    pub(crate) fn enumerate(
        self,
        nodes: usize,
        options: &Options,
    ) -> Result<Enumeration<Sample>, Error> {
        let Enumeration { programs, inputs, alphabet, program } =
            self.0.enumerate(nodes, options)?;
        let program = Box::new(move |number| Sample::new(program(number), Layout::default()));
        Ok(Enumeration { programs, inputs, alphabet, program })
    }
}

impl Sample {
    fn new(case: Arc<dyn AnyCase>, layout: Layout) -> Self {
        Sample { text: habits::apply(&layout, case.print()), layout, case, stated: None }
    }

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
        traits.extend(self.layout.features());
        traits.sort_unstable();
        traits.dedup();
        traits
    }

    /// Whether it takes input.
    pub fn reads(&self) -> bool {
        self.case.reads()
    }

    /// Runs it on the reference. It must be well formed. An error points into the input.
    pub fn run(&self, settings: &Settings, out: &mut dyn Write) -> Result<Run, SourceError> {
        self.case.run(settings, out)
    }

    /// If a run has ended at a limit that says so, what is wrong with the language's own definition.
    pub fn defect(&self, limit: &str) -> Option<Error> {
        self.case.defect(limit)
    }

    /// The same program as its language prints it.
    pub fn reprinted(&self) -> Sample {
        Sample::new(self.case.clone(), self.layout.clone())
    }

    /// The same program with another input.
    pub fn with_input(&self, input: String) -> Sample {
        Sample {
            text: self.text.clone(),
            layout: self.layout.clone(),
            case: self.case.with_input(input),
            stated: None,
        }
    }

    /// The same case, with the result that its suite gives for it.
    pub fn stating(self, stated: Stated) -> Sample {
        Sample { stated: Some(stated.into()), ..self }
    }

    /// Each occurrence of a feature in it.
    pub fn uses(&self) -> Vec<Use> {
        self.case.uses().into_iter().chain(self.layout.features().map(Use::of)).collect()
    }

    pub(crate) fn clutter(&self) -> usize {
        self.case.clutter() + self.layout.features().count()
    }

    /// The candidates of one pass of shrinking: first the layout's, and then the language's.
    pub(crate) fn reductions(&self, pass: usize) -> Option<Vec<Candidate<'_>>> {
        let Some(own) = pass.checked_sub(1) else { return Some(self.plainer_layouts().collect()) };
        Some(self.case.reductions(own)?.into_iter().map(|edit| self.laid_out(edit)).collect())
    }

    pub(crate) fn cuts(&self) -> Vec<Candidate<'_>> {
        self.plainer_layouts()
            .chain(self.case.cuts().into_iter().map(|edit| self.laid_out(edit)))
            .collect()
    }

    fn plainer_layouts(&self) -> impl Iterator<Item = Candidate<'_>> {
        let lay_out = move |layout: Layout| {
            Box::new(move || Sample::new(self.case.clone(), layout.clone())) as Candidate
        };
        self.layout.plainer().into_iter().map(lay_out)
    }

    fn laid_out<'a>(&'a self, edit: Edit<'a>) -> Candidate<'a> {
        Box::new(move || Sample::new(edit(), self.layout.clone()))
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "\n{}input: {:?}", self.text, self.input())
    }
}
