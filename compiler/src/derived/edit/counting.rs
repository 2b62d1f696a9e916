//! Edits that make a loop or a recursion which counts, and so ends after several turns.
//!
//! That takes a test and a step that suit each other, which separate edits would seldom make.

use super::{Editor, Name};
use crate::derived::analysis::purposes::Purpose;
use crate::derived::analysis::routes::FAR;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::{holds, innermost_item};
use crate::derived::policy;
use crate::derived::solver::Request;

const STEPS: [&str; 3] = ["1", "1", "2"];
const BOUNDS: [&str; 6] = ["0", "0", "2", "3", "4", "5"];

impl Editor<'_, '_> {
    /// An operator between a name and a number. It is likelier to be one that `suits`.
    fn operation(
        &mut self,
        name: &str,
        number: &str,
        suits: fn(&Purpose) -> bool,
    ) -> Option<String> {
        let language = self.language;
        let is_open = |own: &(usize, &Purpose)| {
            own.1.operands.is_some() && self.constraints.routes.lengths[own.0] < FAR
        };
        let operators = language.purposes.iter().enumerate().filter(is_open);
        let weighted =
            operators.map(|own| (own, if suits(own.1) { policy::FITS_COUNTER } else { 1.0 }));
        let (production, purpose) = self.dice.choose(weighted)?;
        let ([first, second], mut text) = (purpose.operands?, String::new());
        for (at, &symbol) in
            language.model.productions[production].symbols.iter().enumerate().skip(1)
        {
            match language.vocabulary.stocks.get(symbol) {
                _ if at == first => text.push_str(name),
                _ if at == second => text.push_str(number),
                Some(stock) => text.push_str(stock.literal(&mut self.dice)?),
                None => text += &self.solve(Request { symbol, ..Request::default() })?,
            }
            text.push_str(language.spacing.gap);
        }
        Some(text)
    }

    pub(super) fn step(&mut self, name: &str) -> Option<String> {
        let step = self.dice.pick(&STEPS);
        self.operation(name, step, |purpose| purpose.adds)
    }

    /// Puts a phrase under a production that has a body, with a test of this name.
    fn guarded(&mut self, place: usize, name: &str, loops: bool) -> Option<Vec<super::Splice>> {
        let purposes = &self.language.purposes;
        let bias =
            |own: usize| if purposes[own].loops == loops { policy::FITS_COUNTER } else { 1.0 };
        let (production, bound) = (self.choose_wrapper(place, bias)?, self.dice.pick(&BOUNDS));
        let test = self.operation(name, bound, |purpose| purpose.orders)?;
        self.wrap(place, production, Some(&test))
    }

    /// The outermost phrase that is the item around this token.
    fn item_phrase(&self, token: usize) -> Option<usize> {
        let is_sequence =
            |list: &&super::super::lists::List| self.language.shapes.roles[list.symbol].is_sequence;
        let (list, nth) =
            innermost_item(self.current.lists.iter().filter(is_sequence), &(token..token + 1))?;
        (0..self.current.program.phrases.len()).find(|&own| {
            holds(&list.items[nth], &self.phrase(own).tokens) && self.symbol_of(own) != list.symbol
        })
    }

    /// Makes an item that sets a variable step it instead, and repeats that item while a test holds.
    pub(super) fn iterate(&mut self) -> Option<()> {
        let names: Vec<usize> = self.name_tokens().collect();
        let is_set = |own: &Self, token: usize| {
            let spelling = own.current.program.spelling(token);
            let is_declared = names
                .iter()
                .any(|&name| name < token && own.current.program.spelling(name) == spelling);
            is_declared
                && own.item_phrase(token).is_some_and(|item| {
                    names.iter().find(|name| own.phrase(item).tokens.contains(name)) == Some(&token)
                })
        };
        // The operand must come after the item's first name, which is not itself an operand.
        let variable = |own: &Self, index: usize| {
            let token = *names.iter().rfind(|&&name| name < own.phrase(index).tokens.start)?;
            let holder = own.phrase(index).parent?;
            (own.phrase(holder).tokens.contains(&token) && is_set(own, token)).then_some(token)
        };
        let value = self
            .choose_place(|own, index| own.is_operand(index) && variable(own, index).is_some())?;
        let token = variable(self, value)?;
        let (_, name) = self.name_at(token);
        let step = self.step(&name)?;
        self.attempt(vec![(self.phrase(value).tokens.clone(), step)], 0).then_some(())?;
        for _ in 0..policy::COUNTER_TRIES {
            self.current.survey();
            let item = self.item_phrase(token)?;
            let Some(splices) = self.guarded(item, &name, true) else { continue };
            if self.attempt(splices, 0) {
                let changed = self.changed_tokens();
                let mut phrases =
                    self.current.program.phrases.iter().filter(|own| holds(&changed, &own.tokens));
                if phrases.any(|own| self.current.trace.of(own.node).repeats > 1) {
                    break;
                }
                self.undo();
            }
        }
        Some(())
    }

    /// Copies a call into the routine that it calls, with a parameter stepped and under a test of that.
    pub(super) fn recurse(&mut self) -> Option<()> {
        let &(caller, callee) = self.dice.any(&self.current.trace.calls)?;
        let (call, routine) = (self.current.phrase_of(caller), self.current.phrase_of(callee));
        let tokens = self.phrase(routine).tokens.clone();
        let body = self.choose_list(|own, list| {
            own.language.shapes.roles[list.symbol].is_major
                && holds(&tokens, &own.phrase(list.phrase).tokens)
        })?;
        let (program, start) = (&self.current.program, self.phrase(body.phrase).tokens.start);
        // The parameters are the last names before the body.
        let before: Vec<usize> = self.name_tokens().take_while(|&own| own < start).collect();
        let parameter = *before.iter().rev().nth(self.dice.streak(policy::GROWTH) as usize)?;
        let name: Name = self.name_at(parameter);
        let numbers = self.language.tokens_of(program, Sort::Number);
        let numbers: Vec<usize> =
            numbers.filter(|own| self.phrase(call).tokens.contains(own)).collect();
        let argument = *self.dice.any(&numbers)?;
        let item = self.phrase(self.item_phrase(argument)?).tokens.clone();
        let (head, tail) = (item.start..argument, argument + 1..item.end);
        let (head, tail) = (self.text(&head).to_owned(), self.text(&tail).to_owned());
        let (original, position) = (program.text.clone(), self.dice.below(body.items.len() + 1));
        for _ in 0..policy::COUNTER_TRIES {
            let (gap, step) = (self.language.spacing.gap, self.step(&name.1)?);
            let copy = [&*head, gap, &step, gap, &tail].concat();
            let added = self.language.insertion(&self.current.program, &body, position, &[copy]);
            let (text, changed) = self.spliced(vec![added]);
            // Without its test it does not end, so there is no point in running it for long.
            let max_repeats = std::mem::replace(&mut self.constraints.max_repeats, 2);
            self.load(text);
            (self.constraints.max_repeats, self.changed) = (max_repeats, changed);
            self.current.survey();
            let item = self.item_phrase(self.changed_tokens().start);
            let splices = item.and_then(|item| self.guarded(item, &name.1, false));
            let dead_tokens = self.dead_tokens.take();
            let is_done = splices.is_some_and(|splices| self.attempt(splices, 0));
            self.dead_tokens = dead_tokens;
            if is_done && self.current.trace.most_repeats() > 2 {
                return Some(());
            }
            self.open(original.clone());
        }
        None
    }
}
