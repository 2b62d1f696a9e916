//! The kinds of value that operands give, and which of those may be objects.
//!
//! A kind is a constructor of the operands' type, counted from 1 as in a [trace](super::trace::Activity).

use super::draft::Draft;
use super::program::Phrase;
use super::{Derived, policy};
use crate::eval::values::Values;
use crate::model::{Constructor, Place, Type};
use crate::translation::Engine;

/// Only so many parts of an attribute are hashed.
const TYPE_PARTS: usize = 8;

/// A set of constructors. Those past the width of a word are left out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Constructors(pub usize);

impl Constructors {
    pub fn insert(&mut self, constructor: u32) {
        self.0 |= 1usize.unbounded_shl(constructor);
    }

    pub fn contains(self, constructor: u32) -> bool {
        self.0.unbounded_shr(constructor) & 1 == 1
    }
}

impl FromIterator<u32> for Constructors {
    fn from_iter<I: IntoIterator<Item = u32>>(constructors: I) -> Self {
        let mut all = Constructors::default();
        constructors.into_iter().for_each(|own| all.insert(own));
        all
    }
}

impl Derived<'_> {
    /// None if operands give plain numbers, or there are no run rules.
    fn constructors(&self) -> &[Constructor] {
        let mut actions = self.model.meaning.actions.iter();
        let data = actions.find_map(|action| match action.result {
            Type::Data(data)
                if action.symbols.iter().any(|&own| self.shapes.roles[own].is_operand) =>
            {
                Some(data)
            }
            _ => None,
        });
        data.map_or(&[], |own| &self.model.data[own].constructors)
    }

    /// Each with how likely a scenario is to be about it. Those that hold a cell may be objects, and so
    /// may those that no literal gives, since a definition can keep its objects in a table by number.
    pub(super) fn kinds_of_object(&self) -> Vec<(u32, f32)> {
        let is_literal = |constructor: u32| {
            let mut all = self.pool.handled.iter().zip(&self.purposes);
            all.any(|(handled, purpose)| purpose.is_literal && handled.contains(constructor))
        };
        let weight = |constructor: u32, Constructor { fields, .. }: &Constructor| {
            if fields.iter().any(|own| matches!(own.1, Type::Cell(_))) {
                return policy::OBJECT_SCENARIO;
            }
            f32::from(!fields.is_empty() && !is_literal(constructor))
        };
        (1..).zip(self.constructors()).map(|(nth, own)| (nth, weight(nth, own))).collect()
    }

    /// A hash of what is known of an operand before the run, such as its type; 0 for another phrase.
    pub(super) fn static_type(&self, engine: &Engine, phrase: &Phrase) -> u64 {
        let (model, symbol) = (&self.model, self.symbol(phrase));
        let hash = |&slot: &u32| {
            let attribute = &model.attributes[model.symbols[symbol].attributes[slot as usize]];
            let value = engine.tree.get(phrase.node, Place { occurrence: 0, slot });
            // What is threaded through a phrase says where it stands, and not what it is.
            let is_own = attribute.partner.is_none() && self.shapes.roles[symbol].is_operand;
            is_own.then(|| Values::new(model, &engine.heap, TYPE_PARTS).hash(&attribute.ty, value))
        };
        self.schedules.synthesized[symbol].iter().filter_map(hash).fold(0, |all, own| all ^ own)
    }

    /// Whether it holds nothing, as a null does.
    pub(super) fn is_empty_value(&self, constructor: u32) -> bool {
        self.constructors().get(constructor as usize - 1).is_some_and(|own| own.fields.is_empty())
    }
}

impl Draft<'_, '_> {
    /// The operands that gave a value, each with its constructor.
    pub fn operands(&self) -> impl Iterator<Item = (&Phrase, u32)> {
        let (language, phrases) = (self.language, self.program.phrases.iter());
        let operands = phrases.filter(|own| language.shapes.roles[language.symbol(own)].is_operand);
        operands.map(|own| (own, self.trace.of(own.node).constructor)).filter(|own| own.1 > 0)
    }

    /// The productions with run rules that gave or took a value, each with its constructor.
    pub fn handled(&self) -> Vec<(usize, u32)> {
        let (language, phrases) = (self.language, &self.program.phrases);
        let acts = |own: &&Phrase| {
            language.purposes[own.production].acts
                && !language.shapes.roles[language.symbol(own)].is_list
        };
        let mut handled = Vec::new();
        for (operand, constructor) in self.operands().filter(|own| acts(&own.0)) {
            let outwards = std::iter::successors(Some(operand), |own| Some(&phrases[own.parent?]));
            handled.extend(outwards.filter(acts).take(2).map(|own| (own.production, constructor)));
        }
        handled
    }
}
