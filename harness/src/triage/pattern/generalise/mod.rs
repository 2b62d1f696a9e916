//! Turns a minimal case into a pattern, by replacing each of its phrases with fresh ones.
//!
//! A phrase for which the failure stays is a hole, as in DDSET (Gopinath and others, ISSTA 2020).
//! Tokens, what encloses a phrase, and what lies between two items are tried in the same way.

mod writing;

use super::experiment::{Evidence, Experiments, Filling};
use super::part::{Part, Spelling};
use crate::model::Error;
use crate::oracle::STEPS;
use faithful_compiler::derived::phrases::Form;
use rustc_hash::FxHashMap;
use writing::instance;

/// How many instances test a pattern.
const INSTANCES: usize = 20;
const SLOW_INSTANCES: usize = 10;
/// Holes are filled in again, the weakest first, until this share of the instances fails.
const LEAST_SHARE: f64 = 0.3;
const STRICT_SHARE: f64 = 0.85;
/// Many an expression of the right sort still has a value that hides the bug, so a few failures are enough.
const LEAST_FAILURES: usize = 3;
/// How many of an expression's names are tried as the one thing in it that matters.
const MAX_MENTIONS: usize = 2;
/// How many other phrases must leave the output alone for a phrase to count as unobserved.
const PROBES: usize = 6;

/// How much of a case is kept. If a pattern takes in too much, the next of these is tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Caution {
    Usual,
    /// Only what nearly always fails is made more general.
    Strict,
    /// Every statement and declaration stays too, since one that others depend on cannot be shown to matter.
    KeepItems,
}

/// What the experiments have shown of one node.
#[derive(Clone, Default)]
struct Mark {
    /// The share of fresh phrases that fail in its place, if that makes it a hole.
    hole: Option<f64>,
    /// The phrases for which it is a hole.
    filling: Filling,
    /// It is a hole if the phrases that are spelt like it change with it. This is the first of them.
    twin: Option<usize>,
    /// Some other phrase passes in its place.
    matters: bool,
    spelling: Option<Spelling>,
    /// Only these of its children matter, and it may be any phrase that holds them.
    holds: Option<Vec<usize>>,
    /// It may lie deeper than it does.
    is_loose: bool,
    /// Nothing may come between the item before it and itself.
    follows: bool,
}

pub struct Generaliser<'e, 'a, 'l> {
    experiments: &'e mut Experiments<'a, 'l>,
    marks: Vec<Mark>,
    names: FxHashMap<&'a str, Spelling>,
    caution: Caution,
}

