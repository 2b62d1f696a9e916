//! Runs a program by what its definition says: run rules, or the translation on a machine.

use crate::eval::interpreter::{Interpreter, MAX_BUDGET};
use crate::eval::running::{Running, Unwinding};
use crate::grammar::Grammar;
use crate::machine::overseer::{Mishap, Notes, Overseer, Repeat};
use crate::machine::{Datum, Executable, Exit, Listing, Machine, Setup, Step};
use crate::model::Type;
use crate::syntax::outline::Outline;
use crate::syntax::tree::Node;
use crate::translation::Engine;
use crate::words::Word;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::io::{self, Write};

/// Where a definition's meaning comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// Its run rules.
    Rules,
    /// Its translation, whose output is compared.
    Output(Machine),
    /// Its translation, which has no way to print: the final store is compared.
    Store(Machine),
    /// It only says which programs are legal.
    Legality,
}

/// The terms of one run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Terms<'a> {
    /// What the program reads.
    pub input: &'a str,
    /// The most steps to take.
    pub steps: Option<u64>,
    /// The width at which a machine wraps.
    pub word_bits: Option<u32>,
    /// Whatever no test may rely on ends the run, as [`Exit::TooLarge`].
    pub is_strict: bool,
}

/// How a run went.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ran {
    /// How it ended.
    pub exit: Exit,
    /// The steps that it took.
    pub steps: u64,
    /// The features that its run rules said it `uses`, by index, with where.
    pub(super) uses: Vec<(usize, Node)>,
    /// Where run rules or an assumption stopped it.
    pub(super) stopped_at: Option<Node>,
}

impl Ran {
    pub(super) fn new(exit: Exit, steps: u64) -> Self {
        Ran { exit, steps, uses: Vec::new(), stopped_at: None }
    }
}

impl Meaning {
    pub(super) fn of(grammar: &Grammar) -> Meaning {
        let words = &grammar.words;
        let says = |mnemonic: &str| {
            let mut stems = (0..words.stems()).map(|stem| words.stem(Word((stem as u64) << 32)));
            stems.any(|stem| stem.eq_ignore_ascii_case(mnemonic))
        };
        match grammar.machine() {
            _ if root_action(grammar).is_some() => Meaning::Rules,
            None | Some(Machine::Text) => Meaning::Legality,
            Some(machine) if is_of_processes(machine) || says("PUT") => Meaning::Output(machine),
            Some(machine) => Meaning::Store(machine),
        }
    }

    /// The engine has just translated `text`. With `notes`, the run goes on past its mishaps.
    pub(super) fn run(
        self,
        engine: &mut Engine,
        text: &str,
        terms: &Terms,
        out: &mut dyn Write,
        notes: Option<&mut Notes>,
    ) -> Ran {
        let doubts = if terms.is_strict { doubts(engine, text) } else { Vec::new() };
        if let Some((node, doubt)) = doubts.first() {
            notes.into_iter().for_each(|notes| {
                notes.mishaps.extend(doubts.iter().map(|own| (own.0, Mishap::Undefined)))
            });
            return Ran { stopped_at: Some(*node), ..Ran::new(Exit::TooLarge(doubt.clone()), 0) };
        }
        match self {
            Meaning::Rules => interpret(engine, text, terms, out, notes),
            Meaning::Output(machine) => emulate(engine, machine, None, terms, out, notes),
            Meaning::Store(machine) => {
                let words: FxHashSet<&str> =
                    engine.tokens().map(|(_, range)| &text[range]).collect();
                emulate(engine, machine, Some(&|name| words.contains(name)), terms, out, notes)
            }
            Meaning::Legality => Ran::new(Exit::Halt(None), 0),
        }
    }
}

/// The nodes at which what the definition assumes does not hold.
fn doubts(engine: &mut Engine, text: &str) -> Vec<(Node, String)> {
    let (model, mut doubts) = (&engine.grammar.model, Vec::new());
    if model.productions.iter().all(|own| own.hints.assumptions.is_empty()) {
        return doubts;
    }
    let entries = Outline::new(model, &engine.tree).entries;
    let mut eval =
        Interpreter::new(model, text, &mut engine.tree, &mut engine.heap, &mut engine.scratch);
    for entry in entries {
        for [test, message] in
            &model.productions[eval.tree.production(entry.node)].hints.assumptions
        {
            eval.node = entry.node;
            if eval.value(test).unwrap_or(0) == 0 {
                let message = Word(eval.value(message).unwrap_or(0));
                doubts.push((entry.node, eval.heap.words.text(message).into_owned()));
            }
        }
    }
    doubts
}

fn is_of_processes(machine: Machine) -> bool {
    matches!(machine, Machine::ThreeAddress | Machine::JackVm)
}

pub fn has_status(grammar: &Grammar) -> bool {
    let returns = |action: usize| grammar.model.meaning.actions[action].result == Type::Int;
    grammar.machine().is_some_and(is_of_processes) || root_action(grammar).is_some_and(returns)
}

fn root_action(grammar: &Grammar) -> Option<usize> {
    let (actions, start) = (&grammar.model.meaning.actions, grammar.model.start);
    actions
        .iter()
        .position(|action| action.symbols.contains(&start) && action.parameters.is_empty())
}

