//! Makes a program that is fit for a test: grows one, runs it, and remakes what went wrong.

use super::dice::Dice;
use super::draft::Draft;
use super::grow::{Grower, Order, Site};
use super::meaning::Meaning;
use super::program::{Phrase, Program};
use super::survey::vocabulary::Sort;
use super::{Derived, Generated, Wanted, Workshop, features, input};
use crate::machine::overseer::Mishap;
use crate::model::Effect;
use crate::syntax::tree::Node;
use crate::translation::{Engine, Refusal};

const ROUNDS: u32 = 10;
/// In the first rounds a loop that never turns is tried again. Then what is remade gets ever
/// plainer: a leaf, a literal, and at last a statement in the place of the one that had it.
const HOPEFUL_ROUNDS: u32 = 2;
const PATIENT_ROUNDS: u32 = 4;
/// The usual number of statements.
const SIZE: f32 = 18.0;
/// How many bytes a statement takes, so that a fuzzer's short input is a short program.
const BYTES: usize = 16;

impl Derived<'_> {
    /// The program that some bytes stand for. Without any, it is one of the smallest.
    pub fn generate(&self, bytes: &[u8], wanted: &Wanted) -> Generated {
        let size = ((SIZE * wanted.scale).ceil() as u32).min(bytes.len().div_ceil(BYTES) as u32);
        self.in_workshop(|workshop| {
            let attempts = [size, size, size / 2, size / 4, 1, 1, 1, 0].into_iter().enumerate();
            let mut results = attempts
                .map(|(nth, own)| self.attempt(workshop, bytes, nth, own.min(size), wanted));
            results
                .find_map(|own| own)
                .or_else(|| self.smallest(workshop, wanted))
                .unwrap_or_else(|| self.fallback.clone())
        })
    }

    /// `None` if the conditions cannot be met.
    pub(super) fn smallest(&self, workshop: &mut Workshop, wanted: &Wanted) -> Option<Generated> {
        (0..60).find_map(|nth| {
            self.attempt(workshop, &[], nth, nth as u32 / 10, &Wanted { ill_formed: 0, ..*wanted })
        })
    }

    fn attempt(
        &self,
        workshop: &mut Workshop,
        bytes: &[u8],
        nth: usize,
        size: u32,
        wanted: &Wanted,
    ) -> Option<Generated> {
        let rest = bytes.get(nth * bytes.len() / 8..).filter(|rest| !rest.is_empty());
        let dice = rest.map_or(Dice::seeded(nth as u64), Dice::new);
        let (mut generated, mut dice) = self.with_grower(
            workshop,
            dice,
            &self.routes(wanted.without),
            size,
            |grower, engine| {
                let generated = self.repaired(grower, engine, wanted)?;
                Some((
                    generated,
                    Dice::seeded(grower.dice.below(1 << 16) as u64 * 0x1_0001_0001_0001),
                ))
            },
        )?;
        self.lay_out(&mut generated.program, &mut workshop.reader);
        let allowed = self.layouts.iter().filter(|own| size > 0 && !wanted.without.contains(own));
        for layout in allowed.rev() {
            if dice.percent(5) {
                self.ornament(&mut generated.program, layout, &mut dice, &mut workshop.reader);
            }
        }
        if generated.program.rejection.is_some() {
            // Its problems have moved with its tokens.
            generated.program = Program::read(&mut workshop.engine, generated.program.text).ok()?;
        }
        Some(generated)
    }

    fn repaired(
        &self,
        grower: &mut Grower,
        engine: &mut Engine,
        wanted: &Wanted,
    ) -> Option<Generated> {
        let root = grower.program();
        let root = root?;
        let keeps_fault = wanted.faults && grower.style.size > 0 && grower.dice.percent(6);
        let mut input = self.first_input(grower);
        for round in 0..ROUNDS {
            let draft = self.draft(grower, root, engine, &mut input, wanted.word_bits);
            let culprits = self.culprits(&draft, grower, round, keeps_fault, wanted);
            if culprits.is_empty() {
                let spoilt = grower
                    .dice
                    .percent(wanted.ill_formed)
                    .then(|| self.spoilt(&draft, grower, root, engine, &self.bans(wanted.without)));
                return Some(match spoilt.flatten() {
                    Some(program) => Generated { program, input: String::new() },
                    None => self.finished(draft.program.ok()?, input, draft.notes.unread),
                });
            }
            for (node, mishap) in culprits {
                self.mend(grower, node?, mishap, round)?;
            }
        }
        None
    }

    fn finished(&self, program: Program, input: String, unread: usize) -> Generated {
        let input = match self.meaning {
            Meaning::Store(_) => {
                let names: Vec<&str> =
                    self.tokens_of(&program, Sort::Name).map(|own| program.spelling(own)).collect();
                input::join(
                    input::items(&input)
                        .filter(|(name, _)| names.contains(&name.trim_end_matches('='))),
                )
            }
            _ => input[..input.len() - unread].trim_end().to_owned(),
        };
        Generated { program, input }
    }

    fn culprits(
        &self,
        draft: &Draft,
        grower: &mut Grower,
        round: u32,
        keeps_fault: bool,
        wanted: &Wanted,
    ) -> Vec<(Option<Node>, Mishap)> {
        let problems = draft.program.as_ref().map_or_else(std::slice::from_ref, Program::problems);
        if !problems.is_empty() {
            return problems
                .iter()
                .map(|own| (draft.node_over(&own.range), Mishap::Undefined))
                .collect();
        }
        let (notes, features) = (&draft.notes, &self.grammar.model.meaning.features);
        let is_off = |own: &&(usize, Node)| wanted.without.contains(&&*features[own.0]);
        let mut culprits: Vec<_> = draft
            .uses
            .iter()
            .filter(is_off)
            .map(|own| (draft.grown(own.1), Mishap::Undefined))
            .collect();
        culprits.extend(self.banned_phrases(draft, wanted).map(|node| (node, Mishap::Undefined)));
        let is_meant = |node: Node| {
            let up = |&own: &Node| {
                Some(grower.site(own)).filter(|site| !site.is_root()).map(|site| site.parent)
            };
            std::iter::successors(draft.grown(node), up).any(|own| {
                features::is_for_faults(&self.model.productions[grower.eval.tree.production(own)])
            })
        };
        let is_kept = |&(node, mishap): &(Node, Mishap)| {
            mishap == Mishap::Fault && wanted.faults && (keeps_fault || is_meant(node))
        };
        let ends_well = notes.mishaps.first().is_some_and(is_kept);
        culprits.extend(
            notes.mishaps.iter().filter(|_| !ends_well).map(|own| (draft.grown(own.0), own.1)),
        );
        if round < HOPEFUL_ROUNDS
            && !self.lore.loops.is_empty()
            && (!culprits.is_empty() || grower.dice.percent(60))
        {
            let is_idle = |phrase: &&Phrase| {
                self.lore.loops.contains(&phrase.production)
                    && notes.jumpers.contains(&phrase.node)
                    && notes.loops.iter().all(|own| own.0 != phrase.node)
            };
            let idle = draft
                .legal()
                .into_iter()
                .flat_map(|program| &program.phrases)
                .filter(is_idle)
                .filter_map(|own| draft.grown(own.node));
            let plain =
                idle.filter(|&own| self.lore.loops.contains(&grower.eval.tree.production(own)));
            culprits.extend(plain.map(|own| (Some(own), Mishap::Idle)));
        }
        culprits
    }

    /// An idiom's text may parse as a production that is switched off.
    fn banned_phrases<'d>(
        &self,
        draft: &'d Draft,
        wanted: &Wanted,
    ) -> impl Iterator<Item = Option<Node>> + 'd {
        let is_banned = self.bans(wanted.without);
        let phrases = draft.legal().into_iter().flat_map(|program| &program.phrases);
        phrases
            .filter(move |phrase| is_banned[phrase.production])
            .map(|phrase| draft.grown(phrase.node))
    }

    /// `None` if nothing short of the whole program can be remade.
    fn mend(&self, grower: &mut Grower, culprit: Node, mishap: Mishap, round: u32) -> Option<()> {
        let is_patient = round < PATIENT_ROUNDS;
        let is_loop = self.lore.loops.contains(&grower.eval.tree.production(culprit));
        let is_idle = mishap == Mishap::Idle;
        let may_retune = is_idle || mishap == Mishap::Endless && is_loop && is_patient;
        if may_retune && grower.retune(culprit, is_idle) || is_idle {
            return Some(());
        }
        let mut node = culprit;
        // A name that only stands for an operand cannot change alone, since its parent has looked it up.
        while let site = grower.site(node)
            && !site.is_root()
            && self.shapes.roles[site.symbol].is_small
            && self.model.productions[grower.eval.tree.production(site.parent)].symbols.len() == 2
        {
            node = site.parent;
        }
        loop {
            let site = grower.site(node);
            let (role, symbol) = (self.shapes.roles[site.symbol], &self.model.symbols[site.symbol]);
            let has_choice = symbol.productions.len() > 1 || round < 2;
            let size = u32::from(!role.is_major && round == 0 && grower.dice.percent(50));
            if has_choice
                && !site.is_root()
                && (is_patient || role.is_major)
                && (round >= HOPEFUL_ROUNDS && grower.remake_harmlessly(node)
                    || grower.remake(node, Order::sized(size)))
            {
                return Some(());
            }
            if site.is_root() {
                return None;
            }
            node = site.parent;
        }
    }

    /// The same program, but for one phrase, in which exactly one condition is false.
    fn spoilt(
        &self,
        draft: &Draft,
        grower: &mut Grower,
        root: Site,
        engine: &mut Engine,
        is_banned: &[bool],
    ) -> Option<Program> {
        let productions = self.model.productions.iter().enumerate();
        let slips: Vec<_> = productions.filter(|own| features::is_slip(own.1)).collect();
        let mut targets: Vec<((usize, Option<usize>), Node)> = Vec::new();
        for &(node, _) in &draft.spans {
            let (index, production) = (
                grower.eval.tree.production(node),
                &self.model.productions[grower.eval.tree.production(node)],
            );
            let conditions = production
                .rules
                .iter()
                .enumerate()
                .filter(|own| matches!(own.1.effect, Effect::Require(_)));
            targets.extend(conditions.map(|(rule, _)| ((index, Some(rule)), node)));
            let fitting = slips.iter().filter(|own| own.1.symbols[0] == production.symbols[0]);
            targets.extend(fitting.map(|own| ((own.0, None), node)));
        }
        targets.sort_unstable();
        // Each condition is as likely as any other, however often it occurs.
        let conditions: Vec<_> = targets.chunk_by(|a, b| a.0 == b.0).collect();
        for _ in 0..8 {
            let places = *grower.dice.any(&conditions)?;
            let ((production, rule), node) = grower.dice.pick(places);
            let site = grower.site(node);
            if grower.spoil(node, production, rule) {
                let program =
                    self.draft(grower, root, engine, &mut String::new(), None).program.ok();
                let has_one_slip = |own: &Program| {
                    own.rejection.as_ref().is_some_and(|own| {
                        own.refusal == Refusal::Condition && own.problems.len() == 1
                    })
                };
                let is_allowed =
                    |own: &Program| own.phrases.iter().all(|phrase| !is_banned[phrase.production]);
                if let Some(program) = program.filter(has_one_slip).filter(is_allowed) {
                    return Some(program);
                }
                grower.put(site, node);
            }
        }
        None
    }
}
