//! Visits the parts of a program in preorder. A part's number is its place in that order.

use faithful_reference::imperative::{Command, Expr, Program, Type, Variable};
use faithful_reference::with_stack;

/// Defines a walk twice, for reading and for changing.
macro_rules! walk {
    ($part:ident, $block:ident, $command:ident, $expr:ident, $iter:ident, $lent:lifetime $(, $mut:tt)?) => {
        #[allow(dead_code, reason = "each walk's users need only some of it")]
        pub enum $part<'a> {
            Block(&'a $($mut)? Vec<Command>),
            Command(&'a $($mut)? Command),
            /// With the type that its place needs, unless it is assigned.
            Expr(&'a $($mut)? Expr, Option<Type>),
            /// Where a value is stored.
            Target(&'a $($mut)? Variable),
        }

        pub fn $block<'a>(commands: &'a $($mut)? Vec<Command>, visit: &mut dyn FnMut($part<$lent>)) {
            visit($part::Block(commands));
            with_stack(|| commands.$iter().for_each(|command| $command(command, visit)));
        }

        pub fn $command<'a>(command: &'a $($mut)? Command, visit: &mut dyn FnMut($part<$lent>)) {
            visit($part::Command(command));
            match command {
                Command::Skip => {}
                Command::Assign(target, value) => {
                    $expr(value, None, visit);
                    visit($part::Target(target));
                }
                Command::Read(targets) => targets.$iter().for_each(|target| visit($part::Target(target))),
                Command::Write(values) => values.$iter().for_each(|value| $expr(value, Some(Type::Integer), visit)),
                Command::If(test, yes, no) => {
                    $expr(test, Some(Type::Boolean), visit);
                    [yes].into_iter().chain(no).for_each(|branch| $block(branch, visit));
                }
                Command::While(test, body) | Command::Repeat(body, test) => {
                    $expr(test, Some(Type::Boolean), visit);
                    $block(body, visit);
                }
                Command::Times(count, body) => {
                    $expr(count, Some(Type::Integer), visit);
                    $block(body, visit);
                }
            }
        }

        pub fn $expr<'a>(expr: &'a $($mut)? Expr, ty: Option<Type>, visit: &mut dyn FnMut($part<$lent>)) {
            visit($part::Expr(expr, ty));
            let (integer, boolean) = (Some(Type::Integer), Some(Type::Boolean));
            with_stack(|| match expr {
                Expr::Number(_) | Expr::Digits(_) | Expr::Truth(_) | Expr::Variable(_) => {}
                Expr::Group(inner) => $expr(inner, ty, visit),
                Expr::Negate(inner) => $expr(inner, integer, visit),
                Expr::Not(inner) => $expr(inner, boolean, visit),
                Expr::Binary(operator, left, right) => {
                    let ty = Some(operator.operands());
                    [left, right].into_iter().for_each(|operand| $expr(operand, ty, visit));
                }
                Expr::Conditional(test, yes, no) => {
                    [(test, boolean), (yes, integer), (no, integer)].into_iter().for_each(|(part, ty)| $expr(part, ty, visit));
                }
                Expr::Effect(commands, value) => {
                    $block(commands, visit);
                    $expr(value, integer, visit);
                }
            });
        }
    };
}

walk!(Part, block, command, expr, iter, 'a);
walk!(PartMut, block_mut, command_mut, expr_mut, iter_mut, '_, mut);

pub fn blocks(program: &Program) -> Vec<&Vec<Command>> {
    [&program.body].into_iter().chain(program.body.iter().flat_map(blocks_of)).collect()
}

/// The blocks inside a command, at any depth.
pub fn blocks_of(outer: &Command) -> Vec<&Vec<Command>> {
    let mut all = Vec::new();
    command(outer, &mut |part| {
        all.extend(if let Part::Block(commands) = part { Some(commands) } else { None })
    });
    all
}

/// The variables that the commands read or set, in order of their numbers.
pub fn used(program: &Program) -> Vec<Variable> {
    let mut is_used = vec![false; program.names.len()];
    block(&program.body, &mut |part| match part {
        Part::Target(variable) | Part::Expr(Expr::Variable(variable), _) => {
            is_used[variable.index()] = true
        }
        _ => {}
    });
    (0..is_used.len()).filter(|&index| is_used[index]).map(Variable::new).collect()
}

/// Every expression, with its type and the top-level command that it is in.
pub fn exprs(program: &Program) -> Vec<(&Expr, Type, usize)> {
    let (types, mut all) = (types(program), Vec::new());
    for (position, top) in program.body.iter().enumerate() {
        command(top, &mut |part| {
            if let Part::Expr(expr, needed) = part {
                all.push((expr, needed.unwrap_or_else(|| type_of(expr, &types)), position));
            }
        });
    }
    all
}

pub fn types(program: &Program) -> Vec<Type> {
    let mut types = vec![Type::Integer; program.names.len()];
    for declaration in &program.declarations {
        declaration.variables.iter().for_each(|variable| types[variable.index()] = declaration.ty);
    }
    types
}

pub fn type_of(expr: &Expr, types: &[Type]) -> Type {
    match expr.bare() {
        Expr::Variable(variable) => types[variable.index()],
        other => other.evident_type().unwrap_or(Type::Integer),
    }
}

pub fn edit_block(program: &mut Program, number: usize, edit: impl Fn(&mut Vec<Command>)) {
    let mut numbers = 0..;
    block_mut(&mut program.body, &mut |part| match part {
        PartMut::Block(commands) if numbers.next() == Some(number) => edit(commands),
        _ => {}
    });
}

pub fn edit_expr(program: &mut Program, number: usize, edit: impl Fn(&mut Expr)) {
    let mut numbers = 0..;
    block_mut(&mut program.body, &mut |part| match part {
        PartMut::Expr(expr, _) if numbers.next() == Some(number) => edit(expr),
        _ => {}
    });
}

/// Each occurrence in the commands, read or stored.
pub fn variables(commands: &mut Vec<Command>, mut visit: impl FnMut(&mut Variable)) {
    block_mut(commands, &mut |part| match part {
        PartMut::Target(variable) | PartMut::Expr(Expr::Variable(variable), _) => visit(variable),
        _ => {}
    });
}

/// The expressions directly inside one.
pub fn operands(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Negate(inner) | Expr::Not(inner) | Expr::Group(inner) | Expr::Effect(_, inner) => {
            vec![inner]
        }
        Expr::Binary(_, left, right) => vec![left, right],
        Expr::Conditional(test, yes, no) => vec![yes, no, test],
        _ => Vec::new(),
    }
}
