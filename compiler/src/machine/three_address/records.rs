//! Three-address code as quadruples, triples and indirect triples, written and read back.

use super::loader::quadruple;
use super::quadruple::{BINARY, Binary, Operation, Quadruple};
use crate::machine::{Listing, Malformed};
use crate::problem::Problem;
use crate::words::Word;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A way to store three-address code in records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RecordForm {
    /// An operation, two arguments and a result.
    Quadruples,
    /// No result field: a value is named by the position that computes it.
    Triples,
    /// Triples, and a list of pointers to them that gives their order.
    IndirectTriples,
}

const HEADINGS: [&str; 5] = ["", "op", "arg1", "arg2", "result"];
const POINTERS: &str = "instruction";

/// Each operation's name in a record, and its plain form, where 1, 2 and 3 are the fields.
const FORMS: [(Operation, &str, &str); 21] = [
    (Operation::Minus, "minus", "3 = minus 1"),
    (Operation::Not, "not", "3 = not 1"),
    (Operation::ToFloat, "(float)", "3 = (float) 1"),
    (Operation::ToInt, "(int)", "3 = (int) 1"),
    (Operation::Copy, "=", "3 = 1"),
    (Operation::LoadIndexed, "=[]", "3 = 1 [ 2 ]"),
    (Operation::StoreIndexed, "[]=", "3 [ 1 ] = 2"),
    (Operation::AddressOf, "&", "3 = & 1"),
    (Operation::Load, "=*", "3 = * 1"),
    (Operation::Store, "*=", "* 3 = 1"),
    (Operation::Goto, "goto", "goto 3"),
    (Operation::Label, "label", "3 :"),
    (Operation::Param, "param", "param 1"),
    (Operation::Call, "call", "3 = call 1 , 2"),
    (Operation::Return, "return", "return 1"),
    (Operation::Function, "function", "function 1"),
    (Operation::Formal, "formal", "formal 1"),
    (Operation::End, "end", "end"),
    (Operation::Global, "global", "global 1 , 2"),
    (Operation::Local, "local", "local 1 , 2"),
    (Operation::Fill, "fill", "fill 1 , 2"),
];

fn sign(binary: Binary) -> &'static str {
    BINARY.iter().find(|(_, known)| *known == binary).map_or("", |(sign, _)| sign)
}

fn name(operation: Operation) -> String {
    match operation {
        Operation::Binary(binary) => sign(binary).into(),
        Operation::Branch(when, test) => {
            format!("{}{}", if when { "if" } else { "ifFalse" }, test.map_or("", sign))
        }
        _ => FORMS.iter().find(|form| form.0 == operation).map_or("", |form| form.1).into(),
    }
}

pub fn write(listing: Listing, form: RecordForm) -> Result<String, Malformed> {
    let code =
        (0..listing.len()).map(|index| quadruple(listing, index)).collect::<Result<Vec<_>, _>>()?;
    let text = |word: Option<Word>| {
        word.map_or(String::new(), |word| listing.words().text(word).into_owned())
    };
    let (columns, rows) = match form {
        RecordForm::Quadruples => (
            5,
            code.iter()
                .map(|q| vec![name(q.operation), text(q.first), text(q.second), text(q.result)])
                .collect(),
        ),
        _ => (4, triples(&code, text)),
    };
    let mut out = String::new();
    if form == RecordForm::IndirectTriples {
        out = format!("\t{POINTERS}\n")
            + &(0..rows.len()).map(|row| format!("{row}\t({row})\n")).collect::<String>()
            + "\n";
    }
    out += &(HEADINGS[..columns].join("\t") + "\n");
    for (position, row) in rows.iter().enumerate() {
        out += format!("{position}\t{}", row.join("\t")).trim_end();
        out.push('\n');
    }
    Ok(out)
}

fn triples(code: &[Quadruple], text: impl Fn(Option<Word>) -> String) -> Vec<Vec<String>> {
    let mut definitions: FxHashMap<Option<Word>, usize> = FxHashMap::default();
    code.iter().for_each(|quadruple| *definitions.entry(quadruple.result).or_default() += 1);
    // Only a temporary that is set in one place can be named by that place.
    let is_temporary = |word| {
        definitions[&word] == 1 && text(word).trim_end_matches(|c: char| c.is_ascii_digit()) == "t"
    };
    let mut positions: FxHashMap<Option<Word>, usize> = FxHashMap::default();
    let mut rows: Vec<Vec<String>> = Vec::new();
    for &Quadruple { operation, first, second, result } in code {
        let field = |word| {
            positions.get(&word).map_or_else(|| text(word), |position| format!("({position})"))
        };
        let (a, b, r, op, this) = (
            field(first),
            field(second),
            field(result),
            name(operation),
            format!("({})", rows.len()),
        );
        match operation {
            Operation::Copy => rows.push(vec!["assign".into(), r, a]),
            Operation::Store => rows.push(vec![op, r, a]),
            Operation::StoreIndexed => {
                rows.extend([vec![op, r, a], vec!["assign".into(), this, b]])
            }
            Operation::Goto | Operation::Label => rows.push(vec![op, r]),
            Operation::Branch(_, None) => rows.push(vec![op, a, r]),
            Operation::Branch(when, Some(test)) => {
                rows.extend([
                    vec![sign(test).into(), a, b],
                    vec![name(Operation::Branch(when, None)), this, r],
                ]);
            }
            _ if result.is_some() && !is_temporary(result) => {
                rows.extend([vec![op, a, b], vec!["assign".into(), r, this]])
            }
            _ => {
                positions.extend(result.map(|_| (result, rows.len())));
                rows.push(vec![op, a, b]);
            }
        }
    }
    rows
}

