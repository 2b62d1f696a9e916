//! Edits that put a smaller phrase in the place of one.

use super::Reducer;
use crate::derived::analysis::routes::{FAR, Routes};
use crate::derived::analysis::shapes::unit;
use crate::derived::analysis::vocabulary::Sort;
use crate::derived::lists::holds;
use crate::derived::program::Phrase;
use std::cmp::Reverse;
use std::ops::Range;

/// How many descendants may take a phrase's place, and how many ways to fill a production are tried.
const SUBSTITUTES: usize = 10;
const FILLINGS: usize = 9;

/// A text, and how many tokens it has.
type Filling = (String, usize);

impl Reducer<'_, '_> {
    /// The outermost phrase for each run of tokens, other than the parts of a list.
    fn outermost(&self) -> Vec<usize> {
        let (phrases, derived) = (&self.program.phrases, self.derived);
        let is_list = |own: usize| derived.shapes.roles[derived.symbol(&phrases[own])].is_list;
        let is_own = |&own: &usize| {
            !is_list(own)
                && phrases[own].parent.is_none_or(|above| {
                    phrases[above].tokens != phrases[own].tokens || is_list(above)
                })
        };
        (0..phrases.len()).filter(is_own).filter(|&own| !phrases[own].tokens.is_empty()).collect()
    }

    /// A symbol, and all that it can stand for by productions that have just one symbol.
    fn stands_for(&self, symbol: usize) -> Vec<usize> {
        let (model, mut all, mut next) = (&self.derived.model, vec![symbol], 0);
        while let Some(&own) = all.get(next) {
            let units = model.symbols[own]
                .productions
                .iter()
                .map(|&own| &model.productions[own])
                .filter(|own| !own.hints.is_idiom)
                .filter_map(|own| unit(model, own));
            all.extend(units.filter(|own| !all.contains(own)).collect::<Vec<_>>());
            next += 1;
        }
        all
    }

    /// A bug may need two phrases to be equal, so its twins change with a phrase first.
    fn replace_phrase(&mut self, tokens: Range<usize>, new: String) {
        let old = self.text(tokens.clone());
        let mut twins: Vec<Range<usize>> = Vec::new();
        if tokens.len() > 1 && self.program.length() < 300 {
            let alike = self.program.phrases.iter().filter(|own| {
                own.tokens.len() == tokens.len() && self.text(own.tokens.clone()) == old
            });
            twins.extend(alike.map(|own| own.tokens.clone()));
            twins.dedup();
        }
        if twins.len() > 1 && twins[0] == tokens {
            self.replace(twins.into_iter().map(|own| (own, new.clone())).collect());
        }
        self.replace(vec![(tokens, new)]);
    }

    pub(super) fn lift_descendants(&mut self) {
        let (phrases, derived) = (&self.program.phrases, self.derived);
        for index in self.outermost() {
            let (phrase, symbol) = (&phrases[index], derived.symbol(&phrases[index]));
            let mut fitting = self.stands_for(symbol);
            fitting.extend(phrase.parent.map(|own| derived.symbol(&phrases[own])));
            let is_major = derived.shapes.roles[symbol].is_major;
            let fits = |own: usize| {
                fitting.contains(&own) || !is_major && self.stands_for(own).contains(&symbol)
            };
            let descendants = phrases[index + 1..phrase.end]
                .iter()
                .filter(|own| own.tokens != phrase.tokens && !own.tokens.is_empty());
            let is_tail = |own: &Phrase| {
                derived.shapes.roles[derived.symbol(own)].is_list
                    && own
                        .parent
                        .is_some_and(|above| derived.symbol(&phrases[above]) == derived.symbol(own))
            };
            let mut substitutes: Vec<Range<usize>> = descendants
                .filter(|own| !is_tail(own) && fits(derived.symbol(own)))
                .map(|own| own.tokens.clone())
                .collect();
            substitutes.dedup();
            substitutes.sort_by_key(|own| Reverse(own.len()));
            // In a deep nest, the one half as long comes first, and the nearest after it.
            let halfway = substitutes
                .iter()
                .find(|own| 2 * own.len() <= phrase.tokens.len())
                .filter(|_| substitutes.len() > SUBSTITUTES)
                .cloned();
            substitutes.truncate(SUBSTITUTES);
            for substitute in halfway.into_iter().chain(substitutes) {
                self.replace_phrase(phrase.tokens.clone(), self.text(substitute).to_owned());
            }
        }
    }

