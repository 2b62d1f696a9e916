//! The nodes of a phrase under way, and their attributes, each computed when it is first needed.
//!
//! After its attributes and locals, a node has one more slot, which says where it hangs.

use super::schedule::{Formula, Schedule};
use super::{Grown, Inner, Setback, Site, Solver, TOP};
use crate::eval::values::with_stack;
use crate::heap;
use crate::model::{Place, Value};
use crate::syntax::tree::Node;

impl<'a> Solver<'a, '_, '_> {
    pub(super) fn schedule(&self, node: Node) -> &'a Schedule {
        &self.language.schedules.all[self.eval.tree.production(node)]
    }

    fn site_slot(&self, production: usize) -> Place {
        let own = &self.model.productions[production];
        Place::new(0, self.model.symbols[own.symbols[0]].attributes.len() + own.locals.len())
    }

    pub(super) fn site(&self, node: Node) -> Site {
        let production = self.eval.tree.production(node);
        let packed = self.eval.tree.get(node, self.site_slot(production));
        Site {
            parent: heap::pointer(packed) as Node,
            occurrence: heap::length(packed) as u32,
            symbol: self.model.productions[production].symbols[0],
        }
    }

    /// Begins a phrase.
    pub(super) fn hang(&mut self, site: Site, production: usize) -> Node {
        let (slot, symbols) =
            (self.site_slot(production), &self.model.productions[production].symbols);
        let children = std::iter::repeat_n(0, symbols.len() - 1);
        let node = self.eval.tree.add(production as u32, children, slot.slot as usize + 1);
        self.eval.tree.set(node, slot, heap::pack(site.occurrence as usize, site.parent as usize));
        self.is_known.resize(self.eval.tree.size(), false);
        self.attach(site, node);
        node
    }

    /// Puts in a phrase that is there already, with the attributes that it has where it is now.
    pub(super) fn hang_verbatim(&mut self, site: Site, inner: Inner<'a>) {
        let node = self.hang(site, self.model.symbols[site.symbol].productions[0]);
        self.verbatim.push((node, inner.text));
        let Some(old) = inner.node else { return };
        for &slot in &self.language.schedules.synthesized[site.symbol] {
            let place = Place { occurrence: 0, slot };
            self.eval.tree.set(node, place, self.program.get(old, place));
            self.learn(self.eval.tree.cell(node, place));
        }
    }

    pub(super) fn attach(&mut self, site: Site, child: u32) {
        self.eval.tree.attach(site.parent, site.occurrence, child);
        self.learn((site.parent - site.occurrence) as usize);
    }

    fn learn(&mut self, cell: usize) {
        self.is_known[cell] = true;
        self.trail.push(cell as u32);
    }

    fn has_child(&self, node: Node, occurrence: u32) -> bool {
        occurrence == 0 || self.is_known[(node - occurrence) as usize]
    }

    pub(super) fn value_of(&mut self, node: Node, place: Place) -> Grown<Value> {
        if !self.has_child(node, place.occurrence) {
            return self.value_for_absent_child(node, place);
        }
        let cell = self.eval.tree.cell(node, place);
        if !self.is_known[cell] {
            let value = with_stack(|| self.work_out(node, place))?;
            self.eval.tree.set(node, place, value);
            self.learn(cell);
        }
        Ok(self.eval.tree.get(node, place))
    }

    /// What a child will inherit may be known before the child is. It is kept in a stand-in, and not learnt.
    fn value_for_absent_child(&mut self, node: Node, place: Place) -> Grown<Value> {
        let formula = self.schedule(node).rule(place).ok_or(Setback::Blocked)?;
        let value = with_stack(|| self.evaluate(node, formula))?;
        let tree = &mut *self.eval.tree;
        if tree.occurrence(node, place.occurrence) == 0 {
            let production = &self.model.productions[tree.production(node)];
            let symbol = &self.model.symbols[production.symbols[place.occurrence as usize]];
            let stand_in = tree.add(0, std::iter::empty(), symbol.attributes.len());
            tree.attach(node, place.occurrence, stand_in);
            self.is_known.resize(tree.size(), false);
        }
        tree.set(node, place, value);
        Ok(value)
    }

    fn work_out(&mut self, node: Node, place: Place) -> Grown<Value> {
        let index = self.eval.tree.production(node);
        let attribute = self.model.attribute_at(&self.model.productions[index], place);
        let is_inherited = attribute.is_some_and(|own| own.inherited);
        let (owner, place) = match (place.occurrence, is_inherited) {
            (0, true) => {
                let Site { parent, occurrence, .. } = self.site(node);
                (parent, Place { occurrence, ..place })
            }
            (1.., false) => (
                self.eval.tree.occurrence(node, place.occurrence),
                Place { occurrence: 0, ..place },
            ),
            _ => (node, place),
        };
        if owner == TOP {
            let old = self.request.place.ok_or(Setback::Blocked)?;
            return Ok(self.program.get(old, Place { occurrence: 0, ..place }));
        } else if self.verbatim.iter().any(|own| own.0 == owner) {
            return Err(Setback::Blocked);
        }
        // An idiom need not define its attributes.
        let formula = self.schedule(owner).rule(place).ok_or(Setback::Blocked)?;
        self.evaluate(owner, formula)
    }

    pub(super) fn evaluate(&mut self, node: Node, formula: &Formula) -> Grown<Value> {
        let symbols = &self.model.productions[self.eval.tree.production(node)].symbols;
        for &occurrence in &formula.tokens {
            let symbol = symbols[occurrence as usize];
            match self.model.literal(symbol) {
                _ if self.has_child(node, occurrence) => {}
                Some(text) => self.attach_token(Site { parent: node, occurrence, symbol }, text),
                None => return Err(Setback::Blocked),
            }
        }
        formula.places.iter().try_for_each(|&place| self.value_of(node, place).map(drop))?;
        self.eval.node = node;
        let standing = self.eval.standing();
        self.eval.value(&formula.op).map_err(|_| {
            self.eval.scratch.failures.clear();
            self.eval.return_to(standing);
            Setback::Refused
        })
    }

    pub(super) fn attach_token(&mut self, site: Site, text: &str) {
        let word = self.eval.heap.words.intern(text);
        self.eval.tree.spellings.push(word.0);
        self.attach(site, self.eval.tree.spellings.len() as u32 - 1);
    }
}
