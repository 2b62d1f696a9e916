//! Mends what an edit leaves behind, and builds the constants that edits need.

use super::input;
use super::walk::{self, PartMut};
use crate::language::Case;
use faithful_reference::imperative::{Command, Dialect, Expr, Operator, Program, Type, Variable};

/// The shortest expression with a value. Without negation, that is a subtraction.
pub fn constant(value: i64, ty: Type, negation: bool) -> Expr {
    match (ty, value) {
        (Type::Boolean, _) => Expr::Truth(value != 0),
        (_, 0..) => Expr::Number(value),
        (_, i64::MIN) => {
            Expr::binary(Operator::Subtract, constant(value + 1, ty, negation), Expr::Number(1))
        }
        _ if negation => Expr::Negate(Expr::Number(-value).into()),
        _ => Expr::binary(Operator::Subtract, Expr::Number(0), Expr::Number(-value)),
    }
}

/// Constants for a program's dialect.
pub fn constants_for(program: &Program) -> impl Fn(i64, Type) -> Expr + Copy + use<> {
    let negation = program.dialect.is_wren();
    let has_truths = program.dialect != Dialect::Pam;
    move |value, ty| match ty {
        Type::Boolean if !has_truths => {
            Expr::binary(Operator::Equal, Expr::Number(0), Expr::Number((value == 0).into()))
        }
        _ => constant(value, ty, negation),
    }
}

/// The shortest command.
pub fn filler(dialect: Dialect) -> Command {
    match dialect {
        Dialect::Pam => Command::Assign(Variable::new(0), Expr::Number(0)),
        _ => Command::Skip,
    }
}

/// Fills empty blocks, and drops unused variables and input.
pub fn tidy(case: &mut Case<Program>) {
    let program = &mut case.program;
    let filler = filler(program.dialect);
    walk::block_mut(&mut program.body, &mut |part| match part {
        PartMut::Block(commands) if commands.is_empty() => commands.push(filler.clone()),
        _ => {}
    });
    let mut used = vec![false; program.names.len()];
    walk::variables(&mut program.body, |variable| used[variable.index()] = true);
    program.declarations.retain_mut(|declaration| {
        declaration.variables.retain(|variable| used[variable.index()]);
        !declaration.variables.is_empty()
    });
    if program.dialect == Dialect::Imp {
        let names = program.names.iter().zip(used).filter(|(_, used)| *used);
        let names: Vec<String> = names.map(|(name, _)| name.clone()).collect();
        input::edit(case, |values| values.retain(|(name, _)| names.contains(name)));
    }
}
