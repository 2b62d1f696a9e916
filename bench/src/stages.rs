//! The stages that one program goes through, to be measured one by one.

use crate::large::{DEEP, LONG, WIDE};
use faithful::compiler::machine::{Executable, Setup};
use faithful::compiler::{Detail, Engine};
use faithful::reference::Settings;
use faithful::{Subject, files};
use std::io::sink;

/// One stage of one program, ready to be run.
pub type Stage<'a> = &'a mut dyn FnMut();

/// Whether translating begins with an engine's buffers empty, or as the last text left them.
#[derive(Clone, Copy, PartialEq)]
pub enum Buffers {
    /// Their growth is part of the cost.
    Fresh,
    /// As in a campaign.
    Reused,
}

/// Hands over the stages of a program. A language without a machine lacks two of them.
fn with_stages<T>(
    language: &str,
    text: &str,
    buffers: Buffers,
    measure: impl FnOnce([Option<Stage>; 4]) -> T,
) -> T {
    let subject = Subject::named(language).expect("it is built in");
    let grammar = files::load_grammar(language).expect("it is built in");
    let parse = || subject.parse(text, "").expect("it is a program");
    let compile =
        |engine: &mut Engine| engine.translate(text, Detail::Fast).expect("it is a program");
    let (sample, mut done, mut reused) = (parse(), Engine::new(&grammar), Engine::new(&grammar));
    compile(&mut done);
    let mut read = || assert!(parse().check().is_empty());
    let as_in_a_campaign = Settings { strict: true, ..Settings::default() };
    let mut interpret = || assert!(sample.run(&as_in_a_campaign, &mut sink()).is_ok());
    let mut translate = || match buffers {
        Buffers::Fresh => compile(&mut Engine::new(&grammar)),
        Buffers::Reused => compile(&mut reused),
    };
    let mut emulate = grammar.machine().map(|machine| {
        let listing = done.listing();
        move || {
            let code = Executable::load(machine, listing, &[]).expect("the grammar is right");
            code.run(&Setup::default(), &mut sink(), None);
        }
    });
    let interpret = emulate.is_some().then_some(&mut interpret as Stage);
    measure([
        Some(&mut read),
        interpret,
        Some(&mut translate),
        emulate.as_mut().map(|run| run as Stage),
    ])
}

/// Prints how much more each stage costs for a program 10 times as large. `costs` is given one
/// stage of the small program and of the large one. Costs are added up over `sizes`, which are
/// multiples of 1,000 items in length or 200 in depth.
pub fn print_growth(sizes: &[f64], buffers: Buffers, costs: impl Fn([Stage; 2]) -> [f64; 2]) {
    println!("| program | parse and check | interpret | translate | load and emulate |");
    println!("| --- | --- | --- | --- | --- |");
    let shapes = LONG
        .iter()
        .chain(WIDE)
        .map(|shape| (shape, 1_000.0))
        .chain(DEEP.iter().map(|shape| (shape, 200.0)));
    for ((language, name, program), unit) in shapes {
        let mut totals = [[0.0; 2]; 4];
        for size in sizes.iter().map(|multiple| (multiple * unit) as usize) {
            with_stages(language, &program(size), buffers, |small| {
                with_stages(language, &program(10 * size), buffers, |large| {
                    for ((small, large), total) in small.into_iter().zip(large).zip(&mut totals) {
                        if let (Some(small), Some(large)) = (small, large) {
                            let [small, large] = costs([small, large]);
                            *total = [total[0] + small, total[1] + large];
                        }
                    }
                })
            });
        }
        let cell = |[small, large]: [f64; 2]| {
            if large == 0.0 { String::new() } else { format!("{:.1}", large / small) }
        };
        println!("| {language}: {name} | {} |", totals.map(cell).join(" | "));
    }
}
