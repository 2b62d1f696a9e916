//! Strings as single machine words.
//!
//! A string is an interned stem and the number that it ends in. So `"T" ++ text(3)` needs no
//! formatting and no look-up, and still equals a `T3` that came from the program's text.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use std::hash::BuildHasher;

const MAX_DIGITS: usize = 9;
/// What the tables take for each stem, besides its text.
const BYTES_A_STEM: usize = 40;

/// Two words of one table are equal exactly when their strings are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Word(pub u64);

impl Word {
    pub const EMPTY: Word = Word(0);

    fn new(stem: u32, number: Option<u32>) -> Word {
        Word(u64::from(stem) << 32 | number.map_or(0, |number| u64::from(number) + 1))
    }

    pub fn stem(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub fn number(self) -> Option<u32> {
        (self.0 as u32).checked_sub(1)
    }

    pub fn without_number(self) -> Word {
        Word::new(self.stem() as u32, None)
    }

    /// Its value, if it is a short numeral.
    pub fn numeral(self) -> Option<u32> {
        self.number().filter(|_| self.stem() == 0)
    }
}

#[derive(Debug, Clone)]
pub struct Words {
    text: String,
    /// Stem `n` is `text[bounds[n]..bounds[n + 1]]`. Stem 0 is empty.
    bounds: Vec<usize>,
    hashes: Vec<u64>,
    table: HashTable<u32>,
    /// Each stem's lower-case and upper-case stem, once asked for.
    recased: Vec<[Option<u32>; 2]>,
}

fn slice<'a>(text: &'a str, bounds: &[usize], stem: usize) -> &'a str {
    &text[bounds[stem]..bounds[stem + 1]]
}

impl Words {
    pub fn new() -> Self {
        Words {
            text: String::new(),
            bounds: vec![0, 0],
            hashes: vec![0],
            table: HashTable::new(),
            recased: vec![[None; 2]],
        }
    }

    pub fn intern(&mut self, text: &str) -> Word {
        let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
        let (stem, number) = text.split_at(text.len() - digits);
        if digits == 0 || digits > MAX_DIGITS || (digits > 1 && number.starts_with('0')) {
            return Word::new(self.intern_stem(text), None);
        }
        let number = number.bytes().fold(0, |value, digit| value * 10 + u32::from(digit - b'0'));
        Word::new(self.intern_stem(stem), Some(number))
    }

    fn intern_stem(&mut self, stem: &str) -> u32 {
        if stem.is_empty() {
            return 0;
        }
        let Words { text, bounds, hashes, table, recased } = self;
        let hash = FxBuildHasher.hash_one(stem);
        if let Some(&known) = table.find(hash, |&id| slice(text, bounds, id as usize) == stem) {
            return known;
        }
        let id = bounds.len() as u32 - 1;
        text.push_str(stem);
        bounds.push(text.len());
        recased.push([None; 2]);
        hashes.push(hash);
        table.insert_unique(hash, id, |&id| hashes[id as usize]);
        id
    }

    /// It depends on the string alone, so it stays the same when stems are numbered anew.
    #[inline]
    pub fn hash(&self, word: Word) -> u64 {
        (self.hashes[word.stem()] ^ u64::from(word.0 as u32)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() + self.bounds.len() * BYTES_A_STEM
    }

    /// Whether a number can follow a word without running into its end.
    #[inline]
    pub fn is_stem(&self, word: Word) -> bool {
        word.number().is_none() && !self.stem(word).ends_with(|last: char| last.is_ascii_digit())
    }

    /// Such a word, and an integer in decimal after it.
    #[inline]
    pub fn numbered(&mut self, stem: Word, value: i64) -> Word {
        match value {
            0..=999_999_999 => Word::new(stem.stem() as u32, Some(value as u32)),
            _ => self.intern(&format!("{}{value}", self.stem(stem))),
        }
    }

    /// The concatenation, when it can be had without looking at the strings.
    #[inline]
    pub fn join_quickly(&self, left: Word, right: Word) -> Option<Word> {
        (right.stem() == 0 && self.is_stem(left)).then_some(Word(left.0 | right.0))
    }

    /// The word in upper or lower case. A name is respelt once, however often it occurs.
    pub fn recase(&mut self, word: Word, upper: bool) -> Word {
        let stem = self.recased[word.stem()][usize::from(upper)].unwrap_or_else(|| {
            let old = self.stem(word);
            self.intern_stem(&if upper { old.to_uppercase() } else { old.to_lowercase() })
        });
        self.recased[word.stem()][usize::from(upper)] = Some(stem);
        Word::new(stem, word.number())
    }

    #[inline]
    pub fn stem(&self, word: Word) -> &str {
        slice(&self.text, &self.bounds, word.stem())
    }

    pub fn write(&self, word: Word, out: &mut String) {
        out.push_str(self.stem(word));
        if let Some(number) = word.number() {
            out.push_str(itoa::Buffer::new().format(number));
        }
    }

    pub fn text(&self, word: Word) -> Cow<'_, str> {
        match word.number() {
            None => self.stem(word).into(),
            Some(number) => format!("{}{number}", self.stem(word)).into(),
        }
    }

    pub fn stems(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Forgets all but the first `stems` stems.
    pub fn truncate(&mut self, stems: usize) {
        if self.stems() > stems {
            self.table.retain(|id| (*id as usize) < stems);
            self.recased.truncate(stems);
            self.recased.fill([None; 2]);
            self.hashes.truncate(stems);
            self.bounds.truncate(stems + 1);
            self.text.truncate(self.bounds[stems]);
        }
    }

    /// Of the stems from `first` on, keeps those that are live. They are numbered anew, in order.
    pub fn retain(&mut self, first: usize, is_live: &[bool]) {
        let live = (first..).zip(is_live).filter(|(_, is_live)| **is_live);
        let kept: Vec<String> =
            live.map(|(stem, _)| slice(&self.text, &self.bounds, stem).to_owned()).collect();
        self.truncate(first);
        kept.iter().for_each(|stem| _ = self.intern_stem(stem));
    }
}

/// What word processors make of a minus sign.
pub const DASHES: [char; 6] =
    ['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{2212}'];

/// Pasted text, with its typographic dashes made minus signs again.
pub fn plain_dashes(text: &str) -> String {
    text.replace(DASHES, "-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_has_one_word_however_it_was_made() {
        let pieces = ["", "T", "T1", "0", "7", "00", "x0", "123456789", "1234567890", "a01"];
        let mut words = Words::new();
        for (left, right) in pieces.iter().flat_map(|left| pieces.map(|right| (left, right))) {
            let whole = words.intern(&format!("{left}{right}"));
            assert_eq!(words.text(whole), format!("{left}{right}"));
            let (left, right) = (words.intern(left), words.intern(right));
            assert!(words.join_quickly(left, right).is_none_or(|joined| joined == whole));
        }
    }
}
