//! Text as people write it: comments, white space and the spelling of tokens.
//!
//! A layout is laid over a program's plain text, which its language has cut into pieces. It outlives
//! edits of the program, so a failure that needs a comment can keep one while the program shrinks.

#![allow(missing_docs, reason = "only the harness uses this, and it is no part of the interface")]

use std::borrow::Cow;

pub const COMMENTS: &str = "comments";
pub const TABS: &str = "tabs";
pub const CRLF: &str = "crlf";
pub const NO_FINAL_NEWLINE: &str = "no-final-newline";
pub const TIGHT: &str = "tight-spacing";
pub const NUMBER_SPELLINGS: &str = "number-spellings";
pub const MIXED_CASE: &str = "mixed-case";
pub const NON_ASCII_COMMENTS: &str = "non-ascii-comments";
pub const FEATURES: [&str; 8] = [
    COMMENTS,
    TABS,
    CRLF,
    NO_FINAL_NEWLINE,
    TIGHT,
    NUMBER_SPELLINGS,
    MIXED_CASE,
    NON_ASCII_COMMENTS,
];

/// More comments or spellings of a text are not worth keeping, at a walk over it for each.
const MAX_KEPT: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Space,
    Comment,
    Word,
    Numeral,
    /// A bracket, a comma, a semicolon or a string: what needs no space beside it.
    Punctuation,
    /// Other signs in a row, which may be several tokens.
    Signs,
}

#[derive(Debug, Clone, Copy)]
pub struct Piece<'a> {
    pub sort: Sort,
    pub text: &'a str,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layout {
    pub tabs: bool,
    pub crlf: bool,
    pub no_final_newline: bool,
    pub tight: bool,
    pub comments: Vec<Comment>,
    /// Tokens as they are printed, and as they are to be written.
    pub spellings: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Comment {
    text: String,
    ends_with_line: bool,
    /// The piece that it follows, and how many such come after that one. Without one it comes first.
    after: Option<(String, usize)>,
}

fn is_token(piece: &Piece) -> bool {
    !matches!(piece.sort, Sort::Space | Sort::Comment)
}

impl Comment {
    fn position(&self, all: &[Piece]) -> usize {
        let Some((text, later)) = &self.after else { return 0 };
        let alike = (1..all.len() + 1).rev().filter(|&position| all[position - 1].text == text);
        alike.take(later + 1).last().unwrap_or(0)
    }
}

impl Layout {
    /// Puts a comment after so many of the pieces.
    pub fn add_comment(
        &mut self,
        text: String,
        ends_with_line: bool,
        all: &[Piece],
        position: usize,
    ) {
        let count = |text| all[position..].iter().filter(|later| later.text == text).count();
        let before = all[..position].iter().rfind(|piece| is_token(piece));
        let after = before.map(|piece| (piece.text.to_owned(), count(piece.text)));
        self.comments.push(Comment { text, ends_with_line, after });
    }

    /// The layout of a text, as far as a language `has` its features.
    pub fn read(all: &[Piece], plain: &[Piece], has: impl Fn(&str) -> bool) -> Layout {
        let of_sort = |all: &[Piece], sort| -> Vec<String> {
            all.iter().filter(|own| own.sort == sort).map(|own| own.text.to_owned()).collect()
        };
        let count_spaces = |all| of_sort(all, Sort::Space).len();
        let contains = |c: char| all.iter().any(|piece| piece.text.contains(c));
        let mut layout = Layout {
            tabs: has(TABS) && contains('\t'),
            crlf: has(CRLF) && contains('\r'),
            no_final_newline: has(NO_FINAL_NEWLINE)
                && !all.last().is_some_and(|own| own.text.ends_with('\n')),
            tight: has(TIGHT) && count_spaces(all) + 1 < count_spaces(plain),
            ..Layout::default()
        };
        let comments = all.iter().enumerate().filter(|(_, piece)| piece.sort == Sort::Comment);
        for (position, piece) in comments.take(MAX_KEPT) {
            layout.add_comment(
                piece.text.replace('\r', ""),
                piece.text.starts_with("//"),
                all,
                position,
            );
        }
        let (printed, written) = (of_sort(plain, Sort::Numeral), of_sort(all, Sort::Numeral));
        if has(NUMBER_SPELLINGS) && printed.len() == written.len() {
            layout.spellings =
                printed.into_iter().zip(written).filter(|(a, b)| a != b).take(MAX_KEPT).collect();
        }
        layout
    }

    pub fn spelling(&self, token: &str) -> Option<&str> {
        self.spellings.iter().find(|(printed, _)| printed == token).map(|(_, written)| &**written)
    }

    /// `pieces` are those of `plain`. Most layouts do not need them.
    pub fn apply<'a>(
        &self,
        plain: &'a str,
        pieces: impl Iterator<Item = Piece<'a>>,
    ) -> Cow<'a, str> {
        let keeps_pieces = !self.tight && !self.tabs;
        let mut text: Cow<str> =
            match keeps_pieces && self.comments.is_empty() && self.spellings.is_empty() {
                true => plain.into(),
                false => self.rewrite(pieces.collect()).into(),
            };
        if self.no_final_newline {
            text = text.trim_end().to_owned().into();
        }
        if self.crlf { text.replace('\n', "\r\n").into() } else { text }
    }

    fn rewrite<'a>(&'a self, mut all: Vec<Piece<'a>>) -> String {
        let positions: Vec<usize> =
            self.comments.iter().map(|comment| comment.position(&all)).collect();
        for piece in all.iter_mut().filter(|piece| is_token(piece)) {
            piece.text = self.spelling(piece.text).unwrap_or(piece.text);
        }

        let mut text = String::new();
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
                comment.ends_with_line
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
            (self.tabs, TABS),
            (self.crlf, CRLF),
            (self.no_final_newline, NO_FINAL_NEWLINE),
            (self.tight, TIGHT),
            (!self.comments.is_empty(), COMMENTS),
            (!self.spellings.is_empty(), NUMBER_SPELLINGS),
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
