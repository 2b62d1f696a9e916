//! Names for variables: plain ones, and ones that a careless translator confuses.

use crate::model::Dice;

/// Names that the target code uses for something else.
const MNEMONICS: [&str; 20] = [
    "add", "sub", "mult", "div", "load", "sto", "get", "put", "j", "jf", "halt", "label", "lab",
    "nop", "acc", "temp", "tmp", "tstlt", "jz", "br",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Plain,
    /// `t1`, `t2`: the temporaries.
    Temporaries,
    /// `l1`, `l2`: the labels.
    Labels,
    Mnemonics,
    /// `ifx`, `end1`, `whil`.
    NearKeywords,
    /// They differ only after this many letters.
    Long(usize),
    /// `x`, `x1`, `x01`, `x10`, `xx`.
    Alike,
    /// `ab`, `ba`, `aab`: the same letters, which a weak hash mixes up.
    Anagrams,
}

impl Naming {
    pub fn tricky(dice: &mut Dice) -> Naming {
        use Naming::*;
        let long = Long(dice.pick(&[6, 8, 16, 33, 65]));
        dice.pick(&[
            Temporaries,
            Temporaries,
            Labels,
            Mnemonics,
            NearKeywords,
            NearKeywords,
            long,
            long,
            Alike,
            Anagrams,
        ])
    }

    /// A name that is no keyword and not yet `taken`.
    pub fn fresh(self, dice: &mut Dice, keywords: &[&str], taken: &[String]) -> String {
        let wanted = (self != Naming::Plain).then(|| self.draw(dice, keywords));
        let free = |name: &String| !taken.contains(name) && !keywords.contains(&name.as_str());
        wanted.filter(free).or_else(|| (taken.len()..).map(plain).find(free)).unwrap_or_default()
    }

    fn draw(self, dice: &mut Dice, keywords: &[&str]) -> String {
        match self {
            Naming::Plain => plain(dice.below(20)),
            Naming::Temporaries => format!(
                "{}{}",
                dice.pick(&["t", "t", "t", "t", "t", "temp", "tmp"]),
                dice.pick(&[1, 1, 1, 2, 2, 3, 0, 4])
            ),
            Naming::Labels => format!("l{}", dice.pick(&[1, 1, 2, 2, 3, 0, 4])),
            Naming::Mnemonics => dice.pick(&MNEMONICS).to_owned(),
            Naming::NearKeywords => {
                let keyword = dice.pick(keywords);
                match dice.below(6) {
                    0 => format!("x{keyword}"),
                    1 => keyword[..keyword.len() - 1].to_owned(),
                    _ => format!("{keyword}{}", dice.pick(&["x", "1", "s", "if", "2"])),
                }
            }
            Naming::Long(shared) => "variable"
                .chars()
                .cycle()
                .take(shared)
                .chain([dice.pick(&['a', 'b', 'c', '1', '2', 'd'])])
                .collect(),
            Naming::Alike => {
                format!("x{}", dice.pick(&["", "1", "2", "01", "10", "x", "11", "1x", "0", "1y"]))
            }
            Naming::Anagrams => {
                dice.pick(&["ab", "ba", "aab", "aba", "baa", "ac", "bb", "ca"]).to_owned()
            }
        }
    }
}

/// `a` to `z` without the letters that targets like, and then `aq`, `bq` and so on.
pub fn plain(index: usize) -> String {
    const LETTERS: &[u8] = b"abcdefghikmnqrsuvwxyz";
    let mut name = String::from(char::from(LETTERS[index % LETTERS.len()]));
    let mut rest = index / LETTERS.len();
    while rest > 0 {
        name.push(['z', 'q', 'k', 'j'][rest % 4]);
        rest /= 4;
    }
    name
}

/// The traits of one name.
pub fn traits(name: &str, keywords: &[&str]) -> impl Iterator<Item = &'static str> + use<> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let numbered =
        |like: &[&str]| stem != name && like.iter().any(|like| like.eq_ignore_ascii_case(stem));
    let near = |keyword: &&str| {
        name.len() > 1
            && (name.starts_with(keyword) || name.ends_with(keyword) || keyword.starts_with(name))
    };
    let all = [
        (name.len() > 1, "name of several characters"),
        (name.len() > 6, "long name"),
        (name.contains(|c: char| c.is_ascii_digit()), "name with a digit"),
        (numbered(&["t", "temp", "tmp"]), "name like a temporary"),
        (numbered(&["l"]), "name like a label"),
        (MNEMONICS.contains(&name), "name like a mnemonic"),
        (keywords.iter().any(near), "name like a keyword"),
    ];
    all.into_iter().filter_map(|(holds, name)| holds.then_some(name))
}
