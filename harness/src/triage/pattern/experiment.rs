//! Tries changed copies of a minimal case, to learn what its failure depends on.

use super::cases::matches_any;
use super::fresh::{FreshPhrases, Phrase, Random};
use super::needs::{Facts, Tally};
use super::part::Pattern;
use super::rewrite::Rewriter;
use super::syntax::{Reader, Syntax};
use crate::model::{Error, Kind, Sample};
use crate::oracle::{Bans, STEPS};
use crate::triage::failure::Failure;
use crate::triage::lab::{Lab, Trial};
use faithful_compiler::derived::phrases::Form;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many copies are tried at first, and how many in all if those do not agree.
const TRIES: [usize; 2] = [6, 16];
const SLOW_TRIES: [usize; 2] = [3, 8];
/// Many copies are ill formed, so this many are made for each that is wanted.
const DRAWS: usize = 6;
/// A changed copy may need another input to show the bug, so it gets up to so many.
const INPUTS: usize = 12;
/// At most this share of generated programs may have a pattern and pass.
const WIDEST: f64 = 0.3;
/// After this many runs, what has not been tried stays as it is.
const MAX_RUNS: u64 = 800;
const MAX_SLOW_RUNS: u64 = 250;

/// How many of the copies that were tried have failed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Evidence {
    pub failed: usize,
    pub tried: usize,
}

impl Evidence {
    /// Whether the change seems not to matter. Some values hide any bug, so not all need fail.
    pub fn still_fails(self) -> bool {
        self.failed > 0 && self.share() >= 0.5
    }

    pub fn share(self) -> f64 {
        self.failed as f64 / self.tried.max(1) as f64
    }
}

/// Which phrases are put in a hole.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Filling {
    #[default]
    Any,
    /// Expressions with just one operator.
    Compound,
    /// The same, of two constants.
    Computed,
    /// Compound expressions that use the name at this node.
    With(usize),
}

pub struct Experiments<'a, 'l> {
    pub lab: &'a Lab<'l>,
    pub case: &'a Failure,
    pub syntax: &'a Syntax,
    pub reader: &'a Reader,
    pub fresh: &'a FreshPhrases,
    pub random: Random,
    pub tally: Tally,
    /// A copy with one of these would fail for that bug's sake.
    avoided: &'a [&'a Pattern],
    bans: Bans,
    names: Vec<&'a str>,
    phrases: FxHashMap<usize, Rc<Vec<Vec<Phrase<'a>>>>>,
    has_failed: FxHashMap<String, bool>,
    last_run: u64,
}

