//! Follows a production's recipe, and backs up within it.

use super::{Deferred, Grower, Grown, Order, Setback, Site};
use crate::derived::survey::needs::{Child, Formula, Task};
use crate::heap;
use crate::model::{Place, Type};
use crate::syntax::tree::Node;
use crate::words::Word;
use std::ops::Range;

/// How often one phrase may take a step again.
const TRIES: u32 = 12;

/// A step that could not be taken.
#[derive(Clone, Copy)]
struct Failed<'a> {
    causes: &'a [usize],
    /// It was to grow a child, and not to check something.
    is_of_child: bool,
    /// The step that had to have a certain name, and would have it again.
    aimed: Option<usize>,
}

impl<'a> Grower<'a> {
    /// Grows the children of a node. `demands` are the values wanted of its attributes.
    pub(super) fn fill(&mut self, node: Node, order: Order, demands: Range<usize>) -> Grown {
        let heights = (self.demands.len(), self.saves.len(), self.plans.len());
        let filled = self.follow_recipe(node, order, demands);
        self.demands.truncate(heights.0);
        self.saves.truncate(heights.1);
        self.plans.truncate(heights.2);
        filled
    }

    fn follow_recipe(&mut self, node: Node, order: Order, demands: Range<usize>) -> Grown {
        let (recipe, first_deferred) = (self.recipe(node), self.logs.deferred.len());
        let passed_on = self.pass_on(node, demands.clone())?;
        self.satisfy(node, demands.clone(), None).map_err(|_| Setback::Refused)?;
        let shares = self.share_out(node, order);
        let (saves, spelt) = (self.saves.len(), self.logs.spelt.len());
        let (mut next, mut tries, mut aimed) = (0, 0, None);
        while let Some(step) = recipe.steps.get(next) {
            self.saves.truncate(saves + next);
            self.saves.push(self.save());
            let own = match &step.task {
                Task::Grow(child) => self.order_for(node, child, shares, spelt, tries),
                _ => order,
            };
            let is_child = matches!(step.task, Task::Grow(_));
            if is_child && own.aim.name.is_some_and(|name| name.1 != Word::EMPTY) {
                aimed = aimed.or(Some(next));
            }
            let taken = match self.take(node, next, own, passed_on.clone(), false) {
                Err(Setback::Blocked) => {
                    self.restore(self.saves[saves + next]);
                    self.logs.deferred.push(Deferred {
                        node,
                        step: next,
                        order: own,
                        is_done: false,
                    });
                    Ok(())
                }
                taken => taken.map_err(|_| &step.rests_on[..]),
            };
            let is_of_child = is_child && taken.is_err();
            let Err(causes) = taken.and_then(|()| self.satisfy(node, demands.clone(), Some(next)))
            else {
                next += 1;
                continue;
            };
            tries += 1;
            self.note_refusal(node, self.saves[saves + causes.first().ok_or(Setback::Refused)?]);
            next = self
                .step_to_retake(node, Failed { causes, is_of_child, aimed }, tries)
                .ok_or(Setback::Refused)?;
            self.restore(self.saves[saves + next]);
        }
        if recipe.feeds_back {
            self.resume(first_deferred, false)?;
        }
        // Worked out now, from children that are at hand, and not later through a deep recursion.
        let symbol = self.model.productions[self.eval.tree.production(node)].symbols[0];
        for &slot in &self.terrain.needs.synthesized[symbol] {
            if self.know(node, Place { occurrence: 0, slot }) == Err(Setback::Refused) {
                return Err(Setback::Refused);
            }
        }
        Ok(())
    }

    /// The latest cause, or now and then an earlier one. Where a whole child could not be grown, it
    /// has had its own tries, and only a token or the like is worth another: else tries would multiply.
    fn step_to_retake(&mut self, node: Node, setback: Failed, tries: u32) -> Option<usize> {
        let (steps, production) = (&self.recipe(node).steps, self.eval.tree.production(node));
        let (symbols, shapes) = (&self.model.productions[production].symbols, self.terrain.shapes);
        let role = |step: usize| match &steps[step].task {
            Task::Grow(child) => shapes.roles[symbols[child.occurrence]],
            _ => unreachable!("steps rest on those that grow"),
        };
        let allowance = |step: usize| match role(step) {
            _ if setback.aimed == Some(step) => 0,
            own if own.is_small => {
                (TRIES >> u32::from(setback.is_of_child)).min(2 + 2 * self.choices)
            }
            own if setback.is_of_child || own.is_list && setback.causes.last() != Some(&step) => 0,
            _ => TRIES / 3,
        };
        let open = setback
            .causes
            .iter()
            .copied()
            .filter(|&step| tries <= allowance(step) && self.fuel > 0);
        if tries.is_multiple_of(3) {
            self.dice.weighted(open.map(|step| (step, 1.0)))
        } else {
            open.max()
        }
    }

    /// Turns what is wanted of a node into what is wanted of its children.
    fn pass_on(&mut self, node: Node, demands: Range<usize>) -> Grown<Range<usize>> {
        let (start, results) = (self.demands.len(), &self.recipe(node).results);
        for index in demands {
            let (place, value) = self.demands[index];
            let mut demand = |place, value| self.demands.push((place, value));
            if !results[place.slot as usize].wish.solve(value, self.eval.heap, &mut demand) {
                return Err(Setback::Refused);
            }
        }
        Ok(start..self.demands.len())
    }

