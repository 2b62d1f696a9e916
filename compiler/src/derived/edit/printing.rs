//! Edits that print what a program computes, in ways that the study has found.

use super::{Editor, Splice};
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::{List, holds, innermost_item};
use crate::derived::policy;

/// An item of a list that prints the phrase between `before` and `after`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Printer {
    pub list: usize,
    pub before: String,
    /// A literal that it is known to print.
    pub example: String,
    pub after: String,
}

impl Printer {
    pub fn of(&self, operand: &str, gap: &str) -> String {
        [&*self.before, operand, gap, &self.after].concat()
    }
}

impl Editor<'_, '_> {
    /// The printer that the program shows, if it prints one literal and needs nothing of its own for that.
    pub fn printer(&mut self) -> Option<(Printer, usize)> {
        self.current.survey();
        let (language, program) = (self.language, &self.current.program);
        let [node] = self.current.trace.printers[..] else { return None };
        let sequences =
            self.current.lists.iter().filter(|own| language.shapes.roles[own.symbol].is_sequence);
        let (list, nth) =
            innermost_item(sequences, &self.phrase(self.current.phrase_of(node)).tokens)?;
        let (list, item) = (list.symbol, list.items[nth].clone());
        let is_own = |token: &usize| {
            let (terminal, text) = self.name_at(*token);
            let stock = &language.vocabulary.stocks[terminal];
            language.model.literal(terminal).is_none() && !stock.reserved.contains(&text)
        };
        let [token] = item.clone().filter(is_own).collect::<Vec<_>>()[..] else { return None };
        let hole = program.phrases.iter().rposition(|own| own.tokens == (token..token + 1))?;
        let printer = Printer {
            list,
            before: language.respelt(program, &(item.start..token), &[], None),
            example: program.spelling(token).to_owned(),
            after: language.respelt(program, &(token + 1..item.end), &[], None),
        };
        let is_literal = matches!(language.sort(program, token), Some(Sort::Number | Sort::Other));
        let is_printed = language.meaning != crate::derived::Meaning::Rules
            || self.current.has_effect(self.phrase(self.outermost(hole)).node, &self.constraints);
        (is_literal && is_printed).then_some((printer, item.len()))
    }

    pub(super) fn print_any(&mut self) -> bool {
        self.print_somehow().is_some()
    }

    fn print_somehow(&mut self) -> Option<()> {
        let printer = self.dice.any(self.printers)?;
        let list = self.choose_list(|_, list| list.symbol == printer.list)?;
        let (way, position) = (self.dice.below(10), self.choose_position(&list));
        let splice = match way {
            0..3 => self.print_item(printer, &list).or_else(|| self.print_copy(printer))?,
            3..5 => self.print_copy(printer)?,
            5..7 => {
                let names = self.names();
                let name = self.focus.as_ref().or(self.dice.any(&names))?.1.clone();
                self.printing(printer, &list, position, &name)
            }
            _ => self.printing(printer, &list, position, &printer.example),
        };
        self.attempt(vec![splice], policy::REPAIR_ROUNDS / 2).then_some(())?;
        if way >= 9 {
            self.edit(super::EditKind::Respell);
        }
        Some(())
    }

    pub(super) fn printing(
        &self,
        printer: &Printer,
        list: &List,
        position: usize,
        text: &str,
    ) -> Splice {
        let item = printer.of(text, self.language.spacing.gap);
        self.language.insertion(&self.current.program, list, position, &[item])
    }

    /// Has an item print the value that it now drops.
    fn print_item(&mut self, printer: &Printer, list: &List) -> Option<Splice> {
        let item = self.dice.any(&list.items)?.clone();
        let mut phrases = 0..self.current.program.phrases.len();
        let operand =
            phrases.find(|&own| self.is_operand(own) && holds(&item, &self.phrase(own).tokens))?;
        let tokens = self.phrase(operand).tokens.clone();
        let text = printer.of(self.text(&tokens), self.language.spacing.gap);
        let is_dropped =
            tokens.start == item.start && !self.text(&item).starts_with(printer.before.trim());
        is_dropped.then_some((item, text))
    }

