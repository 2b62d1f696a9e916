//! The nodes of a derivation under way, and their attributes, each computed when it is first needed.
//!
//! After its attributes and locals, a node has one more slot, which says where it hangs.

use super::{Grower, Grown, Setback, Site};
use crate::derived::survey::needs::Formula;
use crate::eval::values::with_stack;
use crate::heap;
use crate::model::{Place, Value};
use crate::syntax::tree::Node;

impl Grower<'_> {
    fn site_slot(&self, production: usize) -> usize {
        let own = &self.model.productions[production];
        self.model.symbols[own.symbols[0]].attributes.len() + own.locals.len()
    }

    /// Begins a phrase. Its literals are there at once.
    pub(super) fn hang(&mut self, site: Site, production: usize) -> Node {
        let (model, slot) = (self.model, self.site_slot(production));
        let right = &model.productions[production].symbols[1..];
        let children =
            right.iter().rev().map(|&own| if model.is_terminal(own) { own as u32 } else { 0 });
        let node = self.eval.tree.add(production as u32, children, slot + 1);
        let place = heap::pack(site.occurrence as usize, site.parent as usize);
        self.eval.tree.set(node, Place::new(0, slot), place);
        self.is_known.resize(self.eval.tree.size(), false);
        self.attach(site, node);
        node
    }

    pub(super) fn attach(&mut self, site: Site, child: u32) {
        self.eval.tree.attach(site.parent, site.occurrence, child);
        self.learn((site.parent - site.occurrence) as usize);
    }

    fn learn(&mut self, cell: usize) {
        self.is_known[cell] = true;
        self.logs.trail.push(cell as u32);
    }

    pub fn site(&self, node: Node) -> Site {
        let production = self.eval.tree.production(node);
        let place = self.eval.tree.get(node, Place::new(0, self.site_slot(production)));
        let (parent, occurrence) = (heap::pointer(place) as Node, heap::length(place) as u32);
        Site { parent, occurrence, symbol: self.model.productions[production].symbols[0] }
    }

    #[inline]
    fn has_child(&self, node: Node, occurrence: u32) -> bool {
        occurrence == 0 || self.is_known[(node - occurrence) as usize]
    }

    #[inline]
    pub(super) fn know(&mut self, node: Node, place: Place) -> Grown {
        if !self.has_child(node, place.occurrence) {
            return Err(Setback::Blocked);
        }
        let cell = self.eval.tree.cell(node, place);
        if self.is_known[cell] { Ok(()) } else { self.work_out(node, place, cell) }
    }

    fn work_out(&mut self, node: Node, place: Place, cell: usize) -> Grown {
        let rule = |node, Place { occurrence, slot }| {
            let own = self.recipe(node).rules[occurrence as usize].get(slot as usize)?;
            own.as_ref().map(|own| (node, own))
        };
        let elsewhere = || match place.occurrence {
            0 if self
                .model
                .attribute_at(&self.model.productions[self.eval.tree.production(node)], place)?
                .inherited =>
            {
                let Site { parent, occurrence, .. } = self.site(node);
                rule(parent, Place { occurrence, ..place })
            }
            0 => None,
            at => rule(self.eval.tree.occurrence(node, at), Place { occurrence: 0, ..place }),
        };
        // An idiom need not define its attributes.
        let (owner, formula) = rule(node, place).or_else(elsewhere).ok_or(Setback::Blocked)?;
        let value = self.deeper(|grower| grower.evaluate(owner, formula))?;
        self.eval.tree.set(node, place, value);
        self.learn(cell);
        Ok(())
    }

    pub(super) fn evaluate(&mut self, node: Node, formula: &Formula) -> Grown<Value> {
        let symbols = &self.model.productions[self.eval.tree.production(node)].symbols;
        let is_spelt = |&at: &u32| {
            self.has_child(node, at) || self.model.literal(symbols[at as usize]).is_some()
        };
        if !formula.tokens.iter().all(is_spelt) {
            return Err(Setback::Blocked);
        }
        formula.places.iter().try_for_each(|&place| self.know(node, place))?;
        self.eval.node = node;
        self.eval.value(&formula.op).map_err(|_| {
            self.eval.scratch.failures.clear();
            self.eval.scratch.variables.clear();
            Setback::Refused
        })
    }

    /// What a child would inherit, were it there.
    pub(super) fn bequeath(&mut self, site: Site) -> Grown {
        let rules = &self.recipe(site.parent).rules[site.occurrence as usize];
        let mut own = self.terrain.needs.inherited[site.symbol]
            .iter()
            .flat_map(|&slot| &rules[slot as usize]);
        own.try_for_each(|rule| {
            rule.places.iter().try_for_each(|&place| self.know(site.parent, place))
        })
    }

    /// Recurs, with room on the stack.
    #[inline]
    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.nesting += 1;
        let result =
            if self.nesting.is_multiple_of(16) { with_stack(|| work(self)) } else { work(self) };
        self.nesting -= 1;
        result
    }
}
