//! Where a program uses each feature.

use super::features::{LARGEST_SMALL, TRICKY_NAMES};
use super::walk;
use crate::model::{DOUBTFUL, Use};
use faithful_reference::sysy::*;
use faithful_reference::{Offset, with_stack};

pub fn of(program: &Program) -> Vec<Use> {
    let mut scan = Scan::new(&program.names);
    program.items.iter().for_each(|item| scan.item(item));
    let doubts = program
        .doubts()
        .into_iter()
        .map(|doubt| Use { near: doubt.range.start, ..Use::of(DOUBTFUL) });
    scan.uses.into_iter().chain(doubts).collect()
}

/// Walks in the order of the text, and notes each use.
pub struct Scan<'a> {
    pub uses: Vec<Use>,
    names: &'a [String],
    near: Offset,
    function: Option<Name>,
    /// Whether this is in the right operand of `&&` or `||`.
    is_guarded: bool,
    in_sight: Vec<Name>,
    /// For each name, how often it is among those.
    declarations: Vec<u32>,
}

impl<'a> Scan<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Scan {
            uses: Vec::new(),
            names,
            near: Offset(0),
            function: None,
            is_guarded: false,
            in_sight: Vec::new(),
            declarations: vec![0; names.len()],
        }
    }

    fn note(&mut self, holds: bool, feature: &'static str, spelling: &'static str) {
        self.uses.extend(holds.then_some(Use { feature, near: self.near.0 as usize, spelling }));
    }

    fn name(&mut self, name: Name) {
        self.near = name.at;
        self.note(TRICKY_NAMES.contains(&&*self.names[name.index()]), "tricky-names", "");
    }

    fn declare(&mut self, ty: Type, name: Name, dimensions: Option<&[Expr]>) {
        self.note(ty == Type::Float, "floats", "float");
        self.name(name);
        self.note(self.declarations[name.index()] > 0, "shadowing", "");
        self.note(dimensions.is_some(), "arrays", "[");
        self.declarations[name.index()] += 1;
        self.in_sight.push(name);
        dimensions.into_iter().flatten().for_each(|length| self.expr(length, false));
    }

    fn scope(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.in_sight.len();
        inside(self);
        self.in_sight.drain(outer..).for_each(|name| self.declarations[name.index()] -= 1);
    }

    pub fn item(&mut self, item: &Item) {
        match item {
            Item::Declaration(global) => {
                self.declaration(global);
                self.note(true, "globals", "");
            }
            Item::Function(Function { result, name, parameters, body }) => self.scope(|scan| {
                scan.note(*result == Type::Float, "floats", "float");
                scan.name(*name);
                scan.note(scan.names[name.index()] != "main", "functions", "");
                scan.function = Some(*name);
                parameters
                    .iter()
                    .for_each(|own| scan.declare(own.ty, own.name, own.dimensions.as_deref()));
                body.iter().for_each(|statement| scan.listed(statement));
            }),
        }
    }

    pub fn declaration(&mut self, Declaration { constant, ty, definitions }: &Declaration) {
        self.note(*constant, "constants", "const");
        for Definition { name, dimensions, initial } in definitions {
            self.declare(*ty, *name, Some(&dimensions[..]).filter(|all| !all.is_empty()));
            self.note(true, "variables", "");
            initial.iter().for_each(|initial| self.initial(initial));
        }
    }

    fn initial(&mut self, initial: &Initial) {
        match initial {
            Initial::Value(value) => self.expr(value, false),
            Initial::List(all) => with_stack(|| all.iter().for_each(|each| self.initial(each))),
        }
    }

    /// A statement that stands among others, and not as the body of one.
    pub fn listed(&mut self, statement: &Statement) {
        match statement {
            Statement::Evaluate(Some(Expr::Call(..))) => {}
            Statement::Evaluate(_) => self.note(true, "blocks", ""),
            other => self.note(matches!(other, Statement::Block(_)), "blocks", ""),
        }
        self.statement(statement);
    }

    fn statement(&mut self, statement: &Statement) {
        with_stack(|| match statement {
            Statement::Declare(local) => self.declaration(local),
            Statement::Assign(target, value) => {
                self.place(target);
                self.expr(value, false);
            }
            Statement::Evaluate(value) => value.iter().for_each(|value| self.expr(value, false)),
            Statement::Block(all) => {
                self.scope(|scan| all.iter().for_each(|each| scan.listed(each)))
            }
            Statement::If(test, yes, no) => {
                self.note(true, "if", "if");
                self.expr(test, true);
                [yes].into_iter().chain(no).for_each(|branch| self.statement(branch));
            }
            Statement::While(test, body) => {
                self.note(true, "while", "while");
                self.expr(test, true);
                self.statement(body);
            }
            Statement::Break(at) | Statement::Continue(at) => {
                self.near = *at;
                self.note(true, "jumps", "");
            }
            Statement::Return(value, at) => {
                self.near = *at;
                value.iter().for_each(|value| self.expr(value, false));
            }
        })
    }

    fn place(&mut self, place: &Place) {
        self.near = place.name.at;
        place.indices.iter().for_each(|index| self.expr(index, false));
    }

    /// In the 2022 grammar a test reaches down to the first parenthesis, bracket or argument.
    pub fn expr(&mut self, expr: &Expr, is_in_test: bool) {
        with_stack(|| match expr {
            Expr::Int(value, _) => self.note(*value > LARGEST_SMALL, "large-numerals", ""),
            Expr::Float(..) => self.note(true, "floats", ""),
            Expr::Text(_) => {}
            Expr::Place(place) => self.place(place),
            Expr::Call(name, arguments) => {
                self.call(*name);
                arguments.iter().for_each(|argument| self.expr(argument, false));
            }
            Expr::Group(inner) => {
                self.note(true, "operators", "");
                self.expr(inner, false);
            }
            Expr::Unary(sign, inner) => {
                self.note(true, "operators", ["+", "-", "!"][*sign as usize]);
                self.note(*sign == Sign::Not && !is_in_test, "condition-values", "!");
                self.expr(inner, is_in_test && !matches!(***inner, Expr::Binary(..)));
            }
            Expr::Binary(operator, left, right) => {
                self.binary(*operator, [left, right], is_in_test)
            }
        })
    }

    fn binary(&mut self, operator: Operator, [left, right]: [&Expr; 2], is_in_test: bool) {
        let is_bare =
            |side: &Expr, level| !matches!(side, Expr::Binary(inner, ..) if inner.level() < level);
        let (spelling, is_logical) =
            (operator.spelling(), matches!(operator, Operator::And | Operator::Or));
        self.expr(left, is_in_test && is_bare(left, operator.level()));
        self.note(true, "operators", spelling);
        self.note(!operator.is_arithmetic() && !is_in_test, "condition-values", spelling);
        self.note(matches!(operator, Operator::Divide | Operator::Remainder), "division", spelling);
        self.note(is_logical, "short-circuit", spelling);
        self.note(is_logical && may_need_skipping(right), "lazy-operands", spelling);
        let divides_by_zero = matches!(operator, Operator::Divide | Operator::Remainder)
            && matches!(right, Expr::Int(0, _));
        self.note(divides_by_zero && !self.is_guarded, DOUBTFUL, spelling);

        let was_guarded = self.is_guarded;
        self.is_guarded |= is_logical;
        self.expr(right, is_in_test && is_bare(right, operator.level() + 1));
        self.is_guarded = was_guarded;
    }

    fn call(&mut self, name: Name) {
        use Library::*;
        self.near = name.at;
        self.note(self.function == Some(name), "recursion", "");
        let Some(routine) = Library::of(name) else { return };
        self.note(matches!(routine, GetInt | GetCh | GetFloat | GetArray | GetFArray), "read", "");
        self.note(
            matches!(routine, PutInt | PutCh | PutFloat | PutArray | PutFArray | PutF),
            "output",
            "",
        );
        self.note(matches!(routine, GetFloat | GetFArray | PutFloat | PutFArray), "floats", "");
        self.note(matches!(routine, StartTime | StopTime), "timers", "");
        self.note(routine == PutF, "putf", "");
    }
}

/// Whether evaluating it when it should be skipped could show.
fn may_need_skipping(expr: &Expr) -> bool {
    let may_fault = match expr {
        Expr::Binary(Operator::Divide | Operator::Remainder, _, divisor) => {
            !matches!(***divisor, Expr::Int(1.., _))
        }
        other => matches!(other, Expr::Call(..)),
    };
    may_fault || with_stack(|| walk::operands(expr).into_iter().any(may_need_skipping))
}
