//! Statements.

use super::declarations::offset;
use super::{Generator, Variable, build};
use faithful_reference::Offset;
use faithful_reference::sysy::*;
use std::fmt::Write;

const MAX_DEPTH: usize = 4;
const MAX_ROWS_SHOWN: usize = 3;

type Maker<G> = fn(&mut G, &mut Vec<Statement>);

impl Generator<'_, '_> {
    pub fn statement(&mut self, out: &mut Vec<Statement>) {
        self.fuel -= 1;
        self.recent.clear();
        let (style, nests) = (&self.style, self.depth < MAX_DEPTH && self.fuel > 0);
        let may_leave = (self.in_loop.is_some() && style.jumps) || self.returns.is_some();
        let table: [(bool, u32, Maker<Self>); 12] = [
            (true, 10, Self::assignment),
            (true, 4, Self::local),
            (style.prints, 4, Self::print_any),
            (style.branches && nests, 6, Self::branch),
            (style.loops && nests, 4, Self::counted_loop),
            (style.branches && may_leave, if self.in_loop.is_some() { 8 } else { 2 }, Self::leave),
            (!self.callees.is_empty(), 4, Self::call_any),
            (style.reads && self.depth == 0, 3, Self::read),
            (style.blocks && nests, 1, Self::inner_block),
            (style.blocks, 1, Self::discarded),
            (style.formats, 2, Self::print_formatted),
            (style.timers && self.depth == 0, 1, Self::timed),
        ];
        self.dice.row(table)(self, out);
    }

    fn target(&mut self) -> Option<(Place, Type)> {
        let at = self.visible(|variable| !variable.constant && !variable.protected)?;
        Some((self.element_of(at, usize::MAX), self.scope[at].ty))
    }

    fn assignment(&mut self, out: &mut Vec<Statement>) {
        let Some((target, ty)) = self.target() else { return self.local(out) };
        let mut value = self.any_expr_for(ty);
        // An update keeps the old value in sight.
        if self.dice.percent(35) {
            value = Expr::binary(
                self.dice.pick(&[Operator::Add, Operator::Subtract]),
                Expr::Place(target.clone()),
                value,
            );
        }
        self.attempt(Statement::Assign(target, value), out);
    }

    pub fn print(&mut self, value: Expr, ty: Type, out: &mut Vec<Statement>) -> bool {
        let printed = self.attempt(
            build::call(
                if ty == Type::Float { Library::PutFloat } else { Library::PutInt },
                vec![value],
            ),
            out,
        );
        out.extend(printed.then(|| build::call(Library::PutCh, vec![self.count(10)])));
        printed
    }

    fn print_formatted(&mut self, out: &mut Vec<Statement>) {
        let ty = self.any_type();
        let format = if ty == Type::Float {
            self.dice.pick(&["%f", "%a"])
        } else {
            self.dice.pick(&["%d", "%d%%"])
        };
        let arguments = vec![
            Expr::Text(format!("\"%c={format}\\n\"").into()),
            build::int(120),
            self.expr(ty, 1),
        ];
        self.attempt(build::call(Library::PutF, arguments), out);
    }

    fn timed(&mut self, out: &mut Vec<Statement>) {
        out.push(build::call(Library::StartTime, Vec::new()));
        self.assignment(out);
        out.push(build::call(Library::StopTime, Vec::new()));
    }

    /// An expression as a statement.
    fn discarded(&mut self, out: &mut Vec<Statement>) {
        let value = self.any_expr_for(Type::Int);
        self.attempt(Statement::Evaluate(Some(value)), out);
    }

    fn print_any(&mut self, out: &mut Vec<Statement>) {
        let ty = self.any_type();
        let value = self.any_expr_for(ty);
        self.print(value, ty, out);
    }

    /// Prints the variables from `first` on that are in sight.
    pub fn show_variables(&mut self, first: usize, out: &mut Vec<Statement>) {
        for at in first..if self.style.prints { self.scope.len() } else { 0 } {
            let Variable { name, ty, ref dimensions, constant, protected } = self.scope[at].clone();
            if protected || self.scope[at + 1..].iter().any(|inner| inner.name == name) {
                continue;
            }
            let (Some((&length, outer)), false) = (dimensions.split_last(), constant) else {
                let element = self.element_of(at, usize::MAX);
                self.print(Expr::Place(element), ty, out);
                continue;
            };
            let rows: usize = outer.iter().product();
            let start = self.dice.below(rows);
            for row in (start..rows).chain(0..start).take(MAX_ROWS_SHOWN) {
                let index = |level: usize| {
                    build::int(
                        (row / outer[level + 1..].iter().product::<usize>() % outer[level]) as i32,
                    )
                };
                let arguments = vec![
                    self.count(length),
                    Expr::Place(build::place(name, (0..outer.len()).map(index).collect())),
                ];
                out.push(build::call(
                    if ty == Type::Float { Library::PutFArray } else { Library::PutArray },
                    arguments,
                ));
            }
        }
    }

    /// A few statements, and the showing of what they declared.
    pub fn statements(&mut self, count: usize, out: &mut Vec<Statement>) {
        let first = self.scope.len();
        (0..count).for_each(|_| self.statement(out));
        self.show_variables(first, out);
    }

