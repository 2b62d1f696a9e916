//! SysY's context conditions on declarations and statements.

use super::ast::*;
use super::library::Library;
use super::typing::{Shape, Typed};
use super::values::Value;
use crate::{Error, ErrorKind, Offset, with_stack};
use rustc_hash::FxHashMap;

/// So that every offset in bytes fits in an `int`.
const MAX_ELEMENTS: usize = (1 << 29) - 1;

pub(super) struct Variable {
    pub shape: Shape,
    /// A constant's elements that are given, by offset.
    pub values: Option<FxHashMap<usize, Value>>,
    depth: usize,
}

#[derive(Clone)]
pub(super) struct Signature {
    pub result: Type,
    pub parameters: Vec<Shape>,
}

pub(super) struct Checker<'a> {
    pub names: &'a [String],
    /// For each name, its meanings from the outermost in.
    pub variables: Vec<Vec<Variable>>,
    pub functions: Vec<Option<Signature>>,
    /// The last name that was looked at, where an error with no name of its own is shown.
    pub near: Name,
    declared: Vec<Name>,
    depth: usize,
    loops: usize,
    result: Type,
    /// The variable whose initialiser is being checked.
    pub defining: Option<Name>,
    errors: Vec<Error>,
    doubts: Vec<Error>,
}

pub(super) type Checked<T = ()> = Result<T, Error>;

impl Program {
    /// The context conditions that the program breaks, at most one for each statement.
    pub fn check(&self) -> Vec<Error> {
        self.examine().errors
    }

    /// What [`Program::check`] lets through, though a definition of SysY or C++ does not.
    pub fn doubts(&self) -> Vec<Error> {
        self.examine().doubts
    }

    fn examine(&self) -> Checker<'_> {
        let mut checker = Checker {
            names: &self.names,
            variables: self.names.iter().map(|_| Vec::new()).collect(),
            functions: (0..self.names.len())
                .map(|index| Library::of(Name::new(index)).map(Library::signature))
                .collect(),
            near: Name::new(0),
            declared: Vec::new(),
            depth: 0,
            loops: 0,
            result: Type::Void,
            defining: None,
            errors: Vec::new(),
            doubts: Vec::new(),
        };
        for item in &self.items {
            let checked = match item {
                Item::Declaration(declaration) => checker.declaration(declaration),
                Item::Function(function) => checker.function(function),
            };
            checker.errors.extend(checked.err());
        }
        let main = self
            .names
            .iter()
            .position(|name| name == "main")
            .and_then(|main| checker.functions[main].as_ref());
        if !main.is_some_and(|main| main.result == Type::Int && main.parameters.is_empty()) {
            checker.errors.push(Error {
                kind: ErrorKind::Context,
                range: 0..0,
                message: "there is no function `int main()`".into(),
            });
        }
        checker
    }
}

