//! The notable things in a program.

use super::walk::{self, Part};
use crate::languages::names;
use faithful_reference::imperative::{Command, Expr, Operator, Program, Type};

/// Repeats are looked for among this many earlier expressions.
const MEMORY: usize = 32;

/// Shrinking brings these about as it lowers numerals, so they must not count against a program.
pub const COINCIDENCES: [&str; 3] = ["zero operand", "unit operand", "same operand"];

/// The feature that a trait belongs to.
pub fn feature(name: &'static str) -> &'static str {
    match name {
        "*" => "multiplication",
        "/" => "division",
        "conditional expression" => "conditional",
        "side effect" => "side-effects",
        "write list" => "write-lists",
        "Boolean variable" => "booleans",
        "name with a digit" | "name like a mnemonic" | "long name" => "tricky-names",
        same => same,
    }
}

pub fn of(program: &Program) -> Vec<&'static str> {
    let mut traits = Vec::new();
    let mut stores = vec![0; program.names.len()];
    let mut used = vec![false; program.names.len()];
    program
        .declarations
        .iter()
        .flat_map(|declared| &declared.variables)
        .for_each(|variable| used[variable.index()] = true);
    let mut operations: Vec<&Expr> = Vec::new();
    let mut compounds = 0;
    walk::block(&program.body, &mut |part| match part {
        Part::Block(commands) => {
            compounds += commands.iter().filter(|command| is_compound(command)).count()
        }
        Part::Command(command) => of_command(command, &mut traits),
        Part::Target(variable) => stores[variable.index()] += 1,
        Part::Expr(expr, _) => {
            of_expr(expr, &mut traits);
            if let Expr::Variable(variable) = expr {
                used[variable.index()] = true;
            } else if let Expr::Binary(..) = expr {
                let mut recent = operations.iter().rev().take(MEMORY);
                let is_repeated = is_shallow(expr) && recent.any(|earlier| *earlier == expr);
                traits.extend(is_repeated.then_some("repeated expression"));
                operations.push(expr);
            }
        }
    });
    let mut variables = 0;
    for ((name, stores), _) in program
        .names
        .iter()
        .zip(stores)
        .zip(used)
        .filter(|((_, stores), used)| *used || *stores > 0)
    {
        traits.extend(
            names::traits(name, program.dialect.keywords())
                .chain(std::iter::repeat_n("reassignment", stores.max(1) - 1)),
        );
        variables += 1;
    }
    traits.extend(
        program
            .declarations
            .iter()
            .filter(|declared| declared.ty == Type::Boolean)
            .map(|_| "Boolean variable"),
    );
    let counted = [
        (variables, 1, "several variables"),
        (variables, 8, "many variables"),
        (compounds, 1, "several branches or loops"),
        (compounds, 6, "many branches or loops"),
        (operations.len(), 8, "many operations"),
    ];
    traits.extend(
        counted
            .into_iter()
            .flat_map(|(count, few, name)| std::iter::repeat_n(name, count.saturating_sub(few))),
    );
    traits
}

fn is_shallow(expr: &Expr) -> bool {
    walk::operands(expr)
        .into_iter()
        .flat_map(walk::operands)
        .all(|part| walk::operands(part).is_empty())
}

fn is_compound(command: &Command) -> bool {
    matches!(
        command,
        Command::If(..) | Command::While(..) | Command::Repeat(..) | Command::Times(..)
    )
}

fn of_command(command: &Command, traits: &mut Vec<&'static str>) {
    let (name, bodies) = match command {
        Command::Skip => ("skip", [None, None]),
        Command::Assign(..) => ("assignment", [None, None]),
        Command::Read(_) => ("read", [None, None]),
        Command::Write(values) if values.len() > 1 => ("write list", [None, None]),
        Command::Write(_) => return,
        Command::If(_, yes, no) => ("if", [Some(yes), no.as_ref()]),
        Command::While(_, body) => ("while", [Some(body), None]),
        Command::Repeat(body, _) => ("repeat", [Some(body), None]),
        Command::Times(_, body) => ("to", [Some(body), None]),
    };
    traits.push(name);
    traits.extend(bodies[1].map(|_| "else"));
    traits.extend(
        bodies
            .into_iter()
            .flatten()
            .filter(|body| body.iter().any(is_compound))
            .map(|_| "nested commands"),
    );
}

fn of_expr(expr: &Expr, traits: &mut Vec<&'static str>) {
    match expr {
        Expr::Number(0..=127) => {}
        Expr::Number(_) | Expr::Digits(_) => traits.push("large numeral"),
        Expr::Truth(_) => traits.extend(["true or false", "booleans"]),
        Expr::Variable(_) => traits.push("variable"),
        Expr::Negate(inner) => traits.extend(
            ["negation", "double negation"]
                .iter()
                .take(1 + usize::from(matches!(inner.bare(), Expr::Negate(_)))),
        ),
        Expr::Not(_) => traits.extend(["not", "booleans"]),
        Expr::Group(_) => traits.push("parentheses"),
        Expr::Conditional(..) => traits.push("conditional expression"),
        Expr::Effect(..) => traits.push("side effect"),
        Expr::Binary(operator, left, right) => {
            let is_operation =
                |expr: &Expr| matches!(expr.bare(), Expr::Binary(..) | Expr::Negate(_));
            let right_of_right =
                matches!(right.bare(), Expr::Binary(_, _, inner) if is_operation(inner));
            let has = |value| {
                operator.result() == Type::Integer
                    && [left, right].iter().any(|side| ****side == Expr::Number(value))
            };
            let all = [
                (true, if operator.result() == Type::Integer { "arithmetic" } else { "condition" }),
                (!matches!(operator, Operator::Add | Operator::Equal), operator.spelling()),
                (operator.operands() == Type::Boolean, "booleans"),
                (is_operation(left), "compound left side"),
                (is_operation(right), "compound right side"),
                (right_of_right, "twice compound right side"),
                (has(0), "zero operand"),
                (has(1), "unit operand"),
                (matches!(***left, Expr::Variable(_)) && left == right, "same operand"),
            ];
            traits.extend(all.into_iter().filter_map(|(holds, name)| holds.then_some(name)));
        }
    }
}
