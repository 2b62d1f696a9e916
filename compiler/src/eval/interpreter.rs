//! The state of one evaluation: its budget, its failures, and the node that it is at.

use super::calls::RecentCalls;
use super::observer::Observer;
use super::running::Running;
use super::values::Values;
use crate::heap::Heap;
use crate::model::{Effect, Model, Rule, Value};
use crate::syntax::tree::{Node, Tree};
use crate::words::Word;

const BASE_BUDGET: usize = 4_000_000;
const BUDGET_PER_TOKEN: usize = 400;
/// Pointers and lengths have 31 bits, and one step may double the heap.
const MAX_BUDGET: usize = 1 << 29;

/// Evaluation cannot go on; the last of [`Scratch::failures`] says why.
pub struct Stop;
pub type Evaluated<T = Value> = Result<T, Stop>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Condition,
    /// The rule is wrong: it reads what is not there, or divides by zero.
    Error,
    /// The rule has called `error`.
    Refusal,
    /// A number does not fit in 64 bits.
    Overflow,
    Budget,
}

#[derive(Debug, Clone)]
pub struct Failure {
    pub cause: Cause,
    pub node: Node,
    pub rule: usize,
    pub message: String,
}

/// Something that ran for a node, other than its production.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fired {
    Function(u32),
    Branch(u32),
}

/// A string that was looked for in a set, a map or a sequence, and is not there.
#[derive(Debug, Clone, Copy)]
pub struct Miss {
    pub node: Node,
    pub key: Word,
    pub among: Value,
    pub is_sequence: bool,
}

/// Buffers that outlive one evaluation.
#[derive(Default)]
pub struct Scratch {
    pub variables: Vec<Value>,
    pub visits: Vec<(Node, u32)>,
    pub failures: Vec<Failure>,
    /// For each branch, whether it was taken.
    pub taken: Vec<bool>,
    /// Filled only when tracing.
    pub fired: Vec<(Node, Fired)>,
    /// Filled only if it is there. The generator mends names with these.
    pub misses: Option<Vec<Miss>>,
    pub(super) calls: RecentCalls,
}

pub struct Interpreter<'a> {
    pub model: &'a Model,
    pub text: &'a str,
    pub tree: &'a mut Tree,
    pub heap: &'a mut Heap,
    pub scratch: &'a mut Scratch,
    pub tracing: bool,
    /// Every call is made, since an observer wants to see the branches in it.
    pub repeats_calls: bool,
    pub node: Node,
    pub rule: usize,
    /// Present while run rules are at work.
    pub running: Option<Box<Running<'a>>>,
    pub observer: Option<&'a mut dyn Observer>,
    /// How many steps run rules have taken.
    pub steps: u64,
    pub(super) next_checkpoint: u64,
    pub(super) frame: usize,
    pub(super) depth: usize,
    pub(super) work: usize,
    pub budget: usize,
}

impl Scratch {
    #[inline]
    pub fn take(&mut self, branch: u32) {
        if let Some(taken) = self.taken.get_mut(branch as usize) {
            *taken = true;
        }
    }
}

impl<'a> Interpreter<'a> {
    pub fn new(
        model: &'a Model,
        text: &'a str,
        tree: &'a mut Tree,
        heap: &'a mut Heap,
        scratch: &'a mut Scratch,
    ) -> Self {
        let budget =
            (BASE_BUDGET + BUDGET_PER_TOKEN * tree.tokens.len() + 4 * text.len()).min(MAX_BUDGET);
        scratch.calls.forget();
        let (node, rule, frame, depth, work) = (tree.root, 0, 0, 0, 0);
        Interpreter {
            model,
            text,
            tree,
            heap,
            scratch,
            tracing: false,
            repeats_calls: false,
            running: None,
            observer: None,
            steps: 0,
            next_checkpoint: 0,
            node,
            rule,
            frame,
            depth,
            work,
            budget,
        }
    }

    /// Forgets every value, to evaluate the tree anew.
    pub fn restart(&mut self) {
        self.heap.cells.truncate(1);
        self.scratch.misses.iter_mut().for_each(Vec::clear);
        self.scratch.calls.forget();
        self.scratch.variables.clear();
        self.scratch.failures.clear();
        self.scratch.fired.clear();
        self.scratch.taken.clear();
        self.scratch.taken.resize(self.model.branches.len(), false);
        (self.frame, self.depth, self.work) = (0, 0, 0);
    }

    #[cold]
    pub fn stop(&mut self, cause: Cause, message: String) -> Stop {
        self.scratch.failures.push(Failure { cause, node: self.node, rule: self.rule, message });
        Stop
    }

    #[cold]
    pub fn error(&mut self, message: impl Into<String>) -> Stop {
        self.stop(Cause::Error, message.into())
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Evaluated<()> {
        self.work += work;
        if self.work + self.heap.cells.len() > self.budget { self.overspend(work) } else { Ok(()) }
    }

    /// A run may do any amount of work, though not all at once.
    #[cold]
    fn overspend(&mut self, work: usize) -> Evaluated<()> {
        if self.running.is_some() && work < self.budget {
            return self.checkpoint();
        }
        Err(self.over_budget())
    }

    #[cold]
    pub(super) fn over_budget(&mut self) -> Stop {
        if self.running.is_some() {
            return self.out_of_memory();
        }
        let message =
            format!("the attributes outgrew their budget of {} steps and cells", self.budget);
        self.stop(Cause::Budget, message)
    }

    /// Looks at values, and pays for the steps that it takes.
    #[inline]
    pub fn inspect<T>(&mut self, look: impl FnOnce(&Values) -> T) -> Evaluated<T> {
        let values = Values::new(self.model, self.heap, self.budget);
        let result = look(&values);
        self.spend(self.budget - values.budget.get()).map(|()| result)
    }

    pub fn intern(&mut self, text: &str) -> Evaluated {
        self.make_room(text.len())?;
        self.spend(text.len().div_ceil(size_of::<Value>()))?;
        Ok(self.heap.words.intern(text).0)
    }

    #[inline]
    pub fn apply(&mut self, rule: &Rule) -> Evaluated<()> {
        let value = self.value(&rule.value)?;
        match &rule.effect {
            Effect::Define(place) => self.tree.set(self.node, *place, value),
            Effect::Require(message) if value == 0 => {
                let message = Word(self.value(message)?);
                self.stop(Cause::Condition, self.heap.words.text(message).into_owned());
            }
            Effect::Require(_) => {}
        }
        Ok(())
    }
}
