//! Ranks the rules that fired in a minimal case by how well they predict failure.
//!
//! Two spectra are kept over the cases near it. One counts whole programs. The other counts
//! stretches of a run: the one that ends in the first wrong step fails, and the earlier ones pass.

use super::Neighbour;
use super::probe::{Probe, Prober, ones};
use faithful_compiler::{Point, PointKind};

/// A production that only copies attributes has nothing of its own to get wrong. It fires with the
/// rule below it and would tie, so any factor below 1 would do.
const COPYING: f64 = 0.8;
/// A variant that has under a tenth of the rules is likelier to be at fault than the tested grammar
/// that it extends. The factor lifts its rule over the base's rules that fire with it, and no further.
const IN_A_VARIANT: f64 = 1.3;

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

    fn add_behind(
        &mut self,
        probe: &Probe,
        failed: bool,
        instructions: impl Iterator<Item = usize>,
    ) {
        let behind = probe.nodes_behind(instructions);
        self.add(probe, failed, |node| behind[node]);
    }

    /// Ochiai's measure.
    fn suspicion(&self, point: usize) -> f64 {
        let failing = self.failing[point];
        if failing == 0.0 {
            0.0
        } else {
            failing / (self.failures * (failing + self.passing[point])).sqrt()
        }
    }
}

/// The prober has just made `minimal`.
pub fn rank(prober: &mut Prober, minimal: &Probe, neighbours: &[Neighbour]) -> Vec<usize> {
    let points = prober.grammar.points();
    let none = vec![0.0; points.len()];
    let mut whole = Spectrum { failing: none.clone(), passing: none, failures: 0.0 };
    let mut local = whole.clone();
    // When a label is defined twice, only other definitions of labels can speak for a rule.
    let is_label_clash = minimal.run.executed.is_empty() && minimal.run.doubtful.len() > 1;
    let definition =
        is_label_clash.then(|| prober.last_words().swap_remove(minimal.run.doubtful[0]));
    let mut add = |prober: &Prober, probe: &Probe, failed: bool| {
        whole.add(probe, failed, |_| true);
        if failed {
            local.add_behind(probe, true, probe.run.doubtful.iter().copied());
        }
        match &definition {
            None => local.add_behind(probe, false, ones(&probe.run.confirmed)),
            Some(_) if failed => {}
            Some(word) => local.add_behind(
                probe,
                false,
                ones(&prober.last_words().iter().map(|own| own == word).collect::<Vec<_>>()),
            ),
        }
    };
    add(prober, minimal, true);
    for Neighbour { sample, expected, has_passed } in neighbours {
        let probe = prober.probe(sample, expected);
        let failed = probe.failed.or(has_passed.then_some(false));
        failed.into_iter().for_each(|failed| add(prober, &probe, failed));
    }
    let mut fired = vec![false; points.len()];
    minimal.mark(&mut fired, |_| true);
    let is_own = |point: &Point| point.file == prober.grammar.source().name;
    let is_variant = points.iter().filter(|point| is_own(point)).count() * 10 < points.len();
    let mut scores = vec![0.0f64; points.len()];
    for point in ones(&fired) {
        let owner = if let PointKind::Branch(owner) = points[point].kind { owner } else { point };
        let weight = if points[point].has_rules || is_label_clash { 1.0 } else { COPYING };
        let weight = weight * if is_variant && is_own(&points[point]) { IN_A_VARIANT } else { 1.0 };
        scores[owner] =
            scores[owner].max(weight * (whole.suspicion(point) + local.suspicion(point)));
    }
    let mut ranked: Vec<usize> = ones(&fired).filter(|&point| scores[point] > 0.0).collect();
    ranked.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    ranked
}
