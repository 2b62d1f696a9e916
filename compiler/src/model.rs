//! A checked grammar: every name is a number and every expression has a type.

use crate::notation::ast::{Arithmetic, Fixity, Relation};
use crate::problem::Span;

/// Any attribute value. Its static [`Type`] says how to read the bits.
pub type Value = u64;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Type {
    Int,
    Float,
    Bool,
    Text,
    Code,
    Tuple(Vec<Type>),
    Sequence(Box<Type>),
    Set(Box<Type>),
    Map(Box<Type>, Box<Type>),
    Data(usize),
    Cell(Box<Type>),
    /// A phrase of this symbol.
    Phrase(usize),
}

impl Type {
    /// What a command gives.
    pub const NOTHING: Type = Type::Tuple(Vec::new());
}

#[derive(Debug)]
pub struct Data {
    pub name: String,
    pub constructors: Vec<Constructor>,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<(String, Type)>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: String,
    pub ty: Type,
    pub inherited: bool,
    /// The other half of a threaded pair.
    pub partner: Option<usize>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Symbol {
    pub name: String,
    /// Indices into [`Model::attributes`], ascending. A position here is a slot.
    pub attributes: Vec<usize>,
    pub productions: Vec<usize>,
    /// If it was made for a repetition, the name of what is repeated.
    pub item: Option<String>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Production {
    /// The left side, then the right side. A position here is an occurrence.
    pub symbols: Vec<usize>,
    /// What rules call each occurrence.
    pub labels: Vec<String>,
    /// The values named by `let`. Their slots follow the left side's attributes.
    pub locals: Vec<(String, Type)>,
    pub rules: Vec<Rule>,
    /// What it does for each action, by the action's index. Empty if the grammar has no action.
    pub runs: Vec<Option<Body>>,
    pub hints: Hints,
    /// Whether it has a run rule or a hint of its own, and so always gets a node.
    pub is_marked: bool,
    pub signature: String,
    pub span: Span,
}

/// Advice to the generator about one production.
#[derive(Debug, Default)]
pub struct Hints {
    pub is_idiom: bool,
    pub weight: Option<f32>,
    pub features: Vec<String>,
    /// Each of [`Meaning::features`] that a phrase has if a test holds, and that test.
    pub conditional_features: Vec<(usize, Op)>,
    /// Conditions that only generated programs meet.
    pub preferences: Vec<Rule>,
    /// Tests that a program must pass to be relied on, each with a message.
    pub assumptions: Vec<[Op; 2]>,
    pub choices: Vec<Choice>,
    /// The least and the most items of the list that it makes.
    pub items: Option<(u32, u32)>,
    /// How many operators and constructs each of its parts may have.
    pub size: Option<u32>,
    /// How often a program that has it may repeat a loop or a call, if more often than usual.
    pub turns: u32,
    /// The token that names its file, if it is one.
    pub file: Option<usize>,
    /// Each occurrence that repeats an earlier one, and that one.
    pub echoes: Vec<(usize, usize)>,
}

/// The strings that a token is drawn from.
#[derive(Debug, Clone)]
pub struct Choice {
    pub occurrence: usize,
    /// A sequence, set or map.
    pub among: Op,
    pub ty: Type,
}

/// Something that phrases do when they run.
#[derive(Debug)]
pub struct Action {
    pub name: String,
    pub parameters: Vec<(String, Type)>,
    pub result: Type,
    pub symbols: Vec<usize>,
}

/// A run rule or a procedure.
#[derive(Debug, Clone)]
pub struct Body {
    pub op: Op,
    /// Absent for a run rule that is left unsaid.
    pub span: Option<Span>,
}

/// What run rules share.
#[derive(Debug, Default)]
pub struct Meaning {
    pub actions: Vec<Action>,
    pub procedures: Vec<Body>,
    /// What each `escape` carries.
    pub escapes: Vec<Type>,
    /// What the cells hold that are ever assigned.
    pub assigned_types: Vec<Type>,
    /// The arms in run rules and procedures. The first has the number [`Branch::FIRST_RUN`].
    pub branches: Vec<Branch>,
    /// The first value of each `state`.
    pub states: Vec<Op>,
    /// The features that `uses` names, or that depend on a test.
    pub features: Vec<String>,
}

/// An attribute or local of one occurrence in a production.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub occurrence: u32,
    pub slot: u32,
}

impl Place {
    pub fn new(occurrence: usize, slot: usize) -> Self {
        Place { occurrence: occurrence as u32, slot: slot as u32 }
    }
}

#[derive(Debug)]
pub struct Rule {
    pub effect: Effect,
    pub value: Op,
    pub reads: Vec<Place>,
    /// Absent for an implied copy rule.
    pub span: Option<Span>,
}

#[derive(Debug)]
pub enum Effect {
    Define(Place),
    /// The value must be true; if not, this gives the message.
    Require(Op),
}

impl Rule {
    pub fn target(&self) -> Option<Place> {
        match self.effect {
            Effect::Define(place) => Some(place),
            Effect::Require(_) => None,
        }
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub body: Op,
    /// Whether its recent results are kept.
    pub is_remembered: bool,
    pub span: Span,
}

/// One arm of an `if`.
#[derive(Debug)]
pub struct Branch {
    /// A production, or a function counted after the productions.
    pub owner: usize,
    pub arm: &'static str,
    pub span: Span,
}

impl Branch {
    /// Coverage and blame are of the translation, so the arms of run rules are numbered apart.
    pub const FIRST_RUN: u32 = 1 << 30;
}

#[derive(Debug, Clone)]
pub enum Op {
    Constant(Value),
    Attribute(Place),
    /// The text of the token at this occurrence.
    Token(u32),
    /// A parameter or `let` value, counted from the bottom of the call's frame.
    Variable(u32),
    Let(Box<[Op; 2]>),
    /// The number is the `then` arm's index in [`Model::branches`]; `else` is the next.
    If(u32, Box<[Op; 3]>),
    /// A sequence, a first value, and a step, for which that value and an item are the next two variables.
    Fold(Box<[Op; 3]>),
    And(Box<[Op; 2]>),
    Or(Box<[Op; 2]>),
    Not(Box<Op>),
    Int(Arithmetic, Box<[Op; 2]>),
    Float(Arithmetic, Box<[Op; 2]>),
    /// Equality of values that are equal only when their bits are.
    Same(Box<[Op; 2]>),
    Compare(Relation, Box<(Type, [Op; 2])>),
    /// Concatenates sequences or code.
    Append(Box<[Op]>),
    /// Concatenates strings.
    Join(Box<[Op; 2]>),
    /// An integer in decimal.
    Decimal(Box<Op>),
    Sequence(Box<[Op]>),
    Code(Box<[Box<[Op]>]>),
    /// A tuple, or a constructor with this tag.
    Record(u32, Box<[Op]>),
    /// A field, by its position under each tag that has it.
    Field(Box<(Op, Vec<Option<u32>>, String)>),
    Is(u32, Box<Op>),
    Call(u32, Box<[Op]>),
    /// The type is that of the first argument.
    Builtin(Builtin, Box<(Type, Vec<Op>)>),
    /// Only in run rules and procedures.
    Command(Command, Box<[Op]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Steps,
    While,
    For,
    NewCell,
    Contents,
    /// The cell's contents have this one of [`Meaning::assigned_types`].
    Assign(u32),
    /// The cell of this `state`.
    State(u32),
    /// The phrase at this occurrence.
    Phrase(u32),
    /// This slot of a phrase.
    Slot(u32),
    /// This action, on a phrase and then its arguments.
    Invoke(u32),
    Procedure(u32),
    Leave(u32),
    Catch(u32),
    Print,
    PrintByte,
    Read,
    ReadCharacter,
    Fault,
    Undefined,
    Unspecified,
    Uses(u32),
}

impl Production {
    /// Every expression in it: of its rules, its run rules and its hints.
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        let Hints { preferences, assumptions, choices, conditional_features, .. } = &self.hints;
        let rules = self.rules.iter().chain(preferences).flat_map(|rule| {
            [
                Some(&rule.value),
                if let Effect::Require(message) = &rule.effect { Some(message) } else { None },
            ]
        });
        let others =
            self.runs.iter().flatten().map(|body| &body.op).chain(assumptions.iter().flatten());
        let tests = conditional_features.iter().map(|(_, test)| test);
        rules.flatten().chain(others).chain(tests).chain(choices.iter().map(|choice| &choice.among))
    }
}

impl Op {
    /// It and all the operations inside it.
    pub fn descendants(&self) -> impl Iterator<Item = &Op> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let op = pending.pop()?;
            pending.extend(op.parts().iter().rev());
            if let Op::Code(instructions) = op {
                pending.extend(instructions.iter().flatten());
            }
            Some(op)
        })
    }

    pub fn parts(&self) -> &[Op] {
        use {Op::*, std::slice::from_ref};
        match self {
            Constant(_) | Attribute(_) | Token(_) | Variable(_) | Code(_) => &[],
            Not(one) | Decimal(one) | Is(_, one) => from_ref(one),
            Field(field) => from_ref(&field.0),
            Let(two) | And(two) | Or(two) | Int(_, two) | Float(_, two) | Same(two) | Join(two) => {
                &two[..]
            }
            Compare(_, typed) => &typed.1,
            If(_, three) | Fold(three) => &three[..],
            Append(all) | Sequence(all) | Record(_, all) | Call(_, all) | Command(_, all) => all,
            Builtin(_, typed) => &typed.1,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Length,
    Index,
    Contains,
    First,
    Last,
    Rest,
    Take,
    Drop,
    Reverse,
    Put,
    Get,
    Keys,
    Range,
    Union,
    Word,
    Text,
    Int,
    Float,
    Single,
    Upper,
    Lower,
    Stem,
    Ordinal,
    Character,
    Wrap,
    Bits(Bits),
    FloatToBits,
    BitsToFloat,
    Error,
}

/// An operation on two words of 64 bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bits {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    /// Of unsigned numbers.
    Divide,
    ShiftLeft,
    /// Zeros come in.
    ShiftRight,
}

