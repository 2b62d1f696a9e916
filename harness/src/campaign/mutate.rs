//! Measures the harness against a grammar: plants each fault that it can, and looks for it.

use super::plan::{Campaign, Cases};
use crate::model::{Error, Kind, Observer, Report, Rule, Subject, files};
use crate::oracle::Harness;
use crate::translators::{Back, Front, Pipeline};
use crate::triage::thread_pool;
use faithful_compiler::{Grammar, Mutation};
use rayon::prelude::*;
use serde::Serialize;
use std::fmt;
use std::time::Instant;

/// So many programs may be kept in memory.
const MAX_KEPT: u64 = 10_000;

/// What became of every mutant of a grammar.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Mutants {
    /// The version of this layout.
    pub format: u32,
    /// The grammar's file.
    pub grammar: String,
    /// The seed of every mutant's campaign.
    pub seed: u64,
    /// The most programs that a mutant was tried on.
    pub programs: u64,
    /// How many were caught.
    pub caught: usize,
    /// How many were not.
    pub survived: usize,
    /// For how many of the caught the true rule was the first suspect.
    pub blamed_first: usize,
    /// For how many it was among the first three.
    pub blamed_in_three: usize,
    /// How long it all took.
    pub seconds: f64,
    /// Each mutant that is a well-typed grammar.
    pub mutants: Vec<Mutant>,
}

/// One planted fault.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Mutant {
    /// What kind of slip it is.
    pub mutation: &'static str,
    /// The true rule, and the place of the edit.
    #[serde(flatten)]
    pub rule: Rule,
    /// The text before.
    pub before: String,
    /// The text after.
    pub after: String,
    /// Whether there was a finding.
    pub caught: bool,
    /// Its kind.
    pub kind: Option<Kind>,
    /// How many programs were tried.
    pub programs: u64,
    /// The size of the minimal case.
    pub tokens: Option<usize>,
    /// The true rule's place among the suspects, from 1.
    pub rank: Option<usize>,
    /// Whether an edit was found that makes the case pass.
    pub remedied: bool,
}

/// A translator's grammar, and the faults that can be planted in it.
pub(super) struct Mutable<'a> {
    source: Source<'a>,
    pub mutations: Vec<Mutation>,
}

enum Source<'a> {
    Translation(&'a Grammar),
    RunRules(Box<Grammar>),
}

impl<'a> Mutable<'a> {
    pub fn of(harness: &Harness<'a>) -> Result<Self, Error> {
        match harness.translator.pipeline().map(|own| (&own.back, own.grammar())) {
            Some((Back::Rules(subject), None)) => {
                let grammar = files::load_grammar(subject.profile().argument())?;
                Ok(Mutable {
                    mutations: grammar.run_rule_mutations(),
                    source: Source::RunRules(grammar.into()),
                })
            }
            Some((Back::Machine(_) | Back::Koopa | Back::Nothing, Some(grammar))) => {
                Ok(Mutable { mutations: grammar.mutations(), source: Source::Translation(grammar) })
            }
            _ => Err(Error::Usage(
                "only run rules, or a grammar for a built-in machine, can be mutated".into(),
            )),
        }
    }

    fn grammar(&self) -> &Grammar {
        match &self.source {
            Source::Translation(grammar) => grammar,
            Source::RunRules(grammar) => grammar,
        }
    }

    /// `None` if the mutant is no well-typed grammar.
    pub fn translator(&self, mutation: &Mutation) -> Option<Pipeline> {
        let mutated = self.grammar().mutated(mutation).ok()?;
        Some(match self.source {
            Source::Translation(_) => Pipeline::from(mutated),
            Source::RunRules(_) => Pipeline::new(
                Front::Nothing,
                Back::Rules(Subject::of_grammar(&mutation.file, mutated).ok()?),
            ),
        })
    }
}

