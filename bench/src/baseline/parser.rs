//! A recursive-descent parser for well-formed Wren in lower case, into an arena.

#[derive(Clone, Copy, PartialEq)]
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

impl Operator {
    /// `None` is a fault.
    #[inline]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Divide => a.checked_div(b),
            Operator::And => Some(a & b),
            Operator::Or => Some(a | b),
            Operator::Compare(signs) => Some(signs[(a.cmp(&b) as i8 + 1) as usize].into()),
        }
    }
}

/// Its numbers are variables, or else places in [`Tree::nodes`].
#[derive(Clone, Copy)]
pub enum Node {
    Number(i64),
    Variable(u32),
    Binary(Operator, u32, u32),
    Skip,
    Assign(u32, u32),
    Read(u32),
    Write(u32),
    If(u32, u32, Option<u32>),
    While(u32, u32),
    Sequence(u32, u32),
}

#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub root: u32,
    /// Where each variable's name is in the source.
    pub variables: Vec<(usize, usize)>,
}

impl Tree {
    pub fn read(&mut self, source: &str) {
        self.nodes.clear();
        self.variables.clear();
        let mut parser = Parser { source: source.as_bytes(), token: &[], end: 0, tree: self };
        while parser.take() != b"begin" {}
        self.root = parser.commands();
    }
}

struct Parser<'a> {
    source: &'a [u8],
    token: &'a [u8],
    end: usize,
    tree: &'a mut Tree,
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> &'a [u8] {
        let rest = self.source[self.end..].trim_ascii_start();
        let length = match rest {
            [] => 0,
            [b':' | b'<' | b'>', b'=', ..] | [b'<', b'>', ..] => 2,
            _ => rest.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count().max(1),
        };
        self.end = self.source.len() - rest.len() + length;
        std::mem::replace(&mut self.token, &rest[..length])
    }

    fn eat(&mut self, token: &[u8]) -> bool {
        self.token == token && !self.take().is_empty()
    }

    fn add(&mut self, node: Node) -> u32 {
        self.tree.nodes.push(node);
        self.tree.nodes.len() as u32 - 1
    }

    /// Programs have so few variables that a search beats a hash.
    fn variable(&mut self) -> u32 {
        let known = self
            .tree
            .variables
            .iter()
            .position(|&(start, end)| self.source[start..end] == *self.token);
        let number = known.unwrap_or(self.tree.variables.len());
        self.tree
            .variables
            .extend(known.is_none().then_some((self.end - self.token.len(), self.end)));
        self.take();
        number as u32
    }

    /// Passes over so many keywords or signs.
    fn after(&mut self, count: usize) -> &mut Self {
        (0..count).for_each(|_| _ = self.take());
        self
    }

    fn commands(&mut self) -> u32 {
        let first = self.command();
        if !self.eat(b";") {
            return first;
        }
        let rest = self.commands();
        self.add(Node::Sequence(first, rest))
    }

    fn command(&mut self) -> u32 {
        let (node, closing) = match self.token {
            b"skip" => (Node::Skip, 1),
            b"read" => (Node::Read(self.after(1).variable()), 0),
            b"write" => (Node::Write(self.after(1).expr(0)), 0),
            b"while" => (Node::While(self.after(1).expr(0), self.after(1).commands()), 2),
            b"if" => (
                Node::If(
                    self.after(1).expr(0),
                    self.after(1).commands(),
                    self.eat(b"else").then(|| self.commands()),
                ),
                2,
            ),
            _ => (Node::Assign(self.variable(), self.after(1).expr(0)), 0),
        };
        self.after(closing).add(node)
    }

    fn expr(&mut self, floor: u8) -> u32 {
        let mut left = self.element();
        while let Some((operator, level)) = operator(self.token).filter(|&(_, level)| level > floor)
        {
            let right = self.after(1).expr(level);
            left = self.add(Node::Binary(operator, left, right));
        }
        left
    }

    fn element(&mut self) -> u32 {
        let node = match self.token {
            b"(" => {
                let inner = self.after(1).expr(0);
                self.take();
                return inner;
            }
            b"-" => {
                Node::Binary(Operator::Subtract, self.add(Node::Number(0)), self.after(1).element())
            }
            b"not" => {
                Node::Binary(Operator::Subtract, self.add(Node::Number(1)), self.after(1).element())
            }
            b"true" | b"false" => Node::Number((self.take() == b"true").into()),
            [b'0'..=b'9', ..] => Node::Number(
                self.take().iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')),
            ),
            _ => Node::Variable(self.variable()),
        };
        self.add(node)
    }
}

fn operator(token: &[u8]) -> Option<(Operator, u8)> {
    Some(match token {
        b"or" => (Operator::Or, 1),
        b"and" => (Operator::And, 2),
        [b'<' | b'=' | b'>', ..] => {
            (Operator::Compare(b"<=>".map(|sign| token.contains(&sign))), 3)
        }
        b"+" => (Operator::Add, 4),
        b"-" => (Operator::Subtract, 4),
        b"*" => (Operator::Multiply, 5),
        b"/" => (Operator::Divide, 5),
        _ => return None,
    })
}
