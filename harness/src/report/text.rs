//! A report for people to read.

use crate::model::{Coverage, Finding, Kind, Line, Outcome, Rate, Report, Rule, Similar};
use std::fmt::{self, Display, Formatter};

/// Of a program, listing or output. The files and the JSON have it all.
const MAX_LINES: usize = 60;
const MAX_COLUMNS: usize = 200;
const SUSPECTS_SHOWN: usize = 3;
const SIMILAR_SHOWN: usize = 8;
const UNEXPLAINED_SHOWN: usize = 20;

/// Text from a program or a translator, with nothing that a terminal would obey or XML forbids.
pub fn harmless(text: &str) -> String {
    let shown = |c: char| {
        if (c.is_control() && !matches!(c, '\n' | '\t')) || matches!(c, '\u{fffe}' | '\u{ffff}') {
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
        let line = |case: &Similar| match &*case.pattern {
            "" => case.program.split_whitespace().collect::<Vec<_>>().join(" ") + "\n",
            pattern => format!("{pattern}\n"),
        };
        let more = self
            .similar
            .len()
            .checked_sub(SIMILAR_SHOWN + 1)
            .map(|more| format!("... and {} more\n", more + 1));
        self.similar.iter().take(SIMILAR_SHOWN).map(line).chain(more).collect()
    }

    /// The listing, with each instruction's origin and the first wrong step marked.
    pub(super) fn annotated_listing(&self) -> Vec<String> {
        let width = |text: fn(&Line) -> &str| {
            self.listing.iter().map(|line| text(line).chars().count().min(40)).max().unwrap_or(0)
        };
        let (left, middle) = (width(|line| &line.instruction), width(|line| &line.source));
        let annotate = |(number, line): (usize, &Line)| {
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

    /// What its pattern's test showed.
    pub(super) fn evidence(&self) -> String {
        match self.instances {
            Some(rate @ Rate(_, 2..)) => format!("fails in {rate} instances"),
            _ => "no other instance was tried".into(),
        }
    }

    /// The first line on which the two outputs differ, unless they do not or nothing ran.
    pub(super) fn first_difference(&self) -> Option<String> {
        let has_run = matches!(self.kind, Kind::WrongOutput | Kind::WrongEnding | Kind::Hang);
        let [expected, actual] =
            [&self.expected, &self.actual].map(|own| String::from_utf8_lossy(&own.output));
        if !has_run {
            return None;
        } else if expected == actual {
            return Some(format!(
                "expected {}, but got {}",
                self.expected.summary(),
                self.actual.summary()
            ));
        }
        let [expected, actual] =
            [&expected, &actual].map(|own| own.split_inclusive('\n').collect::<Vec<_>>());
        let first = (0..).find(|&line| expected.get(line) != actual.get(line))?;
        let show = |line: Option<&&str>| {
            line.map_or("nothing".into(), |own| {
                format!("{:?}", own.chars().take(MAX_COLUMNS).collect::<String>())
            })
        };
        let (expected, actual) = (show(expected.get(first)), show(actual.get(first)));
        Some(format!("line {} of the output should be {expected}, but is {actual}", first + 1))
    }

    /// What else the user must know to reproduce it, a sentence each.
    pub(super) fn conditions(&self) -> Vec<String> {
        let passes = self.passes.as_ref().map(|passes| match &passes[..] {
            [] => "fails without any of the passes".into(),
            _ => format!("needs the passes: {}", passes.join(" ")),
        });
        let rate = self.fails_in.map(|rate| format!("fails only sometimes: in {rate} tries"));
        let more = self.original_holds_more.then(|| {
            "the original program also fails without this pattern; `--keep-going` looks into that".into()
        });
        [self.first_difference(), passes, rate, more].into_iter().flatten().collect()
    }

    /// One line that tells it from the others.
    pub fn headline(&self) -> String {
        let what = match &*self.pattern {
            "" => format!("case {}", self.first_case),
            pattern => pattern.chars().take(MAX_COLUMNS).collect(),
        };
        harmless(&format!("{}: {what}", self.kind))
    }

    /// How often it was hit, and how far it shrank.
    pub(super) fn tally(&self) -> String {
        let Finding { hits, tokens, shrink_runs, .. } = self;
        let hits = if *hits == 0 { "met while shrinking".into() } else { format!("{hits} hit(s)") };
        match self.cut_short || self.kind == Kind::Flaky {
            true if self.program == self.original_program => {
                format!("{hits}, {tokens} tokens, not shrunk")
            }
            true => format!(
                "{hits}, {tokens} tokens when shrinking was stopped after {shrink_runs} runs"
            ),
            false => format!("{hits}, shrunk to {tokens} tokens in {shrink_runs} runs"),
        }
    }
}

impl Display for Finding {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let origin = self.file.clone().unwrap_or_else(|| format!("case {}", self.first_case));
        writeln!(out, "{}: {}, {}", self.kind, harmless(&origin), self.tally())?;
        if !self.pattern.is_empty() {
            section(out, &format!("pattern ({}):", self.evidence()), &self.pattern)?;
        }
        self.conditions().iter().try_for_each(|line| writeln!(out, "{}", harmless(line)))?;
        if !self.actual.commands.is_empty() {
            section(out, "goes wrong with:", &self.actual.commands.join("\n"))?;
        }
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
            if let Some(remedy) = &self.remedy {
                section(out, "an edit that makes it pass:", &remedy.to_string())?;
            }
        } else if !self.shared_features.is_empty() && self.pattern.is_empty() {
            writeln!(out, "shared by the failing cases: {}", self.shared_features.join(", "))?;
        }
        if !self.similar.is_empty() {
            section(out, "other forms of this bug:", &self.similar_programs())?;
        }
        if !self.reproduce.is_empty() {
            writeln!(out, "reproduce: {}", harmless(&self.reproduce))?;
        }
        Ok(())
    }
}

impl Coverage {
    /// One line on what the programs did not test of the language's run rules.
    pub(super) fn of_run_rules(&self) -> Option<String> {
        const PLACES: usize = 8;
        let (Coverage { programs, branches, .. }, untested) = (self, self.untested.len());
        let mut places: Vec<String> = self
            .untested
            .iter()
            .map(|own| format!("{}:{}", harmless(&own.file), own.line))
            .collect();
        places.dedup();
        let more = if places.len() > PLACES { ", ..." } else { "" };
        places.truncate(PLACES);
        let rest = match untested {
            0 => String::new(),
            _ => format!("; not tested: {}{more}", places.join(", ")),
        };
        let tested = branches.saturating_sub(untested);
        (*branches > 0).then(|| format!("run rules: the first {programs} programs test {tested} of {branches} branches{rest}"))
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

    /// Why it is not complete.
    pub(super) fn gaps(&self) -> Vec<String> {
        let missing = Some(self.missing_shards.join(", ")).filter(|missing| !missing.is_empty());
        let interrupted = self
            .interrupted
            .then(|| "the run was interrupted, so not every case was tried".to_owned());
        let missing = missing.map(|missing| format!("these shards are missing: {missing}"));
        let mismatches =
            self.mismatches.iter().map(|mismatch| format!("the shards differ in their {mismatch}"));
        interrupted.into_iter().chain(missing).chain(mismatches).collect()
    }

    /// All that must be said loudly: [`Report::warning`], what is incomplete, and advice.
    pub fn warnings(&self) -> Vec<String> {
        let others = self.gaps().into_iter().chain(self.advice.iter().cloned());
        self.warning()
            .into_iter()
            .chain(others.map(|line| format!("WARNING: {}", harmless(&line))))
            .collect()
    }

    /// Empty if the findings explain every failure.
    pub(super) fn unexplained_list(&self) -> String {
        let cases = self.unexplained_cases.iter().take(UNEXPLAINED_SHOWN);
        let cases: Vec<String> = cases
            .map(|failure| {
                let name = failure.file.as_deref().map_or(failure.case.to_string(), harmless);
                format!("{name} ({})", failure.kind)
            })
            .collect();
        let late = match self.not_examined {
            0 => String::new(),
            count => format!("; {count} of them were not examined, for lack of time"),
        };
        match self.unexplained {
            0 => String::new(),
            count => format!(
                "{count} failure(s) were not shrunk, and no finding was shown to explain them{late}. {} are kept for `faithful replay`; the first are cases {}.\n",
                self.unexplained_cases.len(),
                cases.join(", ")
            ),
        }
    }

    /// What was under test, and against what if that was not the language's own reference.
    pub(super) fn subject_lines(&self) -> Vec<String> {
        let line =
            |(key, label)| self.setup.get(key).map(|own| harmless(&format!("{label}: {own}")));
        [("translator", "under test"), ("reference", "reference")]
            .into_iter()
            .filter_map(line)
            .collect()
    }

    /// What `--known` and `--avoid-known` have done, a sentence each.
    pub(super) fn set_aside(&self) -> Vec<String> {
        let known = self
            .known_findings
            .iter()
            .map(|own| format!("known, {} hit(s): {}", own.hits, own.headline()));
        let fixed = self
            .known_fixed
            .iter()
            .map(|path| format!("known, but fails no more: {}", harmless(path)));
        let avoided = self.avoided.as_ref().filter(|own| own.rewritten > 0).map(|own| {
            let share = 100.0 * own.hidden_tokens as f64 / own.tokens.max(1) as f64;
            let lost: Vec<&str> = own.generated.difference(&own.tried).map(String::as_str).collect();
            let lost = if lost.is_empty() { String::new() } else { format!(", and all of: {}", lost.join(", ")) };
            harmless(&format!(
                "avoiding the known patterns changed {} of {} programs, and hid {share:.1}% of their code{lost}",
                own.rewritten, own.programs
            ))
        });
        known.chain(fixed).chain(avoided).collect()
    }

    pub(super) fn summary(&self) -> String {
        let known = if self.known > 0 { format!(" ({} known)", self.known) } else { String::new() };
        let Report { language, cases, agreed, inconclusive, failed, seconds, seed, .. } = self;
        let shard =
            self.shard.map_or(String::new(), |(shard, shards)| format!(", shard {shard}/{shards}"));
        let interrupted = match self.is_complete() {
            true => "",
            false if self.interrupted => ", interrupted",
            false => ", incomplete",
        };
        format!(
            "{language}: {cases} cases, {agreed} agreed, {inconclusive} inconclusive, {failed} failed{known}; {} finding(s) \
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
        self.coverage
            .iter()
            .filter_map(Coverage::of_run_rules)
            .try_for_each(|line| writeln!(out, "{line}"))?;
        if self.findings.len() > 1 {
            let lines = (1..)
                .zip(&self.findings)
                .map(|(number, own)| format!("{number}. {}\n", own.headline()));
            section(out, "to do:", &lines.collect::<String>())?;
        }
        self.set_aside().iter().try_for_each(|line| writeln!(out, "{line}"))?;
        write!(out, "{}", self.unexplained_list())?;
        if let (Some(reason), 1..) = (&self.inconclusive_because, self.inconclusive) {
            writeln!(out, "the first inconclusive case: {}", harmless(reason))?;
        }
        let scope = if self.shard.is_some() { "If every shard is clean: " } else { "" };
        self.claim.iter().try_for_each(|claim| writeln!(out, "{scope}{claim}"))?;
        self.subject_lines().iter().try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out, "{}", self.summary())
    }
}
