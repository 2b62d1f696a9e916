//! Keeps a working program, and edits it. An edit stays only if the result is legal, defined and ends.

pub mod batch;
mod counting;
mod declarations;
mod extraction;
mod items;
mod members;
mod merge;
mod ordering;
mod passage;
mod phrases;
mod places;
pub mod printing;
pub mod repair;
pub mod scenario;
mod stretch;
mod tokens;
mod transplant;
mod whole;

use super::analysis::vocabulary::{Reader, Sort};
use super::draft::{Constraints, Draft, Verdict};
use super::kinds::EditKind;
use super::program::Name;
use super::signals::Signals;
use super::solver::{Buffers, Palette, Request, Solver};
use super::templates::Templates;
use super::{Derived, Workspace, policy};
use crate::dice::Dice;
use printing::Printer;
use std::ops::Range;

/// Some tokens, and the text that takes their place.
pub type Splice = (Range<usize>, String);

type Onlooker<'a> = &'a mut dyn FnMut(&mut Draft, &Constraints);

/// Which programs an edit may leave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Halting,
    Faulting,
    /// Exactly one condition is false.
    IllFormed,
}

pub struct Editor<'a, 'g> {
    language: &'a Derived<'g>,
    pub dice: Dice<'a>,
    pub constraints: Constraints,
    /// By production.
    pub weights: Vec<f32>,
    pub printers: &'a [Printer],
    pub templates: Option<&'a Templates>,
    pub aim: Aim,
    /// Conditions are ignored while a phrase is grown.
    pub is_careless: bool,
    /// How many more tokens an edit may leave that never run.
    pub dead_tokens: Option<usize>,
    /// Is shown every program that is tried.
    pub onlooker: Option<Onlooker<'a>>,
    pub trials: u64,
    /// The first program so far in which a rule could not be evaluated.
    pub broken: Option<String>,
    /// How often each condition, by production and rule, has kept a phrase from being grown.
    pub refusals: Vec<(usize, usize)>,
    /// The program; during an edit, what has become of it.
    pub current: Draft<'a, 'g>,
    /// During an edit, the program as it was.
    spare: Draft<'a, 'g>,
    pub reader: &'a mut Reader<'g>,
    buffers: &'a mut Buffers,
    /// The bytes that the last edit made.
    changed: Range<usize>,
    /// The name that it was about.
    focus: Option<Name>,
    /// While a passage is grown: the names to use, and whether an item that goes wrong is just dropped.
    only_names: Vec<Name>,
    drops_items: bool,
    /// If it repeated an item of a list: which, and how often; 0 if it grew a new one there. Other lists may have to follow.
    repeated: Option<(usize, usize)>,
}

impl<'a, 'g> Editor<'a, 'g> {
    pub fn new(
        language: &'a Derived<'g>,
        Workspace { engines: [first, second], reader, buffers }: &'a mut Workspace<'g>,
        dice: Dice<'a>,
        constraints: Constraints,
    ) -> Self {
        Editor {
            language,
            dice,
            constraints,
            weights: vec![1.0; language.model.productions.len()],
            printers: &[],
            templates: None,
            aim: Aim::Halting,
            is_careless: false,
            dead_tokens: None,
            onlooker: None,
            trials: 0,
            broken: None,
            refusals: Vec::new(),
            current: Draft::new(language, first),
            spare: Draft::new(language, second),
            reader,
            buffers,
            changed: 0..0,
            focus: None,
            only_names: Vec::new(),
            drops_items: false,
            repeated: None,
        }
    }

    /// Has each run report its [signals](super::signals).
    pub fn record_signals(&mut self) {
        for draft in [&mut self.current, &mut self.spare] {
            draft.trace.signals = Some(Signals::new(self.language));
        }
    }

    /// Begins with another program. Says whether it meets the aim.
    pub fn open(&mut self, text: String) -> bool {
        (self.changed, self.focus) = (0..0, None);
        self.load(text);
        self.is_fit()
    }

    /// Forgets the program, so that a new one owes nothing to it.
    pub fn close(&mut self) {
        (self.current.program, self.focus) = (Default::default(), None);
        self.current.read_names.clear();
        self.current.engine.free_values();
        self.current.verdict = Verdict::Unreadable;
    }

    pub fn start(&self) -> usize {
        self.language.model.start
    }

    pub fn text_with(&self, splices: Vec<Splice>) -> String {
        self.spliced(splices).0
    }

