//! A stock of spellings for each token, from its pattern. Each reads back as that token.

use super::samples;
use crate::derived::policy;
use crate::dice::Dice;
use crate::grammar::Grammar;
use crate::machine::Machine;
use crate::model::{Model, Op, Production};
use crate::syntax::scanner::{self, Token};
use crate::syntax::transitions::Transitions;
use crate::words::{Word, Words};
use regex_syntax::hir::Hir;
use std::collections::BTreeSet;

const SAMPLES: usize = 200;
/// A token with no more spellings than this is an operator, or the like.
const FEW: usize = 12;
/// Half of all literals are among so many of the plainest.
const SMALLEST: usize = 4;
const SHORTEST: usize = 24;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    Other,
    Name,
    Number,
    Sign,
}

#[derive(Debug, Default)]
pub struct Stock {
    pub sort: Sort,
    /// The simplest first.
    pub plain: Vec<String>,
    /// Numbers at the edges of machine words; names like keywords, or like strings of the grammar.
    pub tricky: Vec<String>,
    pub random: Vec<String>,
    /// Names that the rules mention, and that may so have a meaning of their own.
    pub reserved: Vec<String>,
    /// Other names, the shortest first: without and with a capital.
    unreserved: [Vec<String>; 2],
}

impl Stock {
    /// A number, a string or an operator.
    pub fn literal(&self, dice: &mut Dice) -> Option<&str> {
        let unusual = dice.percent(policy::ODD_LITERAL).then(|| self.unusual(dice)).flatten();
        let few = if self.sort == Sort::Sign || dice.below(2) == 0 { usize::MAX } else { SMALLEST };
        unusual.or_else(|| dice.any(&self.plain[..self.plain.len().min(few)]).map(String::as_str))
    }

    pub fn unusual(&self, dice: &mut Dice) -> Option<&str> {
        // The first tricky names are the shortest, such as a translator makes up for itself.
        let shortest = &self.tricky[..self.tricky.len().min(SHORTEST)];
        let among = dice.pick(&[
            if self.sort == Sort::Name { shortest } else { &self.tricky },
            &self.tricky,
            &self.random,
        ]);
        dice.any(among).map(String::as_str)
    }

    /// The shortest name that is not taken.
    pub fn fresh(&self, is_capital: bool, is_taken: impl Fn(&str) -> bool) -> Option<&str> {
        let [wanted, other] =
            [is_capital, !is_capital].map(|own| &self.unreserved[usize::from(own)]);
        let all = wanted.iter().chain(other).chain(&self.random);
        all.map(String::as_str).find(|name| !is_taken(name))
    }
}

/// The runs of letters and digits in a text.
pub fn words_in(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[derive(Debug)]
pub struct Vocabulary {
    /// By terminal. A literal's stock is its text.
    pub stocks: Vec<Stock>,
    /// Texts that the scanner skips, other than white space.
    pub comments: Vec<String>,
    /// By production, the reserved names that its own rules mention, each with its terminal.
    pub names_in_rules: Vec<Vec<(usize, String)>>,
}

/// Tells what a text scans as.
pub struct Reader<'g> {
    grammar: &'g Grammar,
    transitions: Transitions<'g>,
    tokens: Vec<Token>,
}

impl<'g> Reader<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Reader { grammar, transitions: Transitions::new(&grammar.scanner), tokens: Vec::new() }
    }

    pub fn tokens(&mut self, text: &str) -> Option<&[Token]> {
        self.transitions.scan(text, &mut self.tokens).ok()?;
        self.tokens.split_last().map(|(_end, tokens)| tokens)
    }

    pub fn skips(&mut self, text: &str) -> bool {
        self.tokens(text).is_some_and(<[Token]>::is_empty)
    }

    /// Whether all of a text is one token, of the terminal with this name.
    pub fn reads_as(&mut self, text: &str, terminal: &str) -> bool {
        let symbols = &self.grammar.model.symbols;
        matches!(self.tokens(text), Some([only]) if symbols[only.terminal as usize].name == terminal
            && (only.end - only.start) as usize == text.len())
    }
}

impl Vocabulary {
    pub fn plainest(&self, terminal: usize) -> &str {
        self.stocks[terminal].plain.first().map_or("", String::as_str)
    }

    /// The grammar's terminals that the literals of an idiom scan as.
    pub fn tokens_of(&self, model: &Model, idiom: &Production, reader: &mut Reader) -> Vec<usize> {
        let mut terminals = Vec::new();
        for &literal in idiom.symbols.iter().filter(|&&own| model.literal(own).is_some()) {
            let tokens = reader.tokens(self.plainest(literal)).unwrap_or_default();
            terminals.extend(tokens.iter().map(|own| own.terminal as usize));
        }
        terminals
    }

