//! Reports a rule that cannot be evaluated, with a small program that shows it.

use super::draft::{Constraints, Verdict};
use super::edit::Editor;
use super::meaning::BROKEN_RULE;
use super::{Derived, Program};
use crate::dice::Dice;
use crate::problem::Remark;

/// How many smaller programs are tried.
const MAX_TRIALS: u64 = 2_000;
/// A user's program may take long to get to the rule.
const MAX_REPEATS: u32 = 2_000_000;

impl Derived<'_> {
    /// The rule that cannot be evaluated for a program and its input, if there is one.
    pub fn broken_rule(&self, program: &Program, input: &str) -> Option<Remark> {
        let constraints = self.constraints(&[], None, &mut Dice::seeded(0));
        let constraints = Constraints {
            numbers: input.to_owned(),
            max_repeats: MAX_REPEATS,
            is_strict: false,
            ..constraints
        };
        self.explain_broken(&program.text, &constraints)
    }

    pub(super) fn explain_broken(&self, text: &str, constraints: &Constraints) -> Option<Remark> {
        self.in_workspace(|workspace| {
            let mut editor = Editor::new(self, workspace, Dice::seeded(0), constraints.clone());
            editor.open(text.to_owned());
            let Verdict::Broken(mut flaw) = editor.current.verdict.clone() else { return None };
            editor.constraints.max_repeats =
                editor.current.trace.most_repeats().max(super::policy::REPEATS);
            let (mut prunings, mut next) = (editor.prunings(), 0);
            while let Some(pruning) = prunings.get(next).filter(|_| editor.trials < MAX_TRIALS) {
                let before = editor.current.program.text.clone();
                editor.open(editor.text_with(pruning.clone()));
                match &editor.current.verdict {
                    Verdict::Broken(same) if same.span == flaw.span => {
                        (flaw, prunings, next) = (same.clone(), editor.prunings(), 0);
                    }
                    _ => {
                        editor.open(before);
                        next += 1;
                    }
                }
            }
            let (mut program, input) =
                (editor.current.program.clone(), editor.current.input(constraints));
            self.lay_out(&mut program, editor.reader);
            let lines: String = program.text.lines().map(|line| format!("\n    {line}")).collect();
            let input = if input.is_empty() { input } else { format!("\nwith the input: {input}") };
            let message =
                format!("{BROKEN_RULE}: {}\nthis program shows it:{lines}{input}", flaw.message);
            Some(self.remark(flaw.span, message))
        })
    }
}
