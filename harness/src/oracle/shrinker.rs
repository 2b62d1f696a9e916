//! Drives a language's passes to a fixpoint.

use super::harness::Bans;
use crate::model::Sample;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// How many bytes of candidates may be made, which bounds the time spent on a huge program.
const MAX_WORK: usize = 400 << 20;
/// After this many proposals that save no token, only shorter candidates are worth a run; and
/// after this many, none is. Only a case that must stay large gets so far.
const POLISH: usize = 300;
const PATIENCE: usize = 1_000;
const MAX_BATCH: usize = 8;

/// Smaller is simpler: fewer tokens, then fewer notable things, then less text, then the alphabet.
fn is_simpler(sample: &Sample, than: &Sample, its_tokens: usize) -> bool {
    fn spelling(sample: &Sample) -> (usize, usize, &str, &str) {
        (sample.text().len(), sample.input().len(), sample.text(), sample.input())
    }
    let by_clutter = || sample.clutter().cmp(&than.clutter());
    sample
        .tokens()
        .cmp(&its_tokens)
        .then_with(by_clutter)
        .then_with(|| spelling(sample).cmp(&spelling(than)))
        .is_lt()
}

/// The search, one proposal at a time. Its user says which proposals still fail.
pub struct Shrinker {
    pub best: Sample,
    bans: Bans,
    tokens: usize,
    pass: usize,
    next: usize,
    /// Whether any pass of this round has succeeded.
    improved: bool,
    /// Proposals that were turned down since the last success.
    refusals: usize,
    /// Proposals since the last one that saved a token.
    idle: usize,
    seen: FxHashSet<u64>,
    /// How many bytes of candidates have been made.
    work: usize,
}

pub struct Proposal<T> {
    pub sample: Sample,
    pub checked: T,
    position: usize,
}

impl Shrinker {
    pub fn new(start: Sample, bans: Bans) -> Self {
        let tokens = start.tokens();
        Shrinker {
            best: start,
            bans,
            tokens,
            pass: 0,
            next: 0,
            improved: false,
            refusals: 0,
            idle: 0,
            seen: FxHashSet::default(),
            work: 0,
        }
    }

    /// The next few candidates that are new, smaller, and pass `check`; none at the fixpoint.
    /// A batch grows while proposals keep failing, and does not depend on the number of threads.
    pub fn propose<T>(
        &mut self,
        in_batches: bool,
        mut check: impl FnMut(&Sample) -> Option<T>,
    ) -> Vec<Proposal<T>> {
        let wanted = if in_batches { (1 + self.refusals / 4).min(MAX_BATCH) } else { 1 };
        let mut batch = Vec::new();
        while batch.is_empty() && self.work < MAX_WORK && self.idle < PATIENCE {
            let Some(candidates) = self.best.reductions(self.pass) else {
                if !std::mem::take(&mut self.improved) {
                    break;
                }
                self.pass = 0;
                continue;
            };
            self.work += candidates.len();
            while batch.len() < wanted && self.next < candidates.len() && self.work < MAX_WORK {
                let (sample, position) = (candidates[self.next](), self.next);
                self.next += 1;
                self.work += self.best.text().len();
                let is_new =
                    self.seen.insert(FxBuildHasher.hash_one((sample.text(), sample.input())));
                if is_new
                    && is_simpler(&sample, &self.best, self.tokens)
                    && (self.idle < POLISH || sample.tokens() < self.tokens)
                    && let Some(checked) = check(&sample)
                    && self.bans.permit(&sample)
                {
                    batch.push(Proposal { sample, checked, position });
                }
            }
            if batch.is_empty() {
                (self.pass, self.next) = (self.pass + 1, 0);
            }
        }
        self.refusals += batch.len();
        self.idle += batch.len();
        batch
    }

    /// Goes on from a proposal, at the same place in its pass.
    pub fn accept<T>(&mut self, proposal: Proposal<T>) -> T {
        (self.best, self.next, self.improved, self.refusals) =
            (proposal.sample, proposal.position, true, 0);
        let tokens = self.best.tokens();
        if tokens < self.tokens {
            (self.tokens, self.idle) = (tokens, 0);
        }
        proposal.checked
    }
}
