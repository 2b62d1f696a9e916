//! Prints SysY that is also C and C++.

use super::ast::*;
use super::lexicon;
use crate::with_stack;

const DEEPEST_INDENT: usize = 16;

struct Printer<'a> {
    names: &'a [String],
    out: &'a mut String,
    depth: usize,
}

impl Program {
    /// Appends the program's text.
    pub fn print(&self, out: &mut String) {
        let mut printer = Printer { names: &self.names, out, depth: 0 };
        for item in &self.items {
            match item {
                Item::Declaration(declaration) => printer.declaration(declaration),
                Item::Function(function) => printer.function(function),
            }
            .put("\n");
        }
    }
}

impl Printer<'_> {
    #[inline]
    fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn line(&mut self) -> &mut Self {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
        self
    }

    fn name(&mut self, name: Name) -> &mut Self {
        self.put(&self.names[name.index()])
    }

    fn ty(&mut self, ty: Type) -> &mut Self {
        self.put(["int ", "float ", "void "][ty as usize])
    }

    fn commas<T>(
        &mut self,
        items: &[T],
        print: impl for<'p> Fn(&'p mut Self, &T) -> &'p mut Self,
    ) -> &mut Self {
        for (position, item) in items.iter().enumerate() {
            print(self.put(if position == 0 { "" } else { ", " }), item);
        }
        self
    }

    fn subscripts(&mut self, all: &[Expr]) -> &mut Self {
        all.iter().fold(self, |printer, each| printer.put("[").expr(each).put("]"))
    }

    fn function(&mut self, Function { result, name, parameters, body }: &Function) -> &mut Self {
        self.ty(*result).name(*name).put("(").commas(
            parameters,
            |printer, Parameter { ty, name, dimensions }| {
                dimensions.iter().fold(printer.ty(*ty).name(*name), |printer, inner| {
                    printer.put("[]").subscripts(inner)
                })
            },
        );
        self.put(") ").block(body)
    }

    fn declaration(
        &mut self,
        Declaration { constant, ty, definitions }: &Declaration,
    ) -> &mut Self {
        self.put(if *constant { "const " } else { "" }).ty(*ty).commas(
            definitions,
            |printer, Definition { name, dimensions, initial }| {
                initial
                    .iter()
                    .fold(printer.name(*name).subscripts(dimensions), |printer, initial| {
                        printer.put(" = ").initial(initial)
                    })
            },
        );
        self.put(";")
    }

    fn initial(&mut self, initial: &Initial) -> &mut Self {
        match initial {
            Initial::Value(value) => self.expr(value),
            Initial::List(all) => with_stack(|| self.put("{").commas(all, Self::initial).put("}")),
        }
    }

    fn block(&mut self, statements: &[Statement]) -> &mut Self {
        self.put("{").depth += 1;
        statements.iter().for_each(|statement| _ = self.line().statement(statement));
        self.depth -= 1;
        self.line().put("}")
    }

    fn statement(&mut self, statement: &Statement) -> &mut Self {
        with_stack(|| match statement {
            Statement::Declare(declaration) => self.declaration(declaration),
            Statement::Assign(place, value) => {
                self.name(place.name).subscripts(&place.indices).put(" = ").expr(value).put(";")
            }
            Statement::Evaluate(value) => value.iter().fold(self, Self::expr).put(";"),
            Statement::Block(statements) => self.block(statements),
            Statement::If(test, yes, None) => self.put("if (").expr(test).put(") ").statement(yes),
            Statement::If(test, yes, Some(no)) => {
                self.put("if (").expr(test).put(") ");
                if yes.ends_in_open_if() {
                    self.block(std::slice::from_ref(yes))
                } else {
                    self.statement(yes)
                }
                .put(" else ")
                .statement(no)
            }
            Statement::While(test, body) => {
                self.put("while (").expr(test).put(") ").statement(body)
            }
            Statement::Break(_) => self.put("break;"),
            Statement::Continue(_) => self.put("continue;"),
            Statement::Return(value, _) => value
                .iter()
                .fold(self.put("return"), |printer, value| printer.put(" ").expr(value))
                .put(";"),
        })
    }

    fn operand(&mut self, expr: &Expr, needed: u8) -> &mut Self {
        if expr.level() < needed { self.put("(").expr(expr).put(")") } else { self.expr(expr) }
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        with_stack(|| match expr {
            Expr::Int(value, Radix::Decimal) => self.put(itoa::Buffer::new().format(*value)),
            Expr::Int(value, Radix::Octal) => self.put(&format!("0{value:o}")),
            Expr::Int(value, Radix::Hexadecimal) if value % 2 == 0 => {
                self.put(&format!("0x{value:x}"))
            }
            Expr::Int(value, Radix::Hexadecimal) => self.put(&format!("0X{value:X}")),
            Expr::Float(value, _) if value.is_infinite() => self.put("1e39"),
            Expr::Float(value, Radix::Hexadecimal) => self.put(&lexicon::hexadecimal(*value)),
            Expr::Float(value, _) => self.put(&format!("{value:?}")),
            Expr::Text(quoted) => self.put(quoted),
            Expr::Place(place) => self.name(place.name).subscripts(&place.indices),
            Expr::Call(name, arguments) => {
                self.name(*name).put("(").commas(arguments, Self::expr).put(")")
            }
            Expr::Unary(sign, inner) => {
                // In C, `--` and `++` are other operators.
                let gap = if matches!(***inner, Expr::Unary(next, _) if next == *sign && next != Sign::Not)
                {
                    " "
                } else {
                    ""
                };
                self.put(["+", "-", "!"][*sign as usize]).put(gap).operand(inner, UNARY)
            }
            Expr::Binary(operator, left, right) => self
                .operand(left, operator.level())
                .put(" ")
                .put(operator.spelling())
                .put(" ")
                .operand(right, operator.level() + 1),
            Expr::Group(inner) => self.put("(").expr(inner).put(")"),
        })
    }
}
