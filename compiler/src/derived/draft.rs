//! A program under way: its tree with the attributes, and what its run did.

use super::analysis::routes::Routes;
use super::analysis::vocabulary::Sort;
use super::lists::List;
use super::meaning::{self, Meaning, Ran, Terms};
use super::program::{Phrase, Program};
use super::trace::Trace;
use super::{Derived, input, policy};
use crate::dice::Dice;
use crate::eval::interpreter::{Cause, Failure};
use crate::machine::Exit;
use crate::problem::Flaw;
use crate::syntax::tree::Node;
use crate::translation::Engine;
use std::sync::Arc;

/// What a program must keep to.
#[derive(Clone)]
pub struct Constraints {
    /// By production.
    pub is_banned: Vec<bool>,
    /// By symbol of the grammar, whether only banned productions have it.
    pub is_gone: Vec<bool>,
    /// By feature that `uses` names.
    pub is_unwanted: Vec<bool>,
    /// Through the productions that may be grown, without and with idioms.
    pub routes: Arc<Routes>,
    pub idiom_routes: Arc<Routes>,
    pub word_bits: Option<u32>,
    pub max_repeats: u32,
    /// What is left open ends a run.
    pub is_strict: bool,
    /// The input is a function of this.
    pub input_seed: u64,
    /// The numbers that programs may read.
    pub numbers: String,
}

/// Whether a text is fit for a test. A number is the phrase at fault.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    Halts,
    Faults(usize),
    /// A condition is false. It is `only` if no other is.
    Illegal {
        phrase: usize,
        rule: usize,
        only: bool,
    },
    /// It is undefined, or is left open, or has a feature that is off.
    Unfit(usize),
    Endless(usize),
    Unreadable,
    /// A rule of the definition cannot be evaluated.
    Broken(Flaw),
}

pub struct Draft<'a, 'g> {
    pub language: &'a Derived<'g>,
    pub engine: &'a mut Engine<'g>,
    pub program: Program,
    pub verdict: Verdict,
    pub trace: Trace<'a>,
    pub output: Vec<u8>,
    ran: Ran,
    store: String,
    /// Whether every attribute has its value.
    pub is_decorated: bool,
    /// The next three are worked out by [`Draft::survey`].
    pub lists: Vec<List>,
    /// For each phrase, whether it ran.
    pub is_live: Vec<bool>,
    /// The tokens of the names that were evaluated as operands, and so had a value.
    pub read_names: Vec<usize>,
}

impl<'a, 'g> Draft<'a, 'g> {
    pub fn new(language: &'a Derived<'g>, engine: &'a mut Engine<'g>) -> Self {
        engine.scratch.misses = Some(Vec::new());
        Draft {
            language,
            engine,
            program: Program::default(),
            verdict: Verdict::Unreadable,
            trace: Trace::default(),
            output: Vec::new(),
            ran: Ran::new(Exit::Halt(None), 0),
            store: String::new(),
            is_decorated: false,
            lists: Vec::new(),
            is_live: Vec::new(),
            read_names: Vec::new(),
        }
    }

    /// Reads a text and runs it.
    pub fn load(&mut self, text: String, constraints: &Constraints) {
        self.is_live.clear();
        self.read_names.clear();
        self.output.clear();
        self.trace.restart(0, 0);
        self.engine.scratch.misses.iter_mut().for_each(Vec::clear);
        let Ok(program) = Program::read(self.engine, text) else {
            (self.verdict, self.program) = (Verdict::Unreadable, Program::default());
            return;
        };
        self.program = program;
        self.is_decorated = self.engine.failures.iter().all(|own| own.cause == Cause::Condition);
        let banned = |phrase: &Phrase| constraints.is_banned[phrase.production];
        self.verdict = match self.program.phrases.iter().position(banned) {
            Some(phrase) => Verdict::Unfit(phrase),
            None if self.language.has_two_files_of_one_name(&self.program) => Verdict::Unfit(0),
            None if self.engine.failures.is_empty() => self.run(constraints),
            None => self.refusal(),
        };
    }

