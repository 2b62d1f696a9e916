//! Generates programs with nothing undefined or unspecified in them.
//!
//! Each statement is run by the strict interpreter as soon as it is made, and is kept only if that
//! goes well. A function's body is made with sample arguments, and each call is then tried too.

mod conditions;
mod declarations;
mod expressions;
mod functions;
mod policies;
mod sketch;
mod statements;
mod style;

use super::build;
use super::features::TRICKY_NAMES;
use super::uses::Scan;
use crate::languages::names;
use crate::model::{Case, Dice};
use faithful_reference::Settings;
use faithful_reference::sysy::*;
use style::Style;

/// The most steps for a statement, and for what a policy writes.
const STATEMENT_STEPS: u64 = 3_000;
const SKETCH_STEPS: u64 = 20_000;
/// How often a policy or a last expression is tried before it is given up.
const TRIES: usize = 3;

#[derive(Clone)]
struct Variable {
    name: Name,
    ty: Type,
    dimensions: Vec<usize>,
    constant: bool,
    /// It steers a loop or a recursion, so other statements leave it alone.
    protected: bool,
}

#[derive(Clone)]
struct Callee {
    name: Name,
    result: Type,
    parameters: Vec<Variable>,
    is_called: bool,
}

struct Generator<'a, 'b> {
    dice: &'a mut Dice<'b>,
    style: Style,
    banned: Vec<&'static str>,
    /// Without output, the variable of `main` that results are added to.
    checksum: Option<Name>,
    names: Vec<String>,
    items: Vec<Item>,
    state: State,
    input: String,
    /// Every variable around this point, innermost last, and where the innermost scope begins.
    scope: Vec<Variable>,
    innermost: usize,
    callees: Vec<Callee>,
    /// The type that the function being made returns; `None` in `main`.
    returns: Option<Type>,
    /// Inside a loop, whether `continue` is safe there.
    in_loop: Option<bool>,
    /// While this is set, expressions are constant ones.
    only_constants: bool,
    /// Expressions to repeat within a statement, with their types.
    recent: Vec<(Expr, Type)>,
    fuel: i32,
    depth: usize,
}

/// No feature among `banned` is used.
pub fn generate(dice: &mut Dice, banned: Vec<&'static str>, scale: f32) -> Case<Program> {
    let style = Style::draw(dice, &banned, scale);
    let Style { size, functions, recursion, .. } = style;
    let mut generator = Generator {
        dice,
        style,
        banned,
        checksum: None,
        names: Library::names(),
        items: Vec::new(),
        state: State::default(),
        input: String::new(),
        scope: Vec::new(),
        innermost: 0,
        callees: Vec::new(),
        returns: None,
        in_loop: None,
        only_constants: false,
        recent: Vec::new(),
        fuel: 0,
        depth: 0,
    };
    let count = if functions { 1 + generator.dice.below(2 + size as usize / 60) } else { 0 };
    generator.globals();
    for _ in 0..count {
        generator.fuel = size / (2 * count as i32);
        generator.function(recursion);
        if generator.dice.percent(20) {
            generator.globals();
        }
    }
    generator.fuel = if functions { size / 2 } else { size };
    generator.main();
    let Generator { names, items, input, .. } = generator;
    Case { program: Program { names, items }, input }
}

impl Generator<'_, '_> {
    fn new_name(&mut self) -> Name {
        let tricky = self
            .style
            .tricky
            .then(|| self.dice.pick(&TRICKY_NAMES).to_owned())
            .filter(|name| !self.names.contains(name));
        self.names
            .push(tricky.unwrap_or_else(|| names::plain(self.names.len() - Library::ALL.len())));
        Name::new(self.names.len() - 1)
    }

    /// A name for a variable: a new one, or one that hides a variable of an outer scope.
    fn variable_name(&mut self) -> Name {
        let outer = self.scope[..self.innermost]
            .get(self.dice.below(self.innermost))
            .filter(|outer| !outer.protected)
            .map(|outer| outer.name);
        let is_free =
            |name: &Name| self.scope[self.innermost..].iter().all(|own| own.name != *name);
        let hidden =
            outer.filter(is_free).filter(|_| self.style.shadowing && self.dice.percent(35));
        hidden.unwrap_or_else(|| self.new_name())
    }

    fn any_type(&mut self) -> Type {
        if self.style.floats && self.dice.percent(40) { Type::Float } else { Type::Int }
    }

