//! Grows a derivation from the top, so that its conditions hold.
//!
//! Each production has a [recipe](super::survey::needs::Recipe): grow this child, check that. When a
//! step fails, an earlier one that it rests on is taken again; when that does not help, another
//! production is tried. Attributes are the engine's own, computed as they are needed.

mod attributes;
mod choosing;
mod errands;
mod lists;
mod loops;
mod spelling;
mod steps;
pub mod style;

pub use errands::Errand;

use super::dice::Dice;
use super::survey::lore::{Lore, Marker};
use super::survey::needs::{Needs, Recipe};
use super::survey::routes::Routes;
use super::survey::shapes::Shapes;
use super::survey::vocabulary::Vocabulary;
use crate::eval::interpreter::Interpreter;
use crate::model::{Model, Place, Type, Value};
use crate::syntax::tree::Node;
use crate::words::Word;
use std::ops::Range;
use style::Style;

/// All that is known of a language beforehand.
#[derive(Clone, Copy)]
pub struct Terrain<'a> {
    pub model: &'a Model,
    pub shapes: &'a Shapes,
    pub routes: &'a Routes,
    pub needs: &'a Needs,
    pub vocabulary: &'a Vocabulary,
    pub lore: &'a Lore,
}

/// Why a step could not be taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setback {
    Refused,
    /// It needs an attribute of what has not been grown yet.
    Blocked,
}

pub type Grown<T = ()> = Result<T, Setback>;

/// Where a phrase hangs.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub parent: Node,
    pub occurrence: u32,
    pub symbol: usize,
}

impl Site {
    /// The root hangs from the first node of the tree, which stands for nothing.
    pub fn is_root(self) -> bool {
        self.parent == 1
    }
}

/// What is asked of a phrase, beyond being legal.
#[derive(Debug, Clone, Copy, Default)]
pub struct Order {
    /// How many productions that are no leaves it may spend on itself and its kin.
    pub size: u32,
    /// An earlier phrase to follow.
    guide: Option<Node>,
    errand: Option<Errand>,
    aim: Aim,
    /// Of a list, where its items' orders are in [`Grower::plans`].
    plan: Option<(u32, u32)>,
    /// How far a list has gone past its plan.
    overrun: u8,
    /// How many sequences it lies in.
    depth: u8,
    /// It is the body of something that has a name, and so may end by giving a value.
    is_routine: bool,
    /// It is set apart already, so brackets around all of it would be idle.
    is_bracketed: bool,
    /// It lies in a loop whose test has this name, and should end by changing that.
    counter: Option<Name>,
}

/// A terminal and its spelling. In an aim, the empty word stands for any.
type Name = (usize, Word);

/// What a phrase must contain: a production, so many times over, and then another production or a name.
#[derive(Debug, Clone, Copy, Default)]
struct Aim {
    marker: Option<Marker>,
    repeats: u32,
    then: Option<usize>,
    name: Option<Name>,
}

impl Aim {
    fn is_set(&self) -> bool {
        self.marker.is_some() || self.name.is_some()
    }
}

impl Order {
    pub fn sized(size: u32) -> Self {
        Order { size, ..Order::default() }
    }
}

/// A step that was put off until more is known.
#[derive(Clone, Copy)]
struct Deferred {
    node: Node,
    step: usize,
    order: Order,
    is_done: bool,
}

/// How long each of a grower's logs was.
#[derive(Clone, Copy, Default)]
struct Save([u32; 6]);

/// The logs that are cut back when the search backs up.
#[derive(Default)]
struct Logs {
    /// The cells that have become known.
    trail: Vec<u32>,
    deferred: Vec<Deferred>,
    /// Which of the deferred steps have been taken.
    resumed: Vec<usize>,
    /// Each token, and each first use of a name.
    spelt: Vec<Name>,
    coined: Vec<Name>,
    finished: Vec<Finished>,
}

#[derive(Clone, Copy)]
struct Finished {
    symbol: u32,
    node: Node,
    /// How many it has that are no literals.
    tokens: u32,
}

pub struct Grower<'a> {
    terrain: Terrain<'a>,
    model: &'a Model,
    pub eval: Interpreter<'a>,
    pub dice: Dice<'a>,
    pub style: Style,
    reader: &'a mut (dyn FnMut(&str, usize) -> bool + 'a),
    /// For each cell of the tree, whether its child or its value is there.
    is_known: Vec<bool>,
    logs: Logs,
    /// Stacks, of which each phrase under way has a part.
    demands: Vec<(Place, Value)>,
    saves: Vec<Save>,
    tried: Vec<usize>,
    candidates: Vec<(usize, f32)>,
    plans: Vec<Order>,
    /// The attributes in which the token now being spelt may be found.
    sources: Option<(Node, &'a [(Place, Type)])>,
    focus: errands::Focus,
    /// For each production, how new names have fared in it: tried, and refused.
    novelty: Vec<[u16; 2]>,
    /// A production and one of its conditions, which is to be false.
    breach: Option<(Node, usize)>,
    /// How many more phrases may be begun.
    fuel: u32,
    nesting: u32,
    /// A phrase is having a second try with more size, so its parts get none.
    is_overdrawn: bool,
    /// How many names there were to choose from, when one was last looked up.
    choices: u32,
    /// The production and the rule of each condition that has been found false.
    pub refusals: Vec<(usize, usize)>,
}

