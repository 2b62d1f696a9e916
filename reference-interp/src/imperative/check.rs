//! Wren's context conditions: each variable is declared once, and used as its type allows.

use super::ast::{Command, Expr, Program, Type, Variable};
use crate::{Error, with_stack};

struct Checker<'a> {
    names: &'a [String],
    types: Vec<Option<Type>>,
    errors: Vec<Error>,
}

impl Program {
    /// Every context condition that the program breaks. Pam and IMP have none.
    pub fn check(&self) -> Vec<Error> {
        let mut checker =
            Checker { names: &self.names, types: vec![None; self.names.len()], errors: vec![] };
        for declaration in &self.declarations {
            for &variable in &declaration.variables {
                if checker.types[variable.index()].replace(declaration.ty).is_some() {
                    checker.complain(variable, "is declared twice");
                }
            }
        }
        if self.dialect.is_wren() {
            checker.commands(&self.body);
        }
        checker.errors
    }
}

impl Checker<'_> {
    fn complain(&mut self, variable: Variable, complaint: &str) {
        self.errors.push(Error::about(&self.names[variable.index()], variable.at, complaint));
    }

    fn variable(&mut self, variable: Variable, wanted: Option<Type>) {
        match (self.types[variable.index()], wanted) {
            (None, _) => self.complain(variable, "is not declared"),
            (Some(Type::Boolean), Some(Type::Integer)) => {
                self.complain(variable, "is a Boolean, where an integer is needed")
            }
            (Some(Type::Integer), Some(Type::Boolean)) => {
                self.complain(variable, "is an integer, where a Boolean is needed")
            }
            _ => {}
        }
    }

    fn commands(&mut self, commands: &[Command]) {
        with_stack(|| commands.iter().for_each(|command| self.command(command)));
    }

    fn command(&mut self, command: &Command) {
        match command {
            Command::Skip => {}
            Command::Assign(target, value) => {
                self.variable(*target, value.evident_type());
                self.expr(value, self.types[target.index()]);
            }
            Command::Read(targets) => {
                targets.iter().for_each(|&target| self.variable(target, Some(Type::Integer)))
            }
            Command::Write(values) => {
                values.iter().for_each(|value| self.expr(value, Some(Type::Integer)))
            }
            Command::If(test, yes, no) => {
                self.expr(test, Some(Type::Boolean));
                [yes].into_iter().chain(no).for_each(|branch| self.commands(branch));
            }
            Command::While(test, body)
            | Command::Repeat(body, test)
            | Command::Times(test, body) => {
                self.expr(test, Some(Type::Boolean));
                self.commands(body);
            }
        }
    }

    /// The syntax has settled the type of everything but variables.
    fn expr(&mut self, expr: &Expr, wanted: Option<Type>) {
        let (integer, boolean) = (Some(Type::Integer), Some(Type::Boolean));
        with_stack(|| match expr {
            Expr::Number(_) | Expr::Digits(_) | Expr::Truth(_) => {}
            Expr::Variable(variable) => self.variable(*variable, wanted),
            Expr::Group(inner) => self.expr(inner, wanted),
            Expr::Negate(inner) => self.expr(inner, integer),
            Expr::Not(inner) => self.expr(inner, boolean),
            Expr::Binary(operator, left, right) => {
                [left, right]
                    .into_iter()
                    .for_each(|operand| self.expr(operand, Some(operator.operands())));
            }
            Expr::Conditional(test, yes, no) => {
                [(test, boolean), (yes, integer), (no, integer)]
                    .into_iter()
                    .for_each(|(part, ty)| self.expr(part, ty));
            }
            Expr::Effect(commands, value) => {
                self.commands(commands);
                self.expr(value, integer);
            }
        });
    }
}