    pub fn new(grammar: &Grammar, model: &Model) -> Self {
        let (definition, reader, dice) =
            (&grammar.definition, &mut Reader::new(grammar), &mut Dice::seeded(1));
        let (names, numbers) = (tricky_names(model, &grammar.words), tricky_numbers());
        let mut mentioned: BTreeSet<&str> = strings(&grammar.words).flat_map(words_in).collect();
        mentioned.extend(grammar.machine().and_then(Machine::entry_point));
        let mut samples = |pattern| {
            let hir: Option<Hir> = scanner::pattern(pattern, false).ok();
            let one = |hir| {
                let mut text = String::new();
                samples::sample(hir, dice, &mut text);
                text
            };
            hir.iter().cycle().take(SAMPLES).map(one).collect::<BTreeSet<String>>()
        };
        let mut stocks = Vec::new();
        for (terminal, symbol) in model.symbols[..model.terminals].iter().enumerate() {
            let declared = definition.tokens.iter().find(|token| token.name.text == symbol.name);
            let mut random: Vec<String> =
                declared.map(|own| samples(&own.pattern)).into_iter().flatten().collect();
            random.retain(|text| reader.reads_as(text, &symbol.name));
            random.sort_by_key(String::len);
            if let Some(text) = model.literal(terminal) {
                let fits = random.is_empty() || reader.reads_as(text, &symbol.name);
                let plain = vec![if fits { text } else { &random[0] }.to_owned()];
                stocks.push(Stock { sort: Sort::Sign, plain, ..Stock::default() });
                continue;
            }
            // A pattern such as `0x[0-9a-f]+` or `\$[a-z]+` puts something around every spelling.
            let (before, after) = frame(&random);
            let mut fitting = |texts: &mut dyn Iterator<Item = String>| -> Vec<String> {
                let forms = texts.flat_map(|text| [format!("{before}{text}{after}"), text]);
                let mut seen = BTreeSet::new();
                let fit = forms.filter(|text| {
                    reader.reads_as(text, &symbol.name) && seen.insert(text.clone())
                });
                fit.collect()
            };
            let sort = sort(&random, before, after);
            let (plain, tricky) = match sort {
                Sort::Number => {
                    (fitting(&mut plain_numbers()), fitting(&mut numbers.iter().cloned()))
                }
                Sort::Name => (fitting(&mut plain_names()), fitting(&mut names.iter().cloned())),
                Sort::Other => (
                    fitting(&mut ["", "a", "b", "ab", "c", "1"].map(String::from).into_iter()),
                    fitting(&mut names.iter().cloned()),
                ),
                Sort::Sign => (Vec::new(), Vec::new()),
            };
            let (mut reserved, mut unreserved) = Default::default();
            if sort == Sort::Name {
                reserved = fitting(&mut mentioned.iter().map(|&word| word.to_owned()));
                let is_mentioned = |name: &String| match definition.ignore_case {
                    true => mentioned.iter().any(|word| word.eq_ignore_ascii_case(name)),
                    false => mentioned.contains(&**name),
                };
                let small = fitting(&mut short_names(false).filter(|own| !is_mentioned(own)));
                let capitals =
                    short_names(true).filter(|_| !definition.ignore_case || small.is_empty());
                let capitals = fitting(&mut capitals.filter(|own| !is_mentioned(own)));
                unreserved = [small, capitals];
            }
            let plain =
                if plain.is_empty() { random.iter().take(FEW).cloned().collect() } else { plain };
            stocks.push(Stock { sort, plain, tricky, random, reserved, unreserved });
        }
        let mut comments: Vec<String> = definition.skips.iter().flat_map(samples).collect();
        comments.retain(|text| !text.trim().is_empty() && reader.skips(text));
        let in_rules = |production| names_in_rules(production, &stocks, &grammar.words);
        let names_in_rules = model.productions.iter().map(in_rules).collect();
        Vocabulary { stocks, comments, names_in_rules }
    }
}

/// The strings of a grammar's rules, other than messages.
fn strings(words: &Words) -> impl Iterator<Item = &str> {
    let all = (1..words.stems()).map(|stem| words.stem(Word((stem as u64) << 32)));
    all.filter(|text| !text.contains(' '))
}

