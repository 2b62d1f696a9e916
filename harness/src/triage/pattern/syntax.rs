//! A program's syntax tree, in the same form for every language.

use crate::model::{Subject, pieces};
use faithful_compiler::derived::phrases::{Entry, Form, PhraseReader};
use faithful_compiler::layout::Sort;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::OnceLock;

/// The places of a language that has no grammar, whose programs are lists of tokens.
const WHOLE: usize = 0;
const TOKEN: usize = 1;

pub struct Node {
    pub form: Form,
    /// The symbol that its place asks for, and its own.
    pub place: usize,
    pub symbol: usize,
    pub bytes: Range<usize>,
    pub parent: Option<usize>,
    /// Its descendants are the nodes after it and before this one.
    pub end: usize,
    pub children: usize,
    /// It is one phrase in parentheses.
    pub is_group: bool,
}

/// Parents come before their children.
pub struct Syntax {
    pub text: String,
    pub nodes: Vec<Node>,
    /// For each token, in lower case, the phrases that have it as a child.
    phrases: OnceLock<FxHashMap<String, Vec<usize>>>,
}

/// A tree as a report stores it: for each node, its depth, its form and a token's text.
pub type Stored = Vec<(usize, u8, String)>;

const FORMS: [Form; 4] = [Form::List, Form::Phrase, Form::Literal, Form::Token];

impl Syntax {
    fn new(text: String, entries: Vec<Entry>) -> Self {
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::new());
        let end = entries.len();
        for Entry { depth, form, place, symbol, bytes } in entries {
            for closed in open.split_off(depth.min(open.len())) {
                let closed: usize = closed;
                nodes[closed].end = nodes.len();
            }
            let parent = open.last().copied();
            parent.into_iter().for_each(|parent: usize| nodes[parent].children += 1);
            nodes.push(Node {
                form,
                place,
                symbol,
                bytes,
                parent,
                end,
                children: 0,
                is_group: false,
            });
            open.push(nodes.len() - 1);
        }
        let mut syntax = Syntax { text, nodes, phrases: OnceLock::new() };
        for node in 0..end {
            let is = |own: usize, sign| syntax.is_token(own) && syntax.text_of(own) == sign;
            let Node { form, children, .. } = syntax.nodes[node];
            syntax.nodes[node].is_group = (form, children) == (Form::Phrase, 3)
                && is(node + 1, "(")
                && is(syntax.nodes[node + 2].end, ")");
        }
        syntax
    }

    pub fn store(&self) -> Stored {
        let entry = |node: usize| {
            let form = FORMS.iter().position(|&form| form == self.nodes[node].form).unwrap_or(0);
            let text = if self.is_token(node) { self.text_of(node) } else { "" };
            (self.ancestors(node).count(), form as u8, text.to_owned())
        };
        (0..self.nodes.len()).map(entry).collect()
    }

    /// It is good only for matching.
    pub fn restore(stored: Stored) -> Self {
        let mut text = String::new();
        let entry = |(depth, form, token): (usize, u8, String)| {
            text += &token;
            let (form, bytes) =
                (FORMS[form as usize % FORMS.len()], text.len() - token.len()..text.len());
            Entry { depth, form, place: WHOLE, symbol: WHOLE, bytes }
        };
        let entries = stored.into_iter().map(entry).collect();
        Syntax::new(text, entries)
    }

    pub fn text_of(&self, node: usize) -> &str {
        &self.text[self.nodes[node].bytes.clone()]
    }

    pub fn is_token(&self, node: usize) -> bool {
        matches!(self.nodes[node].form, Form::Literal | Form::Token)
    }

    pub fn is_name(&self, node: usize) -> bool {
        self.nodes[node].form == Form::Token
            && self.text_of(node).starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    pub fn is_item(&self, node: usize) -> bool {
        self.nodes[node].parent.is_some_and(|parent| self.nodes[parent].form == Form::List)
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let within = move |child: usize| Some(child).filter(|&own| own < self.nodes[node].end);
        std::iter::successors(within(node + 1), move |&child| within(self.nodes[child].end))
    }

    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.nodes[node].parent, |&own| self.nodes[own].parent)
    }

    /// What a list holds between its separators.
    pub fn items(&self, list: usize) -> impl Iterator<Item = usize> + Clone {
        let is_separator = |node: usize| {
            self.nodes[node].form == Form::Literal
                && !self.text_of(node).contains(char::is_alphanumeric)
        };
        self.children(list).filter(move |&child| !is_separator(child))
    }

    pub fn tokens(&self, node: usize) -> impl Iterator<Item = usize> {
        (node..self.nodes[node].end).filter(|&own| self.is_token(own))
    }

    pub fn spelling(&self, node: usize) -> impl Iterator<Item = &str> {
        self.tokens(node).map(|token| self.text_of(token))
    }

    /// What a pair of parentheses holds, if that is what the node is.
    pub fn inside(&self, node: usize) -> Option<usize> {
        self.nodes[node].is_group.then_some(node + 2)
    }

    /// The phrases that have this token as a child, perhaps in parentheses.
    pub fn phrases_with(&self, token: &str) -> &[usize] {
        let index = || {
            let mut all = FxHashMap::<String, Vec<usize>>::default();
            for token in self.tokens(0) {
                let parents = all.entry(self.text_of(token).to_ascii_lowercase()).or_default();
                parents.extend(self.ancestors(token).find(|&own| !self.nodes[own].is_group));
            }
            all
        };
        self.phrases.get_or_init(index).get(&token.to_ascii_lowercase()).map_or(&[], Vec::as_slice)
    }

    /// Its literal children, with a gap for each other child. It tells productions apart.
    pub fn shape(&self, node: usize) -> Vec<&str> {
        let is_spelt = |child: usize| {
            let Node { form, place, symbol, .. } = self.nodes[child];
            form == Form::Literal && place == symbol
        };
        self.children(node).map(|own| if is_spelt(own) { self.text_of(own) } else { "" }).collect()
    }

    /// The names in it, each once.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        for name in (0..self.nodes.len()).filter(|&own| self.is_name(own)) {
            if !names.contains(&self.text_of(name)) {
                names.push(self.text_of(name));
            }
        }
        names
    }

    /// The text with other phrases in the place of some that do not overlap.
    pub fn replace<'a>(&self, changes: impl IntoIterator<Item = (usize, &'a str)>) -> String {
        self.splice(changes.into_iter().map(|(node, new)| (self.nodes[node].bytes.clone(), new)))
    }

    pub fn splice<'a>(&self, changes: impl IntoIterator<Item = (Range<usize>, &'a str)>) -> String {
        let mut changes: Vec<_> = changes.into_iter().collect();
        changes.sort_by_key(|(bytes, _)| bytes.start);
        let (mut text, mut done) = (String::with_capacity(self.text.len()), 0);
        for (bytes, new) in changes {
            append(&mut text, self.text.get(done..bytes.start).unwrap_or_default());
            append(&mut text, new);
            done = bytes.end;
        }
        append(&mut text, &self.text[done..]);
        text
    }

    /// The text without an item of a list, and without one separator.
    pub fn without_item(&self, item: usize) -> String {
        let items =
            Vec::from_iter(self.nodes[item].parent.into_iter().flat_map(|own| self.items(own)));
        let (own, position) = (&self.nodes[item].bytes, items.partition_point(|&own| own < item));
        let bytes = match (items[..position].last(), items.get(position + 1)) {
            (_, Some(&next)) => own.start..self.nodes[next].bytes.start,
            (Some(&before), _) => self.nodes[before].bytes.end..own.end,
            _ => own.clone(),
        };
        self.splice([(bytes, "")])
    }

    pub fn rename(&self, old: &str, new: &str) -> String {
        let uses =
            (0..self.nodes.len()).filter(|&own| self.is_name(own) && self.text_of(own) == old);
        self.replace(uses.map(|own| (own, new)))
    }
}

