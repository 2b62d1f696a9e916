//! Prints the figures that are measured in process. An argument picks sections by name.

mod derived;
mod finding;
mod guidance;
mod mixes;
mod scaling;
mod speed;

use std::time::Instant;

/// The command's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The least time of a few tries, in seconds, which is the one that noise touched least.
fn best_of<T>(tries: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let started = Instant::now();
        std::hint::black_box(work());
        started.elapsed().as_secs_f64()
    };
    (0..tries).map(time).fold(f64::MAX, f64::min)
}

fn table(title: &str, method: &str, columns: &[&str]) {
    println!(
        "## {title}\n\n{method}\n\n| {} |\n|{}",
        columns.join(" | "),
        " --- |".repeat(columns.len())
    );
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let sections: [(&str, fn()); 19] = [
        ("loop", speed::whole_loop),
        ("stages", speed::stages),
        ("emulators", speed::emulators),
        ("grammars", speed::grammars),
        ("linearity", scaling::linearity),
        ("mutants", finding::mutants),
        ("planted", finding::planted),
        ("guidance", guidance::guidance),
        ("mixes", mixes::four),
        ("large-mixes", mixes::twelve),
        ("lox-mixes", mixes::twelve_of_lox),
        ("derived-bugs", derived::finding),
        ("derived-speed", derived::speed),
        ("run-rules", derived::run_rules),
        ("lox", || derived::slips("lox", "lox")),
        ("lox-alone", || {
            derived::slips(
                "lox",
                concat!(env!("CARGO_MANIFEST_DIR"), "/../compiler/grammars/lox.ag"),
            )
        }),
        ("jack", || derived::slips("jack", "jack")),
        ("c", || derived::slips("c", "c")),
        ("unhinted", || {
            ["examples/classes", "examples/objects", "examples/stack-words", "examples/lambdas"]
                .into_iter()
                .for_each(|own| derived::slips(own, own))
        }),
    ];
    for (_, section) in sections
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        section();
        println!();
    }
}