impl Harness<'_> {
    /// Tries up to `programs` cases on each mutant of the translator, which must be a grammar that
    /// needs no outside command, or run rules. If the grammar itself fails, its report is the inner error.
    pub fn mutate(
        &self,
        seed: u64,
        programs: u64,
        threads: usize,
        observer: &dyn Observer,
    ) -> Result<Result<Mutants, Box<Report>>, Error> {
        let started = Instant::now();
        let mutable = &Mutable::of(self)?;
        let mutations = &mutable.mutations;
        let pool = thread_pool(threads)?;
        let cases = pool.install(|| self.cases_for_mutants(seed, programs, observer))?;
        let campaign = Campaign { threads, ..Campaign::new(cases) };
        let unmutated = self.run(&campaign, &())?;
        if !unmutated.passed() {
            return Ok(Err(Box::new(unmutated)));
        }
        let campaign = Campaign { threads: 1, generalises: false, ..campaign };
        observer.begin(Some(mutations.len() as u64));
        let hunt = |mutation| {
            observer.advance(1);
            self.hunt(mutable, mutation, &campaign)
        };
        let mutants: Vec<Mutant> = pool.install(|| {
            mutations.par_iter().with_max_len(1).filter_map(hunt).collect::<Result<_, _>>()
        })?;
        let ranked = |worst| {
            mutants.iter().filter(|mutant| mutant.rank.is_some_and(|rank| rank <= worst)).count()
        };
        let caught = mutants.iter().filter(|mutant| mutant.caught).count();
        Ok(Ok(Mutants {
            format: 1,
            grammar: mutable.grammar().source().name.clone(),
            seed,
            programs,
            caught,
            survived: mutants.len() - caught,
            blamed_first: ranked(1),
            blamed_in_three: ranked(3),
            seconds: started.elapsed().as_secs_f64(),
            mutants,
        }))
    }

    /// A definition's programs take longer to generate than to try, so they are made once for all mutants.
    fn cases_for_mutants(
        &self,
        seed: u64,
        count: u64,
        observer: &dyn Observer,
    ) -> Result<Cases, Error> {
        if self.subject.profile().definition.is_none() || count > MAX_KEPT {
            return Ok(Cases::Random { seed, count });
        }
        self.subject.prepare(&self.options, &|trials| {
            observer.studying(trials);
            true
        })?;
        let case = |index| (format!("case {index}"), self.subject.case(seed, index, &self.options));
        Ok(Cases::Given((0..count).into_par_iter().map(case).collect()))
    }

    fn hunt(
        &self,
        mutable: &Mutable,
        mutation: &Mutation,
        campaign: &Campaign,
    ) -> Option<Result<Mutant, Error>> {
        let (translator, production) = (&mutable.translator(mutation)?, mutation.rule.clone());
        let report = Harness { translator, ..self.clone() }.run(campaign, &());
        Some(report.map(|report| {
            let finding = report.findings.first();
            let position = finding.and_then(|finding| {
                finding.suspects.iter().position(|suspect| suspect.production == production)
            });
            Mutant {
                mutation: mutation.kind,
                rule: Rule { production, file: mutation.file.clone(), line: mutation.line },
                before: mutation.before.clone(),
                after: mutation.after.clone(),
                caught: finding.is_some(),
                kind: finding.map(|finding| finding.kind),
                programs: report.cases,
                tokens: finding.map(|finding| finding.tokens),
                rank: position.map(|position| position + 1),
                remedied: finding.is_some_and(|finding| finding.remedy.is_some()),
            }
        }))
    }
}

impl fmt::Display for Mutants {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "result    programs  tokens  rank  mutant")?;
        for Mutant { mutation, rule, before, after, caught, programs, tokens, rank, .. } in
            &self.mutants
        {
            let [tokens, rank] =
                [tokens, rank].map(|number| number.map_or("-".into(), |number| number.to_string()));
            let result = if *caught { "caught" } else { "SURVIVED" };
            writeln!(
                out,
                "{result:8}  {programs:8}  {tokens:>6}  {rank:>4}  {}:{} {mutation}: {before} => {after}",
                rule.file, rule.line
            )?;
        }
        let Mutants {
            grammar, caught, survived, blamed_first, blamed_in_three, seed, seconds, ..
        } = self;
        writeln!(
            out,
            "{grammar}: {caught} caught, {survived} survived (seed {seed}, {seconds:.2} s)"
        )?;
        // Run rules are tested as a black box, so nothing is blamed.
        if *caught > 0 && self.mutants.iter().all(|mutant| mutant.rank.is_none()) {
            return Ok(());
        }
        writeln!(
            out,
            "the true rule is the first suspect for {blamed_first}, and among the first three for {blamed_in_three}"
        )
    }
}