/// Keeps two words, or two signs, from running together.
pub fn append(text: &mut String, more: &str) {
    let sort = |c: char| match c {
        _ if c.is_alphanumeric() || c == '_' => Some(true),
        _ if c.is_whitespace() || "()[]{},;.".contains(c) => None,
        _ => Some(false),
    };
    let last = text.chars().next_back().and_then(sort);
    if last.is_some() && last == more.chars().next().and_then(sort) {
        text.push(' ');
    }
    text.push_str(more);
}

/// Reads programs by their language's grammar, or as lists of tokens if it has none.
pub struct Reader(Option<PhraseReader<'static>>);

impl Reader {
    pub fn new(subject: Subject) -> Self {
        Reader(subject.grammar().map(PhraseReader::new))
    }

    pub fn has_grammar(&self) -> bool {
        self.0.is_some()
    }

    pub fn read(&self, text: &str) -> Option<Syntax> {
        let entries = self.0.as_ref().map_or_else(|| Some(tokens(text)), |own| own.read(text))?;
        Some(Syntax::new(text.to_owned(), entries))
    }

    pub fn fits(&self, place: usize, symbol: usize) -> bool {
        self.0.as_ref().map_or(place == symbol, |own| own.fits(place, symbol))
    }

    /// Whether phrases of any size can stand there.
    pub fn is_open(&self, place: usize) -> bool {
        self.0.as_ref().is_some_and(|own| own.is_open(place))
    }

    pub fn is_expression(&self, place: usize) -> bool {
        self.0.as_ref().is_some_and(|own| own.is_expression(place))
    }

    pub fn name(&self, place: usize) -> String {
        self.0.as_ref().map_or_else(|| "token".into(), |own| own.name(place))
    }

    /// A phrase of `symbol` as it must be written at a place, if it can stand there.
    pub fn fitted(&self, place: usize, symbol: usize, text: &str) -> Option<String> {
        if self.fits(place, symbol) {
            return Some(text.to_owned());
        }
        (self.is_expression(place) && self.is_expression(symbol)).then(|| format!("({text})"))
    }
}

fn tokens(text: &str) -> Vec<Entry> {
    let whole =
        Entry { depth: 0, form: Form::List, place: WHOLE, symbol: WHOLE, bytes: 0..text.len() };
    let (mut entries, mut end) = (vec![whole], 0);
    for piece in pieces(text, None) {
        let bytes = end..end + piece.text.len();
        end = bytes.end;
        if piece.sort != Sort::Space {
            entries.push(Entry { depth: 1, form: Form::Token, place: TOKEN, symbol: TOKEN, bytes });
        }
    }
    entries
}
