//! Phrases of specimens, with a slot for each name, so that other programs can use them.
//!
//! A slot says in what *role* its name was declared: as a class, a method or a parameter, say.
//! So `A().m()` from one program becomes a call of some method of some class in another.

use crate::derived::analysis::vocabulary::Sort;
use crate::derived::draft::Draft;
use crate::derived::lists::{holds, innermost_item};
use crate::dice::Dice;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::ops::Range;

/// A template has at most so many tokens.
const MAX_TOKENS: usize = 16;
/// So many tokens before a name, such as those of its type, are a part of its exact role.
const PREFIX: usize = 2;

/// Where in the grammar a name stands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Role {
    pub rough: u32,
    pub exact: u32,
}

/// One occurrence of a name.
pub struct Mention {
    pub token: usize,
    pub role: Role,
    /// It stands in an operand, and so is no declaration.
    pub is_use: bool,
    /// The tokens of the item that it is in, and of that item's list.
    pub item: Range<usize>,
    pub scope: Range<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Text(String),
    /// An index into the template's slots.
    Slot(usize),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Slot {
    pub terminal: usize,
    /// Without one, the name occurs nowhere else, and a new one will do.
    pub role: Option<Role>,
    pub is_capital: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Template {
    /// A list, of which it is an item; or else its own symbol, as an operand.
    pub symbol: usize,
    /// The constructor of its value, and its production: templates are drawn evenly over these.
    pub kind: (u32, usize),
    pub parts: Vec<Part>,
    pub slots: Vec<Slot>,
}

#[derive(Debug, Clone, Default)]
pub struct Templates {
    pub all: Vec<Template>,
    known: FxHashSet<u64>,
    /// By the rough role of a slot, or under `None` all of them: the templates of each kind.
    kinds: FxHashMap<Option<u32>, Vec<Vec<usize>>>,
}

impl Templates {
    pub fn add(&mut self, template: Template) {
        if !self.known.insert(FxBuildHasher.hash_one((
            template.symbol,
            &template.parts,
            &template.slots,
        ))) {
            return;
        }
        let roles = template.slots.iter().filter_map(|slot| Some(Some(slot.role?.rough)));
        for role in roles.chain([None]) {
            let kinds = self.kinds.entry(role).or_default();
            match kinds
                .iter_mut()
                .find(|own| self.all.get(own[0]).is_none_or(|own| own.kind == template.kind))
            {
                Some(kind) => kind.push(self.all.len()),
                None => kinds.push(vec![self.all.len()]),
            }
        }
        self.all.push(template);
    }

    /// One that has a slot of this role, or any. A short one is likelier.
    pub fn draw(&self, role: Option<Role>, dice: &mut Dice) -> Option<&Template> {
        let kind = dice.any(self.kinds.get(&role.map(|own| own.rough))?)?;
        let rivals = [dice.pick(kind), dice.pick(kind)].map(|own| &self.all[own]);
        rivals.into_iter().min_by_key(|own| own.parts.len())
    }
}

impl Draft<'_, '_> {
    /// Each occurrence of a name that the rules do not mention. The draft is surveyed.
    pub fn mentions(&self) -> Vec<Mention> {
        let (language, program, mut owners) =
            (self.language, &self.program, vec![0; self.program.length()]);
        for (index, phrase) in program.phrases.iter().enumerate() {
            if program.children(index).all(|own| program.phrases[own].tokens != phrase.tokens) {
                owners[phrase.tokens.clone()].fill(index);
            }
        }
        let is_own_name = |token: usize| {
            let reserved = &language.vocabulary.stocks[language.terminal(program, token)].reserved;
            language.sort(program, token) == Some(Sort::Name)
                && !reserved.iter().any(|own| own == program.spelling(token))
        };
        let mention = |token: usize| {
            let ancestors =
                std::iter::successors(Some(owners[token]), |&own| program.phrases[own].parent);
            let mut symbols = ancestors.map(|own| language.symbol(&program.phrases[own]));
            let symbol = symbols.next().unwrap_or(0);
            let outer = symbols.find(|&own| own != symbol).unwrap_or(0);
            let sequences =
                self.lists.iter().filter(|list| language.shapes.roles[list.symbol].is_sequence);
            let whole = 0..program.length();
            let (item, scope) = innermost_item(sequences, &(token..token + 1)).map_or(
                (whole.clone(), whole),
                |(list, nth)| {
                    (list.items[nth].clone(), program.phrases[list.phrase].tokens.clone())
                },
            );
            let before = (item.start.max(token.saturating_sub(PREFIX))..token)
                .filter(|&own| !is_own_name(own));
            let before: Vec<&str> = before.map(|own| program.spelling(own)).collect();
            let roles = &language.shapes.roles;
            let is_use =
                roles[symbol].is_operand || roles[symbol].is_small && roles[outer].is_operand;
            let rough = FxBuildHasher.hash_one((symbol, outer)) as u32;
            let role = Role { rough, exact: FxBuildHasher.hash_one((rough, before)) as u32 };
            Mention { token, role, is_use, item, scope }
        };
        (0..program.length()).filter(|&token| is_own_name(token)).map(mention).collect()
    }

    /// Its small items and operands that ran.
    pub fn templates(&mut self) -> Vec<Template> {
        self.survey();
        let (language, program, mentions) = (self.language, &self.program, self.mentions());
        let sequences =
            self.lists.iter().filter(|list| language.shapes.roles[list.symbol].is_sequence);
        let items: Vec<_> =
            sequences.flat_map(|list| list.items.iter().map(|item| (list.symbol, item))).collect();
        let mut templates = Vec::new();
        for (index, phrase) in program.phrases.iter().enumerate().filter(|own| self.is_live[own.0])
        {
            let is_innermost =
                program.children(index).all(|own| program.phrases[own].tokens != phrase.tokens);
            if !is_innermost || !(1..=MAX_TOKENS).contains(&phrase.tokens.len()) {
                continue;
            }
            let (own, role) =
                (language.symbol(phrase), language.shapes.roles[language.symbol(phrase)]);
            let list =
                items.iter().find(|(_, item)| **item == phrase.tokens).map(|(list, _)| *list);
            let Some(symbol) = list.or(role.is_operand.then_some(own)) else { continue };
            // An item that only holds an operand is told apart by that.
            let mut inner = program.phrases[index..phrase.end]
                .iter()
                .filter(|own| language.is_notable(own.production));
            let inner = inner
                .nth(usize::from(list.is_some()))
                .filter(|own| own.tokens.start == phrase.tokens.start);
            let kind = (self.trace.of(phrase.node).constructor, inner.unwrap_or(phrase).production);
            let (parts, slots) = self.with_slots(&phrase.tokens, &mentions);
            templates.push(Template { symbol, kind, parts, slots });
        }
        templates
    }

    fn with_slots(&self, tokens: &Range<usize>, mentions: &[Mention]) -> (Vec<Part>, Vec<Slot>) {
        let (program, mut names, mut slots) = (&self.program, Vec::new(), Vec::new());
        let part = |token: usize| {
            let text = program.spelling(token);
            if mentions.iter().all(|own| own.token != token) {
                return Part::Text(text.to_owned());
            }
            Part::Slot(names.iter().position(|own| *own == text).unwrap_or_else(|| {
                let namesakes = mentions.iter().filter(|own| program.spelling(own.token) == text);
                let declaration = namesakes.min_by_key(|own| own.is_use);
                let role = declaration
                    .filter(|own| !holds(tokens, &(own.token..own.token + 1)))
                    .map(|own| own.role);
                let terminal = self.language.terminal(program, token);
                slots.push(Slot {
                    terminal,
                    role,
                    is_capital: text.starts_with(char::is_uppercase),
                });
                names.push(text);
                names.len() - 1
            }))
        };
        (tokens.clone().map(part).collect(), slots)
    }
}
