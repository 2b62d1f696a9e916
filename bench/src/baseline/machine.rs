//! Figure 7.8 by hand, and an emulator that resolves names before it runs.

use super::apply;
use super::parser::{Command, Expr, Operator};
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub enum Opcode {
    Load,
    Store,
    Get,
    Put,
    Apply(Operator),
    Not,
    Test([bool; 3]),
    Jump,
    JumpIfFalse,
    Label,
    Nothing,
}

/// An opcode and its operand: a name, a label or a numeral.
type Instruction = (Opcode, String);

#[derive(Default)]
struct Translator {
    code: Vec<Instruction>,
    labels: usize,
}

pub fn translate(program: &[Command]) -> Vec<Instruction> {
    let mut translator = Translator::default();
    translator.commands(program);
    translator.code
}

fn temporary(number: usize) -> String {
    format!("T{number}")
}

impl Translator {
    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    fn commands(&mut self, commands: &[Command]) {
        commands.iter().for_each(|command| self.command(command));
    }

    fn command(&mut self, command: &Command) {
        match command {
            Command::Skip => self.code.push((Opcode::Nothing, String::new())),
            Command::Read(name) => self.code.push((Opcode::Get, name.clone())),
            Command::Assign(name, value) => self.expr(value, 0).push((Opcode::Store, name.clone())),
            Command::Write(value) => self
                .expr(value, 0)
                .extend([(Opcode::Store, temporary(1)), (Opcode::Put, temporary(1))]),
            Command::If(test, yes, no) => {
                let mut end = self.label();
                self.expr(test, 0).push((Opcode::JumpIfFalse, end.clone()));
                self.commands(yes);
                if !no.is_empty() {
                    let otherwise = std::mem::replace(&mut end, self.label());
                    self.code.extend([(Opcode::Jump, end.clone()), (Opcode::Label, otherwise)]);
                    self.commands(no);
                }
                self.code.push((Opcode::Label, end));
            }
            Command::While(test, body) => {
                let (start, end) = (self.label(), self.label());
                self.code.push((Opcode::Label, start.clone()));
                self.expr(test, 0).push((Opcode::JumpIfFalse, end.clone()));
                self.commands(body);
                self.code.extend([(Opcode::Jump, start), (Opcode::Label, end)]);
            }
        }
    }

    fn expr(&mut self, expr: &Expr, temp: usize) -> &mut Vec<Instruction> {
        match expr {
            Expr::Number(value) => self.code.push((Opcode::Load, value.to_string())),
            Expr::Variable(name) => self.code.push((Opcode::Load, name.clone())),
            Expr::Not(inner) => self.expr(inner, temp).push((Opcode::Not, String::new())),
            Expr::Binary(operator, left, right) => {
                let test = if let Operator::Compare(signs) = operator {
                    Some((Opcode::Test(*signs), String::new()))
                } else {
                    None
                };
                let opcode =
                    Opcode::Apply(if test.is_some() { Operator::Subtract } else { *operator });
                self.expr(left, temp);
                match &**right {
                    Expr::Number(value) => self.code.push((opcode, value.to_string())),
                    Expr::Variable(name) => self.code.push((opcode, name.clone())),
                    _ => {
                        let (first, second) = (temporary(temp + 1), temporary(temp + 2));
                        self.code.push((Opcode::Store, first.clone()));
                        self.expr(right, temp + 1).extend([
                            (Opcode::Store, second.clone()),
                            (Opcode::Load, first),
                            (opcode, second),
                        ]);
                    }
                }
                self.code.extend(test);
            }
        }
        &mut self.code
    }
}

/// `None` is a fault.
pub fn emulate(code: &[Instruction], input: &[i64], output: &mut Vec<i64>) -> Option<()> {
    let mut places: HashMap<&str, usize> = HashMap::new();
    let labels = code.iter().enumerate().filter(|(_, (opcode, _))| matches!(opcode, Opcode::Label));
    places.extend(labels.map(|(index, (_, label))| (label.as_str(), index)));
    let mut memory: Vec<Option<i128>> = Vec::new();
    let mut place = |operand| {
        *places.entry(operand).or_insert_with(|| {
            memory.push(operand.parse().ok());
            memory.len() - 1
        })
    };
    let resolved: Vec<(Opcode, usize)> =
        code.iter().map(|(opcode, operand)| (*opcode, place(operand))).collect();
    let (mut next, mut accumulator, mut input) = (0, 0, input.iter());
    while let Some(&(opcode, operand)) = resolved.get(next) {
        next += 1;
        match opcode {
            Opcode::Load => accumulator = memory[operand]?,
            Opcode::Store => memory[operand] = Some(accumulator),
            Opcode::Get => memory[operand] = Some((*input.next()?).into()),
            Opcode::Put => output.push(memory[operand]? as i64),
            Opcode::Apply(operator) => {
                accumulator = apply(operator, accumulator, memory[operand]?)?
            }
            Opcode::Not => accumulator = 1 - accumulator,
            Opcode::Test(signs) => accumulator = apply(Operator::Compare(signs), accumulator, 0)?,
            Opcode::Jump => next = operand,
            Opcode::JumpIfFalse if accumulator == 0 => next = operand,
            Opcode::JumpIfFalse | Opcode::Label | Opcode::Nothing => {}
        }
    }
    Some(())
}
