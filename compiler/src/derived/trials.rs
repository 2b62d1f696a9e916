//! What trial programs show of a language: which phrases print, read and loop.

use super::dice::Dice;
use super::draft::Draft;
use super::grow::Grower;
use super::meaning::Meaning;
use super::survey::lore::{Lore, Marker};
use super::survey::needs::{Task, has_table};
use super::survey::routes::{FAR, Goal};
use super::survey::vocabulary::{Reader, Sort};
use super::{Derived, Workshop, input};
use crate::machine::Machine;
use crate::machine::overseer::Mishap;
use crate::model::{Effect, Op};
use crate::syntax::tree::Node;
use crate::translation::Refusal;
use crate::words::Word;
use std::collections::{BTreeMap, BTreeSet};

/// More are run where few of them print.
const TRIALS: u64 = 120;
const MAX_TRIALS: u64 = 600;
const SIZE: u32 = 6;

/// A production, and the terminal and text of a name in it that the grammar's rules know.
type Key = (usize, Option<(usize, String)>);

#[derive(Default)]
struct Tally {
    seen: BTreeMap<Key, u32>,
    /// For each phrase that printed or read, the keys from it up to its statement.
    printed: Vec<Vec<Key>>,
    read: Vec<Vec<Key>>,
    calls: BTreeSet<usize>,
    loops: Vec<usize>,
    enders: Vec<usize>,
    breakdowns: u64,
    undefined: u64,
}

