//! A language from one file: its generator, its shrinker and its reference, all derived from a grammar.
//!
//! Nothing here knows a language. [`survey`] reads off the grammar what part each symbol plays and
//! what each condition needs; [`trials`] learns from trial programs which phrases print, read and loop;
//! [`grow`] makes a legal derivation; [`repair`] runs it and remakes what went wrong.
//!
//! ```
//! use faithful_compiler::derived::{Derived, Wanted};
//! use faithful_compiler::{Grammar, builtin};
//!
//! let grammar = Grammar::load(builtin::find("wren-checked").unwrap(), &builtin::resolve).unwrap();
//! let language = Derived::new(&grammar).unwrap();
//! let case = language.generate(b"any bytes at all", &Wanted::default());
//! assert!(case.program.problems().is_empty());
//! ```

mod dice;
mod draft;
mod features;
mod files;
mod grow;
mod health;
mod input;
mod layout;
mod meaning;
mod program;
mod repair;
mod shrink;
mod survey;
mod trials;

pub use health::Health;
pub use meaning::{Meaning, Ran, Terms};
pub use program::Program;
pub use shrink::Edit;

use crate::eval::interpreter::{Interpreter, Scratch};
use crate::grammar::Grammar;
use crate::heap::Heap;
use crate::machine::Exit;
use crate::machine::overseer::Notes;
use crate::model::Model;
use crate::problem::{Problem, Remark};
use crate::syntax::outline::Outline;
use crate::syntax::tree::Tree;
use crate::translation::{Detail, Engine};
use crate::words::Words;
use dice::Dice;
use features::Feature;
use grow::style::Style;
use grow::{Grower, Terrain};
use layout::Spacing;
use program::Phrase;
use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use survey::lore::Lore;
use survey::needs::Needs;
use survey::routes::Routes;
use survey::shapes::Shapes;
use survey::vocabulary::{Reader, Sort, Vocabulary};

/// The language that a grammar defines.
pub struct Derived<'g> {
    grammar: &'g Grammar,
    /// The grammar's model with its idioms as further productions. Its symbols are numbered anew.
    model: Model,
    words: Words,
    /// For each terminal of the grammar, its number in `model`.
    terminals: Vec<usize>,
    meaning: Meaning,
    shapes: Shapes,
    needs: Needs,
    vocabulary: Vocabulary,
    spacing: Spacing,
    layouts: Vec<&'static str>,
    features: Vec<Feature>,
    lore: Lore,
    /// What is generated if all else fails.
    fallback: Generated,
    /// For each set of productions that has been switched off.
    routes: Mutex<Vec<(Vec<bool>, Arc<Routes>)>>,
    workshops: Mutex<Vec<Workshop<'g>>>,
}

/// What kind of program to generate.
#[derive(Debug, Clone, Copy)]
pub struct Wanted<'a> {
    /// The features that it must not use.
    pub without: &'a [&'a str],
    /// Its size, where 1 is the usual one.
    pub scale: f32,
    /// Whether it may end in a fault.
    pub faults: bool,
    /// The chance in per cent that it breaks one condition.
    pub ill_formed: u32,
    /// The width at which a machine wraps.
    pub word_bits: Option<u32>,
}

impl Default for Wanted<'_> {
    fn default() -> Self {
        Wanted { without: &[], scale: 1.0, faults: true, ill_formed: 0, word_bits: None }
    }
}

/// A program and its input.
#[derive(Debug, Clone, Default)]
pub struct Generated {
    /// The program.
    pub program: Program,
    /// The text that it reads.
    pub input: String,
}

/// The buffers of one thread.
struct Workshop<'g> {
    engine: Engine<'g>,
    reader: Reader<'g>,
    tree: Tree,
    heap: Heap,
    scratch: Scratch,
}

impl<'g> Workshop<'g> {
    fn new(grammar: &'g Grammar, words: &Words) -> Self {
        let (engine, reader, heap) =
            (Engine::new(grammar), Reader::new(grammar), Heap::new(words.clone()));
        Workshop { engine, reader, tree: Tree::default(), heap, scratch: Scratch::default() }
    }
}

impl<'g> Derived<'g> {
    /// Studies a grammar. It is an error if no legal program can be found.
    pub fn new(grammar: &'g Grammar) -> Result<Self, Vec<Remark>> {
        let (mut derived, reader) = (Derived::unstudied(grammar)?, &mut Reader::new(grammar));
        derived.first_lore(reader);
        if !derived.learn() {
            derived.needs = Needs::new(&derived.model, true);
            derived.first_lore(reader);
            derived.learn();
        }
        derived.fallback = derived.simplest(&Wanted::default()).map_err(|remark| vec![remark])?;
        Ok(derived)
    }

