//! Lets a policy write its piece of a program as text.
//!
//! A policy says what is computed. The sketch decides where each value comes from (a numeral, the
//! input, a global, a parameter) and where the piece goes (into `main`, a loop, or a function of
//! its own). Like any statement, a sketch is kept only if the strict interpreter takes it.

use super::{Generator, Variable};
use crate::model::Dice;
use faithful_reference::sysy::*;
use std::fmt::Write;

/// Adds a line to a sketch's statements.
macro_rules! say {
    ($sketch:ident, $($text:tt)*) => {{
        let line = format!($($text)*);
        $sketch.body += &line;
    }};
}

/// Adds a function or a global to a sketch.
macro_rules! define {
    ($sketch:ident, $($text:tt)*) => {{
        let item = format!($($text)*);
        $sketch.items += &item;
    }};
}

pub(super) use {define, say};

pub struct Sketch<'g, 'a, 'b> {
    generator: &'g mut Generator<'a, 'b>,
    pub items: String,
    /// Runs once in `main`, before the rest. All reading is here.
    prologue: String,
    pub body: String,
    /// If the body is to be a function's: its parameters, each with its argument.
    parameters: Option<Vec<(String, String)>>,
    /// The chance that a value is hidden from the compiler.
    opacity: u32,
    /// Ints of the body that later statements may use.
    results: Vec<Name>,
}

impl<'a, 'b> Sketch<'_, 'a, 'b> {
    pub fn dice(&mut self) -> &mut Dice<'b> {
        self.generator.dice
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        self.dice().pick(items)
    }

    pub fn one_of<const N: usize>(&mut self, mut texts: [String; N]) -> String {
        std::mem::take(&mut texts[self.dice().below(N)])
    }

    pub fn allows(&self, feature: &str) -> bool {
        !self.generator.banned.contains(&feature)
    }

    /// `int`, or now and then `float`.
    pub fn any_type(&mut self) -> &'static str {
        if self.allows("floats") && self.dice().percent(25) { "float" } else { "int" }
    }

    pub fn names<const N: usize>(&mut self) -> [String; N] {
        std::array::from_fn(|_| self.name())
    }

    pub fn name(&mut self) -> String {
        let name = self.generator.new_name();
        self.generator.names[name.index()].clone()
    }

    /// A small numeral of this type that is not zero.
    pub fn numeral(&mut self, ty: &str) -> String {
        let value = self.dice().between(1, 19) * self.pick(&[1, 1, -1]);
        if ty == "float" {
            format!("{:?}", value as f32 / self.pick(&[4.0, 10.0]))
        } else {
            value.to_string()
        }
    }

    /// An operand with this value, which the compiler may or may not know.
    pub fn int(&mut self, value: impl ToString) -> String {
        let (value, opacity) = (value.to_string(), self.opacity);
        if self.dice().percent(opacity) {
            return self.hidden("int", &value);
        }
        match self.dice().below(6) {
            4 if self.allows("constants") => self.declared("const int", &value),
            5 => self.declared("int", &value),
            _ => value,
        }
    }

    /// A variable with this value, which the compiler mostly cannot know.
    pub fn unknown(&mut self, ty: &str, value: impl ToString) -> String {
        let is_known = self.opacity == 0 && self.dice().percent(50);
        if is_known {
            self.declared(ty, &value.to_string())
        } else {
            self.hidden(ty, &value.to_string())
        }
    }

    /// Any small value that is not zero.
    pub fn any(&mut self, ty: &str) -> String {
        let value = self.numeral(ty);
        self.unknown(ty, value)
    }

    /// A new variable of the body.
    pub fn variable(&mut self, ty: &str, value: impl ToString) -> String {
        let name = self.declared(ty, &value.to_string());
        self.results.extend((ty == "int").then(|| Name::new(self.generator.names.len() - 1)));
        name
    }

    pub fn global(&mut self, ty: &str) -> String {
        let (name, value) = (self.name(), self.numeral(ty));
        let initial = if self.dice().percent(60) { format!(" = {value}") } else { String::new() };
        define!(self, "{ty} {name}{initial};");
        name
    }

    fn declared(&mut self, ty: &str, value: &str) -> String {
        let name = self.name();
        say!(self, "{ty} {name} = {value};");
        name
    }

    fn hidden(&mut self, ty: &str, value: &str) -> String {
        let (name, source) = (self.name(), self.source(ty, value));
        if self.allows("globals") && self.dice().percent(12) {
            define!(self, "{ty} {name};");
            _ = write!(self.prologue, "{name} = {source};");
        } else {
            _ = write!(self.prologue, "{ty} {name} = {source};");
            self.pass(format!("{ty} {name}"), &name)
        }
        name
    }

    /// Reads a value, or computes it from what the program has done so far.
    fn source(&mut self, ty: &str, value: &str) -> String {
        let reads = self.allows("read");
        if let Ok(wanted) = value.parse::<i32>()
            && (!reads || self.dice().percent(10))
            && let Some((name, held)) = self.generator.any_int_with_value()
            && let Some(gap) = wanted.checked_sub(held).filter(|gap| gap.unsigned_abs() < 1000)
        {
            return format!("{name} + {gap}");
        } else if !reads {
            return value.to_owned();
        }
        _ = write!(self.generator.input, " {value}");
        format!("get{ty}()")
    }

    /// The parameter has the name of its argument, so the body reads the same either way.
    fn pass(&mut self, parameter: String, argument: &str) {
        self.parameters
            .iter_mut()
            .for_each(|all| all.push((parameter.clone(), argument.to_owned())));
    }

    /// An array with a value in each element: a local, a global or a parameter.
    pub fn array(&mut self, ty: &str, dimensions: &[i64]) -> String {
        let (name, count) = (self.name(), dimensions.iter().product::<i64>());
        let brackets =
            |all: &[i64]| all.iter().map(|length| format!("[{length}]")).collect::<String>();
        let (declared, opacity) =
            (format!("{ty} {name}{}", brackets(dimensions)), self.opacity.max(30));
        let is_read = dimensions.len() == 1 && self.allows("read") && self.dice().percent(opacity);
        let values: Vec<String> = (0..count).map(|_| self.numeral(ty)).collect();
        let initial = if is_read { String::new() } else { format!(" = {{{}}}", values.join(", ")) };
        if self.allows("globals") && self.dice().percent(35) {
            define!(self, "{declared}{initial};");
        } else {
            _ = write!(self.prologue, "{declared}{initial};");
            self.pass(format!("{ty} {name}[]{}", brackets(&dimensions[1..])), &name);
        }
        if is_read {
            _ = write!(self.generator.input, " {count} {}", values.join(" "));
            _ = write!(self.prologue, "get{}array({name});", if ty == "float" { "f" } else { "" });
        }
        name
    }

    /// Statements that bring a value to the output, or else to `main`'s result.
    pub fn showing(&self, ty: &str, value: &str) -> String {
        match self.generator.checksum {
            Some(sum) => format!("{0} = {0} + ({value});", self.generator.names[sum.index()]),
            None => format!("put{ty}({value}); putch(10);"),
        }
    }

    pub fn show(&mut self, ty: &str, value: impl AsRef<str>) {
        say!(self, "{}", self.showing(ty, value.as_ref()));
    }

    pub fn show_array(&mut self, ty: &str, array: &str, length: i64) {
        match self.generator.checksum {
            Some(_) => self.show(ty, format!("{array}[0] + {array}[{}]", length - 1)),
            None => {
                say!(self, "put{}array({length}, {array});", if ty == "float" { "f" } else { "" })
            }
        }
    }

    /// Shows which way a test goes.
    pub fn show_test(&mut self, test: impl AsRef<str>) {
        say!(
            self,
            "if ({}) {{ {} }} else {{ {} }}",
            test.as_ref(),
            self.showing("int", "1"),
            self.showing("int", "2")
        );
    }

    /// The globals and functions, and then a function that holds the statements for `main`. With
    /// them comes an int that later statements may use.
    fn text(mut self) -> (String, Option<Name>) {
        if self.dice().percent(12) {
            let turn = self.name();
            self.body = format!(
                "int {turn} = 0; while ({turn} < 2) {{ {turn} = {turn} + 1; {} }}",
                self.body
            );
            self.results.clear();
        }
        if let Some(all) = self.parameters.take() {
            let (name, (parameters, arguments)): (_, (Vec<_>, Vec<_>)) =
                (self.name(), all.into_iter().unzip());
            define!(self, "void {name}({}) {{ {} }}", parameters.join(", "), self.body);
            self.body = format!("{name}({});", arguments.join(", "));
            self.results.clear();
        }
        let holder = Library::StartTime.spelling();
        (
            format!("{} void {holder}() {{ {} {} }}", self.items, self.prologue, self.body),
            self.results.pop(),
        )
    }
}

