//! Prints a program plainly, an item of a sequence to a line, and chooses a [`Layout`] for it.
//!
//! Whatever is tried is scanned again, and is given up unless it has the same tokens.

use super::analysis::vocabulary::{Reader, Sort};
use super::program::Program;
use super::{Derived, policy, punctuation};
use crate::bundle;
use crate::dice::Dice;
use crate::layout::{
    self, COMMENTS, CRLF, Layout, MIXED_CASE, NO_FINAL_NEWLINE, NON_ASCII_COMMENTS, Piece, TABS,
    TIGHT,
};

/// Which white space the scanner skips.
#[derive(Debug, Clone, Copy)]
pub struct Spacing {
    /// What sets two tokens apart.
    pub gap: &'static str,
    pub has_lines: bool,
}

impl Spacing {
    pub fn new(reader: &mut Reader) -> Self {
        let gap = [" ", "\n", "\t"].into_iter().find(|gap| reader.skips(gap)).unwrap_or("");
        Spacing { gap, has_lines: reader.skips("\n") && reader.skips("\n  ") }
    }
}

impl Program {
    fn pieces(&self) -> Vec<Piece<'_>> {
        let piece = |text| {
            let is_word = str::starts_with(text, |c: char| c.is_alphanumeric() || c == '_');
            Piece { sort: if is_word { layout::Sort::Word } else { layout::Sort::Signs }, text }
        };
        let gap = |token| {
            let text = &self.text[self.gap(token)];
            let is_blank = text.trim().is_empty();
            Piece { sort: if is_blank { layout::Sort::Space } else { layout::Sort::Comment }, text }
        };
        let all = (0..self.length()).flat_map(|token| [gap(token), piece(self.spelling(token))]);
        all.chain([gap(self.length())]).filter(|own| !own.text.is_empty()).collect()
    }

    /// Takes another text, if that has the same tokens.
    fn rewrite(&mut self, text: String, reader: &mut Reader) -> bool {
        let is_same = |tokens: &&[crate::syntax::scanner::Token]| {
            let pairs = tokens.iter().zip(&self.tokens);
            tokens.len() == self.tokens.len()
                && pairs.clone().all(|(new, old)| {
                    new.terminal == old.terminal && new.end - new.start == old.end - old.start
                })
        };
        let Some(tokens) = reader.tokens(&text).filter(is_same) else { return false };
        (self.tokens, self.text) = (tokens.to_vec(), text);
        true
    }
}

