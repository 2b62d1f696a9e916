//! Names that would have been found, where a rule has looked one up in vain.
//!
//! A key may be made of several names, as `owner ++ "." ++ member` is. So keys are compared word by
//! word, and nothing needs to know how the rules put them together.

use super::Derived;
use super::analysis::vocabulary::words_in;
use super::program::Name;
use crate::dice::Dice;
use crate::eval::interpreter::Miss;
use crate::heap::Heap;
use crate::syntax::tree::Node;
use crate::words::Word;

/// Only the latest failed look-ups can be the cause.
const MISSES: usize = 6;

/// Finds a way to mend one of the look-ups that failed at a node. `mend` is given the words of the
/// key that would have to change, each with what it would become, and says how if they can.
pub fn mend_look_up<T>(
    misses: &[Miss],
    node: Node,
    heap: &Heap,
    dice: &mut Dice,
    mend: impl Fn(&[(&str, &str)]) -> Option<T>,
) -> Option<T> {
    let mut ways = Vec::new();
    for miss in misses.iter().rev().filter(|miss| miss.node == node).take(MISSES) {
        let mut keys: Vec<u64> = match miss.is_sequence {
            true => heap.walk(miss.among).collect(),
            false => heap.entries(miss.among).into_iter().map(|(key, _)| key).collect(),
        };
        dice.shuffle(&mut keys);
        let sought = heap.words.text(miss.key);
        let ways_to = keys.into_iter().filter_map(|key| {
            let there = heap.words.text(Word(key));
            let pairs = words_in(&sought).zip(words_in(&there));
            let changes: Vec<(&str, &str)> = pairs.filter(|(old, new)| old != new).collect();
            let is_alike =
                words_in(&sought).count() == words_in(&there).count() && !changes.is_empty();
            let way = mend(&[(&sought, &there)]).map(|way| (way, 1));
            way.or_else(|| {
                is_alike.then(|| mend(&changes)).flatten().map(|way| (way, changes.len()))
            })
        });
        // Half of the time, the way that changes least: an object keeps its class, and gets one of its methods.
        let tried = if dice.below(2) == 0 { 1 } else { usize::MAX };
        ways.extend(ways_to.take(tried).min_by_key(|(_, changes)| *changes).map(|(way, _)| way));
    }
    (!ways.is_empty()).then(|| ways.swap_remove(dice.below(ways.len())))
}

impl Derived<'_> {
    pub(super) fn is_same_name(&self, a: &str, b: &str) -> bool {
        a == b || self.grammar.definition.ignore_case && a.eq_ignore_ascii_case(b)
    }

    /// The name that a key stands for: one of the program's, or one that the rules mention.
    pub(super) fn known_name<'n>(
        &'n self,
        terminal: usize,
        key: &str,
        names: &'n [Name],
    ) -> Option<&'n str> {
        let own = names.iter().filter(|name| name.0 == terminal).map(|name| &name.1);
        let mut all = own.chain(&self.vocabulary.stocks[terminal].reserved);
        all.find(|name| self.is_same_name(name, key)).map(String::as_str)
    }
}