    /// Checks the demands that this step has settled. An error has the steps that they rest on.
    fn satisfy(
        &mut self,
        node: Node,
        demands: Range<usize>,
        step: Option<usize>,
    ) -> Result<(), &'a [usize]> {
        for index in demands {
            let (Place { slot, .. }, wanted) = self.demands[index];
            let (place, causes) =
                (Place { occurrence: 0, slot }, &self.recipe(node).results[slot as usize].rests_on);
            if causes.last().copied() != step {
                continue;
            }
            let (_, ty) =
                self.model.slot(&self.model.productions[self.eval.tree.production(node)], place);
            let is_met = match self.know(node, place) {
                Ok(()) => {
                    self.eval.equal(ty, self.eval.tree.get(node, place), wanted).unwrap_or(false)
                }
                Err(setback) => setback == Setback::Blocked,
            };
            if !is_met {
                return Err(causes);
            }
        }
        Ok(())
    }

    /// With `at_last`, a child no longer waits for what it inherits.
    fn take(
        &mut self,
        node: Node,
        step: usize,
        order: Order,
        demands: Range<usize>,
        at_last: bool,
    ) -> Grown {
        match &self.recipe(node).steps[step].task {
            Task::Compute(place) => self.know(node, *place),
            Task::Check(test, rule) => self.check(node, test, *rule),
            Task::Grow(child) => {
                let symbol = self.model.productions[self.eval.tree.production(node)].symbols
                    [child.occurrence];
                let site = Site { parent: node, occurrence: child.occurrence as u32, symbol };
                match self.bequeath(site) {
                    Err(Setback::Blocked) if !child.can_wait || at_last => {}
                    inherited => inherited?,
                }
                let (start, outer) = (self.demands.len(), self.sources);
                if self.terrain.shapes.roles[symbol].is_small
                    && child.sources.is_empty()
                    && outer.is_none()
                {
                    self.choices = TRIES;
                } else if self.terrain.shapes.roles[symbol].is_small && !child.sources.is_empty() {
                    let sizes = child.sources.iter().map(|(place, ty)| match ty {
                        Type::Map(..) | Type::Set(_) if self.know(node, *place).is_ok() => {
                            heap::length(self.eval.tree.get(node, *place)) as u32
                        }
                        _ => TRIES,
                    });
                    self.choices = sizes.sum();
                    self.sources = Some((node, &child.sources));
                }
                let grown = self.demand(node, child, demands).and_then(|()| {
                    match self.model.is_terminal(symbol) {
                        true => self.spell(site, child, order),
                        false => self.grow_or_overdraw(site, order, start..self.demands.len()),
                    }
                });
                self.sources = outer;
                self.demands.truncate(start);
                grown
            }
        }
    }

    /// What is wanted may have no leaf, as with a truth value in a language that has no `true`.
    fn grow_or_overdraw(&mut self, site: Site, order: Order, demands: Range<usize>) -> Grown {
        let (grown, shapes) = (self.grow(site, order, demands.clone()), self.terrain.shapes);
        let (role, parent) = (shapes.roles[site.symbol], self.eval.tree.production(site.parent));
        let is_whole = !shapes.sharers[parent].contains(&(site.occurrence as usize))
            || shapes.roles[self.model.productions[parent].symbols[0]].is_list;
        let may_grow =
            is_whole && order.size == 0 && !(role.is_small || role.is_list || role.is_major);
        if grown.is_ok()
            || !may_grow
            || demands.is_empty()
            || order.aim.is_set()
            || self.is_overdrawn
        {
            return grown;
        }
        self.is_overdrawn = true;
        let grown = self.grow(site, Order { size: 1, ..order }, demands);
        self.is_overdrawn = false;
        grown
    }

    fn check(&mut self, node: Node, test: &Formula, rule: Option<usize>) -> Grown {
        let holds = self.evaluate(node, test)? != 0;
        match (self.breach, rule) {
            (Some(breach), Some(rule)) if breach == (node, rule) => match holds {
                true => return Err(Setback::Refused),
                // The rest of the condition no longer matters, nor does a check that follows from it.
                false => self.breach = Some((node, usize::MAX)),
            },
            (Some(breach), _) if breach == (node, usize::MAX) => {}
            _ if holds => {}
            _ => {
                self.refusals.extend(rule.map(|rule| (self.eval.tree.production(node), rule)));
                return Err(Setback::Refused);
            }
        }
        Ok(())
    }

    /// Stacks up what is wanted of one child.
    fn demand(&mut self, node: Node, child: &Child, passed_on: Range<usize>) -> Grown {
        let is_own = |place: Place| place.occurrence as usize == child.occurrence;
        for index in passed_on {
            self.demands.extend(Some(self.demands[index]).filter(|own| is_own(own.0)));
        }
        for (known, wish) in child
            .equations
            .iter()
            .filter(|_| self.breach.is_none_or(|own| own.0 != node))
            .collect::<Vec<_>>()
        {
            let Ok(value) = self.evaluate(node, known) else { continue };
            let mut demand =
                |place, value| self.demands.extend(is_own(place).then_some((place, value)));
            if !wish.solve(value, self.eval.heap, &mut demand) {
                return Err(Setback::Refused);
            }
        }
        Ok(())
    }

    /// Takes the steps that were put off, from this one on, if they can be taken now.
    pub(super) fn resume(&mut self, first: usize, at_last: bool) -> Grown {
        let mut index = first;
        while let Some(&Deferred { node, step, order, is_done }) = self.logs.deferred.get(index) {
            let save = self.save();
            match if is_done {
                Err(Setback::Blocked)
            } else {
                self.take(node, step, order, 0..0, at_last)
            } {
                Ok(()) => {
                    self.logs.deferred[index].is_done = true;
                    self.logs.resumed.push(index);
                }
                Err(Setback::Blocked) => self.restore(save),
                Err(Setback::Refused) => return Err(Setback::Refused),
            }
            index += 1;
        }
        Ok(())
    }
}
