//! Generates legal programs, and near misses that break exactly one condition.

use super::walk::{self, Part};
use crate::languages::names;
use crate::model::Dice;
use crate::model::Options;
use faithful_reference::Offset;
use faithful_reference::eva::{Block, Declaration, Expr, Group, Name, Statement, Type};

const MAX_DEPTH: usize = 4;
const ATTEMPTS: usize = 6;

#[derive(Clone, PartialEq)]
enum Meaning {
    Variable(Type),
    Procedure(Vec<Type>),
}

struct Generator<'a, 'b> {
    dice: &'a mut Dice<'b>,
    options: &'a Options,
    /// Everything declared around this point, innermost last.
    scope: Vec<(String, Meaning)>,
    /// How many names there are to choose from. With few, they often hide each other.
    alphabet: usize,
    fuel: i32,
    depth: usize,
}

pub fn generate<'a>(dice: &'a mut Dice, options: &'a Options) -> Block {
    let (fuel, alphabet) =
        (dice.pick(&[2., 6., 12., 20., 30., 50.]) * options.scale, dice.pick(&[3, 6, 12]));
    let is_near_miss = options.allows("near-misses") && dice.percent(60);
    let mut generator =
        Generator { dice, options, scope: Vec::new(), alphabet, fuel: fuel as i32, depth: 0 };
    let legal = generator.block();
    let mut attempts =
        (0..if is_near_miss { ATTEMPTS } else { 0 }).map(|_| generator.spoilt(legal.clone()));
    attempts.find(|program| program.check().len() == 1).unwrap_or(legal)
}

pub fn name(text: String) -> Name {
    Name { text, at: Offset::default() }
}

impl Generator<'_, '_> {
    fn any_type(&mut self) -> Type {
        self.dice.pick(&[Type::Char, Type::String])
    }

    /// Declares a name that the scope beginning at `start` does not have yet.
    fn declare(&mut self, start: usize, meaning: Meaning) -> Name {
        let start = if self.options.allows("shadowing") { start } else { 0 };
        let is_free = |text: &String| self.scope[start..].iter().all(|(known, _)| known != text);
        let text = (self.dice.below(self.alphabet)..)
            .map(names::plain)
            .find(|text| is_free(text) && text != "eq")
            .unwrap_or_default();
        self.scope.push((text.clone(), meaning));
        name(text)
    }

    fn group(&mut self, start: usize, ty: Type, count: usize) -> Group {
        Group {
            ty,
            names: (0..count).map(|_| self.declare(start, Meaning::Variable(ty))).collect(),
        }
    }

    fn block(&mut self) -> Block {
        let start = self.scope.len();
        let mut declarations = Vec::new();
        let mut procedures = Vec::new();
        for position in 0..1 + self.dice.below(4) {
            if self.options.allows("procedures") && self.fuel > 0 && self.dice.percent(40) {
                let groups = if self.options.allows("parameters") {
                    self.dice.pick(&[0, 1, 2, 2, 3])
                } else {
                    0
                };
                let groups: Vec<(Type, usize)> =
                    (0..groups).map(|_| (self.any_type(), self.dice.pick(&[1, 1, 2]))).collect();
                let types =
                    groups.iter().flat_map(|&(ty, count)| std::iter::repeat_n(ty, count)).collect();
                procedures.push((position, self.declare(start, Meaning::Procedure(types)), groups));
            } else {
                let (ty, count) = (self.any_type(), 1 + self.dice.below(3));
                declarations.push(Declaration::Variables(self.group(start, ty, count)));
            }
        }
        // Bodies come last, since they see the whole block.
        for (position, name, groups) in procedures {
            let inner = self.scope.len();
            let parameters =
                groups.into_iter().map(|(ty, count)| self.group(inner, ty, count)).collect();
            declarations
                .insert(position, Declaration::Procedure(name, parameters, self.statement()));
            self.scope.truncate(inner);
        }
        let statements = self.statements(if self.depth == 0 { 12 } else { 3 });
        self.scope.truncate(start);
        Block { declarations: declarations.into(), statements: statements.into() }
    }

    fn statements(&mut self, most: usize) -> Vec<Statement> {
        let mut statements = vec![self.statement()];
        while statements.len() < most && self.fuel > 0 && self.dice.percent(80) {
            statements.push(self.statement());
        }
        statements
    }