impl Checker<'_> {
    pub fn require(&self, holds: bool, name: Name, complaint: &str) -> Checked {
        if holds { Ok(()) } else { Err(self.about(name, complaint)) }
    }

    pub fn doubt(&mut self, arises: bool, name: Name, complaint: &str) {
        self.doubts
            .extend(arises.then(|| Error::about(&self.names[name.index()], name.at, complaint)));
    }

    pub fn is_constant(&self, name: Name) -> bool {
        self.variables[name.index()].last().is_some_and(|variable| variable.values.is_some())
    }

    pub fn about(&self, name: Name, complaint: &str) -> Error {
        Error::about(&self.names[name.index()], name.at, complaint)
    }

    fn declare(&mut self, name: Name, shape: Shape) -> Checked {
        let is_taken =
            self.variables[name.index()].last().is_some_and(|known| known.depth == self.depth)
                || (self.depth == 0 && self.functions[name.index()].is_some());
        let is_void = shape.ty == Type::Void;
        self.variables[name.index()].push(Variable { shape, values: None, depth: self.depth });
        self.declared.push(name);
        self.require(!is_taken, name, "is declared twice").and(self.require(
            !is_void,
            name,
            "cannot be void",
        ))
    }

    fn scope(&mut self, inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let declared = self.declared.len();
        self.depth += 1;
        let checked = with_stack(|| inside(self));
        self.depth -= 1;
        self.declared.drain(declared..).for_each(|name| _ = self.variables[name.index()].pop());
        checked
    }

    fn dimensions(&mut self, name: Name, lengths: &[Expr]) -> Checked<Vec<usize>> {
        self.near = name;
        let mut elements = 1;
        let mut length = |expr| match self.number(expr)?.value {
            Some(Value::Int(length @ 1..)) if elements * length as usize <= MAX_ELEMENTS => {
                elements *= length as usize;
                Ok(length as usize)
            }
            Some(Value::Int(1..)) => Err(self.about(name, "is too large")),
            _ => Err(self.about(name, "needs positive constant ints as its dimensions")),
        };
        lengths.iter().map(&mut length).collect()
    }

    fn declaration(
        &mut self,
        &Declaration { constant, ty, ref definitions }: &Declaration,
    ) -> Checked {
        for &Definition { name, ref dimensions, ref initial } in definitions {
            let dimensions = self.dimensions(name, dimensions)?;
            let sizes: Vec<usize> =
                (0..=dimensions.len()).map(|from| dimensions[from..].iter().product()).collect();
            self.declare(name, Shape { ty, dimensions })?;
            self.require(initial.is_some() || !constant, name, "is a constant, and needs a value")?;
            let Some(initial) = initial else { continue };
            let is_list = matches!(initial, Initial::List(_));
            self.require(
                is_list || sizes.len() == 1,
                name,
                "is an array, and needs braces around its values",
            )?;
            self.doubt(
                initial.has_braced_scalar(&sizes),
                name,
                "has braces around a single number",
            );
            let mut values = FxHashMap::default();
            for (offset, expr) in
                initial.elements(&sizes).ok_or_else(|| self.about(name, "has too many values"))?
            {
                self.defining = Some(name);
                let typed = self.number_for(ty, expr);
                self.defining = None;
                let Typed { shape, value, .. } = typed?;
                self.require(
                    !is_list || ty == Type::Float || shape.ty == Type::Int,
                    name,
                    "holds ints, and has a float among its values",
                )?;
                self.require(
                    value.is_some() || (!constant && self.depth > 0),
                    name,
                    "needs constant values",
                )?;
                values.extend(
                    value
                        .filter(|_| constant)
                        .and_then(|value| Some((offset, value.convert(ty, false).ok()?))),
                );
            }
            self.variables[name.index()]
                .last_mut()
                .into_iter()
                .for_each(|variable| variable.values = constant.then(|| values.clone()));
        }
        Ok(())
    }

    fn function(
        &mut self,
        &Function { result, name, ref parameters, ref body }: &Function,
    ) -> Checked {
        let is_free =
            self.functions[name.index()].is_none() && self.variables[name.index()].is_empty();
        self.require(is_free, name, "is declared twice")?;
        self.doubt(
            result != Type::Void && !body.iter().any(always_returns),
            name,
            "may end without `return`",
        );
        self.result = result;
        self.scope(|checker| {
            let mut shapes = Vec::new();
            for Parameter { ty, name, dimensions } in parameters {
                let inner = dimensions
                    .as_ref()
                    .map(|inner| checker.dimensions(*name, inner))
                    .transpose()?;
                shapes.push(Shape {
                    ty: *ty,
                    dimensions: inner.map_or(Vec::new(), |inner| [vec![0], inner].concat()),
                });
                checker.declare(*name, shapes[shapes.len() - 1].clone())?;
            }
            (checker.functions[name.index()], checker.near) =
                (Some(Signature { result, parameters: shapes }), name);
            checker.statements(body)
        })
    }

    fn statements(&mut self, statements: &[Statement]) -> Checked {
        for statement in statements {
            let checked = self.statement(statement);
            self.errors.extend(checked.err());
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Checked {
        let require = |holds, word, at: &Offset, complaint| {
            if holds { Ok(()) } else { Err(Error::about(word, *at, complaint)) }
        };
        with_stack(|| match statement {
            Statement::Declare(declaration) => self.declaration(declaration),
            Statement::Assign(place, value) => {
                let Shape { ty, dimensions } = self.place(place)?.shape;
                self.require(
                    dimensions.is_empty() && !self.is_constant(place.name),
                    place.name,
                    "is a constant or an array, and cannot be assigned",
                )?;
                self.number_for(ty, value).map(drop)
            }
            Statement::Evaluate(value) => value.iter().try_for_each(|value| {
                let is_array = !self.expr(value)?.shape.dimensions.is_empty();
                self.doubt(is_array, self.near, "is an array, and stands alone");
                Ok(())
            }),
            Statement::Block(statements) => self.scope(|checker| checker.statements(statements)),
            Statement::If(test, yes, no) => self.number(test).and_then(|_| {
                [yes].into_iter().chain(no).try_for_each(|branch| self.statement(branch))
            }),
            Statement::While(test, body) => {
                self.loops += 1;
                let checked = self.number(test).and_then(|_| self.statement(body));
                self.loops -= 1;
                checked
            }
            Statement::Break(at) => require(self.loops > 0, "break", at, "is outside any loop"),
            Statement::Continue(at) => {
                require(self.loops > 0, "continue", at, "is outside any loop")
            }
            Statement::Return(value, at) => {
                require(
                    value.is_some() == (self.result != Type::Void),
                    "return",
                    at,
                    "does not match the function's type",
                )?;
                value.iter().try_for_each(|value| self.number_for(self.result, value).map(drop))
            }
        })
    }
}

fn always_returns(statement: &Statement) -> bool {
    with_stack(|| match statement {
        Statement::Return(..) => true,
        Statement::Block(statements) => statements.iter().any(always_returns),
        Statement::If(_, yes, Some(no)) => always_returns(yes) && always_returns(no),
        _ => false,
    })
}
