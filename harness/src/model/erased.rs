//! Languages and cases without their syntax-tree types, so that the rest is written once.

use super::error::Error;
use super::language::{Case, Enumeration, Language, Progress, Reduction, Use};
use super::options::Options;
use super::profile::Profile;
use arbitrary::Unstructured;
use faithful_compiler::derived::Health;
use faithful_compiler::{Grammar, Remark};
use faithful_reference::{Error as SourceError, Run, Settings};
use std::io::Write;
use std::sync::Arc;

pub type Shared = Arc<dyn AnyCase>;
pub type Edit<'a> = Box<dyn Fn() -> Shared + 'a>;

pub trait AnyLanguage: Sync {
    fn profile(&self) -> Profile;
    fn check_options(&self, options: &Options) -> Result<(), Error>;
    fn prepare(&self, options: &Options, progress: Progress) -> Result<Option<Vec<Remark>>, Error>;
    fn untested(
        &self,
        options: &Options,
        cases: &mut dyn Iterator<Item = (&str, &str)>,
    ) -> Option<(usize, Vec<Remark>)>;
    fn health(&self, options: &Options) -> Option<Health>;
    fn grammar(&self) -> Option<&Grammar>;
    fn has_conditions(&self) -> bool;
    fn generate(&'static self, bytes: &mut Unstructured, options: &Options) -> Shared;
    fn parse(&'static self, text: &str, input: &str) -> Result<Shared, SourceError>;
    fn enumerate(
        &'static self,
        nodes: usize,
        options: &Options,
    ) -> Result<Enumeration<Shared>, Error>;
}

pub trait AnyCase: Send + Sync {
    fn input(&self) -> &str;
    fn with_input(&self, input: String) -> Shared;
    fn print(&self) -> String;
    fn count_tokens(&self, text: &str) -> usize;
    fn check(&self) -> Vec<SourceError>;
    fn run(&self, settings: &Settings, out: &mut dyn Write) -> Result<Run, SourceError>;
    fn reductions(&self, pass: usize) -> Option<Vec<Edit<'_>>>;
    fn cuts(&self) -> Vec<Edit<'_>>;
    fn uses(&self) -> Vec<Use>;
    fn clutter(&self) -> usize;
    fn left_open(&self, steps: u64) -> Option<SourceError>;
    fn defect(&self, limit: &str) -> Option<Error>;
    fn traits(&self) -> Vec<&'static str>;
    fn reads(&self) -> bool;
    fn vary_input(&self, variant: usize) -> Option<String>;
    fn assignments(&self, settings: &Settings) -> Vec<(String, i64)>;

    /// Why the reference cannot read it, if that is so.
    fn unread(&self) -> Option<&SourceError> {
        None
    }
}

struct Bound<L: Language>(&'static L, Case<L::Program>);

impl<L: Language> Bound<L> {
    fn edits<'a>(&'a self, reductions: Vec<Reduction<'a, L::Program>>) -> Vec<Edit<'a>> {
        let erase = |reduce: Reduction<'a, L::Program>| {
            Box::new(move || Arc::new(Bound(self.0, reduce())) as Shared) as Edit
        };
        reductions.into_iter().map(erase).collect()
    }
}

impl<L: Language> AnyLanguage for L {
    fn profile(&self) -> Profile {
        Language::profile(self)
    }

    fn check_options(&self, options: &Options) -> Result<(), Error> {
        Language::check_options(self, options)
    }

    fn prepare(&self, options: &Options, progress: Progress) -> Result<Option<Vec<Remark>>, Error> {
        Language::prepare(self, options, progress)
    }

    fn untested(
        &self,
        options: &Options,
        cases: &mut dyn Iterator<Item = (&str, &str)>,
    ) -> Option<(usize, Vec<Remark>)> {
        Language::untested(self, options, cases)
    }

    fn health(&self, options: &Options) -> Option<Health> {
        Language::health(self, options)
    }

    fn has_conditions(&self) -> bool {
        Language::has_conditions(self)
    }

    fn grammar(&self) -> Option<&Grammar> {
        Language::grammar(self)
    }

    fn generate(&'static self, bytes: &mut Unstructured, options: &Options) -> Shared {
        Arc::new(Bound(self, Language::generate(self, bytes, options)))
    }

    fn parse(&'static self, text: &str, input: &str) -> Result<Shared, SourceError> {
        Ok(Arc::new(Bound(
            self,
            Case { program: Language::parse(self, text)?, input: input.to_owned() },
        )))
    }

    fn enumerate(
        &'static self,
        nodes: usize,
        options: &Options,
    ) -> Result<Enumeration<Shared>, Error> {
        let Enumeration { programs, inputs, alphabet, program } =
            Language::enumerate(self, nodes, options)?;
        let program = Box::new(move |number| {
            Arc::new(Bound(self, Case { program: program(number), input: String::new() })) as Shared
        });
        Ok(Enumeration { programs, inputs, alphabet, program })
    }
}

impl<L: Language> AnyCase for Bound<L> {
    fn input(&self) -> &str {
        &self.1.input
    }

    fn with_input(&self, input: String) -> Shared {
        Arc::new(Bound(self.0, Case { program: self.1.program.clone(), input }))
    }

    fn print(&self) -> String {
        let mut text = String::with_capacity(2000);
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

    fn reductions(&self, pass: usize) -> Option<Vec<Edit<'_>>> {
        self.0.reductions(&self.1, pass).map(|reductions| self.edits(reductions))
    }

    fn cuts(&self) -> Vec<Edit<'_>> {
        self.edits(self.0.cuts(&self.1))
    }

    fn uses(&self) -> Vec<Use> {
        self.0.uses(&self.1.program)
    }

    fn clutter(&self) -> usize {
        self.0.clutter(&self.1.program)
    }

    fn left_open(&self, steps: u64) -> Option<SourceError> {
        self.0.left_open(&self.1, steps)
    }

    fn defect(&self, limit: &str) -> Option<Error> {
        self.0.defect(&self.1, limit)
    }

    fn traits(&self) -> Vec<&'static str> {
        self.0.traits(&self.1.program)
    }

    fn reads(&self) -> bool {
        self.0.reads(&self.1.program)
    }

    fn vary_input(&self, variant: usize) -> Option<String> {
        self.0.vary_input(&self.1, variant)
    }

    fn assignments(&self, settings: &Settings) -> Vec<(String, i64)> {
        self.0.assignments(&self.1, settings)
    }
}
