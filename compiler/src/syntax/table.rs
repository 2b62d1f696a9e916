//! The parse table. A conflict keeps all its actions, and the parser forks there.
//!
//! A state's number is the place of its row, which saves a product at every step.

use super::precedence::{self, Resolution};
use super::tree::{FEW_CHILDREN, FEW_SLOTS};
use super::{derivations, lalr};
use crate::model::Model;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Error,
    /// Also the move over a nonterminal.
    Shift(u32),
    Reduce(u32),
    /// An index into [`Table::conflicts`].
    Fork(u32),
}

#[derive(Debug)]
pub struct Conflict {
    pub terminal: usize,
    pub actions: Vec<Action>,
}

/// What the parser needs to know of a production.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    pub left: u32,
    pub length: u32,
    pub slots: u32,
    /// The production only passes attributes through, so its child can stand for it.
    pub transparent: bool,
    /// Its node has a child, and is small.
    pub is_small: bool,
}

#[derive(Debug)]
pub struct Table {
    actions: Vec<Action>,
    pub conflicts: Vec<Conflict>,
    pub shapes: Vec<Shape>,
    /// For each symbol, the most children and slots that any of its productions needs.
    pub room: Vec<(usize, usize)>,
    pub hidden_left_recursion: bool,
    /// For each state and nonterminal, where its row of `shortcuts` begins.
    rows: Vec<u32>,
    /// For each next terminal, the state in which no transparent production applies, and its action.
    shortcuts: Vec<(u32, Action)>,
}

impl Table {
    pub fn new(model: &Model, transparent: impl Fn(usize) -> bool) -> Self {
        let automaton = lalr::build(model);
        let width = model.symbols.len();
        let shift =
            |to: &Option<usize>| to.map_or(Action::Error, |to| Action::Shift((to * width) as u32));
        let mut actions: Vec<Action> = automaton.moves.iter().flatten().map(shift).collect();
        let mut conflicts: Vec<Conflict> = Vec::new();
        for (state, production, next) in &automaton.reductions {
            let reduce = Action::Reduce(*production as u32);
            for terminal in next.ones() {
                let entry = &mut actions[state * width + terminal];
                let resolution =
                    precedence::resolve(model, &model.productions[*production], terminal);
                match *entry {
                    Action::Shift(_) if resolution == Some(Resolution::Shift) => {}
                    Action::Shift(_) if resolution == Some(Resolution::Reduce) => *entry = reduce,
                    Action::Shift(_) if resolution == Some(Resolution::Neither) => {
                        *entry = Action::Error
                    }
                    Action::Error => *entry = reduce,
                    Action::Shift(_) if model.shifted.contains(&terminal) => {}
                    Action::Fork(conflict) => conflicts[conflict as usize].actions.push(reduce),
                    other => {
                        *entry = Action::Fork(conflicts.len() as u32);
                        conflicts.push(Conflict { terminal, actions: vec![other, reduce] });
                    }
                }
            }
        }
        let mut room = vec![(0, 0); width];
        let mut shapes = Vec::new();
        for (index, production) in model.productions.iter().enumerate() {
            let (left, length) = (production.symbols[0], production.symbols.len() - 1);
            let slots = model.symbols[left].attributes.len() + production.locals.len();
            room[left] = (room[left].0.max(length), room[left].1.max(slots));
            let is_small = (1..=FEW_CHILDREN).contains(&length) && slots <= FEW_SLOTS;
            let (left, length, slots) = (left as u32, length as u32, slots as u32);
            shapes.push(Shape { left, length, slots, transparent: transparent(index), is_small });
        }
        let hidden_left_recursion = derivations::has_hidden_left_recursion(model);
        let (rows, shortcuts) = (vec![0; actions.len()], Vec::new());
        let mut table =
            Table { actions, conflicts, shapes, room, hidden_left_recursion, rows, shortcuts };
        table.find_shortcuts(width, model.terminals);
        table
    }

    fn find_shortcuts(&mut self, width: usize, terminals: usize) {
        for place in 0..self.actions.len() {
            let (true, Action::Shift(first)) = (place % width >= terminals, self.actions[place])
            else {
                continue;
            };
            self.rows[place] = self.shortcuts.len() as u32;
            for terminal in 0..terminals as u32 {
                let mut state = first;
                while let Action::Reduce(production) = self.action(state, terminal)
                    && let Shape { left, transparent: true, .. } = self.shapes[production as usize]
                {
                    state = self.goto((place - place % width) as u32, left);
                }
                self.shortcuts.push((state, self.action(state, terminal)));
            }
        }
    }

    /// Like [`Table::goto`], and then past every transparent production that `next` calls for.
    #[inline]
    pub fn shortcut(&self, state: u32, nonterminal: u32, next: u32) -> (u32, Action) {
        let row = self.rows[(state + nonterminal) as usize];
        self.shortcuts[(row + next) as usize]
    }

    #[inline]
    pub fn action(&self, state: u32, symbol: u32) -> Action {
        self.actions[(state + symbol) as usize]
    }

    /// Every action for a terminal, with a conflict spelt out.
    pub fn choices(&self, state: u32, terminal: u32) -> &[Action] {
        match &self.actions[(state + terminal) as usize] {
            Action::Fork(conflict) => &self.conflicts[*conflict as usize].actions,
            only => std::slice::from_ref(only),
        }
    }

    #[inline]
    pub fn goto(&self, state: u32, nonterminal: u32) -> u32 {
        match self.action(state, nonterminal) {
            Action::Shift(to) => to,
            _ => unreachable!("a reduction uncovers a state that expects its left side"),
        }
    }
}
