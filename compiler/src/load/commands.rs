//! Types what run rules and procedures have besides expressions.

use super::collections::check_count;
use super::typing::{Checker, Typed, is_called};
use crate::model::{Action, Command, Op, Type};
use crate::notation::ast::{Expr, ExprKind, Name};
use crate::problem::{Flaw, did_you_mean};

const COMMANDS: [&str; 11] = [
    "cell",
    "print",
    "print_byte",
    "read",
    "read_character",
    "fault",
    "undefined",
    "unspecified",
    "uses",
    "leave",
    "catch",
];

fn without_value(command: Command, parts: impl Into<Box<[Op]>>) -> Typed {
    Ok((Op::Command(command, parts.into()), Type::NOTHING))
}

impl Checker<'_> {
    /// All but the last may give a value, which is dropped.
    pub fn steps(&mut self, all: &[Expr], hint: Option<&Type>) -> Typed {
        let (mut ops, mut result) = (Vec::new(), Type::NOTHING);
        for (position, step) in (1..).zip(all) {
            let (op, ty) = self.infer(step, hint.filter(|_| position == all.len()))?;
            ops.push(op);
            result = ty;
        }
        Ok((Op::Command(Command::Steps, ops.into()), result))
    }

    pub fn while_loop(&mut self, test: &Expr, body: &Expr) -> Typed {
        without_value(Command::While, [self.check(test, &Type::Bool)?, self.infer(body, None)?.0])
    }

    pub fn for_loop(&mut self, name: &Name, items: &Expr, body: &Expr) -> Typed {
        let (sequence, item) = match self.infer(items, None)? {
            (op, Type::Sequence(item)) => (op, *item),
            (_, other) => return Err(self.mismatch(items.span, "a sequence", &other)),
        };
        self.scope.variables.push((name.text.clone(), item));
        let (body, _) = self.infer(body, None)?;
        self.scope.variables.pop();
        without_value(Command::For, [sequence, body])
    }

    /// The cell of the `state` with this name, and the type of what it holds.
    pub fn state(&self, name: &str) -> Option<(Op, Type)> {
        let states = &self.names.states;
        let index = states.iter().position(|(known, _)| known == name && self.scope.is_running)?;
        Some((Op::Command(Command::State(index as u32), [].into()), states[index].1.clone()))
    }

    fn cell(&mut self, cell: &Expr) -> Typed {
        match self.infer(cell, None)? {
            (op, Type::Cell(contents)) => Ok((op, *contents)),
            (_, other) => Err(self.mismatch(cell.span, "a cell", &other)),
        }
    }

    pub fn contents(&mut self, cell: &Expr) -> Typed {
        self.cell(cell).map(|(op, ty)| (Op::Command(Command::Contents, [op].into()), ty))
    }

    pub fn assign(&mut self, target: &Expr, value: &Expr) -> Typed {
        let is_hidden = |name: &str| self.scope.variables.iter().any(|(known, _)| known == name);
        let state = match &target.kind {
            ExprKind::Name(name) if !is_hidden(name) => self.state(name),
            _ => None,
        };
        let (cell, ty) = state.map_or_else(|| self.cell(target), Ok)?;
        let value = self.check(value, &ty)?;
        self.assigned_types.push(ty);
        without_value(Command::Assign(self.assigned_types.len() as u32 - 1), [cell, value])
    }

    pub fn is_action(&self, name: &str) -> bool {
        self.scope.is_running && self.model.meaning.actions.iter().any(|action| action.name == name)
    }

    /// An attribute of a phrase, or one of its actions with the arguments left unsaid.
    pub fn phrase_field(&mut self, phrase: Op, symbol: usize, field: &Name) -> Typed {
        let mut attributes = self.model.attributes_of(symbol).enumerate();
        match attributes.find(|(_, attribute)| attribute.name == field.text) {
            Some((slot, attribute)) => {
                Ok((Op::Command(Command::Slot(slot as u32), [phrase].into()), attribute.ty.clone()))
            }
            None => self.invoke((phrase, Type::Phrase(symbol)), field, None),
        }
    }

    /// Without arguments, each parameter gets the value that has its name here.
    pub fn invoke(
        &mut self,
        (phrase, ty): (Op, Type),
        name: &Name,
        given: Option<&[Expr]>,
    ) -> Typed {
        let Type::Phrase(symbol) = ty else {
            return Err(self.mismatch(name.span, "a phrase before this", &ty));
        };
        let actions = self.model.meaning.actions.iter().enumerate();
        let own = actions.filter(|(_, action)| action.symbols.contains(&symbol));
        let found = own.clone().find(|(_, action)| is_called(&action.name, &name.text));
        let (index, Action { parameters, result, .. }) = found.ok_or_else(|| {
            let hint = did_you_mean(&name.text, own.map(|(_, action)| &*action.name));
            let symbol = &self.model.symbols[symbol].name;
            name.span.says(format!("`{symbol}` has no action `{}`{hint}", name.text))
        })?;
        let by_name =
            |(own, _): &(String, Type)| Expr { kind: ExprKind::Name(own.clone()), span: name.span };
        let implied: Vec<Expr> = parameters.iter().map(by_name).collect();
        let arguments = self.arguments(name, given.unwrap_or(&implied), parameters)?;
        let parts = [phrase].into_iter().chain(arguments).collect();
        Ok((Op::Command(Command::Invoke(index as u32), parts), result.clone()))
    }

    /// A call of a procedure or of a built-in command, if the name is that of one.
    pub fn command(
        &mut self,
        name: &Name,
        given: &[Expr],
        hint: Option<&Type>,
    ) -> Result<Option<(Op, Type)>, Flaw> {
        let procedures = &self.names.procedures;
        let procedure = procedures.iter().position(|known| known.name == name.text);
        if procedure.is_none() && !COMMANDS.contains(&&*name.text) {
            return Ok(None);
        } else if !self.scope.is_running {
            return Err(name
                .span
                .says(format!("only a run rule or a procedure can call `{}`", name.text)));
        }
        let Some(index) = procedure else {
            return self.built_in_command(name, given, hint).map(Some);
        };
        let arguments = self.arguments(name, given, &procedures[index].parameters)?;
        let call = Op::Command(Command::Procedure(index as u32), arguments.into());
        Ok(Some((call, procedures[index].result.clone())))
    }

    fn built_in_command(&mut self, name: &Name, given: &[Expr], hint: Option<&Type>) -> Typed {
        // What never returns fits anywhere.
        let any = hint.cloned().unwrap_or(Type::NOTHING);
        let (command, result) = match &*name.text {
            "leave" | "catch" => return self.escape(name, given, any),
            "read" | "read_character" => {
                let command =
                    if name.text == "read" { Command::Read } else { Command::ReadCharacter };
                check_count(0, given.len(), name.span)?;
                return Ok((Op::Command(command, [].into()), Type::Int));
            }
            "print_byte" => {
                check_count(1, given.len(), name.span)?;
                return without_value(Command::PrintByte, [self.check(&given[0], &Type::Int)?]);
            }
            "print" => (Command::Print, Type::NOTHING),
            "fault" => (Command::Fault, any),
            "undefined" => (Command::Undefined, any),
            "unspecified" => (Command::Unspecified, Type::NOTHING),
            other => {
                check_count(1, given.len(), name.span)?;
                return if other == "cell" {
                    self.new_cell(&given[0], hint)
                } else {
                    self.uses(&given[0])
                };
            }
        };
        check_count(1, given.len(), name.span)?;
        Ok((Op::Command(command, [self.check(&given[0], &Type::Text)?].into()), result))
    }

    fn new_cell(&mut self, contents: &Expr, hint: Option<&Type>) -> Typed {
        let hint = if let Some(Type::Cell(contents)) = hint { Some(&**contents) } else { None };
        let (op, ty) = self.infer(contents, hint)?;
        Ok((Op::Command(Command::NewCell, [op].into()), Type::Cell(ty.into())))
    }

    fn uses(&mut self, feature: &Expr) -> Typed {
        let ExprKind::Text(name) = &feature.kind else {
            return Err(feature.span.says("expected a feature's name, in quotes"));
        };
        without_value(Command::Uses(self.feature_number(name) as u32), [])
    }

    pub fn feature_number(&mut self, name: &str) -> usize {
        self.features.iter().position(|known| known == name).unwrap_or_else(|| {
            self.features.push(name.to_owned());
            self.features.len() - 1
        })
    }

    fn escape(&mut self, name: &Name, given: &[Expr], any: Type) -> Typed {
        let escapes = &self.names.escapes;
        let is_named = |own: &str| matches!(given.first(), Some(Expr { kind: ExprKind::Name(first), .. }) if first == own);
        let index = escapes.iter().position(|(own, _)| is_named(own));
        let index =
            index.ok_or_else(|| name.span.says("the first argument must name an `escape`"))?;
        let (is_catch, carried) = (name.text == "catch", &escapes[index].1);
        check_count(
            1 + usize::from(is_catch || *carried != Type::NOTHING),
            given.len(),
            name.span,
        )?;
        let value = given.get(1).map_or(Ok(Op::Constant(0)), |value| self.check(value, carried))?;
        Ok(match is_catch {
            true => (Op::Command(Command::Catch(index as u32), [value].into()), carried.clone()),
            false => (Op::Command(Command::Leave(index as u32), [value].into()), any),
        })
    }
}
