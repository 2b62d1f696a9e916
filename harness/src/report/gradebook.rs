//! The results of a whole class, as a table.

use super::html::page;
use super::text::harmless;
use crate::model::{Finding, Report};
use crate::triage::show_one_bug;
use maud::{Markup, html};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The results of several translators on the same programs.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gradebook {
    /// The language's name.
    pub language: String,
    /// The seed of the programs.
    pub seed: u64,
    /// Whether it was stopped before every submission had its turn.
    pub interrupted: bool,
    /// A row for each.
    pub submissions: Vec<Row>,
}

/// The results of one submission.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Its folder, as it was given.
    pub submission: String,
    /// How many programs were tried.
    pub cases: u64,
    /// On how many it did what it must.
    pub agreed: u64,
    /// Of how many nothing could be asked.
    pub inconclusive: u64,
    /// On how many it did not.
    pub failed: u64,
    /// Why it could not be tested to the end; empty if it could.
    pub problem: String,
    /// The folder of its findings, which has the page `report.html`.
    pub path: String,
    /// Its results at each stage of the course, if the language has stages.
    pub stages: Vec<StageResult>,
    /// Its findings.
    pub findings: Vec<Finding>,
}

/// The results of one submission at one stage.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageResult {
    /// The stage's name.
    pub stage: String,
    /// On how many programs it did what it must.
    pub agreed: u64,
    /// On how many it did not.
    pub failed: u64,
    /// The positions, among the row's findings, of those that showed here.
    pub findings: Vec<usize>,
}

impl Row {
    /// Adds the report on one stage, or on the whole language, in which its findings so far were known.
    pub fn add(&mut self, stage: Option<&str>, report: &Report) {
        (self.cases, self.agreed) = (self.cases + report.cases, self.agreed + report.agreed);
        (self.inconclusive, self.failed) =
            (self.inconclusive + report.inconclusive, self.failed + report.failed);
        let mut shown = Vec::new();
        for known in report.known_findings.iter().filter(|own| own.hits > 0) {
            if let Some(position) = self.findings.iter().position(|own| own.path == known.path) {
                self.findings[position].hits += known.hits;
                shown.push(position);
            }
        }
        shown.extend(self.findings.len()..self.findings.len() + report.findings.len());
        self.findings.extend(report.findings.iter().cloned());
        let (agreed, failed) = (report.agreed, report.failed);
        self.stages.extend(stage.map(|own| StageResult {
            stage: own.into(),
            agreed,
            failed,
            findings: shown,
        }));
    }

    /// Whether it was tested to the end, and nothing failed.
    pub fn passed(&self) -> bool {
        self.failed == 0 && self.agreed > 0 && self.problem.is_empty()
    }

    fn at(&self, stage: &str) -> Option<&StageResult> {
        self.stages.iter().find(|own| own.stage == stage)
    }
}

impl fmt::Display for StageResult {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} of {}", self.agreed, self.agreed + self.failed)
    }
}

