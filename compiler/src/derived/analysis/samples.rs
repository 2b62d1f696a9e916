//! Texts that match a regular expression.

use crate::dice::Dice;
use regex_syntax::hir::{Class, Hir, HirKind};

/// Appends a text that matches. Where a class allows it, characters are those of any keyboard:
/// `\s` and `.` take in more than their writers mean, and a test must not hold anyone to that.
pub fn sample(hir: &Hir, dice: &mut Dice, out: &mut String) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => out.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(class) => out.extend(character(class, dice)),
        HirKind::Repetition(repetition) => {
            let chance = dice.pick(&[40, 60, 80]);
            let count =
                (repetition.min + dice.streak(chance)).min(repetition.max.unwrap_or(u32::MAX));
            (0..count).for_each(|_| sample(&repetition.sub, dice, out));
        }
        HirKind::Capture(capture) => sample(&capture.sub, dice, out),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, dice, out)),
        HirKind::Alternation(parts) => sample(&parts[dice.below(parts.len())], dice, out),
    }
}

fn character(class: &Class, dice: &mut Dice) -> Option<char> {
    let ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|own| (own.start(), own.end())).collect(),
        Class::Bytes(class) => {
            class.iter().map(|own| (own.start().into(), own.end().into())).collect()
        }
    };
    let has = |c: &char| ranges.iter().any(|&(low, high)| (low..=high).contains(c));
    let among = |pool: &mut dyn Iterator<Item = char>| pool.filter(has).collect::<Vec<char>>();
    let pools = [
        among(&mut ('a'..='z').filter(|_| dice.percent(70))),
        among(&mut (' '..='~')),
        among(&mut "\n\t".chars()),
    ];
    let skipped = usize::from(dice.percent(45));
    let pool = pools[skipped..].iter().find(|pool| !pool.is_empty());
    pool.map(|pool| dice.pick(pool)).or(ranges.first().map(|range| range.0))
}
