//! Searches, once for each definition, for small programs that each do something new.
//!
//! It begins with the smallest legal program and edits it. A result that has a new
//! [signal](signals) is kept, and is edited in its turn. The search is bounded by the number of
//! programs tried and not by the clock, so it depends only on the definition and can be cached.

mod archive;
mod first;
mod job;
pub mod pool;
mod text_signals;

use super::draft::Constraints;
use super::meaning::Meaning;
use super::{Derived, Wanted, policy};
use crate::dice::Dice;
use crate::problem::Remark;
use archive::Archive;
use job::{Harvest, Job};
use pool::Pool;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How a definition is to be studied.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Study<'a> {
    /// Programs of the user's, whose phrases the generator may use.
    pub seeds: &'a [String],
    /// Is told now and then how many programs have been tried, and says whether to go on.
    pub progress: Option<&'a (dyn Fn(u64) -> bool + Sync)>,
}

/// Why a study has no result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Halt {
    /// The definition has an error.
    Error(Remark),
    /// [`Study::progress`] has said not to go on.
    Stopped,
}

impl Derived<'_> {
    /// Stands for all that a study's result depends on: the definition, the seeds, and this crate's code.
    pub fn fingerprint(&self, study: &Study) -> String {
        let texts: Vec<&str> = self.grammar.files.iter().map(|file| &*file.text).collect();
        let hash =
            |salt: u8| FxBuildHasher.hash_one((salt, env!("SOURCE_HASH"), &texts, study.seeds));
        format!("{:016x}{:016x}", hash(0), hash(1))
    }

    /// Takes up what [`Derived::study`] gave for the same [fingerprint](Derived::fingerprint). False if it is damaged.
    pub fn resume(&mut self, saved: &str) -> bool {
        Pool::decode(saved, self).map(|pool| self.pool = pool).is_some()
    }

    /// Studies the definition, and gives the result as a text that may be stored.
    pub fn study(&mut self, study: &Study) -> Result<String, Halt> {
        self.check_idioms().map_err(Halt::Error)?;
        let mut archive = self.first_archive(study.seeds).map_err(Halt::Error)?;
        // Programs that nothing here can run are better made of the user's own, or as hints say.
        let is_blind = self.meaning == Meaning::Legality && !archive.seeds.is_empty();
        if !is_blind && self.has_plain_programs() {
            self.explore(&mut archive, study)?;
        }
        self.pool = archive.into_pool();
        Ok(self.pool.encode())
    }

    fn first_archive(&self, seeds: &[String]) -> Result<Archive, Remark> {
        let constraints = self.study_constraints();
        let mut archive = Archive::default();
        let smallest = self.first_program(&constraints);
        let constraints = Constraints { max_repeats: policy::REPEATS, ..constraints };
        let examples =
            self.grammar.definition.examples.iter().map(|own| (&own.text, Some(own.span)));
        let seeds = examples.chain(seeds.iter().map(|text| (text, None)));
        for (text, span) in smallest.iter().map(|text| (text, None)).chain(seeds) {
            let job = Job { language: self, archive: &archive, constraints: &constraints, seed: 0 };
            let find = self.in_workspace(|workspace| {
                let mut editor = job.editor(workspace);
                if editor.open(text.clone()) {
                    let signals = editor.current.signals();
                    return Ok(Some(job.find(&mut editor, signals)));
                }
                let broken =
                    editor.broken.and_then(|text| self.explain_broken(&text, &constraints));
                let bad_example = span.map(|span| {
                    self.remark(span, format!("this example {}", editor.current.trouble()))
                });
                broken.or(bad_example).map_or(Ok(None), Err)
            })?;
            match find {
                Some(find) if smallest.is_ok() && archive.entries.is_empty() => archive.add(find),
                Some(find) => archive.add_seed(find),
                None => {}
            }
        }
        if archive.entries.is_empty() {
            Err(smallest.expect_err("it would be an entry"))
        } else {
            Ok(archive)
        }
    }

    fn study_constraints(&self) -> Constraints {
        let Wanted { without, word_bits, .. } = Wanted::default();
        let constraints = self.constraints(without, word_bits, &mut Dice::seeded(0));
        Constraints { max_repeats: policy::STUDY_REPEATS, ..constraints }
    }

    fn explore(&self, archive: &mut Archive, study: &Study) -> Result<(), Halt> {
        let (constraints, dice, mut trials) = (self.study_constraints(), &mut Dice::seeded(1), 0);
        let is_fruitful = |trials: u64, archive: &Archive| {
            trials
                < policy::MIN_STUDY_TRIALS
                    + policy::TRIALS_A_SPECIMEN * archive.entries.len() as u64
        };
        let mut round = 0;
        while trials < policy::STUDY_TRIALS && is_fruitful(trials, archive) {
            if study.progress.is_some_and(|progress| !progress(trials)) {
                return Err(Halt::Stopped);
            }
            let mut choose =
                || (0..policy::WALKS_A_JOB).map(|_| archive.next(dice)).collect::<Vec<_>>();
            let chosen: Vec<Vec<usize>> = (0..policy::JOBS_A_ROUND).map(|_| choose()).collect();
            let harvests = in_parallel(chosen.len(), |nth| {
                let seed = round * policy::JOBS_A_ROUND + nth as u64;
                let job = Job { language: self, archive, constraints: &constraints, seed };
                self.in_workspace(|workspace| job.run(workspace, &chosen[nth]))
            });
            for Harvest { finds, misses, rescued, broken, trials: more } in harvests {
                if let Some(remark) =
                    broken.and_then(|text| self.explain_broken(&text, &constraints))
                {
                    return Err(Halt::Error(remark));
                }
                finds.into_iter().for_each(|find| archive.add(find));
                for key in misses {
                    archive.records.entry(key).and_modify(|record| record.misses += 1);
                }
                rescued
                    .into_iter()
                    .for_each(|branch| *archive.rescues.entry(branch).or_default() += 1);
                trials += more.max(1);
            }
            round += 1;
        }
        Ok(())
    }
}

/// The results of so many jobs, in order.
fn in_parallel<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(count);
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(|&nth| nth < count).map(|nth| (nth, job(nth))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let mut results = work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(nth, _)| *nth);
    results.into_iter().map(|(_, result)| result).collect()
}
