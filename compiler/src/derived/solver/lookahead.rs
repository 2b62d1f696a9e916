//! Forward checking: a name in an operand is tested at once by the checks that wait for that operand.
//!
//! Few of a program's names may have the type that is needed, so drawing them blindly seldom ends well.

use super::schedule::Task;
use super::{Grown, Setback, Site, Solver};
use crate::syntax::tree::Node;

impl Solver<'_, '_, '_> {
    /// Takes a step that grows a child, for which the checks after that step are waiting.
    pub(super) fn awaiting(
        &mut self,
        node: Node,
        step: usize,
        grow: impl FnOnce(&mut Self) -> Grown,
    ) -> Grown {
        self.awaited.push((node, step));
        let grown = grow(self);
        self.awaited.pop();
        grown
    }

    /// Attaches the name that was `drawn` if it fits, or else any of the program's that does.
    pub(super) fn attach_fitting_name(&mut self, site: Site, drawn: &str) -> Grown {
        if self.try_name(site, drawn) {
            return Ok(());
        }
        let names = &self.palette.names;
        let mut others: Vec<usize> =
            (0..names.len()).filter(|&nth| names[nth].0 == site.symbol).collect();
        while !others.is_empty() {
            let next = others.swap_remove(self.dice.below(others.len()));
            if self.try_name(site, &self.palette.names[next].1.clone()) {
                return Ok(());
            }
        }
        Err(Setback::Refused)
    }

    fn try_name(&mut self, site: Site, name: &str) -> bool {
        let checkpoint = self.checkpoint();
        self.attach_token(site, name);
        let fits = self.passes_waiting_checks();
        if !fits {
            self.back_up(checkpoint);
        }
        fits
    }

    /// Goes outwards as far as the statement, or to a check that needs more than has been grown.
    fn passes_waiting_checks(&mut self) -> bool {
        for depth in (0..self.awaited.len()).rev() {
            let (node, step) = self.awaited[depth];
            for later in &self.schedule(node).steps[step + 1..] {
                let Task::Check(test, reason) = &later.task else { break };
                if let Err(setback) = self.test(node, test, *reason) {
                    return setback == Setback::Blocked;
                }
            }
            let symbol = self.model.productions[self.eval.tree.production(node)].symbols[0];
            let role = self.language.shapes.roles[symbol];
            if role.is_major && !role.is_operand {
                break;
            }
        }
        true
    }
}
