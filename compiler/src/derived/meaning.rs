//! Runs a program by what its definition says: run rules, or the translation on a machine.

use super::Derived;
use super::trace::Trace;
use crate::eval::interpreter::{Cause, Interpreter};
use crate::eval::observer::Observer;
use crate::eval::running::{Running, Unwinding};
use crate::grammar::Grammar;
use crate::machine::overseer::{Overseer, Repeat};
use crate::machine::{Datum, Executable, Exit, Listing, Machine, Setup, Step};
use crate::model::{Command, Hints, Op, Type};
use crate::problem::Flaw;
use crate::syntax::tree::Node;
use crate::translation::Engine;
use crate::words::Word;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::io::{self, Write};

/// How the message of a run begins that has come to a mistake in the definition.
pub const BROKEN_RULE: &str = "a rule cannot be evaluated";
/// A perturbed run may take twice the steps, and so many more.
const SPARE_STEPS: u64 = 250;
/// How many nodes are tried in search of one that can be perturbed.
const ANCESTORS: usize = 3;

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
    /// The features that its run rules said it `uses`, or whose tests hold, by index, with where.
    pub(super) uses: Vec<(usize, Node)>,
    /// Where it was stopped.
    pub(super) stopped_at: Option<Node>,
    /// The rule that could not be evaluated, and why.
    pub(super) broken: Option<Flaw>,
    /// Whether a perturbation made any difference to its node.
    has_altered: bool,
}

