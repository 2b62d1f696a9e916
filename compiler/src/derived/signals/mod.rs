//! Signals: the things that a program may be the first to do. The study keeps a program for each.
//!
//! None is about a particular language. They come from what any run rules do: take a branch, be
//! given values of some constructors, turn a loop, pass an escape on, or read what another phrase stored.

mod data;
mod operands;

use crate::derived::Derived;
use crate::derived::analysis::purposes::Purpose;
use crate::derived::analysis::shapes::Shapes;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::program::Program;
use crate::eval::observer::Event;
use crate::heap::{self, Heap};
use crate::model::{Model, Type, Value};
use crate::syntax::tree::Node;
use crate::translation::Engine;
use crate::words::Word;
use data::Origin;
use operands::ACCESSES;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash};

/// A phrase that has acted so often has nothing new to show.
const VISITS: u8 = 10;
/// Only so many operands of one action are told apart.
const OPERANDS: usize = 3;
/// Counts from this one on are all "many".
pub(super) const MANY: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    /// A production acts, in a later turn of a loop or within calls.
    Context,
    /// It acts within the body of another.
    Nesting,
    Branch,
    /// Its operands have these constructors, or are equal, or are in this order.
    Operands,
    /// One of them is empty, zero or negative, or was made by a call that has returned.
    Operand,
    /// One of them changes what another uses.
    Order,
    /// It gives a value, and has an effect too.
    Effect,
    Call,
    Loop,
    Escape,
    /// It reads, sets or hides what another production made.
    Data,
    /// It is in the text at all, or within another, or has a list this long.
    Syntax,
    /// It has a name that another production has too.
    Namesake,
    /// It declares a name late in a list, as a third parameter does, and that name is used.
    Rank,
    Fault,
    IllFormed,
}

#[derive(Debug, Clone, Copy)]
pub struct Signal {
    pub key: u64,
    pub family: Family,
    /// The production or, in the family of branches, the branch.
    pub site: u32,
    /// Signals with one family, site and variant are a group.
    pub variant: u32,
    /// The phrase that must have an effect on the output, for this to count as tested.
    pub node: Option<Node>,
}

impl Signal {
    /// Whether its site is worth some effort, until a program that halts has it.
    pub fn is_milestone(&self) -> bool {
        matches!(self.family, Family::Branch | Family::Context)
    }
}

/// A phrase that is doing an action of its own.
#[derive(Default, Clone, Copy)]
struct Activation {
    node: Node,
    production: u32,
    /// The call that it lies in.
    frame: u32,
    /// The nearest production around it that has a body, and the nearest loop.
    outer: Option<u32>,
    outer_loop: Option<u32>,
    /// How many loops around it are past their first turn.
    later_turns: u32,
    turn: u32,
    /// The last branch that it took, and a mix of all.
    branch: u32,
    path: u64,
    /// What is special about its operands.
    classes: [u64; OPERANDS],
    /// How many accesses there were when it began, and when each operand ended.
    accesses: [usize; OPERANDS + 1],
    operands: [(u32, Value); OPERANDS],
    operand_count: usize,
    /// How often it took a branch again, as a look-up through several scopes does.
    recursions: u32,
    /// What it read last.
    loaded: Option<usize>,
    /// How it came by its first operand, or 0 for one that was made on the spot.
    route: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Load(usize),
    /// With the production that made the cell, unless it is a `state`.
    Store(usize, Option<u32>),
    Print(Word),
}

pub struct Signals<'a> {
    model: &'a Model,
    shapes: &'a Shapes,
    purposes: &'a [Purpose],
    pub all: Vec<Signal>,
    /// By node: its production, its operator if that is a token, and how often it has acted.
    nodes: Vec<(u32, u32, u8)>,
    /// By node, a hash of what is known of an operand before the run, such as its type.
    types: Vec<u64>,
    /// For each value, that of the first operand that gave it.
    first_types: FxHashMap<Value, u64>,
    activations: Vec<Activation>,
    /// For each action under way: whether it has an activation, and whether it is a call.
    entered: Vec<(bool, bool)>,
    /// The calls under way, each with its routine.
    frames: Vec<(u32, Node)>,
    frame_count: u32,
    /// From each address on, who made what lies there.
    origins: Vec<(usize, Origin)>,
    accesses: Vec<Access>,
    stores: FxHashMap<usize, Origin>,
    /// The escape under way: where it began, and the last production with a body that it passed.
    escape: Option<(Activation, Option<(u32, u32)>)>,
    has_aborted: bool,
}

impl<'a> Signals<'a> {
    pub fn new(language: &'a Derived) -> Self {
        Signals {
            model: &language.model,
            shapes: &language.shapes,
            purposes: &language.purposes,
            all: Vec::new(),
            nodes: Vec::new(),
            types: Vec::new(),
            first_types: FxHashMap::default(),
            activations: Vec::new(),
            entered: Vec::new(),
            frames: Vec::new(),
            frame_count: 0,
            origins: Vec::new(),
            accesses: Vec::new(),
            stores: FxHashMap::default(),
            escape: None,
            has_aborted: false,
        }
    }

