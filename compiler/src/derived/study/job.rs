//! One job of a study: edits some specimens, and brings back the programs that do something new.

use super::archive::{Archive, Entry, Find, Record};
use super::pool::Specimen;
use crate::derived::draft::{Constraints, Draft, Verdict};
use crate::derived::edit::{Aim, Editor};
use crate::derived::meaning::Meaning;
use crate::derived::signals::Signal;
use crate::derived::{Derived, Workspace, policy};
use crate::dice::Dice;
use crate::syntax::tree::Node;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::ops::Range;

#[derive(Default)]
pub struct Harvest {
    pub finds: Vec<Find>,
    /// The signals for which a perturbation changed nothing.
    pub misses: Vec<u64>,
    /// The sites for which programs were repaired.
    pub rescued: Vec<u32>,
    /// A program in which a rule cannot be evaluated.
    pub broken: Option<String>,
    pub trials: u64,
}

/// A program that has a new signal, or is the first whose output depends on one.
struct Lead {
    text: String,
    aim: Aim,
    key: u64,
    is_tested: bool,
}

pub struct Job<'a, 'g> {
    pub language: &'a Derived<'g>,
    pub archive: &'a Archive,
    pub constraints: &'a Constraints,
    pub seed: u64,
}

/// Looks at each program that is tried.
struct Lookout<'a> {
    archive: &'a Archive,
    max_tokens: usize,
    dice: Dice<'a>,
    /// The signals that this job has a lead for, each with whether that one is tested.
    claimed: FxHashSet<(u64, bool)>,
    leads: Vec<Lead>,
    /// Programs that go wrong, but get to where no other has.
    near_misses: &'a RefCell<Vec<(String, Signal)>>,
    harvest: Harvest,
}

fn aim_of(verdict: &Verdict) -> Aim {
    match verdict {
        Verdict::Faults(_) => Aim::Faulting,
        Verdict::Illegal { .. } => Aim::IllFormed,
        _ => Aim::Halting,
    }
}

/// Whether the outcome depends on what a signal stands for. `known` has the answers so far.
fn is_tested(
    draft: &mut Draft,
    signal: &Signal,
    constraints: &Constraints,
    known: &mut Vec<(Node, bool)>,
) -> bool {
    let Some(node) = signal.node.filter(|_| draft.shows_something()) else {
        return draft.shows_something();
    };
    let answer = known.iter().find(|own| own.0 == node).map(|own| own.1);
    answer.unwrap_or_else(|| {
        known.push((node, draft.has_effect(node, constraints)));
        known[known.len() - 1].1
    })
}

/// Repairs a program step by step, and keeps each step after which it still gets to a signal's site.
fn rescue(editor: &mut Editor, mut text: String, goal: Signal) {
    editor.open(text.clone());
    for _ in 0..policy::RESCUES {
        let is_fit = editor.repair(1);
        let is_there = editor
            .current
            .signals()
            .iter()
            .any(|own| (own.family, own.site) == (goal.family, goal.site));
        if is_there && is_fit {
            return;
        } else if is_there && editor.current.program.length() <= policy::SPECIMEN_TOKENS {
            text.clone_from(&editor.current.program.text);
        } else {
            editor.open(text.clone());
        }
    }
}