    fn body(&mut self) -> Statement {
        let (count, mut statements) = (self.dice.pick(&[1, 1, 2, 3]), Vec::new());
        self.scoped(|generator| generator.statements(count, &mut statements));
        match statements[..] {
            [] if self.dice.percent(50) => Statement::Evaluate(None),
            [Statement::Declare(_)] => Statement::Block(statements.into()),
            [_] if self.dice.percent(70) => statements.remove(0),
            _ => Statement::Block(statements.into()),
        }
    }

    fn inner_block(&mut self, out: &mut Vec<Statement>) {
        let block = self.body();
        self.attempt(block, out);
    }

    fn any_test(&mut self) -> Expr {
        let inside = self.dice.below(self.style.operators.min(3) + 1);
        self.test(inside)
    }

    fn branch(&mut self, out: &mut Vec<Statement>) {
        let (test, yes) = (self.any_test(), self.body());
        let no = self.dice.percent(50).then(|| self.body());
        let yes = if no.is_some() && yes.ends_in_open_if() {
            Statement::Block(vec![yes].into())
        } else {
            yes
        };
        self.attempt(Statement::If(test, yes.into(), no.map(Body::from)), out);
    }

    /// `break`, `continue` or `return`, under a test.
    fn leave(&mut self, out: &mut Vec<Statement>) {
        let (test, at) = (self.any_test(), Offset::default());
        let jump = match (self.in_loop.filter(|_| self.style.jumps), self.returns) {
            (Some(true), _) if self.dice.percent(50) => Statement::Continue(at),
            (Some(_), None) => Statement::Break(at),
            (Some(_), _) if self.dice.percent(70) => Statement::Break(at),
            _ => self.any_return(),
        };
        self.attempt(Statement::If(test, jump.into(), None), out);
    }

    pub fn any_return(&mut self) -> Statement {
        build::returning(
            self.returns.filter(|&ty| ty != Type::Void).map(|ty| self.any_expr_for(ty)),
        )
    }

    fn counted_loop(&mut self, out: &mut Vec<Statement>) {
        let (name, turns, step) = (
            self.new_name(),
            self.dice.pick(&[2, 0, 1, 2, 3, 3, 4]),
            self.dice.pick(&[1, 1, -1, 2]),
        );
        let first = if step < 0 { turns } else { 0 };
        let declared = build::declaration(
            Type::Int,
            name,
            Vec::new(),
            Some(Initial::Value(build::int(first))),
        );
        if !self.attempt(Statement::Declare(declared), out) {
            return;
        }
        self.scope.push(Variable {
            name,
            ty: Type::Int,
            dimensions: Vec::new(),
            constant: false,
            protected: true,
        });
        let (counter, at) = (|| build::variable(name), self.scope.len() - 1);
        let relation = self
            .dice
            .pick(&[if step < 0 { Operator::Greater } else { Operator::Less }, Operator::Unequal]);
        let mut test = Expr::binary(relation, counter(), build::int(first + step * turns));
        if self.style.logic && self.dice.percent(20) {
            test = Expr::binary(Operator::And, test, self.any_test());
        }
        let (advance, steps_first) = (
            Statement::Assign(build::place(name, Vec::new()), offset(counter(), step)),
            self.dice.percent(50),
        );
        let (outer, mut body, count) =
            (self.in_loop.replace(steps_first), Vec::new(), self.dice.pick(&[1, 2, 2, 3]));
        self.scoped(|generator| {
            if steps_first {
                generator.attempt(advance, &mut body);
                generator.statements(count, &mut body);
            } else {
                generator.statements(count, &mut body);
                body.push(advance);
            }
        });
        (self.in_loop, self.scope[at].protected) = (outer, false);
        self.attempt(Statement::While(test, Statement::Block(body.into()).into()), out);
    }

    fn read(&mut self, out: &mut Vec<Statement>) {
        let Some(at) = self.visible(|variable| !variable.constant && !variable.protected) else {
            return;
        };
        let (Variable { ty, dimensions, .. }, length) = (self.scope[at].clone(), self.input.len());
        let routine = match (ty, dimensions.last()) {
            (Type::Float, None) => Library::GetFloat,
            (Type::Float, Some(_)) => Library::GetFArray,
            (_, None) => self.dice.pick(&[Library::GetInt, Library::GetInt, Library::GetCh]),
            (_, Some(_)) => Library::GetArray,
        };
        let count = dimensions.last().map(|&length| self.dice.below(length + 1));
        count.iter().for_each(|count| _ = write!(self.input, " {count}"));
        for _ in 0..count.unwrap_or(1) {
            _ = match routine {
                Library::GetCh => write!(self.input, "{}", self.dice.pick(&['\n', ' ', '#'])),
                Library::GetFloat | Library::GetFArray => {
                    write!(self.input, " {:?}", self.dice.between(-30, 30) as f32 / 10.0)
                }
                _ => write!(self.input, " {}", self.dice.between(-9, 40)),
            };
        }
        let place = self.element_of(at, dimensions.len().saturating_sub(1));
        let statement = match count {
            Some(_) => build::call(routine, vec![Expr::Place(place)]),
            None => Statement::Assign(place, Expr::Call(routine.name(), Vec::new().into())),
        };
        if !self.attempt(statement, out) {
            self.input.truncate(length);
        }
    }
}
