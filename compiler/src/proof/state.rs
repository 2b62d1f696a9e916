//! The state of one path through the proof of one production.

use super::path::{Choices, Path, Role, Step};
use super::setting::Setting;
use super::term::{FALSE, TRUE, Term};
use super::text::Text;
use crate::load::contracts::Contract;
use crate::machine::accumulator::opcodes::Opcode;
use crate::model::{self, Place, Production};

/// The most parts of a term, and the most instructions of one production.
pub const MAX_SIZE: usize = 3000;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// A constant of the grammar. Its type shows only in how it is used.
    Constant(model::Value),
    Int(Term),
    Bool(Term),
    Text(Text),
    Code(Vec<Segment>),
    Sequence(Vec<Value>),
    Store(Store),
    /// The cell that holds the store.
    State,
    Cell(usize),
    Phrase(Part),
    /// What the prover can pass on, but not look into.
    Opaque,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Segment {
    Instruction(Vec<Text>),
    /// The code of this one of [`Prover::children`].
    Child(usize),
}

/// The variables: two arrays, by name.
#[derive(Debug, Clone, PartialEq)]
pub struct Store {
    pub values: Term,
    pub is_set: Term,
}

/// What stands at an occurrence of a production.
#[derive(Debug, Clone, PartialEq)]
pub enum Part {
    Token(Option<Box<Text>>),
    Node(usize),
    Child(usize),
}

/// The production that is being proved, or one below it that has no contract.
pub struct Node<'g> {
    pub production: &'g Production,
    /// Its parent, and its occurrence there.
    pub parent: Option<(usize, usize)>,
    pub parts: Vec<Part>,
    pub values: Vec<(Place, Value)>,
}

/// A phrase of which only its contract is known.
pub struct Child<'g> {
    pub name: String,
    pub symbol: usize,
    pub parent: (usize, usize),
    /// The occurrence in the first node that it is part of.
    pub occurrence: usize,
    pub contract: Option<&'g Contract>,
    /// By slot. The inherited ones are filled in once all rules have been evaluated.
    pub attributes: Vec<Value>,
    pub length: Term,
    /// What it loads, once its code has been found to be one instruction.
    pub operand: Option<Text>,
    /// For each store that it has been run on: whether it faults, and its value.
    pub results: Vec<(Store, Term, Term)>,
}

/// A variable that the production names.
pub struct Variable {
    pub name: String,
    pub location: Text,
    pub key: Term,
}

pub enum Line {
    Instruction(Opcode, Option<Box<Text>>),
    Child(usize),
}

#[derive(Clone, Copy)]
pub enum Target {
    Line(usize),
    /// The label that the contract jumps to.
    Exit,
}

/// A location that is no variable.
#[derive(Clone)]
pub struct Temporary {
    pub name: Text,
    pub value: Term,
    /// The children that have run since it was written.
    pub overtaken_by: Vec<usize>,
}

pub struct Processor {
    /// Each with the place that it may jump to.
    pub lines: Vec<(Line, Option<Target>)>,
    pub next: usize,
    /// On the stack machine, only what this code has pushed. Otherwise the accumulator, if it is known.
    pub stack: Vec<Term>,
    /// In the order of their writing.
    pub temporaries: Vec<Temporary>,
    pub store: Store,
}

/// How integers behave in the expression at hand.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// They must stay within 64 bits.
    Translating,
    /// They are the machine's.
    Running,
    /// They are those of mathematics.
    Specifying,
}

pub struct Prover<'g> {
    pub setting: &'g Setting<'g>,
    /// `None` for a whole program.
    pub contract: Option<&'g Contract>,
    pub path: Path,
    pub mode: Mode,
    pub depth: usize,
    pub nodes: Vec<Node<'g>>,
    pub children: Vec<Child<'g>>,
    /// Those of the first node, by slot.
    pub attributes: Vec<Value>,
    pub variables: Vec<Variable>,
    /// The names that functions have made, each with an integer that it was made from.
    pub origins: Vec<(Text, Term)>,
    /// The store and the cells of the run rules.
    pub store: Store,
    pub cells: Vec<Value>,
    /// How often the two sides have met, at input, output or a child that is a command.
    pub meetings: usize,
    pub processor: Processor,
}