fn interpret(
    engine: &mut Engine,
    text: &str,
    terms: &Terms,
    out: &mut dyn Write,
    notes: Option<&mut Notes>,
) -> Ran {
    let (model, action) = (&engine.grammar.model, root_action(engine.grammar).unwrap_or_default());
    let mut interpreter =
        Interpreter::new(model, text, &mut engine.tree, &mut engine.heap, &mut engine.scratch);
    interpreter.budget =
        if terms.is_strict { 4 * interpreter.budget } else { MAX_BUDGET }.min(MAX_BUDGET);
    interpreter.running = Some(Box::new(Running {
        input: terms.input.as_bytes(),
        out,
        is_strict: terms.is_strict,
        max_steps: terms.steps.unwrap_or(u64::MAX),
        steps: 0,
        states: 0,
        unwinding: None,
        stand_ins: vec![None; model.meaning.actions.len()],
        notes: notes.map(|notes| &mut *notes),
        uses: vec![None; model.meaning.features.len()],
    }));
    let result = interpreter.run(action);
    let world = interpreter.running.take().expect("it was just put there");
    let exit = match (result, world.unwinding) {
        (Ok(value), _) => {
            Exit::Halt((model.meaning.actions[action].result == Type::Int).then_some(value as i32))
        }
        (_, Some(Unwinding::Exit(exit))) => exit,
        (_, Some(Unwinding::Escape(..))) => Exit::TooLarge("nothing catches a `leave`".into()),
        (_, None) => Exit::TooLarge(
            interpreter.scratch.failures.pop().map_or(String::new(), |own| own.message),
        ),
    };
    if let Some(notes) = world.notes {
        notes.unread = world.input.len();
    }
    let uses =
        world.uses.iter().enumerate().filter_map(|(feature, node)| Some((feature, (*node)?)));
    Ran { exit, steps: world.steps, uses: uses.collect(), stopped_at: Some(interpreter.node) }
}

fn emulate(
    engine: &Engine,
    machine: Machine,
    store: Option<&dyn Fn(&str) -> bool>,
    terms: &Terms,
    out: &mut dyn Write,
    notes: Option<&mut Notes>,
) -> Ran {
    let (listing, has_printed) = (engine.listing(), Cell::new(false));
    let mut monitor = Monitor {
        listing,
        machine,
        notes,
        has_printed: &has_printed,
        unread: terms.input.len(),
        steps: 0,
        latest: None,
        is_too_wide: false,
    };
    let exit = match Executable::load(machine, listing, &[]) {
        Ok(code) => {
            let setup =
                Setup { input: terms.input, steps: terms.steps, word_bits: terms.word_bits, store };
            code.oversee(&setup, &mut Noticed(out, &has_printed), &mut monitor)
        }
        Err(malformed) => {
            let exit =
                Exit::TooLarge(format!("its translation is malformed: {}", malformed.message));
            monitor.forgives(malformed.instruction, &exit);
            exit
        }
    };
    let exit = match exit {
        _ if terms.is_strict && monitor.is_too_wide => {
            Exit::TooLarge("a value outgrew 64 bits".into())
        }
        Exit::Fault(cause)
            if terms.is_strict && !is_defined(&Exit::Fault(cause.clone()), machine) =>
        {
            Exit::TooLarge(cause)
        }
        exit => exit,
    };
    Ran::new(exit, monitor.steps)
}

/// Other faults, such as reading a location that is not set, are the machine's and not the
/// language's: a translator that sets every variable to zero is not wrong.
fn is_defined(exit: &Exit, machine: Machine) -> bool {
    !is_of_processes(machine) && *exit == Exit::division_by_zero()
}

struct Monitor<'a> {
    listing: Listing<'a>,
    machine: Machine,
    notes: Option<&'a mut Notes>,
    has_printed: &'a Cell<bool>,
    unread: usize,
    steps: u64,
    latest: Option<usize>,
    is_too_wide: bool,
}

impl Overseer for Monitor<'_> {
    #[inline]
    fn step(&mut self, step: Step, unread: usize) {
        self.steps += 1;
        let value = if let Some(Datum::Int(value)) = step.value {
            Some(i64::try_from(value))
        } else {
            None
        };
        let is_too_wide = matches!(value, Some(Err(_)));
        let is_first = is_too_wide && !std::mem::replace(&mut self.is_too_wide, true);
        let Some(notes) = &mut self.notes else { return };
        let node = || self.listing.origin(step.instruction) as Node;
        if let Some(latest) =
            self.latest.replace(step.instruction).filter(|own| own + 1 != step.instruction)
        {
            notes.jumpers.insert(self.listing.origin(latest) as Node);
        }
        if is_first {
            notes.mishap(node(), Mishap::Undefined);
        }
        if self.has_printed.take() && notes.printers.last() != Some(&node()) {
            notes.printers.push(node());
        }
        if std::mem::replace(&mut self.unread, unread) != unread {
            notes.readers.push(node());
        }
        notes.unread = unread;
        // A phrase's value is what its last instruction leaves.
        if let (Some(values), Some(Ok(value))) = (&mut notes.values, value) {
            values.insert(node(), value);
        }
    }

    fn forgives(&mut self, instruction: usize, exit: &Exit) -> bool {
        let Some(notes) = self.notes.as_mut().filter(|_| !matches!(exit, Exit::Halt(_))) else {
            return false;
        };
        let mishap = if is_defined(exit, self.machine) { Mishap::Fault } else { Mishap::Undefined };
        notes.mishap(self.listing.origin(instruction) as Node, mishap);
        true
    }

    fn allows(&mut self, repeat: Repeat) -> bool {
        let (Repeat::Turn(instruction) | Repeat::Call(instruction)) = repeat;
        let node = || self.listing.origin(instruction) as Node;
        self.notes
            .as_mut()
            .is_none_or(|notes| notes.repeats(node(), matches!(repeat, Repeat::Turn(_))))
    }
}

struct Noticed<'a>(&'a mut dyn Write, &'a Cell<bool>);

impl Write for Noticed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.set(true);
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
