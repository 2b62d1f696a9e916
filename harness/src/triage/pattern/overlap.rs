//! How much two patterns have in common.

use super::part::{Part, Spelling};
use super::syntax::Syntax;
use faithful_compiler::derived::phrases::Form;
use rustc_hash::FxHashMap;

/// A phrase counts for more than a numeral or a name, whose spelling often serves only a value.
const PHRASE: u32 = 3;
const LEAF: u32 = 1;
/// Shrinking leaves a numeral this large only if its size matters.
const LARGE: u64 = 100;
/// Aligning takes time for each pair of nodes, and a stack for each level.
const MAX_NODES: usize = 400;

/// The share of what the two fix that both fix, in the same arrangement.
pub fn overlap(a: &Part, b: &Part) -> f64 {
    let shared = telling(Alignment::default().shared(a, b));
    f64::from(2 * shared) / f64::from((weight(a) + weight(b)).max(1))
}

/// The share of what a pattern fixes that a program has too, in the same arrangement.
pub fn share_in(pattern: &Part, syntax: &Syntax) -> f64 {
    if syntax.nodes.len() > MAX_NODES {
        return 0.0;
    }
    let shared = telling(
        Alignment { is_in_program: true, ..Alignment::default() }
            .shared(pattern, &exactly(syntax, 0)),
    );
    f64::from(shared) / f64::from(weight(pattern).max(1))
}

/// Whether a program has the inner one of a pattern's two phrases. The outer one only shows its value.
pub fn has_core(pattern: &Part, syntax: &Syntax) -> bool {
    let mut phrases = Vec::new();
    let mut pending = vec![pattern];
    while let Some(part) = pending.pop() {
        phrases.extend(matches!(part, Part::Phrase(_)).then_some(part));
        pending.extend(operands(part));
    }
    let ([outer, core], true) = (&phrases[..], syntax.nodes.len() <= MAX_NODES) else {
        return false;
    };
    let mut alignment = Alignment { is_in_program: true, ..Alignment::default() };
    weight(outer) == weight(pattern) && alignment.shared(core, &exactly(syntax, 0)) == weight(core)
}

/// One phrase in common is too little to go by.
fn telling(shared: u32) -> u32 {
    if shared <= PHRASE { 0 } else { shared }
}

fn is_large(spelling: &Spelling) -> bool {
    match spelling {
        Spelling::AtLeast(least) | Spelling::PowerOfTwo(least) => *least >= LARGE,
        Spelling::OneOf(all) => {
            all.iter().any(|own| own.parse().is_ok_and(|own: u64| own >= LARGE))
        }
        _ => false,
    }
}

/// Whether two classes of names, whose spelling matters, may matter for one reason.
fn are_names_alike(a: &Spelling, b: &Spelling) -> bool {
    match (a, b) {
        (Spelling::OneOf(a), Spelling::OneOf(b)) => a.iter().zip(b).any(|(a, b)| {
            a.len().abs_diff(b.len()) <= 3
                && a.contains(char::is_numeric) == b.contains(char::is_numeric)
        }),
        _ => std::mem::discriminant(a) == std::mem::discriminant(b),
    }
}

fn exactly(syntax: &Syntax, node: usize) -> Part {
    let parts =
        |nodes: &mut dyn Iterator<Item = usize>| nodes.map(|own| exactly(syntax, own)).collect();
    match syntax.nodes[node].form {
        Form::List => Part::Within(parts(&mut syntax.items(node))),
        Form::Phrase => Part::Phrase(parts(&mut syntax.children(node))),
        _ if syntax.is_name(node) => {
            Part::Same(syntax.text_of(node).into(), Part::Token(Spelling::AnyName).into())
        }
        _ => Part::Token(Spelling::exactly(syntax.text_of(node))),
    }
}

fn is_sign(part: &Part) -> bool {
    let is_numeral = |text: &String| text.starts_with(|c: char| c.is_ascii_digit());
    matches!(part, Part::Token(Spelling::OneOf(all)) if !all.iter().any(is_numeral))
}

/// Its operands, statements and the like: a phrase's own signs are part of the phrase.
fn operands(part: &Part) -> Vec<&Part> {
    match part {
        Part::Phrase(parts) => parts.iter().filter(|own| !is_sign(own)).collect(),
        Part::Same(..) => Vec::new(),
        _ => part.children(),
    }
}