impl<'a> Grower<'a> {
    /// `reader` says whether a text scans as a terminal.
    pub fn new(
        terrain: Terrain<'a>,
        eval: Interpreter<'a>,
        reader: &'a mut (dyn FnMut(&str, usize) -> bool + 'a),
        dice: Dice<'a>,
        style: Style,
    ) -> Self {
        let literals = terrain.vocabulary.stocks.iter();
        eval.tree.spellings =
            literals.map(|own| own.plain.first().map_or(0, |word| word.0)).collect();
        Grower {
            terrain,
            model: terrain.model,
            eval,
            dice,
            fuel: 0,
            style,
            reader,
            is_known: Vec::new(),
            logs: Logs::default(),
            demands: Vec::new(),
            saves: Vec::new(),
            tried: Vec::new(),
            candidates: Vec::new(),
            plans: Vec::new(),
            sources: None,
            focus: errands::Focus::Free,
            novelty: vec![[0; 2]; terrain.model.productions.len()],
            breach: None,
            nesting: 0,
            is_overdrawn: false,
            choices: 0,
            refusals: Vec::new(),
        }
    }

    /// Grows a whole program, and gives the site of its root.
    pub fn program(&mut self) -> Option<Site> {
        let parent = self.eval.tree.add(0, [0].into_iter(), 0);
        self.is_known.resize(self.eval.tree.size(), false);
        let site = Site { parent, occurrence: 1, symbol: self.model.start };
        self.refuel(self.style.size + self.style.obsession.map_or(0, |own| own.count));
        self.grow(site, Order::sized(self.style.size), 0..0).ok()?;
        self.resume(0, true).ok()?;
        Some(site)
    }

    fn refuel(&mut self, size: u32) {
        self.fuel = size.saturating_add(4).saturating_mul(600);
    }

    /// Puts another phrase in the place of a node, such that the rest of the program stays legal.
    pub fn remake(&mut self, node: Node, order: Order) -> bool {
        self.replace(node, |grower, site, demands| grower.grow(site, order, demands))
    }

    /// The same, with a leaf that has no name.
    pub fn remake_harmlessly(&mut self, node: Node) -> bool {
        self.focus = errands::Focus::NoNames;
        let is_remade = self.remake(node, Order::default());
        self.focus = errands::Focus::Free;
        is_remade
    }

    /// Makes a node again by this production: with one of its conditions false, or as it comes.
    pub fn spoil(&mut self, node: Node, production: usize, rule: Option<usize>) -> bool {
        let guide = Some(node).filter(|&own| self.eval.tree.production(own) == production);
        let is_spoilt = self.replace(node, |grower, site, demands| {
            let new = grower.hang(site, production);
            grower.breach = rule.map(|rule| (new, rule));
            grower.fill(new, Order { guide, ..Order::default() }, demands)
        });
        self.breach = None;
        is_spoilt
    }

    fn replace(
        &mut self,
        node: Node,
        by: impl FnOnce(&mut Self, Site, Range<usize>) -> Grown,
    ) -> bool {
        let (site, save) = (self.site(node), self.save());
        let production = &self.model.productions[self.eval.tree.production(node)];
        for &slot in &self.terrain.needs.synthesized[site.symbol] {
            let place = Place { occurrence: 0, slot };
            // Where every attribute is computed, most are code, which is bound to change.
            let is_scope =
                matches!(self.model.slot(production, place).1, Type::Map(..) | Type::Set(_));
            if (is_scope || !self.terrain.needs.is_thorough) && self.know(node, place).is_ok() {
                self.demands.push((place, self.eval.tree.get(node, place)));
            }
        }
        self.refuel(0);
        // What idioms declare is seldom declared again in just the same way.
        self.fuel >>= if self.terrain.shapes.roles[site.symbol].is_authored { 4 } else { 0 };
        let first = self.logs.deferred.len();
        let grown = by(self, site, 0..self.demands.len()).and_then(|()| self.resume(first, true));
        self.demands.clear();
        if grown.is_err() {
            self.restore(save);
            self.put(site, node);
        }
        grown.is_ok()
    }

    /// Puts a node back where it was.
    pub fn put(&mut self, site: Site, node: Node) {
        self.eval.tree.attach(site.parent, site.occurrence, node);
        self.is_known[(site.parent - site.occurrence) as usize] = true;
    }

    fn recipe(&self, node: Node) -> &'a Recipe {
        &self.terrain.needs.recipes[self.eval.tree.production(node)]
    }

    fn save(&self) -> Save {
        let Logs { trail, deferred, resumed, spelt, coined, finished } = &self.logs;
        let lengths =
            [trail.len(), deferred.len(), resumed.len(), spelt.len(), coined.len(), finished.len()];
        Save(lengths.map(|length| length as u32))
    }

    fn restore(&mut self, save: Save) {
        let [trail, deferred, resumed, spelt, coined, finished] = save.0.map(|own| own as usize);
        let logs = &mut self.logs;
        logs.trail.drain(trail..).for_each(|cell| self.is_known[cell as usize] = false);
        logs.resumed.drain(resumed..).for_each(|index| logs.deferred[index].is_done = false);
        logs.deferred.truncate(deferred);
        logs.spelt.truncate(spelt);
        logs.coined.truncate(coined);
        logs.finished.truncate(finished);
    }
}
