//! A report for CI systems.

use super::Report;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use std::time::Duration;

impl Report {
    /// JUnit XML: a failed test for each finding, or else one test for the whole campaign.
    pub fn junit(&self) -> String {
        let failed = |kind, name: String, message: String, description: String| {
            let mut status = TestCaseStatus::non_success(kind);
            status.set_message(message).set_description(description);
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
        let name = format!("faithful.{}", self.language);
        tests.iter_mut().for_each(|test| _ = test.set_classname(name.clone()));
        let mut suite = TestSuite::new(name);
        suite.add_test_cases(tests).set_system_out(self.summary());
        suite.set_time(Duration::try_from_secs_f64(self.seconds).unwrap_or_default());
        let mut document = quick_junit::Report::new("faithful");
        document.add_test_suite(suite);
        document.to_string().expect("writing to a string does not fail")
    }
}
