//! What a libFuzzer target does with one input.

use super::plan::{Campaign, Cases};
use crate::model::{Error, Options, Report, Subject};
use crate::oracle::{Harness, STEPS, Verdict};
use crate::translators::{Pipeline, Session, Translator};
use crate::triage::Prober;
use faithful_compiler::Trace;

/// A grammar under a coverage-guided fuzzer.
pub struct Fuzzer {
    harness: &'static Harness<'static>,
    session: Box<dyn Session>,
    prober: Option<Prober<'static>>,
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
        Ok(Fuzzer { harness, session: pipeline.session(), prober: Prober::new(harness) })
    }

    /// Tests the case that `bytes` stand for, and gives a minimised report if it fails. `feature`
    /// is called with a number for each production, branch and parent-child pair that fires.
    pub fn test(
        &mut self,
        bytes: &[u8],
        mut feature: impl FnMut(usize),
    ) -> Result<Option<Report>, Error> {
        let sample = self.harness.subject.generate(bytes, &self.harness.options);
        let Trace { nodes, .. } =
            self.prober.as_mut().map(|prober| prober.trace(&sample).1).unwrap_or_default();
        for node in &nodes {
            let pair =
                node.parent.map(|parent| (nodes[parent].production + 1) * 509 + node.production);
            node.fired.iter().copied().chain([node.production]).chain(pair).for_each(&mut feature);
        }
        let verdict = self.harness.compare(
            &mut *self.session,
            &sample,
            &self.harness.expect(&sample, STEPS),
        )?;
        if !matches!(verdict, Verdict::Failed(_)) {
            return Ok(None);
        }
        let campaign = Campaign {
            threads: 1,
            ..Campaign::new(Cases::Given(vec![("the fuzzer's input".into(), sample)]))
        };
        self.harness.run(&campaign, &()).map(Some)
    }
}
