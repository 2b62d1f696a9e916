//! Generates programs with nothing undefined or unspecified in them.
//!
//! Each statement is run by the strict interpreter as soon as it is made, and is kept only if that
//! goes well. A function's body is made with sample arguments, and each call is then tried too.

mod declarations;
mod expressions;
mod functions;
mod statements;

use super::build;
use crate::language::{Case, Options};
use crate::languages::dice::Dice;
use crate::languages::names;
use faithful_reference::Settings;
use faithful_reference::sysy::*;

const TRIAL: Settings = Settings { steps: Some(3_000), word_bits: None, strict: true };

/// Names that a target uses for something else, or that are nearly keywords. C++ and the C library
/// reserve none of them.
const TRICKY: [&str; 24] = [
    "t1",
    "t2",
    "L1",
    "L2",
    "a0",
    "sp",
    "ra",
    "zero",
    "param",
    "call",
    "minus",
    "label",
    "entry",
    "ifx",
    "int_",
    "Main",
    "main1",
    "A",
    "a_1",
    "a_2",
    "whileb",
    "return0",
    "a_name_that_is_longer_than_thirty_one_a",
    "a_name_that_is_longer_than_thirty_one_b",
];

/// Which features one program uses.
struct Style {
    floats: bool,
    arrays: bool,
    globals: bool,
    constants: bool,
    shadowing: bool,
    branches: bool,
    loops: bool,
    jumps: bool,
    logic: bool,
    division: bool,
    reads: bool,
    prints: bool,
    tricky: bool,
    large: bool,
    /// The most operators in an expression.
    operators: usize,
}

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
    dice: Dice<'a, 'b>,
    style: Style,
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

pub fn generate<'a>(mut dice: Dice<'a, '_>, options: &Options) -> Case<Program> {
    let size = (dice.pick(&[8., 20., 35., 50., 70., 100.]) * options.scale) as i32;
    let mut uses = |feature, chance| options.allows(feature) && dice.percent(chance);
    let (functions, recursion) = (uses("functions", 70), uses("recursion", 50));
    let style = Style {
        floats: uses("floats", 50),
        arrays: uses("arrays", 65),
        globals: uses("globals", 65),
        constants: uses("constants", 50),
        shadowing: uses("shadowing", 50),
        branches: uses("if", 80),
        loops: uses("while", 60),
        jumps: uses("jumps", 70),
        logic: uses("short-circuit", 70),
        division: uses("division", 65),
        reads: uses("read", 40),
        prints: options.allows("output"),
        tricky: uses("tricky-names", 20),
        large: uses("large-numerals", 30),
        operators: dice.pick(&[1, 2, 2, 3, 4, 6]),
    };
    let mut generator = Generator {
        dice,
        style,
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
            .then(|| self.dice.pick(&TRICKY).to_owned())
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

    /// Runs something on a copy of the state, and gives that copy too.
    fn rehearse<T>(
        &self,
        run: impl FnOnce(&mut Interpreter) -> Result<T, Stop>,
    ) -> Option<(T, State)> {
        let mut state = self.state.clone();
        let result = run(&mut Interpreter::new(
            &self.items,
            &mut state,
            &self.input,
            &TRIAL,
            &mut std::io::sink(),
        ));
        Some((result.ok()?, state))
    }

    fn peek(&self, expr: &Expr) -> Option<Value> {
        self.rehearse(|interpreter| interpreter.evaluate(expr)).map(|(value, _)| value)
    }

    /// Keeps a statement if it runs well.
    fn attempt(&mut self, statement: Statement, out: &mut Vec<Statement>) -> bool {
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

    fn main(&mut self) {
        let mut body = Vec::new();
        self.innermost = self.scope.len();
        self.local(&mut body);
        while self.fuel > 0 && !self.dice.is_spent() {
            self.statement(&mut body);
        }
        for callee in 0..self.callees.len() {
            _ = (0..3)
                .any(|_| self.callees[callee].is_called || self.call_statement(callee, &mut body));
        }
        self.show_variables(0, &mut body);
        let result = build::returning(Some(self.summary()));
        if !self.attempt(result, &mut body) {
            body.push(build::returning(Some(build::int(0))));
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
