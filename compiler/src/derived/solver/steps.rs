//! Follows a production's schedule, and backs up within it.

use super::choose::Shares;
use super::schedule::{Child, Formula, Reason, Step, Task};
use super::{Checkpoint, Goal, Grown, Inner, Setback, Site, Solver};
use crate::derived::policy;
use crate::model::Place;
use crate::syntax::tree::Node;
use std::ops::Range;

impl<'a> Solver<'a, '_, '_> {
    /// Grows the children of a node. `demands` are the values wanted of its attributes.
    pub(super) fn fill(&mut self, node: Node, goal: Goal, demands: Range<usize>) -> Grown {
        let height = self.demands.len();
        let filled = self.follow_schedule(node, goal, demands);
        self.demands.truncate(height);
        filled
    }

    fn follow_schedule(&mut self, node: Node, goal: Goal, demands: Range<usize>) -> Grown {
        let steps = &self.schedule(node).steps;
        let passed_on = self.pass_on(node, demands.clone())?;
        self.satisfy(node, demands.clone(), None).map_err(|_| Setback::Refused)?;
        let shares = self.share_out(self.eval.tree.production(node), goal)?;
        let may_end_early = demands.is_empty() && shares.is_open_list();
        let (mut checkpoints, mut tries) = (Vec::new(), 0);
        // The names that some steps must spell, since a look-up has shown that others are not there.
        let mut mended: Vec<(usize, String)> = Vec::new();
        while let Some(step) = steps.get(checkpoints.len()) {
            let index = checkpoints.len();
            checkpoints.push(self.checkpoint());
            if index == 1 && may_end_early && self.is_stalled(node) {
                return self.end_list_early(node, &checkpoints);
            }
            let taken = match &step.task {
                Task::Check(test, reason) => self.check(node, test, *reason),
                Task::Grow(child) => match mended.iter().find(|own| own.0 == index) {
                    Some((_, name)) => {
                        self.attach_token(self.site_of(node, child), name);
                        Ok(())
                    }
                    None => self.awaiting(node, index, |own| {
                        own.grow(node, child, &shares, passed_on.clone())
                    }),
                },
            };
            let is_of_child = taken.is_err() && matches!(step.task, Task::Grow(_));
            let taken = taken.map_err(|_| &step.rests_on[..]);
            if let Err(causes) =
                taken.and_then(|()| self.satisfy(node, demands.clone(), Some(index)))
            {
                tries += 1;
                let may_mend = tries <= policy::STEP_TRIES
                    && !is_of_child
                    && !self.is_idiom(node)
                    && self.dice.percent(policy::MENDS_NAME);
                let again = match may_mend.then(|| self.mend_names(node, index)).flatten() {
                    Some(names) => {
                        mended = names;
                        mended[0].0
                    }
                    None => match self.step_to_retake(node, causes, is_of_child, tries) {
                        Ok(again) => {
                            mended.retain(|own| own.0 < again);
                            again
                        }
                        Err(_) if may_end_early => {
                            return self.end_list_early(node, &checkpoints);
                        }
                        Err(setback) => return Err(setback),
                    },
                };
                self.eval.scratch.misses.iter_mut().for_each(Vec::clear);
                self.back_up(checkpoints[again]);
                checkpoints.truncate(again);
            }
        }
        Ok(())
    }

    /// The latest cause, or now and then an earlier one. Where a whole child could not be grown, it
    /// has had its own tries, and only a token or the like is worth another: else tries would multiply.
    fn step_to_retake(
        &mut self,
        node: Node,
        causes: &[usize],
        is_of_child: bool,
        tries: u32,
    ) -> Grown<usize> {
        let (steps, roles) = (&self.schedule(node).steps, &self.language.shapes.roles);
        let symbols = &self.model.productions[self.eval.tree.production(node)].symbols;
        let allowance = |step: usize| match &steps[step].task {
            Task::Grow(child) if roles[symbols[child.occurrence]].is_small => {
                policy::STEP_TRIES >> u32::from(is_of_child)
            }
            _ if is_of_child => 0,
            Task::Grow(child)
                if roles[symbols[child.occurrence]].is_list && causes.last() != Some(&step) =>
            {
                0
            }
            _ if roles[symbols[0]].is_authored => policy::STEP_TRIES / 2,
            _ => policy::STEP_TRIES - 2,
        };
        let open = causes.iter().copied().filter(|&step| tries <= allowance(step) && self.fuel > 0);
        let step = match tries.is_multiple_of(3) {
            true => self.dice.choose(open.map(|step| (step, 1.0))),
            false => open.max(),
        };
        step.ok_or(Setback::Refused)
    }

    /// If it is only the last item that cannot be had, the list before it takes the node's place.
    fn end_list_early(&mut self, node: Node, checkpoints: &[Checkpoint]) -> Grown {
        let link = self.language.shapes.links[self.eval.tree.production(node)];
        let grows_rest = |step: &Step| matches!(step.task, Task::Grow(Child { occurrence: 1, .. }));
        let step = self.schedule(node).steps.iter().position(grows_rest);
        let after_rest = step.and_then(|step| checkpoints.get(step + 1));
        let after_rest = after_rest.filter(|_| link.is_some_and(|own| own.appends));
        self.back_up(*after_rest.ok_or(Setback::Refused)?);
        let (site, rest) = (self.site(node), self.eval.tree.occurrence(node, 1));
        self.eval.tree.attach(site.parent, site.occurrence, rest);
        self.stalled = (rest, if self.stalled.0 == rest { self.stalled.1 + 1 } else { 1 });
        Ok(())
    }