impl Derived<'_> {
    /// The ways to vary a text that this language has.
    pub(super) fn layouts(&self, reader: &mut Reader) -> Vec<&'static str> {
        let all = [
            (COMMENTS, !self.vocabulary.comments.is_empty()),
            (
                NON_ASCII_COMMENTS,
                self.vocabulary.comments.iter().any(|own| reader.skips(&beyond_ascii(own))),
            ),
            (TABS, reader.skips("\t")),
            (CRLF, reader.skips("\r\n")),
            (NO_FINAL_NEWLINE, self.spacing.has_lines),
            (MIXED_CASE, self.grammar.definition.ignore_case),
            (TIGHT, !self.spacing.gap.is_empty()),
        ];
        all.into_iter().filter_map(|(name, is_there)| is_there.then_some(name)).collect()
    }

    /// For each token that begins a line, its depth.
    fn line_starts(&self, program: &Program) -> Vec<Option<usize>> {
        let (mut starts, mut depths) =
            (vec![None; program.length() + 1], vec![0; program.phrases.len()]);
        for (index, phrase) in program.phrases.iter().enumerate() {
            let Some(parent) = phrase.parent else { continue };
            let (own, outer) = (self.symbol(phrase), self.symbol(&program.phrases[parent]));
            let opens = self.shapes.roles[own].is_sequence && own != outer;
            let symbols = &self.model.productions[program.phrases[parent].production].symbols;
            let is_bracket = |&own: &usize| {
                self.model.is_terminal(own)
                    && self.model.literal(own).is_none_or(|text| !text.starts_with(bundle::MARK))
            };
            let is_enclosed =
                phrase.tokens.start > 0 && (parent > 0 || symbols.iter().any(is_bracket));
            depths[index] = depths[parent] + usize::from(opens && is_enclosed);
            let (after, last) = (phrase.tokens.end, program.phrases[parent].tokens.end.max(1) - 1);
            if opens && !phrase.tokens.is_empty() && self.sort(program, after) == Some(Sort::Sign) {
                // Something else may come between a sequence and the brace that closes it.
                let is_within = after < last
                    && punctuation::closes_block(program.spelling(last))
                    && !punctuation::closes_block(program.spelling(after));
                starts[after] = Some(depths[if is_within { index } else { parent }]);
                starts[last] = starts[last].or(is_within.then_some(depths[parent]));
            }
            if self.shapes.roles[outer].is_sequence && own != outer && !phrase.tokens.is_empty() {
                starts[phrase.tokens.start] = Some(depths[parent]);
            }
        }
        starts
    }

    /// What plainly lies before each token, and after the last.
    pub(super) fn plain_gaps(&self, program: &Program) -> Vec<&'static str> {
        const INDENTED: &str = "\n                                        ";
        let (starts, mut before) = (self.line_starts(program), "");
        let gaps = starts.into_iter().enumerate().take(program.length()).map(|(token, start)| {
            let own = program.spelling(token);
            let before = std::mem::replace(&mut before, own);
            let follows_name = token > 0 && self.sort(program, token - 1) == Some(Sort::Name);
            let is_close = punctuation::touch(before, own, follows_name);
            match start.filter(|_| self.spacing.has_lines && !punctuation::is_stop(Some(own))) {
                _ if token == 0 || before.ends_with('\n') => "",
                Some(depth) => &INDENTED[..INDENTED.len().min(1 + 2 * depth)],
                None if is_close || own.starts_with('\n') => "",
                None => self.spacing.gap,
            }
        });
        gaps.chain([if self.spacing.has_lines { "\n" } else { "" }]).collect()
    }

    /// The gaps that are not plain, by token, with what would be.
    pub(super) fn odd_gaps(
        &self,
        program: &Program,
    ) -> impl Iterator<Item = (usize, &'static str)> {
        self.plain_gaps(program)
            .into_iter()
            .enumerate()
            .filter(|&(token, plain)| program.text[program.gap(token)] != *plain)
    }

    fn plain_text(&self, program: &Program) -> String {
        let spelling =
            |token: usize| if token < program.length() { program.spelling(token) } else { "" };
        self.plain_gaps(program)
            .into_iter()
            .enumerate()
            .flat_map(|(token, gap)| [gap, spelling(token)])
            .collect()
    }

    pub(super) fn lay_out(&self, program: &mut Program, reader: &mut Reader) {
        if !program.rewrite(self.plain_text(program), reader) {
            let tokens: Vec<&str> =
                (0..program.length()).map(|token| program.spelling(token)).collect();
            program.rewrite(tokens.join(self.spacing.gap), reader);
        }
    }

    /// `feature` is one of [`Derived::layouts`].
    pub(super) fn ornament(
        &self,
        program: &mut Program,
        feature: &str,
        dice: &mut Dice,
        reader: &mut Reader,
    ) {
        let mut layout = Layout {
            tabs: feature == TABS,
            crlf: feature == CRLF,
            no_final_newline: feature == NO_FINAL_NEWLINE,
            tight: feature == TIGHT,
            ..Layout::default()
        };
        let all = program.pieces();
        for _ in (0..dice.pick(&policy::ORNAMENTS)).filter(|_| program.length() > 0) {
            let token = dice.below(program.length());
            if feature == MIXED_CASE && self.sort(program, token) == Some(Sort::Sign) {
                let plain = program.spelling(token);
                layout.spellings.push((plain.into(), plain.to_ascii_uppercase()));
            } else if let Some(comment) = dice
                .any(&self.vocabulary.comments)
                .filter(|_| [COMMENTS, NON_ASCII_COMMENTS].contains(&feature))
            {
                let foreign = Some(beyond_ascii(comment))
                    .filter(|own| feature != COMMENTS && reader.skips(own));
                let comment = foreign.as_ref().unwrap_or(comment);
                let ends_with_line =
                    reader.skips(&format!("{comment} {}", program.spelling(token)));
                let text = [self.spacing.gap, comment].concat();
                layout.add_comment(text, ends_with_line, &all, dice.below(all.len() + 1));
            }
        }
        let text = layout.apply(&program.text, all.into_iter()).into_owned();
        program.rewrite(text, reader);
    }

    /// Those of [`Derived::layouts`] that a program shows.
    pub(super) fn layouts_of(&self, program: &Program) -> Vec<&'static str> {
        let gaps = || (0..=program.length()).map(|token| &program.text[program.gap(token)]);
        let is_recased = |token: usize| {
            let literal = self.grammar.model.literal(program.tokens[token].terminal as usize);
            literal.is_some_and(|own| {
                own != program.spelling(token) && own.eq_ignore_ascii_case(program.spelling(token))
            })
        };
        let all = [
            (
                COMMENTS,
                gaps()
                    .flat_map(str::lines)
                    .any(|line| !line.trim().is_empty() && crate::bundle::name_in(line).is_none()),
            ),
            (NON_ASCII_COMMENTS, gaps().any(|gap| !gap.is_ascii())),
            (TABS, self.spacing.gap != "\t" && gaps().any(|gap| gap.contains('\t'))),
            (CRLF, gaps().any(|gap| gap.contains('\r'))),
            (NO_FINAL_NEWLINE, self.spacing.has_lines && !program.text.ends_with('\n')),
            (MIXED_CASE, (0..program.length()).any(is_recased)),
            (
                TIGHT,
                self.odd_gaps(program)
                    .any(|(token, _)| token < program.length() && program.gap(token).is_empty()),
            ),
        ];
        all.into_iter().filter_map(|(name, is_there)| is_there.then_some(name)).collect()
    }
}

/// A comment with characters of two and of three bytes in its middle.
fn beyond_ascii(comment: &str) -> String {
    let (before, after) =
        comment.split_at(comment.ceil_char_boundary(comment.len().div_ceil(2).max(2)));
    format!("{before}é注{after}")
}
