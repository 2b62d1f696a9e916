//! The parts of a language that can be switched off, and the parts of a program that tell bugs apart.

use super::analysis::routes::{FAR, Routes};
use super::analysis::shapes::{Shapes, unit};
use super::analysis::vocabulary::Sort;
use super::program::Program;
use super::{Derived, TRACED_STEPS, Terms, punctuation};
use crate::machine::Exit;
use crate::model::{Model, Production};
use crate::problem::{Remark, did_you_mean};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The feature of an idiom that is meant to break a condition.
const ILL_FORMED: &str = "ill-formed";
/// While a feature of this name is off, only idioms make a program ill formed.
pub const REJECTIONS: &str = "rejections";

#[derive(Debug)]
pub struct Feature {
    pub name: String,
    pub productions: Vec<usize>,
}

/// Whether it is an idiom that is meant to end a program in a fault, or to break a condition.
pub fn is_deliberate_error(production: &Production) -> bool {
    let is_for_faults = production.hints.features.iter().any(|own| own == "faults");
    production.hints.is_idiom && is_for_faults || is_ill_formed(production)
}

pub fn is_ill_formed(production: &Production) -> bool {
    production.hints.features.iter().any(|own| own == ILL_FORMED)
}

/// Those that the definition names. If it names none, each keyword, operator and symbol that
/// programs can do without.
pub fn survey(model: &Model, shapes: &Shapes) -> Vec<Feature> {
    let having = |has: &dyn Fn(usize) -> bool| {
        (0..model.productions.len()).filter(|&own| has(own)).collect()
    };
    let mut features: Vec<Feature> = Vec::new();
    for name in
        model.productions.iter().flat_map(|own| &own.hints.features).chain(&model.meaning.features)
    {
        if name != ILL_FORMED && features.iter().all(|known| known.name != *name) {
            let productions = having(&|own| model.productions[own].hints.features.contains(name));
            features.push(Feature { name: name.clone(), productions });
        }
    }
    if !features.is_empty() {
        return features;
    }
    let mut symbols: Vec<usize> = (1..model.symbols.len())
        .filter(|&own| !punctuation::is_plain(model.literal(own)))
        .collect();
    // Of those that stand for the same productions, a keyword is the best name.
    symbols.sort_by_key(|&own| {
        model.literal(own).is_none_or(|text| !text.starts_with(char::is_alphabetic))
    });
    for symbol in symbols {
        let productions: Vec<usize> =
            having(&|own| model.productions[own].symbols[1..].contains(&symbol));
        let is_banned: Vec<bool> =
            (0..model.productions.len()).map(|own| productions.contains(&own)).collect();
        let name = model.literal(symbol).unwrap_or(&model.symbols[symbol].name);
        if productions.iter().any(|&own| !model.productions[own].hints.is_idiom)
            && features.iter().all(|known| known.productions != productions && known.name != name)
            && !is_level(model, symbol)
            && Routes::new(model, shapes, &is_banned).shortest[model.start] < FAR
        {
            features.push(Feature { name: name.to_owned(), productions });
        }
    }
    features
}

/// Whether a symbol is a level of precedence, or a list, and so no construct of its own.
fn is_level(model: &Model, symbol: usize) -> bool {
    let own = || model.symbols[symbol].productions.iter().map(|&own| &model.productions[own]);
    own().any(|own| own.symbols[1..].contains(&symbol))
        || own().any(|own| unit(model, own).is_some())
}

impl<'g> Derived<'g> {
    /// What [`Wanted::without`](super::Wanted::without) may name.
    pub fn features(&self) -> impl Iterator<Item = &str> {
        self.features.iter().map(|own| &*own.name).chain(self.layouts.iter().copied())
    }

    /// Those of them that no phrase stands for, and only a run shows.
    pub fn behaviours(&self) -> impl Iterator<Item = &str> {
        let tested = self.model.productions.iter().flat_map(|own| &own.hints.conditional_features);
        let names = tested.map(|(feature, _)| &self.model.meaning.features[*feature]);
        let is_written = move |own: &Feature| {
            !own.productions.is_empty() || names.clone().any(|name| *name == own.name)
        };
        self.features.iter().filter(move |own| !is_written(own)).map(|own| &*own.name)
    }

