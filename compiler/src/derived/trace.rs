//! What a run did, by the nodes of its tree.

use super::signals::Signals;
use crate::eval::observer::{Event, Observer};
use crate::heap::{self, Heap};
use crate::model::{Data, Type, Value};
use crate::syntax::tree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

/// An effect is noted for so many of the phrases that are acting, so that a deep recursion stays cheap.
const EFFECT_DEPTH: usize = 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Action(usize),
    Arm(u32),
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Activity {
    /// Whether it has code, on a machine.
    pub has_code: bool,
    pub visits: u32,
    /// How often it has turned as a loop, or has been called.
    pub repeats: u32,
    /// Its latest value's constructor, counted from 1; or 0 if it gave none.
    pub constructor: u32,
    /// Whether it has printed or assigned anything.
    pub has_effects: bool,
    /// Whether an escape, such as a return, has passed through it.
    pub has_escaped: bool,
}

#[derive(Default)]
pub struct Trace<'a> {
    /// By node.
    pub activities: Vec<Activity>,
    /// No loop may turn more often, and no routine be called more often.
    pub max_repeats: u32,
    /// The loop or the call that went past that.
    pub endless: Option<Node>,
    pub printers: Vec<Node>,
    /// For each number of the input that was taken.
    pub readers: Vec<Node>,
    pub has_read: bool,
    /// How many bytes of input were left.
    pub unread: usize,
    /// Each phrase that first called a routine, with that routine.
    pub calls: Vec<(Node, Node)>,
    /// The integers that nodes first came to, where they are asked for.
    pub values: Option<FxHashMap<Node, i64>>,
    /// The definition's types, by which an integer is found inside a value such as `Number(3)`.
    pub data: &'a [Data],
    pub signals: Option<Signals<'a>>,
    /// What each node did, once, where that is asked for.
    pub steps: Option<FxHashSet<(Node, Step)>>,
    most_repeats: u32,
    acting: Vec<Node>,
}

impl Trace<'_> {
    /// Forgets the last run, and makes ready for a tree of this size.
    pub fn restart(&mut self, size: usize, max_repeats: u32) {
        self.activities.clear();
        self.activities.resize(size, Activity::default());
        (self.max_repeats, self.endless, self.has_read) = (max_repeats, None, false);
        self.most_repeats = 0;
        self.printers.clear();
        self.readers.clear();
        self.calls.clear();
        self.acting.clear();
    }

    pub fn of(&self, node: Node) -> Activity {
        self.activities.get(node as usize).copied().unwrap_or_default()
    }

    /// Counts a turn or a call of `repeated`. If that is one too many, it is the fault of `culprit`.
    pub fn repeat(&mut self, repeated: Node, culprit: Node) -> bool {
        let repeats = &mut self.activities[repeated as usize].repeats;
        *repeats += 1;
        self.most_repeats = self.most_repeats.max(*repeats);
        if *repeats > self.max_repeats {
            self.endless = Some(culprit);
        }
        self.endless.is_none()
    }

    pub fn most_repeats(&self) -> u32 {
        self.most_repeats
    }

    pub fn print(&mut self, node: Node) {
        if !self.printers.contains(&node) {
            self.printers.push(node);
        }
    }

    fn note_effect(&mut self) {
        for &node in self.acting.iter().rev().take(EFFECT_DEPTH) {
            self.activities[node as usize].has_effects = true;
        }
    }

    fn note(&mut self, node: Node, step: Step) {
        if let Some(steps) = &mut self.steps {
            steps.insert((node, step));
        }
    }

    fn give(&mut self, node: Node, value: Value, ty: &Type, heap: &Heap) {
        self.activities[node as usize].constructor = match ty {
            Type::Data(_) => 1 + heap::length(value) as u32,
            _ => u32::from(*ty != Type::NOTHING),
        };
        let Some(values) = &mut self.values else { return };
        let fields =
            |data: usize| Some(&self.data.get(data)?.constructors[heap::length(value)].fields[..]);
        let number = match *ty {
            Type::Int => value,
            Type::Data(data) if matches!(fields(data), Some([(_, Type::Int)])) => {
                heap.cells[heap::pointer(value)]
            }
            _ => return,
        };
        values.entry(node).or_insert(number as i64);
    }
}

impl Observer for Trace<'_> {
    fn observe(&mut self, event: Event, heap: &Heap) -> bool {
        let current = self.acting.last().copied().unwrap_or(0);
        match event {
            Event::Enter { node, action, is_call } => {
                if is_call && !self.repeat(node, current) {
                    return false;
                } else if is_call && self.of(node).repeats == 1 {
                    self.calls.push((current, node));
                }
                self.activities[node as usize].visits += 1;
                self.acting.push(node);
                self.note(node, Step::Action(action));
            }
            Event::Return(value, ty) => {
                self.give(current, value, ty, heap);
                self.acting.pop();
            }
            Event::Escape(_) => {
                self.activities[current as usize].has_escaped = true;
                self.acting.pop();
            }
            Event::Abort => _ = self.acting.pop(),
            Event::Turn(_) if !self.repeat(current, current) => return false,
            Event::Branch(arm) if !self.acting.is_empty() => self.note(current, Step::Arm(arm)),
            Event::Print(_) => {
                self.print(current);
                self.note_effect();
            }
            Event::Store(_) => self.note_effect(),
            Event::ReadNumber => {
                self.readers.push(current);
                self.has_read = true;
            }
            Event::ReadCharacter => self.has_read = true,
            _ => {}
        }
        if let Some(signals) = &mut self.signals {
            signals.observe(event, heap);
        }
        true
    }
}
