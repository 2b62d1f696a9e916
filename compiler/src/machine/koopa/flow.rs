//! Which blocks of a function lead to which.

use super::syntax::{Function, Operation};
use crate::problem::Problem;
use rustc_hash::FxHashMap;

pub struct Flow {
    /// The blocks that can be reached, breadth first, as the course's reader takes them.
    pub reached: Vec<usize>,
    predecessors: Vec<Vec<usize>>,
}

impl Flow {
    pub fn new(function: &Function, labels: &FxHashMap<&str, usize>) -> Result<Flow, Problem> {
        let mut predecessors = vec![Vec::new(); function.blocks.len()];
        let (mut reached, mut done) = (Vec::from_iter(0..function.blocks.len().min(1)), 0);
        while let Some(&from) = reached.get(done) {
            let targets = match function.blocks[from].statements.last().map(|last| &last.operation)
            {
                Some(Operation::Branch(_, yes, no)) => vec![yes.name, no.name],
                Some(Operation::Jump(target)) => vec![target.name],
                _ => Vec::new(),
            };
            for target in targets {
                let block = match labels.get(target.text) {
                    None => return Err(target.says(format!("there is no block `{}`", target.text))),
                    Some(0) => {
                        return Err(target.says("nothing may lead to a function's first block"));
                    }
                    Some(&block) => block,
                };
                reached.extend(predecessors[block].is_empty().then_some(block));
                predecessors[block].push(from);
            }
            done += 1;
        }
        Ok(Flow { reached, predecessors })
    }

    /// For each block, whether it is this one or leads to it.
    pub fn leading_to(&self, block: usize) -> Vec<bool> {
        let (mut leads, mut pending) = (vec![false; self.predecessors.len()], vec![block]);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut leads[next], true) {
                pending.extend(&self.predecessors[next]);
            }
        }
        leads
    }
}