    /// A name that no inner declaration hides, and whose meaning `fits`.
    fn visible(&mut self, fits: impl Fn(&Meaning) -> bool) -> Option<(Name, Meaning)> {
        let start = self.dice.below(self.scope.len());
        let is_visible = |&index: &usize| {
            self.scope[index + 1..].iter().all(|(inner, _)| *inner != self.scope[index].0)
        };
        let found = (start..self.scope.len())
            .chain(0..start)
            .filter(|&index| fits(&self.scope[index].1))
            .find(is_visible)?;
        Some((name(self.scope[found].0.clone()), self.scope[found].1.clone()))
    }

    fn variable(&mut self, ty: Type) -> Option<Name> {
        self.visible(|meaning| *meaning == Meaning::Variable(ty)).map(|(name, _)| name)
    }

    fn statement(&mut self) -> Statement {
        self.fuel -= 1;
        self.depth += 1;
        let nests = u32::from(self.depth < MAX_DEPTH && self.fuel > 0);
        let made = match self.dice.weighted(&[
            2,
            2,
            2,
            5,
            2 * nests,
            nests,
            nests * u32::from(self.options.allows("blocks")),
        ]) {
            1 => self.variable(Type::Char).map(Statement::Input),
            2 => self
                .variable(Type::String)
                .map(|target| Statement::Cons(self.expr(Type::Char), target)),
            3 => match self.visible(|meaning| matches!(meaning, Meaning::Procedure(_))) {
                Some((callee, Meaning::Procedure(types))) => Some(Statement::Call(
                    callee,
                    types.into_iter().map(|ty| self.expr(ty)).collect(),
                )),
                _ => None,
            },
            4 => Some(self.any_type()).map(|ty| {
                Statement::Test(
                    self.dice.percent(50),
                    self.expr(ty),
                    self.expr(ty),
                    self.statement().into(),
                )
            }),
            5 => Some(Statement::Sequence(self.statements(3).into())),
            6 => Some(Statement::Block(self.block())),
            _ => None,
        };
        self.depth -= 1;
        made.unwrap_or_else(|| Statement::Output(self.expr(Type::Char)))
    }

    fn expr(&mut self, ty: Type) -> Expr {
        match (self.dice.below(8), ty) {
            (0, Type::Char) => Expr::Space,
            (0, Type::String) => Expr::Literal(String::new()),
            (1, Type::Char) => Expr::Literal("x".into()),
            (1, Type::String) => Expr::Literal("xy".into()),
            (2, Type::Char) => Expr::Head(self.expr(Type::String).into()),
            (2, Type::String) => Expr::Tail(self.expr(Type::String).into()),
            _ => self.variable(ty).map_or_else(
                || Expr::Literal(if ty == Type::Char { "z" } else { "zz" }.into()),
                Expr::Name,
            ),
        }
    }

    /// The program with one small change, which may or may not be illegal.
    fn spoilt(&mut self, mut program: Block) -> Block {
        let wanted = self.dice.below(4);
        let is_site = |part: &Part| match part {
            Part::Name(_) => wanted < 2,
            Part::Statement(Statement::Call(..)) => wanted == 2,
            Part::Group(_) | Part::Block(_) => wanted == 3,
            _ => false,
        };
        let (mut sites, mut numbers) = (Vec::new(), 0..);
        walk::block(&mut program, &mut |part| {
            sites.extend(numbers.next().filter(|_| is_site(&part)))
        });
        let site = sites.get(self.dice.below(sites.len())).copied().unwrap_or(usize::MAX);
        let other = name(names::plain(self.dice.below(self.alphabet + 2)));
        walk::edit(&mut program, site, |part| match part {
            Part::Name(name) => *name = other.clone(),
            Part::Group(group) => group.names.push(other.clone()),
            Part::Block(block) => block.declarations.push(Declaration::Variables(Group {
                ty: self.any_type(),
                names: vec![other.clone()],
            })),
            Part::Statement(Statement::Call(_, arguments)) => {
                let (position, ty) = (self.dice.below(arguments.len() + 1), self.any_type());
                let (removed, added) = self.dice.pick(&[(1, 0), (0, 1), (1, 1)]);
                arguments.splice(
                    position..arguments.len().min(position + removed),
                    (0..added).map(|_| self.expr(ty)),
                );
            }
            _ => {}
        });
        program
    }
}
