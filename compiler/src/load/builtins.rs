//! Types calls: of a grammar's own functions, of constructors, and of the built-in functions.

use super::collections::{as_text, check_count};
use super::typing::{Checker, Signature, Typed};
use crate::model::{Bits, Builtin, Op, Type};
use crate::notation::ast::{Expr, Name};
use crate::problem::{Flaw, did_you_mean};

const BUILTINS: [(&str, Builtin); 25] = [
    ("length", Builtin::Length),
    ("first", Builtin::First),
    ("last", Builtin::Last),
    ("rest", Builtin::Rest),
    ("take", Builtin::Take),
    ("drop", Builtin::Drop),
    ("reverse", Builtin::Reverse),
    ("put", Builtin::Put),
    ("get", Builtin::Get),
    ("keys", Builtin::Keys),
    ("word", Builtin::Word),
    ("text", Builtin::Text),
    ("int", Builtin::Int),
    ("float", Builtin::Float),
    ("single", Builtin::Single),
    ("upper", Builtin::Upper),
    ("lower", Builtin::Lower),
    ("stem", Builtin::Stem),
    ("ordinal", Builtin::Ordinal),
    ("character", Builtin::Character),
    ("wrap", Builtin::Wrap),
    ("bitand", Builtin::Bits(Bits::And)),
    ("bitor", Builtin::Bits(Bits::Or)),
    ("bitxor", Builtin::Bits(Bits::Xor)),
    ("error", Builtin::Error),
];

/// Released grammars may have procedures with these names, which therefore come first.
const WORD_FUNCTIONS: [(&str, Builtin); 8] = [
    ("wrapping_add", Builtin::Bits(Bits::Add)),
    ("wrapping_subtract", Builtin::Bits(Bits::Subtract)),
    ("wrapping_multiply", Builtin::Bits(Bits::Multiply)),
    ("unsigned_divide", Builtin::Bits(Bits::Divide)),
    ("shift_left", Builtin::Bits(Bits::ShiftLeft)),
    ("shift_right", Builtin::Bits(Bits::ShiftRight)),
    ("float_to_bits", Builtin::FloatToBits),
    ("bits_to_float", Builtin::BitsToFloat),
];

/// The types of the other arguments and of the result, given the type of the first argument.
fn shape(builtin: Builtin, first: &Type, given: usize) -> Option<(Vec<Type>, Type)> {
    use {Builtin as B, Type::*};
    let same = first.clone();
    Some(match (builtin, first) {
        (B::Length, Text | Code | Sequence(_) | Set(_) | Map(..)) => (vec![], Int),
        (B::First | B::Last, Sequence(item)) => (vec![], (**item).clone()),
        (B::First | B::Last | B::Upper | B::Lower | B::Stem, Text) => (vec![], Text),
        (B::Rest | B::Reverse, Text | Code | Sequence(_)) => (vec![], same),
        (B::Take | B::Drop, Text | Code | Sequence(_)) => (vec![Int], same),
        (B::Put, Map(key, value)) => (vec![(**key).clone(), (**value).clone()], same),
        (B::Get, Map(key, value)) => (vec![(**key).clone(), (**value).clone()], (**value).clone()),
        (B::Keys, Set(key) | Map(key, _)) => (vec![], Sequence(key.clone())),
        (B::Character, Int) => (vec![], Text),
        (B::Wrap | B::Bits(_), Int) => (vec![Int], Int),
        (B::FloatToBits, Float) => (vec![], Int),
        (B::BitsToFloat, Int) => (vec![], Float),
        (B::Word, Code) => (vec![Int], Text),
        (B::Int, Text) if given == 2 => (vec![Int], Int),
        (B::Int, Text | Float | Bool) | (B::Ordinal, Text) => (vec![], Int),
        (B::Float, Text | Int) | (B::Single, Text | Int | Float) => (vec![], Float),
        (B::Text, _) | (B::Error, Text) => (vec![], Text),
        _ => return None,
    })
}

impl Checker<'_> {
    pub fn call(&mut self, name: &Name, given: &[Expr], hint: Option<&Type>) -> Typed {
        let signatures = &self.names.functions;
        if let Some(index) = signatures.iter().position(|known| known.name == name.text) {
            let Signature { parameters, result, .. } = &signatures[index];
            let arguments = self.arguments(name, given, parameters)?;
            return Ok((Op::Call(index as u32, arguments.into()), result.clone()));
        }
        if let Some(constructor) = self.constructor(&name.text) {
            return self.construct(constructor, given, name.span);
        }
        if let Some(&(_, builtin)) = BUILTINS.iter().find(|(known, _)| *known == name.text) {
            return self.builtin(builtin, name, given, hint);
        }
        if let Some(command) = self.command(name, given, hint)? {
            return Ok(command);
        }
        if let Some(typed) = self.on_sequences(name, given)? {
            return Ok(typed);
        }
        if let Some(&(_, builtin)) = WORD_FUNCTIONS.iter().find(|(known, _)| *known == name.text) {
            return self.builtin(builtin, name, given, hint);
        }
        let built_in = BUILTINS.iter().chain(&WORD_FUNCTIONS).map(|(name, _)| *name);
        let declared = signatures.iter().chain(&self.names.procedures);
        let known = declared.map(|known| &*known.name).chain(built_in);
        let hint = did_you_mean(&name.text, known);
        Err(name.span.says(format!("there is no function `{}`{hint}", name.text)))
    }

    pub fn arguments(
        &mut self,
        callee: &Name,
        given: &[Expr],
        parameters: &[(String, Type)],
    ) -> Result<Vec<Op>, Flaw> {
        check_count(parameters.len(), given.len(), callee.span)?;
        let (height, mut arguments) = (self.scope.variables.len(), Vec::new());
        for (argument, (_, ty)) in given.iter().zip(parameters) {
            arguments.push(self.check(argument, ty)?);
            // It waits on the stack, beneath any `let` of the next argument.
            self.scope.variables.push((String::new(), ty.clone()));
        }
        self.scope.variables.truncate(height);
        Ok(arguments)
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        name: &Name,
        given: &[Expr],
        hint: Option<&Type>,
    ) -> Typed {
        let first = given.first().ok_or_else(|| name.span.says("this needs an argument"))?;
        let (op, ty) = self.infer(first, hint.filter(|_| builtin == Builtin::Put))?;
        let (others, result) = shape(builtin, &ty, given.len()).ok_or_else(|| {
            first.span.says(format!("`{}` does not take {}", name.text, self.model.type_name(&ty)))
        })?;
        check_count(1 + others.len(), given.len(), name.span)?;
        if builtin == Builtin::Text {
            return Ok((as_text(op, ty), result));
        }
        let mut arguments = vec![op];
        for (argument, ty) in given[1..].iter().zip(&others) {
            arguments.push(self.check(argument, ty)?);
        }
        // `error` never returns, so it fits anywhere.
        let result = hint.filter(|_| builtin == Builtin::Error).cloned().unwrap_or(result);
        Ok((Op::Builtin(builtin, (ty, arguments).into()), result))
    }
}
