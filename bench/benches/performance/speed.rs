//! The cost of the loop, and of its stages.

use crate::{best_of, table};
use faithful::compiler::machine::{Executable, Setup};
use faithful::compiler::{Detail, Engine};
use faithful::reference::Settings;
use faithful::{Campaign, Cases, Harness, Options, Pipeline, Sample, Subject, files};
use faithful_bench::baseline::Baseline;
use std::io::sink;

const PROGRAMS: u64 = 5_000;
const TRIES: usize = 7;

fn subject(name: &str) -> Subject {
    Subject::named(name).expect("it is built in")
}

fn samples(language: &str) -> Vec<Sample> {
    (0..PROGRAMS).map(|index| subject(language).case(1, index, &Options::default())).collect()
}

fn tokens(samples: &[Sample]) -> f64 {
    samples.iter().map(Sample::tokens).sum::<usize>() as f64
}

fn campaign(language: &str, programs: u64, threads: usize) -> f64 {
    let pipeline = Pipeline::load(language).expect("it is built in");
    let harness = Harness::new(subject(language), &pipeline, Options::default())
        .expect("the options are the defaults");
    let mut campaign = Campaign::new(Cases::Random { seed: 1, count: programs });
    campaign.threads = threads;
    best_of(1, || assert!(harness.run(&campaign, &()).is_ok_and(|report| report.passed())))
}

pub fn whole_loop() {
    let method = "The whole loop generates, prints, parses, decorates, emulates, interprets and compares, on one thread. \
        The baseline (`bench/src/baseline`) only parses, translates, emulates and interprets the same Wren programs. \
        Each time is the least of 7 alternating tries on 5,000 programs.";
    table(
        "The whole loop",
        method,
        &["loop", "tokens a program", "programs a second", "ns a token", "ratio"],
    );
    let languages = ["wren", "wren-plus", "pam", "imp", "eva", "sysy"];
    let (wren, mut least) = (samples("wren"), [f64::MAX; 7]);
    for _ in 0..TRIES {
        let by_hand = best_of(1, || {
            let mut baseline = Baseline::default();
            wren.iter()
                .map(|sample| baseline.run_both(sample.text(), sample.input()).0.len())
                .sum::<usize>()
        });
        let times =
            [by_hand].into_iter().chain(languages.map(|language| campaign(language, PROGRAMS, 1)));
        least.iter_mut().zip(times).for_each(|(least, time)| *least = least.min(time));
    }
    let row = |name: &str, tokens: f64, seconds: f64, ratio: String| {
        println!(
            "| {name} | {:.0} | {:.0} | {:.0} | {ratio} |",
            tokens / PROGRAMS as f64,
            PROGRAMS as f64 / seconds,
            seconds / tokens * 1e9
        );
    };
    row("hand-coded Wren", tokens(&wren), least[0], String::new());
    row("wren", tokens(&wren), least[1], format!("{:.2} times the baseline", least[1] / least[0]));
    for (language, seconds) in languages.into_iter().zip(&least[1..]).skip(1) {
        let own = tokens(&samples(language));
        row(
            language,
            own,
            *seconds,
            format!("{:.2} times Wren, a token", (seconds / own) / (least[1] / tokens(&wren))),
        );
    }
    let [one, two] = [1, 2].map(|threads| {
        (0..5).map(|_| campaign("wren", 10 * PROGRAMS, threads)).fold(f64::MAX, f64::min)
    });
    println!("\nTwo threads test {:.2} times as many Wren programs a second as one.", one / two);
}

pub fn stages() {
    let names =
        ["generate and print", "interpret", "scan", "parse and decorate", "load", "emulate"];
    table(
        "The share of each stage",
        "Each stage is timed alone, on the same programs.",
        &[&["language"], &names[..]].concat(),
    );
    for language in ["wren", "sysy"] {
        let (all, grammar) =
            (samples(language), files::load_grammar(language).expect("it is built in"));
        let (mut engine, machine) =
            (Engine::new(&grammar), grammar.machine().expect("it makes code"));
        let mut up_to = |stage: usize| {
            let mut one = |sample: &Sample| {
                let done = if stage == 0 {
                    engine.scan(sample.text()).is_ok()
                } else {
                    engine.translate(sample.text(), Detail::Fast).is_ok()
                };
                let executable = (done && stage > 1)
                    .then(|| Executable::load(machine, engine.listing(), &[]).ok())
                    .flatten();
                if let Some(code) = executable.filter(|_| stage > 2) {
                    code.run(
                        &Setup { input: sample.input(), ..Setup::default() },
                        &mut sink(),
                        None,
                    );
                }
            };
            best_of(TRIES, || all.iter().for_each(&mut one))
        };
        let [scan, translate, load, run] = [0, 1, 2, 3].map(&mut up_to);
        let generate = best_of(TRIES, || {
            (0..PROGRAMS)
                .for_each(|index| drop(subject(language).case(1, index, &Options::default())))
        });
        let strict = Settings { strict: true, ..Settings::default() };
        let interpret = best_of(TRIES, || {
            all.iter().filter(|sample| sample.run(&strict, &mut sink()).is_ok()).count()
        });
        let times = [generate, interpret, scan, translate - scan, load - translate, run - load];
        println!(
            "| {language} | {} |",
            times
                .map(|time| format!("{:.0}%", 100.0 * time / (generate + interpret + run)))
                .join(" | ")
        );
    }
}

pub fn emulators() {
    const WREN: &str = "program p is var i, s : integer; begin i := 0; s := 0; \
        while i < 1000000 do if i / 2 * 2 = i then s := s + i * 3 else s := s - 1 end if; i := i + 1 end while; write s end";
    const SYSY: &str = "int a[8]; int main() { int i = 0; while (i < 1000000) { a[i % 8] = a[i % 8] + i * 3; i = i + 1; } return a[1]; }";
    table(
        "The emulators",
        "A loop of a million turns.",
        &["grammar", "speed, as a multiple of the reference interpreter's"],
    );
    for (language, name, text) in
        [("wren", "wren", WREN), ("wren", "wren-stack", WREN), ("sysy", "sysy", SYSY)]
    {
        let (sample, grammar) = (
            subject(language).parse(text, "").expect("it is a program"),
            files::load_grammar(name).expect("it is built in"),
        );
        let mut engine = Engine::new(&grammar);
        engine.translate(text, Detail::Fast).expect("it is a program");
        let code = grammar
            .machine()
            .and_then(|machine| Executable::load(machine, engine.listing(), &[]).ok())
            .expect("the grammar is right");
        let interpreted = best_of(TRIES, || sample.run(&Settings::default(), &mut sink()));
        println!(
            "| {name} | {:.2} |",
            interpreted / best_of(TRIES, || code.run(&Setup::default(), &mut sink(), None))
        );
    }
}

pub fn grammars() {
    table(
        "Code size",
        "Instructions for the same 5,000 programs.",
        &["grammar", "against the plain grammar"],
    );
    let size = |name: &str, all: &[Sample]| {
        let grammar = files::load_grammar(name).expect("it is built in");
        let mut engine = Engine::new(&grammar);
        all.iter()
            .map(|sample| {
                engine.translate(sample.text(), Detail::Fast).map_or(0, |()| engine.listing().len())
            })
            .sum::<usize>() as f64
    };
    for (language, variant) in [("wren", "wren-opt"), ("wren", "wren-stack"), ("sysy", "sysy-dag")]
    {
        let all = samples(language);
        println!(
            "| {variant} | {:+.1}% |",
            100.0 * (size(variant, &all) / size(language, &all) - 1.0)
        );
    }
}
