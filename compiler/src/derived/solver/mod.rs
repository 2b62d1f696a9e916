//! Grows one new phrase for a place in a program, so that its conditions hold there.
//!
//! What the phrase inherits is known from the program's tree. Each production has a
//! [schedule](schedule::Schedule): grow this child, check that. When a step fails, an earlier one
//! that it rests on is taken again; when that does not help, another production is tried. A check
//! that needs what is not known is passed over, since the whole program is checked afterwards.

mod attributes;
mod choose;
mod inverse;
mod lookahead;
pub mod schedule;
mod spelling;
mod steps;

use super::Derived;
use super::analysis::routes::Routes;
use super::policy;
use crate::dice::Dice;
use crate::eval::interpreter::{Interpreter, Scratch};
use crate::model::{Model, Place, Value};
use crate::syntax::tree::{Node, Tree};
use crate::translation::Engine;
use crate::words::Word;

/// What is asked of a new phrase.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub symbol: usize,
    /// The node that it replaces, if that has its attributes.
    pub place: Option<Node>,
    /// The token at which it will stand.
    pub at: usize,
    /// Whether it must give the type, or the like, that this node gave.
    pub keeps_attributes: bool,
    /// Its parts may be idioms.
    pub has_idioms: bool,
    /// How many operators and constructs it may have.
    pub size: u32,
    /// A production that it must have.
    pub through: Option<usize>,
    /// A phrase that must lie inside that production.
    pub inner: Option<Inner<'a>>,
    /// Only a new item for a list is wanted, as this production would add it to `inner`.
    pub link: Option<usize>,
    /// The text of one of that production's operands.
    pub operand: Option<&'a str>,
    /// Conditions are not checked.
    pub is_careless: bool,
}

#[derive(Clone, Copy)]
pub struct Inner<'a> {
    pub symbol: usize,
    pub node: Option<Node>,
    pub text: &'a str,
}

/// What the solver draws from.
pub struct Palette<'a> {
    pub routes: &'a Routes,
    /// By production.
    pub weights: &'a [f32],
    /// By feature that a phrase has only where a test holds.
    pub is_unwanted: &'a [bool],
    /// Whether a text that a hint has chosen is free of the tokens of features that are off.
    pub admits: &'a mut dyn FnMut(&str) -> bool,
    /// The program's names, each with its terminal.
    pub names: Vec<(usize, String)>,
    /// Those that were evaluated shortly before its place, and so are likely to have a value there.
    pub read_names: Vec<(usize, String)>,
    /// If there are any, hardly another is used.
    pub only_names: &'a [(usize, String)],
    /// The one to use most.
    pub focus: Option<&'a (usize, String)>,
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Buffers {
    tree: Tree,
    scratch: Scratch,
    /// For each cell of the tree, whether its child or its value is there.
    is_known: Vec<bool>,
}

/// Why a step could not be taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Setback {
    Refused,
    /// It needs an attribute that is not known.
    Blocked,
}

type Grown<T = ()> = Result<T, Setback>;

/// Where a phrase hangs.
#[derive(Debug, Clone, Copy)]
struct Site {
    parent: Node,
    occurrence: u32,
    symbol: usize,
}

/// The part of the request that falls to one symbol.
#[derive(Debug, Clone, Copy, Default)]
struct Goal {
    size: u32,
    through: Option<usize>,
    has_inner: bool,
    /// The production is the one that was asked for, and not one that was drawn.
    is_requested: bool,
    /// The rest of its list is the request's inner phrase.
    is_link: bool,
    /// Of a list, how many items are still to come.
    items: Option<u32>,
    /// How many of its ancestors are larger than their sizes allowed.
    overdraft: u32,
}

/// How long the solver's logs were.
#[derive(Clone, Copy)]
struct Checkpoint {
    trail: usize,
    names: usize,
    tokens: usize,
}

