//! Writes what the experiments have shown: as a pattern, and as a program that has it.

use super::{Generaliser, Mark, PROBES};
use crate::triage::pattern::experiment::{Experiments, Filling};
use crate::triage::pattern::part::{Item, Part, Spelling};
use crate::triage::pattern::spellings::example;
use faithful_compiler::derived::phrases::Form;
use rustc_hash::FxHashMap;

impl Generaliser<'_, '_, '_> {
    pub(super) fn part(&self, node: usize) -> Part {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let (own, mark, text) = (&syntax.nodes[node], &self.marks[node], syntax.text_of(node));
        let hole =
            || Part::Hole(if text.is_empty() { String::new() } else { reader.name(own.place) });
        let (filled, demand) = match mark.filling {
            Filling::Any => (hole(), String::new()),
            Filling::Computed => (Part::Computed, String::new()),
            Filling::Compound => (Part::Compound, String::new()),
            Filling::With(name) => {
                (Part::within([self.part(name)]), format!(" with {}", syntax.text_of(name)))
            }
        };
        let part = if mark.hole.is_some() && mark.filling == Filling::Any {
            return filled;
        } else if mark.hole.is_some() {
            filled
        } else if let Some(first) = mark.twin {
            let earlier = (0..=first).filter(|&own| self.marks[own].twin == Some(own)).count();
            let kind = reader.name(syntax.nodes[first].place);
            Part::Same(format!("<{kind} {earlier}{demand}>"), filled.into())
        } else if let Some(held) = &mark.holds {
            Part::within(held.iter().filter(|&&own| self.is_needed(own)).map(|&own| self.part(own)))
        } else if let Some(spelling) = self.spelling_of_name(node) {
            Part::Same(text.to_owned(), Part::Token(spelling.clone()).into())
        } else if syntax.is_token(node) {
            Part::Token(mark.spelling.clone().unwrap_or_else(|| Spelling::exactly(text)))
        } else if own.form == Form::List {
            Some(self.items(node)).filter(|own| !own.is_empty()).map_or_else(hole, Part::Items)
        } else if let Some(inner) = self.grouped(node) {
            Part::Grouped(self.part(inner).into())
        } else {
            Part::Phrase(syntax.children(node).map(|child| self.part(child)).collect())
        };
        if mark.is_loose { Part::within([part]) } else { part }
    }

    /// A built-in name that matters is like a keyword: many bugs need it, so it says nothing of which.
    fn spelling_of_name(&self, node: usize) -> Option<&Spelling> {
        let Experiments { syntax, fresh, .. } = *self.experiments;
        let text = syntax.text_of(node);
        let is_keyword =
            |own: &Spelling| fresh.is_built_in(text) && *own == Spelling::exactly(text);
        self.names.get(text).filter(|own| syntax.is_name(node) && !is_keyword(own))
    }

    /// What is in parentheses only for the sake of precedence.
    fn grouped(&self, node: usize) -> Option<usize> {
        let Experiments { syntax, reader, .. } = *self.experiments;
        let place = Some(syntax.nodes[node].place).filter(|&own| reader.is_expression(own))?;
        syntax.inside(node).filter(|&inner| !reader.fits(place, syntax.nodes[inner].symbol))
    }

    fn items(&self, list: usize) -> Vec<Item> {
        let syntax = self.experiments.syntax;
        let is_kept = |&item: &usize| {
            // An argument or a parameter ties its phrase to the rest by its name.
            self.is_needed(item) || syntax.is_name(item) && self.marks[item].hole.is_none()
        };
        let item = |item: usize| {
            let before = syntax.children(list).take_while(|&own| own < item).last();
            let separator = before.filter(|&own| syntax.items(list).all(|item| item != own));
            let separator = separator.map_or("", |own| syntax.text_of(own)).to_owned();
            Item { follows: self.marks[item].follows.then_some(separator), part: self.part(item) }
        };
        let items = syntax.items(list).filter(is_kept).map(item);
        items.filter(|item| !item.part.matches_anything()).collect()
    }
}

/// A program with each hole and each class of tokens filled anew, as far as that stays well formed.
pub(super) fn instance(
    experiments: &mut Experiments,
    marks: &[Mark],
    names: &FxHashMap<&str, Spelling>,
) -> String {
    let syntax = experiments.syntax;
    let mut changes: Vec<(usize, String)> = Vec::new();
    let text = |changes: &[(usize, String)]| {
        syntax.replace(changes.iter().map(|(node, new)| (*node, &**new)))
    };
    let mut node = 0;
    while node < marks.len() {
        let (mark, name) = (&marks[node], syntax.text_of(node));
        let is_free = mark.hole.is_some() || mark.twin.is_some();
        let class = names.get(name).filter(|_| syntax.is_name(node) && !is_free);
        let is_alike = |&other: &usize| match class {
            Some(_) => syntax.is_name(other) && syntax.text_of(other) == name,
            None => other == node || mark.twin.is_some() && marks[other].twin == mark.twin,
        };
        let is_changed = |own: usize, changes: &[(usize, String)]| {
            changes.iter().any(|&(other, _)| (other..syntax.nodes[other].end).contains(&own))
        };
        for _ in 0..PROBES / 2 {
            if is_changed(node, &changes) {
                break;
            }
            let new = match class.or(mark.spelling.as_ref()) {
                _ if is_free => experiments.phrase_for(node, mark.filling),
                Some(spelling) => example(spelling, experiments),
                None => None,
            };
            let Some(new) = new else { continue };
            let before = changes.len();
            changes.extend((node..marks.len()).filter(is_alike).map(|own| (own, new.clone())));
            if new != name && experiments.admit(&text(&changes)).is_none() {
                changes.truncate(before);
            }
        }
        node = if is_free { syntax.nodes[node].end } else { node + 1 };
    }
    text(&changes)
}