    pub fn restart(&mut self, language: &'a Derived, program: &Program, engine: &Engine) {
        let size = engine.tree.size();
        let mut types = vec![0; size];
        let mut nodes = std::mem::take(&mut self.nodes);
        nodes.clear();
        nodes.resize(size, (0, 0, 0));
        for (index, phrase) in program.phrases.iter().enumerate() {
            // An operator is a kind of token, or a symbol that stands for one of several signs.
            let signs = program.children(index).map(|own| &program.phrases[own]).filter(|own| {
                self.shapes.roles[language.symbol(own)].is_small && own.tokens.len() == 1
            });
            let sign = signs
                .map(|own| own.tokens.start)
                .find(|&own| language.sort(program, own) == Some(Sort::Sign));
            let operator =
                language.operator(program, index).or(sign.map(|own| program.spelling(own)));
            let operator = operator.map_or(0, |text| FxBuildHasher.hash_one(text) as u32);
            nodes[phrase.node as usize] = (phrase.production as u32, operator, 0);
            types[phrase.node as usize] = language.static_type(engine, phrase);
        }
        *self =
            Signals { nodes, types, all: std::mem::take(&mut self.all), ..Signals::new(language) };
        self.all.clear();
        self.activations.push(Activation::default());
    }

    pub(super) fn add(&mut self, family: Family, site: u32, node: Option<Node>, detail: impl Hash) {
        let key = FxBuildHasher.hash_one((family, site, detail));
        self.all.push(Signal { key, family, site, variant: 0, node });
    }

    /// Puts the signals since there were so many in groups of their own.
    fn set_apart(&mut self, since: usize, variant: impl Hash) {
        let variant = FxBuildHasher.hash_one(variant) as u32;
        self.all[since..].iter_mut().for_each(|signal| signal.variant = variant);
    }

    /// A signal of the innermost activation.
    fn emit(&mut self, family: Family, detail: impl Hash) {
        let Activation { node, production, .. } = *self.top();
        if self.activations.len() > 1 && self.nodes[node as usize].2 <= VISITS {
            self.add(family, production, Some(node), detail);
        }
    }

    fn emit_apart(&mut self, family: Family, detail: impl Hash, variant: impl Hash) {
        let first = self.all.len();
        self.emit(family, detail);
        self.set_apart(first, variant);
    }

    fn top(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("the first is never popped")
    }

    pub fn observe(&mut self, event: Event, heap: &Heap) {
        if !matches!(event, Event::Escape(_)) {
            self.end_escape();
        }
        let first = self.all.len();
        match event {
            Event::Enter { node, action, is_call } => self.enter(node, action, is_call, heap),
            Event::Return(value, ty) => self.give(value, ty, heap),
            Event::Escape(escape) => self.pass_escape(escape, heap),
            Event::Abort => {
                if !std::mem::replace(&mut self.has_aborted, true) {
                    let (top, operator) = (*self.top(), self.operator());
                    let constructors = top.operands.map(|(constructor, _)| constructor);
                    self.add(
                        Family::Fault,
                        top.production,
                        None,
                        (operator, constructors, top.path),
                    );
                    self.add(Family::Fault, top.production, None, (top.classes, top.path));
                    self.set_apart(first, top.path);
                    self.add(
                        Family::Fault,
                        top.production,
                        None,
                        (top.outer, self.frames.len().min(2)),
                    );
                }
            }
            Event::Branch(branch) => {
                let Activation { node, production, .. } = *self.top();
                let earlier = std::mem::replace(&mut self.top().branch, branch);
                let (top, bit) = (self.top(), 1 << (FxBuildHasher.hash_one(branch) >> 58));
                top.recursions += u32::from(top.path & bit != 0);
                top.path |= bit;
                if self.nodes.get(node as usize).is_some_and(|own| own.2 <= VISITS) {
                    self.add(Family::Branch, branch, Some(node), (production, earlier));
                }
            }
            Event::Turn(turn) => self.top().turn = turn,
            Event::LoopEnd(turns) => {
                let Activation { outer_loop, later_turns, .. } = *self.top();
                self.emit(Family::Loop, (turns.min(MANY), outer_loop, later_turns.min(2)));
                self.set_apart(first, turns.min(MANY));
            }
            Event::Load(address) => self.load(address),
            Event::Store(address) => self.store(address),
            Event::Shadow(address) => self.shadow(address),
            Event::Print(word) => self.accesses.push(Access::Print(word)),
            Event::ReadNumber | Event::ReadCharacter => {}
        }
    }

    fn operator(&mut self) -> u32 {
        let node = self.top().node;
        self.nodes.get(node as usize).map_or(0, |own| own.1)
    }