pub fn is_records(text: &str) -> bool {
    let mut heading = text.split_whitespace();
    matches!(
        (heading.next(), heading.next()),
        (Some("op"), Some("arg1")) | (Some(POINTERS), Some("0" | "op"))
    )
}

type Line<T> = (Range<usize>, T);

/// Turns the lines of a table of records into lines of plain code.
pub fn read<'a>(lines: impl Iterator<Item = Line<&'a str>>) -> Result<Vec<Line<String>>, Problem> {
    let (mut pointers, mut rows, mut columns) = (None, Vec::new(), 0);
    for (range, line) in lines.filter(|(_, line)| !line.trim().is_empty()) {
        let fields: Vec<&str> = line.trim_end().split('\t').collect();
        match (&fields[..], &mut pointers) {
            (["", POINTERS], _) => pointers = Some(Vec::new()),
            (["", "op", ..], _) => columns = fields.len(),
            ([_, pointer], Some(pointers)) if columns == 0 => {
                pointers.push((range, reference(pointer)))
            }
            _ => rows.push((range, [1, 2, 3, 4].map(|at| fields.get(at).copied().unwrap_or("")))),
        }
    }
    let in_order = || {
        rows.iter()
            .enumerate()
            .map(|(position, (range, _))| (range.clone(), Some(position)))
            .collect()
    };
    let plain = |(range, position): Line<Option<usize>>| {
        let row = position.and_then(|position| Some((position, rows.get(position)?.1)));
        let line = row.and_then(|(position, row)| {
            if columns == 5 { plain(row) } else { plain_triple(position, row, &rows) }
        });
        let problem = || Problem {
            range: range.clone(),
            message: "this is no record; fields are parted by tabs".into(),
        };
        Ok((range.clone(), line.ok_or_else(problem)?))
    };
    pointers.unwrap_or_else(in_order).into_iter().map(plain).collect()
}

fn reference(field: &str) -> Option<usize> {
    field.strip_prefix('(')?.strip_suffix(')')?.parse().ok()
}

fn plain([op, a, b, r]: [&str; 4]) -> Option<String> {
    if let Some((word, test)) =
        ["ifFalse", "if"].iter().find_map(|word| Some((word, op.strip_prefix(word)?)))
    {
        return Some(format!("{word} {a} {test} {b} goto {r}"));
    } else if BINARY.iter().any(|(sign, _)| *sign == op) {
        return Some(format!("{r} = {a} {op} {b}"));
    }
    let (_, _, form) = FORMS.iter().find(|form| form.1 == op)?;
    let field = |word| {
        [("1", a), ("2", b), ("3", r)]
            .iter()
            .find(|field| field.0 == word)
            .map_or(word, |field| field.1)
    };
    let line = form.split(' ').map(field).collect::<Vec<_>>().join(" ");
    Some(line.trim_start_matches([' ', '=']).trim_end_matches([' ', ',']).to_owned())
}

fn plain_triple(
    position: usize,
    [op, a, b, _]: [&str; 4],
    rows: &[Line<[&str; 4]>],
) -> Option<String> {
    let value =
        |field: &str| reference(field).map_or(field.to_owned(), |position| format!("${position}"));
    let (first, second) = (value(a), value(b));
    match (op, reference(a).and_then(|position| rows.get(position))) {
        ("[]=", _) => Some(String::new()),
        ("assign", Some((_, ["[]=", array, index, _]))) => {
            plain(["[]=", &value(index), &second, &value(array)])
        }
        ("assign", _) => plain(["=", &second, "", &first]),
        ("*=", _) => plain([op, &second, "", &first]),
        ("goto" | "label", _) => plain([op, "", "", a]),
        ("if" | "ifFalse", _) => plain([op, &first, "", b]),
        _ => plain([op, &first, &second, &format!("${position}")]),
    }
}
