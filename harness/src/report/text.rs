//! A report for people to read.

use super::{Coverage, Finding, Report, Rule, Similar};
use crate::outcome::{Kind, Outcome};
use std::fmt::{self, Display, Formatter};

/// Of a program, listing or output. The files and the JSON have it all.
const MAX_LINES: usize = 60;
const MAX_COLUMNS: usize = 200;
const SUSPECTS_SHOWN: usize = 3;

/// Text from a program or a translator, with nothing that a terminal would obey.
pub(super) fn harmless(text: &str) -> String {
    let shown = |c: char| {
        if c.is_control() && !matches!(c, '\n' | '\t') {
            c.escape_default().collect()
        } else {
            c.to_string()
        }
    };
    text.chars().map(shown).collect()
}

fn section(out: &mut Formatter, title: &str, body: &str) -> fmt::Result {
    writeln!(out, "{title}")?;
    for line in body.lines().take(MAX_LINES) {
        writeln!(
            out,
            "    {}",
            harmless(&line.chars().take(MAX_COLUMNS).collect::<String>()).trim_end()
        )?;
    }
    match body.lines().count().saturating_sub(MAX_LINES) {
        0 => Ok(()),
        more => writeln!(out, "    ... {more} more lines"),
    }
}

fn outcome(out: &mut Formatter, title: &str, outcome: &Outcome) -> fmt::Result {
    let output = if outcome.output.is_empty() { ", no output" } else { "" };
    section(
        out,
        &format!("{title}: {}{output}", harmless(&outcome.summary())),
        &String::from_utf8_lossy(&outcome.output),
    )
}

impl Display for Rule {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}:{}  {}", self.file, self.line, self.production)
    }
}

fn rules<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> String {
    rules.into_iter().map(|rule| format!("{rule}\n")).collect()
}

impl Finding {
    /// One a line.
    pub(super) fn similar_programs(&self) -> String {
        let line =
            |case: &Similar| case.program.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
        self.similar.iter().map(line).collect()
    }

    /// The listing, with each instruction's origin and the first wrong step marked.
    pub(super) fn annotated_listing(&self) -> Vec<String> {
        let width = |text: fn(&super::Line) -> &str| {
            self.listing.iter().map(|line| text(line).chars().count().min(40)).max().unwrap_or(0)
        };
        let (left, middle) = (width(|line| &line.instruction), width(|line| &line.source));
        let annotate = |(number, line): (usize, &super::Line)| {
            let mark = if self.first_wrong_step.as_ref().is_some_and(|step| step.line == number) {
                '>'
            } else {
                ' '
            };
            format!(
                "{mark} {:left$}   {:middle$}   {}",
                line.instruction, line.source, line.production
            )
        };
        (1..).zip(&self.listing).map(annotate).collect()
    }

    /// How often it was hit, and how far it shrank.
    pub(super) fn tally(&self) -> String {
        let Finding { hits, tokens, shrink_runs, .. } = self;
        match self.kind {
            Kind::Flaky => format!("{hits} hit(s), {tokens} tokens, not shrunk"),
            _ => format!("{hits} hit(s), shrunk to {tokens} tokens in {shrink_runs} runs"),
        }
    }
}

impl Display for Finding {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let origin = self.file.clone().unwrap_or_else(|| format!("case {}", self.first_case));
        writeln!(out, "{}: {origin}, {}", self.kind, self.tally())?;
        section(out, "program:", &self.program)?;
        if !self.input.is_empty() {
            section(out, "input:", &self.input)?;
        }
        outcome(out, "expected", &self.expected)?;
        outcome(out, "actual", &self.actual)?;
        if !self.listing.is_empty() {
            let skipped = self
                .first_wrong_step
                .as_ref()
                .map_or(0, |step| step.line.saturating_sub(MAX_LINES - 10));
            let title = if skipped > 0 {
                format!("listing, from line {}:", skipped + 1)
            } else {
                "listing:".into()
            };
            section(
                out,
                &title,
                &self.annotated_listing()[skipped.min(self.listing.len())..].join("\n"),
            )?;
        }
        if let Some(step) = &self.first_wrong_step {
            writeln!(out, "first wrong step: line {}, {}", step.line, harmless(&step.note))?;
        }
        if !self.stderr.is_empty() {
            section(out, "standard error:", &self.stderr)?;
        }
        if !self.suspects.is_empty() {
            section(out, "suspects:", &rules(self.suspects.iter().take(SUSPECTS_SHOWN)))?;
        } else if !self.shared_features.is_empty() {
            writeln!(out, "shared by the failing cases: {}", self.shared_features.join(", "))?;
        }
        if !self.similar.is_empty() {
            section(out, "other cases that seem to have this cause:", &self.similar_programs())?;
        }
        if !self.reproduce.is_empty() {
            writeln!(out, "reproduce: {}", self.reproduce)?;
        }
        Ok(())
    }
}

impl Display for Coverage {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let reached = self.rules - self.never_translated.len() - self.never_executed.len();
        writeln!(
            out,
            "coverage: {reached} of {} productions, functions and branches, in the first {} programs",
            self.rules, self.traced
        )?;
        let lists = [
            ("never translated:", &self.never_translated),
            ("translated but never executed:", &self.never_executed),
        ];
        lists
            .into_iter()
            .filter(|(_, list)| !list.is_empty())
            .try_for_each(|(title, list)| section(out, title, &rules(list)))
    }
}

impl Report {
    /// What to say loudly when little was compared.
    pub fn warning(&self) -> Option<String> {
        let because = self
            .inconclusive_because
            .as_ref()
            .map_or(String::new(), |reason| format!(" (the first: {reason})"));
        if self.failed == 0 && !self.passed() {
            Some(format!("WARNING: no case was conclusive, so nothing was tested{because}"))
        } else {
            (self.inconclusive * 2 > self.cases)
                .then(|| format!("WARNING: most cases were inconclusive{because}"))
        }
    }

    pub(super) fn summary(&self) -> String {
        let Report { language, cases, agreed, inconclusive, failed, seconds, seed, .. } = self;
        let shard =
            self.shard.map_or(String::new(), |(shard, shards)| format!(", shard {shard}/{shards}"));
        let interrupted = if self.interrupted { ", interrupted" } else { "" };
        format!(
            "{language}: {cases} cases, {agreed} agreed, {inconclusive} inconclusive, {failed} failed; {} finding(s) \
             (seed {seed}{shard}, {seconds:.2} s{interrupted})",
            self.findings.len()
        )
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(out, "{finding}"))?;
        self.coverage
            .iter()
            .filter(|coverage| coverage.rules > 0 && self.failed == 0)
            .try_for_each(|coverage| write!(out, "{coverage}"))?;
        let scope = if self.shard.is_some() { "If every shard is clean: " } else { "" };
        self.claim.iter().try_for_each(|claim| writeln!(out, "{scope}{claim}"))?;
        writeln!(out, "{}", self.summary())
    }
}
