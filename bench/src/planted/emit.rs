//! Code generation, and bugs in temporaries, labels, peepholes and fixed-size tables.

use super::Switches;
use faithful::reference::imperative::{Command, Expr, Operator, Type, Variable};

struct Emitter<'a> {
    bugs: Switches<'a>,
    locations: Vec<String>,
    code: Vec<String>,
    labels: usize,
    /// How many branches and loops are open.
    depth: usize,
    /// The start label of the loop that was opened last.
    last_loop: String,
    /// The numerals in the order of their first use.
    pool: Vec<i64>,
    complaint: Option<&'static str>,
}

pub fn listing(
    program: &[Command],
    locations: Vec<String>,
    bugs: Switches,
) -> Result<String, String> {
    let mut emitter = Emitter {
        bugs,
        locations,
        code: vec![],
        labels: 0,
        depth: 0,
        last_loop: String::new(),
        pool: vec![],
        complaint: None,
    };
    emitter.block(program);
    emitter
        .complaint
        .map_or_else(|| Ok(emitter.code.join("\n") + "\nHALT\n"), |complaint| Err(complaint.into()))
}

impl Emitter<'_> {
    fn put(&mut self, opcode: &str, operand: &str) {
        let is_label = |line: &&String| line.starts_with("LABEL");
        let before = |skips_labels: bool| {
            self.code.iter().rev().find(|line| !(skips_labels && is_label(line)))
        };
        let is_loaded = opcode == "LOAD"
            && before(self.bugs.on("load-dropped-across-label")) == Some(&format!("STO {operand}"));
        let is_unreachable = self.bugs.on("jump-dropped-across-label")
            && opcode == "J"
            && before(true).is_some_and(|line| line.starts_with("J "));
        if !is_loaded && !is_unreachable {
            self.code.push(format!("{opcode} {operand}"));
        }
    }

    fn location(&self, variable: Variable) -> String {
        self.locations
            [variable.index() % if self.bugs.on("64-variables") { 64 } else { usize::MAX }]
        .clone()
    }

    fn temporary(&self, number: usize) -> String {
        let size = [("16-temporaries", 16), ("100-temporaries", 100)]
            .into_iter()
            .find(|(bug, _)| self.bugs.on(bug));
        format!("T{}", 1 + number % size.map_or(usize::MAX, |(_, size)| size))
    }

    fn pooled(&mut self, value: i64) -> i64 {
        if !self.bugs.on("128-constants") {
            return value;
        }
        let place = self.pool.iter().position(|&known| known == value).unwrap_or_else(|| {
            self.pool.push(value);
            self.pool.len() - 1
        });
        self.pool[place % 128]
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels % if self.bugs.on("256-labels") { 256 } else { usize::MAX })
    }

    fn block(&mut self, commands: &[Command]) {
        if self.bugs.on("nesting-past-16") && self.depth > 16 {
            self.complaint = Some("control stack overflow");
        }
        self.depth += 1;
        commands.iter().for_each(|command| self.command(command));
        self.depth -= 1;
    }

    fn command(&mut self, command: &Command) {
        match command {
            Command::Skip if self.bugs.on("skip-crashes") => {
                self.complaint = Some("null pointer in skip")
            }
            Command::Skip => self.put("NO-OP", ""),
            Command::Read(targets) => {
                targets.iter().for_each(|&target| self.put("GET", &self.location(target)))
            }
            Command::Assign(target, value) => self.store(value, 0, &self.location(*target)),
            Command::Write(values) => values.iter().for_each(|value| {
                self.store(value, 0, "T1");
                self.put("PUT", "T1");
            }),
            Command::If(test, yes, no) => self.branch(test, yes, no.as_ref().map(|no| &no[..])),
            Command::While(test, body) => {
                self.repeat(|emitter, end| emitter.jump_unless(test, end), body)
            }
            Command::Repeat(body, done) => {
                let start = self.label();
                self.put("LABEL", &start);
                self.block(body);
                self.jump_unless(done, &start);
            }
            Command::Times(count, body) => self.times(count, body),
        }
    }

    fn jump_unless(&mut self, test: &Expr, label: &str) {
        self.expr(test, 0);
        self.put("JF", label);
    }

    fn branch(&mut self, test: &Expr, yes: &[Command], no: Option<&[Command]>) {
        let mut end = self.label();
        self.jump_unless(test, &end);
        self.block(yes);
        if let Some(no) = no {
            let otherwise = std::mem::replace(&mut end, self.label());
            if !(self.bugs.on("pam-else-falls-through")
                && matches!(yes.last(), Some(Command::If(..))))
            {
                self.put("J", &end);
            }
            self.put("LABEL", &otherwise);
            let labels = self.labels;
            self.block(no);
            self.labels = if self.bugs.on("labels-of-else-reused") { labels } else { self.labels };
        }
        self.put("LABEL", &end);
    }

    fn repeat(&mut self, test: impl FnOnce(&mut Self, &str), body: &[Command]) {
        let (start, end) = (self.label(), self.label());
        self.last_loop.clone_from(&start);
        self.put("LABEL", &start);
        test(self, &end);
        self.block(body);
        self.put("J", &if self.bugs.on("one-loop-label") { self.last_loop.clone() } else { start });
        self.put("LABEL", &end);
    }

    fn times(&mut self, count: &Expr, body: &[Command]) {
        let counter = match count {
            Expr::Variable(variable) if self.bugs.on("pam-count-is-the-variable") => {
                self.location(*variable)
            }
            _ => format!("C{}", if self.bugs.on("pam-one-counter") { 0 } else { self.depth }),
        };
        self.store(count, 0, &counter);
        if self.bugs.on("pam-zero-count-runs-once") {
            self.store(
                &Expr::binary(
                    Operator::Add,
                    count.clone(),
                    Expr::binary(Operator::Equal, count.clone(), Expr::Number(0)),
                ),
                0,
                &counter,
            );
        }
        let test = |emitter: &mut Self, end: &str| {
            let exit = if emitter.bugs.on("pam-negative-count-loops") { "JZ" } else { "JNZ" };
            [("LOAD", &*counter), (exit, end), ("SUB", "1"), ("STO", &counter)]
                .into_iter()
                .for_each(|(opcode, operand)| emitter.put(opcode, operand));
        };
        self.repeat(test, body);
    }

    fn store(&mut self, value: &Expr, temp: usize, location: &str) {
        self.expr(value, temp);
        self.put("STO", location);
    }

    fn operand(&mut self, expr: &Expr) -> Option<String> {
        match expr.bare() {
            Expr::Number(value) => Some(self.pooled(*value).to_string()),
            Expr::Digits(digits) => Some(digits.to_string()),
            Expr::Truth(truth) => Some(u8::from(*truth).to_string()),
            Expr::Variable(variable) => Some(self.location(*variable)),
            _ => None,
        }
    }

    fn expr(&mut self, expr: &Expr, temp: usize) {
        match expr.bare() {
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right, temp),
            Expr::Negate(inner) => self.binary(Operator::Subtract, &Expr::Number(0), inner, temp),
            Expr::Not(inner) => {
                self.expr(inner, temp);
                self.put("NOT", "");
            }
            leaf => {
                let operand = self.operand(leaf).unwrap_or_default();
                self.put("LOAD", &operand)
            }
        }
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr, temp: usize) {
        const OPCODES: [&str; 12] = [
            "ADD", "SUB", "MULT", "DIV", "TSTLT", "TSTLE", "TSTEQ", "TSTNE", "TSTGE", "TSTGT",
            "AND", "OR",
        ];
        let (opcode, is_logic) = (OPCODES[operator as usize], operator.operands() == Type::Boolean);
        self.expr(left, temp);
        let operand = self.operand(right).unwrap_or_else(|| {
            let overwrites = self.bugs.on(if is_logic {
                "boolean-temporary-shared"
            } else {
                "temporary-overwritten"
            });
            let (first, second) = (self.temporary(temp), self.temporary(temp + 1));
            self.put("STO", &first);
            self.store(right, if overwrites { temp } else { temp + 1 }, &second);
            self.put("LOAD", &first);
            second
        });
        self.put(if opcode.starts_with("TST") { "SUB" } else { opcode }, &operand);
        if opcode.starts_with("TST") {
            self.put(opcode, "");
        }
    }
}
