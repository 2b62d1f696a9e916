//! Figure 7.8 by hand, with numbers for operands, and its emulator.

use super::parser::{Node, Operator, Tree};

/// Its number is a cell of the memory, or the instruction that a jump leads to.
#[derive(Clone, Copy)]
enum Instruction {
    Load(u32),
    Store(u32),
    Get(u32),
    Put(u32),
    Apply(Operator, u32),
    Jump(u32),
    JumpIfFalse(u32),
}

#[derive(Default)]
pub struct Machine {
    code: Vec<Instruction>,
    /// The variables, and then constants and temporaries as they are needed.
    memory: Vec<Option<i64>>,
    output: Vec<i64>,
}

impl Machine {
    pub fn translate(&mut self, tree: &Tree) {
        self.code.clear();
        self.memory.clear();
        self.memory.resize(tree.variables.len(), None);
        self.emit(&tree.nodes, tree.root);
    }

    fn cell(&mut self, value: Option<i64>) -> u32 {
        self.memory.push(value);
        self.memory.len() as u32 - 1
    }

    /// The cell of a numeral or a variable.
    fn operand(&mut self, node: Node) -> Option<u32> {
        match node {
            Node::Number(value) => Some(self.cell(Some(value))),
            Node::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Adds a jump that is yet to be aimed, and gives its place.
    fn hole(&mut self) -> usize {
        self.code.push(Instruction::Jump(0));
        self.code.len() - 1
    }

    fn here(&self) -> u32 {
        self.code.len() as u32
    }

    fn emit(&mut self, nodes: &[Node], node: u32) -> &mut Self {
        use Instruction::*;
        match nodes[node as usize] {
            leaf @ (Node::Number(_) | Node::Variable(_)) => {
                let cell = self.operand(leaf);
                self.code.extend(cell.map(Load));
            }
            Node::Binary(operator, left, right) => {
                match self.emit(nodes, left).operand(nodes[right as usize]) {
                    Some(cell) => self.code.push(Apply(operator, cell)),
                    None => {
                        let (first, second) = (self.cell(None), self.cell(None));
                        self.code.push(Store(first));
                        self.emit(nodes, right).code.extend([
                            Store(second),
                            Load(first),
                            Apply(operator, second),
                        ]);
                    }
                }
            }
            Node::Skip => {}
            Node::Assign(variable, value) => self.emit(nodes, value).code.push(Store(variable)),
            Node::Read(variable) => self.code.push(Get(variable)),
            Node::Write(value) => {
                let cell = self.cell(None);
                self.emit(nodes, value).code.extend([Store(cell), Put(cell)]);
            }
            Node::If(test, yes, no) => {
                let skip = self.emit(nodes, test).hole();
                self.emit(nodes, yes);
                let over = no.map(|no| (self.hole(), no));
                self.code[skip] = JumpIfFalse(self.here());
                if let Some((over, no)) = over {
                    self.code[over] = Jump(self.emit(nodes, no).here());
                }
            }
            Node::While(test, body) => {
                let (start, exit) = (self.here(), self.emit(nodes, test).hole());
                self.emit(nodes, body).code.push(Jump(start));
                self.code[exit] = JumpIfFalse(self.here());
            }
            Node::Sequence(first, rest) => _ = self.emit(nodes, first).emit(nodes, rest),
        }
        self
    }

    pub fn run(&mut self, input: &[i64]) -> &[i64] {
        self.output.clear();
        self.emulate(input);
        &self.output
    }

    /// `None` is a fault.
    fn emulate(&mut self, mut input: &[i64]) -> Option<()> {
        let (mut next, mut accumulator, memory) = (0, 0, &mut self.memory);
        while let Some(&instruction) = self.code.get(next) {
            next += 1;
            match instruction {
                Instruction::Load(cell) => accumulator = memory[cell as usize]?,
                Instruction::Store(cell) => memory[cell as usize] = Some(accumulator),
                Instruction::Get(cell) => memory[cell as usize] = Some(*input.split_off_first()?),
                Instruction::Put(cell) => self.output.push(memory[cell as usize]?),
                Instruction::Apply(operator, cell) => {
                    accumulator = operator.apply(accumulator, memory[cell as usize]?)?
                }
                Instruction::Jump(target) => next = target as usize,
                Instruction::JumpIfFalse(target) if accumulator == 0 => next = target as usize,
                Instruction::JumpIfFalse(_) => {}
            }
        }
        Some(())
    }
}