#[derive(Debug, Default)]
pub struct Model {
    /// The terminals, beginning with the end of the text, and then the nonterminals.
    pub symbols: Vec<Symbol>,
    pub terminals: usize,
    pub start: usize,
    /// The terminals that are shifted where there is a choice.
    pub shifted: Vec<usize>,
    /// The operators of each level, the loosest first.
    pub precedence: Vec<(Fixity, Vec<usize>)>,
    pub productions: Vec<Production>,
    pub attributes: Vec<Attribute>,
    pub data: Vec<Data>,
    pub functions: Vec<Function>,
    pub branches: Vec<Branch>,
    pub meaning: Meaning,
}

impl Model {
    pub fn is_terminal(&self, symbol: usize) -> bool {
        symbol < self.terminals
    }

    /// The text of a terminal that is written in quotes.
    pub fn literal(&self, symbol: usize) -> Option<&str> {
        self.symbols[symbol].name.strip_prefix('"')?.strip_suffix('"')
    }

    pub fn attributes_of(&self, symbol: usize) -> impl Iterator<Item = &Attribute> {
        self.symbols[symbol].attributes.iter().map(|&attribute| &self.attributes[attribute])
    }

    /// The attribute at a place, or `None` for a local.
    pub fn attribute_at(&self, production: &Production, place: Place) -> Option<&Attribute> {
        self.attributes_of(production.symbols[place.occurrence as usize]).nth(place.slot as usize)
    }

