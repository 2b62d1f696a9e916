//! Combines the reports of shards.

use super::{FORMAT, Finding, Report};
use crate::grouping::{Groups, Signature, Symptom};
use crate::{Error, Sample, Subject};

impl Report {
    /// Adds up reports on one language. The same shard twice is an error; the second result lists
    /// the shards that are missing.
    pub fn merge(reports: Vec<Report>) -> Result<(Report, Vec<String>), Error> {
        let first =
            reports.first().ok_or_else(|| Error::Usage("there is nothing to merge".into()))?;
        let missing = missing_shards(&reports)?;
        let claim = first.claim.clone().filter(|_| {
            missing.is_empty() && reports.iter().all(|report| report.claim == first.claim)
        });
        let mut whole = Report {
            format: FORMAT,
            language: first.language.clone(),
            seed: first.seed,
            claim,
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
            whole.cases = whole.cases.saturating_add(report.cases);
            whole.agreed = whole.agreed.saturating_add(report.agreed);
            whole.inconclusive = whole.inconclusive.saturating_add(report.inconclusive);
            whole.failed = whole.failed.saturating_add(report.failed);
            whole.seconds += report.seconds;
            whole.interrupted |= report.interrupted;
            whole.inconclusive_because = whole.inconclusive_because.or(report.inconclusive_because);
            findings.extend(report.findings);
        }
        findings.sort_by_key(|finding| finding.first_case);
        let subject = Subject::named(&whole.language).ok();
        let mut groups = Groups::new(subject);
        for finding in findings {
            groups.known.push(signature(&finding, subject));
            whole.findings.push(finding);
            while groups.join_twins(&mut whole.findings).is_some() {}
        }
        Ok((whole, missing))
    }
}

fn signature(finding: &Finding, subject: Option<Subject>) -> Signature {
    let similar = finding.similar.iter().map(|case| (&case.program, &case.input));
    let texts = [(&finding.program, &finding.input)].into_iter().chain(similar);
    let cases: Vec<Sample> =
        texts.filter_map(|(program, input)| subject?.parse(program, input).ok()).collect();
    Signature::new(Symptom::new(finding.kind, &finding.actual, &finding.stderr), &cases)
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
