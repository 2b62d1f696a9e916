//! libFuzzer against the planted bug that `BUG` names. It prints the programs and seconds to the
//! first failure. With `OWN_MUTATIONS` set, libFuzzer changes its inputs in its own way.
#![no_main]

use faithful::compiler::Machine;
use faithful::{Back, Error, Front, Fuzzer, Pipeline};
use faithful_bench::planted::{catalogue, translate};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

static PROGRAMS: AtomicU64 = AtomicU64::new(0);
/// The number of the program that was translated last.
static TRANSLATED: AtomicU64 = AtomicU64::new(0);
static OWN_MUTATIONS: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("OWN_MUTATIONS").is_some());

fn start() -> Result<Fuzzer, Error> {
    let name = std::env::var("BUG").unwrap_or_default();
    let bug = catalogue().into_iter().find(|bug| bug.name == name);
    let bug = bug.ok_or_else(|| Error::Usage("set BUG to a planted bug's name".into()))?;
    let (dialect, bugs, started) = (bug.dialect, [name], Instant::now());
    let front = move |source: &str| {
        // Only a program that has failed is translated again, and shrinking is not to be timed.
        let program = PROGRAMS.load(Relaxed);
        if TRANSLATED.swap(program, Relaxed) == program {
            println!("{program} {}", started.elapsed().as_secs_f64());
            std::process::exit(0);
        }
        translate(dialect, source, &bugs)
    };
    let back = Back::Machine(Machine::Accumulator);
    Fuzzer::of(bug.subject(), Pipeline::new(Front::Function(Box::new(front)), back))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    PROGRAMS.fetch_add(1, Relaxed);
    faithful_fuzz::test(start, bytes)
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let mutate = if *OWN_MUTATIONS {
        |data, size, most, _| libfuzzer_sys::fuzzer_mutate(data, size, most)
    } else {
        faithful_fuzz::mutate
    };
    mutate(data, size, most, seed)
});
