//! Text as people write it: comments, white space and the spelling of numerals.
//!
//! A layout is kept beside a program's tree, and is laid over the tree's plain text. It outlives
//! edits of the tree, so a failure that needs a comment keeps one while the program shrinks.

use super::dice::Dice;
use super::options::Options;
use super::pieces::{Piece, Sort, pieces};
use super::profile::Profile;
use std::borrow::Cow;

/// What comments say. `<` and `>` stand for what opens and closes one. No word of a language is
/// among them, so that a search of the text for a feature does not find it here.
const COMMENTS: [&str; 16] = [
    "// a note",
    "< a note >",
    "//",
    "<>",
    "<*>",
    "<** a note **>",
    "< a * b / c >",
    "<\n * two\n * lines\n >",
    "< // >",
    "// <",
    "// >",
    "< < >",
    "</ a note >",
    "// it's \"q; }",
    "< it's \"q; } >",
    "// 注释 é",
];

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layout {
    tabs: bool,
    crlf: bool,
    no_final_newline: bool,
    tight: bool,
    comments: Vec<Comment>,
    /// Numerals as they are printed, and as they are to be written.
    spellings: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq)]
struct Comment {
    text: String,
    /// The piece that it follows, and how many such come after that one. Without one it comes first.
    after: Option<(String, usize)>,
}

fn is_token(piece: &Piece) -> bool {
    !matches!(piece.sort, Sort::Space | Sort::Comment)
}

impl Comment {
    /// A comment that has so many of the pieces before it.
    fn new(text: String, all: &[Piece], position: usize) -> Self {
        let count = |text| all[position..].iter().filter(|later| later.text == text).count();
        let before = all[..position].iter().rfind(|piece| is_token(piece));
        Comment { text, after: before.map(|piece| (piece.text.to_owned(), count(piece.text))) }
    }

    fn position(&self, all: &[Piece]) -> usize {
        let Some((text, later)) = &self.after else { return 0 };
        let alike = (1..all.len() + 1).rev().filter(|&position| all[position - 1].text == text);
        alike.take(later + 1).last().unwrap_or(0)
    }
}

impl Layout {
    pub fn draw(dice: &mut Dice, plain: &str, profile: &Profile, options: &Options) -> Layout {
        // A small language has a fast translator, and laying out should not slow its tests down.
        let is_rich = profile.allows(options, "comments");
        if profile.definition.is_some() || !dice.percent(if is_rich { 45 } else { 6 }) {
            return Layout::default();
        }
        let mut has = |feature, chance| profile.allows(options, feature) && dice.percent(chance);
        let (has_comments, has_spellings) = (has("comments", 60), has("number-spellings", 45));
        let mut layout = Layout {
            tabs: has("tabs", 30),
            crlf: has("crlf", 25),
            no_final_newline: has("no-final-newline", 35),
            tight: has("tight-spacing", 25),
            ..Layout::default()
        };
        if !has_comments && !has_spellings {
            return layout;
        }

        let all: Vec<Piece> = pieces(plain, None).collect();
        if let Some((open, close)) = profile.lexicon.comment.filter(|_| has_comments) {
            for _ in 0..dice.pick(&[1, 2, 3, 6]) {
                let text = dice.pick(&COMMENTS).replace('<', open).replace('>', close);
                let anywhere = dice.below(all.len());
                layout.comments.push(Comment::new(
                    text,
                    &all,
                    dice.pick(&[0, all.len(), anywhere, anywhere, anywhere]),
                ));
            }
        }
        for numeral in all.iter().filter(|piece| has_spellings && piece.sort == Sort::Numeral) {
            let mut others = (profile.lexicon.spellings)(numeral.text);
            if !others.is_empty() && layout.spelling(numeral.text).is_none() && dice.percent(30) {
                layout
                    .spellings
                    .push((numeral.text.to_owned(), others.swap_remove(dice.below(others.len()))));
            }
        }
        layout
    }

    /// The layout of a text, whose tree prints as `plain`.
    pub fn read(text: &str, plain: &str, profile: &Profile) -> Layout {
        /// More are not worth placing, at a walk over the text for each.
        const MAX_KEPT: usize = 200;
        // A defined language's tokens are its own, and its programs keep their own layout.
        if profile.definition.is_some() {
            return Layout::default();
        }
        let has = |feature| profile.features.contains(&feature);
        let [all, plain] =
            [text, plain].map(|text| pieces(text, profile.lexicon.comment).collect::<Vec<_>>());
        let count_spaces =
            |all: &[Piece]| all.iter().filter(|piece| piece.sort == Sort::Space).count();
        let mut layout = Layout {
            tabs: has("tabs") && text.contains('\t'),
            crlf: has("crlf") && text.contains('\r'),
            no_final_newline: has("no-final-newline") && !text.ends_with('\n'),
            tight: has("tight-spacing") && count_spaces(&all) + 1 < count_spaces(&plain),
            ..Layout::default()
        };
        for (position, piece) in
            all.iter().enumerate().filter(|(_, piece)| piece.sort == Sort::Comment).take(MAX_KEPT)
        {
            layout.comments.push(Comment::new(piece.text.replace('\r', ""), &all, position));
        }

        let numerals = |all: &[Piece]| -> Vec<String> {
            all.iter()
                .filter(|piece| piece.sort == Sort::Numeral)
                .map(|piece| piece.text.to_owned())
                .collect()
        };
        let (printed, written) = (numerals(&plain), numerals(&all));
        if has("number-spellings") && printed.len() == written.len() {
            layout.spellings =
                printed.into_iter().zip(written).filter(|(a, b)| a != b).take(MAX_KEPT).collect();
        }
        layout
    }

