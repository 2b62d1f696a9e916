//! A checked grammar: every name is a number and every expression has a type.

use crate::notation::ast::{Arithmetic, Relation};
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
    pub signature: String,
    pub span: Span,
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
    Error,
}

#[derive(Debug, Default)]
pub struct Model {
    /// The terminals, beginning with the end of the text, and then the nonterminals.
    pub symbols: Vec<Symbol>,
    pub terminals: usize,
    pub start: usize,
    /// The terminals that are shifted where there is a choice.
    pub shifted: Vec<usize>,
    pub productions: Vec<Production>,
    pub attributes: Vec<Attribute>,
    pub data: Vec<Data>,
    pub functions: Vec<Function>,
    pub branches: Vec<Branch>,
}

impl Model {
    pub fn is_terminal(&self, symbol: usize) -> bool {
        symbol < self.terminals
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