fn own_weight(part: &Part) -> u32 {
    match part {
        Part::Phrase(_) | Part::Compound => PHRASE,
        Part::Same(_, inner)
            if matches!(**inner, Part::Token(Spelling::AnyName) | Part::Hole(_)) =>
        {
            0
        }
        Part::Same(..) | Part::Many { .. } => 2 * PHRASE,
        Part::Token(spelling) if is_large(spelling) => PHRASE,
        Part::Token(Spelling::AtLeast(_)) => 0,
        Part::Token(_) => LEAF,
        _ => 0,
    }
}

fn weight(part: &Part) -> u32 {
    own_weight(part) + operands(part).into_iter().map(weight).sum::<u32>()
}

fn are_alike(a: &Part, b: &Part) -> bool {
    match (a, b) {
        (Part::Phrase(a), Part::Phrase(b)) => {
            let mut signs = a.iter().zip(b).filter(|(a, b)| is_sign(a) && is_sign(b)).peekable();
            a.len() == b.len() && signs.peek().is_some() && signs.all(|(a, b)| are_alike(a, b))
        }
        (Part::Compound, Part::Phrase(_) | Part::Compound) | (Part::Phrase(_), Part::Compound) => {
            true
        }
        (Part::Token(a), Part::Token(b)) if is_large(a) && is_large(b) => true,
        (Part::Token(Spelling::OneOf(a)), Part::Token(Spelling::OneOf(b))) => {
            a.iter().any(|own| b.contains(own))
        }
        (Part::Token(class), Part::Token(Spelling::OneOf(all))) => {
            all.iter().any(|own| class.allows(own, false))
        }
        (Part::Token(a), Part::Token(b)) => std::mem::discriminant(a) == std::mem::discriminant(b),
        (Part::Same(_, a), Part::Same(label, b)) => match (&**a, &**b) {
            (Part::Token(a), Part::Token(b)) => are_names_alike(a, b) || a.allows(label, true),
            _ => false,
        },
        (Part::Many { tokens: a, .. }, Part::Many { tokens: b, .. }) => {
            a.iter().any(|own| b.contains(own))
        }
        _ => false,
    }
}

#[derive(Default)]
struct Alignment {
    /// The second side is a program, which has no weights of its own.
    is_in_program: bool,
    known: FxHashMap<(*const Part, *const Part), u32>,
}

impl Alignment {
    fn shared(&mut self, a: &Part, b: &Part) -> u32 {
        if let Some(&known) = self.known.get(&(a as *const Part, b as *const Part)) {
            return known;
        }
        let (left, right) = (operands(a), operands(b));
        let own = if are_alike(a, b) {
            own_weight(a).min(if self.is_in_program { u32::MAX } else { own_weight(b) })
        } else {
            0
        };
        let below = match (a, b) {
            (Part::Phrase(a), Part::Phrase(b)) if a.len() == b.len() => {
                let pairs = a.iter().zip(b).filter(|(a, b)| !is_sign(a) && !is_sign(b));
                let in_place = pairs.map(|(a, b)| self.shared(a, b)).sum();
                // A large numeral may well do its harm on either side.
                let has_large = |all: &[&Part]| {
                    all.iter().any(|own| matches!(own, Part::Token(own) if is_large(own)))
                };
                if has_large(&left) && has_large(&right) { PHRASE.max(in_place) } else { in_place }
            }
            _ => self.in_order(&left, &right),
        };
        let mut best = own + below;
        for inner in left {
            best = best.max(self.shared(inner, b));
        }
        for inner in right {
            best = best.max(self.shared(a, inner));
        }
        self.known.insert((a, b), best);
        best
    }

    /// The heaviest common subsequence.
    fn in_order(&mut self, left: &[&Part], right: &[&Part]) -> u32 {
        let mut row = vec![0; right.len() + 1];
        for a in left {
            let above = row.clone();
            for (at, b) in right.iter().enumerate() {
                row[at + 1] = (above[at] + self.shared(a, b)).max(above[at + 1]).max(row[at]);
            }
        }
        row[right.len()]
    }
}