    fn spelling(&self, numeral: &str) -> Option<&str> {
        self.spellings.iter().find(|(printed, _)| printed == numeral).map(|(_, written)| &**written)
    }

    pub fn apply(&self, plain: String) -> String {
        let keeps_pieces = !self.tight && !self.tabs;
        let mut text = match keeps_pieces && self.comments.is_empty() && self.spellings.is_empty() {
            true => plain,
            false => self.rewrite(&plain),
        };
        if self.no_final_newline {
            text.truncate(text.trim_end().len());
        }
        if self.crlf { text.replace('\n', "\r\n") } else { text }
    }

    fn rewrite(&self, plain: &str) -> String {
        let mut all: Vec<Piece> = pieces(plain, None).collect();
        let positions: Vec<usize> =
            self.comments.iter().map(|comment| comment.position(&all)).collect();
        for piece in all.iter_mut().filter(|piece| piece.sort == Sort::Numeral) {
            piece.text = self.spelling(piece.text).unwrap_or(piece.text);
        }

        let mut text = String::with_capacity(plain.len());
        for (position, piece) in all.iter().enumerate() {
            let here = self.comments.iter().zip(&positions).filter(|(_, own)| **own == position);
            let is_in_comment = here.fold(false, |is_in_comment, (comment, _)| {
                // After a slash, a comment would begin too soon.
                text.extend(if is_in_comment {
                    Some('\n')
                } else {
                    text.ends_with('/').then_some(' ')
                });
                text.push_str(&comment.text);
                comment.text.starts_with("//")
            });
            let shown =
                if piece.sort == Sort::Space { &*self.space(&all, position) } else { piece.text };
            text.extend((is_in_comment && !shown.starts_with('\n')).then_some('\n'));
            text.push_str(shown);
        }
        text
    }

    /// What becomes of the white space at a position.
    fn space<'a>(&self, all: &[Piece<'a>], position: usize) -> Cow<'a, str> {
        let gap = if self.tabs { "\t" } else { " " };
        match (position.checked_sub(1).map(|before| all[before]), all.get(position + 1)) {
            (Some(left), Some(right)) if self.tight => {
                if may_touch(left, *right) { "" } else { gap }.into()
            }
            _ if self.tabs => all[position].text.replace("  ", gap).replace(' ', gap).into(),
            _ => all[position].text.into(),
        }
    }

    pub fn features(&self) -> impl Iterator<Item = &'static str> + use<> {
        let all = [
            (self.tabs, "tabs"),
            (self.crlf, "crlf"),
            (self.no_final_newline, "no-final-newline"),
            (self.tight, "tight-spacing"),
            (!self.comments.is_empty(), "comments"),
            (!self.spellings.is_empty(), "number-spellings"),
        ];
        all.into_iter().filter_map(|(has, name)| has.then_some(name))
    }

    /// Layouts with less to them, the boldest first.
    pub fn plainer(&self) -> Vec<Layout> {
        let mut all = vec![Layout::default()];
        let mut add = |edit: &dyn Fn(&mut Layout)| {
            let mut layout = self.clone();
            edit(&mut layout);
            all.push(layout);
        };
        add(&|layout| layout.comments.clear());
        add(&|layout| layout.spellings.clear());
        add(&|layout| layout.tabs = false);
        add(&|layout| layout.crlf = false);
        add(&|layout| layout.no_final_newline = false);
        add(&|layout| layout.tight = false);
        (0..self.spellings.len())
            .for_each(|index| add(&|layout| _ = layout.spellings.remove(index)));
        for index in 0..self.comments.len() {
            add(&|layout| _ = layout.comments.remove(index));
            add(&|layout| layout.comments[index].after = None);
        }
        all.retain(|layout| layout != self);
        all
    }
}

/// Whether two tokens stay two without a space between them.
fn may_touch(left: Piece, right: Piece) -> bool {
    match (left.sort, right.sort) {
        (Sort::Punctuation, _) | (_, Sort::Punctuation) => true,
        // To C, `0xe+1` is one numeral.
        (Sort::Numeral, Sort::Signs) => !left.text.ends_with(['e', 'E']),
        (Sort::Signs, Sort::Signs) => {
            right.text.starts_with(['-', '!']) && !left.text.ends_with('-')
        }
        (left, right) => left == Sort::Signs || right == Sort::Signs,
    }
}
