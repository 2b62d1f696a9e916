//! Parses the expressions of rules and functions.

use super::ast::{Arithmetic, Collection, Expr, ExprKind, Operator, Relation};
use super::cursor::Cursor;
use super::lexer::Kind;
use crate::problem::{Flaw, Span};

const NEGATION: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 8;

fn operator(spelling: &str) -> Option<(Operator, u8)> {
    let compare = |relation| (Operator::Compare(relation), COMPARISON);
    Some(match spelling {
        "or" => (Operator::Or, 1),
        "and" => (Operator::And, 2),
        "=" => compare(Relation::Equal),
        "<>" | "!=" => compare(Relation::Unequal),
        "<" => compare(Relation::Less),
        "<=" => compare(Relation::AtMost),
        ">" => compare(Relation::Greater),
        ">=" => compare(Relation::AtLeast),
        "in" => (Operator::In, COMPARISON),
        "++" => (Operator::Concat, 5),
        "+" => (Operator::Arithmetic(Arithmetic::Add), 6),
        "-" => (Operator::Arithmetic(Arithmetic::Subtract), 6),
        "*" => (Operator::Arithmetic(Arithmetic::Multiply), 7),
        "/" => (Operator::Arithmetic(Arithmetic::Divide), 7),
        "%" => (Operator::Arithmetic(Arithmetic::Remainder), 7),
        _ => return None,
    })
}

impl Cursor<'_> {
    pub fn expression(&mut self) -> Result<Expr, Flaw> {
        self.binding_above(0)
    }

    pub fn since(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: start.to(self.previous()) }
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn binding_above(&mut self, floor: u8) -> Result<Expr, Flaw> {
        self.nested(|cursor| {
            let start = cursor.span();
            let mut left = cursor.prefixed()?;
            loop {
                let kind = match operator(cursor.spelling()) {
                    Some((operator, level)) if level > floor => {
                        cursor.take();
                        ExprKind::Binary(operator, left.into(), cursor.binding_above(level)?.into())
                    }
                    _ if floor < COMPARISON && cursor.eat("is") => {
                        ExprKind::Is(left.into(), cursor.name()?)
                    }
                    _ => return Ok(left),
                };
                cursor.deepen()?;
                left = cursor.since(start, kind);
            }
        })
    }

    fn prefixed(&mut self) -> Result<Expr, Flaw> {
        let start = self.span();
        let kind = if let Some(command) = self.control()? {
            command
        } else if let Some(form) = self.form()? {
            form
        } else if self.is_running && self.eat("!") {
            ExprKind::Contents(self.binding_above(SIGN)?.into())
        } else if self.eat("not") {
            ExprKind::Not(self.binding_above(NEGATION)?.into())
        } else if self.eat("-") {
            ExprKind::Negate(self.binding_above(SIGN)?.into())
        } else if self.eat("if") {
            let test = self.followed_by("then")?;
            ExprKind::If(test, self.followed_by("else")?, self.expression()?.into())
        } else if self.eat("let") {
            let name = self.name()?;
            self.expect("=")?;
            ExprKind::Let(name, self.followed_by(";")?, self.expression()?.into())
        } else {
            return self.suffixed();
        };
        Ok(self.since(start, kind))
    }

    pub fn followed_by(&mut self, spelling: &str) -> Result<Box<Expr>, Flaw> {
        let expr = self.expression()?;
        self.expect(spelling)?;
        Ok(expr.into())
    }

    fn suffixed(&mut self) -> Result<Expr, Flaw> {
        let start = self.span();
        let kind = self.primary()?;
        let mut expr = self.since(start, kind);
        loop {
            let kind = if self.eat(".") {
                let name = self.name()?;
                match self.is_running && self.touches() && self.eat("(") {
                    true => ExprKind::Invoke(expr.into(), name, self.until(")", Self::steps)?),
                    false => ExprKind::Field(expr.into(), name),
                }
            } else if self.at_update() {
                self.update(expr)?
            } else if self.touches() && self.eat("[") {
                ExprKind::Index(expr.into(), self.followed_by("]")?)
            } else {
                return Ok(expr);
            };
            self.deepen()?;
            expr = self.since(start, kind);
        }
    }

    pub fn primary(&mut self) -> Result<ExprKind, Flaw> {
        if let Kind::Text(text) = self.kind().clone() {
            self.take();
            Ok(ExprKind::Text(text))
        } else if *self.kind() == Kind::Number {
            self.number()
        } else if matches!(self.spelling(), "true" | "false") {
            Ok(ExprKind::Bool(self.take().text == "true"))
        } else if self.at_name() {
            let name = self.take();
            // With a space between, `LOAD (n)` is two words of an instruction.
            if self.touches() && self.eat("(") {
                return Ok(ExprKind::Call(name, self.until(")", Self::steps)?));
            }
            Ok(ExprKind::Name(name.text))
        } else if self.eat("(") {
            let mut parts = self.until(")", Self::steps)?;
            Ok(if parts.len() == 1 { parts.remove(0).kind } else { ExprKind::Tuple(parts) })
        } else if self.eat("[") {
            self.list()
        } else if self.eat("{") {
            self.set_or_map()
        } else {
            Err(self.expected("an expression"))
        }
    }

    fn number(&mut self) -> Result<ExprKind, Flaw> {
        let number = self.take();
        let kind = if number.text.contains('.') {
            number.text.parse().ok().map(ExprKind::Float)
        } else {
            number.text.parse().ok().map(ExprKind::Int)
        };
        kind.ok_or_else(|| number.span.says("this number does not fit in 64 bits"))
    }

    fn list(&mut self) -> Result<ExprKind, Flaw> {
        let mut items =
            if self.spelling() == "]" { Vec::new() } else { self.separated(",", Self::words)? };
        match &mut items[..] {
            [only] if only.len() == 1 && self.at_comprehension() => {
                self.comprehension(only.remove(0), Collection::Sequence)
            }
            _ => self.expect("]").map(|()| ExprKind::List(items)),
        }
    }

    fn words(&mut self) -> Result<Vec<Expr>, Flaw> {
        let mut words = vec![self.expression()?];
        while !matches!(self.spelling(), "," | "]" | "") && !self.at_comprehension() {
            words.push(self.expression()?);
        }
        Ok(words)
    }

    fn set_or_map(&mut self) -> Result<ExprKind, Flaw> {
        let mut keyed = None;
        let entry = |cursor: &mut Self| {
            let key = cursor.expression()?;
            if *keyed.get_or_insert(cursor.spelling() == ":") {
                cursor.expect(":")?;
                return Ok((key, Some(cursor.expression()?)));
            }
            Ok((key, None))
        };
        let mut entries =
            if self.spelling() == "}" { Vec::new() } else { self.separated(",", entry)? };
        if entries.len() == 1 && self.at_comprehension() {
            let (key, value) = entries.remove(0);
            return self.comprehension(key, value.map_or(Collection::Set, Collection::Map));
        }
        self.expect("}")?;
        let entries = entries.into_iter();
        Ok(match keyed {
            Some(true) => ExprKind::Map(entries.filter_map(|(key, to)| Some((key, to?))).collect()),
            _ => ExprKind::Set(entries.map(|(key, _)| key).collect()),
        })
    }
}
