//! Edits that put what a name stands for where the name is used, or a body where its whole was.

use super::Reducer;
use super::lists::List;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::{extent, holds};
use crate::derived::program::Phrase;
use crate::derived::punctuation::{in_parentheses, is_stop};
use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

/// How many of an item's lists may be its body, and how many of its uses may take that.
const BODIES: usize = 4;
const USES: usize = 3;
/// How many routines a chain of calls may have. Each pair of them is tried.
const CHAIN: RangeInclusive<usize> = 3..=4;

fn span(items: &[Range<usize>]) -> Range<usize> {
    items.first().map_or(0, |own| own.start)..items.last().map_or(0, |own| own.end)
}

/// The longest come first.
fn lists_within<'l>(lists: &'l [List], item: &Range<usize>) -> Vec<&'l List> {
    let is_inner = |own: &&List| !own.is_empty() && span(own) != *item && holds(item, &span(own));
    let mut inner: Vec<&List> = lists.iter().filter(is_inner).collect();
    inner.sort_by_key(|own| Reverse(span(own).len()));
    inner
}

impl Reducer<'_, '_> {
    /// An item that gives a name a phrase goes, and the phrase stands where the name did.
    pub(super) fn inline_names(&mut self) {
        let (lists, names, phrases) = (self.lists(), self.names(), &self.program.phrases);
        for (list, nth) in lists.iter().flat_map(|list| (0..list.len()).map(move |nth| (list, nth)))
        {
            let (item, deleted) = (&list[nth], extent(list, nth..nth + 1));
            let Some(name) = names
                .iter()
                .filter(|own| own.iter().any(|token| item.contains(token)))
                .min_by_key(|own| own.iter().find(|token| item.contains(token)))
            else {
                continue;
            };
            let first = name.iter().copied().find(|token| item.contains(token)).unwrap_or(0);
            let parts = phrases.iter().filter(|own| {
                own.tokens.start > first && own.tokens.end <= item.end && !own.tokens.is_empty()
            });
            let largest = parts
                .filter(|own| !self.derived.shapes.roles[self.derived.symbol(own)].is_major)
                .max_by_key(|own| own.tokens.len());
            let read = self
                .readers
                .iter()
                .position(|own| item.contains(own))
                .and_then(|nth| self.input.split_whitespace().nth(nth));
            let Some(value) =
                read.or(largest.map(|own| self.text(own.tokens.clone()))).map(str::to_owned)
            else {
                continue;
            };
            let later: Vec<usize> =
                name.iter().copied().filter(|&token| token >= deleted.end).collect();
            let forms = if value.contains(' ') {
                vec![value.clone(), in_parentheses(&value)]
            } else {
                vec![value]
            };
            let choices = [
                &later[..],
                &later[..later.len().min(1)],
                &later[later.len().min(1)..later.len().min(2)],
            ];
            for (uses, form) in choices
                .into_iter()
                .filter(|own| !own.is_empty())
                .flat_map(|own| forms.iter().map(move |form| (own, form)))
            {
                let replaced = uses.iter().map(|&token| (token..token + 1, form.clone()));
                self.replace(replaced.chain([(deleted.clone(), String::new())]).collect());
            }
        }
    }

    /// The tokens that spell the first name in an item.
    pub(super) fn tokens_naming(&self, item: &Range<usize>) -> Vec<usize> {
        let names = || self.derived.tokens_of(self.program, Sort::Name);
        let name = names().find(|own| item.contains(own)).map(|own| self.program.spelling(own));
        names().filter(|&own| Some(self.program.spelling(own)) == name).collect()
    }

    /// What may stand for an item: a list in it, perhaps with the declarations before that, and
    /// perhaps without its last item, which may be a `return`.
    fn bodies(&self, lists: &[List], item: &Range<usize>) -> Vec<String> {
        let (inner, mut bodies) = (lists_within(lists, item), Vec::new());
        for body in inner.iter().take(BODIES) {
            let adjacent = inner.iter().map(|own| span(own)).find(|own| own.end == body[0].start);
            for start in [body[0].start].into_iter().chain(adjacent.map(|own| own.start)) {
                let ends = body.iter().rev().take(2).map(|own| own.end);
                bodies.extend(ends.map(|end| self.text(start..end).to_owned()));
            }
        }
        bodies
    }

