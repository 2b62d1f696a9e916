//! Makes a test program: draws specimens from the pool, edits them, and merges them.

use super::analysis::routes::FAR;
use super::draft::Verdict;
use super::edit::scenario::Scenario;
use super::edit::{Aim, Editor};
use super::kinds::EditKind;
use super::program::Program;
use super::study::pool::{Group, Specimen};
use super::{Derived, Generated, Wanted, features, policy};
use crate::bundle;
use crate::dice::Dice;
use crate::problem::Remark;

struct Composer<'a, 'g> {
    language: &'a Derived<'g>,
    editor: Editor<'a, 'g>,
    wanted: Wanted<'a>,
    /// By feature.
    is_off: Vec<bool>,
}

impl<'g> Derived<'g> {
    /// The program that some bytes stand for. Without any, it is one of the smallest.
    pub fn generate(&self, bytes: &[u8], wanted: &Wanted) -> Generated {
        let most = (policy::PIECES * wanted.scale).ceil() as usize;
        let most = most.min(bytes.len().div_ceil(policy::BYTES_A_PIECE));
        self.with_composer(bytes, wanted, |composer| {
            let is_made = most > 0 && composer.compose(most) || composer.open_smallest().is_ok();
            // The test of this program then says what is wrong with the definition.
            composer.editor.broken.take().inspect(|text| _ = composer.editor.open(text.clone()));
            composer.finish(is_made && most > 0)
        })
    }

    /// Whether the grammar derives anything with these features switched off. It is quick.
    pub fn check_features(&self, without: &[&str]) -> Result<(), Remark> {
        self.check_routes(&self.constraints(without, None, &mut Dice::seeded(0)).idiom_routes)
    }

    /// A smallest legal program, or why there seems to be none.
    pub fn simplest(&self, wanted: &Wanted) -> Result<Generated, Remark> {
        self.with_composer(&[], wanted, |composer| {
            composer.open_smallest().map(|()| composer.finish(false))
        })
    }

    fn with_composer<T>(
        &self,
        bytes: &[u8],
        wanted: &Wanted,
        work: impl FnOnce(&mut Composer) -> T,
    ) -> T {
        self.in_workspace(|workspace| {
            let mut dice = Dice::endless(bytes);
            let constraints = self.constraints(wanted.without, wanted.word_bits, &mut dice);
            let mut editor = Editor::new(self, workspace, dice, constraints);
            editor.templates = Some(&self.pool.templates);
            editor.printers = &self.pool.printers;
            let is_off =
                self.features.iter().map(|own| wanted.without.contains(&&*own.name)).collect();
            work(&mut Composer { language: self, editor, wanted: *wanted, is_off })
        })
    }
}

