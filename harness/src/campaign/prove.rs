//! Proves a grammar right, or else looks for a program that shows it wrong.

use super::plan::{Campaign, Cases};
use crate::model::{Checked, Conclusion, Doubt, Error, Observed, Observer, Proof, Report, Rule};
use crate::oracle::Harness;
use crate::translators::{Answer, Back, Solver};
use crate::triage::thread_pool;
use faithful_compiler::proof::{self, Conventions, Counterexample, MAX_PHRASES, Obligation};
use faithful_compiler::{Grammar, Machine, PointKind};
use rayon::prelude::*;
use std::time::Instant;

/// So many programs are generated, where no model leads to one that fails.
const PLAIN_PROGRAMS: u64 = 3000;
/// So many of a production's failed obligations get a model, and of all productions' together.
const MODELS: usize = 3;
const MAX_MODELS: usize = 12;

impl Harness<'_> {
    /// The translator must be a grammar for the accumulator or the stack machine. The campaign says how a
    /// program that fails is shrunk; its cases are not used. The report is that of such a program.
    pub fn prove(
        &self,
        solver: &Solver,
        campaign: &Campaign,
        observer: &dyn Observer,
    ) -> Result<(Proof, Option<Report>), Error> {
        let started = Instant::now();
        let (mut proof, models) = self.attempt(solver, campaign.threads, true)?;
        let mut report = None;
        if let Some(grammar) = self.grammar().filter(|_| proof.result != Conclusion::Proved) {
            let pool = thread_pool(campaign.threads)?;
            let cases = match pool.install(|| self.confirm(grammar, &models, campaign)) {
                Some(sample) => Cases::Given(vec![("the counterexample".into(), sample)]),
                None => Cases::Random { seed: 1, count: PLAIN_PROGRAMS },
            };
            report = Some(self.run(&Campaign { cases, ..*campaign }, observer)?)
                .filter(|own| !own.findings.is_empty());
        }
        if let Some(report) = &report {
            (proof.result, proof.findings) = (Conclusion::Refuted, report.findings.clone());
        }
        proof.seconds = started.elapsed().as_secs_f64();
        Ok((proof, report))
    }

    /// The same without the search for a program, so the result is never that the grammar is refuted.
    pub fn verify(&self, solver: &Solver, threads: usize) -> Result<Proof, Error> {
        self.attempt(solver, threads, false).map(|(proof, _)| proof)
    }

    fn grammar(&self) -> Option<&Grammar> {
        self.translator.pipeline()?.grammar()
    }

    fn attempt(
        &self,
        solver: &Solver,
        threads: usize,
        wants_models: bool,
    ) -> Result<(Proof, Vec<Counterexample>), Error> {
        let pipeline = self.translator.pipeline().map(|own| (&own.back, own.grammar()));
        let Some((
            &Back::Machine(machine @ (Machine::Accumulator | Machine::Stack)),
            Some(grammar),
        )) = pipeline
        else {
            return Err(Error::Usage(
                "only a grammar for the accumulator or the stack machine can be proved".into(),
            ));
        };
        solver.check()?;
        let points = grammar.points().into_iter().filter(|own| own.kind == PointKind::Production);
        let rules = points.map(|own| Rule { production: own.name, file: own.file, line: own.line });
        let mut proof = Proof {
            format: 1,
            language: self.subject.profile().name.into(),
            grammar: grammar.source().name.clone(),
            productions: rules.map(|rule| Checked { rule, proved: false }).collect(),
            assumptions: self.assumptions(grammar, machine, solver),
            ..Proof::default()
        };
        let pool = thread_pool(threads)?;
        let models = pool.install(|| self.discharge(grammar, solver, &mut proof, wants_models))?;
        if proof.doubts.is_empty() {
            proof.result = Conclusion::Proved;
        }
        Ok((proof, models))
    }

    /// Fills in what is proved and what is in doubt, and gives the solver's models.
    fn discharge(
        &self,
        grammar: &Grammar,
        solver: &Solver,
        proof: &mut Proof,
        wants_models: bool,
    ) -> Result<Vec<Counterexample>, Error> {
        let profile = self.subject.profile();
        let with_meaning = match profile.definition {
            None => proof::with_meaning(grammar, profile.name).map(Some),
            Some(_) if grammar.has_run_rules() => Ok(None),
            Some(_) => Err("it has no run rules to be compared with".into()),
        };
        let whole = match &with_meaning {
            Ok(whole) => whole.as_ref().unwrap_or(grammar),
            Err(reason) => {
                proof.doubts.push(Doubt { rule: None, reason: reason.clone(), model: Vec::new() });
                return Ok(Vec::new());
            }
        };
        let conventions = Conventions {
            word_bits: self.options.word_bits,
            is_on_store: profile.observed == Observed::Store,
        };
        let lemmas =
            proof::lemmas(whole, conventions).map_err(|remark| Error::in_grammar(vec![remark]))?;
        let answers: Vec<Vec<Answer>> = lemmas
            .par_iter()
            .with_max_len(1)
            .map(|own| solver.decide(&own.obligations))
            .collect::<Result<_, _>>()?;
        proof.obligations = answers.iter().map(Vec::len).sum();

        let (mut models, mut doubted) = (Vec::new(), Vec::new());
        for (lemma, answers) in lemmas.iter().zip(answers) {
            lemma.productions.iter().for_each(|&own| proof.productions[own].proved = true);
            let mut failed: Vec<(&Obligation, Answer)> =
                lemma.obligations.iter().zip(answers).collect();
            failed.retain(|(_, answer)| *answer != Answer::Impossible);
            failed.sort_by_key(|(_, answer)| *answer == Answer::Unknown);
            doubted.extend(
                failed
                    .iter()
                    .flat_map(|(own, _)| &own.productions)
                    .chain(failed.first().and(lemma.productions.first())),
            );
            for (nth, (obligation, answer)) in failed.into_iter().take(MODELS).enumerate() {
                let is_wanted = wants_models
                    && answer == Answer::Possible
                    && (nth == 0 || models.len() < MAX_MODELS);
                let values = if is_wanted { solver.model(obligation)? } else { None };
                let model = values.map(|own| Counterexample::new(obligation, &own));
                if nth == 0 {
                    let undecided = if answer == Answer::Unknown {
                        "the solver cannot tell in its time whether "
                    } else {
                        ""
                    };
                    proof.doubts.push(Doubt {
                        rule: Some(proof.productions[lemma.productions[0]].rule.clone()),
                        reason: format!("{undecided}{}", obligation.doubt),
                        model: model.as_ref().map(Counterexample::describe).unwrap_or_default(),
                    });
                }
                models.extend(model.filter(|_| models.len() < MAX_MODELS));
            }
        }
        doubted.into_iter().for_each(|own: usize| proof.productions[own].proved = false);
        Ok(models)
    }

    fn assumptions(&self, grammar: &Grammar, machine: Machine, solver: &Solver) -> Vec<String> {
        let profile = self.subject.profile();
        let rules = if profile.definition.is_some() {
            grammar.source().name.clone()
        } else {
            format!("{}-proof.ag", profile.name)
        };
        vec![
            "The parser builds the tree that the productions describe, and the engine evaluates the rules as they are written.".into(),
            format!("The run rules of {rules} say what programs mean. One fault is as good as another, and a read past the input's end is one."),
            format!("The {} machine takes the steps that the prover takes for it.", machine.name()),
            match self.options.word_bits {
                Some(bits) => format!("Integers wrap at {bits} bits on both sides, and numerals fit in 64 bits."),
                None => "No integer outgrows 64 bits in the program, or 128 bits in its code.".into(),
            },
            format!("A program has fewer than {MAX_PHRASES} phrases, and its code fits in memory."),
            format!("The solver `{}` is right whenever it answers `unsat`.", solver.command()),
        ]
    }
}