    fn enter(&mut self, node: Node, action: usize, is_call: bool, heap: &Heap) {
        let (parent, production) = (*self.top(), self.nodes[node as usize].0);
        if is_call {
            let depth = self.frames.iter().filter(|own| own.1 == node).count() as u32;
            let is_again = self.nodes[node as usize].2 > 0;
            let first = self.all.len();
            self.emit(
                Family::Call,
                (production, depth.min(MANY), is_again, self.frames.len().min(2)),
            );
            self.set_apart(first, depth.min(MANY));
            if parent.route != 0 {
                self.emit_apart(Family::Call, (parent.route, parent.path), parent.route);
            }
            self.frame_count += 1;
            self.frames.push((self.frame_count, node));
        }
        let purposes = self.purposes;
        let acts = purposes[production as usize].acts || is_call;
        self.entered.push((acts, is_call));
        if !acts {
            return;
        }
        let visits = &mut self.nodes[node as usize].2;
        *visits = visits.saturating_add(1);
        let (is_first, has_body) =
            (self.activations.len() == 1, purposes[parent.production as usize].has_body);
        let activation = Activation {
            node,
            production,
            frame: self.frames.last().map_or(0, |own| own.0),
            outer: Some(parent.production).filter(|_| has_body && !is_first).or(parent.outer),
            outer_loop: Some(parent.production).filter(|_| parent.turn > 0).or(parent.outer_loop),
            later_turns: parent.later_turns + u32::from(parent.turn > 1),
            accesses: [self.accesses.len(); OPERANDS + 1],
            ..Activation::default()
        };
        self.activations.push(activation);
        self.mark_origin(heap);
        let (operator, symbol) =
            (self.operator(), self.model.productions[production as usize].symbols[0]);
        self.emit(
            Family::Context,
            (action, operator, activation.later_turns.min(1), self.frames.len().min(1)),
        );
        if self.shapes.roles[symbol].is_major || purposes[production as usize].has_body {
            self.emit(
                Family::Nesting,
                (activation.outer, activation.later_turns.min(2), self.frames.len().min(2)),
            );
        }
    }

    /// Gives the activation, if the action had one.
    fn leave(&mut self, heap: &Heap) -> Option<Activation> {
        let (acts, is_call) = self.entered.pop()?;
        if is_call {
            self.frames.pop();
        }
        let left = acts.then(|| self.activations.pop())??;
        self.mark_origin(heap);
        Some(left)
    }

    fn give(&mut self, value: Value, ty: &Type, heap: &Heap) {
        let constructor = if let Type::Data(_) = ty { 1 + heap::length(value) as u32 } else { 0 };
        let Some(&(true, _)) = self.entered.last() else {
            self.leave(heap);
            return;
        };
        let (top, operator) = (*self.top(), self.operator());
        let [(first, a), (second, b), _] = top.operands;
        let order = (top.operand_count >= 2 && first == second)
            .then(|| ((a as i64).cmp(&(b as i64)), top.classes));
        let constructors = top.operands.map(|(constructor, _)| constructor);
        self.emit_apart(Family::Operands, (operator, constructors, order, constructor), operator);
        for second in 1..top.operand_count {
            let conflicts = self.conflicts(&top.accesses[second - 1..]);
            let variant = (second, conflicts.iter().any(Option::is_some));
            self.emit_apart(Family::Order, (operator, second, conflicts), variant);
        }
        let mut accesses = self.accesses[top.accesses[0]..].iter().take(ACCESSES);
        let prints = accesses.clone().any(|own| matches!(own, Access::Print(_)));
        let effect =
            (prints, !prints && accesses.any(|own| matches!(own, Access::Store(_, Some(_)))));
        self.emit(Family::Effect, (constructor, effect));
        let (scalar, class) = self.classify(value, ty, heap);
        if top.recursions > 0 {
            let result = (class < MANY.into()).then_some(class);
            self.emit(Family::Loop, (top.recursions.min(MANY), result));
        }
        self.leave(heap);
        let (position, route) = (self.top().operand_count, self.route(&top, value));
        if position < OPERANDS && *ty != Type::NOTHING {
            let operator = self.operator();
            self.emit_apart(Family::Operand, (operator, position, constructor, class), operator);
            self.top().operands[position] = (constructor, scalar);
            self.top().classes[position] = class;
            if position == 0 {
                self.top().route = route;
            }
            self.top().accesses[position + 1] = self.accesses.len();
            self.top().operand_count += 1;
        }
    }

    fn pass_escape(&mut self, escape: u32, heap: &Heap) {
        let Some(left) = self.leave(heap) else { return };
        let Some((origin, last)) = self.escape else {
            self.escape = Some((left, None));
            return;
        };
        if self.purposes[left.production as usize].has_body {
            let passed = (left.production, left.turn.min(2));
            self.add(Family::Escape, origin.production, Some(origin.node), (escape, passed, last));
            self.escape = Some((origin, Some(passed)));
        }
    }

    fn end_escape(&mut self) {
        if let Some((origin, last)) = self.escape.take() {
            let Activation { production, turn, outer_loop, .. } = *self.top();
            let catcher = (production, turn.min(2), outer_loop);
            self.add(Family::Escape, origin.production, Some(origin.node), (catcher, last));
        }
    }
}
