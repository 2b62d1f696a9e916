//! Targets for faithful's own readers. Any text must give a result or a located message.

use faithful::compiler::machine::{Executable, ListingText, RecordForm, Setup, koopa};
use faithful::compiler::{Detail, Engine, Grammar, Machine, Refusal, SourceFile, builtin};
use faithful::reference::{ErrorKind, Settings};
use faithful::{Error, Subject, files, show_remark};
use std::cell::RefCell;
use std::io::sink;

const STEPS: Option<u64> = Some(2_000);
const INPUT: &str = "3 -4 5";

/// A grammar; and after a line `%%`, a program for it.
pub fn notation(text: &str) {
    let (text, program) = text.split_once("\n%%\n").unwrap_or((text, "a"));
    let source = SourceFile { name: "fuzz.ag".into(), text: text.into() };
    match Grammar::load(source, &builtin::resolve) {
        Err(remarks) => remarks.iter().take(3).for_each(|remark| _ = show_remark("error", remark)),
        Ok(grammar) => {
            _ = (grammar.warnings(), grammar.conflicts(), grammar.scheme(), grammar.points());
            let mut engine = Engine::new(&grammar);
            if engine.translate(program, Detail::Traced).is_ok() {
                _ = (engine.trace(), engine.decorated_tree(program, 10));
            }
        }
    }
}

/// The same text as a listing for each machine.
pub fn listing(text: &str) {
    match koopa::Program::load(text) {
        Ok(program) => {
            _ = program.run(&Setup { input: INPUT, steps: STEPS, ..Setup::default() }, &mut sink())
        }
        Err(problem) => _ = Error::located("fuzz", text, [(problem.range, problem.message)]),
    }
    for machine in [Machine::Accumulator, Machine::Stack, Machine::ThreeAddress, Machine::JackVm] {
        let loaded = ListingText::read(machine, text).and_then(|read| {
            let code =
                Executable::load(machine, read.listing(), &[]).map_err(|bad| read.locate(bad))?;
            code.run(&Setup { input: INPUT, steps: STEPS, ..Setup::default() }, &mut sink(), None);
            code.run(
                &Setup { input: "x=1", steps: STEPS, word_bits: Some(16), store: Some(&|_| true) },
                &mut sink(),
                None,
            );
            _ = (read.listing().text(machine), read.listing().records(RecordForm::IndirectTriples));
            Ok(())
        });
        _ = loaded
            .map_err(|problem| Error::located("fuzz", text, [(problem.range, problem.message)]));
    }
}

thread_local! {
    static ENGINES: RefCell<Vec<Engine<'static>>> = RefCell::new(Subject::all().iter().map(engine).collect());
}

fn engine(subject: &Subject) -> Engine<'static> {
    Engine::new(Box::leak(Box::new(
        files::load_grammar(subject.profile().name).expect("it is built in"),
    )))
}

/// The same text as a program of each language. Both parsers must agree on whether it is one.
pub fn source(text: &str) {
    ENGINES.with_borrow_mut(|engines| {
        for (subject, engine) in Subject::all().iter().zip(engines) {
            let (name, parsed) = (subject.profile().name, subject.parse(text, ""));
            let refusal = engine.translate(text, Detail::Fast).err();
            let parses =
                refusal.as_ref().is_none_or(|rejection| rejection.refusal != Refusal::Syntax);
            match parsed {
                Err(error) => {
                    assert!(
                        !parses || error.kind == ErrorKind::TooDeep,
                        "only the grammar takes this as {name}: {error:?}"
                    );
                    _ = Error::in_program("fuzz", text, vec![error]);
                }
                Ok(sample) if sample.check().is_empty() => {
                    assert!(
                        refusal.is_none(),
                        "only the reference takes this as {name}: {refusal:?}"
                    );
                    _ = sample.run(&Settings { steps: STEPS, ..Settings::default() }, &mut sink());
                }
                Ok(sample) => {
                    assert!(parses, "only the reference parses this as {name}: {refusal:?}");
                    _ = Error::in_program("fuzz", text, sample.check());
                }
            }
        }
    });
}
