//! What a libFuzzer target does with one input.

use super::plan::{Campaign, Cases};
use crate::model::{Error, Options, Report, Subject};
use crate::oracle::{Harness, STEPS, Verdict};
use crate::translators::{Pipeline, Session, Translator};

/// A grammar under a coverage-guided fuzzer.
pub struct Fuzzer {
    harness: &'static Harness<'static>,
    session: Box<dyn Session>,
}

impl Fuzzer {
    /// Tests a built-in grammar or a grammar file. It is made once, and is never freed.
    pub fn new(subject: Subject, grammar: &str) -> Result<Self, Error> {
        Fuzzer::of(subject, Pipeline::load(grammar)?)
    }

    /// The same for any translator.
    pub fn of(subject: Subject, pipeline: Pipeline) -> Result<Self, Error> {
        let pipeline: &'static Pipeline = Box::leak(Box::new(pipeline));
        let harness = Box::leak(Box::new(Harness::new(subject, pipeline, Options::default())?));
        subject.prepare(&harness.options, &|_| true)?;
        Ok(Fuzzer { harness, session: pipeline.session() })
    }

    /// Tests the case that `bytes` stand for, and gives a minimised report if it fails. `feature`
    /// is called with a number for each production, branch and parent-child pair that fires.
    pub fn test(
        &mut self,
        bytes: &[u8],
        mut feature: impl FnMut(usize),
    ) -> Result<Option<Report>, Error> {
        let (harness, session) = (self.harness, &mut *self.session);
        let mut sample = harness.subject.generate(bytes, &harness.options);
        let expected = harness.expect(&sample, STEPS);
        let verdict = harness.compare(session, &sample, &expected)?;
        if let Verdict::Inconclusive(reason) = verdict {
            return sample.defect(&reason).map_or(Ok(None), Err);
        }
        session.cover(&mut feature);
        if verdict == Verdict::Agreed {
            let inputs = harness.translator.costs().extra_inputs;
            let Some((other, ..)) = harness.vary(session, &sample, &expected, inputs)? else {
                return Ok(None);
            };
            sample = other;
        }
        let campaign = Campaign {
            threads: 1,
            ..Campaign::new(Cases::Given(vec![("the fuzzer's input".into(), sample)]))
        };
        self.harness.run(&campaign, &()).map(Some)
    }
}
