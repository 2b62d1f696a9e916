//! Gives each declaration a name of its own, since the other passes know a variable by its name.

use super::Edits;
use super::functions::functions;
use crate::languages::names;
use crate::languages::sysy::walk::{self, change, read::Part};
use faithful_reference::sysy::*;
use faithful_reference::with_stack;
use rustc_hash::FxHashSet;

/// The name of each function, parameter and variable, in their order.
pub fn declarations(program: &Program) -> Vec<Name> {
    let mut all = Vec::new();
    walk::read::program(program, &mut |part| match part {
        Part::Function(function) => {
            all.push(function.name);
            all.extend(function.parameters.iter().map(|parameter| parameter.name));
        }
        Part::Declaration(declared) => all.extend(declared.definitions.iter().map(|own| own.name)),
        _ => {}
    });
    all
}

/// How many declarations repeat a name.
pub fn count(program: &Program) -> usize {
    let mut seen = FxHashSet::default();
    declarations(program).into_iter().filter(|name| !seen.insert(name.index())).count()
}

pub fn separate(edits: &mut Edits) {
    let needed = count(&edits.case.program);
    edits.add(move |case| {
        let taken = functions(&case.program).map(|(_, own)| own.name.index()).collect();
        let Program { names, items } = &mut case.program;
        let mut renamer = Renamer {
            meanings: (0..names.len()).map(Name::new).collect(),
            hidden: Vec::new(),
            taken,
            next: names.len(),
        };
        let known: FxHashSet<String> = names.iter().cloned().collect();
        names.extend((0..).map(names::plain).filter(|own| !known.contains(own)).take(needed));
        items.iter_mut().for_each(|item| renamer.item(item));
    });
}

struct Renamer {
    /// For each old name, the new name of the variable that it means here.
    meanings: Vec<Name>,
    /// What the declarations of the open scopes have overwritten there.
    hidden: Vec<(usize, Name)>,
    taken: FxHashSet<usize>,
    /// The first spare name.
    next: usize,
}

impl Renamer {
    fn item(&mut self, item: &mut Item) {
        match item {
            Item::Declaration(global) => self.declaration(global),
            Item::Function(function) => self.scope(|renamer| {
                for Parameter { name, dimensions, .. } in &mut function.parameters {
                    dimensions.iter_mut().flatten().for_each(|length| renamer.expr(length));
                    renamer.declare(name);
                }
                function.body.iter_mut().for_each(|statement| renamer.statement(statement));
            }),
        }
    }

    fn scope(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.hidden.len();
        with_stack(|| inside(self));
        self.hidden.drain(outer..).rev().for_each(|(old, meaning)| self.meanings[old] = meaning);
    }

    fn declare(&mut self, name: &mut Name) {
        let old = name.index();
        if !self.taken.insert(old) {
            *name = Name::new(self.next);
            self.next += 1;
        }
        self.hidden.push((old, std::mem::replace(&mut self.meanings[old], *name)));
    }

    fn declaration(&mut self, declared: &mut Declaration) {
        for Definition { name, dimensions, initial } in &mut declared.definitions {
            dimensions.iter_mut().for_each(|length| self.expr(length));
            self.declare(name);
            initial.iter_mut().for_each(|all| change::initial(all, &mut |part| self.place(part)));
        }
    }

    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Declare(local) => self.declaration(local),
            Statement::Block(all) => {
                self.scope(|renamer| all.iter_mut().for_each(|inner| renamer.statement(inner)))
            }
            Statement::If(test, yes, no) => {
                self.expr(test);
                with_stack(|| [yes].into_iter().chain(no).for_each(|inner| self.statement(inner)));
            }
            Statement::While(test, body) => {
                self.expr(test);
                with_stack(|| self.statement(body));
            }
            simple => change::statement(simple, &mut |part| self.place(part)),
        }
    }

    fn expr(&self, expr: &mut Expr) {
        change::expr(expr, &mut |part| self.place(part));
    }

    fn place(&self, part: change::Part) {
        if let change::Part::Place(place) = part {
            place.name = self.meanings[place.name.index()];
        }
    }
}
