//! Edits that put what a name stands for where the name is used.

use super::Study;
use super::lists::{List, extent};
use crate::derived::survey::vocabulary::Sort;
use std::cmp::Reverse;
use std::ops::Range;

/// How many of an item's lists may be its body, and how many of its uses may take that.
const BODIES: usize = 4;
const USES: usize = 3;

fn span(items: &[Range<usize>]) -> Range<usize> {
    items.first().map_or(0, |own| own.start)..items.last().map_or(0, |own| own.end)
}

fn holds(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl Study<'_, '_> {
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
                vec![value.clone(), format!("( {value} )")]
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

    /// A routine goes, and its body stands where it was called; or it takes its caller's name and place.
    pub(super) fn inline_bodies(&mut self) {
        let lists = self.lists();
        let items = || lists.iter().flat_map(|list| (0..list.len()).map(move |nth| (list, nth)));
        for (list, nth) in items() {
            let (item, gone) = (&list[nth], (extent(list, nth..nth + 1), String::new()));
            let mut bodies: Vec<&List> = lists
                .iter()
                .filter(|own| !own.is_empty() && span(own) != *item && holds(item, &span(own)))
                .collect();
            bodies.sort_by_key(|own| Reverse(span(own).len()));
            let Some(tokens) = (!bodies.is_empty()).then(|| self.tokens_naming(item)) else {
                continue;
            };
            for &token in tokens.iter().filter(|own| !item.contains(own)).take(USES) {
                let mut callers: Vec<(&List, usize)> = items()
                    .filter(|own| own.0[own.1].contains(&token) && !holds(&own.0[own.1], item))
                    .collect();
                callers.sort_by_key(|own| own.0[own.1].len());
                for (caller, body) in callers.iter().take(2).flat_map(|own| {
                    bodies.iter().take(BODIES).map(move |body| (&own.0[own.1], body))
                }) {
                    // Its last item may be a `return`.
                    for kept in [&body[..], &body[..body.len() - 1]]
                        .into_iter()
                        .filter(|own| !own.is_empty())
                    {
                        self.replace(vec![
                            gone.clone(),
                            (caller.clone(), self.text(span(kept)).to_owned()),
                        ]);
                    }
                }
                if let Some(&(_, at)) = callers.iter().find(|own| std::ptr::eq(own.0, list))
                    && let Some(&name) = self.tokens_naming(&list[at]).first()
                {
                    let name = self.program.spelling(name);
                    let renamed = tokens
                        .iter()
                        .filter(|own| !list[at].contains(own))
                        .map(|&own| (own..own + 1, name.to_owned()));
                    self.replace(
                        renamed.chain([(extent(list, at..at + 1), String::new())]).collect(),
                    );
                }
            }
        }
    }
}
