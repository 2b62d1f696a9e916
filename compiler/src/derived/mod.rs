//! A language from one file: its generator, its shrinker and its reference, all derived from a grammar.
//!
//! Nothing here knows a language. The generator keeps a working program and edits it:
//!
//! - `analysis` reads off the grammar what part each symbol plays;
//! - `solver` grows one phrase whose conditions hold at a given place;
//! - `edit` changes a program, runs it, and mends or drops the change;
//! - `study` edits in search of small programs that each do something new, and keeps them in a pool;
//! - `compose` makes test programs of those;
//! - `policy` has every weight.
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

mod analysis;
mod broken;
mod compose;
mod draft;
mod edit;
mod features;
mod files;
mod health;
mod input;
mod kinds;
mod lists;
mod lookups;
mod meaning;
#[doc(hidden)]
pub mod phrases;
mod policy;
mod printing;
mod program;
mod punctuation;
mod reach;
mod shrink;
mod signals;
mod solver;
mod study;
mod templates;
#[cfg(test)]
mod tests;
mod trace;
mod values;

pub use health::Health;
pub use meaning::{BROKEN_RULE, Meaning, Ran, Terms};
pub use program::Program;
pub use reach::Reach;
pub use shrink::Edit;
pub use study::{Halt, Study};

use crate::eval::interpreter::Cause;
use crate::grammar::Grammar;
use crate::machine::Exit;
use crate::model::Model;
use crate::problem::{Problem, Remark};
use crate::syntax::outline::Outline;
use crate::translation::{Detail, Engine};
use crate::words::Words;
use analysis::purposes::Purpose;
use analysis::routes::Routes;
use analysis::shapes::Shapes;
use analysis::vocabulary::{Reader, Sort, Vocabulary};
use features::Feature;
use printing::Spacing;
use program::Phrase;
use solver::schedule::Schedules;
use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use study::pool::Pool;
use trace::Trace;

/// The most steps of a run that only serves to learn about a program.
const TRACED_STEPS: u64 = 1_000_000;

/// The language that a grammar defines.
pub struct Derived<'g> {
    grammar: &'g Grammar,
    /// The grammar's model with its idioms as further productions. Its symbols are numbered anew.
    model: Model,
    words: Words,
    /// For each terminal of the grammar, its number in `model`.
    terminals: Vec<usize>,
    /// For each idiom, the terminals of the grammar that its literals scan as.
    idiom_tokens: Vec<Vec<usize>>,
    meaning: Meaning,
    may_read: bool,
    shapes: Shapes,
    purposes: Vec<Purpose>,
    schedules: Schedules,
    vocabulary: Vocabulary,
    spacing: Spacing,
    layouts: Vec<&'static str>,
    features: Vec<Feature>,
    pool: Pool,
    /// For each set of productions that has been switched off.
    routes: Mutex<Vec<(Vec<bool>, Arc<Routes>)>>,
    workspaces: Mutex<Vec<Workspace<'g>>>,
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
struct Workspace<'g> {
    engines: [Engine<'g>; 2],
    reader: Reader<'g>,
    buffers: solver::Buffers,
}

impl<'g> Derived<'g> {
    /// Studies a grammar. It is an error if no legal program can be found, or if a rule cannot be evaluated.
    pub fn new(grammar: &'g Grammar) -> Result<Self, Vec<Remark>> {
        let mut derived = Derived::unstudied(grammar)?;
        match derived.study(&Study::default()) {
            Err(Halt::Error(remark)) => Err(vec![remark]),
            _ => Ok(derived),
        }
    }

    /// The same without a [study](Derived::study). It is quick, and reads and runs programs as well, but generates them badly.
    pub fn unstudied(grammar: &'g Grammar) -> Result<Self, Vec<Remark>> {
        let (model, words) = grammar.hinted().map_err(|flaws| {
            flaws.into_iter().map(|flaw| flaw.locate(&grammar.files)).collect::<Vec<_>>()
        })?;
        let (vocabulary, reader) = (Vocabulary::new(grammar, &model), &mut Reader::new(grammar));
        let ends_line = |symbol: usize| {
            model.is_terminal(symbol) && vocabulary.plainest(symbol).ends_with('\n')
        };
        let shapes = Shapes::new(&model, ends_line);
        let own_terminals = grammar.model.symbols[..grammar.model.terminals].iter();
        let number =
            |name: &str| model.symbols.iter().position(|own| own.name == name).unwrap_or(0);
        let mut derived = Derived {
            grammar,
            terminals: own_terminals.map(|own| number(&own.name)).collect(),
            idiom_tokens: (model.productions[grammar.model.productions.len()..].iter())
                .map(|idiom| vocabulary.tokens_of(&model, idiom, reader))
                .collect(),
            meaning: Meaning::of(grammar),
            may_read: meaning::may_read(grammar),
            purposes: (0..model.productions.len())
                .map(|own| Purpose::of(&model, &shapes, &vocabulary, own))
                .collect(),
            schedules: Schedules::new(grammar, &model),
            features: features::survey(&model, &shapes),
            spacing: Spacing::new(reader),
            layouts: Vec::new(),
            pool: Pool::default(),
            routes: Mutex::default(),
            workspaces: Mutex::default(),
            model,
            words,
            shapes,
            vocabulary,
        };
        derived.layouts = derived.layouts(reader);
        derived
            .check_feature_names()
            .and_then(|()| derived.check_files(reader))
            .and_then(|()| derived.check_probes())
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
        self.in_workspace(|workspace| {
            self.check_file_ends(text, workspace)?;
            Program::read(&mut workspace.engines[0], text.to_owned())
        })
    }