    /// The position in the scope of a variable that is not hidden, and `fits`.
    fn visible(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<usize> {
        let (scope, start) = (&self.scope, self.dice.below(self.scope.len()));
        let is_visible = |&at: &usize| {
            fits(&scope[at]) && scope[at + 1..].iter().all(|inner| inner.name != scope[at].name)
        };
        (start..scope.len()).chain(0..start).find(is_visible)
    }

    /// Whether what is scanned uses no banned feature.
    fn permits(&self, walk: impl FnOnce(&mut Scan)) -> bool {
        let mut scan = Scan::new(&self.names);
        walk(&mut scan);
        scan.uses.iter().all(|found| !self.banned.contains(&found.feature))
    }

    /// Runs something on a copy of the state, and gives that copy too.
    fn rehearse<T>(
        &self,
        run: impl FnOnce(&mut Interpreter) -> Result<T, Stop>,
    ) -> Option<(T, State)> {
        self.rehearse_for(STATEMENT_STEPS, run)
    }

    fn rehearse_for<T>(
        &self,
        steps: u64,
        run: impl FnOnce(&mut Interpreter) -> Result<T, Stop>,
    ) -> Option<(T, State)> {
        let mut state = self.state.clone();
        let result = run(&mut Interpreter::new(
            &self.items,
            &mut state,
            &self.input,
            &Settings { steps: Some(steps), word_bits: None, strict: true },
            &mut std::io::sink(),
        ));
        Some((result.ok()?, state))
    }

    fn peek(&self, expr: &Expr) -> Option<Value> {
        self.rehearse(|interpreter| interpreter.evaluate(expr)).map(|(value, _)| value)
    }

    /// Keeps a statement if it is permitted, and runs well.
    fn attempt(&mut self, statement: Statement, out: &mut Vec<Statement>) -> bool {
        if !self.permits(|scan| scan.listed(&statement)) {
            return false;
        }
        let outcome = self.rehearse(|interpreter| match interpreter.execute(&statement)? {
            Flow::Return(Value::Float(value)) if value.abs() > 1e9 => {
                Err(Stop::Fault("it may not fit in an int"))
            }
            _ => Ok(()),
        });
        outcome.map(|((), state)| (self.state = state, out.push(statement))).is_some()
    }

    /// Makes statements in a scope of their own, and then forgets what they did.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (state, outer) =
            (self.state.clone(), std::mem::replace(&mut self.innermost, self.scope.len()));
        self.depth += 1;
        self.recent.clear();
        let made = make(self);
        self.recent.clear();
        self.depth -= 1;
        self.scope.truncate(self.innermost);
        (self.state, self.innermost) = (state, outer);
        made
    }

    fn follow_a_policy(&mut self, out: &mut Vec<Statement>) {
        let chosen = self.dice.weighted(&self.style.policies);
        if self.style.policies[chosen] > 0 {
            _ = (0..TRIES).any(|_| self.sketch(policies::ALL[chosen].write, out));
        }
    }

    fn main(&mut self) {
        let mut body = Vec::new();
        self.innermost = self.scope.len();
        if !self.dice.is_spent() {
            self.local(&mut body);
        }
        if !self.style.prints && self.style.sketches > 0 {
            let (name, zero) = (self.new_name(), Some(Initial::Value(build::int(0))));
            let declared =
                Statement::Declare(build::declaration(Type::Int, name, Vec::new(), zero));
            self.checksum = self.attempt(declared, &mut body).then_some(name);
        }
        let mut sketches =
            if self.style.prints || self.checksum.is_some() { self.style.sketches } else { 0 };
        while (self.fuel > 0 || sketches > 0) && !self.dice.is_spent() {
            if self.fuel <= 0 || (sketches > 0 && self.dice.percent(25)) {
                self.follow_a_policy(&mut body);
                sketches -= 1;
            } else {
                self.statement(&mut body);
            }
        }
        for callee in 0..self.callees.len() {
            _ = (0..3)
                .any(|_| self.callees[callee].is_called || self.call_statement(callee, &mut body));
        }
        self.show_variables(0, &mut body);
        let mut returns = |_| {
            let result = build::returning(Some(self.summary()));
            self.attempt(result, &mut body)
        };
        if !(0..TRIES).any(&mut returns) {
            body.push(build::returning(Some(self.checksum.map_or(build::int(0), build::variable))));
        }
        self.names.push("main".into());
        let name = Name::new(self.names.len() - 1);
        self.items.push(Item::Function(Function {
            result: Type::Int,
            name,
            parameters: Vec::new(),
            body,
        }));
    }
}