impl Derived<'_> {
    /// What can be told without a trial.
    pub(super) fn first_lore(&mut self, reader: &mut Reader) {
        let mut steps = self.needs.recipes.iter().flat_map(|recipe| &recipe.steps);
        self.lore = Lore {
            declares: steps.any(|step| matches!(&step.task, Task::Grow(own) if !own.sources.is_empty() || own.choice.is_some())),
            ignores_case: self.grammar.definition.ignore_case,
            routines: (0..self.model.productions.len()).filter(|&own| self.is_routine(own)).collect(),
            declaring_lists: (0..self.model.symbols.len()).filter(|&own| self.declares(own)).collect(),
            is_additive: self.additive(),
            ..Lore::default()
        };
        self.lore.entries = self.entries(reader);
    }

    fn is_name(&self, symbol: usize) -> bool {
        self.vocabulary.stocks.get(symbol).is_some_and(|own| own.sort == Sort::Name)
    }

    fn is_routine(&self, production: usize) -> bool {
        let symbols = &self.model.productions[production].symbols;
        let has_body =
            self.shapes.roles[symbols[0]].is_major && !self.shapes.sharers[production].is_empty();
        let has_parameters = symbols
            .windows(2)
            .any(|pair| self.is_name(pair[0]) && self.model.literal(pair[1]) == Some("("));
        has_body && has_parameters
    }

    fn declares(&self, list: usize) -> bool {
        let mut results = self.needs.synthesized[list]
            .iter()
            .flat_map(|&slot| self.model.attributes_of(list).nth(slot as usize));
        self.shapes.roles[list].is_sequence && results.any(|own| has_table(&self.model, &own.ty, 0))
    }

    fn additive(&self) -> Vec<bool> {
        let model = &self.model;
        let is_plus = |symbol: usize| {
            self.vocabulary.stocks.get(symbol).is_some_and(|own| {
                own.plain.iter().any(|&word| matches!(&*self.words.text(word), "+" | "-"))
            })
        };
        let may_be_plus = |symbol: usize| {
            is_plus(symbol)
                || model.symbols[symbol].productions.iter().any(
                    |&own| matches!(model.productions[own].symbols[1..], [only] if is_plus(only)),
                )
        };
        let mut all: Vec<bool> = model
            .productions
            .iter()
            .map(|own| matches!(own.symbols[1..], [_, sign, _] if may_be_plus(sign)))
            .collect();
        for &index in &self.routes(&[]).units {
            all[index] = model.symbols[model.productions[index].symbols[1]]
                .productions
                .iter()
                .any(|&own| all[own]);
        }
        all
    }

    /// The names that the start symbol's conditions or the machine ask for, each in the plainest
    /// production that gives a name to a body.
    fn entries(&mut self, reader: &mut Reader) -> Vec<Marker> {
        let (model, routes) = (&self.model, self.routes(&[]));
        let nearest = self
            .lore
            .routines
            .iter()
            .copied()
            .min_by_key(|&own| routes.detours(model, Goal::Production(own))[model.start]);
        let Some(production) = nearest else { return Vec::new() };
        let Some(terminal) =
            model.productions[production].symbols.iter().copied().find(|&own| self.is_name(own))
        else {
            return Vec::new();
        };

        let rules = model.symbols[model.start]
            .productions
            .iter()
            .flat_map(|&own| &model.productions[own].rules);
        let tests =
            rules.filter(|rule| matches!(rule.effect, Effect::Require(_))).map(|rule| &rule.value);
        let mut ops: Vec<&Op> = tests.flat_map(Op::descendants).collect();
        let called = ops
            .iter()
            .filter_map(|op| if let Op::Call(own, _) = op { Some(*own as usize) } else { None });
        ops.extend(
            called.flat_map(|own| model.functions[own].body.descendants()).collect::<Vec<_>>(),
        );
        let constants = ops
            .iter()
            .filter_map(|op| if let Op::Constant(value) = op { Some(Word(*value)) } else { None });
        let strings = constants.filter(|word| (1..self.words.stems()).contains(&word.stem()));
        let mut names: Vec<String> =
            strings.map(|word| self.words.text(word).into_owned()).collect();
        names.extend(
            (self.meaning == Meaning::Output(Machine::ThreeAddress)).then(|| "main".into()),
        );
        names.retain(|name| reader.reads_as(name, &model.symbols[terminal].name));
        names
            .iter()
            .map(|name| Marker { production, spelling: Some((terminal, self.words.intern(name))) })
            .collect()
    }

    /// Runs trials. False if they show that rules break down, so that every rule has to be tried.
    pub(super) fn learn(&mut self) -> bool {
        let (mut tally, workshop) =
            (Tally::default(), &mut Workshop::new(self.grammar, &self.words));
        let (model, routes) = (&self.model, self.routes(&[]));
        let is_used = |own: usize| routes.detours(model, Goal::Production(own))[model.start] < FAR;
        if !(0..self.grammar.model.productions.len()).any(is_used) {
            // Idioms alone make the programs.
            return true;
        }
        let is_mute = matches!(self.meaning, Meaning::Store(_) | Meaning::Legality);
        for seed in 0..MAX_TRIALS {
            if seed >= TRIALS && (is_mute || tally.printed.len() >= 30) {
                break;
            }
            self.with_grower(
                workshop,
                Dice::seeded(seed),
                &self.routes(&[]),
                SIZE,
                |grower, engine| {
                    let Some(root) = grower.program() else { return };
                    let mut input = self.first_input(grower);
                    let draft = self.draft(grower, root, engine, &mut input, None);
                    self.count(&draft, grower, &mut tally);
                },
            );
            if !self.needs.is_thorough && tally.breakdowns > 2 + seed / 20 {
                return false;
            }
        }
        self.lore.printers = self.markers(&tally.printed, &tally.seen);
        self.lore.readers = self.markers(&tally.read, &tally.seen);
        self.lore.needs_setting =
            tally.undefined > TRIALS / 8 && !matches!(self.meaning, Meaning::Store(_));
        self.lore.calls = tally.calls.into_iter().collect();
        (self.lore.loops, self.lore.enders) = (tally.loops, tally.enders);
        true
    }

    pub(super) fn first_input(&self, grower: &mut Grower) -> String {
        match self.meaning {
            Meaning::Store(_) | Meaning::Legality => String::new(),
            _ => input::numbers(&mut grower.dice, grower.style.size as usize),
        }
    }

    fn count(&self, draft: &Draft, grower: &Grower, tally: &mut Tally) {
        let (tree, words) = (&*grower.eval.tree, &grower.eval.heap.words);
        let rejection = draft.program.as_ref().ok().and_then(|own| own.rejection.as_ref());
        tally.breakdowns +=
            u64::from(rejection.is_some_and(|own| own.refusal == Refusal::Breakdown));
        tally.undefined +=
            u64::from(draft.notes.mishaps.iter().any(|own| own.1 == Mishap::Undefined));
        let key = |node: Node| -> Key {
            let symbols = self.model.productions[tree.production(node)].symbols.iter().zip(0..);
            let names = symbols.filter(|own| {
                self.vocabulary.stocks.get(*own.0).is_some_and(|own| own.sort == Sort::Name)
            });
            let mut texts = names.map(|(&own, at)| {
                (own, words.text(Word(tree.spellings[tree.occurrence(node, at) as usize])))
            });
            let known = texts.find(|(_, text)| text.len() > 2 && self.is_in_rules(text));
            (tree.production(node), known.map(|(terminal, text)| (terminal, text.into_owned())))
        };
        if draft.legal().is_some() {
            draft
                .spans
                .iter()
                .for_each(|(node, _)| *tally.seen.entry(key(*node)).or_default() += 1);
        }
        let paths = |parsed: &[Node]| {
            let mut nodes: Vec<Node> =
                parsed.iter().filter_map(|&own| draft.exactly(own)).collect();
            nodes.sort_unstable();
            nodes.dedup();
            let up = |&node: &Node| {
                Some(grower.site(node))
                    .filter(|own| !self.shapes.roles[own.symbol].is_major)
                    .map(|own| own.parent)
            };
            nodes
                .into_iter()
                .map(|node| std::iter::successors(Some(node), up).map(key).collect())
                .collect::<Vec<_>>()
        };
        tally.printed.extend(paths(&draft.notes.printers));
        tally.read.extend(paths(&draft.notes.readers));
        let calls = draft
            .notes
            .calls
            .iter()
            .filter_map(|own| draft.exactly(own.0))
            .map(|own| tree.production(own));
        tally.calls.extend(calls);
        let jumpers = draft
            .notes
            .jumpers
            .iter()
            .filter(|&&node| draft.notes.calls.iter().all(|call| call.0 != node));
        for production in
            jumpers.filter_map(|&own| draft.exactly(own)).map(|own| tree.production(own))
        {
            let own = &self.model.productions[production];
            let is_ender = self.shapes.roles[own.symbols[0]].is_major
                && self.shapes.sharers[production].is_empty();
            if is_ender && let Err(place) = tally.enders.binary_search(&production) {
                tally.enders.insert(place, production);
            }
        }
        for production in draft
            .notes
            .loops
            .iter()
            .filter_map(|own| draft.exactly(own.0))
            .map(|own| tree.production(own))
        {
            let is_loop = !self.shapes.sharers[production].is_empty()
                && !self.model.productions[production].hints.is_idiom;
            tally
                .loops
                .extend(Some(production).filter(|own| is_loop && !tally.loops.contains(own)));
        }
    }

    fn is_in_rules(&self, name: &str) -> bool {
        let words = &self.grammar.words;
        let strings = (1..words.stems()).map(|stem| words.stem(Word((stem as u64) << 32)));
        strings
            .filter_map(|own| own.strip_prefix(name))
            .any(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == ' '))
    }

    /// From each path, the key that most often comes with the event.
    fn markers(&mut self, paths: &[Vec<Key>], seen: &BTreeMap<Key, u32>) -> Vec<Marker> {
        let mut hits: BTreeMap<&Key, u32> = BTreeMap::new();
        for path in paths {
            path.iter()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .for_each(|key| *hits.entry(key).or_default() += 1);
        }
        let share = |key: &&Key| 100 * hits[key] / (seen.get(*key).unwrap_or(&0) + 2);
        let mut best: Vec<&Key> =
            paths.iter().filter_map(|path| path.iter().rev().max_by_key(share)).collect();
        best.sort_unstable();
        best.dedup();
        let highest = best.iter().map(share).max().unwrap_or(0);
        best.retain(|key| 3 * share(key) >= highest);
        let marker = |(production, name): &Key| Marker {
            production: *production,
            spelling: name.as_ref().map(|(terminal, text)| (*terminal, self.words.intern(text))),
        };
        best.into_iter().map(marker).collect()
    }
}
