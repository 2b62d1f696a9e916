//! Which programs every submission gets.

use crate::arguments::Grade;
use crate::console;
use crate::signals::is_interrupted;
use faithful::{Error, Options, Subject};

/// A minute or two for each submission, with a real compiler.
const PROGRAMS: u64 = 500;
/// What the whole language is called, where it has more than its last stage.
const WHOLE: &str = "all";

pub struct Plan<'a> {
    pub subject: Subject,
    pub grade: &'a Grade,
    pub seed: u64,
    pub stages: Vec<Stage>,
}

pub struct Stage {
    /// `None` in a language without stages.
    pub name: Option<&'static str>,
    pub options: Options,
    pub programs: u64,
}

impl<'a> Plan<'a> {
    /// The programs are shared out evenly among the stages, up to the one that is asked for.
    pub fn new(subject: Subject, grade: &'a Grade, seed: u64) -> Result<Self, Error> {
        let whole = grade.common.generation.options(subject, Some(&grade.common.translator))?;
        console::prepare(subject, &whole, &is_interrupted)?;
        let profile = subject.profile();
        let allowed = |options: &Options| -> Vec<&str> {
            profile.features.iter().copied().filter(|own| profile.allows(options, own)).collect()
        };
        let mut stages: Vec<Stage> = Vec::new();
        for subset in profile.stages {
            let mut options = whole.clone();
            options.stage = Some(subset.name.into());
            options.with = whole
                .with
                .iter()
                .filter(|own| profile.excluder(&options, own).is_none())
                .cloned()
                .collect();
            // A stage may have features of an edition that was not asked for.
            let foreign = allowed(&options).into_iter().filter(|own| !profile.allows(&whole, own));
            options.without.extend(foreign.map(String::from).collect::<Vec<_>>());
            stages.push(Stage { name: Some(subset.name), options, programs: 0 });
            if whole.stage.as_deref() == Some(subset.name) {
                break;
            }
        }
        if stages.last().is_none_or(|last| allowed(&last.options) != allowed(&whole)) {
            stages.push(Stage { name: stages.first().map(|_| WHOLE), options: whole, programs: 0 });
        }
        let (programs, count) = (grade.n.unwrap_or(PROGRAMS), stages.len() as u64);
        for (position, stage) in (0..).zip(&mut stages) {
            stage.programs = programs.saturating_add(position) / count;
        }
        stages.retain(|stage| stage.programs > 0);
        Ok(Plan { subject, grade, seed, stages })
    }
}
