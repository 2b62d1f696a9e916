//! Chooses where to edit: most often in what runs, and near the last edit.

use super::Editor;
use crate::derived::analysis::shapes::unit;
use crate::derived::lists::List;
use crate::derived::policy;
use crate::derived::program::Phrase;
use std::ops::Range;

/// How much less likely a place is that is far from the last edit, when the next is to be near it.
const FAR_PLACE: f32 = 0.02;

impl Editor<'_, '_> {
    pub(super) fn phrase(&self, index: usize) -> &Phrase {
        &self.current.program.phrases[index]
    }

    pub(super) fn symbol_of(&self, index: usize) -> usize {
        self.language.symbol(self.phrase(index))
    }

    /// Whether it is more than what its parent stands for, or than the rest of its parent's list.
    pub(super) fn is_outermost(&self, index: usize) -> bool {
        let (model, roles) = (&self.language.model, &self.language.shapes.roles);
        self.phrase(index).parent.is_none_or(|parent| {
            let production = &model.productions[self.phrase(parent).production];
            match roles[production.symbols[0]].is_list {
                true => self.symbol_of(index) != production.symbols[0],
                false => unit(model, production).is_none(),
            }
        })
    }

    /// The phrase that this one stands for, through all levels of precedence.
    pub(super) fn innermost(&self, mut index: usize) -> usize {
        let (model, roles) = (&self.language.model, &self.language.shapes.roles);
        while let Some(only) = unit(model, &model.productions[self.phrase(index).production])
            && !roles[only].is_small
        {
            index += 1;
        }
        index
    }

    pub(super) fn outermost(&self, mut index: usize) -> usize {
        while let (false, Some(parent)) = (self.is_outermost(index), self.phrase(index).parent) {
            index = parent;
        }
        index
    }

    pub(super) fn is_operand(&self, index: usize) -> bool {
        self.language.shapes.roles[self.symbol_of(index)].is_operand
    }

    /// How likely a phrase is to be edited. `near` has the tokens to stay close to.
    fn appeal(&self, index: usize, near: Option<&Range<usize>>) -> f32 {
        let tokens = &self.phrase(index).tokens;
        let touches = |near: &Range<usize>| tokens.start <= near.end && near.start <= tokens.end;
        let liveliness = if self.current.is_live[index] { policy::LIVE_PLACE } else { 1.0 };
        liveliness * if near.is_none_or(touches) { 1.0 } else { FAR_PLACE }
    }

    fn vicinity(&mut self) -> Option<Range<usize>> {
        let is_local = !self.changed.is_empty() && self.dice.percent(policy::LOCALITY);
        is_local.then(|| self.changed_tokens())
    }

    /// An outermost phrase that `fits`.
    pub(super) fn choose_place(&mut self, fits: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        let near = self.vicinity();
        let all = (0..self.current.program.phrases.len()).filter(|&own| self.is_outermost(own));
        let places =
            all.filter(|&own| fits(self, own)).map(|own| (own, self.appeal(own, near.as_ref())));
        let places: Vec<(usize, f32)> = places.collect();
        self.dice.choose(places.into_iter())
    }

    pub(super) fn choose_list(&mut self, fits: impl Fn(&Self, &List) -> bool) -> Option<List> {
        let (near, lists) = (self.vicinity(), &self.current.lists);
        let fitting = lists.iter().filter(|list| fits(self, list));
        let fitting: Vec<_> =
            fitting.map(|list| (list, self.appeal(list.phrase, near.as_ref()))).collect();
        self.dice.choose(fitting.into_iter()).cloned()
    }

    /// Before which item a new one goes. What uses a name most often comes after its declaration.
    pub(super) fn choose_position(&mut self, list: &List) -> usize {
        let count = list.items.len();
        if self.dice.percent(policy::APPENDS) {
            return count;
        }
        let near =
            self.vicinity().map(|near| list.items.partition_point(|own| own.start < near.end));
        near.unwrap_or_else(|| self.dice.below(count + 1).max(self.dice.below(count + 1)))
    }
}