    /// Whether the first step has grown a list to which no more items can be added.
    fn is_stalled(&self, node: Node) -> bool {
        let first = &self.schedule(node).steps[0].task;
        matches!(first, Task::Grow(Child { occurrence: 1, .. }))
            && self.stalled.0 == self.eval.tree.occurrence(node, 1)
            && self.stalled.1 >= policy::FAILED_ITEMS
    }

    /// Turns what is wanted of a node into what is wanted of its children.
    fn pass_on(&mut self, node: Node, demands: Range<usize>) -> Grown<Range<usize>> {
        let (start, results) = (self.demands.len(), &self.schedule(node).results);
        for index in demands {
            let (place, value) = self.demands[index];
            let mut demand = |place, value| self.demands.push((place, value));
            if !results[place.slot as usize].inverse.solve(value, self.eval.heap, &mut demand) {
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
            let causes = &self.schedule(node).results[slot as usize].rests_on;
            if causes.last().copied() != step {
                continue;
            }
            let place = Place { occurrence: 0, slot };
            let (_, ty) =
                self.model.slot(&self.model.productions[self.eval.tree.production(node)], place);
            let is_met = match self.value_of(node, place) {
                Ok(value) => self.eval.equal(ty, value, wanted).unwrap_or(false),
                Err(setback) => setback == Setback::Blocked,
            };
            if !is_met {
                return Err(causes);
            }
        }
        Ok(())
    }

    fn check(&mut self, node: Node, test: &Formula, reason: Reason) -> Grown {
        match self.test(node, test, reason) {
            Err(Setback::Blocked) => Ok(()),
            outcome => outcome,
        }
    }

    pub(super) fn test(&mut self, node: Node, test: &Formula, reason: Reason) -> Grown {
        match reason {
            Reason::Condition(_) if self.request.is_careless => return Ok(()),
            Reason::Feature(feature) if !self.palette.is_unwanted[feature] => return Ok(()),
            _ => {}
        }
        let outcome = self
            .evaluate(node, test)
            .and_then(|holds| if holds == 0 { Err(Setback::Refused) } else { Ok(()) });
        if let (Err(Setback::Refused), Reason::Condition(rule)) = (outcome, reason) {
            self.refusal = Some((self.eval.tree.production(node), rule));
        }
        outcome
    }

    fn is_idiom(&self, node: Node) -> bool {
        self.model.productions[self.eval.tree.production(node)].hints.is_idiom
    }

    fn site_of(&self, parent: Node, child: &Child) -> Site {
        let symbol =
            self.model.productions[self.eval.tree.production(parent)].symbols[child.occurrence];
        Site { parent, occurrence: child.occurrence as u32, symbol }
    }

    fn grow(
        &mut self,
        node: Node,
        child: &'a Child,
        shares: &Shares,
        passed_on: Range<usize>,
    ) -> Grown {
        let (production, at) = (self.eval.tree.production(node), child.occurrence);
        let site @ Site { symbol, .. } = self.site_of(node, child);
        if let Some(text) = self.request.operand.filter(|_| shares.operand == Some(at)) {
            self.hang_verbatim(site, Inner { symbol, node: None, text });
            return Ok(());
        }
        let (start, outer) = (self.demands.len(), self.tables);
        if !self.language.shapes.roles[symbol].is_small {
            self.tables = None;
        } else if !child.tables.is_empty() {
            self.tables = Some((node, child));
        }
        let grown = self.demand(node, child, passed_on).and_then(|()| {
            if self.model.is_terminal(symbol) {
                return self.spell(site, child);
            }
            let goal = self.goal_for(production, at, shares);
            // An operand that cannot be had must not use up the fuel of a whole program.
            let is_rationed =
                self.language.shapes.roles[symbol].is_operand && goal.through.is_none();
            let ration = if is_rationed { policy::FUEL * (1 + goal.size) } else { u32::MAX };
            let reserve = self.fuel.saturating_sub(ration);
            self.fuel -= reserve;
            let grown = self.derive(site, goal, start..self.demands.len());
            self.fuel += reserve;
            grown
        });
        self.tables = outer;
        self.demands.truncate(start);
        grown
    }

    /// Stacks up what is wanted of one child.
    fn demand(&mut self, node: Node, child: &Child, passed_on: Range<usize>) -> Grown {
        let is_own = |place: Place| place.occurrence as usize == child.occurrence;
        for index in passed_on {
            self.demands.extend(Some(self.demands[index]).filter(|own| is_own(own.0)));
        }
        let equations = if self.request.is_careless { &[][..] } else { &child.equations };
        for (known, inverse) in equations {
            let Ok(value) = self.evaluate(node, known) else { continue };
            let mut demand =
                |place, value| self.demands.extend(is_own(place).then_some((place, value)));
            if !inverse.solve(value, self.eval.heap, &mut demand) {
                return Err(Setback::Refused);
            }
        }
        Ok(())
    }
}
