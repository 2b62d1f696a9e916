//! Bugs in two languages that have no hints, and were written after the generator was tuned.

use super::Row;

pub const STACK_WORDS: &[Row] = &[
    (
        "swap-does-nothing-below-three",
        "run stack := [stack[1], stack[0]] ++",
        "run if length(stack) < 3 then stack := [stack[1], stack[0]] ++",
        "0 0 1 swap .",
    ),
    (
        "rot-turns-back",
        "[stack[2], stack[0], stack[1]]",
        "[stack[1], stack[2], stack[0]]",
        "1 0 0 rot .",
    ),
    ("minus-reversed", "push(pop() - b)", "push(b - pop())", "0 1 - ."),
    ("less-or-equal", "int(pop() < b)", "int(pop() <= b)", "0 0 < ."),
    ("only-positive-is-true", "if pop() <> 0", "if pop() > 0", "0 1 - if 0 . else then"),
    (
        "at-least-one-turn",
        "cell(pop()); while",
        "cell(pop()); if !left = 0 then left := 1; while",
        "0 times 0 . loop",
    ),
    ("sixteen-bits", "wrap(value, 32)", "wrap(value, 16)", "32768 ."),
    ("dup-copies-the-bottom", "push(first(stack))", "push(last(stack))", "0 1 dup ."),
    (
        "call-loses-what-is-below",
        "run bodies[name].execute",
        "run let spare = length(stack) - effect.needs; bodies[name].execute; if spare > 0 then stack := take(stack, length(stack) - 1) ++ [0]",
        ": a ( ) ; 1 a .",
    ),
    (
        "names-by-first-letter",
        "run bodies := put(bodies, name, phrase)",
        "run bodies := put(put(bodies, name, phrase), first(name), phrase)",
        ": a ( ) ; : ab ( ) 0 . ; a",
    ),
];

pub const LAMBDAS: &[Row] = &[
    (
        "dynamic-scope",
        "put(own.env, own.parameter",
        "put(own.env ++ env, own.parameter",
        "(let a 0 (let f (fn b int a) (let a 1 (apply f 0))))",
    ),
    (
        "let-does-not-shadow",
        "body.value(put(env, name, bound.value))",
        "body.value({name: bound.value} ++ env)",
        "(let a 0 (let a 1 a))",
    ),
    (
        "parameter-does-not-shadow",
        "put(own.env, own.parameter, given.value)",
        "{own.parameter: given.value} ++ own.env",
        "(let a 0 (apply (fn a int a) 1))",
    ),
    (
        "cons-appends",
        "[head.value.number] ++ tail.value.items",
        "tail.value.items ++ [head.value.number]",
        "(cons 0 (cons 1 nil))",
    ),
    ("negative-is-zero", "test.value.number = 0", "test.value.number <= 0", "(ifzero (- 0 1) 0 1)"),
    ("tail-is-everything", "Items(rest(items))", "Items(items)", "(match (cons 0 nil) nil a b b)"),
    (
        "head-is-the-last",
        "Number(first(items))",
        "Number(last(items))",
        "(match (cons 0 (cons 1 nil)) 0 a b a)",
    ),
    (
        "closure-drops-its-scope",
        "Closure(name, body, env)",
        "Closure(name, body, if length(env) > 1 then {} else env)",
        "(let a 0 (let b 0 (apply (fn c int a) 0)))",
    ),
    (
        "argument-in-the-callees-scope",
        "own.parameter, given.value)",
        "own.parameter, given.value(env ++ own.env))",
        "(let a 0 (apply (let a 1 (fn b int b)) a))",
    ),
    (
        "difference-is-never-negative",
        "Number(left.value.number - right.value.number)",
        "let own = left.value.number - right.value.number; Number(if own < 0 then 0 else own)",
        "(- 0 1)",
    ),
];
