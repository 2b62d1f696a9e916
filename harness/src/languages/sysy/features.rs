//! SysY's features, and the editions and stages that lack some.

use crate::model::{ABI, Subset};

pub const ALL: &[&str] = &[
    "floats",
    "arrays",
    "functions",
    "recursion",
    "globals",
    "constants",
    "shadowing",
    "if",
    "while",
    "jumps",
    "short-circuit",
    "division",
    "read",
    "output",
    "tricky-names",
    "large-numerals",
    "operators",
    "variables",
    "blocks",
    "condition-values",
    "lazy-operands",
    "putf",
    "timers",
    // Of the code.
    ABI,
    // Of the text.
    "comments",
    "tabs",
    "crlf",
    "no-final-newline",
    "tight-spacing",
    "number-spellings",
    // Of the generator alone: its policies.
    "counted-loops",
    "loop-nests",
    "stencils",
    "reductions",
    "loop-invariants",
    "early-exits",
    "adjacent-loops",
    "swaps",
    "tail-recursion",
    "repeated-calls",
    "aliasing",
    "inlining",
    "global-data",
    "constant-division",
    "immediates",
    "int-identities",
    "value-sweeps",
    "float-identities",
    "repeated-expressions",
    "related-tests",
    "dead-code",
    "namesakes",
    "many-arguments",
    "register-pressure",
    "large-frames",
    "long-branches",
    "partial-initialisers",
];

/// No public test calls `putf`, and the timers are macros in one library and functions in the other.
pub const OPTIONAL: &[&str] = &["putf", "timers"];

pub const EDITIONS: &[Subset] = &[
    Subset { name: "2022", lacks: &["condition-values"] },
    Subset { name: "pku", lacks: &["floats", "putf"] },
];

pub const STAGES: &[Subset] = &[
    Subset { name: "lv1", lacks: &["operators", "short-circuit", "division", "condition-values"] },
    Subset { name: "lv3", lacks: &["variables", "constants"] },
    Subset { name: "lv4", lacks: &["blocks", "shadowing"] },
    Subset { name: "lv5", lacks: &["if", "lazy-operands"] },
    Subset { name: "lv6", lacks: &["while", "jumps"] },
    Subset {
        name: "lv7",
        lacks: &["functions", "recursion", "globals", "read", "output", "timers"],
    },
    Subset { name: "lv8", lacks: &["arrays"] },
    Subset { name: "lv9", lacks: &["floats", "putf"] },
];

/// Names that a target uses for something else, or that are nearly keywords. C++ and the C library
/// reserve none of them.
pub const TRICKY_NAMES: [&str; 30] = [
    "t1",
    "t2",
    "L1",
    "L2",
    "a0",
    "s0",
    "x1",
    "r1",
    "sp",
    "ra",
    "zero",
    "add",
    "ret",
    "param",
    "call",
    "minus",
    "label",
    "entry",
    "then",
    "ifx",
    "int_",
    "Main",
    "main1",
    "A",
    "a_1",
    "a_2",
    "whileb",
    "return0",
    "a_name_that_is_longer_than_thirty_one_a",
    "a_name_that_is_longer_than_thirty_one_b",
];

/// The most that fits in RISC-V's immediates.
pub const LARGEST_SMALL: u64 = 2047;
