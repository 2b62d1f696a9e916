//! Edits that do many things to a few objects, and look at them in between.
//!
//! Aliasing, overriding and the order of calls show only where several uses of one object meet.
//! As in Randoop (Pacheco and others, ICSE 2007), each new item is made of values that earlier ones
//! have computed, and is dropped if it goes wrong.

mod site;
mod variations;

use super::Editor;
use crate::derived::analysis::routes::FAR;
use crate::derived::analysis::vocabulary::words_in;
use crate::derived::draft::Verdict;
use crate::derived::kinds::ScenarioItem;
use crate::derived::lists::List;
use crate::derived::policy;
use crate::derived::program::Name;
use crate::derived::solver::Request;
use site::Site;

/// Its *objects* are the values of one constructor, whatever the language calls them.
pub struct Scenario {
    /// As a trace counts it.
    constructor: u32,
    /// The productions that are known to take or give objects.
    productions: Vec<usize>,
    /// The items that were dropped because they fault.
    faulting: Vec<String>,
}

impl Editor<'_, '_> {
    /// Brings the program's declarations together, and then adds items in so many rounds for each inspection.
    pub fn play_scenario(&mut self, constructor: u32, rounds: usize) -> Scenario {
        let handled = &self.language.pool.handled;
        let productions = (0..handled.len()).filter(|&own| handled[own].contains(constructor));
        let mut scenario =
            Scenario { constructor, productions: productions.collect(), faulting: Vec::new() };
        let dead_tokens = self.dead_tokens.take();
        let least = self.dice.count(2, policy::SCENARIO_OWNERS) as usize;
        (0..policy::JOINS).try_for_each(|_| self.join_declarations(least).map(drop));
        self.up_to(policy::FILLED_HEADINGS, Self::fill_heading);
        self.up_to(policy::ADDED_PARAMETERS, Self::add_parameter);
        self.up_to(policy::ADDED_MEMBERS, Self::add_member);
        self.up_to(policy::ADDED_VARIABLES, |editor| editor.add_variable(&scenario));
        self.number_bodies();
        for _ in 0..policy::INSPECTIONS {
            for _ in 0..rounds {
                self.briefly(|editor| editor.add_new_item(&mut scenario).is_some());
                self.add_varied_items(&mut scenario);
            }
            self.up_to(policy::TOUCHED_MEMBERS, Self::touch_member);
            self.inspect_variables(&mut scenario);
        }
        self.dead_tokens = dead_tokens;
        scenario
    }

    fn up_to(&mut self, most: u32, edit: impl Fn(&mut Self) -> Option<()>) {
        for _ in 0..self.dice.count(0, most) {
            self.briefly(|editor| edit(editor).is_some());
        }
    }

    /// Adds an item that was dropped because it faults. The aim is a fault.
    pub fn end_scenario(&mut self, scenario: &Scenario) -> bool {
        let Some(site) = self.choose_site(scenario) else { return false };
        (0..policy::BATCH_TRIES).any(|_| {
            let item = self.dice.any(&scenario.faulting);
            item.is_some_and(|item| self.attempt(vec![self.insertion_at(&site, &[item])], 0))
        })
    }

    /// Gives a variable that holds an object a sibling.
    fn add_variable(&mut self, scenario: &Scenario) -> Option<()> {
        let site = self.choose_site(scenario)?;
        let token = *self.dice.any(&site.variables)?;
        let splices = self.duplicate(self.name_at(token))?;
        self.attempt(splices, policy::REPAIR_ROUNDS).then_some(())
    }

    /// Grows an item whose operands are mostly variables. It often uses a member that nothing else does.
    fn add_new_item(&mut self, scenario: &mut Scenario) -> Option<()> {
        let (site, usual) = (self.choose_site(scenario)?, self.weights.clone());
        for (production, purpose) in self.language.purposes.iter().enumerate() {
            if purpose.is_name || scenario.productions.contains(&production) && !purpose.allocates {
                self.weights[production] = policy::SCENARIO_PRODUCTION;
            }
        }
        let variables = site.variables.iter().copied().chain(self.parameters(&site.list));
        self.only_names = variables.map(|own| self.name_at(own)).collect();
        let member = self.unused_member().filter(|_| self.dice.percent(policy::USES_MEMBER));
        let item = self.grow_about(&site, scenario, member);
        self.only_names.clear();
        self.weights = usual;
        let splice = self.insertion_at(&site, &[item.as_ref()?]);
        let is_added = self.attempt(vec![splice], policy::SCENARIO_REPAIRS);
        scenario.faulting.extend(item.filter(|_| !is_added && self.has_faulted()));
        is_added.then_some(())
    }