    /// The same without trial programs. It is quick, and reads and runs programs as well, but generates them badly.
    pub fn unstudied(grammar: &'g Grammar) -> Result<Self, Vec<Remark>> {
        let (model, mut words) = grammar.hinted().map_err(|flaws| {
            flaws.into_iter().map(|flaw| flaw.locate(&grammar.files)).collect::<Vec<_>>()
        })?;
        let (vocabulary, reader) =
            (Vocabulary::new(grammar, &model, &mut words), &mut Reader::new(grammar));
        let ends_line = |symbol: usize| {
            let plain = vocabulary.stocks.get(symbol).and_then(|own| own.plain.first());
            plain.is_some_and(|&word| words.text(word).ends_with('\n'))
        };
        let shapes = Shapes::new(&model, ends_line);
        let own_terminals = grammar.model.symbols[..grammar.model.terminals].iter();
        let number =
            |name: &str| model.symbols.iter().position(|own| own.name == name).unwrap_or(0);
        let mut derived = Derived {
            grammar,
            terminals: own_terminals.map(|own| number(&own.name)).collect(),
            meaning: Meaning::of(grammar),
            needs: Needs::new(&model, false),
            features: features::survey(&model, &shapes),
            spacing: Spacing::new(reader),
            layouts: Vec::new(),
            lore: Lore::default(),
            fallback: Generated::default(),
            routes: Mutex::default(),
            workshops: Mutex::default(),
            model,
            words,
            shapes,
            vocabulary,
        };
        derived.layouts = derived.layouts(reader);
        derived
            .check_stages()
            .and_then(|()| derived.check_files(reader))
            .map_err(|remark| vec![remark])?;
        Ok(derived)
    }

    /// The grammar that it is derived from.
    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// Where its meaning comes from.
    pub fn meaning(&self) -> Meaning {
        self.meaning
    }

    /// Whether a program ends with a number, as a process does.
    pub fn has_status(&self) -> bool {
        meaning::has_status(self.grammar)
    }

    /// Reads a program. Its conditions may be false.
    pub fn parse(&self, text: &str) -> Result<Program, Problem> {
        self.in_workshop(|workshop| Program::read(&mut workshop.engine, text.to_owned()))
    }

    /// How many tokens a text has, if it scans.
    pub fn count_tokens(&self, text: &str) -> Option<usize> {
        self.in_workshop(|workshop| workshop.reader.tokens(text).map(<[_]>::len))
    }

    /// Runs a legal program.
    pub fn run(&self, program: &Program, terms: &Terms, out: &mut dyn Write) -> Ran {
        self.in_workshop(|workshop| self.run_on(&mut workshop.engine, program, terms, out))
    }

    fn run_on(
        &self,
        engine: &mut Engine,
        program: &Program,
        terms: &Terms,
        out: &mut dyn Write,
    ) -> Ran {
        match engine.translate(&program.text, Detail::Fast) {
            Ok(()) => self.meaning.run(engine, &program.text, terms, out, None),
            Err(mut own) => Ran::new(Exit::TooLarge(own.problems.remove(0).message), 0),
        }
    }

    /// What a legal program does within so many steps that no test may rely on, if anything.
    pub fn left_open(&self, program: &Program, input: &str, steps: u64) -> Option<Problem> {
        let terms = Terms { input, steps: Some(steps), word_bits: None, is_strict: true };
        self.in_workshop(|Workshop { engine, .. }| {
            let ran = self.run_on(engine, program, &terms, &mut std::io::sink());
            let Exit::TooLarge(message) = ran.exit else { return None };
            let entries = Outline::new(&self.grammar.model, &engine.tree).entries;
            let culprit = entries.into_iter().find(|own| Some(own.node) == ran.stopped_at);
            Some(Problem { range: culprit.map_or(0..0, |own| program.bytes(own.tokens)), message })
        })
    }

    /// Whether a legal program's run rules come to ask for input.
    pub fn asks_for_input(&self, program: &Program) -> bool {
        self.forgiving_run(program, "").has_read
    }