    /// The value that a phrase had, and the simplest tokens that it can stand for.
    pub(super) fn put_in_leaves(&mut self) {
        let (phrases, derived, model) = (&self.program.phrases, self.derived, &self.derived.model);
        for index in self.outermost() {
            let phrase = &phrases[index];
            let is_short = self.text(phrase.tokens.clone()).len() == 1;
            let is_name = derived.sort(self.program, phrase.tokens.start) == Some(Sort::Name);
            let is_constant = derived.shapes.roles[derived.symbol(phrase)].is_operand && !is_short;
            if phrase.tokens.len() == 1 && !is_name && !is_constant {
                continue;
            }
            let chain =
                phrases[index..phrase.end].iter().take_while(|own| own.tokens == phrase.tokens);
            let value = chain.filter_map(|own| self.values.get(&own.node)).next();
            let mut leaves: Vec<String> = Vec::new();
            for symbol in self.stands_for(derived.symbol(phrase)) {
                for production in
                    model.symbols[symbol].productions.iter().map(|&own| &model.productions[own])
                {
                    let [_, only] = production.symbols[..] else { continue };
                    let Some(stock) =
                        derived.vocabulary.stocks.get(only).filter(|_| !production.hints.is_idiom)
                    else {
                        continue;
                    };
                    if stock.sort == Sort::Number {
                        leaves.extend(value.map(i64::to_string));
                    }
                    let plain =
                        stock.plain.iter().take(if stock.sort == Sort::Name { 0 } else { 3 });
                    leaves.extend(plain.cloned());
                }
            }
            leaves
                .into_iter()
                .take(SUBSTITUTES)
                .for_each(|leaf| self.replace_phrase(phrase.tokens.clone(), leaf));
        }
    }

    /// Another production, made of the phrase's own parts: `x := a - b` becomes `write a - b`.
    pub(super) fn rebuild_phrases(&mut self) {
        let (derived, model) = (self.derived, &self.derived.model);
        let routes = derived
            .routes_without(model.productions.iter().map(|own| own.hints.is_idiom).collect());
        for index in self.outermost() {
            let phrase = &self.program.phrases[index];
            let symbols = self.stands_for(derived.symbol(phrase));
            let productions = symbols.iter().flat_map(|&own| &model.symbols[own].productions);
            for &production in
                productions.filter(|&&own| routes.lengths[own] as usize <= phrase.tokens.len())
            {
                let own = &model.productions[production];
                if own.hints.is_idiom
                    || unit(model, own).is_some()
                    || phrase.tokens.len() > 60 && own.symbols.len() < 3
                {
                    continue;
                }
                let mut fillings: Vec<Filling> = vec![(String::new(), 0)];
                for (at, &symbol) in own.symbols.iter().enumerate().skip(1) {
                    let earlier = own.symbols[1..at].iter().filter(|&&own| own == symbol).count();
                    let parts = self.parts(index, symbol, earlier, &routes);
                    let longer = fillings.iter().flat_map(|(text, length)| {
                        parts.iter().map(move |part| {
                            (format!("{text}{}{}", derived.spacing.gap, part.0), length + part.1)
                        })
                    });
                    fillings =
                        longer.filter(|own| own.1 <= phrase.tokens.len()).take(FILLINGS).collect();
                }
                let first = self.edits.len();
                fillings
                    .into_iter()
                    .for_each(|(text, _)| self.replace_phrase(phrase.tokens.clone(), text));
                if derived.pool.readers.contains(&production) {
                    let input = self.input_with_value_of(index);
                    self.edits[first..].iter_mut().for_each(|edit| edit.input.clone_from(&input));
                }
            }
        }
    }