    fn load(&mut self, text: String) {
        self.trials += 1;
        self.current.load(text, &self.constraints);
        if let Verdict::Broken(_) = self.current.verdict {
            self.broken.get_or_insert_with(|| self.current.program.text.clone());
        }
        if let Some(onlooker) = &mut self.onlooker {
            onlooker(&mut self.current, &self.constraints);
        }
    }

    pub fn is_fit(&self) -> bool {
        match self.current.verdict {
            Verdict::Halts => self.aim == Aim::Halting,
            Verdict::Faults(_) => self.aim == Aim::Faulting,
            Verdict::Illegal { only, .. } => self.aim == Aim::IllFormed && only,
            _ => false,
        }
    }

    /// One edit of a kind that the policy draws. `of_study` says by which of its weights.
    pub fn edit_at_random(&mut self, of_study: bool) -> bool {
        let usual =
            policy::EDITS.map(|(kind, study, test)| (kind, if of_study { study } else { test }));
        let table = if self.language.is_blind() { &policy::CAUTIOUS_EDITS[..] } else { &usual[..] };
        self.dice.choose(table.iter().copied()).is_some_and(|kind| self.edit(kind))
    }

    pub fn edit(&mut self, kind: EditKind) -> bool {
        self.briefly(|editor| editor.edit_within_limits(kind))
    }

    /// Many edits make a program endless, and it is cheaper to find that out soon.
    fn briefly(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let (most, needed) = (self.constraints.max_repeats, 2 * self.current.trace.most_repeats());
        self.constraints.max_repeats = most.min(needed.max(policy::STUDY_REPEATS));
        let is_done = work(self);
        self.constraints.max_repeats = most;
        is_done
    }

    fn edit_within_limits(&mut self, kind: EditKind) -> bool {
        self.current.survey();
        self.repeated = None;
        let splices = match kind {
            EditKind::Introduce => self.introduce_any(),
            EditKind::Wrap => self.wrap_any(),
            EditKind::Replace => self.replace_any(),
            EditKind::Insert => self.insert_any(),
            EditKind::Print => return self.print_any(),
            EditKind::Probe => self.probe(),
            EditKind::Copy => self.copy_phrase(),
            EditKind::Repeat => self.repeat_item(1),
            EditKind::Rename => self.rename_within(0),
            EditKind::Respell => self.respell_literal(),
            EditKind::Move => self.move_item(),
            EditKind::Transplant => self.transplant(),
            EditKind::Activate => self.activate(),
            EditKind::Redeclare => return self.leaving_unrun(Self::redeclare),
            EditKind::Duplicate => self.duplicate_name(),
            EditKind::Use => self.use_unused_name(),
            EditKind::Relative => return self.leaving_unrun(Self::rename_to_relative),
            EditKind::Interfere => return self.leaving_unrun(Self::interfere),
            EditKind::Extract => return self.extract_variable(None).is_some(),
            EditKind::Iterate => return self.iterate().is_some(),
            EditKind::Recurse => return self.recurse().is_some(),
        };
        splices.is_some_and(|splices| self.attempt(splices, policy::REPAIR_ROUNDS))
    }

    /// Tries an edit a few times whose point may be that something does not run.
    fn leaving_unrun(&mut self, edit: fn(&mut Self) -> Option<Vec<Splice>>) -> bool {
        let dead_tokens = self.dead_tokens.take();
        let is_done =
            (0..policy::BATCH_TRIES).any(|_| edit(self).is_some_and(|own| self.attempt(own, 1)));
        self.dead_tokens = dead_tokens;
        is_done
    }

    /// Makes the splices, and at most so many repairs. If that will not do, nothing has changed.
    pub fn attempt(&mut self, splices: Vec<Splice>, repairs: u32) -> bool {
        let most_dead = self.dead_tokens.map(|more| self.current.dead_tokens() + more);
        let (text, changed) = self.spliced(splices);
        let before = std::mem::replace(&mut self.changed, changed);
        std::mem::swap(&mut self.current, &mut self.spare);
        self.load(text);
        if self.repair(repairs) && most_dead.is_none_or(|most| self.current.dead_tokens() <= most) {
            self.refocus();
            return true;
        }
        std::mem::swap(&mut self.current, &mut self.spare);
        self.changed = before;
        false
    }

    /// Goes back to the program before the last successful [attempt](Editor::attempt).
    pub fn undo(&mut self) {
        std::mem::swap(&mut self.current, &mut self.spare);
        self.changed = 0..0;
    }

