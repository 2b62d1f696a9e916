//! Translates programs by a grammar.

use crate::eval::interpreter::{Cause, Failure, Interpreter, Scratch};
use crate::eval::readings::Search;
use crate::grammar::Grammar;
use crate::heap::{EMPTY, Heap};
use crate::machine::Listing;
use crate::model::{Place, Value};
use crate::problem::{Problem, line_at};
use crate::syntax::outline::Outline;
use crate::syntax::parser::Parser;
use crate::syntax::transitions::Transitions;
use crate::syntax::tree::Tree;
use crate::words::Words;

/// How much a translation records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only the result.
    Fast,
    /// Every node, and what fired at it.
    Traced,
    /// The same, evaluated by the dependency graph and not by the plan.
    ByGraph,
}

/// Why a text has no translation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// It does not parse.
    Syntax,
    /// A condition is false in every parse.
    Condition,
    /// A rule could not be evaluated, which is the grammar's fault.
    Breakdown,
}

/// A refusal and its places in the text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    /// The kind of cause.
    pub refusal: Refusal,
    /// At least one.
    pub problems: Vec<Problem>,
}

/// Translates one text after another, in buffers that it keeps.
pub struct Engine<'g> {
    pub(crate) grammar: &'g Grammar,
    transitions: Transitions<'g>,
    parser: Parser,
    pub(crate) tree: Tree,
    pub(crate) heap: Heap,
    pub(crate) scratch: Scratch,
    /// The root's code, flattened.
    code: Value,
    pub(crate) parsed: bool,
    /// How many of the heap's stems outlast a translation.
    stems: usize,
    /// What went wrong in the latest translation, if it parsed.
    pub(crate) failures: Vec<Failure>,
}

impl<'g> Engine<'g> {
    /// An engine for this grammar. Each thread needs its own.
    pub fn new(grammar: &'g Grammar) -> Self {
        Engine::with_words(grammar, &grammar.words)
    }

    /// `words` are the grammar's own, and perhaps more.
    pub(crate) fn with_words(grammar: &'g Grammar, words: &Words) -> Self {
        Engine {
            grammar,
            transitions: Transitions::new(&grammar.scanner),
            parser: Parser::default(),
            tree: Tree::with_registers(grammar.compact.as_ref().map_or(&[], |own| &own.registers)),
            heap: Heap::new(words.clone()),
            scratch: Scratch::default(),
            code: EMPTY,
            parsed: false,
            stems: words.stems(),
            failures: Vec::new(),
        }
    }

    /// Parses and decorates a text. The other methods then describe the result.
    pub fn translate(&mut self, text: &str, detail: Detail) -> Result<(), Rejection> {
        self.decorate(text, detail, detail != Detail::Fast)
    }

    /// With `is_complete`, the tree has a node for every production.
    pub(crate) fn decorate(
        &mut self,
        text: &str,
        detail: Detail,
        is_complete: bool,
    ) -> Result<(), Rejection> {
        let Grammar { model, table, plan, compact, target, .. } = self.grammar;
        self.code = EMPTY;
        let parsed = self.parse(text, is_complete);
        self.parsed = parsed.is_ok();
        parsed
            .map_err(|problem| Rejection { refusal: Refusal::Syntax, problems: vec![problem] })?;
        self.free_values();
        self.failures.clear();
        let mut interpreter =
            Interpreter::new(model, text, &mut self.tree, &mut self.heap, &mut self.scratch);
        interpreter.tracing = detail != Detail::Fast;
        let plan = plan.as_ref().filter(|_| detail != Detail::ByGraph);
        let compact =
            compact.as_ref().filter(|_| detail == Detail::Fast && !table.hidden_left_recursion);
        if compact.and_then(|compact| interpreter.execute(compact)).is_none() {
            let mut search = Search::new(&mut interpreter, plan, table.hidden_left_recursion);
            if let Err(failures) = search.decorate() {
                self.failures.clone_from(&failures);
                return Err(self.rejection(failures));
            }
        }
        if let Some((_, slot)) = target {
            self.code = self.heap.flatten(self.tree.get(self.tree.root, Place::new(0, *slot)));
        }
        Ok(())
    }

    pub(crate) fn free_values(&mut self) {
        self.heap.reset(self.stems);
    }

    /// Only splits a text into its tokens.
    pub fn scan(&mut self, text: &str) -> Result<(), Problem> {
        if text.len() > u32::MAX as usize / 32 {
            return Err(Problem { range: 0..0, message: "the text is too large".into() });
        }
        self.transitions.scan(text, &mut self.tree.tokens)
    }

    pub(crate) fn parse(&mut self, text: &str, complete: bool) -> Result<(), Problem> {
        let Grammar { model, table, .. } = self.grammar;
        self.scan(text)?;
        let parsed = self.parser.parse(table, &mut self.tree, complete);
        parsed.map_err(|stuck| stuck.explain(model, table, &self.tree, text))
    }

    /// The code; empty when the grammar has no machine.
    pub fn listing(&self) -> Listing<'_> {
        Listing::new(&self.heap, self.code)
    }

    fn rejection(&self, mut failures: Vec<Failure>) -> Rejection {
        // An error that follows a false condition is most likely its consequence.
        let refusal = if failures[0].cause == Cause::Condition {
            Refusal::Condition
        } else {
            Refusal::Breakdown
        };
        failures
            .retain(|failure| refusal == Refusal::Breakdown || failure.cause == Cause::Condition);
        let Grammar { model, files, .. } = self.grammar;
        let outline = Outline::new(model, &self.tree);
        let problem = |Failure { node, rule, mut message, .. }| {
            if refusal == Refusal::Breakdown {
                let production = &model.productions[self.tree.production(node)];
                let span = production
                    .rules
                    .get(rule)
                    .and_then(|rule| rule.span)
                    .unwrap_or(production.span);
                let file = &files[span.file];
                message +=
                    &format!(", in the rule at {}:{}", file.name, line_at(&file.text, span.start));
            }
            Problem { range: outline.range(&self.tree, node), message }
        };
        let mut problems: Vec<Problem> = failures.into_iter().map(problem).collect();
        problems.sort_by_key(|problem| problem.range.start);
        Rejection { refusal, problems }
    }
}
