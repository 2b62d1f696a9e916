//! Types `fold`, and what is made of it: comprehensions and `join`.

use super::collections::check_count;
use super::typing::{Checker, Typed};
use crate::model::{Builtin, Op, Type};
use crate::notation::ast::{Collection, Comprehension, Expr, Fold, Name};
use crate::problem::Flaw;

impl Checker<'_> {
    /// A sequence and the type of its items. A set or a map stands for its keys, in order.
    fn items(&mut self, items: &Expr) -> Typed {
        match self.infer(items, None)? {
            (op, Type::Sequence(item)) => Ok((op, *item)),
            (op, ref ty @ (Type::Set(ref key) | Type::Map(ref key, _))) => {
                Ok((Op::Builtin(Builtin::Keys, (ty.clone(), vec![op]).into()), (**key).clone()))
            }
            (_, other) => Err(self.mismatch(items.span, "a sequence, set or map", &other)),
        }
    }

    pub fn fold(
        &mut self,
        Fold { total, first, item, items, step }: &Fold,
        hint: Option<&Type>,
    ) -> Typed {
        let ((items, item_type), (first, ty)) = (self.items(items)?, self.infer(first, hint)?);
        self.scope
            .variables
            .extend([(total.text.clone(), ty.clone()), (item.text.clone(), item_type)]);
        let step = self.check(step, &ty)?;
        self.scope.variables.truncate(self.scope.variables.len() - 2);
        Ok((Op::Fold([items, first, step].into()), ty))
    }

    pub fn comprehension(&mut self, own: &Comprehension, hint: Option<&Type>) -> Typed {
        let (items, item_type) = self.items(&own.items)?;
        let total = Op::Variable(self.scope.variables.len() as u32);
        self.scope
            .variables
            .extend([(String::new(), Type::NOTHING), (own.item.text.clone(), item_type)]);
        let (first_hint, second_hint) = match hint {
            Some(Type::Sequence(item) | Type::Set(item)) => (Some(&**item), None),
            Some(Type::Map(key, value)) => (Some(&**key), Some(&**value)),
            _ => (None, None),
        };
        let (first, first_type) = self.infer(&own.each, first_hint)?;
        let put = |ty: Type, first, value| {
            (Op::Builtin(Builtin::Put, (ty.clone(), vec![total.clone(), first, value]).into()), ty)
        };
        let (mut step, ty) = match &own.collection {
            Collection::Sequence => (
                Op::Append([total.clone(), Op::Sequence([first].into())].into()),
                Type::Sequence(first_type.into()),
            ),
            Collection::Set => put(Type::Set(first_type.into()), first, Op::Constant(0)),
            Collection::Map(value) => {
                let (value, value_type) = self.infer(value, second_hint)?;
                put(Type::Map(first_type.into(), value_type.into()), first, value)
            }
        };
        if let Some(test) = &own.test {
            let branch =
                self.add_branches([("then", own.each.span), ("missing else", own.each.span)]);
            step = Op::If(branch, [self.check(test, &Type::Bool)?, step, total].into());
        }
        self.scope.variables.truncate(self.scope.variables.len() - 2);
        Ok((Op::Fold([items, Op::Constant(0), step].into()), ty))
    }

    /// `join` and `range`, if it is one of them. They come last, so they hide no function of a grammar's.
    pub fn on_sequences(
        &mut self,
        name: &Name,
        given: &[Expr],
    ) -> Result<Option<(Op, Type)>, Flaw> {
        if !["join", "range"].contains(&&*name.text) {
            return Ok(None);
        }
        check_count(1, given.len(), name.span)?;
        if name.text == "range" {
            let count = vec![self.check(&given[0], &Type::Int)?];
            return Ok(Some((
                Op::Builtin(Builtin::Range, (Type::Int, count).into()),
                Type::Sequence(Type::Int.into()),
            )));
        }
        let ((parts, ty), height) = (self.items(&given[0])?, self.scope.variables.len() as u32);
        let step = self.concatenation(
            &ty,
            [Op::Variable(height), Op::Variable(height + 1)],
            given[0].span,
        )?;
        Ok(Some((Op::Fold([parts, Op::Constant(0), step].into()), ty)))
    }
}