    /// The name and type of an attribute or local.
    pub fn slot<'a>(&'a self, production: &'a Production, place: Place) -> (&'a str, &'a Type) {
        if let Some(attribute) = self.attribute_at(production, place) {
            return (&attribute.name, &attribute.ty);
        }
        let attributes = self.symbols[production.symbols[0]].attributes.len();
        let (name, ty) = &production.locals[place.slot as usize - attributes];
        (name, ty)
    }

    /// A place as a rule would write it.
    pub fn place_name(&self, production: &Production, place: Place) -> String {
        let (name, _) = self.slot(production, place);
        match place.occurrence {
            0 => name.to_owned(),
            child => format!("{}.{name}", production.labels[child as usize]),
        }
    }

    /// The occurrences on the right side that are nonterminals, with their symbols.
    pub fn children<'a>(
        &'a self,
        production: &'a Production,
    ) -> impl DoubleEndedIterator<Item = (usize, usize)> + 'a {
        let right = production.symbols.iter().copied().enumerate().skip(1);
        right.filter(|&(_, symbol)| !self.is_terminal(symbol))
    }

    pub fn type_name(&self, ty: &Type) -> String {
        let name = |ty| self.type_name(ty);
        match ty {
            Type::Int => "int".into(),
            Type::Float => "float".into(),
            Type::Bool => "bool".into(),
            Type::Text => "string".into(),
            Type::Code => "code".into(),
            Type::Cell(contents) => format!("cell({})", name(contents)),
            Type::Phrase(symbol) => self.symbols[*symbol].name.clone(),
            Type::Tuple(all) if all.is_empty() => "no value".into(),
            Type::Tuple(all) => {
                format!("({})", all.iter().map(name).collect::<Vec<_>>().join(", "))
            }
            Type::Sequence(item) => format!("[{}]", name(item)),
            Type::Set(item) => format!("{{{}}}", name(item)),
            Type::Map(key, value) => format!("{{{}: {}}}", name(key), name(value)),
            Type::Data(data) => self.data[*data].name.clone(),
        }
    }
}

impl Model {
    /// Every rule, run rule, hint, procedure and state.
    pub fn all_ops(&self) -> impl Iterator<Item = &Op> {
        let shared =
            self.meaning.procedures.iter().map(|body| &body.op).chain(&self.meaning.states);
        self.productions.iter().flat_map(Production::ops).chain(shared)
    }

    /// For each function, whether these call it, or call one that does.
    pub fn functions_called<'a>(&'a self, ops: impl Iterator<Item = &'a Op>) -> Vec<bool> {
        let (mut pending, mut is_called): (Vec<&Op>, _) =
            (ops.collect(), vec![false; self.functions.len()]);
        while let Some(body) = pending.pop() {
            for op in body.descendants() {
                if let Op::Call(function, _) = *op
                    && !std::mem::replace(&mut is_called[function as usize], true)
                {
                    pending.push(&self.functions[function as usize].body);
                }
            }
        }
        is_called
    }
}