impl Generator<'_, '_> {
    /// Adds what a policy writes to `main`, if that runs well.
    pub(super) fn sketch(&mut self, policy: fn(&mut Sketch), out: &mut Vec<Statement>) -> bool {
        let before = (self.names.len(), self.items.len(), self.input.len());
        let is_outlined =
            self.checksum.is_none() && !self.banned.contains(&"functions") && self.dice.percent(35);
        let mut sketch = Sketch {
            opacity: self.dice.pick(&[50, 0, 50, 90]),
            generator: self,
            items: String::new(),
            prologue: String::new(),
            body: String::new(),
            parameters: is_outlined.then(Vec::new),
            results: Vec::new(),
        };
        policy(&mut sketch);
        let (text, offered) = sketch.text();
        let mut piece =
            parse_among(&text, std::mem::take(&mut self.names)).expect("a policy writes SysY");
        let Some(Item::Function(Function { body, .. })) = piece.items.pop() else {
            unreachable!("a sketch ends in a function")
        };
        self.names = piece.names;
        self.items.extend(piece.items);

        let Some(state) = self.rehearse_sketch(&self.items[before.1..], &body) else {
            self.names.truncate(before.0);
            self.items.truncate(before.1);
            self.input.truncate(before.2);
            return false;
        };
        self.state = state;
        out.extend(body);
        let result = |name| Variable {
            name,
            ty: Type::Int,
            dimensions: Vec::new(),
            constant: false,
            protected: false,
        };
        self.scope.extend(offered.map(result));
        true
    }

    fn rehearse_sketch(&self, items: &[Item], statements: &[Statement]) -> Option<State> {
        self.permits(|scan| {
            items.iter().for_each(|item| scan.item(item));
            statements.iter().for_each(|statement| scan.listed(statement));
        })
        .then_some(())?;
        let globals = items.iter().filter_map(|item| {
            if let Item::Declaration(global) = item { Some(global) } else { None }
        });
        let run = |interpreter: &mut Interpreter| {
            globals.into_iter().try_for_each(|global| interpreter.declare(global, true))?;
            statements.iter().try_for_each(|statement| interpreter.execute(statement).map(drop))
        };
        self.rehearse_for(super::SKETCH_STEPS, run).map(|((), state)| state)
    }

    fn any_int_with_value(&mut self) -> Option<(String, i32)> {
        let at =
            self.visible(|variable| variable.ty == Type::Int && variable.dimensions.is_empty())?;
        let name = self.scope[at].name;
        let Value::Int(value) = self.peek(&super::build::variable(name))? else { return None };
        Some((self.names[name.index()].clone(), value))
    }
}
