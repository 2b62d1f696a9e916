//! A report as one self-contained page. The template escapes every value.

use super::text::harmless;
use crate::model::{Coverage, Finding, Outcome, Report, Rule};
use maud::{DOCTYPE, Markup, PreEscaped, html};

impl Report {
    /// One HTML page, with no scripts and no links.
    pub fn html(&self) -> String {
        let counts = [
            ("cases", self.cases),
            ("agreed", self.agreed),
            ("inconclusive", self.inconclusive),
            ("failed", self.failed),
        ];
        page(
            &format!("faithful: {}", self.language),
            html! {
                p.dim { "Seed " (self.seed) ", " (format!("{:.2}", self.seconds)) " s" @if self.interrupted { ", interrupted" } }
                @for line in self.subject_lines() { p.dim { (line) } }
                .counts { @for (name, count) in counts { .box { b { (count) } (name) } } }
                @for warning in self.warnings() { p.bad { (harmless(&warning)) } }
                @if self.passed() && self.is_complete() { p.good { (self.claim.as_deref().unwrap_or("No finding.")) } }
                @for line in self.set_aside() { p { (line) } }
                @if self.findings.len() > 1 {
                    h2 { "To do" }
                    ol { @for found in &self.findings { li { code { (found.headline()) } } } }
                }
                @for (number, found) in (1..).zip(&self.findings) { (finding(number, found)) }
                (text("Unexplained failures", &self.unexplained_list()))
                @if let Some(reached) = &self.coverage { (coverage(reached)) }
            },
        )
    }
}

pub(super) fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { h1 { (title) } (body) }
        }
    };
    page.into_string()
}

fn finding(number: usize, finding: &Finding) -> Markup {
    let wrong = finding.first_wrong_step.as_ref();
    html! {
        h2.bad id={ "finding-" (number) } { (number) ". " (finding.kind) }
        (text(&format!("Pattern ({})", finding.evidence()), &finding.pattern))
        @for line in finding.conditions() { p { (harmless(&line)) } }
        p.dim { "Case " (finding.first_case) ", " (finding.tally()) }
        (text("Goes wrong with", &finding.actual.commands.join("\n")))
        .sides {
            div {
                (text("Program", &finding.program))
                (text("Input", &finding.input))
            }
            div {
                h3 { "Listing" }
                .box { table.listing {
                    @for (number, line) in (1..).zip(&finding.listing) {
                        tr.wrong[wrong.is_some_and(|step| step.line == number)] title=(line.production) {
                            td { (harmless(&line.instruction)) }
                            td.dim { (line.source) }
                        }
                    }
                } }
                @if let Some(step) = wrong { p { "First wrong step: " (harmless(&step.note)) } }
            }
            div {
                (outcome("Expected", &finding.expected))
                (outcome("Actual", &finding.actual))
                (rules("Suspects", &finding.suspects))
                @if let Some(remedy) = &finding.remedy { (text("An edit that makes it pass", &remedy.to_string())) }
                @if finding.suspects.is_empty() && finding.pattern.is_empty() { (text("Shared by the failing cases", &finding.shared_features.join("\n"))) }
            }
        }
        (text("Standard error", &finding.stderr))
        (text("Other forms of this bug", &finding.similar_programs()))
        (text("Reproduce", &finding.reproduce))
    }
}

fn text(title: &str, body: &str) -> Markup {
    html! { @if !body.is_empty() { h3 { (title) } pre { (harmless(body)) } } }
}

fn outcome(title: &str, outcome: &Outcome) -> Markup {
    let output = harmless(&String::from_utf8_lossy(&outcome.output));
    html! {
        h3 { (title) ": " (harmless(&outcome.summary())) }
        pre { @if output.is_empty() { span.dim { "no output" } } @else { (output) } }
    }
}

fn rules(title: &str, rules: &[Rule]) -> Markup {
    html! {
        @if !rules.is_empty() {
            h3 { (title) }
            ol { @for rule in rules { li { code { (rule.production) } " " span.dim { (rule.file) ":" (rule.line) } } } }
        }
    }
}

fn coverage(coverage: &Coverage) -> Markup {
    let Coverage {
        programs,
        features,
        traced,
        rules: all,
        never_translated,
        never_executed,
        untested,
        ..
    } = coverage;
    html! {
        @if *all > 0 {
            h2 { "Rule coverage" }
            p { (all - never_translated.len() - never_executed.len()) " of " (all) " productions, functions and branches, in the first " (traced) " programs." }
            (rules("Never translated", never_translated))
            (rules("Translated but never executed", never_executed))
        }
        @if let Some(line) = coverage.of_run_rules() {
            h2 { "Run rules" }
            p { (line) }
            (rules("Not tested", untested))
        }
        h2 { "Feature coverage" }
        p.dim { "How many of the first " (programs) " programs have each." }
        .features { @for (name, count) in features { div { span { (name) } span.count { (count) " " meter max=(programs) value=(count) {} } } } }
    }
}