    /// What a run comes across, with the values of its phrases.
    fn forgiving_run(&self, program: &Program, input: &str) -> Notes {
        let mut notes = Notes { values: Some(Default::default()), ..Notes::default() };
        self.in_workshop(|Workshop { engine, .. }| {
            if engine.decorate(&program.text, Detail::Fast, true).is_ok() {
                let terms = Terms { input, steps: Some(1_000_000), ..Terms::default() };
                self.meaning.run(
                    engine,
                    &program.text,
                    &terms,
                    &mut std::io::sink(),
                    Some(&mut notes),
                );
            }
        });
        notes
    }

    /// Another input for the same program, different for each `variant`.
    pub fn vary_input(&self, input: &str, variant: usize) -> String {
        input::vary(input, variant)
    }

    fn in_workshop<T>(&self, work: impl FnOnce(&mut Workshop<'g>) -> T) -> T {
        let free = || self.workshops.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = free().pop();
        let mut workshop = spare.unwrap_or_else(|| Workshop::new(self.grammar, &self.words));
        let result = work(&mut workshop);
        free().push(workshop);
        result
    }

    fn with_grower<T>(
        &self,
        Workshop { engine, reader, tree, heap, scratch }: &mut Workshop,
        mut dice: Dice,
        routes: &Routes,
        size: u32,
        work: impl FnOnce(&mut Grower, &mut Engine) -> T,
    ) -> T {
        let Derived { model, shapes, needs, vocabulary, lore, .. } = self;
        let terrain = Terrain { model, shapes, routes, needs, vocabulary, lore };
        let style = Style::draw(&terrain, &mut dice, size);
        tree.clear();
        heap.reset(self.words.stems());
        let mut eval = Interpreter::new(model, "", tree, heap, scratch);
        eval.budget += 20_000 * style.size as usize;
        let mut reads_as =
            |text: &str, terminal: usize| reader.reads_as(text, &model.symbols[terminal].name);
        work(&mut Grower::new(terrain, eval, &mut reads_as, dice, style), engine)
    }

    fn bans(&self, without: &[&str]) -> Vec<bool> {
        let mut is_banned = vec![false; self.model.productions.len()];
        for feature in self.features.iter().filter(|own| without.contains(&&*own.name)) {
            feature.productions.iter().for_each(|&own| is_banned[own] = true);
        }
        // An idiom goes with the last production that has one of its literals.
        let (productions, real) = (&self.model.productions, self.grammar.model.productions.len());
        let is_gone = |&literal: &usize| {
            let mut having =
                (0..real).filter(|&own| productions[own].symbols.contains(&literal)).peekable();
            self.model.literal(literal).is_some()
                && having.peek().is_some()
                && having.all(|own| is_banned[own])
        };
        if is_banned.contains(&true) && real < productions.len() {
            let gone: Vec<usize> = (1..self.model.terminals).filter(is_gone).collect();
            for (is_banned, idiom) in is_banned.iter_mut().zip(productions).skip(real) {
                *is_banned |= idiom.symbols.iter().any(|own| gone.contains(own));
            }
        }
        is_banned
    }

    fn routes(&self, without: &[&str]) -> Arc<Routes> {
        let mut is_banned = self.bans(without);
        for (is_banned, production) in is_banned.iter_mut().zip(&self.model.productions) {
            *is_banned |= production.hints.weight == Some(0.0) || features::is_slip(production);
        }
        self.routes_without(is_banned)
    }

    fn routes_without(&self, is_banned: Vec<bool>) -> Arc<Routes> {
        let mut known = self.routes.lock().unwrap_or_else(PoisonError::into_inner);
        let position = known.iter().position(|own| own.0 == is_banned).unwrap_or_else(|| {
            let routes = Arc::new(Routes::new(&self.model, &self.shapes, &is_banned));
            known.push((is_banned, routes));
            known.len() - 1
        });
        known[position].1.clone()
    }

    fn symbol(&self, phrase: &Phrase) -> usize {
        self.model.productions[phrase.production].symbols[0]
    }

    fn terminal(&self, program: &Program, token: usize) -> usize {
        self.terminals[program.tokens[token].terminal as usize]
    }

    fn sort(&self, program: &Program, token: usize) -> Option<Sort> {
        (token < program.length())
            .then(|| self.vocabulary.stocks[self.terminal(program, token)].sort)
    }

    fn tokens_of(&self, program: &Program, sort: Sort) -> impl Iterator<Item = usize> {
        (0..program.length()).filter(move |&token| self.sort(program, token) == Some(sort))
    }
}