    /// The input, if a phrase were to read its value.
    fn input_with_value_of(&self, index: usize) -> Option<String> {
        let phrases = &self.program.phrases[index..self.program.phrases[index].end];
        let value = phrases.iter().find_map(|own| self.values.get(&own.node))?.to_string();
        let mut items: Vec<&str> = self.input.split_whitespace().collect();
        let earlier = self.readers.iter().take_while(|&&own| own < phrases[0].tokens.start).count();
        items.insert(earlier.min(items.len()), &value);
        Some(items.join(" "))
    }

    /// What a phrase has to offer as this symbol, and then the shortest that there is.
    fn parts(&self, index: usize, symbol: usize, skipped: usize, routes: &Routes) -> Vec<Filling> {
        let (phrases, derived) = (&self.program.phrases, self.derived);
        let mut found: Vec<Range<usize>> = Vec::new();
        if derived.model.is_terminal(symbol) {
            let tokens = phrases[index]
                .tokens
                .clone()
                .filter(|&own| derived.terminal(self.program, own) == symbol);
            found.extend(
                tokens
                    .take(if derived.model.literal(symbol).is_some() { 0 } else { 2 })
                    .map(|own| own..own + 1),
            );
        } else {
            let (fitting, mut next) = (self.stands_for(symbol), index + 1);
            while next < phrases[index].end && found.len() < 2 + skipped {
                let fits = fitting.contains(&derived.symbol(&phrases[next]))
                    && phrases[next].tokens != phrases[index].tokens;
                found.extend(fits.then(|| phrases[next].tokens.clone()));
                next = if fits { phrases[next].end } else { next + 1 };
            }
            let turn = skipped.min(found.len());
            found.rotate_left(turn);
            // What a call is given may serve without the call: `show(x);` becomes `return x;`.
            if let [only] = &found[..] {
                let within = |own: &&Phrase| holds(only, &own.tokens) && own.tokens != *only;
                let inner = phrases[index..phrases[index].end].iter().filter(within);
                let mut inner = inner.filter(|own| fitting.contains(&derived.symbol(own)));
                found.extend(inner.next().map(|own| own.tokens.clone()));
            }
        }
        let mut parts: Vec<Filling> = found
            .into_iter()
            .take(2)
            .map(|own| (self.text(own.clone()).to_owned(), own.len()))
            .collect();
        let shortest = (routes.shortest[symbol] < FAR)
            .then(|| (self.shortest(symbol, routes), routes.shortest[symbol] as usize));
        parts.extend(shortest.filter(|own| !parts.contains(own)));
        parts
    }

    /// It has a literal rather than a name, since a literal needs no declaration.
    fn shortest(&self, symbol: usize, routes: &Routes) -> String {
        let (derived, model) = (self.derived, &self.derived.model);
        if let Some(stock) = derived.vocabulary.stocks.get(symbol) {
            let nth = usize::from(stock.sort == Sort::Number && stock.plain.len() > 1);
            return stock.plain.get(nth).cloned().unwrap_or_default();
        }
        let is_name = |own: &usize| {
            derived.vocabulary.stocks.get(*own).is_some_and(|own| own.sort == Sort::Name)
        };
        let productions = model.symbols[symbol]
            .productions
            .iter()
            .filter(|&&own| routes.lengths[own] == routes.shortest[symbol]);
        let candidates = productions
            .map(|&own| &model.productions[own])
            .filter(|own| !own.symbols[1..].contains(&symbol));
        let best = candidates.min_by_key(|own| {
            own.symbols[1..]
                .iter()
                .map(|part| 2 * usize::from(is_name(part)) + usize::from(!model.is_terminal(*part)))
                .sum::<usize>()
        });
        let parts = best
            .into_iter()
            .flat_map(|own| &own.symbols[1..])
            .map(|&part| self.shortest(part, routes));
        parts.collect::<Vec<_>>().join(derived.spacing.gap)
    }
}