    fn grow_about(
        &mut self,
        site: &Site,
        scenario: &Scenario,
        member: Option<Name>,
    ) -> Option<String> {
        let language = self.language;
        let weight = |production: usize| {
            let symbols = &language.model.productions[production].symbols[1..];
            let operands =
                symbols.iter().filter(|&&own| language.shapes.roles[own].is_operand).count();
            let is_fit = self.constraints.routes.lengths[production] < FAR
                && member.as_ref().map_or(operands > 0, |own| symbols.contains(&own.0));
            let is_store = language.purposes[production].assigns && operands > 1;
            f32::from(is_fit) * if is_store { policy::SCENARIO_STORE } else { 1.0 }
        };
        let productions =
            Vec::from_iter(scenario.productions.iter().map(|&own| (own, weight(own))));
        self.focus.clone_from(&member);
        (0..policy::SCENARIO_TRIES).find_map(|_| {
            let through = self.dice.choose(productions.iter().copied());
            let size = self.dice.count(1, policy::PART_SIZE);
            let request = Request { through, size, ..Request::default() };
            let item = self.grow_item(&site.list, site.nth, request)?;
            member
                .as_ref()
                .is_none_or(|own| words_in(&item).any(|word| word == own.1))
                .then_some(item)
        })
    }

    fn add_varied_items(&mut self, scenario: &mut Scenario) -> Option<()> {
        let site = self.choose_site(scenario)?;
        let (mut items, mut taken) = (Vec::new(), self.names());
        for _ in 0..policy::SCENARIO_BATCH {
            items.extend(match self.dice.choose(policy::SCENARIO_ITEMS.into_iter())? {
                ScenarioItem::Redo => self.varied_item(&site, &mut taken),
                ScenarioItem::Call => self.varied_call(&site, &mut taken),
                ScenarioItem::Print => self.varied_print(&site),
            });
        }
        self.add_items(&site, items, scenario)
    }

    /// A store shows through every alias, so each variable is looked at in the same ways.
    fn inspect_variables(&mut self, scenario: &mut Scenario) -> Option<()> {
        let mut site = self.choose_site(scenario)?;
        self.dice.shuffle(&mut site.variables);
        site.variables.truncate(policy::INSPECTED_VARIABLES);
        let prints =
            (0..policy::INSPECTED_VIEWS).filter_map(|_| self.print_of_each_variable(&site));
        let items = prints.flatten().collect();
        self.add_items(&site, items, scenario)
    }

    /// Adds those of some items that are new, and do not go wrong.
    fn add_items(&mut self, site: &Site, all: Vec<String>, scenario: &mut Scenario) -> Option<()> {
        let mut items: Vec<String> = Vec::new();
        all.into_iter().for_each(|item| items.extend((!items.contains(&item)).then_some(item)));
        for _ in 0..policy::BATCH_TRIES {
            let splice = (!items.is_empty()).then(|| self.insertion_at(site, &items))?;
            if self.briefly(|editor| editor.attempt(vec![splice], 0)) {
                return Some(());
            }
            for nth in self.items_at_fault(site, items.len())?.into_iter().rev() {
                let dropped = items.remove(nth);
                scenario.faulting.extend(self.has_faulted().then_some(dropped));
            }
        }
        None
    }

    /// After a failed attempt, the spare draft has what became of the program.
    fn has_faulted(&self) -> bool {
        matches!(self.spare.verdict, Verdict::Faults(_))
    }

    /// Which of so many new items have made an attempt fail: the illegal ones, or else the last that ran.
    fn items_at_fault(&mut self, site: &Site, count: usize) -> Option<Vec<usize>> {
        (self.spare.verdict != Verdict::Unreadable).then(|| self.spare.survey())?;
        let (draft, start) = (&self.spare, self.phrase(site.list.phrase).tokens.start);
        let (program, phrases) = (&draft.program, &draft.program.phrases);
        let is_it = |own: &&List| {
            own.symbol == site.list.symbol && phrases[own.phrase].tokens.start == start
        };
        let items = draft.lists.iter().find(is_it)?.items.get(site.nth..site.nth + count)?;
        let is_illegal = |&nth: &usize| {
            let bytes = program.bytes(items[nth].clone());
            program.problems().iter().any(|own| bytes.contains(&own.range.start))
        };
        let has_run = |&nth: &usize| {
            phrases
                .iter()
                .any(|own| own.tokens == items[nth] && draft.trace.of(own.node).visits > 0)
        };
        let culprits = (0..count).filter(is_illegal).chain((0..count).rfind(has_run));
        Some(Vec::from_iter(culprits)).filter(|all| !all.is_empty())
    }
}