/// A spreadsheet would run a cell that begins like a formula.
fn cell_as_text(text: &str) -> String {
    let text = harmless(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

impl Gradebook {
    fn stages(&self) -> Vec<&str> {
        let fullest = self.submissions.iter().max_by_key(|row| row.stages.len());
        fullest.into_iter().flat_map(|row| &row.stages).map(|own| &*own.stage).collect()
    }

    /// The header and then the rows.
    fn table(&self) -> Vec<Vec<String>> {
        let stages = self.stages();
        let header = ["submission", "cases", "agreed", "failed", "findings"]
            .iter()
            .chain(&stages)
            .chain(&["problem"]);
        let row = |row: &Row| {
            let counts = [row.cases, row.agreed, row.failed, row.findings.len() as u64]
                .map(|own| own.to_string());
            let results =
                stages.iter().map(|stage| row.at(stage).map_or(String::new(), ToString::to_string));
            [row.submission.clone()]
                .into_iter()
                .chain(counts)
                .chain(results)
                .chain([row.problem.clone()])
                .collect()
        };
        [header.map(|own| own.to_string()).collect()]
            .into_iter()
            .chain(self.submissions.iter().map(row))
            .collect()
    }

    /// A header, and a row for each submission.
    pub fn csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.table() {
            writer
                .write_record(row.iter().map(|own| cell_as_text(own)))
                .expect("the rows are alike");
        }
        writer.into_inner().expect("writing to memory does not fail")
    }

    /// Each bug that several submissions have, the commonest first, as each one's row and finding.
    fn shared(&self) -> Vec<Vec<(usize, usize)>> {
        let finding = |(row, nth): (usize, usize)| &self.submissions[row].findings[nth];
        let mut groups: Vec<Vec<(usize, usize)>> = Vec::new();
        for (row, own) in self.submissions.iter().enumerate() {
            for nth in (0..own.findings.len()).filter(|_| own.problem.is_empty()) {
                match groups
                    .iter_mut()
                    .find(|group| show_one_bug(finding(group[0]), finding((row, nth))))
                {
                    Some(group) if group.iter().any(|member| member.0 == row) => {}
                    Some(group) => group.push((row, nth)),
                    None => groups.push(vec![(row, nth)]),
                }
            }
        }
        groups.retain(|group| group.len() > 1);
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        groups
    }

    /// One page. `link` gives the address of a row's own page, as seen from this one.
    pub fn html(&self, link: &dyn Fn(&Row) -> String) -> String {
        let to = |row: &Row, finding: Option<usize>, text: &str| -> Markup {
            let anchor = finding.map_or(String::new(), |nth| format!("#finding-{}", nth + 1));
            html! { @if row.path.is_empty() { (harmless(text)) } @else { a href={ (link(row)) (anchor) } { (harmless(text)) } } }
        };
        let stages = self.stages();
        page(
            &format!("faithful: {} grades", self.language),
            html! {
                p.dim { "Seed " (self.seed) ". Every submission had the same programs." }
                @if self.interrupted { p.bad { "The run was interrupted, so some submissions are missing." } }
                .scrolling { table.grades {
                    tr { @for name in &self.table()[0] { th { (name) } } }
                    @for row in &self.submissions { tr {
                        td { (to(row, None, &row.submission)) }
                        td { (row.cases) }
                        td.good[row.passed()] { (row.agreed) }
                        @for count in [row.failed, row.findings.len() as u64] {
                            td.wrong[count > 0] { @if count > 0 { (to(row, Some(0), &count.to_string())) } @else { "0" } }
                        }
                        @for result in stages.iter().map(|stage| row.at(stage)) {
                            @match result {
                                Some(own) if own.failed > 0 => td.wrong { (to(row, own.findings.first().copied(), &own.to_string())) },
                                Some(own) => td { (own) },
                                None => td {},
                            }
                        }
                        td.bad.problem { (harmless(&row.problem)) }
                    } }
                } }
                @let shared = self.shared();
                @if !shared.is_empty() { h2 { "Patterns that several submissions share" } }
                @for group in shared {
                    h3 { (group.len()) " submissions" }
                    pre { (self.submissions[group[0].0].findings[group[0].1].headline()) }
                    p { @for (row, nth) in group { @let row = &self.submissions[row]; (to(row, Some(nth), &row.submission)) " " } }
                }
            },
        )
    }
}

impl fmt::Display for Gradebook {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let table: Vec<Vec<String>> = (self.table().iter())
            .map(|row| row.iter().map(|own| harmless(own).replace('\n', " ")).collect())
            .collect();
        let width =
            |column: usize| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in &table {
            let cells =
                row.iter().enumerate().map(|(column, own)| format!("{own:0$}  ", width(column)));
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }
        let passed = self.submissions.iter().filter(|row| row.passed()).count();
        let interrupted = if self.interrupted { ", interrupted" } else { "" };
        writeln!(
            out,
            "{}: {passed} of {} submissions passed (seed {}{interrupted})",
            self.language,
            self.submissions.len(),
            self.seed
        )
    }
}
