//! Edits that respell tokens.

use super::{Edit, Reducer};
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::input;

/// Only so many other names are tried in the place of one.
const RIVALS: usize = 4;

/// The least first, and then ever nearer.
pub fn smaller_numbers(number: i64) -> impl Iterator<Item = i64> {
    let nearer = (1..64)
        .map(move |bits| number - number / (1 << bits.min(62)))
        .take_while(move |&own| own != number);
    let steps =
        nearer.take(12).chain([number / 10, number.saturating_neg(), number - number.signum()]);
    let rank = |own: i64| (own.unsigned_abs(), own < 0);
    [0, 1, 2, -1, 3].into_iter().chain(steps).filter(move |&own| rank(own) < rank(number))
}

impl Reducer<'_, '_> {
    fn respell(&mut self, tokens: &[usize], new: &str) {
        let old = self.program.spelling(tokens[0]);
        let splices =
            tokens.iter().map(|&own| (self.program.bytes(own..own + 1), new.to_owned())).collect();
        let key = format!("{old}=");
        let is_new = input::items(self.input).all(|own| own.0.trim_end_matches('=') != new);
        let renamed = input::items(self.input).map(|(name, value)| {
            (if name == key && is_new { format!("{new}=") } else { name.to_owned() }, value)
        });
        let is_whole = self
            .derived
            .tokens_of(self.program, Sort::Name)
            .filter(|&own| self.program.spelling(own) == old)
            .count()
            == tokens.len();
        let input = (is_whole && self.input.contains(&key)).then(|| input::join(renamed));
        self.edits.push(Edit { splices, input, is_laid_out_anew: self.is_plain });
    }

    pub(super) fn simplify_tokens(&mut self) {
        let (program, names) = (self.program, self.names());
        // A variable that is named like a function or a class would only confuse the reader.
        let symbol = |token: usize| {
            program
                .phrases
                .iter()
                .rfind(|own| own.tokens.contains(&token))
                .map(|own| self.derived.symbol(own))
        };
        let symbols: Vec<_> = names.iter().map(|own| (own[0], symbol(own[0]))).collect();
        let kind = |token: usize| symbols.iter().find(|own| own.0 == token).map(|own| own.1);
        let has_routines = !self.derived.grammar.model.meaning.actions.is_empty();
        // So would one that is named like the main routine.
        let is_reserved = |token: usize| {
            let stock = &self.derived.vocabulary.stocks[self.derived.terminal(program, token)];
            stock.reserved.iter().any(|own| own == program.spelling(token))
        };
        let are_alike =
            |a: usize, b: usize| (kind(a) == kind(b) && !is_reserved(a)) || !has_routines;
        for (nth, tokens) in names.iter().enumerate().rev() {
            for rival in
                names[..nth].iter().rev().filter(|own| are_alike(own[0], tokens[0])).take(RIVALS)
            {
                self.respell(tokens, program.spelling(rival[0]));
            }
        }
        for tokens in &names {
            let is_free = |own: &String| names.iter().all(|name| program.spelling(name[0]) != own);
            let plain = self.plain_spellings(tokens[0]);
            let is_capital = program.spelling(tokens[0]).starts_with(char::is_uppercase);
            let capital =
                plain.iter().map(|own| own.to_uppercase()).find(|own| is_capital && is_free(own));
            plain
                .into_iter()
                .find(is_free)
                .into_iter()
                .chain(capital)
                .chain(shorter(program.spelling(tokens[0])))
                .for_each(|new| self.respell(tokens, &new));
        }
        if names.len() <= RIVALS {
            for (&token, rival) in names
                .iter()
                .flatten()
                .flat_map(|token| names.iter().map(move |rival| (token, rival[0])))
            {
                if names.iter().any(|own| own.contains(&token) && are_alike(own[0], rival)) {
                    self.respell(&[token], program.spelling(rival));
                }
            }
        }
        let is_open = |&token: &usize| {
            self.derived.sort(program, token) != Some(Sort::Name)
                && self.derived.model.literal(self.derived.terminal(program, token)).is_none()
        };
        let open: Vec<usize> = (0..program.length()).filter(is_open).collect();
        for &token in &open {
            let old = program.spelling(token);
            let mut simpler = self.plain_spellings(token);
            simpler.truncate(2);
            match old.parse() {
                Ok(number) => simpler.extend(
                    smaller_numbers(number)
                        .filter(|&own| own >= 0)
                        .chain([number])
                        .map(|own| own.to_string()),
                ),
                Err(_) => simpler.extend(smaller_numerals(old).into_iter().chain(shorter(old))),
            }
            let twins: Vec<usize> =
                open.iter().copied().filter(|&own| program.spelling(own) == old).collect();
            for new in simpler.iter().filter(|new| *new != old) {
                if twins.len() > 1 && twins[0] == token {
                    self.respell(&twins, new);
                }
                self.respell(&[token], new);
            }
        }
    }

    fn plain_spellings(&self, token: usize) -> Vec<String> {
        let stock = &self.derived.vocabulary.stocks[self.derived.terminal(self.program, token)];
        stock.plain.clone()
    }
}

/// A numeral with letters after it, such as `300u`, with smaller numbers before those.
fn smaller_numerals(text: &str) -> Vec<String> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let suffix = text[digits.len()..].to_lowercase();
    let Ok(number) = digits.parse::<u64>() else { return Vec::new() };
    let smaller = smaller_numbers(number.min(i64::MAX as u64) as i64).filter(|&own| own >= 0);
    [digits.to_owned()].into_iter().chain(smaller.map(|own| format!("{own}{suffix}"))).collect()
}

/// The text in lower case, and without some of its characters.
fn shorter(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let without = |run: std::ops::Range<usize>| {
        characters[..run.start].iter().chain(&characters[run.end..]).collect()
    };
    super::lists::runs(characters.len())
        .skip(1)
        .take(16)
        .map(without)
        .chain([text.to_lowercase()])
        .collect()
}
