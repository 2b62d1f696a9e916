//! A recursive-descent parser for well-formed Wren.

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    /// Whether it holds for less, equal and greater.
    Compare([bool; 3]),
}

pub enum Expr {
    Number(i64),
    Variable(String),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

pub enum Command {
    Skip,
    Assign(String, Expr),
    Read(String),
    Write(Expr),
    If(Expr, Vec<Command>, Vec<Command>),
    While(Expr, Vec<Command>),
}

fn tokens(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let word = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let sign =
            if [":=", "<=", ">=", "<>"].iter().any(|sign| rest.starts_with(sign)) { 2 } else { 1 };
        let (token, after) = rest.split_at(if word > 0 { word } else { sign });
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

pub fn parse(source: &str) -> Vec<Command> {
    let mut parser = Parser { tokens: tokens(source), next: 0 };
    while parser.take() != "begin" {}
    parser.commands()
}

struct Parser<'a> {
    tokens: Vec<&'a str>,
    next: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> &'a str {
        self.next += 1;
        self.tokens[self.next - 1]
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.tokens[self.next] == token;
        self.next += usize::from(found);
        found
    }

    /// Something, and then `count` keywords.
    fn before<T>(&mut self, count: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let phrase = read(self);
        self.next += count;
        phrase
    }

    fn commands(&mut self) -> Vec<Command> {
        let mut commands = vec![self.command()];
        while self.eat(";") {
            commands.push(self.command());
        }
        commands
    }

    fn command(&mut self) -> Command {
        match self.take() {
            "skip" => Command::Skip,
            "read" => Command::Read(self.take().to_lowercase()),
            "write" => Command::Write(self.expr(0)),
            "while" => Command::While(
                self.before(1, |parser| parser.expr(0)),
                self.before(2, Self::commands),
            ),
            "if" => {
                let (test, yes) = (self.before(1, |parser| parser.expr(0)), self.commands());
                Command::If(
                    test,
                    yes,
                    self.before(
                        2,
                        |parser| if parser.eat("else") { parser.commands() } else { Vec::new() },
                    ),
                )
            }
            name => Command::Assign(self.before(1, |_| name.to_lowercase()), self.expr(0)),
        }
    }

    fn expr(&mut self, floor: u8) -> Expr {
        let mut left = self.element();
        while let Some((operator, level)) =
            operator(self.tokens[self.next]).filter(|&(_, level)| level > floor)
        {
            self.next += 1;
            left = Expr::Binary(operator, left.into(), self.expr(level).into());
        }
        left
    }

    fn element(&mut self) -> Expr {
        match self.take() {
            "(" => self.before(1, |parser| parser.expr(0)),
            "-" => Expr::Binary(Operator::Subtract, Expr::Number(0).into(), self.element().into()),
            "not" => Expr::Not(self.element().into()),
            "true" => Expr::Number(1),
            "false" => Expr::Number(0),
            word => word.parse().map_or_else(|_| Expr::Variable(word.to_lowercase()), Expr::Number),
        }
    }
}

fn operator(token: &str) -> Option<(Operator, u8)> {
    Some(match token {
        "or" => (Operator::Or, 1),
        "and" => (Operator::And, 2),
        "<" | "<=" | "=" | "<>" | ">=" | ">" => {
            (Operator::Compare(['<', '=', '>'].map(|sign| token.contains(sign))), 3)
        }
        "+" => (Operator::Add, 4),
        "-" => (Operator::Subtract, 4),
        "*" => (Operator::Multiply, 5),
        "/" => (Operator::Divide, 5),
        _ => return None,
    })
}
