//! A grammar file as it was written.

use crate::problem::Span;

#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum Item {
    Extends(Name),
    Language(Name),
    Machine(Name),
    Start(Name),
    IgnoreCase,
    Token(Token),
    Skip(Name),
    /// A token that is shifted at once where it could also end a phrase.
    Shift(Name),
    /// Operators in levels, the loosest first.
    Precedence(Vec<(Fixity, Vec<Name>)>),
    Type(TypeDefinition),
    Group(Name, Vec<Name>),
    Attribute(Attribute),
    Function(Function),
    Production(Production),
    /// Like `Production`, but none of the base grammar's rules for it survive.
    Replace(Production),
    Remove(Header),
    Extension(Name),
    Action(Action),
    Procedure(Function),
    State(Typed, Expr),
    Escape(Typed),
    /// A production that only the generator uses.
    Idiom(Production),
    /// A whole program, which the generator learns from.
    Example(Name),
    /// A stage, and the features that it brings in.
    Stage(Name, Vec<Name>),
    Optional(Vec<Name>),
    /// A feature, and a program that only a translator with that feature gets right.
    Probe(Name, Name),
    /// The exit statuses for a rejection and for a fault.
    Statuses(u8, u8),
    Contract(Contract),
    Variables(Box<Variables>),
}

/// What the code of some symbols does.
#[derive(Debug, Clone)]
pub struct Contract {
    pub symbols: Vec<Name>,
    /// `when Attribute = value`
    pub given: Option<(Name, Expr)>,
    pub clauses: Vec<(Clause, Span)>,
}

#[derive(Debug, Clone)]
pub enum Clause {
    Does(Name),
    Gives(Name),
    Jumps { label: Expr, unless: Name },
    Requires(Expr),
    Ensures(Expr),
    Changes(NameSet),
    Defines(NameSet),
    LoadsIfSingle,
}

/// `name for number where test`
#[derive(Debug, Clone)]
pub struct NameSet {
    pub name: Expr,
    pub number: Name,
    pub test: Expr,
}

/// `variables location hold store[key] for name: token`
#[derive(Debug, Clone)]
pub struct Variables {
    pub location: Expr,
    pub store: Name,
    pub key: Expr,
    pub name: Name,
    pub token: Name,
}

/// Something that phrases do when they run.
#[derive(Debug, Clone)]
pub struct Action {
    pub name: Name,
    pub parameters: Vec<Typed>,
    pub result: Type,
    pub symbols: Vec<Name>,
}

/// A terminal and its regular expression. A literal's name keeps its quotes.
#[derive(Debug, Clone)]
pub struct Token {
    pub name: Name,
    pub pattern: Name,
}

#[derive(Debug, Clone)]
pub struct TypeDefinition {
    pub name: Name,
    pub constructors: Vec<(Name, Vec<Typed>)>,
}

#[derive(Debug, Clone)]
pub enum Type {
    Named(Name),
    Tuple(Vec<Type>),
    Sequence(Box<Type>),
    Set(Box<Type>),
    Map(Box<Type>, Box<Type>),
    Cell(Box<Type>),
}

/// A parameter or a field.
#[derive(Debug, Clone)]
pub struct Typed {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    /// With both names, the value is threaded through the tree from left to right.
    pub inherited: Option<Name>,
    pub synthesized: Option<Name>,
    pub ty: Type,
    pub symbols: Vec<Name>,
}

#[derive(Debug, Clone)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Typed>,
    pub result: Type,
    pub body: Expr,
}

#[derive(Debug, Clone)]
pub struct Production {
    pub header: Header,
    pub rules: Vec<Rule>,
    pub runs: Vec<Run>,
    pub hints: Vec<Hint>,
}

/// What a production does for an action: the one named, or else its symbol's first.
#[derive(Debug, Clone)]
pub struct Run {
    pub action: Option<Name>,
    pub body: Expr,
}

/// Advice to the generator.
#[derive(Debug, Clone)]
pub enum Hint {
    Weight(f32),
    Feature(Name),
    /// A feature that the phrase has only if the test holds.
    FeatureIf(Name, Expr),
    Prefer(Expr),
    /// A test, and what is doubtful if it is false.
    Assume(Expr, Expr),
    /// A token, and the strings to draw it from.
    Choose(Name, Expr),
    /// The least and the most items of a list.
    Items(u32, u32),
    Size(u32),
    Turns(u32),
    /// The phrase is a file of its own, which this token names.
    File(Name),
}

