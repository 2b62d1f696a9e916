//! Finds out, from tiny programs, how much of a language a translator takes.

use crate::model::{CONVENTIONS, Conventions, Error, Kind, Options, Profile, Sample, Subset};
use crate::oracle::{Disagreement, Harness, STEPS, Shrinker, Verdict};
use crate::triage::{Lab, Limits};
use faithful_compiler::layout;
use std::collections::BTreeSet;

/// How many programs are generated, in search of some that have each feature.
const SEARCHED: u64 = 600;
/// How many of those a feature is tried in, if its smallest program fails.
const SECOND_CHANCES: usize = 3;
/// How many are shrunk, in search of one that has no feature that is known to be lacking.
const PROBES: usize = 8;

type Features = BTreeSet<&'static str>;
/// A feature, a program with it, and how that has failed.
type Failed = (&'static str, Sample, Disagreement);

/// What a translator can do.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Survey {
    /// The edition that it is written for, in a language that has several.
    pub edition: Option<&'static str>,
    /// The stage that it has reached, unless that is the last.
    pub stage: Option<&'static str>,
    /// The other features that it refuses, each with a program that shows it.
    pub lacks: Vec<(&'static str, Sample, Disagreement)>,
    /// The features that fail as a bug does, or only in some programs. They stay on.
    pub doubts: Vec<(&'static str, Sample, Disagreement)>,
    /// Whether its runs get in each other's way.
    pub needs_one_thread: bool,
}

fn features(sample: &Sample) -> Features {
    sample.uses().iter().map(|found| found.feature).collect()
}

impl Harness<'_> {
    /// Tries each feature in the smallest program that has it. A feature is lacking only if no
    /// program with it gets through: a wrong result is a bug, and is left for a campaign to find.
    pub fn survey(&self) -> Result<Survey, Error> {
        self.subject.prepare(&self.options, &|_| true)?;
        let unmet = self.unmet_conventions()?;
        let harness = self.without(unmet.iter().map(|own| own.0))?;
        let mut survey = harness.survey_features()?;
        survey.lacks.splice(..0, unmet);
        Ok(survey)
    }

    fn without<'f>(&self, features: impl Iterator<Item = &'f str>) -> Result<Self, Error> {
        let mut options = self.options.clone();
        options.without.extend(features.map(String::from));
        let conventions = Conventions::new(&self.subject.profile(), &options);
        self.subject.check_options(&options).map(|()| Harness {
            options,
            conventions,
            ..self.clone()
        })
    }

    /// The fewest conventions that must be given up for most programs that end in a fault to pass.
    fn unmet_conventions(&self) -> Result<Vec<Failed>, Error> {
        let profile = self.subject.profile();
        if profile.statuses.is_none() {
            return Ok(Vec::new());
        }
        let pool = self.pool(&profile);
        let probes: Vec<Sample> = self.probes("faults", &pool).collect();
        let [exact, failing, quiet] = CONVENTIONS;
        let choices: [&[&str]; 6] =
            [&[], &[exact], &[quiet], &[exact, quiet], &[failing], &[failing, quiet]];
        let (mut best, mut first) = ((usize::MAX, choices[0]), None);
        for unmet in choices {
            let (harness, mut failures) = (self.without(unmet.iter().copied())?, 0);
            for probe in &probes {
                if let Verdict::Failed(how) = harness.judge(probe)? {
                    failures += 1;
                    first.get_or_insert((probe.clone(), *how));
                }
            }
            // One program that fares better is a bug's doing, and not a convention's.
            if failures + probes.len() / 3 < best.0 {
                best = (failures, unmet);
            }
        }
        let shown = |&name: &&'static str| first.clone().map(|(probe, how)| (name, probe, how));
        Ok(best.1.iter().filter_map(shown).collect())
    }

    fn survey_features(&self) -> Result<Survey, Error> {
        let profile = self.subject.profile();
        let mut pool = self.pool(&profile);
        pool.retain(|(sample, _)| !profile.is_divided(sample.text()));
        let all: Features = pool
            .iter()
            .flat_map(|(_, features)| features)
            .copied()
            .filter(|name| profile.features.contains(name))
            .collect();
        let mut probes: Vec<_> = all
            .into_iter()
            .filter_map(|feature| Some((feature, self.probes(feature, &pool).next()?)))
            .collect();
        probes.sort_by_key(|(_, probe)| (features(probe).len(), probe.tokens()));

        let (mut works, mut lacks) = (Features::new(), Vec::<Failed>::new());
        let mut doubts = Vec::new();
        for (feature, probe) in probes {
            let is_fair =
                |features: &Features| lacks.iter().all(|(lacking, ..)| !features.contains(lacking));
            if works.contains(feature) {
                continue;
            }
            let mut candidates = [probe].into_iter().chain(self.probes(feature, &pool).skip(1));
            let Some(probe) = candidates.find(|probe| is_fair(&features(probe))) else { continue };
            let others = pool
                .iter()
                .filter(|(_, own)| own.contains(feature) && is_fair(own))
                .take(SECOND_CHANCES);
            let mut refusal = None;
            for sample in [&probe].into_iter().chain(others.map(|(sample, _)| sample)) {
                match self.judge(sample)? {
                    Verdict::Agreed => {
                        works.extend(features(sample));
                        break;
                    }
                    Verdict::Failed(how)
                        if is_refusal(&how) || profile.behaviours.contains(&feature) =>
                    {
                        _ = refusal.get_or_insert(*how)
                    }
                    _ if refusal.is_none() => break,
                    _ => {}
                }
            }
            match refusal {
                Some(how) if works.contains(feature) => doubts.push((feature, probe, how)),
                Some(how) => lacks.push((feature, probe, how)),
                None => {}
            }
        }
        for failed in self.failed_probes(&profile, &works)? {
            works.remove(failed.0);
            doubts.retain(|own| own.0 != failed.0);
            lacks.push(failed);
        }

        let mut survey = self.place(&profile, &works);
        if let (None, Some(edition), false) =
            (&self.options.edition, survey.edition, lacks.is_empty())
        {
            // A program may have been refused only for being of another edition.
            let options = Options { edition: Some(edition.into()), ..self.options.clone() };
            return Harness { options, ..self.clone() }.survey_features();
        }
        let mut options = Options {
            edition: survey.edition.map(Into::into),
            stage: survey.stage.map(Into::into),
            ..self.options.clone()
        };
        lacks.retain(|(feature, ..)| profile.allows(&options, feature));
        // What every implementation must read, or what makes one crash, is a bug rather than a gap.
        let looks_like_a_bug = |(feature, _, how): &mut (&str, Sample, Disagreement)| {
            let is_clean = matches!(how.kind, Kind::Rejected | Kind::WrongEnding);
            !profile.behaviours.contains(feature)
                && (!is_clean || layout::FEATURES.contains(feature))
        };
        doubts.extend(lacks.extract_if(.., looks_like_a_bug));
        doubts.retain(|(feature, ..)| profile.allows(&options, feature));
        // A language may have no programs at all without some features.
        for lacking in std::mem::take(&mut lacks) {
            options.without.push(lacking.0.into());
            let is_possible = self
                .subject
                .check_options(&options)
                .and_then(|()| self.subject.prepare(&options, &|_| true))
                .is_ok();
            options.without.truncate(options.without.len() - usize::from(!is_possible));
            if is_possible { lacks.push(lacking) } else { doubts.push(lacking) }
        }
        survey.needs_one_thread =
            Lab::new(&Harness { options, ..self.clone() }, 4, Limits::default())?.runs_clash()?;
        Ok(Survey { lacks, doubts, ..survey })
    }

    /// A translator may take every program with a feature and ignore what it means, which only the
    /// language's own probe for that feature is sure to show.
    fn failed_probes(&self, profile: &Profile, works: &Features) -> Result<Vec<Failed>, Error> {
        let mut failed = Vec::new();
        for &(feature, text) in profile.probes {
            let probe = self.subject.parse(text, "").expect("loading has checked it");
            let is_fair = features(&probe)
                .iter()
                .all(|own| works.contains(own) || layout::FEATURES.contains(own));
            if is_fair && let Verdict::Failed(how) = self.judge(&probe)? {
                failed.push((feature, probe, *how));
            }
        }
        Ok(failed)
    }

    /// Programs of every edition and stage. Those of the earliest stages come first, and then the smallest.
    fn pool(&self, profile: &Profile) -> Vec<(Sample, Features)> {
        let editions = profile.editions.iter().map(|edition| Some(edition.name.to_owned()));
        let editions: Vec<_> = editions
            .filter(|_| self.options.edition.is_none())
            .chain([self.options.edition.clone()])
            .collect();
        // A generator of our own already leaves most features out of most programs.
        let is_staged = profile.definition.is_some() && self.options.stage.is_none();
        let stages = if is_staged { profile.stages } else { &[] };
        let case = |index: u64| {
            let stage = stages.get(index as usize % stages.len().max(1)).map(|own| own.name.into());
            let edition = editions[index as usize % editions.len()].clone();
            self.subject.case(
                0,
                u64::MAX - index,
                &Options {
                    edition,
                    stage: stage.or(self.options.stage.clone()),
                    scale: 0.4,
                    ill_formed: false,
                    syntax_errors: false,
                    ..self.options.clone()
                },
            )
        };
        let is_sound = |sample: &Sample| {
            sample.check().is_empty() && self.is_conclusive(&self.expect(sample, STEPS))
        };
        let samples = (0..SEARCHED).map(case).filter(is_sound);
        let mut pool: Vec<_> = samples.map(|sample| (sample.clone(), features(&sample))).collect();
        pool.sort_by_cached_key(|(sample, features)| {
            let is_beyond = |stage: &Subset| stage.lacks.iter().any(|own| features.contains(own));
            (stages.iter().rposition(is_beyond), sample.tokens())
        });
        pool
    }

    /// Smallest programs with a feature. Each may still have others that shrinking could not take out.
    fn probes(&self, feature: &str, pool: &[(Sample, Features)]) -> impl Iterator<Item = Sample> {
        let starts = pool.iter().filter(move |(_, own)| own.contains(feature)).take(PROBES);
        starts.map(move |(start, own)| self.smallest_with(feature, start, own))
    }

    /// Only the reference is asked.
    fn smallest_with(&self, feature: &str, start: &Sample, own: &Features) -> Sample {
        let (expected, mut shrinker) =
            (self.expect(start, STEPS), Shrinker::new(start.clone(), self.bans(start)));
        let mut allowed = own.clone();
        loop {
            let is_kept = |sample: &Sample| {
                let own = features(sample);
                (own.contains(feature) && own.is_subset(&allowed))
                    .then(|| self.admit(sample, &expected))
                    .flatten()
            };
            let Some(smaller) = shrinker.propose(false, is_kept).pop() else {
                return shrinker.best;
            };
            allowed = features(&smaller.sample);
            shrinker.accept(smaller);
        }
    }

    /// The earliest stage, or else the first edition, that has all that works.
    fn place(&self, profile: &Profile, works: &Features) -> Survey {
        let covers = |edition: Option<&str>, stage: Option<&str>| {
            let options = Options {
                edition: edition.map(Into::into),
                stage: stage.map(Into::into),
                ..Options::default()
            };
            works.iter().all(|feature| profile.excluder(&options, feature).is_none())
        };
        let pick = |given: &Option<String>,
                    names: Vec<&'static str>,
                    fits: &dyn Fn(&str) -> bool| match given {
            Some(given) => names.into_iter().find(|name| name == given),
            None => names.into_iter().find(|name| fits(name)),
        };
        let last = profile.stages.last().map(|stage| stage.name);
        let stage = pick(
            &self.options.stage,
            profile.stages.iter().map(|stage| stage.name).collect(),
            &|name| covers(None, Some(name)) && Some(name) != last,
        );
        let edition = pick(
            &self.options.edition,
            profile.editions.iter().map(|edition| edition.name).collect(),
            &|name| covers(Some(name), None),
        );
        Survey {
            edition: edition.or(profile.editions.first().map(|edition| edition.name)),
            stage,
            ..Survey::default()
        }
    }
}

fn is_refusal(how: &Disagreement) -> bool {
    matches!(
        how.kind,
        Kind::Rejected | Kind::Crash | Kind::MalformedCode | Kind::WrongEnding | Kind::Timeout
    )
}