    fn refusal(&self) -> Verdict {
        let Failure { cause, node, rule, ref message } = self.engine.failures[0];
        let phrase = self.phrase_of(node);
        let model = &self.language.model;
        let production = &model.productions[self.program.phrases[phrase].production];
        match cause {
            Cause::Condition => {
                Verdict::Illegal { phrase, rule, only: self.program.problems().len() == 1 }
            }
            // A plain translator may take it for granted that its programs are legal.
            Cause::Error if self.language.meaning == Meaning::Rules => {
                let span = production.rules.get(rule).and_then(|own| own.span);
                Verdict::Broken(span.unwrap_or(production.span).says(message))
            }
            _ => Verdict::Unfit(phrase),
        }
    }

    fn run(&mut self, constraints: &Constraints) -> Verdict {
        let language = self.language;
        if let Meaning::Store(_) = language.meaning {
            let names = language.tokens_of(&self.program, Sort::Name);
            let names = names.map(|token| self.program.spelling(token));
            self.store = input::store(names, constraints.input_seed);
        }
        self.trace.restart(self.engine.tree.size(), constraints.max_repeats);
        self.trace.unread = terms(&self.store, constraints).input.len();
        if let Some(signals) = &mut self.trace.signals {
            signals.restart(language, &self.program, self.engine);
        }
        let terms = terms(&self.store, constraints);
        let (text, trace) = (&self.program.text, Some(&mut self.trace));
        self.ran = language.meaning.run(self.engine, text, &terms, &mut self.output, trace);
        let culprit = self.ran.stopped_at.map_or(0, |node| self.phrase_of(node));
        let unwanted = self.ran.uses.iter().find(|(feature, _)| constraints.is_unwanted[*feature]);
        match (&self.ran.exit, &self.ran.broken, self.trace.endless, unwanted) {
            (_, Some(flaw), ..) => Verdict::Broken(flaw.clone()),
            (_, _, Some(node), _) => Verdict::Endless(self.phrase_of(node)),
            (.., Some(&(_, node))) => Verdict::Unfit(self.phrase_of(node)),
            (Exit::Halt(_), ..) => Verdict::Halts,
            (Exit::Fault(_), ..) => Verdict::Faults(culprit),
            _ => Verdict::Unfit(culprit),
        }
    }

    /// Whether the outcome changes if this node does nothing, and gives a wrong value.
    pub fn has_effect(&mut self, node: Node, constraints: &Constraints) -> bool {
        let (misses, phrases) = (self.engine.scratch.misses.take(), &self.program.phrases);
        let ancestors =
            std::iter::successors(Some(self.phrase_of(node)), |&own| phrases[own].parent);
        let acts = |own: &usize| {
            phrases[*own].node == node || self.language.purposes[phrases[*own].production].acts
        };
        let nodes = ancestors.filter(acts).map(|own| phrases[own].node);
        let (terms, outcome) = (terms(&self.store, constraints), (&self.ran, &self.output[..]));
        let has_effect = meaning::has_effect(
            self.language,
            self.engine,
            &self.program.text,
            &terms,
            outcome,
            nodes,
        );
        self.engine.scratch.misses = misses;
        has_effect
    }

    /// Why it does not halt, to follow "this program".
    pub fn trouble(&self) -> String {
        match (&self.verdict, self.program.problems().first(), &self.ran.exit) {
            (Verdict::Unreadable, ..) => "does not parse".into(),
            (_, Some(problem), _) => format!("is not legal: {}", problem.message),
            (.., Exit::Fault(cause) | Exit::TooLarge(cause) | Exit::Runaway(cause)) => {
                format!("does not come to its end: {cause}")
            }
            _ => "is not fit for a test".into(),
        }
    }

    pub fn has_run(&self) -> bool {
        !self.trace.activities.is_empty()
    }

    /// Whether it has an outcome that a wrong implementation could miss.
    pub fn shows_something(&self) -> bool {
        let is_mute = matches!(self.language.meaning, Meaning::Store(_) | Meaning::Legality);
        is_mute || !self.output.is_empty() || !matches!(self.ran.exit, Exit::Halt(None | Some(0)))
    }

