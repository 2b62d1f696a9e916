//! Functions, and calls of them.

use super::declarations::offset;
use super::{Callee, Generator, Variable, build};
use faithful_reference::sysy::*;

/// Below this, a call has only leaves as its arguments.
const LOWEST_FUEL: i32 = -10;

impl Generator<'_, '_> {
    pub fn function(&mut self, may_recurse: bool) {
        let result = if self.dice.percent(25) { Type::Void } else { self.any_type() };
        let (name, recurses) = (
            self.new_name(),
            may_recurse
                && self.style.branches
                && !self.banned.contains(&"operators")
                && self.dice.percent(50),
        );
        self.returns = Some(result);
        let (callee, function) = self.scoped(|generator| {
            let count =
                generator.dice.pick(&[1, 0, 1, 1, 2, 2, 2, 3, 3, 4, 10]).max(recurses.into());
            let parameters: Vec<Parameter> =
                (0..count).map(|position| generator.parameter(recurses && position == 0)).collect();
            let callee = Callee {
                name,
                result,
                parameters: generator.scope[generator.innermost..].to_vec(),
                is_called: false,
            };
            let body = generator.function_body(recurses.then_some(&callee));
            (callee, Function { result, name, parameters, body })
        });
        self.returns = None;
        self.callees.push(callee);
        self.items.push(Item::Function(function));
    }

    /// Declares a parameter, with a sample value.
    fn parameter(&mut self, counts_down: bool) -> Parameter {
        let name = self.variable_name();
        let (ty, mut dimensions) = if counts_down {
            (Type::Int, Vec::new())
        } else {
            (self.any_type(), self.any_dimensions())
        };
        dimensions.truncate(2);
        let lengths: Vec<Expr> =
            dimensions.iter().map(|&length| build::int(length as i32)).collect();
        let mut sample = || Initial::Value(build::int(self.dice.between(1, 5) as i32));
        let initial = if dimensions.is_empty() {
            sample()
        } else {
            Initial::List(
                (0..dimensions.iter().product()).map(|_| sample()).collect::<Vec<_>>().into(),
            )
        };
        let parameter = Parameter {
            ty,
            name,
            dimensions: lengths.split_first().map(|(_, inner)| inner.to_vec()),
        };
        let sample = build::declaration(ty, name, lengths, Some(initial));
        self.rehearse(|interpreter| interpreter.declare(&sample, false))
            .into_iter()
            .for_each(|((), state)| self.state = state);
        self.scope.push(Variable { name, ty, dimensions, constant: false, protected: counts_down });
        parameter
    }

    fn function_body(&mut self, itself: Option<&Callee>) -> Vec<Statement> {
        let mut body = Vec::new();
        let counter = itself.map(|itself| build::variable(itself.parameters[0].name));
        if let Some(counter) = counter.clone() {
            let plain = build::returning(
                self.returns.filter(|&ty| ty != Type::Void).map(|_| build::int(1)),
            );
            let leave =
                Some(self.any_return()).filter(|leave| self.permits(|scan| scan.listed(leave)));
            body.push(Statement::If(
                Expr::binary(Operator::AtMost, counter, build::int(0)),
                leave.unwrap_or(plain).into(),
                None,
            ));
        }
        while self.fuel > 0 && !self.dice.is_spent() {
            self.statement(&mut body);
        }
        self.recent.clear();
        let mut result =
            self.returns.filter(|&ty| ty != Type::Void).map(|ty| self.any_expr_for(ty));
        if result.as_ref().is_some_and(|result| {
            !self.permits(|scan| scan.expr(result, false)) || self.peek(result).is_none()
        }) {
            result = Some(build::int(1));
        }
        if let Some((itself, counter)) = itself.zip(counter) {
            let same =
                itself.parameters[1..].iter().map(|parameter| build::variable(parameter.name));
            let again = Expr::Call(
                itself.name,
                [offset(counter, -1)].into_iter().chain(same).collect::<Vec<_>>().into(),
            );
            match result.take() {
                Some(value) => result = Some(Expr::binary(Operator::Add, again, value)),
                None => body.push(Statement::Evaluate(Some(again))),
            }
        }
        // Of many parameters, the last are the ones that go astray.
        if self.dice.percent(60) {
            self.show_variables(self.innermost.max(self.scope.len().saturating_sub(4)), &mut body);
        }
        body.extend((result.is_some() || self.dice.percent(30)).then(|| build::returning(result)));
        body
    }