impl<'a, 'l> Experiments<'a, 'l> {
    pub fn new(
        lab: &'a Lab<'l>,
        (reader, fresh): (&'a Reader, &'a FreshPhrases),
        (case, syntax): (&'a Failure, &'a Syntax),
        avoided: &'a [&'a Pattern],
    ) -> Self {
        // The name of a whole program is seldom one that a phrase may use.
        let is_usable = |name: &&str| {
            let mut uses = syntax.tokens(0).filter(|&own| syntax.text_of(own) == *name);
            !fresh.is_built_in(name) && uses.any(|own| syntax.nodes[own].parent != Some(0))
        };
        Experiments {
            lab,
            case,
            syntax,
            reader,
            fresh,
            random: Random::new(0),
            tally: Tally::new(Facts::of(reader, syntax)),
            avoided,
            bans: lab.harness.bans(&case.sample),
            names: syntax.names().into_iter().filter(is_usable).collect(),
            phrases: FxHashMap::default(),
            has_failed: FxHashMap::default(),
            last_run: lab.runs()
                + u64::from(case.tries) * if lab.costs.is_slow { MAX_SLOW_RUNS } else { MAX_RUNS },
        }
    }

    /// A copy with this text, if it is well formed, defined, and free of the known bugs.
    pub fn admit(&self, text: &str) -> Option<Vec<Trial>> {
        let sample = self.lab.harness.read_like(text, &self.case.sample)?;
        let trials = self.lab.trials(self.case, &sample, INPUTS);
        let is_fair = |own: &Trial| {
            self.bans.permit(&own.0) && !matches_any(self.reader, self.avoided, &own.0)
        };
        trials.first().is_some_and(is_fair).then_some(trials)
    }

    /// Tries copies until it is clear whether they fail.
    pub fn test(
        &mut self,
        mut draw: impl FnMut(&mut Self) -> Option<String>,
    ) -> Result<Evidence, Error> {
        let (mut evidence, mut seen) = (Evidence::default(), Vec::new());
        for wanted in if self.lab.costs.is_slow { SLOW_TRIES } else { TRIES } {
            if self.lab.runs() >= self.last_run {
                break;
            }
            self.add_tries(wanted, &mut draw, &mut seen, &mut evidence)?;
            if evidence.failed == 0 || evidence.failed == evidence.tried {
                break;
            }
        }
        Ok(evidence)
    }

    /// Tries each of some copies.
    pub fn test_all(&mut self, texts: impl IntoIterator<Item = String>) -> Result<Evidence, Error> {
        let mut texts: Vec<String> = texts.into_iter().collect();
        self.measure(texts.len(), |_| texts.pop())
    }

    /// Tries so many copies, if there are so many.
    pub fn measure(
        &mut self,
        wanted: usize,
        mut draw: impl FnMut(&mut Self) -> Option<String>,
    ) -> Result<Evidence, Error> {
        let mut evidence = Evidence::default();
        self.add_tries(wanted, &mut draw, &mut Vec::new(), &mut evidence).map(|()| evidence)
    }

    fn add_tries(
        &mut self,
        wanted: usize,
        draw: &mut impl FnMut(&mut Self) -> Option<String>,
        seen: &mut Vec<String>,
        evidence: &mut Evidence,
    ) -> Result<(), Error> {
        let mut trials = Vec::new();
        for _ in 0..wanted * DRAWS {
            if evidence.tried + trials.len() >= wanted || self.lab.is_closed() {
                break;
            }
            let is_new = |text: &String| *text != self.syntax.text && !seen.contains(text);
            let drawn = draw(self);
            let Some(text) = drawn.filter(is_new) else { continue };
            match self.has_failed.get(&text) {
                Some(&has_failed) => evidence.add(has_failed),
                None => trials.extend(self.admit(&text).map(|trial| (text.clone(), trial))),
            }
            seen.push(text);
        }
        let (lab, case) = (self.lab, self.case);
        let results = lab.workers.map(&trials, |session, (_, trials)| {
            session.set_impatient(case.kind() == Kind::Timeout);
            let result = lab.first_failure(session, case, trials, |_| true);
            session.set_impatient(false);
            result
        });
        for ((text, _), result) in trials.into_iter().zip(results) {
            let failure = result?;
            // Another complaint is another bug's, and says nothing of this one.
            if failure.as_ref().is_none_or(|own| own.symptom.matches(&case.symptom)) {
                evidence.add(failure.is_some());
                if let Some(syntax) = self.reader.read(&text) {
                    self.tally.add(&Facts::of(self.reader, &syntax), failure.is_some());
                }
                self.has_failed.insert(text, failure.is_some());
            }
        }
        Ok(())
    }

    /// Whether many generated programs have a pattern and yet pass, so that it takes in too much.
    pub fn is_too_wide(&self, pattern: &Pattern) -> Result<bool, Error> {
        let (lab, all) = (self.lab, self.fresh.programs());
        let matching: Vec<&Sample> = all
            .filter(|(_, syntax)| pattern.find(syntax).is_some())
            .map(|(sample, _)| sample)
            .collect();
        let share = matching.len() as f64 / self.fresh.programs().count().max(1) as f64;
        if share <= WIDEST || !pattern.layout.is_empty() {
            return Ok(false);
        }
        let tried = &matching
            [..matching.len().min(if lab.costs.is_slow { SLOW_TRIES[1] } else { TRIES[1] })];
        let results = lab.workers.map(tried, |session, &sample| {
            let expected = lab.harness.expect(sample, STEPS);
            let rewritten =
                Rewriter::new(lab.harness, (self.reader, self.fresh), (sample, &expected))
                    .remove(self.avoided, sample);
            let (sample, expected) = rewritten.unwrap_or((sample.clone(), expected));
            let is_fair = matches_any(self.reader, &[pattern], &sample)
                && lab.harness.is_conclusive(&expected);
            is_fair.then(|| lab.retry(session, self.case, &sample, &expected)).transpose()
        });
        let mut evidence = Evidence::default();
        for result in results {
            // Another fault is another bug's, and may have come before this one could show.
            let is_telling = |own: &Option<Failure>| {
                own.as_ref()
                    .is_none_or(|own| self.case.fault.is_none() || own.fault == self.case.fault)
            };
            if let Some(failure) = result?.filter(is_telling) {
                evidence.add(failure.is_some());
            }
        }
        Ok(evidence.tried > 0 && share * (1.0 - evidence.share()) > WIDEST)
    }

    /// Each production is as likely as another, or else each phrase is.
    fn draw(&mut self, place: usize) -> Option<Phrase<'a>> {
        let (fresh, reader) = (self.fresh, self.reader);
        let groups = self.phrases.entry(place).or_insert_with(|| fresh.at(reader, place).into());
        if self.random.below(2) == 0 {
            let group = self.random.pick(groups)?;
            return self.random.pick(group).copied();
        }
        let nth = self.random.below(groups.iter().map(Vec::len).sum());
        groups.iter().flatten().nth(nth).copied()
    }

    /// Whether a token is a name that the program has chosen.
    pub fn is_variable(&self, token: usize) -> bool {
        self.syntax.is_name(token) && self.names.contains(&self.syntax.text_of(token))
    }

    /// A phrase that may stand where a node does. It is unlike the node, or else it would fail for the
    /// node's own reason.
    pub fn phrase_for(&mut self, node: usize, filling: Filling) -> Option<String> {
        let (fresh, inner) = (self.fresh, self.syntax.inside(node).unwrap_or(node));
        let own = (self.syntax.nodes[inner].form == Form::Phrase && !self.syntax.is_token(inner))
            .then(|| self.syntax.shape(inner));
        let signs = |syntax: &Syntax, node: usize| -> Vec<String> {
            let fixed =
                syntax.children(node).filter(|&own| syntax.nodes[own].form == Form::Literal);
            fixed.map(|own| syntax.text_of(own).to_owned()).collect()
        };
        let own_signs = signs(self.syntax, inner);
        let is_wanted = |&Phrase { syntax, node }: &Phrase| {
            let is_variable =
                |token: usize| syntax.is_name(token) && !fresh.is_built_in(syntax.text_of(token));
            let mut parts = node..syntax.nodes[node].end;
            let mut is_other =
                || own.as_ref().is_none_or(|own| parts.all(|part| syntax.shape(part) != *own));
            let is_compound =
                !syntax.is_token(node) && syntax.children(node).all(|own| syntax.is_token(own));
            let variables = syntax.tokens(node).filter(|&own| is_variable(own)).count();
            match filling {
                Filling::Any => is_other(),
                Filling::Compound => is_compound && is_other(),
                Filling::Computed => {
                    is_compound && variables == 0 && syntax.nodes[node].children > 2
                }
                Filling::With(_) => {
                    is_compound && variables == 1 && signs(syntax, node) != own_signs
                }
            }
        };
        let place = self.syntax.nodes[node].place;
        let phrase = (0..DRAWS * DRAWS).find_map(|_| self.draw(place).filter(is_wanted))?;
        let names = match filling {
            Filling::With(name) => &[self.syntax.text_of(name)],
            _ => &self.names[..],
        };
        let text = fresh.write(phrase, names, None, &mut self.random);
        self.reader.fitted(place, phrase.syntax.nodes[phrase.node].symbol, &text)
    }

    /// A phrase of another production than `outer`'s that may stand in its place, as the text before
    /// and after a place in it for `inner`.
    pub fn context_for(&mut self, outer: usize, inner: usize) -> Option<(String, String)> {
        const PLACE: &str = "\0";
        let (place, symbol) = (self.syntax.nodes[outer].place, self.syntax.nodes[inner].symbol);
        let phrase @ Phrase { syntax, node } = self.draw(place)?;
        if outer != inner && syntax.shape(node) == self.syntax.shape(outer) {
            return None;
        }
        let slot = |own: usize| {
            let place = Some(syntax.nodes[own].place).filter(|&own| self.reader.is_open(own))?;
            Some((own, self.reader.fitted(place, symbol, PLACE)?))
        };
        let slots: Vec<(usize, String)> =
            (node + 1..syntax.nodes[node].end).filter_map(slot).collect();
        let (own, filling) = self.random.pick(&slots)?;
        let text = self.fresh.write(phrase, &self.names, Some((*own, filling)), &mut self.random);
        let text = self.reader.fitted(place, syntax.nodes[node].symbol, &text)?;
        text.split_once(PLACE).map(|(before, after)| (before.to_owned(), after.to_owned()))
    }
}

impl Evidence {
    fn add(&mut self, has_failed: bool) {
        self.tried += 1;
        self.failed += usize::from(has_failed);
    }
}
