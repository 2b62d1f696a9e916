//! Mends what an edit leaves behind, and builds the constants that edits need.

use super::input;
use super::walk::{self, PartMut};
use crate::model::Case;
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

/// Fills empty blocks, and drops unused variables and input. Many declarations may be the very
/// cause of a failure, so those are left to a pass of their own.
pub fn tidy(case: &mut Case<Program>) {
    const MANY: usize = 12;
    let filler = filler(case.program.dialect);
    walk::block_mut(&mut case.program.body, &mut |part| match part {
        PartMut::Block(commands) if commands.is_empty() => commands.push(filler.clone()),
        _ => {}
    });
    if declared(&case.program).count() < MANY {
        forget(case, &unused(&case.program));
    }
}

pub fn declared(program: &Program) -> impl Iterator<Item = Variable> {
    program.declarations.iter().flat_map(|declaration| declaration.variables.iter().copied())
}

/// The variables that no command mentions, in order of their numbers.
pub fn unused(program: &Program) -> Vec<Variable> {
    let used = walk::used(program);
    let all = (0..program.names.len()).map(Variable::new);
    all.filter(|variable| !is_among(*variable, &used)).collect()
}

pub fn is_among(variable: Variable, sorted: &[Variable]) -> bool {
    sorted.binary_search_by_key(&variable.index(), |other| other.index()).is_ok()
}

/// Takes some variables, in order of their numbers, out of the declarations and IMP's input.
pub fn forget(case: &mut Case<Program>, gone: &[Variable]) {
    let program = &mut case.program;
    program.declarations.retain_mut(|declaration| {
        declaration.variables.retain(|&variable| !is_among(variable, gone));
        !declaration.variables.is_empty()
    });
    if program.dialect == Dialect::Imp {
        let kept = (0..program.names.len()).filter(|&index| !is_among(Variable::new(index), gone));
        let names: Vec<String> = kept.map(|index| program.names[index].clone()).collect();
        input::edit(case, |values| values.retain(|(name, _)| names.contains(name)));
    }
}
