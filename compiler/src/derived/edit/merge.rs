//! Puts two programs together: each list of one gains the items of the same list of the other.

use super::{Editor, Name, Splice};
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::List;
use crate::derived::policy;
use crate::derived::program::Program;
use std::ops::Range;

/// The program that is merged in.
struct Donor<'p> {
    program: &'p Program,
    lists: Vec<List>,
    renaming: Vec<(Name, String)>,
    /// Its statements go into a body of the other program, and not beside that program's own.
    nests: bool,
}

impl Editor<'_, '_> {
    /// With `is_last`, the other program runs after all of this one.
    pub fn merge(&mut self, program: &Program, is_last: bool) -> bool {
        self.merge_copies(program, is_last, 1)
    }

    /// Each copy has names of its own.
    pub fn merge_copies(&mut self, program: &Program, is_last: bool, count: usize) -> bool {
        self.current.survey();
        self.repeated = None;
        let nests = !is_last && self.dice.percent(policy::NESTS);
        let mut donor =
            Donor { program, lists: self.language.lists(program), renaming: Vec::new(), nests };
        let (mut splices, mut taken) = (Vec::new(), self.names());
        for _ in 0..count {
            donor.renaming = self.renaming(program, &mut taken, count == 1);
            self.merge_phrases(0, &donor, 0, &mut splices);
        }
        if splices.is_empty() {
            splices.extend(self.graft(&donor));
        }
        // What the other program leaves unrun, it does for a reason.
        let dead_tokens = self.dead_tokens.take();
        let is_merged = !splices.is_empty() && self.attempt(splices, 0);
        self.dead_tokens = dead_tokens;
        is_merged
    }

    /// Where nothing says what names mean, any may be one of the language's own.
    fn renaming(
        &mut self,
        donor: &Program,
        taken: &mut Vec<Name>,
        may_share: bool,
    ) -> Vec<(Name, String)> {
        let language = self.language;
        if language.is_blind() {
            return Vec::new();
        }
        let name = |token| (language.terminal(donor, token), donor.spelling(token).to_owned());
        let mut theirs: Vec<Name> = language.tokens_of(donor, Sort::Name).map(name).collect();
        theirs.sort_unstable();
        theirs.dedup();
        let (mut clashing, others): (Vec<Name>, _) =
            theirs.into_iter().partition(|name| taken.contains(name));
        taken.extend(others);
        clashing.retain(|_| !(may_share && self.dice.percent(policy::SHARES_NAME)));
        let renamed = |old: Name| language.fresh_like(&old, taken).map(|new| (old, new));
        clashing.into_iter().filter_map(renamed).collect()
    }

    fn donated(&self, donor: &Donor, tokens: &Range<usize>) -> String {
        self.language.respelt(donor.program, tokens, &donor.renaming, None)
    }

    fn merge_phrases(
        &mut self,
        ours: usize,
        donor: &Donor,
        theirs: usize,
        splices: &mut Vec<Splice>,
    ) {
        let (phrase, other) = (self.phrase(ours), &donor.program.phrases[theirs]);
        let list = self.current.lists.iter().find(|list| list.phrase == ours);
        if let Some((list, other)) = list.zip(donor.lists.iter().find(|list| list.phrase == theirs))
        {
            self.merge_lists(&list.clone(), donor, other, splices);
        } else if phrase.production == other.production {
            let pairs: Vec<_> =
                self.current.program.children(ours).zip(donor.program.children(theirs)).collect();
            pairs
                .into_iter()
                .for_each(|(ours, theirs)| self.merge_phrases(ours, donor, theirs, splices));
        } else if phrase.tokens.is_empty() {
            splices.push((phrase.tokens.clone(), self.donated(donor, &other.tokens)));
        }
    }

    fn merge_lists(&mut self, list: &List, donor: &Donor, other: &List, splices: &mut Vec<Splice>) {
        // Both may have to end alike, as with a `return`.
        let is_same = |(ours, theirs): &(&Range<usize>, &Range<usize>)| {
            let spellings = |program: &Program, tokens: &Range<usize>| {
                tokens.clone().map(|own| program.spelling(own).to_owned()).collect::<Vec<_>>()
            };
            let has_name = self.name_tokens().any(|token| ours.contains(&token));
            !has_name && spellings(&self.current.program, ours) == spellings(donor.program, theirs)
        };
        let ending =
            list.items.iter().rev().zip(other.items.iter().rev()).take(1).filter(is_same).count();
        let mut added = Vec::new();
        for item in &other.items[..other.items.len() - ending] {
            let theirs = self.frame(donor.program, other, item);
            let is_twin = |(ours, name): &(usize, String)| {
                theirs.as_ref().is_some_and(|(theirs, other)| {
                    name == other
                        && self.phrase(*ours).production
                            == donor.program.phrases[*theirs].production
                })
            };
            let mut frames =
                list.items.iter().filter_map(|own| self.frame(&self.current.program, list, own));
            match frames.find(is_twin).zip(theirs) {
                Some(((ours, _), (theirs, _))) => self.merge_phrases(ours, donor, theirs, splices),
                None => added.push(self.donated(donor, item)),
            }
        }
        if added.is_empty() {
            return;
        }
        let is_inside = |own: &Self, inner: &List| {
            inner.symbol == list.symbol
                && inner.phrase != list.phrase
                && own.current.is_live[inner.phrase]
        };
        let inner = donor.nests.then(|| self.choose_list(is_inside)).flatten();
        let (list, nth) = match &inner {
            Some(inner) => (inner, self.dice.below(inner.items.len() + 1)),
            None => (list, list.items.len() - ending),
        };
        splices.push(self.language.insertion(&self.current.program, list, nth, &added));
    }

    /// The phrase of an item and its name, if it is a part that every program has, such as a main routine.
    fn frame(
        &self,
        program: &Program,
        list: &List,
        item: &Range<usize>,
    ) -> Option<(usize, String)> {
        let language = self.language;
        let within = program.phrases[list.phrase].end;
        let index = (list.phrase..within).rfind(|&own| program.phrases[own].tokens == *item)?;
        let is_direct = |token: &usize| {
            program.children(index).all(|own| !program.phrases[own].tokens.contains(token))
        };
        let token = item
            .clone()
            .filter(is_direct)
            .find(|&own| language.sort(program, own) == Some(Sort::Name))?;
        let name = program.spelling(token).to_owned();
        let is_required =
            language.vocabulary.stocks[language.terminal(program, token)].reserved.contains(&name);
        (is_required && language.purposes[program.phrases[index].production].has_body)
            .then_some((index, name))
    }

    /// Where there are no lists to join, the other program's largest phrase takes the place of a small one.
    fn graft(&mut self, donor: &Donor) -> Option<Splice> {
        let theirs =
            donor.program.phrases.iter().skip(1).max_by_key(|own| (own.tokens.len(), own.end))?;
        let symbol = self.language.symbol(theirs);
        let place = self.choose_place(|own, index| {
            own.symbol_of(index) == symbol && own.phrase(index).tokens.len() == 1
        })?;
        Some((self.phrase(place).tokens.clone(), self.donated(donor, &theirs.tokens)))
    }
}
