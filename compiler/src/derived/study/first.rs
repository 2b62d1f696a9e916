//! Grows programs from nothing: the first one to edit, and one for each idiom to see that it reads.

use crate::derived::analysis::routes::{FAR, Routes, Target};
use crate::derived::draft::{Constraints, Verdict};
use crate::derived::edit::Editor;
use crate::derived::solver::Request;
use crate::derived::{Derived, features, policy};
use crate::dice::Dice;
use crate::problem::{Remark, Span};
use std::collections::BTreeMap;

/// So many tries go to each size, from the smallest up.
const TRIES_A_SIZE: u32 = 60;
const SIZES: u32 = 5;

const HINTS: &str = "give a program that does with `--seeds`, or write it as an equation";

impl Derived<'_> {
    /// Whether programs are made from the grammar itself, and not only from idioms.
    pub(in crate::derived) fn has_plain_programs(&self) -> bool {
        let starts = self.model.symbols[self.model.start].productions.iter();
        starts
            .map(|&own| &self.model.productions[own].hints)
            .any(|own| !own.is_idiom && own.weight != Some(0.0))
    }

    pub(in crate::derived) fn check_routes(&self, routes: &Routes) -> Result<(), Remark> {
        let start = &self.model.symbols[self.model.start];
        let message =
            || format!("with these productions switched off, `{}` derives no program", start.name);
        if routes.shortest[self.model.start] == FAR {
            Err(self.remark(start.span, message()))
        } else {
            Ok(())
        }
    }

    /// A small program that halts, or why there seems to be none.
    pub(in crate::derived) fn first_program(
        &self,
        constraints: &Constraints,
    ) -> Result<String, Remark> {
        let start = &self.model.symbols[self.model.start];
        let routes = &constraints.idiom_routes;
        self.check_routes(routes)?;
        self.in_workspace(|workspace| {
            let mut editor = Editor::new(self, workspace, Dice::seeded(0), constraints.clone());
            editor.constraints.max_repeats = policy::REPEATS;
            let starts: Vec<usize> = start
                .productions
                .iter()
                .copied()
                .filter(|&own| routes.lengths[own] < FAR)
                .collect();
            for nth in 0..policy::FIRST_PROGRAM_TRIES {
                let (size, through) =
                    (nth / TRIES_A_SIZE % SIZES, editor.dice.any(&starts).copied());
                if editor.grow_program(through, size, policy::REPAIR_ROUNDS * size) {
                    return Ok(editor.pruned());
                } else if let Some(remark) =
                    editor.broken.take().and_then(|text| self.explain_broken(&text, constraints))
                {
                    return Err(remark);
                } else if let Verdict::Illegal { phrase, rule, .. } = editor.current.verdict {
                    editor.refusals.push((editor.current.program.phrases[phrase].production, rule));
                }
            }
            Err(self.explain_absence(&editor.refusals))
        })
    }

    fn explain_absence(&self, refusals: &[(usize, usize)]) -> Remark {
        let mut tokens = self.vocabulary.stocks.iter().zip(&self.model.symbols).skip(1);
        if let Some((_, token)) = tokens.find(|(stock, _)| stock.plain.is_empty()) {
            let message = format!(
                "no text was found that scans as `{}`: another token takes them all",
                token.name
            );
            return self.remark(token.span, message);
        }
        let mut counts: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        refusals.iter().for_each(|&condition| *counts.entry(condition).or_default() += 1);
        let worst = counts.into_iter().max_by_key(|(_, count)| *count);
        match worst.and_then(|((production, rule), _)| self.model.productions[production].rules[rule].span) {
            Some(span) => self.remark(span, format!("no program was found that meets this condition; {HINTS}")),
            None => self.remark(
                self.model.symbols[self.model.start].span,
                "no program was found that reads back, ends and is defined; give one with `--seeds`".into(),
            ),
        }
    }

    /// An idiom that is spelt out several times, and never parses, is an error.
    pub(super) fn check_idioms(&self) -> Result<(), Remark> {
        let constraints = self.constraints(&[], None, &mut Dice::seeded(0));
        let (model, routes) = (&self.model, constraints.idiom_routes.clone());
        let is_used =
            |own: usize| routes.detours(model, Target::Production(own))[model.start] < FAR;
        // Other idioms are only reached through these, and are read with them.
        let is_outermost = |own: usize| {
            let production = &model.productions[own];
            !self.shapes.roles[production.symbols[0]].is_authored
                && !features::is_ill_formed(production)
        };
        let idioms = self.grammar.model.productions.len()..model.productions.len();
        self.in_workspace(|workspace| {
            let mut editor = Editor::new(self, workspace, Dice::seeded(0), constraints);
            editor.is_careless = true;
            for idiom in idioms.filter(|&own| is_used(own) && is_outermost(own)) {
                let request =
                    Request { symbol: model.start, through: Some(idiom), ..Request::default() };
                let mut problems = Vec::new();
                for _ in 0..policy::IDIOM_TRIES {
                    editor.close();
                    let Some(text) = editor.solve(request) else { continue };
                    problems.push(self.parse(&text).err().map(|problem| (text, problem)));
                    if problems.last().is_some_and(Option::is_none) {
                        break;
                    }
                }
                if let Some(Some((text, problem))) = problems.pop() {
                    let message = format!(
                        "the grammar cannot read this idiom: {}, in `{}`",
                        problem.message,
                        text.trim()
                    );
                    return Err(self.remark(model.productions[idiom].span, message));
                }
            }
            Ok(())
        })
    }

    pub(in crate::derived) fn remark(&self, span: Span, message: String) -> Remark {
        span.says(message).locate(&self.grammar.files)
    }
}

impl Editor<'_, '_> {
    /// Begins with a new program, which has this production. Says whether it meets the aim.
    pub fn grow_program(&mut self, through: Option<usize>, size: u32, repairs: u32) -> bool {
        self.close();
        let text =
            self.solve(Request { symbol: self.start(), through, size, ..Request::default() });
        text.is_some_and(|text| self.open(text) || self.repair(repairs))
    }

    /// The program without all that it can do without.
    fn pruned(&mut self) -> String {
        while self.prunings().into_iter().any(|pruning| self.attempt(pruning, 0)) {}
        self.current.program.text.clone()
    }
}