    /// The program's text with these splices, and the bytes of the longest in it.
    fn spliced(&self, mut splices: Vec<Splice>) -> (String, Range<usize>) {
        let (program, gap) = (&self.current.program, self.language.spacing.gap);
        splices.sort_by_key(|(tokens, _)| (tokens.start, tokens.end));
        let (mut text, mut done) = (String::with_capacity(program.text.len() + 64), 0);
        let mut longest = 0..0;
        for (tokens, new) in splices {
            let bytes = program.bytes(tokens);
            let Some(kept) = program.text.get(done..bytes.start) else { continue };
            text.push_str(kept);
            text.push_str(if text.ends_with(gap) { "" } else { gap });
            if new.len() >= longest.len() {
                longest = text.len()..text.len() + new.len();
            }
            text.push_str(&new);
            text.push_str(if text.ends_with(gap) { "" } else { gap });
            done = bytes.end;
        }
        text.push_str(&program.text[done..]);
        (text, longest)
    }

    /// The tokens that the last edit made.
    fn changed_tokens(&self) -> Range<usize> {
        let tokens = &self.current.program.tokens;
        let before = |byte: usize| tokens.partition_point(|token| (token.start as usize) < byte);
        before(self.changed.start)..before(self.changed.end)
    }

    /// The next edit is likely to use a name of this one, above all one that it has declared.
    fn refocus(&mut self) {
        let changed = self.changed_tokens();
        let names: Vec<usize> = self.name_tokens().filter(|own| changed.contains(own)).collect();
        let token = names.get(self.dice.streak(policy::LOCALITY) as usize).or(names.first());
        self.focus = token.map(|&token| self.name_at(token)).or(self.focus.take());
    }

    fn name_tokens(&self) -> impl Iterator<Item = usize> {
        self.language.tokens_of(&self.current.program, Sort::Name)
    }

    fn first_name(&self, tokens: &Range<usize>) -> Option<usize> {
        tokens
            .clone()
            .find(|&own| self.language.sort(&self.current.program, own) == Some(Sort::Name))
    }

    fn name_at(&self, token: usize) -> Name {
        let program = &self.current.program;
        (self.language.terminal(program, token), program.spelling(token).to_owned())
    }

    /// Each of the program's names, once.
    fn names(&self) -> Vec<Name> {
        let mut tokens: Vec<usize> = self.name_tokens().collect();
        tokens.sort_by_key(|&token| self.current.program.spelling(token));
        tokens.dedup_by_key(|token| self.current.program.spelling(*token));
        tokens.into_iter().map(|token| self.name_at(token)).collect()
    }

    fn text(&self, tokens: &Range<usize>) -> &str {
        let program = &self.current.program;
        &program.text[program.bytes(tokens.clone())]
    }

    /// Grows a phrase. If it is to have one idiom in particular, it may have others.
    pub fn solve(&mut self, request: Request) -> Option<String> {
        let productions = &self.language.model.productions;
        let has_idioms = request.has_idioms
            || request.through.is_some_and(|own| productions[own].hints.is_idiom);
        let Constraints { routes, idiom_routes, is_unwanted, is_gone, .. } = &self.constraints;
        let earlier = self
            .current
            .read_names
            .iter()
            .rev()
            .filter(|&&own| own < request.at)
            .take(policy::NEAR_OPERANDS);
        let (names, read_names) =
            (self.names(), earlier.map(|&token| self.name_at(token)).collect());
        let admits = &mut |text: &str| {
            let tokens = self.reader.tokens(text).unwrap_or_default();
            tokens.iter().all(|own| !is_gone[own.terminal as usize])
        };
        let palette = Palette {
            routes: if has_idioms { idiom_routes } else { routes },
            weights: &self.weights,
            is_unwanted,
            admits,
            names,
            read_names,
            only_names: &self.only_names,
            focus: self.focus.as_ref().filter(|_| !has_idioms),
        };
        let request = Request { is_careless: self.is_careless, has_idioms, ..request };
        let (engine, buffers) = (&mut self.current.engine, &mut *self.buffers);
        let solver = Solver::new(self.language, engine, buffers, palette, &mut self.dice);
        solver.solve(request).map_err(|refusal| self.refusals.extend(refusal)).ok()
    }

    fn size(&mut self) -> u32 {
        self.dice.streak(policy::GROWTH)
    }
}