impl Lookout<'_> {
    fn note_near_miss(&mut self, draft: &Draft, signal: &Signal) {
        if self.archive.has_site(signal) || self.harvest.rescued.contains(&signal.site) {
            return;
        }
        let rescues =
            self.archive.rescues.get(&signal.site).copied().unwrap_or(0) / policy::EAGER_RESCUES;
        let mut near_misses = self.near_misses.borrow_mut();
        if self.dice.below((1 + rescues as usize).pow(2)) == 0 {
            self.harvest.rescued.push(signal.site);
            let is_new = near_misses.last().is_none_or(|own| own.0 != draft.program.text);
            near_misses.extend(is_new.then(|| (draft.program.text.clone(), *signal)));
        }
    }

    fn look(&mut self, draft: &mut Draft, constraints: &Constraints) {
        if draft.program.length() > self.max_tokens {
            return;
        }
        let (mut known, mut has_lead) = (Vec::new(), [false; 2]);
        for signal in draft.signals() {
            if signal.is_milestone() && draft.verdict != Verdict::Halts {
                self.note_near_miss(draft, &signal);
                continue;
            }
            let record = self.archive.records.get(&signal.key);
            let is_settled = |own: &Record| {
                own.is_tested && own.tokens <= policy::IMPROVEMENT * draft.program.length()
            };
            if record.is_some_and(is_settled) || self.claimed.contains(&(signal.key, true)) {
                continue;
            }
            let misses = record.map_or(0, |own| own.misses);
            let is_free = signal.node.is_none_or(|node| known.iter().any(|(own, _)| *own == node));
            let is_due =
                misses < policy::EAGER_PERTURBATIONS || self.dice.below(misses as usize) == 0;
            let may_test = draft.shows_something()
                && (is_free || is_due && known.len() < policy::PERTURBATIONS);
            let is_tested = may_test && is_tested(draft, &signal, constraints, &mut known);
            self.harvest.misses.extend((may_test && !is_tested).then_some(signal.key));
            // One lead of each kind is enough: its other signals are kept with it, or come again.
            if (is_tested || record.is_none())
                && self.claimed.insert((signal.key, is_tested))
                && !std::mem::replace(&mut has_lead[usize::from(is_tested)], true)
            {
                let (text, aim) = (draft.program.text.clone(), aim_of(&draft.verdict));
                self.leads.push(Lead { text, aim, key: signal.key, is_tested });
            }
        }
    }
}