/// The names that a production compares its own tokens with.
fn names_in_rules(
    production: &Production,
    stocks: &[Stock],
    words: &Words,
) -> Vec<(usize, String)> {
    let name = |op: &Op| {
        let Op::Same(sides) = op else { return None };
        let ([Op::Token(at), Op::Constant(word)] | [Op::Constant(word), Op::Token(at)]) = &**sides
        else {
            return None;
        };
        let word = Some(Word(*word)).filter(|word| word.stem() < words.stems())?;
        let (terminal, text) = (production.symbols[*at as usize], words.text(word).into_owned());
        stocks[terminal].reserved.contains(&text).then_some((terminal, text))
    };
    production.ops().flat_map(Op::descendants).filter_map(name).collect()
}

/// One letter, and then two.
fn short_names(is_capital: bool) -> impl Iterator<Item = String> {
    let firsts = if is_capital { 'A'..='Z' } else { 'a'..='z' };
    let pairs =
        firsts.clone().flat_map(|first| ('a'..='z').map(move |next| format!("{first}{next}")));
    firsts.map(String::from).chain(pairs)
}

/// The first and the last character of all the texts, where they share one that is no letter.
fn frame(texts: &[String]) -> (&str, &str) {
    let Some(first) = texts.first().filter(|first| first.is_ascii() && first.len() > 1) else {
        return ("", "");
    };
    let shared = |part: &str, has: fn(&str, &str) -> bool| {
        !part.starts_with(char::is_alphanumeric) && texts.iter().all(|text| has(text, part))
    };
    let (before, after) = (&first[..1], &first[first.len() - 1..]);
    (
        if shared(before, |text, part| text.starts_with(part)) { before } else { "" },
        if shared(after, |text, part| text.ends_with(part)) { after } else { "" },
    )
}

fn sort(texts: &[String], before: &str, after: &str) -> Sort {
    let most_begin = |with: fn(char) -> bool| {
        let begins = |text: &&String| {
            text[before.len()..].trim_start_matches(['-', '+', '.']).starts_with(with)
        };
        2 * texts.iter().filter(begins).count() > texts.len()
    };
    if !after.is_empty() {
        Sort::Other
    } else if most_begin(|c| c.is_ascii_digit()) {
        Sort::Number
    } else if texts.len() <= FEW {
        Sort::Sign
    } else if most_begin(char::is_alphabetic) {
        Sort::Name
    } else {
        Sort::Other
    }
}

fn plain_names() -> impl Iterator<Item = String> {
    let letters = || ('a'..='z').map(String::from);
    letters().chain(letters().map(|letter| letter.to_uppercase())).take(26 * 2)
}

fn plain_numbers() -> impl Iterator<Item = String> {
    let fractions = ["0.0", "1.0", "0.5", "2.0", "1.5", "2.25", "0x0", "0x1", "0x2", "0xa"];
    (0..=10).map(|number: u32| number.to_string()).chain(fractions.map(String::from))
}

fn tricky_numbers() -> Vec<String> {
    let powers = (2..=12).chain([7, 8, 11, 15, 16, 24, 31, 32, 53, 62]).map(|bits| 1u64 << bits);
    let edges = powers.chain([100, 1000, 1_000_000]).flat_map(|edge| [edge - 1, edge, edge + 1]);
    edges.flat_map(|edge| [edge.to_string(), format!("{edge:#x}"), format!("{edge}.0")]).collect()
}

/// A translator makes up names from the strings in its rules, and may take a name for a keyword.
fn tricky_names(model: &Model, words: &Words) -> Vec<String> {
    let is_word = |text: &&str| text.len() < 12 && text.chars().all(char::is_alphabetic);
    let mut names = Vec::new();
    // Other alphabets come only where hints ask for them, since users can switch those off.
    for text in strings(words).chain(["t", "l"]).filter(|own| own.is_ascii()).filter(is_word) {
        let numbers = if text.len() > 2 { &[""][..] } else { &["", "0", "1", "2", "3"] };
        names.extend(numbers.iter().map(|number| format!("{}{number}", text.to_lowercase())));
        names.extend(numbers.iter().map(|number| format!("{text}{number}")));
    }
    names.sort_by_key(|name| (!name.ends_with(|last: char| last.is_ascii_digit()), name.len()));
    for keyword in (0..model.terminals).filter_map(|own| model.literal(own)).filter(is_word) {
        names.extend([format!("{keyword}x"), format!("{keyword}1"), format!("_{keyword}")]);
        names.extend([keyword.to_uppercase(), keyword.chars().skip(1).collect()]);
    }
    names
}