pub struct Solver<'a, 'g, 'd> {
    language: &'a Derived<'g>,
    model: &'a Model,
    palette: Palette<'a>,
    request: Request<'a>,
    dice: &'a mut Dice<'d>,
    /// The program's tree.
    program: &'a Tree,
    eval: Interpreter<'a>,
    is_known: &'a mut Vec<bool>,
    /// The cells that have become known, to forget when the search backs up.
    trail: Vec<u32>,
    /// The nodes that stand for given text, and have no children.
    verbatim: Vec<(Node, &'a str)>,
    /// A stack of the values that are wanted of attributes.
    demands: Vec<(Place, Value)>,
    /// The node, and the step of it, in whose tables names are now looked up.
    tables: Option<(Node, &'a schedule::Child)>,
    /// The nodes under way, outermost first, each with the step at which it grows a child.
    awaited: Vec<(Node, usize)>,
    /// The list that was last ended early, and how many items in a row it has failed to get.
    stalled: (Node, u32),
    tokens: usize,
    /// How many more productions may be begun.
    fuel: u32,
    /// How many phrases that begin and end with a token lie around the one that is being grown.
    nesting: usize,
    /// The last condition that was false: its production, and its place among the rules.
    refusal: Option<(usize, usize)>,
}

/// The new phrase hangs from the first node of the tree, which stands for nothing.
const TOP: Node = 1;

impl<'a, 'g, 'd> Solver<'a, 'g, 'd> {
    /// `engine` has the program, and lends its heap.
    pub fn new(
        language: &'a Derived<'g>,
        engine: &'a mut Engine,
        buffers: &'a mut Buffers,
        palette: Palette<'a>,
        dice: &'a mut Dice<'d>,
    ) -> Self {
        let (model, Buffers { tree, scratch, is_known }) = (&language.model, buffers);
        tree.clear();
        is_known.clear();
        scratch.misses.get_or_insert_default().clear();
        Solver {
            language,
            model,
            palette,
            request: Request::default(),
            dice,
            program: &engine.tree,
            eval: Interpreter::new(model, "", tree, &mut engine.heap, scratch),
            is_known,
            trail: Vec::new(),
            verbatim: Vec::new(),
            demands: Vec::new(),
            tables: None,
            awaited: Vec::new(),
            stalled: (TOP, 0),
            tokens: 0,
            fuel: 0,
            nesting: 0,
            refusal: None,
        }
    }

    /// The text of a phrase, or else the last condition that was false, if one was.
    pub fn solve(mut self, request: Request<'a>) -> Result<String, Option<(usize, usize)>> {
        let fuel = if request.has_idioms { policy::IDIOM_FUEL } else { policy::FUEL };
        (self.request, self.fuel) = (request, fuel * (1 + request.size));
        self.eval.tree.add(0, [0].into_iter(), 0);
        self.is_known.resize(self.eval.tree.size(), false);
        self.demand_old_attributes();
        let goal = Goal {
            size: request.size,
            through: request.through,
            has_inner: request.inner.is_some(),
            is_requested: true,
            ..Goal::default()
        };
        let site = Site { parent: TOP, occurrence: 1, symbol: request.symbol };
        let grown = match request.link {
            Some(link) => self.add_item(site, link, goal),
            None => self.derive(site, goal, 0..self.demands.len()),
        };
        grown.map_err(|_| self.refusal)?;
        Ok(self.write())
    }

    /// Tables and counters are bound to change with the phrase, so only the others are kept.
    fn demand_old_attributes(&mut self) {
        let Request { symbol, place: Some(old), keeps_attributes: true, .. } = self.request else {
            return;
        };
        for &slot in &self.language.schedules.synthesized[symbol] {
            let attribute =
                &self.model.attributes[self.model.symbols[symbol].attributes[slot as usize]];
            if attribute.partner.is_none() {
                let place = Place { occurrence: 0, slot };
                self.demands.push((place, self.program.get(old, place)));
            }
        }
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { trail: self.trail.len(), names: self.palette.names.len(), tokens: self.tokens }
    }

    fn back_up(&mut self, to: Checkpoint) {
        self.trail.drain(to.trail..).for_each(|cell| self.is_known[cell as usize] = false);
        self.palette.names.truncate(to.names);
        self.tokens = to.tokens;
    }

    fn write(&self) -> String {
        let (tree, gap, mut text) = (&*self.eval.tree, self.language.spacing.gap, String::new());
        // Each node under way, with its next occurrence.
        let mut pending = vec![(tree.occurrence(TOP, 1), 1)];
        while let Some((node, next)) = pending.pop() {
            let production = &self.model.productions[tree.production(node)];
            if let Some((_, given)) = self.verbatim.iter().find(|own| own.0 == node) {
                text.extend([given, gap]);
                continue;
            } else if next == production.symbols.len() {
                continue;
            }
            pending.push((node, next + 1));
            let echoed = production.hints.echoes.iter().find(|echo| echo.0 == next);
            let at = echoed.map_or(next, |echo| echo.1);
            let (symbol, child) = (production.symbols[at], tree.occurrence(node, at as u32));
            let link = self.request.link.filter(|_| pending.len() == 1);
            let separator = link.and_then(|link| self.language.shapes.links[link]?.separator);
            if separator == Some(symbol) {
                continue;
            } else if !self.model.is_terminal(symbol) {
                pending.push((child, 1));
            } else if self.model.literal(symbol).is_some() {
                text.extend([self.language.vocabulary.plainest(symbol), gap]);
            } else {
                self.eval.heap.words.write(Word(tree.spellings[child as usize]), &mut text);
                text.push_str(gap);
            }
        }
        text
    }
}
