//! An edit that keeps an operand's value in a variable.
//!
//! Where a declaration gives no value, as in Pascal, that takes three changes, none of which shows anything alone.

use super::{Editor, Name, Splice};
use crate::derived::analysis::vocabulary::{Sort, words_in};
use crate::derived::lists::{List, holds, innermost_item};
use crate::derived::policy;
use crate::derived::solver::Request;

impl Editor<'_, '_> {
    /// Puts a variable in the place of an operand, and gives it that operand's value just before.
    /// Without a constructor, each that the program has is as likely as another.
    pub(super) fn extract_variable(&mut self, constructor: Option<u32>) -> Option<()> {
        self.current.survey();
        let mut constructors = Vec::from_iter(self.current.operands().map(|own| own.1));
        constructors.sort_unstable();
        constructors.dedup();
        let wanted = constructor.or_else(|| self.dice.any(&constructors).copied()).unwrap_or(0);
        let place = self.choose_place(|own, index| {
            let phrase = own.phrase(index);
            own.is_operand(index)
                && own.current.is_live[index]
                && own.current.trace.of(phrase.node).constructor == wanted
                && (2..=policy::SCENARIO_OPERAND).contains(&phrase.tokens.len())
        })?;
        // A declaration may be about a name of the operand, as it is about the class in `new A()`.
        self.focus = self.first_name(&self.phrase(place).tokens).map(|own| self.name_at(own));
        let is_done = (0..policy::EXTRACTION_TRIES)
            .any(|_| self.extraction(place).is_some_and(|splices| self.attempt(splices, 0)));
        is_done.then_some(())
    }

    fn extraction(&mut self, place: usize) -> Option<Vec<Splice>> {
        let tokens = self.phrase(place).tokens.clone();
        let bodies = self.current.lists.iter().filter(|list| self.is_body(list));
        let (body, nth) = innermost_item(bodies, &tokens).map(|(list, nth)| (list.clone(), nth))?;
        let operand = self.text(&tokens).to_owned();
        let declaration = self.declaration_before(&body, nth);
        // The solver cannot know the new declaration, so the conditions are left to the attempt.
        self.only_names.extend(declaration.iter().map(|own| own.1.clone()));
        let was_careless = std::mem::replace(&mut self.is_careless, declaration.is_some());
        let stores = (0..policy::EXTRACTION_RIVALS).filter_map(|_| {
            let store =
                self.item_with(&operand, &body, nth).filter(|own| own.contains(&operand))?;
            let declared = declaration.as_ref().map(|own| own.1.clone());
            let (_, variable) = declared.or_else(|| self.new_name_in(&store))?;
            let has_variable = words_in(&store).any(|word| word == variable);
            has_variable.then_some((store, variable))
        });
        let shortest = stores.min_by_key(|(store, _)| store.len());
        self.is_careless = was_careless;
        self.only_names.clear();
        let ((store, variable), declared) = (shortest?, declaration.map(|own| own.0));
        let stored = self.language.insertion(&self.current.program, &body, nth, &[store]);
        Some(declared.into_iter().chain([stored, (tokens, variable)]).collect())
    }

    /// Now and then, a short item with a new name, which would be in scope at a place in a body.
    fn declaration_before(&mut self, body: &List, nth: usize) -> Option<(Splice, Name)> {
        self.dice.percent(policy::DECLARES_APART).then_some(())?;
        let (item, roles) = (&body.items[nth], &self.language.shapes.roles);
        let is_in_scope = |list: &&List| {
            let owner = self.phrase(self.outermost(list.phrase)).parent;
            roles[list.symbol].is_sequence
                && self.phrase(list.phrase).tokens.start <= item.start
                && owner.is_none_or(|own| holds(&self.phrase(own).tokens, item))
        };
        let lists = Vec::from_iter(self.current.lists.iter().filter(is_in_scope));
        let list = List::clone(self.dice.any(&lists)?);
        let position = list.items.partition_point(|own| own.end <= item.start);
        let text = self.grow_item(&list, position, Request::default())?;
        let name = self.new_name_in(&text)?;
        Some((self.language.insertion(&self.current.program, &list, position, &[text]), name))
    }

    /// The first name in a text that the program does not have.
    fn new_name_in(&mut self, text: &str) -> Option<Name> {
        let (language, old) = (self.language, self.names());
        let mut new = words_in(text).filter(|word| old.iter().all(|own| own.1 != *word));
        new.find_map(|word| {
            let [token] = self.reader.tokens(word)? else { return None };
            let terminal = language.terminals[token.terminal as usize];
            (language.vocabulary.stocks[terminal].sort == Sort::Name)
                .then(|| (terminal, word.to_owned()))
        })
    }
}