    /// Those of them that are off until they are asked for.
    pub fn optional(&self) -> impl Iterator<Item = &'g str> {
        self.grammar.definition.optional.iter().map(|name| &*name.text)
    }

    /// Those of them that have a program which only a translator with that feature gets right.
    #[doc(hidden)]
    pub fn probes(&self) -> impl Iterator<Item = (&'g str, &'g str)> {
        self.grammar.definition.probes.iter().map(|(name, text)| (&*name.text, &*text.text))
    }

    /// The stages of a course, in order, each with the features that it brings.
    pub fn stages(&self) -> impl Iterator<Item = (&'g str, Vec<&'g str>)> {
        let stages = self.grammar.definition.stages.iter();
        stages.map(|(name, brings)| (&*name.text, brings.iter().map(|own| &*own.text).collect()))
    }

    pub(super) fn check_feature_names(&self) -> Result<(), Remark> {
        let definition = &self.grammar.definition;
        let mut named = (definition.stages.iter().flat_map(|own| &own.1))
            .chain(&definition.optional)
            .chain(definition.probes.iter().map(|own| &own.0));
        let Some(name) = named.find(|name| self.features().all(|own| own != name.text)) else {
            return Ok(());
        };
        let hint = did_you_mean(&name.text, self.features());
        Err(name
            .span
            .says(format!("there is no feature `{}`{hint}", name.text))
            .locate(&self.grammar.files))
    }

    pub(super) fn check_probes(&self) -> Result<(), Remark> {
        self.grammar.definition.probes.iter().try_for_each(|(feature, text)| {
            let flaw = self.flaw_in_probe(&feature.text, &text.text);
            flaw.map_or(Ok(()), |flaw| Err(self.remark(text.span, format!("this probe {flaw}"))))
        })
    }

    fn flaw_in_probe(&self, feature: &str, text: &str) -> Option<String> {
        let program = match self.parse(text) {
            Ok(program) => program,
            Err(problem) => return Some(format!("does not parse: {}", problem.message)),
        };
        if let Some(problem) = program.problems().first() {
            return Some(format!("is not legal: {}", problem.message));
        }
        let terms = Terms { steps: Some(TRACED_STEPS), is_strict: true, ..Terms::default() };
        if !matches!(self.run(&program, &terms, &mut std::io::sink()).exit, Exit::Halt(_)) {
            return Some("does not halt with a defined outcome".into());
        }
        let has_feature = self.uses(&program, "").iter().any(|own| own.0 == feature);
        (!has_feature).then(|| format!("does not have the feature `{feature}`"))
    }

    fn uses_at_run_time(&self, program: &Program, input: &str) -> Vec<(&str, usize)> {
        let features = &self.grammar.model.meaning.features;
        if features.is_empty() || program.rejection.is_some() {
            return Vec::new();
        }
        let terms = Terms { input, steps: Some(TRACED_STEPS), ..Terms::default() };
        let uses = self.run(program, &terms, &mut std::io::sink()).uses;
        uses.into_iter().map(|(feature, _)| (&*features[feature], 0)).collect()
    }

    /// The features that a program has, each with the offset at which it first does.
    pub fn uses(&self, program: &Program, input: &str) -> Vec<(&str, usize)> {
        let mut firsts = vec![None; self.model.productions.len()];
        for phrase in program.phrases.iter().rev() {
            firsts[phrase.production] = Some(program.bytes(phrase.tokens.clone()).start);
        }
        let written = self.features.iter().filter_map(|feature| {
            Some((&*feature.name, feature.productions.iter().filter_map(|&own| firsts[own]).min()?))
        });
        let laid_out = self.layouts_of(program).into_iter().map(|name| (name, 0));
        written.chain(laid_out).chain(self.uses_at_run_time(program, input)).collect()
    }

    /// The production of each phrase that is a choice among constructs, and the text's layouts.
    pub fn traits(&self, program: &Program) -> Vec<&'g str> {
        let productions = &self.grammar.model.productions;
        let notable = program.phrases.iter().filter(|phrase| self.is_notable(phrase.production));
        let reads = self.asks_for_input(program);
        let names = notable.map(|phrase| &*productions[phrase.production].signature);
        names.chain(reads.then_some("read")).chain(self.layouts_of(program)).collect()
    }

    /// The text of a phrase's own operator, if that is a token with several spellings.
    pub(super) fn operator<'p>(&self, program: &'p Program, phrase: usize) -> Option<&'p str> {
        let symbols = &self.model.productions[program.phrases[phrase].production].symbols[1..];
        let is_operator = |&symbol: &usize| {
            let stock = self.vocabulary.stocks.get(symbol);
            stock.is_some_and(|own| own.sort == Sort::Sign) && self.model.literal(symbol).is_none()
        };
        Some(program.spelling(self.token_at(
            program,
            phrase,
            1 + symbols.iter().position(is_operator)?,
        )))
    }

    /// The token at which this occurrence of a phrase's production begins.
    pub(super) fn token_at(&self, program: &Program, phrase: usize, occurrence: usize) -> usize {
        let before =
            &self.model.productions[program.phrases[phrase].production].symbols[1..occurrence];
        let terminals = before.iter().filter(|&&own| self.model.is_terminal(own)).count();
        let children = program.children(phrase).take(before.len() - terminals);
        let nested: usize = children.map(|own| program.phrases[own].tokens.len()).sum();
        program.phrases[phrase].tokens.start + terminals + nested
    }

    /// Whether it is a choice among constructs, and not a level of precedence or a part of a list.
    pub(super) fn is_notable(&self, production: usize) -> bool {
        let own = &self.model.productions[production];
        self.model.symbols[own.symbols[0]].productions.len() > 1
            && !self.shapes.roles[own.symbols[0]].is_list
            && unit(&self.model, own).is_none_or(|only| self.shapes.roles[only].is_small)
    }

    /// A number for each notable phrase together with the one that it is a part of, and for each operator.
    pub fn patterns(&self, program: &Program) -> Vec<u64> {
        let phrases = &program.phrases;
        let pairs =
            phrases.iter().filter(|own| self.is_notable(own.production)).filter_map(|own| {
                let mut ancestors =
                    std::iter::successors(own.parent, |&above| phrases[above].parent).take(16);
                let whole = &phrases
                    [ancestors.find(|&above| self.is_notable(phrases[above].production))?];
                Some(FxBuildHasher.hash_one((
                    whole.production,
                    own.production,
                    own.tokens.start == whole.tokens.start,
                )))
            });
        let signs = (0..program.length()).filter(|&token| {
            let is_literal =
                self.grammar.model.literal(program.tokens[token].terminal as usize).is_some();
            self.sort(program, token) == Some(Sort::Sign) && !is_literal
        });
        pairs.chain(signs.map(|token| FxBuildHasher.hash_one(program.spelling(token)))).collect()
    }

    /// Of two programs with as many tokens, the one with less of this is the plainer.
    pub fn clutter(&self, program: &Program) -> usize {
        let mut names: Vec<&str> =
            self.tokens_of(program, Sort::Name).map(|own| program.spelling(own)).collect();
        let occurrences = names.len();
        names.sort_unstable();
        names.dedup();

        occurrences + names.len() + self.layouts_of(program).len() + self.odd_gaps(program).count()
    }
}
