//! Combines the reports of shards.

use super::gradebook::Row;
use crate::model::{Error, FORMAT, Report};
use crate::triage::join_all;
use std::collections::BTreeSet;

impl Report {
    /// Adds up reports on one language. The same shard twice is an error; the second result lists
    /// the shards that are missing.
    pub fn merge(reports: Vec<Report>) -> Result<(Report, Vec<String>), Error> {
        let first =
            reports.first().ok_or_else(|| Error::Usage("there is nothing to merge".into()))?;
        let mut whole = Report {
            format: FORMAT,
            language: first.language.clone(),
            extension: first.extension.clone(),
            seed: first.seed,
            version: first.version.clone(),
            setup: first.setup.clone(),
            claim: first.claim.clone(),
            missing_shards: missing_shards(&reports)?,
            mismatches: mismatches(&reports),
            ..Report::default()
        };
        let mut findings = Vec::new();
        for report in reports {
            if report.language != whole.language {
                return Err(Error::Usage(format!(
                    "cannot merge a report on {} with one on {}",
                    report.language, whole.language
                )));
            }
            whole.add(&report);
            findings.extend(if report.ungrouped.is_empty() {
                report.findings
            } else {
                report.ungrouped
            });
        }
        whole.findings = join_all(findings);
        whole.claim = whole.claim.take().filter(|_| whole.is_complete());
        let missing = whole.missing_shards.clone();
        Ok((whole, missing))
    }

    /// One report for a submission, from those of its stages.
    pub fn of_stages(reports: Vec<Report>, row: &Row) -> Option<Report> {
        let mut whole = reports.into_iter().reduce(|mut whole, next| {
            whole.add(&next);
            whole
        })?;
        (whole.findings, whole.known, whole.known_findings) = (row.findings.clone(), 0, Vec::new());
        whole.setup.retain(|key, _| !["cases", "stage", "without"].contains(&&**key));
        Some(whole)
    }

    fn add(&mut self, other: &Report) {
        self.cases = self.cases.saturating_add(other.cases);
        self.agreed = self.agreed.saturating_add(other.agreed);
        self.inconclusive = self.inconclusive.saturating_add(other.inconclusive);
        self.failed = self.failed.saturating_add(other.failed);
        self.unexplained = self.unexplained.saturating_add(other.unexplained);
        self.not_examined = self.not_examined.saturating_add(other.not_examined);
        self.timeouts = self.timeouts.saturating_add(other.timeouts);
        self.known = self.known.saturating_add(other.known);
        if let Some(avoided) = &other.avoided {
            self.avoided.get_or_insert_default().add(avoided);
        }
        for finding in &other.known_findings {
            match self.known_findings.iter_mut().find(|own| own.path == finding.path) {
                Some(own) => own.hits = own.hits.saturating_add(finding.hits),
                None => self.known_findings.push(finding.clone()),
            }
        }
        self.seconds += other.seconds;
        self.fails_on_everything |= other.fails_on_everything;
        self.interrupted |= other.interrupted;
        self.claim.take_if(|claim| other.claim.as_ref() != Some(claim));
        self.inconclusive_because =
            self.inconclusive_because.take().or(other.inconclusive_because.clone());
        self.unexplained_cases.extend(other.unexplained_cases.iter().cloned());
        for (own, others) in [
            (&mut self.known_fixed, &other.known_fixed),
            (&mut self.advice, &other.advice),
            (&mut self.missing_shards, &other.missing_shards),
            (&mut self.mismatches, &other.mismatches),
        ] {
            own.extend(
                others.iter().filter(|line| !own.contains(line)).cloned().collect::<Vec<_>>(),
            );
        }
    }
}

/// Each thing on which the reports differ, with its values.
fn mismatches(reports: &[Report]) -> Vec<String> {
    let differs = |what: &str, of: &dyn Fn(&Report) -> Option<&String>| {
        let value =
            |report| of(report).filter(|value| !value.is_empty()).map_or("none", String::as_str);
        let values: BTreeSet<&str> = reports.iter().map(value).collect();
        (values.len() > 1).then(|| format!("{what}: {}", Vec::from_iter(values).join(" | ")))
    };
    let keys: BTreeSet<&String> = reports.iter().flat_map(|report| report.setup.keys()).collect();
    let options = keys.into_iter().filter_map(|key| differs(key, &|report| report.setup.get(key)));
    differs("version", &|report| Some(&report.version)).into_iter().chain(options).collect()
}

fn missing_shards(reports: &[Report]) -> Result<Vec<String>, Error> {
    const MAX_LISTED: usize = 20;
    let shard = |report: &Report| report.shard.unwrap_or((0, 1));
    for (position, report) in reports.iter().enumerate() {
        let (index, count) = shard(report);
        for earlier in reports[..position].iter().map(|earlier| (earlier.seed, shard(earlier))) {
            let complaint = match (earlier.0 == report.seed, earlier.1) {
                (true, same) if same == (index, count) => {
                    format!("shard {index}/{count} of seed {} is given twice", report.seed)
                }
                (true, (_, other)) if other != count => {
                    format!("shards of {count} and of {other} would overlap")
                }
                (false, _) if count > 1 => format!(
                    "the shards have different seeds, {} and {}; give each the same `--seed`",
                    earlier.0, report.seed
                ),
                _ => continue,
            };
            return Err(Error::Usage(complaint));
        }
    }
    let count = shard(&reports[0]).1;
    let absent = (0..count).filter(|&index| !reports.iter().any(|report| shard(report).0 == index));
    Ok(absent.take(MAX_LISTED).map(|index| format!("{index}/{count}")).collect())
}
