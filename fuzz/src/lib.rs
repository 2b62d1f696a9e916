//! What the fuzz targets do.

mod mutation;
pub mod readers;

pub use mutation::mutate;

use faithful::{Back, Error, Front, Fuzzer, Pipeline, Shell, Subject};
use std::cell::RefCell;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

const COUNTERS: usize = 1 << 14;
const TIMEOUT: std::time::Duration = std::time::Duration::from_secs(10);

/// On Linux, libFuzzer takes every byte of this section as a coverage counter. An engine's own edges say
/// little about a grammar, so these count its rules.
// Naming a section is the only way to reach it, and the compiler calls that unsafe.
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
#[used]
static FIRED: [AtomicU8; COUNTERS] = [const { AtomicU8::new(0) }; COUNTERS];

thread_local! {
    static FUZZER: RefCell<Option<Fuzzer>> = const { RefCell::new(None) };
}

/// Makes a target of a function whose bytes stand for a generated program.
#[macro_export]
macro_rules! program_target {
    ($test:expr) => {
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| $test(bytes));
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::mutate(data, size, most, seed)
        });
    };
}

fn count(feature: usize) {
    let counter = &FIRED[feature % COUNTERS];
    counter.store(counter.load(Ordering::Relaxed).saturating_add(1), Ordering::Relaxed);
}

/// The C compiler that `FAITHFUL_COMPILER` starts, or the interpreter that `FAITHFUL_EXEC` does,
/// or the grammar that `FAITHFUL_GRAMMAR` names, or else the language's own.
fn under_test(subject: Subject) -> Result<Pipeline, Error> {
    let profile = subject.profile();
    if let (Ok(command), true) = (std::env::var("FAITHFUL_COMPILER"), profile.is_c()) {
        return Pipeline::of_c_compiler(Shell::new(command, TIMEOUT, Default::default()));
    }
    let name = std::env::var("FAITHFUL_GRAMMAR").unwrap_or_else(|_| profile.argument().to_owned());
    let mut pipeline = match std::env::var("FAITHFUL_EXEC") {
        Ok(command) => Pipeline::new(
            Front::Nothing,
            Back::Command(Shell::new(command, TIMEOUT, Default::default())),
        ),
        Err(_) => Pipeline::load(&name)?,
    };
    if let (Back::Nothing, Some(_)) = (&pipeline.back, profile.definition) {
        pipeline = Pipeline::new(Front::Nothing, Back::Rules(Subject::defined(&name)?));
    }
    pipeline.extension = profile.extension;
    Ok(pipeline)
}

/// Tests one case of a language.
pub fn translation(language: &str, bytes: &[u8]) {
    test(
        || Subject::named(language).and_then(|subject| Fuzzer::of(subject, under_test(subject)?)),
        bytes,
    );
}

/// Tests one case, by the fuzzer that `start` makes for the first.
pub fn test(start: impl FnOnce() -> Result<Fuzzer, Error>, bytes: &[u8]) {
    let start = || start().unwrap_or_else(|error| give_up(&error));
    match FUZZER.with_borrow_mut(|fuzzer| fuzzer.get_or_insert_with(start).test(bytes, count)) {
        Ok(None) => {}
        Ok(Some(report)) => panic!("the translation disagrees with the reference\n\n{report}"),
        Err(error) => give_up(&error),
    }
}

/// The same for the language that `FAITHFUL_DEFINITION` defines.
pub fn definition(bytes: &[u8]) {
    static FILE: LazyLock<String> = LazyLock::new(|| {
        let unset = || Error::Usage("set FAITHFUL_DEFINITION to a `.ag` file".into());
        std::env::var("FAITHFUL_DEFINITION").unwrap_or_else(|_| give_up(&unset()))
    });
    translation(&FILE, bytes);
}

fn give_up(error: &Error) -> ! {
    eprintln!("{error}");
    std::process::exit(2)
}
