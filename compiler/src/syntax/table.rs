//! The parse table. A conflict keeps all its actions, and the parser forks there.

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
}

#[derive(Debug)]
pub struct Table {
    actions: Vec<Action>,
    width: usize,
    pub conflicts: Vec<Conflict>,
    pub shapes: Vec<Shape>,
    /// For each symbol, the most children and slots that any of its productions needs.
    pub room: Vec<(usize, usize)>,
    pub hidden_left_recursion: bool,
}

impl Table {
    pub fn new(model: &Model, transparent: impl Fn(usize) -> bool) -> Self {
        let automaton = lalr::build(model);
        let width = model.symbols.len();
        let shift = |to: &Option<usize>| to.map_or(Action::Error, |to| Action::Shift(to as u32));
        let mut actions: Vec<Action> = automaton.moves.iter().flatten().map(shift).collect();
        let mut conflicts: Vec<Conflict> = Vec::new();
        for (state, production, next) in &automaton.reductions {
            let reduce = Action::Reduce(*production as u32);
            for terminal in next.ones() {
                let entry = &mut actions[state * width + terminal];
                match *entry {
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
            let (left, length, slots) = (left as u32, length as u32, slots as u32);
            shapes.push(Shape { left, length, slots, transparent: transparent(index) });
        }
        let hidden_left_recursion = derivations::has_hidden_left_recursion(model);
        Table { actions, width, conflicts, shapes, room, hidden_left_recursion }
    }

    #[inline]
    pub fn action(&self, state: u32, symbol: u32) -> Action {
        self.actions[state as usize * self.width + symbol as usize]
    }

    /// Every action for a terminal, with a conflict spelt out.
    pub fn choices(&self, state: u32, terminal: u32) -> &[Action] {
        match &self.actions[state as usize * self.width + terminal as usize] {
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