    /// An array, or a part of one, that an array parameter can stand for. Two may be the same.
    fn array_for(&mut self, parameter: &Variable) -> Option<Expr> {
        let (rank, wanted) = (parameter.dimensions.len(), &parameter.dimensions);
        let fits = |own: &[usize]| own[0] >= wanted[0] && own[1..] == wanted[1..];
        let at = self.visible(|array| {
            array.ty == parameter.ty
                && !array.constant
                && array
                    .dimensions
                    .len()
                    .checked_sub(rank)
                    .is_some_and(|outer| fits(&array.dimensions[outer..]))
        })?;
        Some(Expr::Place(self.element_of(at, self.scope[at].dimensions.len() - rank)))
    }

    fn call(&mut self, callee: usize) -> Option<Expr> {
        let Callee { name, parameters, .. } = self.callees[callee].clone();
        let mut argument = |parameter: &Variable| match parameter.dimensions[..] {
            [] if parameter.protected => Some(build::int(self.dice.between(0, 4) as i32)),
            [] => {
                let ty = if self.dice.percent(25) { self.any_type() } else { parameter.ty };
                let operators = usize::from(self.fuel > LOWEST_FUEL && self.dice.percent(30));
                Some(self.expr(ty, operators))
            }
            _ => self.array_for(parameter),
        };
        Some(Expr::Call(
            name,
            parameters.iter().map(&mut argument).collect::<Option<Vec<_>>>()?.into(),
        ))
    }

    pub fn call_of_type(&mut self, ty: Type) -> Option<Expr> {
        let (count, start) = (self.callees.len(), self.dice.below(self.callees.len()));
        let callee =
            (start..count).chain(0..start).find(|&callee| self.callees[callee].result == ty)?;
        self.call(callee)
    }

    pub fn call_any(&mut self, out: &mut Vec<Statement>) {
        let callee = self.dice.below(self.callees.len());
        self.call_statement(callee, out);
    }

    /// Calls a function and shows its value, after declaring any array that it needs.
    pub fn call_statement(&mut self, callee: usize, out: &mut Vec<Statement>) -> bool {
        let Callee { result, parameters, .. } = self.callees[callee].clone();
        for parameter in parameters.iter().filter(|parameter| !parameter.dimensions.is_empty()) {
            if self.array_for(parameter).is_none() {
                self.array_around(parameter, out);
            }
        }
        let Some(call) = self.call(callee) else { return false };
        let called = match result {
            Type::Int | Type::Float if self.style.prints => self.print(call, result, out),
            _ => self.attempt(Statement::Evaluate(Some(call)), out),
        };
        self.callees[callee].is_called |= called && self.returns.is_none();
        called
    }

    /// Declares an array of a parameter's shape, or of several of them.
    fn array_around(&mut self, parameter: &Variable, out: &mut Vec<Statement>) {
        let dimensions: Vec<usize> = self
            .dice
            .percent(40)
            .then_some(2)
            .into_iter()
            .chain(parameter.dimensions.clone())
            .collect();
        let (name, lengths) =
            (self.new_name(), dimensions.iter().map(|&length| build::int(length as i32)).collect());
        let elements: Vec<Initial> = (0..dimensions.iter().product::<usize>().min(5))
            .map(|_| Initial::Value(self.literal(parameter.ty)))
            .collect();
        if self.attempt(
            Statement::Declare(build::declaration(
                parameter.ty,
                name,
                lengths,
                Some(Initial::List(elements.into())),
            )),
            out,
        ) {
            self.scope.push(Variable { name, dimensions, ..parameter.clone() });
        }
    }
}