impl Ran {
    pub(super) fn new(exit: Exit, steps: u64) -> Self {
        Ran { exit, steps, uses: Vec::new(), stopped_at: None, broken: None, has_altered: false }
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

    /// The engine has just translated `text`.
    pub(super) fn run(
        self,
        engine: &mut Engine,
        text: &str,
        terms: &Terms,
        out: &mut dyn Write,
        trace: Option<&mut Trace>,
    ) -> Ran {
        if let Some((node, doubt)) = terms.is_strict.then(|| first_doubt(engine, text)).flatten() {
            return Ran { stopped_at: Some(node), ..Ran::new(Exit::TooLarge(doubt), 0) };
        }
        let written = conditional_features(engine, text);
        let mut ran = match self {
            Meaning::Rules => interpret(engine, text, terms, out, trace, None),
            Meaning::Output(machine) => emulate(engine, machine, None, terms, out, trace),
            Meaning::Store(machine) => {
                let words: FxHashSet<&str> =
                    engine.tokens().map(|(_, range)| &text[range]).collect();
                emulate(engine, machine, Some(&|name| words.contains(name)), terms, out, trace)
            }
            Meaning::Legality => Ran::new(Exit::Halt(None), 0),
        };
        ran.uses.extend(written);
        ran
    }
}

/// Shows `visit` the hints of each node, in the order of the text, until it gives something.
fn search_hints<T>(
    engine: &mut Engine,
    text: &str,
    mut visit: impl FnMut(&mut Interpreter, &Hints) -> Option<T>,
) -> Option<T> {
    let model = &engine.grammar.model;
    let mut eval =
        Interpreter::new(model, text, &mut engine.tree, &mut engine.heap, &mut engine.scratch);
    let mut pending = vec![eval.tree.root];
    while let Some(node) = pending.pop() {
        let production = &model.productions[eval.tree.production(node)];
        eval.node = node;
        if let Some(found) = visit(&mut eval, &production.hints) {
            return Some(found);
        }
        for at in (1..production.symbols.len()).rev() {
            if !model.is_terminal(production.symbols[at]) {
                pending.push(eval.tree.occurrence(node, at as u32));
            }
        }
    }
    None
}

/// Each feature whose test holds somewhere, with the first such node.
fn conditional_features(engine: &mut Engine, text: &str) -> Vec<(usize, Node)> {
    let (productions, mut found) = (&engine.grammar.model.productions, Vec::<(usize, Node)>::new());
    if productions.iter().any(|own| !own.hints.conditional_features.is_empty()) {
        search_hints::<()>(engine, text, |eval, hints| {
            for (feature, test) in &hints.conditional_features {
                if found.iter().all(|own| own.0 != *feature) && eval.value(test).unwrap_or(0) != 0 {
                    found.push((*feature, eval.node));
                }
            }
            None
        });
    }
    found
}

/// The first node at which what the definition assumes does not hold.
fn first_doubt(engine: &mut Engine, text: &str) -> Option<(Node, String)> {
    let model = &engine.grammar.model;
    if model.productions.iter().all(|own| own.hints.assumptions.is_empty()) {
        return None;
    }
    search_hints(engine, text, |eval, hints| {
        let [_, message] =
            hints.assumptions.iter().find(|[test, _]| eval.value(test).unwrap_or(0) == 0)?;
        let (node, message) = (eval.node, Word(eval.value(message).unwrap_or(0)));
        Some((node, eval.heap.words.text(message).into_owned()))
    })
}

fn is_of_processes(machine: Machine) -> bool {
    matches!(machine, Machine::ThreeAddress | Machine::JackVm)
}

pub fn has_status(grammar: &Grammar) -> bool {
    let returns = |action: usize| grammar.model.meaning.actions[action].result == Type::Int;
    grammar.machine().is_some_and(is_of_processes) || root_action(grammar).is_some_and(returns)
}

pub fn may_read(grammar: &Grammar) -> bool {
    let reads = |op: &Op| matches!(op, Op::Command(Command::Read | Command::ReadCharacter, _));
    match Meaning::of(grammar) {
        Meaning::Rules => grammar.model.all_ops().flat_map(Op::descendants).any(reads),
        meaning => matches!(meaning, Meaning::Output(_)),
    }
}

fn root_action(grammar: &Grammar) -> Option<usize> {
    let (actions, start) = (&grammar.model.meaning.actions, grammar.model.start);
    actions
        .iter()
        .position(|action| action.symbols.contains(&start) && action.parameters.is_empty())
}

/// Whether a run of the engine's tree has another outcome, if a node has no effects and gives wrong
/// values. `nodes` are that node and its ancestors: where one has nothing to alter, the next stands for it.
pub fn has_effect(
    language: &Derived,
    engine: &mut Engine,
    text: &str,
    terms: &Terms,
    (ran, output): (&Ran, &[u8]),
    nodes: impl Iterator<Item = Node>,
) -> bool {
    let terms = Terms { steps: Some(2 * ran.steps + SPARE_STEPS), ..*terms };
    for node in nodes.take(ANCESTORS) {
        let mut other = Vec::new();
        let symbol = language.model.productions[engine.tree.production(node)].symbols[0];
        let target = Some((node, language.shapes.roles[symbol].is_operand));
        let perturbed = interpret(engine, text, &terms, &mut other, None, target);
        if perturbed.has_altered {
            return perturbed.exit != ran.exit || other != output;
        }
    }
    false
}

fn interpret(
    engine: &mut Engine,
    text: &str,
    terms: &Terms,
    out: &mut dyn Write,
    mut trace: Option<&mut Trace>,
    perturbed: Option<(Node, bool)>,
) -> Ran {
    let (model, action) = (&engine.grammar.model, root_action(engine.grammar).unwrap_or_default());
    let mut running = Running::new(terms.input, out, model.meaning.features.len());
    (running.is_strict, running.perturbed) = (terms.is_strict, perturbed.map(|own| own.0));
    running.spares_parts = perturbed.is_some_and(|(_, is_operand)| is_operand);
    running.max_steps = terms.steps.unwrap_or(u64::MAX);
    engine.scratch.variables.clear();
    let mut interpreter =
        Interpreter::new(model, text, &mut engine.tree, &mut engine.heap, &mut engine.scratch);
    interpreter.running = Some(Box::new(running));
    interpreter.repeats_calls =
        trace.as_ref().is_some_and(|own| own.signals.is_some() || own.steps.is_some());
    interpreter.observer = trace.as_deref_mut().map(|trace| trace as &mut dyn Observer);
    let result = interpreter.run(action);
    let (steps, node) = (interpreter.steps, interpreter.node);
    let world = interpreter.running.take().expect("it was just put there");
    let uses =
        world.uses.iter().enumerate().filter_map(|(feature, node)| Some((feature, (*node)?)));
    let mut ran =
        Ran { uses: uses.collect(), stopped_at: Some(node), ..Ran::new(Exit::Halt(None), steps) };
    ran.has_altered = world.has_altered;
    let production = &model.productions[interpreter.tree.production(node)];
    let (span, unread) = (world.broken.unwrap_or(production.span), world.input.len());
    match (result, world.unwinding, interpreter.scratch.failures.pop()) {
        (Ok(value), ..) => {
            ran.exit = Exit::Halt(
                (model.meaning.actions[action].result == Type::Int).then_some(value as i32),
            );
        }
        (_, Some(Unwinding::Exit(exit)), _) => ran.exit = exit,
        (_, _, Some(failure)) if failure.cause != Cause::Error => {
            ran.exit = Exit::TooLarge(failure.message)
        }
        (_, _, failure) => {
            let message = failure.map_or("nothing catches its `leave`".into(), |own| own.message);
            (ran.broken, ran.exit) =
                (Some(span.says(&message)), Exit::TooLarge(format!("{BROKEN_RULE}: {message}")));
        }
    }
    if let Some(trace) = trace {
        trace.unread = unread;
    }
    ran
}

fn emulate(
    engine: &Engine,
    machine: Machine,
    store: Option<&dyn Fn(&str) -> bool>,
    terms: &Terms,
    out: &mut dyn Write,
    trace: Option<&mut Trace>,
) -> Ran {
    let (listing, has_printed) = (engine.listing(), Cell::new(false));
    let mut trace = trace;
    if let Some(trace) = &mut trace {
        trace.unread = terms.input.len();
        (0..listing.len())
            .for_each(|own| trace.activities[listing.origin(own) as usize].has_code = true);
    }
    let mut monitor = Monitor {
        listing,
        trace,
        has_printed: &has_printed,
        steps: 0,
        latest: None,
        too_wide: None,
    };
    let exit = match Executable::load(machine, listing, &[]) {
        Ok(code) => {
            let setup =
                Setup { input: terms.input, steps: terms.steps, word_bits: terms.word_bits, store };
            code.oversee(&setup, &mut Noticed(out, &has_printed), &mut monitor)
        }
        Err(malformed) => {
            monitor.latest = Some(malformed.instruction);
            Exit::TooLarge(format!("its translation is malformed: {}", malformed.message))
        }
    };
    let exit = match exit {
        _ if terms.is_strict && monitor.too_wide.is_some() => {
            Exit::TooLarge("a value outgrew 64 bits".into())
        }
        Exit::Fault(cause)
            if terms.is_strict && !is_defined(&Exit::Fault(cause.clone()), machine) =>
        {
            Exit::TooLarge(cause)
        }
        exit => exit,
    };
    let culprit = monitor.too_wide.or(monitor.latest).filter(|&own| own < listing.len());
    let stopped_at = culprit.map(|instruction| listing.origin(instruction) as Node);
    Ran { stopped_at, ..Ran::new(exit, monitor.steps) }
}

/// Other faults, such as reading a location that is not set, are the machine's and not the
/// language's: a translator that sets every variable to zero is not wrong.
fn is_defined(exit: &Exit, machine: Machine) -> bool {
    !is_of_processes(machine) && *exit == Exit::division_by_zero()
}

struct Monitor<'a, 't> {
    listing: Listing<'a>,
    trace: Option<&'a mut Trace<'t>>,
    has_printed: &'a Cell<bool>,
    steps: u64,
    /// The last instruction so far, and the first that gave more than 64 bits.
    latest: Option<usize>,
    too_wide: Option<usize>,
}

impl Overseer for Monitor<'_, '_> {
    #[inline]
    fn step(&mut self, step: Step, unread: usize) {
        (self.steps, self.latest) = (self.steps + 1, Some(step.instruction));
        let value = if let Some(Datum::Int(value)) = step.value {
            Some(i64::try_from(value))
        } else {
            None
        };
        if let Some(Err(_)) = value {
            self.too_wide.get_or_insert(step.instruction);
        }
        let Some(trace) = &mut self.trace else { return };
        let node = self.listing.origin(step.instruction) as Node;
        trace.activities[node as usize].visits += 1;
        if self.has_printed.take() {
            trace.print(node);
        }
        if std::mem::replace(&mut trace.unread, unread) != unread {
            trace.readers.push(node);
            trace.has_read = true;
        }
        // A phrase's value is what its last instruction leaves.
        if let (Some(values), Some(Ok(value))) = (&mut trace.values, value) {
            values.insert(node, value);
        }
    }

    fn allows(&mut self, repeat: Repeat) -> bool {
        let (Repeat::Turn(instruction) | Repeat::Call(instruction)) = repeat;
        let node = || self.listing.origin(instruction) as Node;
        self.trace.as_mut().is_none_or(|trace| trace.repeat(node(), node()))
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