impl Store {
    pub fn fresh(path: &mut Path) -> Store {
        Store { values: path.fresh("(Array Name Int)"), is_set: path.fresh("(Array Name Bool)") }
    }

    pub fn has(&self, key: &Term) -> Term {
        Term::apply("select", [&self.is_set, key])
    }

    pub fn with(&self, key: &Term, value: &Term) -> Store {
        Store {
            values: Term::apply("store", [&self.values, key, value]),
            is_set: Term::apply("store", [&self.is_set, key, &TRUE]),
        }
    }

    pub fn equals(&self, other: &Store) -> Term {
        self.values.equals(&other.values).and(&self.is_set.equals(&other.is_set))
    }
}

impl<'g> Prover<'g> {
    pub fn new(setting: &'g Setting<'g>, contract: Option<&'g Contract>, choices: Choices) -> Self {
        let mut path = Path::following(choices);
        let store = Store::fresh(&mut path);
        let (lines, stack, temporaries) = Default::default();
        Prover {
            processor: Processor { lines, next: 0, stack, temporaries, store: store.clone() },
            setting,
            contract,
            path,
            mode: Mode::Translating,
            depth: 0,
            nodes: Vec::new(),
            children: Vec::new(),
            attributes: Vec::new(),
            variables: Vec::new(),
            origins: Vec::new(),
            store,
            cells: Vec::new(),
            meetings: 0,
        }
    }

    /// Any value that a program can have.
    pub fn word(&mut self, meaning: String, role: Role, occurrence: usize) -> Term {
        let value = self.path.shown(meaning, role, occurrence);
        self.path.assume(value.fits(self.setting.conventions.word_bits.unwrap_or(i64::BITS)));
        value
    }

    pub fn wrap(&self, value: &Term) -> Term {
        value.wrapped(self.setting.conventions.word_bits)
    }

    pub fn value_of(&mut self, store: &Store, key: &Term) -> Term {
        let value = Term::apply("select", [&store.values, key]);
        let is_shown =
            |fact: &Term| matches!(fact, Term::Apply(_, both) if both.first() == Some(&value));
        if !self.path.facts.iter().any(is_shown) {
            let name =
                self.variables.iter().find(|own| own.key == *key).map_or("", |own| &own.name);
            let shown = self.word(format!("the value of {name}"), Role::Data, 0);
            self.path.assume(value.equals(&shown));
        }
        value
    }

    pub fn in_mode<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = work(self);
        self.mode = outer;
        result
    }

    /// One formula for all the cases of a test, so that they do not multiply the paths.
    pub fn in_every_case(&mut self, test: impl Fn(&mut Self) -> Step<Term>) -> Step<Term> {
        let (outer, known) = (std::mem::take(&mut self.path.choices), self.path.facts.len());
        let (mut formula, origins) = (FALSE, self.origins.len());
        let result = loop {
            self.origins.truncate(origins);
            let holds =
                self.require_small(&formula).and_then(|()| self.in_mode(Mode::Specifying, &test));
            let holds = match holds {
                Ok(holds) => holds,
                // The other cases would be lost, so the path fails whatever the case.
                Err(stop) => {
                    self.path.facts.truncate(known);
                    self.path.unsupported("this contract");
                    break Err(stop);
                }
            };
            formula =
                formula.or(&self.path.facts.drain(known..).fold(holds, |all, own| all.and(&own)));
            if !self.path.choices.advance() {
                break Ok(formula);
            }
        };
        self.path.choices = outer;
        result
    }

    /// A term may double at each step, and is printed and dropped by recursion.
    pub fn require_small(&mut self, term: &Term) -> Step<()> {
        match term.descendants().nth(MAX_SIZE) {
            None => Ok(()),
            Some(_) => Err(self.path.unsupported("so large a formula")),
        }
    }

    pub fn same_text(&mut self, a: &Text, b: &Text) -> Step<Term> {
        a.equals(b).ok_or_else(|| self.path.unsupported("so long a name"))
    }

    pub fn key(&mut self, text: &Text) -> Step<Term> {
        text.as_key().ok_or_else(|| self.path.unsupported("so long a name"))
    }
}
