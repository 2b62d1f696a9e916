//! The list of planted bugs.

use crate::mixes::Planted;
use faithful::reference::imperative::Dialect;
use faithful::{Pipeline, Subject};

/// One planted bug.
#[derive(Debug, Clone)]
pub struct Bug {
    /// What switches it on.
    pub name: &'static str,
    /// The language that it is looked for in.
    pub dialect: Dialect,
    /// The smallest program that we could write to show it.
    pub witness: String,
    /// That program's input.
    pub input: &'static str,
}

impl Bug {
    /// Its language.
    pub fn subject(&self) -> Subject {
        Subject::named(if self.dialect == Dialect::Pam { "pam" } else { "wren" })
            .expect("both are built in")
    }
}

impl Planted for Bug {
    const PROGRAMS: u64 = crate::hunt::PROGRAMS;

    fn name(&self) -> &'static str {
        self.name
    }

    fn subject(&self) -> Subject {
        Bug::subject(self)
    }

    fn translator(bugs: &[&Self]) -> Option<Pipeline> {
        Some(super::pipeline(bugs[0].dialect, &Vec::from_iter(bugs.iter().map(|bug| bug.name))))
    }
}

/// Every planted bug.
pub fn catalogue() -> Vec<Bug> {
    let rows =
        include_str!("bugs.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.map(bug).collect()
}

fn bug(row: &'static str) -> Bug {
    let mut fields = row.split('|').map(str::trim);
    let [name, variables, commands, input] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    let declaration =
        if variables.is_empty() { String::new() } else { format!("var {variables} : integer;") };
    match name.starts_with("pam-") {
        true => Bug { name, dialect: Dialect::Pam, witness: commands.into(), input },
        false => Bug {
            name,
            dialect: Dialect::Wren,
            witness: expand(&format!("program p is {declaration} begin {commands} end")),
            input,
        },
    }
}

fn expand(text: &str) -> String {
    let piece = |piece: &str| {
        let Some(((copied, count), after)) = piece
            .split_once('}')
            .and_then(|(inside, after)| Some((inside.rsplit_once('*')?, after)))
        else {
            return piece.to_owned();
        };
        (0..count.parse().unwrap_or(0))
            .map(|number| copied.replace('@', &number.to_string()))
            .collect::<String>()
            + after
    };
    text.split('{').map(piece).collect()
}
