//! Breaks one of Wren's context conditions in a well-formed program.

use crate::languages::imperative::walk;
use crate::model::Dice;
use faithful_reference::imperative::{Declaration, Program, Type, Variable};

pub fn spoil(program: &mut Program, choices: u64) {
    let bytes = choices.to_le_bytes();
    let mut dice = Dice::new(&bytes);
    let mut occurrences = 0;
    walk::variables(&mut program.body, |_| occurrences += 1);
    if occurrences == 0 {
        return;
    }
    let types = walk::types(program);
    let other = |ty| if ty == Type::Integer { Type::Boolean } else { Type::Integer };
    if dice.percent(25) {
        let twice = dice.below(types.len());
        let (variable, near) = (Variable::new(twice), dice.below(program.declarations.len()));
        match dice.below(3) {
            0 => program.declarations[near].variables.push(variable),
            1 => program
                .declarations
                .push(Declaration { variables: vec![variable], ty: types[twice] }),
            _ => program
                .declarations
                .push(Declaration { variables: vec![variable], ty: other(types[twice]) }),
        }
        return;
    }
    // One occurrence becomes a new variable, undeclared or of the other type.
    let (chosen, stranger) = (dice.below(occurrences), Variable::new(types.len()));
    let (mut numbers, mut replaced) = (0.., stranger);
    walk::variables(&mut program.body, |variable| {
        if numbers.next() == Some(chosen) {
            replaced = std::mem::replace(variable, stranger);
        }
    });
    program.names.push("stranger".into());
    if dice.percent(60) {
        program
            .declarations
            .push(Declaration { variables: vec![stranger], ty: other(types[replaced.index()]) });
    }
}