impl<'g> Job<'_, 'g> {
    /// Edits these entries.
    pub fn run(&self, workspace: &mut Workspace<'g>, entries: &[usize]) -> Harvest {
        let near_misses = &RefCell::default();
        let mut lookout = Lookout {
            near_misses,
            archive: self.archive,
            max_tokens: self.archive.entries[0].tokens + policy::SPECIMEN_TOKENS,
            dice: Dice::seeded(!self.seed),
            claimed: FxHashSet::default(),
            leads: Vec::new(),
            harvest: Harvest::default(),
        };
        let mut look =
            |draft: &mut Draft, constraints: &Constraints| lookout.look(draft, constraints);
        let mut editor = self.editor(workspace);
        editor.onlooker = Some(&mut look);
        entries.iter().for_each(|&entry| self.walk(&mut editor, entry));
        editor.is_careless = false;
        near_misses.take().into_iter().for_each(|(text, goal)| rescue(&mut editor, text, goal));
        let (trials, broken) = (editor.trials, editor.broken);
        let (Lookout { leads, mut harvest, .. }, mut editor) = (lookout, self.editor(workspace));
        harvest.finds =
            leads.into_iter().filter_map(|lead| self.follow(&mut editor, lead)).collect();
        (harvest.trials, harvest.broken) = (trials + editor.trials, broken.or(editor.broken));
        harvest
    }

    pub fn editor<'e>(&'e self, workspace: &'e mut Workspace<'g>) -> Editor<'e, 'g> {
        let mut editor = Editor::new(
            self.language,
            workspace,
            Dice::seeded(self.seed),
            self.constraints.clone(),
        );
        editor.record_signals();
        editor.templates = Some(&self.archive.templates);
        editor.printers = &self.archive.printers;
        // A production is the likelier, the less is known of it.
        for (production, weight) in (0..).zip(&mut editor.weights) {
            let count = self.archive.signal_counts.get(&production).copied().unwrap_or(0);
            *weight = 1.0 / (2.0 + count as f32).sqrt().sqrt();
        }
        editor
    }

    fn walk(&self, editor: &mut Editor, entry: usize) {
        let text = |entry: usize| self.archive.entries[entry].specimen.text.clone();
        let merges = editor.dice.percent(policy::STUDY_MERGES);
        let donor = merges.then(|| self.archive.draw(&mut editor.dice));
        let donor = donor
            .and_then(|donor| editor.open(text(donor)).then(|| editor.current.program.clone()));
        if !editor.open(text(entry)) {
            return;
        } else if let Some(donor) = donor {
            editor.merge(&donor, false);
        }
        // A seed is large, and any part of it may be the one to learn from.
        let most = self.archive.entries[0].tokens + policy::SPECIMEN_TOKENS / 2;
        for _ in 0..policy::PRUNINGS {
            let prunings =
                if editor.current.program.length() > most { editor.prunings() } else { break };
            let nth = editor.dice.below(prunings.len()).min(editor.dice.below(prunings.len()));
            _ = prunings.into_iter().nth(nth).is_some_and(|pruning| editor.attempt(pruning, 0));
        }
        for _ in 0..editor.dice.count(1, policy::WALK_LENGTH) {
            editor.is_careless = editor.dice.percent(policy::STUDY_CARELESSNESS);
            editor.edit_at_random(true);
        }
    }

    /// Takes out of a program what its signal does not need.
    fn follow(
        &self,
        editor: &mut Editor,
        Lead { text, aim, key, is_tested: must_be_tested }: Lead,
    ) -> Option<Find> {
        editor.aim = aim;
        let has_signal = |editor: &mut Editor| {
            let signals = editor.current.signals();
            let (mut known, mut own) = (Vec::new(), signals.iter().filter(|own| own.key == key));
            own.any(|own| {
                !must_be_tested || is_tested(&mut editor.current, own, self.constraints, &mut known)
            })
            .then_some(signals)
        };
        let mut signals = editor.open(text).then(|| has_signal(editor))??;
        let (mut prunings, mut next) = (editor.prunings(), 0);
        for _ in 0..policy::PRUNINGS {
            let Some(pruning) = prunings.get(next) else { break };
            if !editor.attempt(pruning.clone(), 0) {
                next += 1;
            } else if let Some(fewer) = has_signal(editor) {
                (signals, prunings) = (fewer, editor.prunings());
            } else {
                editor.undo();
                next += 1;
            }
        }
        Some(self.find(editor, signals))
    }

    /// The editor's program as a find, with these signals.
    pub fn find(&self, editor: &mut Editor, signals: Vec<Signal>) -> Find {
        let (mut known, aim) = (Vec::new(), editor.aim);
        let tokens = editor.current.program.length();
        let mut seen = FxHashSet::default();
        let mut judge = |signal: Signal| {
            let is_settled = self
                .archive
                .records
                .get(&signal.key)
                .is_some_and(|own| own.is_tested && own.tokens <= tokens);
            let is_tested = !seen.contains(&signal.key)
                && !is_settled
                && is_tested(&mut editor.current, &signal, self.constraints, &mut known);
            seen.extend(is_tested.then_some(signal.key));
            (signal, is_tested)
        };
        let mut signals: Vec<(Signal, bool)> = signals
            .into_iter()
            .filter(|own| aim == Aim::Halting || !own.is_milestone())
            .map(&mut judge)
            .collect();
        signals.sort_by_key(|(_, is_tested)| !is_tested);
        let prints = matches!(self.language.meaning, Meaning::Rules | Meaning::Output(_))
            && aim == Aim::Halting;
        let printer = prints.then(|| editor.printer()).flatten();
        let templates = if aim == Aim::Halting { editor.current.templates() } else { Vec::new() };
        let draft = &editor.current;
        let readers =
            draft.trace.readers.iter().map(|&node| draft.engine.tree.production(node)).collect();
        let legal = draft.program.phrases.iter().filter(|_| aim != Aim::IllFormed);
        let productions = legal.map(|phrase| phrase.production).collect();
        Find {
            productions,
            handled: if aim == Aim::Halting { draft.handled() } else { Vec::new() },
            entry: self.language.entry(draft, aim),
            signals,
            printer,
            readers,
            templates,
        }
    }
}

impl Derived<'_> {
    pub(super) fn entry(&self, draft: &Draft, aim: Aim) -> Entry {
        let program = &draft.program;
        let used: Vec<&str> = draft.uses().map(|own| &*self.model.meaning.features[own]).collect();
        let has = |&index: &usize| {
            let feature = &self.features[index];
            used.contains(&&*feature.name)
                || program
                    .phrases
                    .iter()
                    .any(|phrase| feature.productions.contains(&phrase.production))
        };
        let activity =
            draft.read_names.len() + draft.trace.most_repeats().min(policy::BUSY_REPEATS) as usize;
        let text = self.respelt(program, &(0..program.length()), &[], None);
        let features = (0..self.features.len()).filter(has).collect();
        let values = draft.operands().map(|(_, constructor)| constructor).collect();
        let is_read =
            |tokens: &Range<usize>| tokens.len() == 1 && draft.read_names.contains(&tokens.start);
        let variables =
            draft.operands().filter(|own| is_read(&own.0.tokens)).map(|own| own.1).collect();
        Entry::new(Specimen { text, features, activity, values, variables }, program.length(), aim)
    }
}