impl<'a> Composer<'a, '_> {
    fn is_allowed(&self, specimen: &Specimen) -> bool {
        specimen.features.iter().all(|&feature| !self.is_off[feature])
    }

    fn open_smallest(&mut self) -> Result<(), Remark> {
        self.editor.aim = Aim::Halting;
        let smallest = self.language.pool.specimens.first().filter(|own| self.is_allowed(own));
        if !smallest.is_some_and(|own| self.editor.open(own.text.clone())) {
            let text = self.language.first_program(&self.editor.constraints)?;
            self.editor.open(text);
        }
        Ok(())
    }

    fn compose(&mut self, most: usize) -> bool {
        let editor = &mut self.editor;
        for weight in &mut editor.weights {
            *weight = editor.dice.pick(&policy::SWARM);
        }
        editor.dead_tokens = Some(policy::DEAD_TOKENS);
        let count = editor.dice.count(most.div_ceil(2) as u32, most as u32) as usize;
        let aim = match () {
            () if editor.dice.percent(self.wanted.ill_formed) => Aim::IllFormed,
            () if self.wanted.faults && editor.dice.percent(policy::FAULTS) => Aim::Faulting,
            () => Aim::Halting,
        };
        let last = (aim != Aim::Halting).then(|| self.piece(aim)).flatten();
        let small = self.open_specimen(Aim::Halting).then(|| self.editor.current.program.clone());
        let is_whole = self.grow_from_idioms(most, aim == Aim::Faulting);
        let has_room = !is_whole && most >= policy::SCENARIO_PIECES;
        let scenario = if has_room { self.play_scenario(count) } else { None };
        if !is_whole && scenario.is_none() && !self.merge_pieces(count) {
            return false;
        }
        if !is_whole && scenario.is_none() && self.editor.dice.percent(policy::NUMBERS_BODIES) {
            self.editor.number_bodies();
        }
        if self.editor.aim == Aim::Halting && !self.language.is_blind() {
            if !is_whole {
                self.add_coincidences();
            }
            if !is_whole || self.editor.dice.percent(policy::WHOLE_EXTREMES) {
                self.add_extremes(small.as_ref());
            }
        }
        // An error in another compiler's file would be none for the translator to find.
        let is_divided = self.editor.current.program.text.contains(bundle::MARK)
            && self.language.file_names().next().is_some();
        if aim != self.editor.aim && aim != Aim::Halting && !is_divided {
            self.end_badly(aim, last, scenario);
        }
        if self.editor.aim != Aim::IllFormed {
            self.add_idioms(is_whole);
        }
        true
    }

    /// Each group is as likely as any other, or else each specimen is.
    fn draw_specimen(&mut self, aim: Aim) -> Option<&'a Specimen> {
        let (pool, dice) = (&self.language.pool, &mut self.editor.dice);
        let is_seed = self.language.is_blind() || dice.percent(policy::SEED_PIECE);
        let is_any = aim == Aim::Halting && dice.percent(policy::ANY_PIECE);
        let weight = |group: &Group| {
            if is_any { group.members.len() as f32 } else { 1.0 / group.rivals as f32 }
        };
        let members = match aim == Aim::Halting && is_seed && !pool.seeds.is_empty() {
            true => &pool.seeds,
            false => {
                &dice
                    .choose(
                        pool.groups
                            .iter()
                            .filter(|own| own.aim == aim)
                            .map(|own| (own, weight(own))),
                    )?
                    .members
            }
        };
        let mut nth = dice.below(members.len());
        // The first have the plainest operands, which are the likeliest to be let through by mistake.
        if aim == Aim::Faulting {
            nth = nth.min(dice.below(members.len()));
        }
        Some(&pool.specimens[members[nth]])
    }

    fn open_specimen(&mut self, aim: Aim) -> bool {
        self.editor.aim = aim;
        let is_busy = aim == Aim::Halting && self.editor.dice.percent(policy::BUSY_PIECE);
        for _ in 0..policy::DRAWS {
            let rivals: Vec<_> = (0..if is_busy { policy::BUSY_RIVALS } else { 1 })
                .filter_map(|_| self.draw_specimen(aim))
                .collect();
            let specimen = rivals
                .into_iter()
                .filter(|own| self.is_allowed(own))
                .max_by_key(|own| own.activity);
            if specimen.is_some_and(|own| self.editor.open(own.text.clone())) {
                return true;
            }
        }
        false
    }

    /// A specimen with some edits.
    fn piece(&mut self, aim: Aim) -> Option<Program> {
        self.open_specimen(aim).then_some(())?;
        let editor = &mut self.editor;
        if aim == Aim::Halting {
            for _ in 0..editor.dice.streak(policy::PIECE_EDITS) {
                editor.edit_at_random(false);
            }
            for _ in 0..editor.dice.streak(policy::PROBES) {
                editor.edit(EditKind::Probe);
            }
            if editor.dice.percent(policy::PROLONGS) {
                editor.prolong();
            }
            (0..editor.dice.below(policy::PRINTED_NAMES + 1)).for_each(|_| _ = editor.print_name());
        }
        Some(editor.current.program.clone())
    }

    fn merge_pieces(&mut self, count: usize) -> bool {
        let others: Vec<Program> = (1..count).filter_map(|_| self.piece(Aim::Halting)).collect();
        if self.piece(Aim::Halting).is_none() && self.open_smallest().is_err() {
            return false;
        }
        let editor = &mut self.editor;
        for other in &others {
            // It may fit beside the rest, if not inside it.
            _ = editor.merge(other, false) || editor.merge(other, true);
        }
        if !self.language.is_blind() {
            (0..editor.dice.count(0, policy::PASSAGES)).for_each(|_| _ = editor.add_passage());
            (0..editor.dice.count(0, policy::BATCHES))
                .for_each(|_| editor.connect(count * policy::CONNECTIONS_A_PIECE));
        }
        let is_short =
            |editor: &Editor| editor.current.program.length() < count * policy::TOKENS_A_PIECE;
        for nth in 0..policy::PROGRAM_EDITS + count as u32 * policy::PADDING_EDITS {
            if nth >= policy::PROGRAM_EDITS && !is_short(editor) {
                break;
            }
            editor.edit_at_random(false);
        }
        true
    }

    /// Now and then makes a program about a few objects, from so many specimens that have some.
    fn play_scenario(&mut self, count: usize) -> Option<Scenario> {
        let dice = &mut self.editor.dice;
        let constructor = dice.choose(self.language.kinds_of_object().into_iter())?;
        dice.percent(policy::SCENARIOS).then_some(())?;
        let mut others = Vec::new();
        for _ in 1..count {
            let needs_variable = self.editor.dice.percent(policy::SCENARIO_VARIABLES);
            if self.open_specimen_with(constructor, needs_variable) {
                others.push(self.editor.current.program.clone());
            }
        }
        self.open_specimen_with(constructor, true).then_some(())?;
        others.iter().for_each(|other| _ = self.editor.merge(other, true));
        Some(self.editor.play_scenario(constructor, count))
    }

    fn open_specimen_with(&mut self, constructor: u32, needs_variable: bool) -> bool {
        self.editor.aim = Aim::Halting;
        (0..policy::DRAWS).any(|_| {
            self.draw_specimen(Aim::Halting).is_some_and(|own| {
                let constructors = if needs_variable { own.variables } else { own.values };
                constructors.contains(constructor)
                    && self.is_allowed(own)
                    && self.editor.open(own.text.clone())
            })
        })
    }

    /// Grows all of the program as the idioms of the start symbol say, as often as their weights say.
    fn grow_from_idioms(&mut self, pieces: usize, may_fault: bool) -> bool {
        let (model, editor) = (&self.language.model, &mut self.editor);
        let routes = editor.constraints.idiom_routes.clone();
        let starts =
            model.symbols[model.start].productions.iter().filter(|&&own| routes.lengths[own] < FAR);
        let weighted = starts.map(|&own| (own, model.productions[own].hints.weight.unwrap_or(1.0)));
        // The swarm leaves out operators and statements, but not names, nor the parts that others are made of.
        let (weights, roles) = (editor.weights.clone(), &self.language.shapes.roles);
        for (index, production) in model.productions.iter().enumerate() {
            let (role, purpose) = (roles[production.symbols[0]], &self.language.purposes[index]);
            if role.is_authored || purpose.is_name || !(purpose.acts || production.hints.is_idiom) {
                editor.weights[index] = 1.0;
            }
        }
        let mut is_grown = false;
        for share in policy::WHOLE_SHARES {
            let start = editor
                .dice
                .choose(weighted.clone())
                .filter(|&own| model.productions[own].hints.is_idiom);
            let Some(hints) = start.map(|own| &model.productions[own].hints) else { break };
            let full = hints.size.unwrap_or(policy::IDIOM_PROGRAM_SIZE) as f32;
            let size = (share * full * pieces as f32 / policy::PIECES).ceil() as u32;
            editor.constraints.max_repeats = self.language.most_turns();
            editor.aim = Aim::Halting;
            is_grown = editor.grow_program(start, size, 0);
            if may_fault && matches!(editor.current.verdict, Verdict::Faults(_)) {
                editor.aim = Aim::Faulting;
            }
            is_grown = is_grown || editor.repair_whole();
            if is_grown {
                break;
            }
        }
        editor.weights = weights;
        is_grown
    }

    fn add_coincidences(&mut self) {
        let editor = &mut self.editor;
        for _ in 0..editor.dice.streak(policy::NAMESAKES) {
            editor.edit(EditKind::Rename);
        }
        for _ in 0..editor.dice.streak(policy::REDECLARES) {
            editor.edit(EditKind::Relative);
            editor.edit(EditKind::Redeclare);
        }
        for _ in 0..editor.dice.streak(policy::INTERFERES) {
            editor.edit(EditKind::Interfere);
        }
    }

    /// A long list, a deep nest or an odd name. `piece` is a small program that may be repeated.
    fn add_extremes(&mut self, piece: Option<&Program>) {
        let editor = &mut self.editor;
        if editor.dice.percent(policy::STRETCHES) {
            match piece.filter(|_| editor.dice.percent(policy::STRETCHES_PIECE)) {
                Some(piece) => {
                    let count = editor.dice.pick(&policy::STRETCH_COUNTS);
                    editor.merge_copies(
                        piece,
                        true,
                        count.min(policy::STRETCH_TOKENS / piece.length().max(1)),
                    );
                }
                None => _ = editor.stretch() || editor.stretch(),
            }
        }
        for _ in 0..editor.dice.streak(policy::ODD_NAMES) {
            editor.misspell_name();
        }
    }

    /// The idioms for the grammar's own symbols, other than the start symbol.
    fn idioms(&self) -> impl Iterator<Item = usize> + use<'a> {
        let (model, roles) = (&self.language.model, &self.language.shapes.roles);
        let routes = self.editor.constraints.idiom_routes.clone();
        (0..model.productions.len()).filter(move |&index| {
            let own = &model.productions[index];
            own.hints.is_idiom
                && routes.lengths[index] < FAR
                && own.symbols[0] != model.start
                && !roles[own.symbols[0]].is_authored
        })
    }

    /// They come last, since some take long to run. A program that was grown whole has the quick ones.
    fn add_idioms(&mut self, is_whole: bool) {
        let productions = &self.language.model.productions;
        let mut chosen: Vec<usize> = self
            .idioms()
            .filter(|&own| !features::is_deliberate_error(&productions[own]))
            .filter(|&own| !is_whole || productions[own].hints.turns > 0)
            .collect();
        let dice = &mut self.editor.dice;
        chosen.retain(|&own| {
            dice.chance(policy::IDIOMS * productions[own].hints.weight.unwrap_or(1.0))
        });
        dice.shuffle(&mut chosen);
        chosen.truncate((policy::MAX_IDIOMS as f32 * self.wanted.scale).ceil() as usize);
        chosen.sort_by_key(|&own| productions[own].hints.turns);
        self.editor.dead_tokens = None;
        chosen.into_iter().for_each(|idiom| _ = self.add_idiom(idiom));
    }

    fn add_idiom(&mut self, idiom: usize) -> bool {
        let (editor, turns) =
            (&mut self.editor, self.language.model.productions[idiom].hints.turns);
        editor.constraints.max_repeats = editor.constraints.max_repeats.max(turns);
        let repairs =
            if editor.aim == Aim::Halting && turns == 0 { policy::REPAIR_ROUNDS } else { 0 };
        editor.introduce(idiom).is_some_and(|splices| editor.attempt(splices, repairs))
    }

    /// Makes the program fault, or break a condition: by a specimen that does, by an idiom, or by careless edits.
    fn end_badly(&mut self, aim: Aim, piece: Option<Program>, scenario: Option<Scenario>) {
        let productions = &self.language.model.productions;
        let is_for_it = |&own: &usize| {
            features::is_deliberate_error(&productions[own])
                && features::is_ill_formed(&productions[own]) == (aim == Aim::IllFormed)
        };
        let idioms: Vec<usize> = self.idioms().filter(is_for_it).collect();
        let before = std::mem::replace(&mut self.editor.aim, aim);
        self.editor.dead_tokens = None;
        // What is grown around the idiom must be legal, or the mistake may be another than the idiom's.
        if aim == Aim::IllFormed && self.wanted.without.contains(&features::REJECTIONS) {
            let weighted =
                idioms.iter().map(|&own| (own, productions[own].hints.weight.unwrap_or(1.0)));
            let try_one = |_| {
                self.editor.dice.choose(weighted.clone()).is_some_and(|own| self.add_idiom(own))
            };
            if !(0..policy::ILL_FORMED_TRIES).any(try_one) {
                self.editor.aim = before;
            }
            return;
        }
        self.editor.is_careless = aim == Aim::IllFormed;
        let way = self.editor.dice.below(4);
        let idiom = self.editor.dice.any(&idioms).filter(|_| way == 0);
        let is_done = idiom.is_some_and(|&idiom| self.add_idiom(idiom))
            || aim == Aim::Faulting && scenario.is_some_and(|own| self.editor.end_scenario(&own))
            || piece
                .filter(|_| way > 1 || aim == Aim::Faulting)
                .is_some_and(|piece| self.editor.merge(&piece, true))
            || aim == Aim::IllFormed
                && (0..policy::ILL_FORMED_TRIES).any(|_| self.editor.edit_at_random(false));
        if !is_done {
            self.editor.aim = before;
        }
    }

    fn finish(&mut self, is_ornate: bool) -> Generated {
        let (language, editor) = (self.language, &mut self.editor);
        let input = editor.current.input(&editor.constraints);
        let mut program = std::mem::take(&mut editor.current.program);
        language.lay_out(&mut program, editor.reader);
        for layout in language.layouts.iter().rev().filter(|own| !self.wanted.without.contains(own))
        {
            if is_ornate && editor.dice.percent(policy::LAYOUTS) {
                language.ornament(&mut program, layout, &mut editor.dice, editor.reader);
            }
        }
        if program.rejection.is_some() {
            // Its problems have moved with its tokens.
            program = Program::read(editor.current.engine, program.text.clone()).unwrap_or(program);
        }
        Generated { program, input }
    }
}
