//! A walk over the tree.

use super::parser::{Node, Tree};

#[derive(Default)]
pub struct Interpreter {
    store: Vec<Option<i64>>,
    output: Vec<i64>,
}

impl Interpreter {
    pub fn run(&mut self, tree: &Tree, mut input: &[i64]) -> &[i64] {
        self.store.clear();
        self.store.resize(tree.variables.len(), None);
        self.output.clear();
        self.evaluate(&tree.nodes, tree.root, &mut input);
        &self.output
    }

    /// `None` is a fault, and a command gives 0.
    fn evaluate(&mut self, nodes: &[Node], node: u32, input: &mut &[i64]) -> Option<i64> {
        match nodes[node as usize] {
            Node::Number(value) => return Some(value),
            Node::Variable(variable) => return self.store[variable as usize],
            Node::Binary(operator, left, right) => {
                return operator.apply(
                    self.evaluate(nodes, left, input)?,
                    self.evaluate(nodes, right, input)?,
                );
            }
            Node::Skip => {}
            Node::Assign(variable, value) => {
                self.store[variable as usize] = Some(self.evaluate(nodes, value, input)?)
            }
            Node::Read(variable) => self.store[variable as usize] = Some(*input.split_off_first()?),
            Node::Write(value) => {
                let value = self.evaluate(nodes, value, input)?;
                self.output.push(value);
            }
            Node::If(test, yes, no) => {
                let chosen = if self.evaluate(nodes, test, input)? != 0 { Some(yes) } else { no };
                return chosen.map_or(Some(0), |chosen| self.evaluate(nodes, chosen, input));
            }
            Node::While(test, body) => {
                while self.evaluate(nodes, test, input)? != 0 {
                    self.evaluate(nodes, body, input)?;
                }
            }
            Node::Sequence(first, rest) => {
                self.evaluate(nodes, first, input)?;
                return self.evaluate(nodes, rest, input);
            }
        }
        Some(0)
    }
}
