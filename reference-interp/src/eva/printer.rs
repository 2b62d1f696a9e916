//! Prints Eva.

use super::ast::{Block, Declaration, Expr, Group, Statement, Type};
use crate::with_stack;

const MAX_INDENT: usize = 16;

struct Printer<'a> {
    out: &'a mut String,
    depth: usize,
}

impl Block {
    /// Appends the program's text.
    pub fn print(&self, out: &mut String) {
        Printer { out, depth: 0 }.block(self).put("\n");
    }
}

impl Printer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn line(&mut self) -> &mut Self {
        (0..self.depth.min(MAX_INDENT)).fold(self.put("\n"), |printer, _| printer.put("  "))
    }

    fn list<T>(
        &mut self,
        items: &[T],
        print: for<'p> fn(&'p mut Self, &T) -> &'p mut Self,
    ) -> &mut Self {
        let separators = [""].into_iter().chain(std::iter::repeat(", "));
        items
            .iter()
            .zip(separators)
            .fold(self, |printer, (item, separator)| print(printer.put(separator), item))
    }

    fn indented<T>(
        &mut self,
        items: &[T],
        print: for<'p> fn(&'p mut Self, &T) -> &'p mut Self,
    ) -> &mut Self {
        self.depth += 1;
        items.iter().for_each(|item| _ = print(self.line(), item));
        self.depth -= 1;
        self
    }

    fn block(&mut self, block: &Block) -> &mut Self {
        self.put("begin").indented(&block.declarations, Self::declaration);
        self.indented(&block.statements, Self::statement).line().put("end")
    }

    fn group(&mut self, group: &Group) -> &mut Self {
        self.put(if group.ty == Type::Char { "char " } else { "string " })
            .list(&group.names, |printer, name| printer.put(&name.text))
    }

    fn declaration(&mut self, declaration: &Declaration) -> &mut Self {
        match declaration {
            Declaration::Variables(group) => self.group(group),
            Declaration::Procedure(name, parameters, body) => {
                self.put("proc ").put(&name.text);
                if !parameters.is_empty() {
                    self.put(" (").list(parameters, Self::group).put(")");
                }
                self.put(" = ").statement(body)
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> &mut Self {
        with_stack(|| match statement {
            Statement::Input(name) => self.put("input ").put(&name.text),
            Statement::Output(value) => self.put("output ").expr(value),
            Statement::Block(block) => self.block(block),
            Statement::Sequence(all) => {
                self.put("(").indented(all, Self::statement).line().put(")")
            }
            Statement::Test(equal, left, right, then) => self
                .put(if *equal { "eq " } else { "neq " })
                .expr(left)
                .put(", ")
                .expr(right)
                .put(" : ")
                .statement(then),
            Statement::Cons(value, name) => self.put("cons ").expr(value).put(", ").put(&name.text),
            Statement::Call(name, arguments) if arguments.is_empty() => {
                self.put("call ").put(&name.text)
            }
            Statement::Call(name, arguments) => {
                self.put("call ").put(&name.text).put(" (").list(arguments, Self::expr).put(")")
            }
        })
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        with_stack(|| match expr {
            Expr::Name(name) => self.put(&name.text),
            Expr::Literal(letters) => self.put("\"").put(letters).put("\""),
            Expr::Space => self.put("space"),
            Expr::Head(string) => self.put("head ").expr(string),
            Expr::Tail(string) => self.put("tail ").expr(string),
        })
    }
}
