//! Eva's context conditions. A name is visible in its whole block, even before its declaration.

use super::ast::{Block, Declaration, Expr, Group, Name, Statement, Type};
use crate::{Error, with_stack};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Variable(Type),
    Procedure(&'a [Group]),
}

#[derive(Default)]
struct Checker<'a> {
    /// For each name, its meanings from the outermost in, each with the depth of its scope.
    meanings: FxHashMap<&'a str, Vec<(usize, Meaning<'a>)>>,
    depth: usize,
    errors: Vec<Error>,
}

impl Block {
    /// Every context condition that the program breaks.
    pub fn check(&self) -> Vec<Error> {
        let mut checker = Checker::default();
        checker.block(self);
        checker.errors
    }
}

fn variables(group: &Group) -> impl Iterator<Item = (&Name, Meaning<'_>)> {
    group.names.iter().map(|name| (name, Meaning::Variable(group.ty)))
}

impl<'a> Checker<'a> {
    fn complain(&mut self, name: &Name, complaint: &str) {
        self.errors.push(Error::about(&name.text, name.at, complaint));
    }

    fn scope(&mut self, names: Vec<(&'a Name, Meaning<'a>)>, inside: impl FnOnce(&mut Self)) {
        self.depth += 1;
        for &(name, meaning) in &names {
            let meanings = self.meanings.entry(&name.text).or_default();
            let twice = meanings.last().is_some_and(|(depth, _)| *depth == self.depth);
            meanings.push((self.depth, meaning));
            if twice {
                self.complain(name, "is declared twice");
            }
        }
        inside(self);
        names
            .iter()
            .for_each(|(name, _)| _ = self.meanings.get_mut(&*name.text).and_then(Vec::pop));
        self.depth -= 1;
    }

    fn block(&mut self, block: &'a Block) {
        let mut names = Vec::new();
        for declaration in block.declarations.iter() {
            match declaration {
                Declaration::Variables(group) => names.extend(variables(group)),
                Declaration::Procedure(name, parameters, _) => {
                    names.push((name, Meaning::Procedure(parameters)))
                }
            }
        }
        self.scope(names, |checker| {
            for declaration in block.declarations.iter() {
                if let Declaration::Procedure(_, parameters, body) = declaration {
                    checker.scope(parameters.iter().flat_map(variables).collect(), |checker| {
                        checker.statement(body)
                    });
                }
            }
            block.statements.iter().for_each(|statement| checker.statement(statement));
        });
    }

    fn meaning(&self, name: &Name) -> Option<Meaning<'a>> {
        Some(self.meanings.get(&*name.text)?.last()?.1)
    }

    fn variable(&mut self, name: &Name, wanted: Option<Type>) -> Option<Type> {
        match (self.meaning(name), wanted) {
            (Some(Meaning::Variable(ty)), _) if wanted.is_none_or(|wanted| wanted == ty) => {
                return Some(ty);
            }
            (None, _) => self.complain(name, "is not declared"),
            (_, Some(Type::Char)) => self.complain(name, "is not a char"),
            (_, Some(Type::String)) => self.complain(name, "is not a string"),
            (_, None) => self.complain(name, "is not a variable"),
        }
        None
    }

    /// The type of an expression, unless it has an error.
    fn expr(&mut self, expr: &Expr, wanted: Option<Type>) -> Option<Type> {
        match expr {
            Expr::Name(name) => return self.variable(name, wanted),
            Expr::Head(string) | Expr::Tail(string) => {
                _ = with_stack(|| self.expr(string, Some(Type::String)))
            }
            Expr::Literal(_) | Expr::Space => {}
        }
        expr.evident_type()
    }

    fn statement(&mut self, statement: &'a Statement) {
        with_stack(|| match statement {
            Statement::Input(name) => _ = self.variable(name, Some(Type::Char)),
            Statement::Output(value) => _ = self.expr(value, Some(Type::Char)),
            Statement::Block(block) => self.block(block),
            Statement::Sequence(all) => all.iter().for_each(|statement| self.statement(statement)),
            Statement::Test(_, left, right, then) => {
                let ty = self.expr(left, right.evident_type());
                self.expr(right, ty);
                self.statement(then);
            }
            Statement::Cons(value, name) => {
                self.expr(value, Some(Type::Char));
                self.variable(name, Some(Type::String));
            }
            Statement::Call(name, arguments) => self.call(name, arguments),
        });
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) {
        let given: Vec<Option<Type>> =
            arguments.iter().map(|argument| self.expr(argument, None)).collect();
        let Some(Meaning::Procedure(parameters)) = self.meaning(name) else {
            return self.complain(name, "is not a procedure");
        };
        let wanted: Vec<Type> =
            parameters.iter().flat_map(|group| group.names.iter().map(|_| group.ty)).collect();
        if given.len() != wanted.len() {
            self.complain(
                name,
                &format!("takes {} argument(s), but has {}", wanted.len(), given.len()),
            );
        } else if given
            .iter()
            .zip(wanted)
            .any(|(given, wanted)| given.is_some_and(|given| given != wanted))
        {
            self.complain(name, "has an argument of the wrong type");
        }
    }
}