impl<'e, 'a, 'l> Generaliser<'e, 'a, 'l> {
    /// The pattern, and how its instances fare.
    pub fn run(
        experiments: &'e mut Experiments<'a, 'l>,
        caution: Caution,
    ) -> Result<(Part, Evidence), Error> {
        let marks = vec![Mark::default(); experiments.syntax.nodes.len()];
        let mut all = Generaliser { experiments, marks, names: FxHashMap::default(), caution };
        for name in all.experiments.syntax.names() {
            all.names.extend(all.experiments.names_like(name)?.map(|own| (name, own)));
        }
        all.examine_children(0)?;
        if all.marks[0].holds.is_none() && all.experiments.syntax.nodes[0].form == Form::Phrase {
            all.marks[0].holds = Some(all.experiments.syntax.children(0).collect());
        }
        let wanted = if all.experiments.lab.costs.is_slow { SLOW_INSTANCES } else { INSTANCES };
        loop {
            let (marks, names) = (&all.marks, &all.names);
            let evidence =
                all.experiments.measure(wanted, |own| Some(instance(own, marks, names)))?;
            let holes = (0..marks.len()).filter_map(|node| Some((node, marks[node].hole?)));
            match holes.min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((node, _)) if evidence.tried > 0 && evidence.share() < LEAST_SHARE => {
                    all.marks[node] = Mark { matters: true, ..Mark::default() };
                    all.examine_children(node)?;
                }
                _ => return Ok((Part::within([all.part(0)]), evidence)),
            }
        }
    }

    fn is_strict(&self) -> bool {
        self.caution != Caution::Usual
    }

    fn is_statement(&self, node: usize) -> bool {
        let Experiments { syntax, reader, .. } = *self.experiments;
        syntax.is_item(node) && !reader.is_expression(syntax.nodes[node].place)
    }

    fn is_free(&self, evidence: Evidence) -> bool {
        evidence.still_fails() && (!self.is_strict() || evidence.share() >= STRICT_SHARE)
    }

    fn examine(&mut self, node: usize) -> Result<(), Error> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let own = &syntax.nodes[node];
        if self.marks[node].twin.is_some() {
            return Ok(());
        } else if self.caution == Caution::KeepItems && self.is_statement(node) {
            self.marks[node].matters = true;
        } else if reader.is_open(own.place) && (own.form != Form::List || own.bytes.is_empty()) {
            let evidence = self.replace(&[node], Filling::Any)?;
            let is_keyword = own.form == Form::Literal && reader.is_expression(own.place);
            let is_pinned = evidence.tried < LEAST_FAILURES && self.must_come_early(node)?;
            let is_hole = self.is_free(evidence) && !(self.is_strict() && is_keyword) && !is_pinned;
            self.marks[node].hole = is_hole.then(|| evidence.share());
            self.marks[node].matters = is_pinned || evidence.tried > 0 && !is_hole;
            if is_hole || self.is_narrow_hole(node)? {
                return Ok(());
            }
        }
        self.examine_children(node)
    }

    /// Whether the failure goes when a statement is moved to the end of its list. That is the only
    /// test of one that the program cannot do without, such as the `return` before some dead code.
    fn must_come_early(&mut self, item: usize) -> Result<bool, Error> {
        let syntax = self.experiments.syntax;
        let list = syntax.nodes[item].parent.filter(|_| self.is_statement(item));
        let later = list.into_iter().flat_map(|list| syntax.items(list)).filter(|&own| own > item);
        let later = Vec::from_iter(later.map(|own| &syntax.nodes[own].bytes));
        let Some((next, last)) = later.first().zip(later.last()) else { return Ok(false) };
        let (own, start, end) = (&syntax.nodes[item].bytes, next.start, last.end);
        let moved =
            [start..end, own.end..start, own.clone()].map(|part| &syntax.text[part]).concat();
        self.passes(syntax.splice([(own.start..end, &*moved)]))
    }

    /// Whether a copy can be tried, and does not fail.
    fn passes(&mut self, text: String) -> Result<bool, Error> {
        let evidence = self.experiments.test_all([text])?;
        Ok(evidence.tried > 0 && evidence.failed == 0)
    }

    /// Puts one fresh phrase in the place of all these.
    fn replace(&mut self, nodes: &[usize], filling: Filling) -> Result<Evidence, Error> {
        self.experiments.test(|own| {
            let new = own.phrase_for(nodes[0], filling)?;
            Some(own.syntax.replace(nodes.iter().map(|&node| (node, &*new))))
        })
    }

    /// The node, and the later phrases that are spelt like it and are no holes by themselves.
    fn twins_of(&mut self, node: usize) -> Result<Vec<usize>, Error> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let is_twin = |&other: &usize| {
            reader.is_open(syntax.nodes[other].place)
                && !syntax.nodes[other].bytes.is_empty()
                && syntax.nodes[other].form == syntax.nodes[node].form
                && syntax.spelling(other).eq(syntax.spelling(node))
        };
        let mut twins = vec![node];
        for twin in (syntax.nodes[node].end..syntax.nodes.len()).filter(is_twin) {
            if !self.replace(&[twin], Filling::Any)?.still_fails() {
                twins.push(twin);
            }
        }
        Ok(twins)
    }

    /// Whether a phrase that is no plain hole is one for some phrases, or together with its twins.
    fn is_narrow_hole(&mut self, node: usize) -> Result<bool, Error> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let twins = self.twins_of(node)?;
        let mut trials = vec![(&twins[..], Filling::Any); usize::from(twins.len() > 1)];
        if reader.is_expression(syntax.nodes[node].place)
            && !syntax.is_token(syntax.inside(node).unwrap_or(node))
        {
            trials.push((&twins[..1], Filling::Compound));
            let mut names: Vec<usize> =
                syntax.tokens(node).filter(|&own| self.experiments.is_variable(own)).collect();
            names.dedup_by_key(|&mut own| syntax.text_of(own));
            for name in names.into_iter().take(MAX_MENTIONS).filter(|_| !self.is_strict()) {
                trials.push((&twins[..1], Filling::With(name)));
                trials.extend((twins.len() > 1).then_some((&twins[..], Filling::With(name))));
            }
        }
        // A translator that folds constants treats all other operands alike.
        let is_operand = |own: usize| reader.is_expression(syntax.nodes[own].place);
        if self.experiments.is_variable(node)
            && !self.is_strict()
            && is_operand(node)
            && syntax.nodes[node].parent.is_some_and(is_operand)
        {
            trials.push((&twins[..1], Filling::Computed));
        }
        for (nodes, filling) in trials {
            let evidence = self.replace(nodes, filling)?;
            let is_hole = match filling {
                Filling::With(_) | Filling::Computed => {
                    evidence.failed >= LEAST_FAILURES && evidence.share() >= LEAST_SHARE
                }
                _ if nodes.len() > 1 => evidence.still_fails(),
                _ => self.is_free(evidence),
            };
            if is_hole {
                let twin = (nodes.len() > 1).then_some(node);
                let hole = twin.is_none().then(|| evidence.share());
                for &own in nodes {
                    self.marks[own] =
                        Mark { hole, twin, filling, matters: true, ..Mark::default() };
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn examine_children(&mut self, node: usize) -> Result<(), Error> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let own = &syntax.nodes[node];
        if syntax.is_token(node) {
            return self.examine_token(node);
        } else if own.form == Form::List {
            return self.examine_list(node);
        }
        syntax.children(node).try_for_each(|child| self.examine(child))?;
        if reader.is_expression(own.place) && syntax.inside(node).is_some() {
            return Ok(());
        }
        let needed: Vec<usize> = syntax.children(node).filter(|&own| self.is_needed(own)).collect();
        let is_inner = |&child: &usize| {
            let child = &syntax.nodes[child];
            reader.is_open(child.place)
                && !(reader.is_expression(own.place) && reader.is_expression(child.place))
        };
        let mut is_tested = false;
        // A lone token says too little without its context, unless the translator stumbles over it.
        // A name that is used later ties the context to the rest.
        let is_refused = !self.experiments.case.has_run();
        let is_used_later = |name: usize| {
            let mut later = own.end..syntax.nodes.len();
            syntax.is_name(name) && later.any(|other| syntax.text_of(other) == syntax.text_of(name))
        };
        let has_name =
            |child: usize| syntax.children(node).any(|own| own != child && is_used_later(own));
        let may_move = |&child: &usize| {
            (!syntax.is_token(child) || is_refused && !syntax.is_name(child))
                && self.marks[child].twin.is_none()
                && !has_name(child)
        };
        for child in needed.iter().copied().filter(is_inner).filter(may_move).collect::<Vec<_>>() {
            let evidence = self.move_into_context(node, child)?;
            is_tested |= evidence.tried > 0;
            if self.is_free(evidence) {
                self.marks[node].holds = Some(vec![child]);
                return Ok(());
            }
        }
        let is_body = |&child: &usize| {
            !syntax.is_token(child) && !reader.is_expression(syntax.nodes[child].place)
        };
        if !is_tested
            && needed.iter().any(is_body)
            && self.experiments.fresh.is_in_every_program(syntax, node)
        {
            self.marks[node].holds = Some(needed);
            return Ok(());
        }
        needed.into_iter().filter(is_inner).try_for_each(|child| self.loosen(child))
    }

    fn examine_token(&mut self, token: usize) -> Result<(), Error> {
        let syntax = self.experiments.syntax;
        let text = syntax.text_of(token);
        let (spelling, matters) = if syntax.is_name(token) {
            (None, self.names.get(text).is_some_and(|own| *own != Spelling::AnyName))
        } else if let Ok(value) = text.parse() {
            let spelling = self.experiments.numerals_like(token, value)?;
            (Some(spelling.clone()), spelling != Spelling::AtLeast(0))
        } else if let Some(spelling) = self.experiments.literals_like(token)? {
            (Some(spelling), true)
        } else if "()[]{},;".contains(text) {
            (None, false)
        } else {
            self.experiments
                .signs_like(token)
                .map(|(spelling, matters)| (Some(spelling), matters))?
        };
        self.marks[token].spelling = spelling;
        self.marks[token].matters |= matters || !self.experiments.reader.has_grammar();
        Ok(())
    }

    fn examine_list(&mut self, list: usize) -> Result<(), Error> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let items: Vec<usize> = syntax.items(list).collect();
        for &item in &items {
            self.examine(item)?;
            if self.is_statement(item) && self.marks[item].hole.is_none() && !self.is_needed(item) {
                // That is the only test of an item that has just one form, as a method has.
                self.marks[item].matters = self.passes(syntax.without_item(item))?;
            }
        }
        for (position, &item) in items.iter().enumerate() {
            if !self.is_needed(item) {
                continue;
            }
            if let Some(&before) = items[..position].last().filter(|&&own| self.is_needed(own)) {
                let between =
                    &syntax.text[syntax.nodes[before].bytes.end..syntax.nodes[item].bytes.start];
                let evidence = self.experiments.test(|own| {
                    let new = format!(
                        "{}{between}{}",
                        own.phrase_for(item, Filling::Any)?,
                        syntax.text_of(item)
                    );
                    Some(syntax.replace([(item, &*new)]))
                })?;
                self.marks[item].follows =
                    !reader.has_grammar() || evidence.tried > 0 && evidence.share() < LEAST_SHARE;
            }
            if items.iter().any(|&other| other != item && self.is_needed(other)) {
                self.loosen(item)?;
            }
        }
        Ok(())
    }

    fn loosen(&mut self, node: usize) -> Result<(), Error> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let own = &syntax.nodes[node];
        if own.form == Form::List {
            let items = syntax.items(node).filter(|&item| self.is_needed(item));
            return items.collect::<Vec<_>>().into_iter().try_for_each(|item| self.loosen(item));
        } else if reader.is_open(own.place)
            && self.marks[node].holds.is_none()
            && !self.marks[node].is_loose
        {
            self.marks[node].is_loose =
                !self.is_strict() && self.move_into_context(node, node)?.still_fails();
        }
        Ok(())
    }

    /// Puts fresh phrases that hold `inner` in the place of `outer`.
    fn move_into_context(&mut self, outer: usize, inner: usize) -> Result<Evidence, Error> {
        let syntax = self.experiments.syntax;
        let must_show = self.experiments.case.has_run()
            && is_observed(self.experiments, inner, |own| syntax.replace([(inner, own)]));
        self.experiments.test(|experiments| {
            let (before, after) =
                (0..PROBES).find_map(|_| experiments.context_for(outer, inner))?;
            let around = |own: &str| syntax.replace([(outer, &*format!("{before}{own}{after}"))]);
            let text = around(syntax.text_of(inner));
            (!must_show || is_observed(experiments, inner, around)).then_some(text)
        })
    }

    fn is_needed(&self, node: usize) -> bool {
        let end = self.experiments.syntax.nodes[node].end;
        self.marks[node..end].iter().any(|mark| mark.matters)
    }
}

/// Whether the reference's outcome depends on what is written at the place of `node`.
fn is_observed(experiments: &mut Experiments, node: usize, with: impl Fn(&str) -> String) -> bool {
    let (harness, input) = (experiments.lab.harness, experiments.case.sample.input());
    let steps = STEPS.min(experiments.case.expected.steps * 2 + 2_000);
    let outcome = |phrase: &str| {
        let sample = harness.subject.parse(&with(phrase), input).ok()?;
        sample.check().is_empty().then(|| harness.expect(&sample, steps).outcome)
    };
    let Some(own) = outcome(experiments.syntax.text_of(node)) else { return false };
    let others = (0..PROBES).filter_map(|_| outcome(&experiments.phrase_for(node, Filling::Any)?));
    others.into_iter().any(|other| other != own)
}