    /// The features that its run rules said it `uses`.
    pub fn uses(&self) -> impl Iterator<Item = usize> {
        self.ran.uses.iter().map(|(feature, _)| *feature)
    }

    /// As much of the input as it needs.
    pub fn input(&self, constraints: &Constraints) -> String {
        let all = terms(&self.store, constraints).input;
        let unread = if self.has_run() { self.trace.unread } else { all.len() };
        let read = if self.store.is_empty() { all[..all.len() - unread].trim_end() } else { all };
        read.to_owned()
    }

    pub fn phrase_of(&self, node: Node) -> usize {
        self.program.phrases.iter().position(|phrase| phrase.node == node).unwrap_or(0)
    }

    /// Works out its lists, and which phrases ran. A phrase that cannot act runs with its parent.
    pub fn survey(&mut self) {
        let (language, phrases) = (self.language, &self.program.phrases);
        if self.is_live.len() == phrases.len() {
            return;
        }
        self.lists = language.lists(&self.program);
        let (mut ran, mut can_act) = (vec![false; phrases.len()], vec![false; phrases.len()]);
        for (index, phrase) in phrases.iter().enumerate().rev() {
            let activity = self.trace.of(phrase.node);
            let runs = &language.model.productions[phrase.production].runs;
            ran[index] |= activity.visits > 0;
            can_act[index] |= activity.has_code || runs.iter().any(Option::is_some);
            if let Some(parent) = phrase.parent {
                ran[parent] |= ran[index];
                can_act[parent] |= can_act[index];
            }
        }
        for (index, phrase) in phrases.iter().enumerate() {
            let is_passive = !can_act[index] || !self.has_run();
            ran[index] |= phrase.parent.is_none_or(|parent| is_passive && ran[parent]);
        }
        let is_read = |(phrase, is_live): &(&Phrase, &bool)| {
            **is_live
                && phrase.tokens.len() == 1
                && language.shapes.roles[language.symbol(phrase)].is_operand
                && language.sort(&self.program, phrase.tokens.start) == Some(Sort::Name)
        };
        self.read_names = phrases
            .iter()
            .zip(&ran)
            .filter(is_read)
            .map(|(phrase, _)| phrase.tokens.start)
            .collect();
        self.read_names.dedup();
        self.is_live = ran;
    }

    /// How many of its tokens never ran.
    pub fn dead_tokens(&mut self) -> usize {
        self.survey();
        let is_outermost = |(phrase, is_live): &(&Phrase, &bool)| {
            !**is_live && phrase.parent.is_some_and(|parent| self.is_live[parent])
        };
        let dead = self.program.phrases.iter().zip(&self.is_live).filter(is_outermost);
        dead.map(|(phrase, _)| phrase.tokens.len()).sum()
    }
}

fn terms<'t>(store: &'t str, constraints: &'t Constraints) -> Terms<'t> {
    Terms {
        input: if store.is_empty() { &constraints.numbers } else { store },
        steps: Some(u64::from(constraints.max_repeats) * policy::STEPS_A_REPEAT),
        word_bits: constraints.word_bits,
        is_strict: constraints.is_strict,
    }
}

impl Derived<'_> {
    pub(super) fn constraints(
        &self,
        without: &[&str],
        word_bits: Option<u32>,
        dice: &mut Dice,
    ) -> Constraints {
        let (is_banned, features) = (self.bans(without), &self.model.meaning.features);
        let routes = |with_idioms: bool| {
            let productions = self.model.productions.iter().zip(&is_banned);
            let is_off = productions.map(|(own, is_banned)| {
                let is_left_out = own.hints.is_idiom && !with_idioms;
                *is_banned || is_left_out || own.hints.weight == Some(0.0)
            });
            self.routes_without(is_off.collect())
        };
        Constraints {
            is_unwanted: features.iter().map(|own| without.contains(&&**own)).collect(),
            routes: routes(false),
            idiom_routes: routes(true),
            is_gone: self.gone_symbols(&is_banned),
            is_banned,
            word_bits,
            max_repeats: policy::REPEATS,
            is_strict: true,
            input_seed: dice.bits(),
            numbers: if self.may_read { input::numbers(dice) } else { String::new() },
        }
    }
}
