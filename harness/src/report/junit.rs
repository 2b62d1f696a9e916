//! A report for CI systems.

use super::text::harmless;
use crate::model::Report;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use std::time::Duration;

impl Report {
    /// JUnit XML: a failed test for each finding, or else one test for the whole campaign.
    /// An incomplete run has an error besides.
    pub fn junit(&self) -> String {
        let failed = |kind, name: String, message: String, description: String| {
            let mut status = TestCaseStatus::non_success(kind);
            status.set_message(harmless(&message)).set_description(harmless(&description));
            TestCase::new(name, status)
        };
        let mut tests: Vec<TestCase> = (self.findings.iter())
            .map(|finding| {
                let name = format!("{} in case {}", finding.kind, finding.first_case);
                failed(NonSuccessKind::Failure, name, finding.kind.to_string(), finding.to_string())
            })
            .collect();
        if tests.is_empty() {
            let name = "the translation agrees with the reference".to_owned();
            tests.push(match self.warning().filter(|_| !self.passed()) {
                Some(warning) => failed(NonSuccessKind::Error, name, warning, self.summary()),
                None => TestCase::new(name, TestCaseStatus::success()),
            });
        }
        if !self.is_complete() {
            let gaps = self.gaps().join("\n");
            tests.push(failed(
                NonSuccessKind::Error,
                "the run is complete".into(),
                gaps,
                self.summary(),
            ));
        }
        if self.unexplained > 0 {
            let count = format!("{} failure(s) are unexplained", self.unexplained);
            tests.push(failed(
                NonSuccessKind::Failure,
                "the findings explain every failure".into(),
                count,
                self.unexplained_list(),
            ));
        }
        let name = format!("faithful.{}", self.language);
        tests.iter_mut().for_each(|test| _ = test.set_classname(name.clone()));
        let mut suite = TestSuite::new(name);
        suite.add_test_cases(tests).set_system_out(harmless(
            &[self.warnings(), self.subject_lines(), vec![self.summary()]].concat().join("\n"),
        ));
        suite.set_time(Duration::try_from_secs_f64(self.seconds).unwrap_or_default());
        let mut document = quick_junit::Report::new("faithful");
        document.add_test_suite(suite);
        document.to_string().expect("writing to a string does not fail")
    }
}
