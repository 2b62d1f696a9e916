//! Ranks the rules that fired in a minimal case by how well they predict failure.

use super::probe::{Probe, Prober, ones};
use crate::oracle::STEPS;
use crate::subject::Sample;
use faithful_compiler::PointKind;

const SUSPECTS: usize = 5;
const FRESH_CASES: u64 = 150;

#[derive(Clone)]
struct Spectrum {
    failing: Vec<f64>,
    passing: Vec<f64>,
    failures: f64,
}

impl Spectrum {
    fn add(&mut self, probe: &Probe, failed: bool, chosen: impl Fn(usize) -> bool) {
        let mut fired = vec![false; self.failing.len()];
        probe.mark(&mut fired, chosen);
        let counts = if failed { &mut self.failing } else { &mut self.passing };
        ones(&fired).for_each(|point| counts[point] += 1.0);
        self.failures += f64::from(failed);
    }

    fn ochiai(&self, point: usize) -> f64 {
        let failing = self.failing[point];
        if failing == 0.0 {
            0.0
        } else {
            failing / (self.failures * (failing + self.passing[point])).sqrt()
        }
    }
}

pub fn rank(prober: &mut Prober, minimal: &Probe, passing: &[Sample]) -> Vec<usize> {
    let (harness, points) = (prober.harness, prober.grammar.points());
    let mut whole = Spectrum {
        failing: vec![0.0; points.len()],
        passing: vec![0.0; points.len()],
        failures: 0.0,
    };
    let mut local = whole.clone();
    let mut add = |probe: &Probe, failed: bool| {
        whole.add(probe, failed, |_| true);
        if failed {
            let behind = probe.nodes_behind(probe.run.doubtful.iter().copied());
            local.add(probe, true, |node| behind[node]);
        }
        let behind = probe.nodes_behind(ones(&probe.run.confirmed));
        local.add(probe, false, |node| behind[node]);
    };
    add(minimal, true);
    let small = crate::Options { scale: 0.25, ..harness.options.clone() };
    let fresh = (0..FRESH_CASES).map(|index| (harness.subject.case(0, index, &small), None));
    for (sample, known) in passing.iter().map(|sample| (sample.clone(), Some(false))).chain(fresh) {
        let expected = harness.expect(&sample, STEPS);
        if harness.is_conclusive(&expected) {
            let probe = prober.probe(&sample, &expected);
            probe.failed.or(known).into_iter().for_each(|failed| add(&probe, failed));
        }
    }
    let mut fired = vec![false; points.len()];
    minimal.mark(&mut fired, |_| true);
    let mut scores = vec![0.0f64; points.len()];
    for point in ones(&fired) {
        let owner = if let PointKind::Branch(owner) = points[point].kind { owner } else { point };
        let weight = if points[point].has_rules { 1.0 } else { 0.5 };
        scores[owner] = scores[owner].max(weight * (whole.ochiai(point) + local.ochiai(point)));
    }
    let mut ranked: Vec<usize> = ones(&fired).filter(|&point| scores[point] > 0.0).collect();
    ranked.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    ranked.truncate(SUSPECTS);
    ranked
}
