//! A proof as text.

use crate::model::{Conclusion, Proof, Rule};
use std::fmt;

impl fmt::Display for Proof {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let place = |Rule { production, file, line }: &Rule| format!("{file}:{line}  {production}");
        // A program that shows the grammar wrong says more than the list would.
        for own in self.productions.iter().filter(|_| self.findings.is_empty()) {
            writeln!(
                out,
                "{:<11} {}",
                if own.proved { "proved" } else { "not proved" },
                place(&own.rule)
            )?;
        }
        for doubt in &self.doubts {
            writeln!(
                out,
                "cannot prove {}",
                doubt.rule.as_ref().map_or(self.grammar.clone(), place)
            )?;
            writeln!(out, "    {}", doubt.reason)?;
            let values: Vec<String> =
                doubt.model.iter().map(|(what, value)| format!("{what} is {value}")).collect();
            if !values.is_empty() {
                writeln!(out, "    for example, if {}", values.join(", "))?;
            }
        }
        self.findings.iter().try_for_each(|finding| writeln!(out, "{finding}"))?;
        if self.result == Conclusion::Proved {
            writeln!(out, "assumed:")?;
            self.assumptions.iter().try_for_each(|own| writeln!(out, "    {own}"))?;
        }
        let verdict = match self.result {
            Conclusion::Proved => "proved right for every program and input",
            Conclusion::Refuted => "refuted",
            Conclusion::NotProved => "not proved, and no program was found that shows it wrong",
        };
        let (proved, all) =
            (self.productions.iter().filter(|own| own.proved).count(), self.productions.len());
        let Proof { grammar, obligations, seconds, .. } = self;
        writeln!(
            out,
            "{grammar}: {verdict} ({proved} of {all} productions, {obligations} obligations, {seconds:.2} s)"
        )
    }
}
