//! Edits that drop a declaration, and put one of its operands where its name was used.
//!
//! So `int f(long a) { return a < 0; }` goes, and `f(1)` becomes `(long) 1 < 0`.

use super::Reducer;
use super::lists::List;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::{extent, holds};
use crate::derived::punctuation::in_parentheses;
use std::cmp::Reverse;
use std::ops::Range;

/// There are many such edits, so they wait until a program has no more tokens than this.
const MAX_TOKENS: usize = 150;
/// How many of a declaration's operands are tried, and in how many places.
const SOURCES: usize = 4;
const TARGETS: usize = 4;

type Tokens = Range<usize>;

impl Reducer<'_, '_> {
    pub(super) fn substitute_operands(&mut self) {
        if self.program.length() > MAX_TOKENS {
            return;
        }
        let (derived, lists) = (self.derived, self.lists());
        let phrases = self.program.phrases.iter();
        let operands = phrases.filter(|own| derived.shapes.roles[derived.symbol(own)].is_operand);
        let mut operands: Vec<Tokens> = operands.map(|own| own.tokens.clone()).collect();
        operands.retain(|own| !own.is_empty());
        operands.dedup();
        operands.sort_by_key(|own| Reverse(own.len()));
        for (list, nth) in lists.iter().flat_map(|list| (0..list.len()).map(move |nth| (list, nth)))
        {
            let item = &list[nth];
            let sources = operands.iter().filter(|own| own.start > item.start && holds(item, own));
            let targets = operands.iter().filter(|own| own.start >= item.end);
            // The name may follow one sign, as in `*a`.
            let name_in =
                |target: &Tokens| target.clone().take(2).find_map(|own| self.namesake(own, item));
            let targets = targets.filter_map(|own| Some((own, name_in(own)?)));
            for (target, name) in targets.take(TARGETS).collect::<Vec<_>>() {
                for source in sources.clone().take(SOURCES) {
                    for text in self.substitutes(&lists, source, item.start..name, target) {
                        let gone = (extent(list, nth..nth + 1), String::new());
                        self.replace(vec![gone, (target.clone(), text)]);
                    }
                }
            }
        }
    }

    /// Where a name is first spelt among some tokens.
    fn namesake(&self, token: usize, among: &Tokens) -> Option<usize> {
        let is_name = self.derived.sort(self.program, token) == Some(Sort::Name);
        let spelling = self.program.spelling(token);
        among.clone().find(|&own| is_name && self.program.spelling(own) == spelling)
    }

    /// The source with the target's arguments for its parameters, without and with casts. `front` is
    /// what its declaration has before the name.
    fn substitutes(
        &self,
        lists: &[List],
        source: &Tokens,
        front: Tokens,
        target: &Tokens,
    ) -> Vec<String> {
        let after = |name: usize| {
            lists.iter().find(|own| own.first().is_some_and(|own| own.start == name + 2))
        };
        let arguments = after(target.start).filter(|own| holds(target, &own[0]));
        let Some((parameters, arguments)) = after(front.end).zip(arguments) else {
            let text = self.text(source.clone());
            return vec![text.to_owned(), self.cast(front, text)];
        };
        let spelt = |token: usize, casts: bool| {
            let mut pairs = parameters.iter().zip(arguments);
            match pairs
                .find_map(|(own, given)| Some((own.start..self.namesake(token, own)?, given)))
            {
                Some((ty, given)) if casts => self.cast(ty, self.text(given.clone())),
                Some((_, given)) => in_parentheses(self.text(given.clone())),
                None => self.program.spelling(token).to_owned(),
            }
        };
        let whole = |casts| {
            let words: Vec<String> = source.clone().map(|token| spelt(token, casts)).collect();
            in_parentheses(&words.join(self.derived.spacing.gap))
        };
        vec![whole(false), whole(true)]
    }

    /// This is a guess at the language's syntax. If it is wrong, the edit does not parse.
    fn cast(&self, ty: Tokens, operand: &str) -> String {
        in_parentheses(self.text(ty)) + &in_parentheses(operand)
    }
}
