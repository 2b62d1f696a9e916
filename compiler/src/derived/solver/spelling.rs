//! Spells a token: as a hint says, as an attribute or the program has it, or anew.

use super::schedule::{Child, Step, Task, has_table};
use super::{Grown, Setback, Site, Solver};
use crate::derived::analysis::vocabulary::{Sort, words_in};
use crate::derived::lookups::mend_look_up;
use crate::derived::policy;
use crate::heap;
use crate::model::{Type, Value};
use crate::syntax::tree::Node;
use crate::words::Word;

/// A hint's sequence has the likeliest first, so a choice is among the first so many.
const PREFIXES: [usize; 5] = [1, 2, 4, 8, usize::MAX];
/// How often a hint's strings are drawn from, in search of one that the features allow.
const CHOICE_TRIES: usize = 12;

impl Solver<'_, '_, '_> {
    pub(super) fn spell(&mut self, site: Site, child: &Child) -> Grown {
        let stock = &self.language.vocabulary.stocks[site.symbol];
        let text = match &child.choice {
            Some((among, ty)) => {
                let among = self.evaluate(site.parent, among)?;
                (0..CHOICE_TRIES).find_map(|_| {
                    self.string_in(ty, among, true).filter(|text| (self.palette.admits)(text))
                })
            }
            None if stock.sort == Sort::Name => {
                let name = self.old_name(site).or_else(|| self.new_name(site.symbol));
                // It may be one that only the rules have mentioned so far.
                let names = &mut self.palette.names;
                let new = name.as_ref().filter(|name| names.iter().all(|own| own.1 != **name));
                names.extend(new.map(|name| (site.symbol, name.clone())));
                name
            }
            None => stock.literal(self.dice).map(str::to_owned),
        };
        let text = text.ok_or(Setback::Refused)?;
        let left = self.model.productions[self.eval.tree.production(site.parent)].symbols[0];
        let is_use = stock.sort == Sort::Name
            && child.choice.is_none()
            && !child.tables.is_empty()
            && self.language.shapes.roles[left].is_operand;
        self.tokens += 1;
        if is_use {
            return self.attach_fitting_name(site, &text);
        }
        self.attach_token(site, &text);
        Ok(())
    }

    fn old_name(&mut self, site: Site) -> Option<String> {
        let (terminal, vocabulary) = (site.symbol, &self.language.vocabulary);
        let is_own = |name: &&(usize, String)| name.0 == terminal;
        let in_rules = &vocabulary.names_in_rules[self.eval.tree.production(site.parent)];
        let production = self.eval.tree.production(site.parent);
        let left = self.model.productions[production].symbols[0];
        let is_member = self.language.shapes.roles[left].is_operand
            && !self.language.purposes[production].is_name;
        let may_be_variable = !is_member && self.palette.only_names.iter().any(|own| is_own(&own));
        let name = if may_be_variable && self.dice.percent(policy::PASSAGE_NAME) {
            self.dice.any(self.palette.only_names).filter(is_own)
        } else if !in_rules.is_empty() && self.dice.percent(policy::RULE_NAME) {
            self.dice.any(in_rules).filter(is_own)
        } else if self.palette.focus.is_some() && self.dice.percent(policy::FOCUS_NAME) {
            self.palette.focus.filter(is_own)
        } else if !self.palette.read_names.is_empty() && self.dice.percent(policy::READ_NAME) {
            self.dice.any(&self.palette.read_names).filter(is_own)
        } else if self.tables.is_some() && self.dice.percent(policy::TABLE_NAME) {
            return self.looked_up(terminal);
        } else if self.dice.percent(policy::OLD_NAME) {
            self.dice.any(&self.palette.names).filter(is_own)
        } else if self.dice.percent(policy::RESERVED_NAME) {
            return self.dice.any(&vocabulary.stocks[terminal].reserved).cloned();
        } else {
            None
        };
        name.map(|(_, text)| text.clone())
    }

    fn new_name(&mut self, terminal: usize) -> Option<String> {
        let (stock, names) = (&self.language.vocabulary.stocks[terminal], &self.palette.names);
        let is_capital = self.dice.percent(policy::CAPITAL_NAME);
        stock.fresh(is_capital, |name| names.iter().any(|own| own.1 == name)).map(str::to_owned)
    }

    /// Rules may keep a name in another case, or joined to something else.
    fn looked_up(&mut self, terminal: usize) -> Option<String> {
        let (owner, child) = self.tables?;
        let (place, ty) = self.dice.any(&child.tables)?;
        let table = self.value_of(owner, *place).ok()?;
        let key = self.string_in(ty, table, false)?;
        let words: Vec<&str> = words_in(&key).collect();
        let known = |key: &str| self.language.known_name(terminal, key, &self.palette.names);
        known(&key).or_else(|| known(self.dice.any(&words)?)).map(str::to_owned)
    }

    /// If a check has failed since a name of this node was not found, says which steps spell other
    /// names, and what those are.
    pub(super) fn mend_names(&mut self, node: Node, done: usize) -> Option<Vec<(usize, String)>> {
        let (tree, heap) = (&*self.eval.tree, &*self.eval.heap);
        let symbols = &self.model.productions[tree.production(node)].symbols;
        let name = |(step, own): (usize, &Step)| {
            let Task::Grow(Child { occurrence, choice: None, .. }) = own.task else { return None };
            let terminal = symbols[occurrence];
            self.language
                .vocabulary
                .stocks
                .get(terminal)
                .filter(|stock| stock.sort == Sort::Name)?;
            let word = Word(tree.spellings[tree.occurrence(node, occurrence as u32) as usize]);
            Some((step, terminal, heap.words.text(word)))
        };
        let names: Vec<_> =
            self.schedule(node).steps[..done].iter().enumerate().filter_map(name).collect();
        let misses = self.eval.scratch.misses.as_ref().filter(|_| !names.is_empty())?;
        mend_look_up(misses, node, heap, self.dice, |changes| {
            let mut spellings: Vec<(usize, String)> =
                names.iter().map(|own| (own.0, own.2.to_string())).collect();
            for (old, new) in changes {
                let nth = names.iter().position(|own| self.language.is_same_name(&own.2, old))?;
                spellings[nth].1 =
                    self.language.known_name(names[nth].1, new, &self.palette.names)?.to_owned();
            }
            Some(spellings)
        })
    }

    /// One of the strings that lie in a value. With `is_hint`, it is an item or a key.
    fn string_in(&mut self, ty: &Type, value: Value, is_hint: bool) -> Option<String> {
        let (model, heap) = (self.model, &mut *self.eval.heap);
        let leads_to_one = |ty: &Type| *ty == Type::Text || has_table(model, ty, 1);
        let fields: Vec<&Type> = match ty {
            Type::Text => return Some(heap.words.text(Word(value)).into_owned()),
            Type::Tuple(types) => types.iter().collect(),
            Type::Data(data) => {
                let fields = &model.data[*data].constructors[heap::length(value)].fields;
                fields.iter().map(|(_, ty)| ty).collect()
            }
            Type::Sequence(item) => {
                let most = if is_hint { self.dice.pick(&PREFIXES) } else { usize::MAX };
                let items: Vec<Value> = heap.walk(value).take(most).collect();
                let part = *self.dice.any(&items)?;
                return self.string_in(item, part, false);
            }
            Type::Set(key) | Type::Map(key, _) if heap::length(value) > 0 => {
                // The quick way never comes to the deepest entries, and a hint means them all.
                let entry = match is_hint {
                    true => self.dice.pick(&heap.entries(value)),
                    false => heap.some_entry(value, 1 + self.dice.below(2 * heap::length(value))),
                };
                return match ty {
                    Type::Map(_, to)
                        if !is_hint && has_table(model, to, 0) && self.dice.below(2) == 0 =>
                    {
                        self.string_in(to, entry.1, false)
                    }
                    _ => self.string_in(key, entry.0, false),
                };
            }
            _ => return None,
        };
        let fields = (heap::pointer(value)..).zip(fields).filter(|(_, ty)| leads_to_one(ty));
        let (cell, ty) = self.dice.choose(fields.map(|field| (field, 1.0)))?;
        let part = heap.cells[cell];
        self.string_in(ty, part, false)
    }
}