    /// How many tokens a text has, if it scans.
    pub fn count_tokens(&self, text: &str) -> Option<usize> {
        self.in_workspace(|workspace| workspace.reader.tokens(text).map(<[_]>::len))
    }

    /// Runs a legal program.
    pub fn run(&self, program: &Program, terms: &Terms, out: &mut dyn Write) -> Ran {
        self.in_workspace(|workspace| self.run_on(&mut workspace.engines[0], program, terms, out))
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
            Err(mut own) => {
                let is_broken = self.meaning == Meaning::Rules
                    && engine.failures.first().is_some_and(|own| own.cause == Cause::Error);
                let message = own.problems.remove(0).message;
                Ran::new(
                    Exit::TooLarge(if is_broken {
                        format!("{BROKEN_RULE}: {message}")
                    } else {
                        message
                    }),
                    0,
                )
            }
        }
    }

    /// What a legal program does within so many steps that no test may rely on, if anything.
    pub fn left_open(&self, program: &Program, input: &str, steps: u64) -> Option<Problem> {
        let terms = Terms { input, steps: Some(steps), word_bits: None, is_strict: true };
        self.in_workspace(|Workspace { engines: [engine, _], .. }| {
            let ran = self.run_on(engine, program, &terms, &mut std::io::sink());
            let Exit::TooLarge(message) = ran.exit else { return None };
            let entries = Outline::new(&self.grammar.model, &engine.tree).entries;
            let culprit = entries.into_iter().find(|own| Some(own.node) == ran.stopped_at);
            Some(Problem { range: culprit.map_or(0..0, |own| program.bytes(own.tokens)), message })
        })
    }

    /// Whether a legal program comes to ask for input.
    pub fn asks_for_input(&self, program: &Program) -> bool {
        self.may_read && self.traced_run(program, "").has_read
    }

    /// What a run does, with the values of its phrases.
    fn traced_run(&self, program: &Program, input: &str) -> Trace<'_> {
        let mut trace = Trace::default();
        (trace.values, trace.data) = (Some(Default::default()), &self.grammar.model.data);
        self.in_workspace(|Workspace { engines: [engine, _], .. }| {
            if engine.decorate(&program.text, Detail::Fast, true).is_ok() {
                let terms = Terms { input, steps: Some(TRACED_STEPS), ..Terms::default() };
                trace.restart(engine.tree.size(), u32::MAX);
                self.meaning.run(
                    engine,
                    &program.text,
                    &terms,
                    &mut std::io::sink(),
                    Some(&mut trace),
                );
            }
        });
        trace
    }

    /// Another input for the same program, different for each `variant`.
    pub fn vary_input(&self, input: &str, variant: usize) -> String {
        input::vary(input, variant)
    }

    fn in_workspace<T>(&self, work: impl FnOnce(&mut Workspace<'g>) -> T) -> T {
        let free = || self.workspaces.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = free().pop();
        let mut workspace = spare.unwrap_or_else(|| {
            let engines = [(); 2].map(|()| Engine::with_words(self.grammar, &self.words));
            Workspace { engines, reader: Reader::new(self.grammar), buffers: Default::default() }
        });
        // Only an editor wants to know of failed look-ups, and a long run has many.
        workspace.engines.iter_mut().for_each(|engine| engine.scratch.misses = None);
        let result = work(&mut workspace);
        free().push(workspace);
        result
    }

    /// Whether only the user's seeds are known to work, since nothing here says what programs mean.
    fn is_blind(&self) -> bool {
        self.meaning == Meaning::Legality && !self.pool.seeds.is_empty()
    }

    /// How often the most patient hint lets a loop turn.
    fn most_turns(&self) -> u32 {
        self.model.productions.iter().map(|own| own.hints.turns).fold(policy::REPEATS, u32::max)
    }

    fn bans(&self, without: &[&str]) -> Vec<bool> {
        let mut is_banned = vec![false; self.model.productions.len()];
        for feature in self.features.iter().filter(|own| without.contains(&&*own.name)) {
            feature.productions.iter().for_each(|&own| is_banned[own] = true);
        }
        let (is_gone, real) = (self.gone_symbols(&is_banned), self.grammar.model.productions.len());
        for (is_banned, tokens) in is_banned[real..].iter_mut().zip(&self.idiom_tokens) {
            *is_banned |= tokens.iter().any(|&own| is_gone[own]);
        }
        is_banned
    }

    /// By symbol of the grammar, whether all the productions that have it are banned. No idiom may write such a token.
    fn gone_symbols(&self, is_banned: &[bool]) -> Vec<bool> {
        let mut is_gone = vec![None; self.grammar.model.symbols.len()];
        for (production, is_banned) in self.grammar.model.productions.iter().zip(is_banned) {
            for &symbol in &production.symbols {
                *is_gone[symbol].get_or_insert(true) &= is_banned;
            }
        }
        is_gone.into_iter().map(|own| own == Some(true)).collect()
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
