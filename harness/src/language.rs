//! What the harness needs to know of a language.

use crate::Error;
use arbitrary::Unstructured;
use faithful_compiler::Machine;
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

/// What is compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observed {
    /// Lines of integers.
    Lines,
    /// The final store, as `name=value` lines.
    Store,
    /// The bytes written, and the exit status. Programs must have no undefined behaviour.
    Process,
    /// Only whether the program is legal.
    Legality,
}

/// A language's fixed facts.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Profile {
    /// Its name on the command line.
    pub name: &'static str,
    /// Of its files, without the dot.
    pub extension: &'static str,
    /// What [`Options::without`] may name.
    pub features: &'static [&'static str],
    /// What is compared.
    pub observed: Observed,
    /// The machine that runs an outside compiler's listing.
    pub machine: Option<Machine>,
    /// How many random bytes a generated program gets, at scale 1.
    pub entropy: usize,
}

impl Profile {
    /// A language that prints integers, has no named features, and compiles to accumulator code.
    pub const fn new(name: &'static str, extension: &'static str) -> Self {
        Profile {
            name,
            extension,
            features: &[],
            observed: Observed::Lines,
            machine: Some(Machine::Accumulator),
            entropy: 6 << 10,
        }
    }
}

/// What is asked of a translation when the reference faults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Faults {
    /// It must fault too, after the same output.
    Same,
    /// Nothing: the case is inconclusive, and the generator avoids it.
    Ignore,
}

/// What programs are generated, and what they mean.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Features that are not generated.
    pub without: Vec<String>,
    /// The width at which integers wrap on both sides; exact without one.
    pub word_bits: Option<u32>,
    /// What is asked when the reference faults.
    pub faults: Faults,
    /// Programs that break one context condition are generated too, and must be rejected.
    pub ill_formed: bool,
    /// The size of programs, where 1 is the usual one.
    pub scale: f32,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            without: Vec::new(),
            word_bits: None,
            faults: Faults::Same,
            ill_formed: false,
            scale: 1.0,
        }
    }
}

impl Options {
    /// Whether a feature may be generated.
    pub fn allows(&self, feature: &str) -> bool {
        !self.without.iter().any(|banned| banned == feature)
            && (feature != "faults" || self.faults == Faults::Same)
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

    /// The context conditions that a program breaks.
    fn check(&self, _program: &Self::Program) -> Vec<SourceError> {
        Vec::new()
    }

    /// The size of a program's text, which shrinking lowers.
    fn count_tokens(&self, text: &str) -> usize {
        text.split_whitespace().count()
    }

    /// A name for each notable thing in a program, once per occurrence. Findings are told apart
    /// by these. A program that takes input has `read` among them, and shrinking never brings in
    /// one that is named like a feature that is left out.
    fn traits(&self, _program: &Self::Program) -> Vec<&'static str> {
        Vec::new()
    }

    /// A number for each way in which two parts of a program lie to each other, such as "a sum is
    /// the left operand of a product". With these, findings are told apart better than by traits.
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