    /// Prints a phrase again, just before or after the item that has it.
    fn print_copy(&mut self, printer: &Printer) -> Option<Splice> {
        let operand = self.choose_place(|own, index| {
            let tokens = &own.phrase(index).tokens;
            own.is_operand(index) && own.name_tokens().any(|token| tokens.contains(&token))
        })?;
        let text = self.text(&self.phrase(operand).tokens).to_owned();
        self.print_beside(printer, operand, &text)
    }

    /// Each constructor is as likely as any other. The other operand is often the same, or is like it.
    pub(super) fn probe(&mut self) -> Option<Vec<Splice>> {
        let constructor =
            |own: &Self, index: usize| own.current.trace.of(own.phrase(index).node).constructor;
        let operands = (0..self.current.program.phrases.len()).filter(|&own| self.is_operand(own));
        let mut constructors: Vec<u32> = operands.map(|own| constructor(self, own)).collect();
        constructors.sort_unstable();
        constructors.dedup();
        let (printer, wanted) = (self.dice.any(self.printers)?, *self.dice.any(&constructors)?);
        let is_wanted =
            |own: &Self, index: usize| own.is_operand(index) && constructor(own, index) == wanted;
        let place = self.choose_place(is_wanted)?;
        let other = match self.dice.below(4) {
            0 => Some(place),
            1 => self.choose_place(is_wanted),
            2 => self.choose_place(Self::is_operand),
            _ => None,
        };
        let other = other.map(|own| self.text(&self.phrase(own).tokens).to_owned());
        let has_two = |production: usize| self.language.purposes[production].operands.is_some();
        let production =
            self.choose_wrapper(place, |own| f32::from(other.is_none() || has_two(own)))?;
        let (_, text) = self.wrap(place, production, other.as_deref())?.pop()?;
        Some(vec![self.print_beside(printer, place, &text)?])
    }

    fn print_beside(&mut self, printer: &Printer, phrase: usize, text: &str) -> Option<Splice> {
        let (tokens, is_after) = (self.phrase(phrase).tokens.clone(), self.dice.below(3) > 0);
        let lists = self.current.lists.iter().filter(|own| own.symbol == printer.list);
        let (list, nth) = innermost_item(lists, &tokens)?;
        Some(self.printing(printer, list, nth + usize::from(is_after), text))
    }

    /// Whether it is a list of statements, such as one that prints.
    pub(super) fn is_body(&self, list: &List) -> bool {
        self.printers.iter().any(|own| own.list == list.symbol)
    }

    /// Has bodies begin by printing a number of their own, so that the output tells which ran, and when.
    pub fn number_bodies(&mut self) -> Option<()> {
        self.current.survey();
        let printer = self.printers.iter().find(|own| own.example.parse::<u64>().is_ok())?;
        let mut bodies =
            Vec::from_iter(self.current.lists.iter().filter(|own| own.symbol == printer.list));
        bodies.retain(|_| self.dice.percent(policy::NUMBERED_BODY));
        let numbered = bodies.into_iter().zip(policy::FIRST_BODY_NUMBER..);
        let splices =
            numbered.map(|(list, number)| self.printing(printer, list, 0, &number.to_string()));
        self.attempt(splices.collect(), 0).then_some(())
    }

    /// Prints one of the names, late in the list in which it last occurs or in one around that.
    pub fn print_name(&mut self) -> Option<()> {
        self.current.survey();
        let printer = self.printers.first()?;
        let tokens: Vec<usize> = self.name_tokens().collect();
        let any = *self.dice.any(&tokens)?;
        let (terminal, name) = self.name_at(any);
        let token = *tokens.iter().rfind(|&&own| self.current.program.spelling(own) == name)?;
        let has_it = |list: &&List| {
            list.symbol == printer.list && self.phrase(list.phrase).tokens.contains(&token)
        };
        let lists: Vec<&List> = self.current.lists.iter().filter(has_it).collect();
        let list = lists.get(self.dice.below(lists.len()))?;
        let after = list.items.partition_point(|item| item.start <= token);
        let position = if self.dice.below(2) == 0 { after } else { list.items.len() };
        let splice = self.printing(printer, list, position, &name);
        let is_own = !self.language.vocabulary.stocks[terminal].reserved.contains(&name);
        (is_own && self.attempt(vec![splice], 0)).then_some(())
    }
}
