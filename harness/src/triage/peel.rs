//! Takes the triggers of known bugs out of a failing case, to see whether they are all that is wrong.

use super::failure::Failure;
use super::marks::Marks;
use super::symptom::Symptom;
use crate::model::{Error, Sample};
use crate::oracle::{Expectation, Harness};
use crate::translators::{Costs, Session};

/// One way in which the translator is known to fail.
pub struct Cause {
    pub symptom: Symptom,
    /// Those of its minimal case.
    pub marks: Marks,
    /// Those of them that every case that has shrunk to it had.
    pub trigger: Marks,
}

pub enum Peeled {
    /// The case passed once the trigger of the cause with this index was gone.
    Cured(usize),
    /// What still fails, when no more can be taken out.
    Remains(Box<Failure>),
}

/// What triage has cost.
#[derive(Clone, Copy, Default)]
pub struct Work {
    /// Of candidates, which take about as long to make and look at as they are large.
    pub bytes: u64,
    pub runs: u64,
}

impl Work {
    /// All of it as bytes, so that no result depends on the clock.
    pub fn price(self, costs: Costs) -> u64 {
        self.bytes + self.runs * if costs.is_slow { 3 << 20 } else { 1 << 10 }
    }
}

/// About what it takes to shrink a case. A trigger that is harder to take out is left to that.
const SHRINKING: Work = Work { bytes: 1 << 20, runs: 50 };

pub fn peel(
    harness: &Harness,
    session: &mut dyn Session,
    causes: &[Cause],
    failure: &Failure,
) -> Result<(Peeled, Work), Error> {
    let (mut failure, mut work, mut is_tried) =
        (failure.clone(), Work::default(), vec![false; causes.len()]);
    loop {
        let marks = Marks::of(&failure.sample);
        let may_explain = |&index: &usize| {
            !is_tried[index]
                && causes[index].symptom.matches(&failure.symptom)
                && causes[index].trigger.is_within(&marks)
        };
        let Some(index) = (0..causes.len()).find(may_explain) else {
            return Ok((Peeled::Remains(Box::new(failure)), work));
        };
        is_tried[index] = true;
        let Some((sample, expected)) =
            take_out(harness, &failure, &causes[index].trigger, &mut work)
        else {
            continue;
        };
        work.runs += 1;
        match failure.retry(harness, session, &sample, &expected)? {
            Some(rest) => failure = rest,
            None => return Ok((Peeled::Cured(index), work)),
        }
    }
}

fn count(marks: &[u32], mark: u32) -> usize {
    marks.iter().filter(|&&own| own == mark).count()
}

/// One missing mark breaks a trigger, and the scarcest costs the case least. The translator is not run.
fn take_out(
    harness: &Harness,
    failure: &Failure,
    trigger: &Marks,
    work: &mut Work,
) -> Option<(Sample, Expectation)> {
    let present = failure.sample.marks();
    let mut scarcest: Vec<u32> = trigger.iter().collect();
    scarcest.sort_by_key(|&mark| count(&present, mark));
    scarcest.into_iter().take(2).find_map(|mark| erase(harness, failure, mark, work))
}

fn erase(
    harness: &Harness,
    failure: &Failure,
    mark: u32,
    work: &mut Work,
) -> Option<(Sample, Expectation)> {
    let (bans, mut sample) = (harness.bans(&failure.sample), failure.sample.clone());
    let (mut left, mut next) = (count(&sample.marks(), mark), 0);
    let left_to_spend = SHRINKING.price(harness.translator.costs()).saturating_sub(work.bytes);
    let mut tries = 0..left_to_spend / (sample.text().len() as u64 + 1);
    loop {
        let cuts = sample.cuts();
        let helps = |position: usize| {
            work.bytes += sample.text().len() as u64;
            let cut = cuts[position]();
            let fewer = count(&cut.marks(), mark);
            let expected = (fewer < left && bans.permit(&cut))
                .then(|| harness.admit(&cut, &failure.expected))??;
            Some((position, cut, fewer, expected))
        };
        let (position, cut, fewer, expected) = (next..cuts.len())
            .chain(0..next.min(cuts.len()))
            .take_while(|_| tries.next().is_some())
            .find_map(helps)?;
        if fewer == 0 {
            return Some((cut, expected));
        }
        drop(cuts);
        (sample, left, next) = (cut, fewer, position);
    }
}
