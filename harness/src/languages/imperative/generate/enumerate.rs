//! Every small program, by number, and once up to renaming.
//!
//! A node is a command, an operator, a constant or an occurrence of a variable. The integer
//! variables come into use in a fixed order, so counts are kept by how many are in use before and
//! after a phrase. A number is then taken apart by those counts, with no search.

use crate::languages::imperative::tidy;
use crate::languages::imperative::walk::{self, PartMut};
use crate::model::{Case, Enumeration, Options};
use faithful_reference::imperative::{Dialect, Expr, Program};
use rustc_hash::FxHashMap;

const NAMES: [&str; 2] = ["x", "y"];
const NUMERALS: [&str; 3] = ["0", "1", "2"];
/// Past this size the count is beyond 128 bits in every dialect.
const COUNTABLE: usize = 64;

/// The kinds of phrase, as they are written in a form: a sequence, a command, an integer
/// expression, a condition, a list of variables, a list of expressions, and an integer variable.
const KINDS: &str = "SCEBLWV";

/// A kind of phrase, the nodes that the form itself has, and its text.
type Form = (char, usize, String);

fn forms(dialect: Dialect, options: &Options) -> Vec<Form> {
    let (wren, plus, pam, imp) = (
        dialect.is_wren(),
        dialect == Dialect::WrenPlus,
        dialect == Dialect::Pam,
        dialect == Dialect::Imp,
    );
    let logic = !pam && options.allows("booleans");
    let when = |holds: bool, feature: &str| holds && options.allows(feature);
    let table = [
        (true, 'S', 0, "C"),
        (true, 'S', 0, "C ; S"),
        (when(!pam, "skip"), 'C', 1, "skip"),
        (true, 'C', 1, "V := E"),
        (wren && logic, 'C', 2, "b := B"),
        (when(!imp, "read"), 'C', 1, if pam { "read L" } else { "read V" }),
        (!imp, 'C', 1, if pam { "write L" } else { "write W" }),
        (when(!imp, "if"), 'C', 1, if pam { "if B then S fi" } else { "if B then S end if" }),
        (
            when(!imp, "if"),
            'C',
            1,
            if pam { "if B then S else S fi" } else { "if B then S else S end if" },
        ),
        (when(imp, "if"), 'C', 1, "if B then (S) else (S)"),
        (
            when(!imp, "while"),
            'C',
            1,
            if pam { "while B do S end" } else { "while B do S end while" },
        ),
        (when(imp, "while"), 'C', 1, "while B do (S)"),
        (when(plus, "repeat"), 'C', 1, "repeat S until B"),
        (when(pam, "to"), 'C', 1, "to E do S end"),
        (true, 'L', 0, "V"),
        (true, 'L', 0, "V , L"),
        (true, 'W', 0, "E"),
        (when(plus, "write-lists"), 'W', 0, "E , W"),
        (true, 'E', 0, "V"),
        (when(wren, "negation"), 'E', 1, "- (E)"),
        (when(plus, "conditional"), 'E', 1, "if B then (E) else (E)"),
        (when(plus, "side-effects"), 'E', 1, "begin S return E end"),
        (logic, 'B', 1, "true"),
        (logic, 'B', 1, "false"),
        (wren && logic, 'B', 1, "b"),
        (logic, 'B', 1, "not (B)"),
    ];
    let mut forms: Vec<Form> = table
        .into_iter()
        .filter(|form| form.0)
        .map(|(_, kind, nodes, text)| (kind, nodes, text.into()))
        .collect();
    forms.extend(NUMERALS.map(|numeral| ('E', 1, numeral.into())));
    for operator in dialect.operators().iter().map(|operator| operator.spelling()) {
        forms.extend(match operator {
            "and" | "or" => logic.then(|| ('B', 1, format!("(B) {operator} (B)"))),
            "*" if !options.allows("multiplication") => None,
            "/" if !options.allows("division") => None,
            "+" | "-" | "*" | "/" => Some(('E', 1, format!("(E) {operator} (E)"))),
            _ => Some(('B', 1, format!("(E) {operator} (E)"))),
        });
    }
    forms
}

/// Some phrases in a row, their nodes, and how many variables are in use before and after them.
type Row<'a> = (&'a str, usize, usize, usize);

struct Counter {
    forms: Vec<(Form, String)>,
    known: FxHashMap<String, Vec<u128>>,
}

const USES: usize = NAMES.len() + 1;

impl Counter {
    fn new(forms: Vec<Form>, most: usize) -> Self {
        let holes = |form: &Form| form.2.matches(|c| KINDS.contains(c)).collect::<String>();
        let mut counter = Counter {
            forms: forms.into_iter().map(|form| (form.clone(), holes(&form))).collect(),
            known: FxHashMap::default(),
        };
        // At one size, a row needs only smaller sizes, and a kind only the kinds listed after it.
        let tails = counter.forms.iter().flat_map(|(_, holes)| {
            (0..holes.len().saturating_sub(1)).map(|at| holes[at..].to_owned())
        });
        let mut rows: Vec<String> = tails.collect();
        rows.sort();
        rows.dedup();
        rows.extend("VLEWBCS".chars().map(String::from));
        for nodes in 0..=most {
            for row in &rows {
                let counts: Vec<u128> = (0..USES * USES)
                    .map(|uses| counter.compute((row, nodes, uses / USES, uses % USES)))
                    .collect();
                counter.known.entry(row.clone()).or_default().extend(counts);
            }
        }
        counter
    }

