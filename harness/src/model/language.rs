//! What the harness needs to know of a language.

use super::error::Error;
use super::options::Options;
use super::profile::Profile;
use arbitrary::Unstructured;
use faithful_compiler::derived::Health;
use faithful_compiler::{Grammar, Remark};
use faithful_reference::{Error as SourceError, Run, Settings};
use std::io::Write;

/// A program and its input.
#[derive(Debug, Clone, PartialEq)]
pub struct Case<P> {
    /// The program.
    pub program: P,
    /// The text that it reads.
    pub input: String,
}

/// Makes one simpler case, when it is asked for.
pub type Reduction<'a, P> = Box<dyn Fn() -> Case<P> + 'a>;

/// Is told how many programs a study has tried, and says whether it is to go on.
pub type Progress<'a> = &'a (dyn Fn(u64) -> bool + Sync);

/// One occurrence of a feature in a program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Use {
    /// Its name.
    pub feature: &'static str,
    /// An offset in the text that the program was read from, at the occurrence or shortly before.
    pub near: usize,
    /// How the occurrence begins, if that is fixed.
    pub spelling: &'static str,
}

impl Use {
    /// An occurrence whose place is not known.
    pub fn of(feature: &'static str) -> Self {
        Use { feature, near: 0, spelling: "" }
    }
}

/// Every program up to some size, by number.
pub struct Enumeration<P> {
    /// How many programs there are.
    pub programs: u128,
    /// Each program is tried with each of these.
    pub inputs: Vec<String>,
    /// The names and numerals that programs are made of, in words.
    pub alphabet: String,
    /// The program with a given number.
    pub program: Box<dyn Fn(u128) -> P + Send + Sync>,
}

/// A language: its reference semantics, its generator and its shrinker.
pub trait Language: Sync + 'static {
    /// Its syntax tree.
    type Program: Clone + Send + Sync;

    /// Its fixed facts.
    fn profile(&self) -> Profile;

    /// Makes a case from any bytes. When they run out, it must finish with leaves.
    fn generate(&self, bytes: &mut Unstructured, options: &Options) -> Case<Self::Program>;

    /// Reads a program.
    fn parse(&self, text: &str) -> Result<Self::Program, SourceError>;

    /// Appends a program's text.
    fn print(&self, program: &Self::Program, out: &mut String);

    /// Runs a well-formed program. An error points into the input.
    fn run(
        &self,
        case: &Case<Self::Program>,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<Run, SourceError>;

    /// The simpler cases of one pass of shrinking, boldest first; `None` after the last pass.
    /// They may be ill formed or larger: the harness drops those.
    fn reductions<'a>(
        &self,
        case: &'a Case<Self::Program>,
        pass: usize,
    ) -> Option<Vec<Reduction<'a, Self::Program>>>;

    /// Whether any program can be generated with these options, whose names are known to be right.
    fn check_options(&self, _options: &Options) -> Result<(), Error> {
        Ok(())
    }

    /// Does what takes long before the first program can be generated. It gives warnings, or
    /// `None` if `progress` has said to stop.
    fn prepare(
        &self,
        _options: &Options,
        _progress: Progress,
    ) -> Result<Option<Vec<Remark>>, Error> {
        Ok(Some(Vec::new()))
    }

    /// How many branches the reference has, and those that these programs and inputs do not test.
    fn untested(
        &self,
        _options: &Options,
        _cases: &mut dyn Iterator<Item = (&str, &str)>,
    ) -> Option<(usize, Vec<Remark>)> {
        None
    }

    /// What is wrong with the reference itself, if that is why a run has ended at this `limit`.
    fn defect(&self, _case: &Case<Self::Program>, _limit: &str) -> Option<Error> {
        None
    }

    /// How generation goes, where the generator is derived and may need hints.
    fn health(&self, _options: &Options) -> Option<Health> {
        None
    }

    /// The context conditions that a program breaks.
    fn check(&self, _program: &Self::Program) -> Vec<SourceError> {
        Vec::new()
    }

    /// Whether it has any context condition.
    fn has_conditions(&self) -> bool {
        true
    }

    /// The size of a program's text, which shrinking lowers.
    fn count_tokens(&self, text: &str) -> usize {
        text.split_whitespace().count()
    }

    /// A name for each notable thing in a program, once per occurrence. Coverage counts
    /// these. A program that takes input has `read` among them.
    fn traits(&self, _program: &Self::Program) -> Vec<&'static str> {
        Vec::new()
    }

    /// Whether a program takes input.
    fn reads(&self, program: &Self::Program) -> bool {
        self.traits(program).contains(&"read")
    }

    /// The features that a program uses. Shrinking never brings in one that is off.
    fn uses(&self, program: &Self::Program) -> Vec<Use> {
        self.traits(program).into_iter().map(Use::of).collect()
    }

    /// How much there is to a program. Of two with as many tokens, shrinking prefers the plainer.
    fn clutter(&self, program: &Self::Program) -> usize {
        self.traits(program).len()
    }

    /// Cases that each lack one small part and keep the rest, the gentlest first. With these a
    /// pattern is taken out of a case, in a language that has no [grammar](Language::grammar).
    fn cuts<'a>(&self, case: &'a Case<Self::Program>) -> Vec<Reduction<'a, Self::Program>> {
        let mut all: Vec<_> =
            (0..).map_while(|pass| self.reductions(case, pass)).flatten().collect();
        all.reverse();
        all
    }

    /// What a run of so many steps does that the language's definition leaves open, if anything.
    fn left_open(&self, _case: &Case<Self::Program>, _steps: u64) -> Option<SourceError> {
        None
    }

    /// A grammar that parses its programs. Without one, a finding's pattern is a row of tokens.
    fn grammar(&self) -> Option<&Grammar> {
        None
    }

    /// Nothing calls this. It is here so that the languages that implement it still build.
    fn patterns(&self, _program: &Self::Program) -> Vec<u64> {
        Vec::new()
    }

    /// Another input for the same program, different for each `variant`.
    fn vary_input(&self, _case: &Case<Self::Program>, _variant: usize) -> Option<String> {
        None
    }

    /// Each variable that a run sets, with its value, in order. It locates the first wrong step.
    fn assignments(&self, _case: &Case<Self::Program>, _settings: &Settings) -> Vec<(String, i64)> {
        Vec::new()
    }

    /// Every program of up to `nodes` nodes.
    fn enumerate(
        &self,
        _nodes: usize,
        _options: &Options,
    ) -> Result<Enumeration<Self::Program>, Error> {
        Err(Error::Usage(format!("`--exhaustive` is not available for {}", self.profile().name)))
    }
}