    /// A routine goes, and its body stands where it was called; or it takes its caller's name and
    /// place. If nothing calls it, its body goes into a neighbour.
    pub(super) fn inline_bodies(&mut self) {
        let lists = self.lists();
        let items = || lists.iter().flat_map(|list| (0..list.len()).map(move |nth| (list, nth)));
        for (list, nth) in items() {
            let (item, gone) = (&list[nth], (extent(list, nth..nth + 1), String::new()));
            let bodies = self.bodies(&lists, item);
            if bodies.is_empty() {
                continue;
            }
            let tokens = self.tokens_naming(item);
            let uses: Vec<usize> =
                tokens.iter().copied().filter(|own| !item.contains(own)).take(USES).collect();
            let mut places = Vec::new();
            for token in &uses {
                let mut callers: Vec<(&List, usize)> = items()
                    .filter(|own| own.0[own.1].contains(token) && !holds(&own.0[own.1], item))
                    .collect();
                callers.sort_by_key(|own| own.0[own.1].len());
                places.extend(
                    callers.iter().take(2).map(|own| (own.0[own.1].clone(), String::new())),
                );
                if let Some(&(_, at)) = callers.iter().find(|own| std::ptr::eq(own.0, list)) {
                    self.supplant(&tokens, list, at);
                }
            }
            if uses.is_empty() && list.len() == 2 {
                let other = &list[1 - nth];
                let firsts = lists
                    .iter()
                    .filter_map(|own| own.first())
                    .filter(|own| *own != other && holds(other, own));
                places.extend(
                    firsts.take(USES).map(|own| (own.clone(), self.text(own.clone()).to_owned())),
                );
            }
            for (place, kept) in places {
                for body in &bodies {
                    self.replace(vec![gone.clone(), (place.clone(), format!("{body} {kept}"))]);
                }
            }
        }
    }

    /// Of a few routines one stays, with the body of another. So a chain of calls goes at once, though
    /// no body may be legal in the routine that calls it.
    pub(super) fn skip_calls(&mut self) {
        let lists = self.lists();
        for list in lists.iter().filter(|own| CHAIN.contains(&own.len())) {
            for host in list {
                let Some(place) = lists_within(&lists, host).first().map(|own| span(own)) else {
                    continue;
                };
                let others = [span(list).start..host.start, host.end..span(list).end];
                let sources = list.iter().filter(|own| *own != host);
                for body in sources.filter_map(|own| lists_within(&lists, own).first().copied()) {
                    let moved = (place.clone(), self.text(span(body)).to_owned());
                    let gone = others.iter().filter(|own| !own.is_empty());
                    self.replace(
                        gone.map(|own| (own.clone(), String::new())).chain([moved]).collect(),
                    );
                }
            }
        }
    }

    /// A phrase gives way to its body, which takes in a part of the heading:
    /// `for (var a; b; c) { d; }` becomes `{ var a; d; }`.
    pub(super) fn keep_only_bodies(&mut self) {
        let (lists, program) = (self.lists(), self.program);
        for (index, phrase) in program.phrases.iter().enumerate() {
            let parts: Vec<&Phrase> =
                program.children(index).map(|own| &program.phrases[own]).collect();
            let is_list = self.derived.shapes.roles[self.derived.symbol(phrase)].is_list;
            let Some((body, heading)) = parts.split_last().filter(|_| !is_list) else { continue };
            let starts = lists.iter().filter_map(|list| Some(list.first()?.start));
            let Some(start) = starts.filter(|own| body.tokens.contains(own)).min() else {
                continue;
            };
            let is_sentence =
                |own: &Range<usize>| own.len() > 1 && is_stop(Some(program.spelling(own.end - 1)));
            let moved = heading.iter().map(|own| own.tokens.clone()).filter(is_sentence);
            for part in moved {
                let before = (phrase.tokens.start..body.tokens.start, String::new());
                self.replace(vec![before, (start..start, self.text(part).to_owned())]);
            }
        }
    }

    /// An item goes, and these tokens take its name.
    fn supplant(&mut self, tokens: &[usize], list: &List, at: usize) {
        let Some(&name) = self.tokens_naming(&list[at]).first() else { return };
        let name = self.program.spelling(name);
        let renamed = tokens
            .iter()
            .filter(|own| !list[at].contains(own))
            .map(|&own| (own..own + 1, name.to_owned()));
        self.replace(renamed.chain([(extent(list, at..at + 1), String::new())]).collect());
    }
}
