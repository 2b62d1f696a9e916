//! Chooses a layout for the languages that are written in Rust. A definition chooses its own.

use super::dice::Dice;
use super::options::Options;
use super::pieces::pieces;
use super::profile::Profile;
use faithful_compiler::layout::{
    COMMENTS, CRLF, Layout, NO_FINAL_NEWLINE, NUMBER_SPELLINGS, Piece, Sort, TABS, TIGHT,
};
use std::borrow::Cow;

/// What comments say. `<` and `>` stand for what opens and closes one. No word of a language is
/// among them, so that a search of the text for a feature does not find it here.
const REMARKS: [&str; 16] = [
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

pub fn draw(dice: &mut Dice, plain: &str, profile: &Profile, options: &Options) -> Layout {
    // A small language has a fast translator, and laying out should not slow its tests down.
    let is_rich = profile.allows(options, COMMENTS);
    if profile.definition.is_some() || !dice.percent(if is_rich { 45 } else { 6 }) {
        return Layout::default();
    }
    let mut has = |feature, chance| profile.allows(options, feature) && dice.percent(chance);
    let (has_comments, has_spellings) = (has(COMMENTS, 60), has(NUMBER_SPELLINGS, 45));
    let mut layout = Layout {
        tabs: has(TABS, 30),
        crlf: has(CRLF, 25),
        no_final_newline: has(NO_FINAL_NEWLINE, 35),
        tight: has(TIGHT, 25),
        ..Layout::default()
    };
    if !has_comments && !has_spellings {
        return layout;
    }

    let all: Vec<Piece> = pieces(plain, None).collect();
    if let Some((open, close)) = profile.lexicon.comment.filter(|_| has_comments) {
        for _ in 0..dice.pick(&[1, 2, 3, 6]) {
            let text = dice.pick(&REMARKS).replace('<', open).replace('>', close);
            let anywhere = dice.below(all.len());
            let position = dice.pick(&[0, all.len(), anywhere, anywhere, anywhere]);
            layout.add_comment(text.clone(), text.starts_with("//"), &all, position);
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
    if profile.definition.is_some() {
        return Layout::default();
    }
    let [all, plain] =
        [text, plain].map(|text| pieces(text, profile.lexicon.comment).collect::<Vec<_>>());
    Layout::read(&all, &plain, |feature| profile.features.contains(&feature))
}

pub fn apply(layout: &Layout, plain: String) -> String {
    match layout.apply(&plain, pieces(&plain, None)) {
        Cow::Owned(text) => text,
        Cow::Borrowed(_) => plain,
    }
}
