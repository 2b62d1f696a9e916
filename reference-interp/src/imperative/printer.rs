//! Prints a program in the plain form, with only the parentheses that its tree needs or has.

use super::ast::{Command, Expr, Level, Program, Type, Variable};
use super::lexicon::Dialect;
use crate::with_stack;

/// A line break and the deepest indentation, so that the text stays linear in the tree.
const MARGIN: &str = "\n                                ";

struct Printer<'a> {
    program: &'a Program,
    out: &'a mut String,
    depth: usize,
}

impl Program {
    /// Appends the program's text.
    pub fn print(&self, out: &mut String) {
        let mut printer = Printer { program: self, out, depth: 0 };
        if self.dialect.is_wren() {
            printer.heading();
            printer.body(&self.body, "end");
        } else {
            printer.sequence(&self.body);
        }
        printer.put("\n");
    }
}

impl Printer<'_> {
    #[inline(always)]
    fn put(&mut self, text: &str) -> &mut Self {
        match *text.as_bytes() {
            // Most names, numerals and signs are not worth a call to copy them.
            [byte @ ..0x80] => self.out.push(byte.into()),
            _ => self.out.push_str(text),
        }
        self
    }

    fn line(&mut self) -> &mut Self {
        self.put(&MARGIN[..(1 + 2 * self.depth).min(MARGIN.len())])
    }

    fn variable(&mut self, variable: Variable) -> &mut Self {
        self.put(&self.program.names[variable.index()])
    }

    fn list<T>(&mut self, items: &[T], mut print: impl FnMut(&mut Self, &T)) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            print(if index == 0 { self } else { self.put(", ") }, item);
        }
        self
    }

    fn variables(&mut self, variables: &[Variable]) -> &mut Self {
        self.list(variables, |printer, &variable| _ = printer.variable(variable))
    }

    fn heading(&mut self) {
        let program = self.program;
        self.put("program ").put(&program.name).put(" is\n");
        for declaration in &program.declarations {
            self.put("  var ").variables(&declaration.variables);
            self.put(if declaration.ty == Type::Integer {
                " : integer;\n"
            } else {
                " : boolean;\n"
            });
        }
        self.put("begin");
    }

    fn sequence(&mut self, commands: &[Command]) {
        for (index, command) in commands.iter().enumerate() {
            if index > 0 {
                self.put(";").line();
            }
            self.command(command);
        }
    }

    /// Indented commands, and then the word that closes them. IMP has parentheses instead.
    fn body(&mut self, commands: &[Command], close: &str) -> &mut Self {
        let grouped = self.program.dialect == Dialect::Imp && commands.len() > 1;
        self.depth += 1;
        if grouped {
            self.put(" (");
        }
        with_stack(|| self.line().sequence(commands));
        self.depth -= 1;
        if grouped {
            self.line().put(")");
        }
        if close.is_empty() { self } else { self.line().put(close) }
    }

    fn command(&mut self, command: &Command) {
        let (end_if, end_loop) = match self.program.dialect {
            Dialect::Imp => ("", ""),
            Dialect::Pam => ("fi", "end"),
            _ => ("end if", "end while"),
        };
        match command {
            Command::Skip => self.put("skip"),
            Command::Assign(target, value) => self.variable(*target).put(" := ").whole(value),
            Command::Read(targets) => self.put("read ").variables(targets),
            Command::Write(values) => {
                self.put("write ").list(values, |printer, value| _ = printer.whole(value))
            }
            Command::If(test, yes, None) => {
                self.put("if ").whole(test).put(" then").body(yes, end_if)
            }
            Command::If(test, yes, Some(no)) => {
                self.put("if ").whole(test).put(" then").body(yes, "else").body(no, end_if)
            }
            Command::While(test, body) => {
                self.put("while ").whole(test).put(" do").body(body, end_loop)
            }
            Command::Repeat(body, test) => self.put("repeat").body(body, "until ").whole(test),
            Command::Times(count, body) => {
                self.put("to ").whole(count).put(" do").body(body, end_loop)
            }
        };
    }

    fn whole(&mut self, expr: &Expr) -> &mut Self {
        match expr {
            Expr::Number(value) => self.put(itoa::Buffer::new().format(*value)),
            Expr::Digits(digits) => self.put(digits),
            Expr::Truth(truth) => self.put(if *truth { "true" } else { "false" }),
            Expr::Variable(variable) => self.variable(*variable),
            _ => with_stack(|| self.compound(expr)),
        }
    }

    fn operand(&mut self, expr: &Expr, needed: Level) -> &mut Self {
        if expr.level() < needed { self.put("(").whole(expr).put(")") } else { self.whole(expr) }
    }

    fn compound(&mut self, expr: &Expr) -> &mut Self {
        match expr {
            // Some readers take `--` for one token.
            Expr::Negate(inner) if matches!(***inner, Expr::Negate(_)) => {
                self.put("- ").whole(inner)
            }
            Expr::Negate(inner) => self.put("-").operand(inner, Level::Element),
            Expr::Not(inner) if self.program.dialect == Dialect::Imp => {
                self.put("not ").operand(inner, Level::Comparison)
            }
            Expr::Not(inner) => self.put("not (").whole(inner).put(")"),
            Expr::Group(inner) => self.put("(").whole(inner).put(")"),
            Expr::Binary(operator, left, right) => {
                let (left_level, right_level) = operator.operand_levels();
                self.operand(left, left_level)
                    .put(" ")
                    .put(operator.spelling())
                    .put(" ")
                    .operand(right, right_level)
            }
            Expr::Conditional(test, yes, no) => {
                self.put("if ").whole(test).put(" then ").whole(yes).put(" else ").whole(no)
            }
            Expr::Effect(commands, value) => {
                self.put("begin").body(commands, "return ").whole(value).put(" end")
            }
            leaf => self.whole(leaf),
        }
    }
}
