//! Types the expressions that build compound values and take them apart.

use super::typing::{Checker, Typed};
use crate::model::{Builtin, Op, Type};
use crate::notation::ast::{Expr, ExprKind, Name, is_mnemonic};
use crate::problem::{Flaw, Span};

impl Checker<'_> {
    /// The type and the tag of the constructor with this name.
    pub fn constructor(&self, name: &str) -> Option<(usize, usize)> {
        self.model.data.iter().enumerate().find_map(|(index, data)| {
            Some((index, data.constructors.iter().position(|known| known.name == name)?))
        })
    }

    pub fn construct(&mut self, (data, tag): (usize, usize), given: &[Expr], span: Span) -> Typed {
        let wanted = &self.model.data[data].constructors[tag].fields;
        check_count(wanted.len(), given.len(), span)?;
        let fields = given.iter().zip(wanted).map(|(field, (_, ty))| self.check(field, ty));
        Ok((Op::Record(tag as u32, fields.collect::<Result<_, _>>()?), Type::Data(data)))
    }

    pub fn tuple(&mut self, parts: &[Expr], hint: Option<&Type>) -> Typed {
        let hints = if let Some(Type::Tuple(hints)) = hint { &hints[..] } else { &[] };
        let typed = parts.iter().enumerate().map(|(at, part)| self.infer(part, hints.get(at)));
        let (ops, types): (Vec<Op>, _) = typed.collect::<Result<_, _>>()?;
        Ok((Op::Record(0, ops.into()), Type::Tuple(types)))
    }

    pub fn list(&mut self, items: &[Vec<Expr>], hint: Option<&Type>, span: Span) -> Typed {
        let mut is_code = hint == Some(&Type::Code);
        for words in items {
            is_code |= words.len() > 1 || self.mnemonic(&words[0])?.is_some();
        }
        if is_code {
            let instruction =
                |words: &Vec<Expr>| words.iter().map(|word| self.word(word)).collect();
            return Ok((
                Op::Code(items.iter().map(instruction).collect::<Result<_, _>>()?),
                Type::Code,
            ));
        }
        let hint = if let Some(Type::Sequence(item)) = hint { Some(&**item) } else { None };
        let (ops, item) = self.uniform(items.iter().flatten(), hint, span)?;
        Ok((Op::Sequence(ops.into()), Type::Sequence(item.into())))
    }

    fn mnemonic<'e>(&mut self, word: &'e Expr) -> Result<Option<&'e str>, Flaw> {
        Ok(match &word.kind {
            ExprKind::Name(name)
                if is_mnemonic(name) && self.lookup(name, word.span)?.is_none() =>
            {
                Some(name)
            }
            _ => None,
        })
    }

    fn word(&mut self, word: &Expr) -> Result<Op, Flaw> {
        if let Some(mnemonic) = self.mnemonic(word)? {
            return Ok(Op::Constant(self.words.intern(mnemonic).0));
        }
        match self.infer(word, Some(&Type::Text))? {
            (op, ty @ (Type::Text | Type::Int | Type::Float)) => Ok(as_text(op, ty)),
            (_, other) => {
                Err(self.mismatch(word.span, "a string or number in an instruction", &other))
            }
        }
    }

    /// Expressions that all have the type of the first.
    fn uniform<'e>(
        &mut self,
        mut all: impl Iterator<Item = &'e Expr>,
        hint: Option<&Type>,
        span: Span,
    ) -> Result<(Vec<Op>, Type), Flaw> {
        let Some(first) = all.next() else {
            let unknown = || span.says("nothing here says what this empty collection holds");
            return Ok((Vec::new(), hint.cloned().ok_or_else(unknown)?));
        };
        let (first, ty) = self.infer(first, hint)?;
        let ops = [Ok(first)].into_iter().chain(all.map(|expr| self.check(expr, &ty)));
        Ok((ops.collect::<Result<_, _>>()?, ty))
    }

    pub fn set(&mut self, items: &[Expr], hint: Option<&Type>, span: Span) -> Typed {
        let hint = match hint {
            Some(map @ Type::Map(..)) if items.is_empty() => {
                return Ok((Op::Constant(0), map.clone()));
            }
            Some(Type::Set(item)) => Some(&**item),
            _ => None,
        };
        let (ops, item) = self.uniform(items.iter(), hint, span)?;
        Ok(table(Type::Set(item.into()), ops.into_iter().flat_map(|op| [op, Op::Constant(0)])))
    }

    pub fn map(&mut self, entries: &[(Expr, Expr)], hint: Option<&Type>) -> Typed {
        let hints =
            if let Some(Type::Map(key, value)) = hint { Some((&**key, &**value)) } else { None };
        let ((key, value), span) = (hints.unzip(), entries[0].0.span);
        let (keys, key) = self.uniform(entries.iter().map(|entry| &entry.0), key, span)?;
        let (values, value) = self.uniform(entries.iter().map(|entry| &entry.1), value, span)?;
        let pairs = keys.into_iter().zip(values).flat_map(<[Op; 2]>::from);
        Ok(table(Type::Map(key.into(), value.into()), pairs))
    }

    pub fn field(&mut self, of: &Expr, field: &Name) -> Typed {
        if let (ExprKind::Name(owner), Some((production, _))) = (&of.kind, self.scope.production)
            && !self.scope.variables.iter().chain(&self.scope.locals).any(|(name, _)| name == owner)
            && let Some(occurrence) = self.occurrence(owner, of.span)?
            && !self.is_action(&field.text)
        {
            let (place, attribute) = self.attribute(production, occurrence, field)?;
            return Ok((self.read(place), attribute.ty.clone()));
        }
        let (op, ty) = self.actor(of)?;
        let constructors = match ty {
            Type::Phrase(symbol) => return self.phrase_field(op, symbol, field),
            Type::Data(data) => &self.model.data[data].constructors[..],
            _ => &[],
        };
        let mut found: Option<&Type> = None;
        let mut positions = Vec::new();
        for constructor in constructors {
            let position = constructor.fields.iter().position(|(name, _)| *name == field.text);
            if let Some((_, here)) = position.map(|at| &constructor.fields[at])
                && found.replace(here).is_some_and(|elsewhere| elsewhere != here)
            {
                return Err(field
                    .span
                    .says("this field has different types in different constructors"));
            }
            positions.push(position.map(|at| at as u32));
        }
        let missing = || format!("{} has no field `{}`", self.model.type_name(&ty), field.text);
        let found = found.ok_or_else(|| field.span.says(missing()))?;
        Ok((Op::Field((op, positions, field.text.clone()).into()), found.clone()))
    }

    pub fn index(&mut self, of: &Expr, index: &Expr) -> Typed {
        let (op, ty) = self.infer(of, None)?;
        let (key, item) = match (&ty, &index.kind) {
            (Type::Tuple(parts), &ExprKind::Int(at)) if (at as usize) < parts.len() => {
                let field = Op::Field((op, vec![Some(at as u32)], String::new()).into());
                return Ok((field, parts[at as usize].clone()));
            }
            (Type::Tuple(parts), _) => {
                let last = parts.len() - 1;
                return Err(index.span.says(format!("expected a numeral from 0 to {last}")));
            }
            (Type::Sequence(item), _) => (Type::Int, (**item).clone()),
            (Type::Text, _) => (Type::Int, Type::Text),
            (Type::Map(key, value), _) => ((**key).clone(), (**value).clone()),
            _ => return Err(self.mismatch(of.span, "a sequence, string, map or tuple", &ty)),
        };
        let arguments = vec![op, self.check(index, &key)?];
        Ok((Op::Builtin(Builtin::Index, (ty, arguments).into()), item))
    }

    pub fn contains(&mut self, whole: &Expr, part: &Expr) -> Typed {
        let (op, ty) = self.infer(whole, None)?;
        let item = match &ty {
            Type::Sequence(item) | Type::Set(item) | Type::Map(item, _) => item,
            Type::Text => &Type::Text,
            _ => return Err(self.mismatch(whole.span, "a collection or string", &ty)),
        };
        let arguments = vec![op, self.check(part, item)?];
        Ok((Op::Builtin(Builtin::Contains, (ty, arguments).into()), Type::Bool))
    }
}

/// A set or map of the given keys and values, which alternate.
fn table(ty: Type, pairs: impl Iterator<Item = Op>) -> (Op, Type) {
    let arguments = [Op::Constant(0)].into_iter().chain(pairs).collect();
    (Op::Builtin(Builtin::Put, (ty.clone(), arguments).into()), ty)
}

pub fn as_text(op: Op, ty: Type) -> Op {
    match ty {
        Type::Text => op,
        Type::Int => Op::Decimal(op.into()),
        _ => Op::Builtin(Builtin::Text, (ty, vec![op]).into()),
    }
}

pub fn check_count(wanted: usize, given: usize, span: Span) -> Result<(), Flaw> {
    if wanted == given {
        return Ok(());
    }
    Err(span.says(format!("this takes {wanted} argument(s), but has {given}")))
}
