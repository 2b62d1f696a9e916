//! Edits that take items out of lists.

use super::Reducer;
use crate::bundle;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::extent;
use crate::derived::punctuation::{BRACES, PARENTHESES, SEPARATORS};
use std::cmp::Reverse;
use std::ops::Range;

/// The tokens of each item of one list.
pub type List = Vec<Range<usize>>;

/// All of so many things, then halves, quarters, and at last each one; later ones first.
pub fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    let lengths = std::iter::successors(Some(count).filter(|&own| own > 0), |&own| {
        (own > 1).then(|| own.div_ceil(2))
    });
    lengths.flat_map(move |length| {
        (0..count).step_by(length).rev().map(move |start| start..count.min(start + length))
    })
}

impl<'a> Reducer<'a, '_> {
    pub(super) fn lists(&self) -> Vec<List> {
        self.derived.lists(self.program).into_iter().map(|list| list.items).collect()
    }

    pub(super) fn drop_items(&mut self) {
        let lists = self.lists();
        let mut extents: Vec<Range<usize>> =
            lists.iter().flat_map(|list| runs(list.len()).map(|run| extent(list, run))).collect();
        extents.sort_by_key(|own| Reverse(own.len().ilog2()));
        extents.into_iter().for_each(|own| self.replace(vec![(own, String::new())]));
    }

    /// Equal items of several lists go together, as those of a declaration that two files must share.
    pub(super) fn drop_twins(&mut self) {
        let lists = self.lists();
        let places = lists.iter().flat_map(|list| (0..list.len()).map(move |nth| (list, nth)));
        let mut items: Vec<_> =
            places.map(|(list, nth)| (self.words(&list[nth]), list, nth)).collect();
        items.sort_by(|a, b| (b.0.len(), &a.0).cmp(&(a.0.len(), &b.0)));
        for twins in items.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() == 2) {
            if !std::ptr::eq(twins[0].1, twins[1].1) {
                let deletion =
                    |own: &(_, &List, usize)| (extent(own.1, own.2..own.2 + 1), String::new());
                self.replace(twins.iter().map(deletion).collect());
            }
        }
    }

    fn words(&self, tokens: &Range<usize>) -> Vec<&'a str> {
        tokens.clone().map(|token| self.program.spelling(token)).collect()
    }

    /// Where the headings of files are tokens, they go, and so does what a later file repeats.
    pub(super) fn join_files(&mut self) {
        let is_heading = |&token: &usize| self.program.spelling(token).starts_with(bundle::MARK);
        let headings: Vec<usize> = (0..self.program.length()).filter(is_heading).collect();
        let begins_file = |list: &List| {
            list.first().is_some_and(|own| headings.iter().any(|at| at + 1 == own.start))
        };
        let items: Vec<Range<usize>> =
            self.lists().into_iter().filter(begins_file).flatten().collect();
        let is_repeated = |&nth: &usize| {
            items[..nth].iter().any(|own| self.words(own) == self.words(&items[nth]))
        };
        let repeated = (0..items.len()).filter(is_repeated).map(|nth| items[nth].clone());
        let gone = headings.iter().map(|&own| own..own + 1).chain(repeated);
        let parts: Vec<_> = gone.map(|tokens| (tokens, String::new())).collect();
        if !parts.is_empty() {
            self.replace(parts);
        }
    }

    /// Two adjacent items that each have a list become one: `var a; var b;` is `var a, b;`.
    pub(super) fn join_items(&mut self) {
        let lists = self.lists();
        let within = |item: &Range<usize>| {
            let spans = lists.iter().filter_map(|list| Some(list.first()?.start..list.last()?.end));
            spans
                .filter(|own| own != item && item.start <= own.start && own.end <= item.end)
                .max_by_key(Range::len)
        };
        for pair in lists.iter().flat_map(|list| list.windows(2)) {
            if let Some((first, second)) = within(&pair[0]).zip(within(&pair[1])) {
                SEPARATORS.into_iter().take(2).chain([""]).for_each(|separator| {
                    self.replace(vec![(first.end..second.start, separator.into())])
                });
                // If they have names, as classes do, one name must go.
                let (gap, names) =
                    (first.end..second.start, [0, 1].map(|own| self.tokens_naming(&pair[own])));
                for (old, new) in [(&names[0], &names[1]), (&names[1], &names[0])] {
                    let Some(new) = new.first().map(|&own| self.program.spelling(own)) else {
                        continue;
                    };
                    let renamed = old
                        .iter()
                        .filter(|own| !gap.contains(own))
                        .map(|&own| (own..own + 1, new.to_owned()));
                    self.replace(renamed.chain([(gap.clone(), String::new())]).collect());
                }
            }
        }
    }

    /// The deletions of the innermost items that have one of these tokens.
    fn items_with(&self, lists: &[List], tokens: &[usize]) -> Vec<(Range<usize>, String)> {
        let innermost = |token: &usize| {
            let holders = lists.iter().enumerate().filter(|own| own.1.len() > 1);
            let all = holders.chain(
                lists.iter().enumerate().filter(|own| own.1.len() == 1 && self.may_be_empty(own.1)),
            );
            let items = all.filter_map(|(nth, list)| {
                Some((nth, list.iter().position(|item| item.contains(token))?))
            });
            items.min_by_key(|&(list, item)| lists[list][item].len())
        };
        let mut items: Vec<(usize, usize)> = tokens.iter().filter_map(innermost).collect();
        items.sort_unstable();
        items.dedup();
        let adjacent = items.chunk_by(|a, b| a.0 == b.0 && a.1 + 1 == b.1);
        let mut extents: Vec<Range<usize>> =
            adjacent.map(|run| extent(&lists[run[0].0], run[0].1..run[0].1 + run.len())).collect();
        extents.sort_by_key(|own| (own.start, Reverse(own.end)));
        extents.dedup_by(|inner, outer| inner.start < outer.end);
        extents.into_iter().map(|own| (own, String::new())).collect()
    }

    fn may_be_empty(&self, list: &List) -> bool {
        let (derived, model) = (self.derived, &self.derived.model);
        let lists = self.program.phrases.iter().filter(|own| {
            own.tokens == list[0] && derived.shapes.roles[derived.symbol(own)].is_list
        });
        lists
            .flat_map(|own| &model.symbols[derived.symbol(own)].productions)
            .any(|&own| model.productions[own].symbols.len() == 1)
    }

    /// Each name, with its tokens.
    pub(super) fn names(&self) -> Vec<Vec<usize>> {
        let mut tokens: Vec<usize> = self.derived.tokens_of(self.program, Sort::Name).collect();
        tokens.sort_by_key(|&own| self.program.spelling(own));
        let mut names: Vec<Vec<usize>> = tokens
            .chunk_by(|&a, &b| self.program.spelling(a) == self.program.spelling(b))
            .map(<[_]>::to_vec)
            .collect();
        names.sort_unstable();
        names
    }

    /// A declaration goes with its uses, and a parameter with its arguments.
    pub(super) fn drop_names(&mut self) {
        let (lists, names) = (self.lists(), self.names());
        for tokens in names.iter().rev().filter(|own| own.len() > 1) {
            let parts = self.items_with(&lists, tokens);
            self.replace(parts);
            let after_name = |list: &&List| {
                list.first().is_some_and(|own| tokens.iter().any(|token| token + 2 == own.start))
            };
            let applied: Vec<&List> = lists.iter().filter(after_name).collect();
            for nth in 0..applied
                .iter()
                .map(|list| list.len())
                .min()
                .filter(|_| applied.len() > 1)
                .unwrap_or(0)
            {
                self.replace(
                    applied
                        .iter()
                        .map(|list| (extent(list, nth..nth + 1), String::new()))
                        .collect(),
                );
            }
        }
    }

    /// Lists in brackets that are equally long may be parameters and their arguments, or members and their values.
    pub(super) fn drop_columns(&mut self) {
        let is_bracketed = |list: &List| {
            let before = list.first().and_then(|own| own.start.checked_sub(1));
            let before = before.map_or("", |own| self.program.spelling(own));
            before == PARENTHESES[0] || before == BRACES[0] && list.len() > 1
        };
        let mut lists: Vec<List> = self.lists().into_iter().filter(is_bracketed).collect();
        lists.sort_by_key(Vec::len);
        for alike in lists.chunk_by(|a, b| a.len() == b.len()) {
            let pairs = (0..alike.len().min(5))
                .flat_map(|first| (0..first).map(move |second| vec![first, second]));
            for chosen in
                [(0..alike.len()).collect()].into_iter().chain(pairs).filter(|own| own.len() > 1)
            {
                for run in runs(alike[0].len()) {
                    self.replace(
                        chosen
                            .iter()
                            .map(|&own| (extent(&alike[own], run.clone()), String::new()))
                            .collect(),
                    );
                }
            }
        }
    }
}
