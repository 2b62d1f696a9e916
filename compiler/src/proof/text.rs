//! Strings that are only partly known.
//!
//! Any string splits in one way into a stem, a number and a suffix of punctuation, as `T12_` does. Two
//! strings are equal just if their parts are, so a solver needs only integers to compare them.

use super::term::{TRUE, Term, ZERO};

/// In the place of a count of leading zeros: there is no number.
pub const NO_DIGITS: i128 = -1;
pub const LOWER_CASE: i128 = 0;
pub const UPPER_CASE: i128 = 1;
/// A string of so many bytes still fits in a term's integer.
const MAX_BYTES: usize = 15;

#[derive(Debug, Clone, PartialEq)]
pub enum Text {
    Literal(String),
    Parts(Parts),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Parts {
    pub stem: Stem,
    pub zeros: Term,
    /// A negative one brings its sign.
    pub number: Term,
    pub suffix: String,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Stem {
    Literal(String),
    /// That of a token, which begins and ends with a letter. `letters` stands for it in lower case.
    Unknown {
        letters: Term,
        casing: Term,
    },
}

/// A short string as a number.
fn encode(text: &str) -> Option<Term> {
    let bytes = Some(text.bytes()).filter(|_| text.len() <= MAX_BYTES && !text.contains('\0'))?;
    Some(Term::Int(bytes.fold(0, |code, byte| code << 8 | i128::from(byte))))
}

/// The stem of a name that a number stands for, if there is one.
pub fn decode(code: i128) -> Option<String> {
    let bytes: Vec<u8> = code.to_be_bytes().into_iter().skip_while(|&byte| byte == 0).collect();
    String::from_utf8(bytes).ok().filter(|own| own.bytes().all(|byte| byte.is_ascii_lowercase()))
}

fn is_punctuation(c: char) -> bool {
    c.is_ascii() && !c.is_ascii_alphanumeric()
}

impl Stem {
    fn terms(&self) -> Option<[Term; 2]> {
        let text = match self {
            Stem::Unknown { letters, casing } => return Some([letters.clone(), casing.clone()]),
            Stem::Literal(text) => text,
        };
        let letters = encode(&text.to_ascii_lowercase())?;
        let casing = if !text.contains(|c: char| c.is_ascii_uppercase()) {
            LOWER_CASE
        } else if !text.contains(|c: char| c.is_ascii_lowercase()) {
            UPPER_CASE
        } else {
            let capitals = text.bytes().map(|byte| i128::from(byte.is_ascii_uppercase()));
            capitals.fold(UPPER_CASE, |mask, is_capital| mask << 1 | is_capital)
        };
        Some([letters, Term::Int(casing)])
    }
}

/// Each method gives `None` for what cannot be said in terms of the parts.
impl Text {
    pub fn decimal(number: Term) -> Text {
        Text::numeral(ZERO, number)
    }

    pub fn numeral(zeros: Term, number: Term) -> Text {
        Text::Parts(Parts {
            stem: Stem::Literal(String::new()),
            zeros,
            number,
            suffix: String::new(),
        })
    }

    pub fn parts(&self) -> Option<Parts> {
        let text = match self {
            Text::Parts(parts) => return Some(parts.clone()),
            Text::Literal(text) => text,
        };
        let body = text.trim_end_matches(is_punctuation);
        let mut stem = body.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &body[stem.len()..];
        let zeros = match digits.len() {
            0 => NO_DIGITS,
            length => (length - digits.trim_start_matches('0').len().max(1)) as i128,
        };
        let mut number: i128 = if digits.is_empty() { 0 } else { digits.parse().ok()? };
        if let Some(unsigned) = stem.strip_suffix('-').filter(|_| zeros == 0 && number > 0) {
            (stem, number) = (unsigned, -number);
        }
        let (stem, suffix) = (Stem::Literal(stem.into()), text[body.len()..].into());
        Some(Parts { stem, zeros: Term::Int(zeros), number: Term::Int(number), suffix })
    }

    fn terms(&self) -> Option<[Term; 5]> {
        let Parts { stem, zeros, number, suffix } = self.parts()?;
        let [letters, casing] = stem.terms()?;
        Some([letters, casing, zeros, number, encode(&suffix)?])
    }

    /// It as a value of the sort `Name`.
    pub fn as_key(&self) -> Option<Term> {
        Some(Term::apply("name", self.terms()?.each_ref()))
    }

    pub fn equals(&self, other: &Text) -> Option<Term> {
        if let (Text::Literal(a), Text::Literal(b)) = (self, other) {
            return Some(Term::Bool(a == b));
        }
        let pairs = self.terms()?.into_iter().zip(other.terms()?);
        Some(pairs.fold(TRUE, |all, (a, b)| all.and(&a.equals(&b))))
    }

    pub fn join(&self, other: &Text) -> Option<Text> {
        Some(match (self, other) {
            (Text::Literal(a), Text::Literal(b)) => Text::Literal(format!("{a}{b}")),
            (Text::Literal(empty), _) if empty.is_empty() => other.clone(),
            (Text::Parts(own), Text::Literal(more)) if more.chars().all(is_punctuation) => {
                Text::Parts(Parts { suffix: format!("{}{more}", own.suffix), ..own.clone() })
            }
            (Text::Literal(stem), Text::Parts(own))
                if own.stem == Stem::Literal(String::new())
                    && !stem.ends_with(|c: char| c.is_ascii_digit() || c == '-') =>
            {
                Text::Parts(Parts { stem: Stem::Literal(stem.clone()), ..own.clone() })
            }
            _ => return None,
        })
    }

    pub fn recased(&self, is_upper: bool) -> Text {
        let recase = |text: &str| if is_upper { text.to_uppercase() } else { text.to_lowercase() };
        let parts = match self {
            Text::Literal(text) => return Text::Literal(recase(text)),
            Text::Parts(parts) => parts,
        };
        let casing = Term::Int(if is_upper { UPPER_CASE } else { LOWER_CASE });
        let stem = match &parts.stem {
            Stem::Literal(text) => Stem::Literal(recase(text)),
            Stem::Unknown { letters, .. } => Stem::Unknown { letters: letters.clone(), casing },
        };
        Text::Parts(Parts { stem, ..parts.clone() })
    }

    /// Its value, if it is a numeral.
    pub fn constant(&self) -> Option<Term> {
        let Parts { stem, zeros, number, suffix } = self.parts()?;
        let is_bare = stem == Stem::Literal(String::new()) && suffix.is_empty();
        (is_bare && zeros != Term::Int(NO_DIGITS)).then_some(number)
    }

    /// Whether the machine is sure to take it for a name, and not for a constant.
    pub fn is_name(&self) -> bool {
        self.parts().is_some_and(|parts| match parts.stem {
            Stem::Literal(stem) => {
                stem.contains(|c: char| !c.is_ascii_digit() && !"+-".contains(c))
            }
            Stem::Unknown { .. } => true,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_strings_have_the_same_parts_only_if_they_are_the_same() {
        let all = [
            "", "_", "T", "t", "T_", "T0", "T00", "T1", "T01", "T-1", "T-0", "T1_", "-1", "aB",
            "Ab",
        ];
        let split = |text: &str| Text::Parts(Text::Literal(text.into()).parts().unwrap());
        for (a, b) in all.into_iter().flat_map(|a| all.map(|b| (a, b))) {
            assert_eq!(split(a).equals(&split(b)), Some(Term::Bool(a == b)), "{a} and {b}");
        }
        for number in [-1, 0, 1] {
            let joined = Text::Literal("T".into()).join(&Text::decimal(Term::Int(number))).unwrap();
            assert_eq!(joined, split(&format!("T{number}")));
        }
    }
}
