//! Edits that spell tokens otherwise.

use super::{Editor, Name, Splice};
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::{Derived, Program, policy};
use crate::dice::Dice;

/// So many letters may be added to a name, to pass the size of a careless buffer.
const LONG_TAILS: [usize; 5] = [8, 16, 32, 40, 64];

impl Editor<'_, '_> {
    /// Changes one name in a phrase: to another of the program's, to a new one, or in its case.
    pub(super) fn rename_within(&mut self, phrase: usize) -> Option<Vec<Splice>> {
        let within = self.phrase(phrase).tokens.clone();
        let tokens: Vec<usize> = self.name_tokens().filter(|own| within.contains(own)).collect();
        let token = *self.dice.any(&tokens)?;
        let (old, mut names) = (self.name_at(token), self.names());
        let stock = &self.language.vocabulary.stocks[old.0];
        let new = match self.dice.below(8) {
            0 if phrase > 0 => self.language.fresh_like(&old, &mut names)?,
            1 => self.dice.any(&stock.reserved)?.clone(),
            _ => self.dice.any(&names).filter(|own| own.0 == old.0 && **own != old)?.1.clone(),
        };
        // When all its occurrences change, two things come to share one name.
        let is_everywhere =
            phrase == 0 && self.dice.below(3) > 0 && !stock.reserved.contains(&old.1);
        Some(if is_everywhere {
            self.rename_all(&old, &new)
        } else {
            vec![(token..token + 1, new)]
        })
    }

    pub(super) fn rename_all(&self, old: &Name, new: &str) -> Vec<Splice> {
        let tokens = self.name_tokens().filter(|&own| self.current.program.spelling(own) == old.1);
        tokens.map(|token| (token..token + 1, new.to_owned())).collect()
    }

    fn literals(&self) -> Vec<usize> {
        let (language, program) = (self.language, &self.current.program);
        let is_open = |&token: &usize| {
            language.sort(program, token) != Some(Sort::Name)
                && language.model.literal(language.terminal(program, token)).is_none()
        };
        (0..program.length()).filter(is_open).collect()
    }

    pub(super) fn respell_literal(&mut self) -> Option<Vec<Splice>> {
        let literals = self.literals();
        let (token, other) = (*self.dice.any(&literals)?, *self.dice.any(&literals)?);
        let ((terminal, _), (other_terminal, other)) = (self.name_at(token), self.name_at(other));
        let stock = &self.language.vocabulary.stocks[terminal];
        let new = match self.dice.below(6) {
            0 | 1 => stock.unusual(&mut self.dice).map(str::to_owned),
            2 if other_terminal == terminal => Some(other),
            3 if other_terminal == terminal => self.lookalike(terminal, &other),
            _ => stock.literal(&mut self.dice).map(str::to_owned),
        };
        Some(vec![(token..token + 1, new?)])
    }

    /// Changes a name everywhere to an unusual one, and another to one that is much like that.
    pub fn misspell_name(&mut self) -> bool {
        // A name that is used often is the likelier to matter.
        let names: Vec<Name> = self.name_tokens().map(|token| self.name_at(token)).collect();
        let (Some(old), Some(other)) = (self.dice.any(&names), self.dice.any(&names)) else {
            return false;
        };
        let stock = &self.language.vocabulary.stocks[old.0];
        let odd = match self.dice.below(2) {
            0 => stock.unusual(&mut self.dice).map(str::to_owned),
            _ => self.lookalike(old.0, &old.1),
        };
        let twin = odd
            .as_ref()
            .filter(|_| other != old && other.0 == old.0)
            .and_then(|odd| self.lookalike(old.0, odd));
        let renamings = [(old, odd), (other, twin)]
            .into_iter()
            .filter(|(old, _)| !stock.reserved.contains(&old.1));
        let splices: Vec<Splice> = renamings
            .flat_map(|(old, new)| new.map(|new| self.rename_all(old, &new)))
            .flatten()
            .collect();
        !splices.is_empty() && self.attempt(splices, 0)
    }

    /// Makes a small number large, so that a loop or a recursion goes on for longer.
    pub fn prolong(&mut self) -> bool {
        let is_repeated =
            |own: &Self, nth: usize| own.current.trace.of(own.phrase(nth).node).repeats > 1;
        let phrases = 0..self.current.program.phrases.len();
        let loops = phrases.filter(|&own| is_repeated(self, own));
        let calls =
            self.current.trace.calls.iter().filter(|own| self.current.trace.of(own.1).repeats > 1);
        let counting: Vec<usize> =
            loops.chain(calls.map(|own| self.current.phrase_of(own.0))).collect();
        let Some(&phrase) = self.dice.any(&counting) else { return false };
        let (program, within) = (&self.current.program, &self.phrase(phrase).tokens);
        let numbers =
            self.language.tokens_of(program, Sort::Number).filter(|own| within.contains(own));
        let numbers: Vec<usize> = numbers.take(2).collect();
        let Some(&token) = self.dice.any(&numbers) else { return false };
        let count = self.dice.pick(&policy::LONG_COUNTS);
        self.attempt(vec![(token..token + 1, count.to_string())], 0)
    }

    /// A spelling that a careless translator might take for another.
    fn lookalike(&mut self, terminal: usize, model: &str) -> Option<String> {
        let mut text: Vec<char> = model.chars().collect();
        let last = text.iter().rposition(|c| c.is_alphanumeric())?;
        let next = |c: char| char::from_u32(c as u32 + 1).unwrap_or(c);
        let is_name = self.language.vocabulary.stocks[terminal].sort == Sort::Name;
        match self.dice.below(6) {
            _ if last > LONG_TAILS[0] || !is_name => text[last] = next(text[last]),
            0 => text.push(self.dice.pick(&['0', '1', '2', '_', 'x'])),
            1 if last > 0 => text.swap(last - 1, last),
            1 => text.push(next(text[0])),
            2 if text[0].is_lowercase() => text[0].make_ascii_uppercase(),
            2 => text[0].make_ascii_lowercase(),
            3 if last > 0 => text[last] = next(text[last]),
            _ => text.extend(('a'..='z').cycle().take(self.dice.pick(&LONG_TAILS))),
        }
        let (text, name) = (String::from_iter(text), &self.language.model.symbols[terminal].name);
        self.reader.reads_as(&text, name).then_some(text)
    }
}

impl Derived<'_> {
    /// Another number, string or operator for the place of a token.
    pub(super) fn variant_of(
        &self,
        program: &Program,
        token: usize,
        dice: &mut Dice,
    ) -> Option<&str> {
        let (terminal, model) = (self.terminal(program, token), &self.model);
        if model.literal(terminal).is_none() {
            let stock =
                Some(&self.vocabulary.stocks[terminal]).filter(|own| own.sort != Sort::Name)?;
            return stock.literal(dice);
        }
        // Of productions that differ in one literal alone, each may stand for the other.
        let owner = program.phrases.iter().rfind(|own| own.tokens.contains(&token))?;
        let symbols = &model.productions[owner.production].symbols;
        let rivals = model.symbols[symbols[0]].productions.iter().filter_map(|&own| {
            let others =
                Some(&model.productions[own].symbols).filter(|own| own.len() == symbols.len())?;
            let mut differences = symbols.iter().zip(others).filter(|(a, b)| a != b);
            let (_, &other) = differences
                .next()
                .filter(|(own, _)| **own == terminal && differences.next().is_none())?;
            Some((other, f32::from(model.is_terminal(other))))
        });
        dice.choose(rivals).map(|other| self.vocabulary.plainest(other))
    }
}