    fn count(&self, (phrases, nodes, before, after): Row) -> u128 {
        match phrases {
            "" => (nodes == 0 && before == after).into(),
            _ => self
                .known
                .get(phrases)
                .and_then(|counts| counts.get((nodes * USES + before) * USES + after))
                .copied()
                .unwrap_or(0),
        }
    }

    fn compute(&self, row: Row) -> u128 {
        match row {
            ("V", 1, before, after) if after == before => before as u128,
            ("V", nodes, before, after) => (nodes == 1 && after == before + 1).into(),
            (phrases, ..) if phrases.len() == 1 => {
                self.choices(row).map(|(_, inner)| self.count(inner)).fold(0, u128::saturating_add)
            }
            _ => splits(row)
                .map(|(head, tail)| self.count(head).saturating_mul(self.count(tail)))
                .fold(0, u128::saturating_add),
        }
    }

    fn choices(&self, (kind, nodes, before, after): Row) -> impl Iterator<Item = (&str, Row<'_>)> {
        let own =
            self.forms.iter().filter(move |(form, _)| kind.starts_with(form.0) && form.1 <= nodes);
        own.map(move |(form, holes)| (&*form.2, (&**holes, nodes - form.1, before, after)))
    }

    /// Writes the text of the `number`th row that fills the holes of `text`.
    fn write(&self, text: &str, row: Row, mut number: u128, out: &mut String) {
        let Some(hole) = text.find(|c| KINDS.contains(c)) else { return out.push_str(text) };
        out.push_str(&text[..hole]);
        let mut falls_in =
            |count: u128| number.checked_sub(count).map(|rest| number = rest).is_none();
        let Some((head, tail)) =
            splits(row).find(|&(head, tail)| falls_in(self.count(head) * self.count(tail)))
        else {
            return;
        };
        let (mut own, rest) = (number / self.count(tail), number % self.count(tail));
        if head.0 == "V" {
            out.push_str(NAMES[if head.2 == head.3 { own as usize } else { head.2 }]);
        } else if let Some((form, inner)) = self
            .choices(head)
            .find(|&(_, inner)| own.checked_sub(self.count(inner)).map(|rest| own = rest).is_none())
        {
            self.write(form, inner, own, out);
        }
        self.write(&text[hole + 1..], tail, rest, out);
    }
}

/// The ways to share a row's nodes and variables between its first phrase and the others.
fn splits((phrases, nodes, before, after): Row<'_>) -> impl Iterator<Item = (Row<'_>, Row<'_>)> {
    let (head, tail) = phrases.split_at(1);
    let shares =
        (1..=nodes).flat_map(move |first| (before..=after).map(move |between| (first, between)));
    shares.map(move |(first, between)| {
        ((head, first, before, between), (tail, nodes - first, between, after))
    })
}

pub fn all(dialect: Dialect, nodes: usize, options: &Options) -> Enumeration<Program> {
    let counter = Counter::new(forms(dialect, options), nodes.min(COUNTABLE));
    let sizes: Vec<Row> = (1..=nodes.min(COUNTABLE))
        .flat_map(|nodes| (0..USES).map(move |used| ("S", nodes, 0, used)))
        .collect();
    let programs = sizes.iter().map(|&row| counter.count(row)).fold(0, u128::saturating_add);
    let inputs =
        if dialect == Dialect::Imp { ["x=0 y=1", "x=2 y=-1"] } else { ["0 1 2", "2 -1 0"] };
    let boolean = if dialect.is_wren() && options.allows("booleans") {
        ", the Boolean variable b"
    } else {
        ""
    };
    let program = move |mut number: u128| {
        let mut text = String::from(if dialect.is_wren() {
            "program p is var x, y : integer; var b : boolean; begin "
        } else {
            ""
        });
        let row = sizes.iter().find(|&&row| {
            number.checked_sub(counter.count(row)).map(|rest| number = rest).is_none()
        });
        row.into_iter().for_each(|&row| counter.write("S", row, number, &mut text));
        text.push_str(if dialect.is_wren() { " end" } else { "" });
        plain(dialect.parse(&text).expect("every form is the dialect's syntax"))
    };
    Enumeration {
        programs,
        inputs: inputs.map(String::from).into(),
        alphabet: format!(
            "the integer variables {}{boolean} and the numerals {}",
            NAMES.join(" and "),
            NUMERALS.join(", ")
        ),
        program: Box::new(program),
    }
}

/// Without needless parentheses and declarations.
fn plain(mut program: Program) -> Program {
    walk::block_mut(&mut program.body, &mut |part| {
        if let PartMut::Expr(expr @ Expr::Group(_), _) = part {
            *expr = expr.bare().clone();
        }
    });
    let mut case = Case { program, input: String::new() };
    tidy::tidy(&mut case);
    case.program
}
