//! One way through the cases of a production: what is unknown, what is known, and what must be shown.

use super::term::{FALSE, TRUE, Term};
use std::fmt::Write;

/// Why a path goes no further.
pub enum Stop {
    /// The run rule has met a fault, which the code must meet too.
    Fault,
    /// All that it needs is among the obligations.
    Done,
}

pub type Step<T> = Result<T, Stop>;

/// A way in which a production may be wrong. The solver is asked to rule it out.
#[derive(Debug, Clone)]
pub struct Obligation {
    /// What may go wrong, in the user's terms.
    pub doubt: String,
    /// Declarations and assertions that can be satisfied only if it does.
    pub script: String,
    /// Those of its unknowns that mean something to the user.
    pub unknowns: Vec<Unknown>,
    /// The constants in its goal, and in the cases that led to it.
    pub constants: Vec<i128>,
    /// The production, and then those of its children that have no contract.
    pub productions: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct Unknown {
    /// Its name in the script.
    pub symbol: String,
    /// Its name for the user.
    pub meaning: String,
    pub role: Role,
    /// Whether the obligation's goal, or a case that led to it, speaks of it.
    pub is_relevant: bool,
    /// The occurrence in the production that it belongs to, or 0.
    pub occurrence: usize,
}

impl Unknown {
    /// Whether it is a number to the user, and not a part of a name.
    pub fn is_quantity(&self) -> bool {
        matches!(self.role, Role::Size | Role::Result | Role::Numeral | Role::Data)
    }
}

/// What a program must have, to give an unknown its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It grows with the program, as a label's number or the length of code does.
    Size,
    /// The value of a child.
    Result,
    Numeral,
    /// The value of a variable, or of the input.
    Data,
    /// The parts of a name, which come in this order.
    Letters,
    Casing,
    Zeros,
    Number,
}

/// The choices of a path. Those of the next path are the same, up to the last one that has an alternative.
#[derive(Default)]
pub struct Choices {
    /// Each is the one taken, and how many there are.
    made: Vec<(usize, usize)>,
    next: usize,
}

impl Choices {
    /// Tells whether there is another path.
    pub fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((taken, count)) = self.made.pop() {
            if taken + 1 < count {
                self.made.push((taken + 1, count));
                return true;
            }
        }
        false
    }
}

#[derive(Default)]
pub struct Path {
    pub choices: Choices,
    pub facts: Vec<Term>,
    pub obligations: Vec<Obligation>,
    pub productions: Vec<usize>,
    decisions: Vec<Term>,
    declarations: Vec<(Term, &'static str)>,
    unknowns: Vec<Unknown>,
}

impl Path {
    pub fn following(choices: Choices) -> Self {
        Path { choices, ..Path::default() }
    }

    pub fn fresh(&mut self, sort: &'static str) -> Term {
        let unknown = Term::apply(&format!("v{}", self.declarations.len()), []);
        self.declarations.push((unknown.clone(), sort));
        unknown
    }

    /// An integer that a counterexample will show.
    pub fn shown(&mut self, meaning: String, role: Role, occurrence: usize) -> Term {
        let term = self.fresh("Int");
        let unknown =
            Unknown { symbol: term.to_string(), meaning, role, is_relevant: false, occurrence };
        self.unknowns.push(unknown);
        term
    }

    pub fn assume(&mut self, fact: Term) {
        if fact != TRUE && !self.facts.contains(&fact) {
            self.facts.push(fact);
        }
    }

    pub fn choose(&mut self, count: usize) -> usize {
        let Choices { made, next } = &mut self.choices;
        if *next == made.len() {
            made.push((0, count));
        }
        *next += 1;
        made[*next - 1].0
    }

    /// Whether something is true on this path. If that is not yet settled, another path takes the other case.
    pub fn decide(&mut self, test: &Term) -> bool {
        let cases = [test.clone(), test.not()];
        let known = cases.iter().position(|case| *case == TRUE || self.facts.contains(case));
        let case = known.unwrap_or_else(|| self.choose(cases.len()));
        self.decisions.extend(known.is_none().then(|| test.clone()));
        self.assume(cases[case].clone());
        case == 0
    }

    pub fn require(&mut self, goal: &Term, doubt: impl FnOnce() -> String) -> Step<()> {
        if *goal == FALSE {
            return Err(self.fail(doubt()));
        } else if *goal != TRUE && !self.facts.contains(goal) {
            self.oblige(goal, doubt());
        }
        Ok(())
    }

    /// The production is right only if no program takes this path.
    pub fn fail(&mut self, doubt: String) -> Stop {
        self.oblige(&FALSE, doubt);
        Stop::Done
    }

    pub fn unsupported(&mut self, what: &str) -> Stop {
        self.fail(format!("the prover does not handle {what}"))
    }

    fn oblige(&mut self, goal: &Term, doubt: String) {
        let denial = goal.not();
        let mut script = String::new();
        for (unknown, sort) in &self.declarations {
            _ = writeln!(script, "(declare-const {unknown} {sort})");
        }
        self.facts.iter().chain([&denial]).for_each(|fact| _ = writeln!(script, "(assert {fact})"));
        let (mut constants, mut unknowns) = (Vec::new(), self.unknowns.clone());
        for term in self.decisions.iter().chain([goal]).flat_map(Term::descendants) {
            match term {
                Term::Int(value) if !constants.contains(value) => constants.push(*value),
                Term::Apply(symbol, _) => {
                    unknowns.iter_mut().for_each(|own| own.is_relevant |= own.symbol == **symbol)
                }
                _ => {}
            }
        }
        let productions = self.productions.clone();
        self.obligations.push(Obligation { doubt, script, unknowns, constants, productions });
    }
}
