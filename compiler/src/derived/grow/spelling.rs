//! Spells a token: as one that is there already, as one that an attribute holds, or anew.

use super::errands::Focus;
use super::{Grower, Grown, Name, Order, Save, Setback, Site};
use crate::derived::survey::needs::{Child, has_table};
use crate::derived::survey::vocabulary::Sort;
use crate::heap;
use crate::model::{Place, Type, Value};
use crate::syntax::tree::Node;
use crate::words::Word;

/// So many recent tokens are looked through.
const MEMORY: usize = 48;

impl Grower<'_> {
    pub(super) fn spell(&mut self, site: Site, child: &Child, order: Order) -> Grown {
        let (terminal, stock) = (site.symbol, &self.terrain.vocabulary.stocks[site.symbol]);
        let guided = order.guide.filter(|_| !self.dice.percent(self.style.drift));
        let guided = guided.map(|token| Word(self.eval.tree.spellings[token as usize]));
        let aimed = order.aim.name.map(|name| name.1).filter(|&word| word != Word::EMPTY);
        let word = match (&child.choice, self.focus, stock.sort) {
            (Some((among, ty)), ..) => {
                let among = self.evaluate(site.parent, among)?;
                let wished = aimed.or(guided).filter(|&word| self.is_among(ty, among, word));
                wished.or_else(|| self.string_in(ty, among, true).filter(|_| aimed.is_none()))
            }
            (_, Focus::Step(name, count @ 0..2), Sort::Name) if name.0 == terminal => {
                self.focus = Focus::Step(name, count + 1);
                Some(name.1)
            }
            _ if aimed.is_some() => aimed,
            (_, Focus::NoNames | Focus::Step(..), Sort::Name)
            | (_, Focus::Step(_, 0..2), Sort::Number) => None,
            (_, Focus::Step(..), Sort::Number) => {
                stock.plain.get(1 + self.dice.streak(25) as usize).copied()
            }
            _ => guided.or_else(|| self.old_spelling(site)).or_else(|| self.new_spelling(terminal)),
        };
        let name = (terminal, word.ok_or(Setback::Refused)?);
        self.logs.spelt.push(name);
        self.eval.tree.spellings.push(name.1.0);
        self.attach(site, self.eval.tree.spellings.len() as u32 - 1);
        Ok(())
    }

    fn is_among(&mut self, ty: &Type, among: Value, word: Word) -> bool {
        match ty {
            Type::Sequence(_) => self.eval.heap.walk(among).any(|own| own == word.0),
            _ => matches!(self.eval.find(&Type::Text, among, word.0), Ok(Some(_))),
        }
    }

    /// Counts against new names in a production, if one has been coined since the step that failed.
    pub(super) fn note_refusal(&mut self, node: Node, since: Save) {
        if self.logs.coined.len() == since.coined() + 1 {
            let refused = &mut self.novelty[self.eval.tree.production(node)][1];
            *refused = refused.saturating_add(1);
        }
    }

    fn old_spelling(&mut self, site: Site) -> Option<Word> {
        let terminal = site.symbol;
        match self.terrain.vocabulary.stocks[terminal].sort {
            Sort::Name => {}
            Sort::Sign => return None,
            _ => {
                return self
                    .dice
                    .percent(self.style.repeating)
                    .then(|| self.spelt_before(terminal))?;
            }
        }
        let Some((owner, sources)) = self.sources else {
            // Where nothing is looked up, a name is being declared, unless no names ever are.
            let is_new = if self.terrain.lore.declares {
                !self.dice.percent(self.style.shadowing)
            } else {
                self.logs.coined.len() < 2 && self.dice.percent(50)
            };
            return if is_new { None } else { self.spelt_before(terminal) };
        };
        let [tried, refused] = &mut self.novelty[self.eval.tree.production(owner)];
        let hope = u32::from(tried.saturating_sub(*refused));
        if self.dice.percent(
            (100 - self.style.shadowing) * (hope * hope + 1) / (u32::from(*tried).pow(2) + 1),
        ) {
            *tried = (*tried + 1).min(1000);
            return None;
        }
        let recent =
            self.dice.percent(self.style.locality).then(|| self.spelt_before(terminal)).flatten();
        recent
            .or_else(|| self.looked_up(terminal, owner, sources))
            .or_else(|| self.spelt_before(terminal))
    }

    fn spelt_before(&mut self, terminal: usize) -> Option<Word> {
        let (spelt, coined) = (&self.logs.spelt, &self.logs.coined);
        let log = if self.dice.percent(self.style.locality) {
            spelt
        } else if coined.iter().take(4).any(|own| own.0 == terminal) {
            coined
        } else {
            spelt
        };
        let end = match std::ptr::eq(log, spelt) && self.dice.percent(80) {
            true => log.len().saturating_sub(self.dice.streak(65) as usize),
            false => (self.dice.below(log.len()) + 1).min(log.len()),
        };
        log[..end].iter().rev().take(MEMORY).find(|name| name.0 == terminal).map(|name| name.1)
    }

    /// Rules may keep a name with something added, so it is the longest beginning that is a token.
    fn looked_up(
        &mut self,
        terminal: usize,
        owner: Node,
        sources: &[(Place, Type)],
    ) -> Option<Word> {
        let (place, ty) = self.dice.any(sources)?;
        self.know(owner, *place).ok()?;
        let word = self.string_in(ty, self.eval.tree.get(owner, *place), false)?;
        if self.logs.coined.iter().rev().take(MEMORY).any(|&name| name == (terminal, word)) {
            return Some(word);
        }
        let text = self.eval.heap.words.text(word).into_owned();
        let ends = (1..=text.len()).rev().take(4).filter(|&end| text.is_char_boundary(end));
        let name = ends.map(|end| &text[..end]).find(|own| (self.reader)(own, terminal))?;
        let words = &mut self.eval.heap.words;
        let is_it = |own: &&Name| own.0 == terminal && words.text(own.1).eq_ignore_ascii_case(name);
        let known = self
            .logs
            .coined
            .iter()
            .rev()
            .take(MEMORY)
            .find(is_it)
            .filter(|_| self.terrain.lore.ignores_case);
        Some(known.map(|own| own.1).unwrap_or_else(|| words.intern(name)))
    }

    /// One of the strings that lie in a value.
    fn string_in(&mut self, ty: &Type, value: Value, is_key: bool) -> Option<Word> {
        let (model, heap) = (self.model, &mut *self.eval.heap);
        let leads = |ty: &Type| *ty == Type::Text || has_table(model, ty, 1);
        let mut field = |types: &mut dyn Iterator<Item = &Type>| -> Option<(Type, Value)> {
            let fields: Vec<(usize, &Type)> =
                types.enumerate().filter(|own| leads(own.1)).collect();
            let (position, ty) = *self.dice.any(&fields)?;
            Some((ty.clone(), heap.cells[heap::pointer(value) + position]))
        };
        match ty {
            Type::Text => Some(Word(value)),
            Type::Tuple(types) => {
                field(&mut types.iter()).and_then(|(ty, part)| self.string_in(&ty, part, false))
            }
            Type::Data(data) => {
                let fields = &model.data[*data].constructors[heap::length(value)].fields;
                field(&mut fields.iter().map(|own| &own.1))
                    .and_then(|(ty, part)| self.string_in(&ty, part, false))
            }
            _ if heap::length(value) == 0 => None,
            Type::Sequence(item) => {
                let flat = heap.flatten(value);
                let items = heap.items(flat);
                // A sequence to choose from has the likeliest first.
                let most =
                    if is_key { self.dice.pick(&[1, 2, 4, 8, usize::MAX]) } else { usize::MAX };
                let part = self.dice.pick(&items[..most.min(items.len())]);
                self.string_in(item, part, false)
            }
            Type::Set(key) | Type::Map(key, _) => {
                let entry = heap.some_entry(value, 1 + self.dice.below(2 * heap::length(value)));
                match ty {
                    Type::Map(_, to)
                        if !is_key
                            && has_table(model, to, 0)
                            && (!leads(key) || self.dice.percent(25)) =>
                    {
                        self.string_in(to, entry.1, false)
                    }
                    _ => self.string_in(key, entry.0, false),
                }
            }
            _ => None,
        }
    }

    pub(super) fn any_new_name(&mut self) -> Option<Name> {
        let stocks = &self.terrain.vocabulary.stocks;
        let terminal = stocks.iter().position(|stock| stock.sort == Sort::Name)?;
        let word = self.new_spelling(terminal)?;
        Some((terminal, word))
    }

    fn new_spelling(&mut self, terminal: usize) -> Option<Word> {
        let (stock, style) = (&self.terrain.vocabulary.stocks[terminal], &self.style);
        let oddity = if stock.sort == Sort::Name { style.odd_names } else { style.odd_values };
        let odd = match self.dice.percent(oddity).then(|| self.dice.below(8)) {
            None => None,
            Some(0..4) => self.dice.any(&stock.tricky).copied(),
            Some(4..7) => self.lookalike(terminal),
            Some(_) => self.dice.any(&stock.random).copied(),
        };
        if stock.sort != Sort::Name {
            let nth = if stock.sort == Sort::Sign || self.dice.percent(50) {
                self.dice.below(stock.plain.len().min(12))
            } else {
                self.dice.below(3)
            };
            return odd.or(stock.plain.get(nth).or(stock.plain.first()).copied());
        }
        let word = odd.or_else(|| self.plain_name(terminal))?;
        self.logs.coined.push((terminal, word));
        Some(word)
    }

    /// `a` to `z`, then `a1` or `aa`.
    fn plain_name(&mut self, terminal: usize) -> Option<Word> {
        let stock = &self.terrain.vocabulary.stocks[terminal];
        let (plain, count) = (
            &stock.plain[..stock.plain.len().min(26)],
            self.logs.coined.len() + self.dice.streak(10) as usize,
        );
        let (letter, round) = (*plain.get(count % plain.len().max(1))?, count / plain.len());
        if round == 0 {
            return Some(letter);
        }
        let words = &mut self.eval.heap.words;
        let (first, second) = (words.text(letter), words.text(plain[round % plain.len()]));
        let forms = [format!("{first}{round}"), format!("{first}{second}")];
        let form = forms.iter().find(|form| (self.reader)(form, terminal));
        form.map(|form| words.intern(form)).or_else(|| self.dice.any(&stock.random).copied())
    }

    /// A spelling that a careless translator might take for an earlier one.
    fn lookalike(&mut self, terminal: usize) -> Option<Word> {
        let is_name = self.terrain.vocabulary.stocks[terminal].sort == Sort::Name;
        let latest =
            self.logs.coined.last().filter(|own| is_name && own.0 == terminal).map(|own| own.1);
        let model = latest.or_else(|| self.spelt_before(terminal))?;
        let mut text: Vec<char> = self.eval.heap.words.text(model).chars().collect();
        let last = text.len().checked_sub(1)?;
        let next = |c: char| char::from_u32(c as u32 + 1).unwrap_or(c);
        match self.dice.below(6) {
            _ if last > 6 || !is_name => text[last] = next(text[last]),
            0 => text.push(self.dice.pick(&['0', '1', '2', '_', 'x'])),
            1 if last > 0 => text.swap(last - 1, last),
            1 => text.push(next(text[0])),
            2 => {
                text[0] = if text[0].is_lowercase() {
                    text[0].to_ascii_uppercase()
                } else {
                    text[0].to_ascii_lowercase()
                }
            }
            3 if last > 0 => text[last] = next(text[last]),
            _ => text.extend(('a'..='z').cycle().take(self.dice.pick(&[8, 16, 32, 40, 64]))),
        }
        let text: String = text.into_iter().collect();
        (self.reader)(&text, terminal).then(|| self.eval.heap.words.intern(&text))
    }
}

impl Save {
    fn coined(self) -> usize {
        self.0[4] as usize
    }
}
