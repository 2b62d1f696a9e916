//! The lists of a program, as rows of items.

use super::Derived;
use super::analysis::shapes::unit;
use super::program::Program;
use std::ops::Range;

#[derive(Debug, Clone)]
pub struct List {
    pub symbol: usize,
    /// The outermost of its phrases, or the empty phrase that stands in its place.
    pub phrase: usize,
    /// The tokens of each item, without separators.
    pub items: Vec<Range<usize>>,
}

/// The tokens to delete with some items, so that the separators come out right.
pub fn extent(items: &[Range<usize>], run: Range<usize>) -> Range<usize> {
    match (items.get(run.end), run.start.checked_sub(1)) {
        (Some(next), _) => items[run.start].start..next.start,
        (None, Some(before)) => items[before].end..items[run.end - 1].end,
        (None, None) => items[run.start].start..items[run.end - 1].end,
    }
}

pub fn holds(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// The list, and the place in it, of the smallest item that has these tokens.
pub fn innermost_item<'l>(
    lists: impl IntoIterator<Item = &'l List>,
    tokens: &Range<usize>,
) -> Option<(&'l List, usize)> {
    let holders = lists
        .into_iter()
        .filter_map(|list| Some((list, list.items.iter().position(|item| holds(item, tokens))?)));
    holders.min_by_key(|(list, nth)| list.items[*nth].len())
}

impl Derived<'_> {
    /// Outer lists come before those inside them.
    pub(super) fn lists(&self, program: &Program) -> Vec<List> {
        let (phrases, mut lists) = (&program.phrases, Vec::<List>::new());
        // For each phrase that is a part of a list, which list.
        let mut owners = vec![usize::MAX; phrases.len()];
        for (index, phrase) in phrases.iter().enumerate() {
            let symbol = self.symbol(phrase);
            if !self.shapes.roles[symbol].is_list {
                let left_out =
                    phrase.tokens.is_empty().then(|| self.optional_list(symbol)).flatten();
                lists.extend(left_out.map(|symbol| List {
                    symbol,
                    phrase: index,
                    items: Vec::new(),
                }));
                continue;
            }
            let is_link = |&above: &usize| {
                self.shapes.links[phrases[above].production].is_some()
                    && self.symbol(&phrases[above]) == symbol
            };
            owners[index] = phrase.parent.filter(is_link).map_or(lists.len(), |own| owners[own]);
            if owners[index] == lists.len() {
                lists.push(List { symbol, phrase: index, items: Vec::new() });
            }
            let item = self.item_of(program, index);
            lists[owners[index]].items.extend(Some(item).filter(|item| !item.is_empty()));
        }
        lists.iter_mut().for_each(|list| list.items.sort_by_key(|item| item.start));
        lists
    }

    /// The list that a symbol stands for unless it is empty, as in `arguments ::= empty | some_arguments`.
    fn optional_list(&self, symbol: usize) -> Option<usize> {
        let productions = self.model.symbols[symbol].productions.iter();
        let mut units =
            productions.filter_map(|&own| unit(&self.model, &self.model.productions[own]));
        units.find(|&own| self.shapes.roles[own].is_list && !self.shapes.roles[own].is_sequence)
    }

    /// What one phrase of a list adds to the rest of it.
    fn item_of(&self, program: &Program, index: usize) -> Range<usize> {
        let (phrase, whole) = (&program.phrases[index], program.phrases[index].tokens.clone());
        let mut parts = program.children(index).map(|child| &program.phrases[child]);
        let rest = parts.find(|part| self.symbol(part) == self.symbol(phrase));
        let (Some(link), Some(rest)) = (self.shapes.links[phrase.production], rest) else {
            return whole;
        };
        let separator = usize::from(link.separator.is_some());
        match link.appends {
            true => rest.tokens.end + separator..whole.end,
            false => whole.start..rest.tokens.start - separator,
        }
    }

    /// The terminal that stands between the items of a list.
    pub(super) fn separator(&self, list: &List) -> Option<usize> {
        let productions = &self.model.symbols[list.symbol].productions;
        productions.iter().find_map(|&own| self.shapes.links[own]?.separator)
    }

    /// The token at which to put some items before the `nth` of a list, and the text to put there.
    pub(super) fn insertion(
        &self,
        program: &Program,
        list: &List,
        nth: usize,
        items: &[impl AsRef<str>],
    ) -> (Range<usize>, String) {
        let separator =
            self.separator(list).map_or("", |terminal| self.vocabulary.plainest(terminal));
        let glue = [self.spacing.gap, separator, self.spacing.gap].concat();
        let text = items.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(&glue);
        let (at, text) = match (list.items.get(nth), list.items.last()) {
            (Some(next), _) => (next.start, text + &glue),
            (None, Some(last)) => (last.end, glue + &text),
            (None, None) => (program.phrases[list.phrase].tokens.start, text),
        };
        (at..at, text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::derived::tests::{TYPED, grammar};

    #[test]
    fn a_deleted_item_takes_one_separator_with_it() {
        let items = [0..1, 2..4, 5..6];
        assert_eq!([0..1, 2..3, 0..3].map(|run| extent(&items, run)), [0..2, 4..6, 0..6]);
    }

    #[test]
    fn an_inserted_item_brings_its_separator() {
        let grammar = grammar(TYPED);
        let language = Derived::unstudied(&grammar).unwrap();
        let program = language.parse("print 1, 2 + 3;").unwrap();
        let lists = language.lists(&program);
        let (list, nth) = innermost_item(&lists, &(5..6)).unwrap();
        assert_eq!((&list.items[..], nth), (&[1..2, 3..6][..], 1));
        assert_eq!(language.insertion(&program, list, 0, &["7"]), (1..1, "7 , ".into()));
        assert_eq!(language.insertion(&program, list, 2, &["7"]), (6..6, " , 7".into()));
    }
}