#[derive(Debug, Clone)]
pub struct Header {
    pub left: Name,
    pub right: Vec<Occurrence>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Occurrence {
    pub label: Option<Name>,
    /// Of a repetition, the symbol that is made for it.
    pub symbol: Name,
    pub repetition: Option<Repetition>,
}

/// The terminal that stands for an idiom's computed text. No grammar can name it.
pub const COMPUTED_TEXT: &str = "(text)";

/// `x?`, `x*`, `x+`, `x ** ","` or `x ++ ","`.
#[derive(Debug, Clone)]
pub struct Repetition {
    pub item: Name,
    pub count: Count,
    pub separator: Option<Name>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Optional,
    Any,
    Some,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    None,
    Prefix,
}

impl Repetition {
    /// It is named as it is written. A name that begins with a quote would be a literal's.
    pub fn symbol(&self, span: Span) -> Name {
        let item = &self.item.text;
        let item = if item.starts_with('"') { format!("({item})") } else { item.clone() };
        let sign = match self.count {
            Count::Optional => "?",
            Count::Any => "*",
            Count::Some => "+",
        };
        let text = match &self.separator {
            Some(separator) => format!("{item} {sign}{sign} {}", separator.text),
            None => item + sign,
        };
        Name { text, span }
    }
}

impl Production {
    /// Those of its rules, its run rules and its hints.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let rules = self.rules.iter().flat_map(|rule| match &rule.kind {
            RuleKind::Condition { message } => vec![&rule.value, message],
            _ => vec![&rule.value],
        });
        let hints = self.hints.iter().flat_map(|hint| match hint {
            Hint::Prefer(only) | Hint::Choose(_, only) | Hint::FeatureIf(_, only) => vec![only],
            Hint::Assume(test, message) => vec![test, message],
            _ => vec![],
        });
        rules.chain(hints).chain(self.runs.iter().map(|run| &run.body))
    }
}

impl Occurrence {
    /// What rules call it.
    pub fn name(&self) -> &str {
        let item = self.repetition.as_ref().map(|own| &own.item);
        &self.label.as_ref().or(item).unwrap_or(&self.symbol).text
    }

    /// Whether this is only the label of an earlier occurrence.
    pub fn echoes(&self, earlier: &Occurrence) -> bool {
        self.label.is_none()
            && earlier.label.as_ref().is_some_and(|label| label.text == self.symbol.text)
    }
}

impl Header {
    /// The production without its labels, which is its identity.
    pub fn signature(&self) -> String {
        let right = self.right.iter().map(|occurrence| occurrence.symbol.text.as_str());
        let right = if self.right.is_empty() { vec!["empty"] } else { right.collect() };
        format!("{} ::= {}", self.left.text, right.join(" "))
    }
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub kind: RuleKind,
    pub value: Expr,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum RuleKind {
    Attribute { owner: Option<Name>, attribute: Name },
    Local(Name),
    Condition { message: Expr },
}

#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(String),
    Name(String),
    Field(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Is(Box<Expr>, Name),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let(Name, Box<Expr>, Box<Expr>),
    Tuple(Vec<Expr>),
    /// A sequence, or code when the items are instructions of several words.
    List(Vec<Vec<Expr>>),
    Set(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// Each arm is a pattern, which is written as the value would be, and a result.
    Match(Box<Expr>, Vec<(Expr, Expr)>),
    Update(Box<Expr>, Vec<(Name, Expr)>),
    Fold(Box<Fold>),
    Comprehension(Box<Comprehension>),
    /// The rest are only in run rules and procedures.
    Steps(Vec<Expr>),
    While(Box<Expr>, Box<Expr>),
    For(Name, Box<Expr>, Box<Expr>),
    Contents(Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    Invoke(Box<Expr>, Name, Vec<Expr>),
}

/// `fold total = first for item in items: step`
#[derive(Debug, Clone)]
pub struct Fold {
    pub total: Name,
    pub first: Expr,
    pub item: Name,
    pub items: Expr,
    pub step: Expr,
}

/// `[each for item in items if test]`, or the same for a set or a map.
#[derive(Debug, Clone)]
pub struct Comprehension {
    pub collection: Collection,
    pub each: Expr,
    pub item: Name,
    pub items: Expr,
    pub test: Option<Expr>,
}

#[derive(Debug, Clone)]
pub enum Collection {
    Sequence,
    Set,
    /// With the value for each key.
    Map(Expr),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Compare(Relation),
    In,
    Concat,
    Arithmetic(Arithmetic),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Int(_) | Float(_) | Bool(_) | Text(_) | Name(_) => vec![],
            Field(a, _) | Not(a) | Negate(a) | Is(a, _) | Contents(a) => vec![a],
            Index(a, b) | Binary(_, a, b) | Let(_, a, b) => vec![a, b],
            While(a, b) | For(_, a, b) | Assign(a, b) => vec![a, b],
            Invoke(a, _, all) => [&**a].into_iter().chain(all).collect(),
            If(a, b, c) => vec![a, b, c],
            Call(_, all) | Tuple(all) | Set(all) | Steps(all) => all.iter().collect(),
            Match(subject, arms) => {
                [&**subject].into_iter().chain(arms.iter().map(|arm| &arm.1)).collect()
            }
            Update(record, changes) => {
                [&**record].into_iter().chain(changes.iter().map(|own| &own.1)).collect()
            }
            Fold(own) => vec![&own.first, &own.items, &own.step],
            Comprehension(own) => {
                let value =
                    if let Collection::Map(value) = &own.collection { Some(value) } else { None };
                [&own.each, &own.items].into_iter().chain(value).chain(&own.test).collect()
            }
            List(items) => items.iter().flatten().collect(),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
        }
    }
}

/// Whether a bare name in code brackets stands for itself, as `LOAD` does.
pub fn is_mnemonic(name: &str) -> bool {
    !name.chars().any(char::is_lowercase)
}
