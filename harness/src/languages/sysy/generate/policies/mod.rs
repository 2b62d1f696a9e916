//! Policies: pieces of program that each aim at one kind of optimisation, or one limit of a back end.

mod arithmetic;
mod arrays;
mod back_ends;
mod calls;
mod counting;
mod flow;
mod loops;
mod scopes;
mod sweeps;

use super::sketch::Sketch;

pub struct Policy {
    /// What switches it off.
    pub feature: &'static str,
    pub weight: u32,
    pub write: fn(&mut Sketch),
}

const fn policy(feature: &'static str, weight: u32, write: fn(&mut Sketch)) -> Policy {
    Policy { feature, weight, write }
}

pub const ALL: &[Policy] = &[
    policy("counted-loops", 8, loops::counted),
    policy("loop-invariants", 8, loops::invariant),
    policy("early-exits", 5, loops::early_exit),
    policy("swaps", 4, loops::swap),
    policy("loop-nests", 6, arrays::nest),
    policy("stencils", 6, arrays::stencil),
    policy("reductions", 5, arrays::reduction),
    policy("adjacent-loops", 4, arrays::adjacent),
    policy("partial-initialisers", 4, arrays::partly_initialised),
    policy("tail-recursion", 6, calls::recursion),
    policy("repeated-calls", 8, calls::repeated),
    policy("aliasing", 6, calls::aliasing),
    policy("inlining", 4, calls::inlinable),
    policy("global-data", 4, calls::global_data),
    policy("constant-division", 8, arithmetic::constant_division),
    policy("immediates", 5, arithmetic::immediates),
    policy("int-identities", 6, arithmetic::int_identities),
    policy("value-sweeps", 8, sweeps::sweep),
    policy("float-identities", 7, arithmetic::float_identities),
    policy("repeated-expressions", 7, flow::repeated_expression),
    policy("related-tests", 6, flow::related_tests),
    policy("dead-code", 3, flow::dead_code),
    policy("namesakes", 4, scopes::namesakes),
    policy("many-arguments", 5, back_ends::many_arguments),
    policy("register-pressure", 3, back_ends::register_pressure),
    policy("large-frames", 3, back_ends::large_frame),
    policy("long-branches", 1, back_ends::long_branch),
];
