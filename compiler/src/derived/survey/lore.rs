//! Which phrases of a language print, read and loop, and the like.

use crate::words::Word;

/// A production, and for one such as a call, the name that it must have: a terminal and a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Marker {
    pub production: usize,
    pub spelling: Option<(usize, Word)>,
}

#[derive(Debug, Default)]
pub struct Lore {
    pub printers: Vec<Marker>,
    pub readers: Vec<Marker>,
    pub loops: Vec<usize>,
    pub calls: Vec<usize>,
    /// After these, the rest of their sequence does not run.
    pub enders: Vec<usize>,
    /// Those that give a name to a body.
    pub routines: Vec<usize>,
    /// The sequences whose items may bring names into scope.
    pub declaring_lists: Vec<usize>,
    /// For each production, whether it has a plus or a minus between operands, or stands for one that does.
    pub is_additive: Vec<bool>,
    /// A program needs one of these, as C's needs `main`.
    pub entries: Vec<Marker>,
    /// Some check looks names up.
    pub declares: bool,
    /// Names have no value until a statement gives them one.
    pub needs_setting: bool,
    pub ignores_case: bool,
}

impl Lore {
    pub fn prints(&self, production: usize) -> bool {
        self.printers.iter().any(|own| own.production == production && own.spelling.is_none())
    }
}
