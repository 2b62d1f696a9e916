//! A language's fixed facts, and which of its features some options allow.

use super::error::Error;
use super::options::{Options, present_name};
use faithful_compiler::{Machine, bundle};
use std::path::Path;

/// The feature of a program that not every reading of its language's definition allows. It is never
/// generated, and shrinking does not bring it in.
pub const DOUBTFUL: &str = "doubtful";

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
    /// The grammar that it is derived from, unless it is written in Rust.
    pub definition: Option<&'static str>,
    /// What [`Options::without`] may name.
    pub features: &'static [&'static str],
    /// Those of them that are off until [`Options::with`] names them.
    pub optional: &'static [&'static str],
    /// What [`Options::edition`] may name, the default first.
    pub editions: &'static [Subset],
    /// What [`Options::stage`] may name, in the order of the course.
    pub stages: &'static [Subset],
    /// The features in which an implementation may go its own way, and print something else.
    pub(crate) behaviours: &'static [&'static str],
    /// Some of those, each with a program that only an implementation with the feature gets right.
    pub(crate) probes: &'static [(&'static str, &'static str)],
    /// How its text may vary.
    pub(crate) lexicon: Lexicon,
    /// The exit statuses for a program that is rejected and for one that faults, if it fixes them.
    pub statuses: Option<(u8, u8)>,
    /// Whether a program is a folder of files, and its text a [bundle](faithful_compiler::bundle).
    pub has_files: bool,
    /// If only some programs are folders, the names of the files in those.
    pub(crate) file_names: &'static [&'static str],
    /// What is compared.
    pub observed: Observed,
    /// The machine that runs an outside compiler's listing.
    pub machine: Option<Machine>,
    /// How many random bytes a generated program gets, at scale 1.
    pub entropy: usize,
}

/// An edition or a stage.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Subset {
    /// Its name on the command line.
    pub name: &'static str,
    /// The features that it lacks. A stage also lacks those that the later ones do.
    pub lacks: &'static [&'static str],
}

/// What the harness knows of a language's tokens.
#[derive(Debug, Clone, Copy)]
pub struct Lexicon {
    pub keywords: &'static [&'static str],
    /// What opens and closes a comment. Where there are such, `//` begins one too.
    pub comment: Option<(&'static str, &'static str)>,
    /// Other ways to write a numeral.
    pub spellings: fn(&str) -> Vec<String>,
}

impl Lexicon {
    pub const PLAIN: Lexicon = Lexicon { keywords: &[], comment: None, spellings: |_| Vec::new() };
}

impl Profile {
    /// A language that prints integers, has no named features, and compiles to accumulator code.
    pub const fn new(name: &'static str, extension: &'static str) -> Self {
        Profile {
            name,
            extension,
            definition: None,
            features: &[],
            optional: &[],
            editions: &[],
            stages: &[],
            lexicon: Lexicon::PLAIN,
            statuses: None,
            behaviours: &[],
            probes: &[],
            has_files: false,
            file_names: &[],
            observed: Observed::Lines,
            machine: Some(Machine::Accumulator),
            entropy: 6 << 10,
        }
    }

    /// What names it on the command line.
    pub fn argument(&self) -> &'static str {
        self.definition.unwrap_or(self.name)
    }

    /// Whether a path is a folder whose files are one program.
    pub fn is_program(&self, path: &Path) -> bool {
        let has_all = self.file_names.iter().all(|name| path.join(name).is_file());
        path.is_dir() && (self.has_files || !self.file_names.is_empty() && has_all)
    }

    /// Whether a part of a program is another compiler's work, so that the translator sees only the rest.
    pub(crate) fn is_divided(&self, text: &str) -> bool {
        !self.file_names.is_empty() && !bundle::split(text).is_empty()
    }

    /// Whether it is C, so that the system's tools can assemble and link its translations.
    pub fn is_c(&self) -> bool {
        self.name == "c"
    }

    /// Whether the language has a feature, and programs may use it.
    pub fn allows(&self, options: &Options, feature: &str) -> bool {
        let is_on =
            || !self.optional.contains(&feature) && self.excluder(options, feature).is_none();
        self.features.contains(&feature)
            && options.allows(feature)
            && (options.with.iter().any(|wanted| wanted == feature) || is_on())
    }

    /// The stage or the edition that lacks a feature.
    pub fn excluder(&self, options: &Options, feature: &str) -> Option<Subset> {
        let is_named =
            |subset: &&Subset, name: &Option<String>| name.as_deref() == Some(subset.name);
        let lacks = |subset: &Subset| subset.lacks.contains(&feature);
        let mut onward = self.stages.iter().skip_while(|stage| !is_named(stage, &options.stage));
        let stage = onward.clone().next().filter(|_| onward.any(lacks));
        // A stage says itself which edition's features it has.
        let default = self.editions.first().filter(|_| options.stage.is_none());
        let edition =
            self.editions.iter().find(|edition| is_named(edition, &options.edition)).or(default);
        stage.or(edition.filter(|edition| lacks(edition))).copied()
    }

    pub(super) fn check(&self, options: &Options) -> Result<(), Error> {
        let names =
            |subsets: &[Subset]| subsets.iter().map(|subset| subset.name).collect::<Vec<_>>();
        self.check_names("feature", options.without.iter().chain(&options.with), self.features)?;
        self.check_names("edition", &options.edition, &names(self.editions))?;
        self.check_names("stage", &options.stage, &names(self.stages))?;

        let is_chosen = options.edition.is_some() || options.stage.is_some();
        for feature in options.with.iter().filter(|_| is_chosen) {
            if let Some(subset) = self.excluder(options, feature) {
                return Err(Error::Usage(format!(
                    "`--with {feature}` asks for what `{}` lacks",
                    subset.name
                )));
            }
        }
        let complaint = match options.word_bits {
            Some(bits) if ![16, 32, 64].contains(&bits) => "a word has 16, 32 or 64 bits",
            Some(16 | 64) if self.machine == Some(Machine::ThreeAddress) => {
                "this language's words always have 32 bits"
            }
            _ if !(options.scale > 0.0 && options.scale <= 100.0) => {
                "the scale must be above 0 and at most 100"
            }
            _ if !options.seeds.is_empty() && self.definition.is_none() => {
                "`--seeds` is for a language that a definition gives; this one has a generator of its own"
            }
            _ => return Ok(()),
        };
        Err(Error::Usage(complaint.into()))
    }

    fn check_names<'a>(
        &self,
        what: &str,
        given: impl IntoIterator<Item = &'a String>,
        known: &[&str],
    ) -> Result<(), Error> {
        match given
            .into_iter()
            .find(|name| ![name, present_name(name)].iter().any(|own| known.contains(own)))
        {
            Some(_) if known.is_empty() => {
                Err(Error::Usage(format!("{} has no {what}s", self.name)))
            }
            Some(name) => Err(Error::unknown(&format!("{} {what}", self.name), name, known)),
            None => Ok(()),
        }
    }
}
