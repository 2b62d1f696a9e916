//! Which branches of the run rules some programs execute with an effect on their outcome.

use super::meaning::{self, Meaning, Terms};
use super::trace::{Step, Trace};
use super::{Derived, Program, Wanted, Workspace};
use crate::model::{Branch, Command, Op};
use crate::problem::{Remark, Span};
use crate::syntax::outline::Outline;
use crate::translation::Detail;
use rustc_hash::FxHashMap;

/// Once a branch has been perturbed so often in vain, that is done ever more rarely.
const EAGER_TESTS: u32 = 40;
/// The steps that may go to perturbing one branch: at first, and for each program. Long programs get fewer tests.
const STEPS_A_BRANCH: u64 = 150_000;
const STEPS_A_BRANCH_AND_PROGRAM: u64 = 300;
/// A program that takes longer is not worth running again and again.
const MAX_STEPS: u64 = 50_000;

/// A run rule, or one arm of an `if`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    Rule { production: usize, action: usize },
    Arm(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    /// So many times, and so many steps have gone to perturbing it.
    Executed {
        times: u32,
        spent: u64,
    },
    Tested,
}

/// Gathers what programs reach. See [`Derived::reach`].
pub struct Reach<'a, 'g> {
    language: &'a Derived<'g>,
    points: Vec<(Point, Span, &'static str)>,
    levels: FxHashMap<Point, Level>,
    /// The steps that one branch may have had by now.
    allowance: u64,
}

struct Unwanted {
    /// By feature that `uses` names.
    features: Vec<bool>,
    faults: bool,
}

/// Whether all that an arm does is to say that no test may take it.
fn is_excluded(op: &Op, without: &Unwanted) -> bool {
    match op {
        Op::Command(Command::Undefined | Command::Unspecified, _) => true,
        Op::Command(Command::Uses(feature), _) => without.features[*feature as usize],
        Op::Command(Command::Fault, _) => without.faults,
        Op::Command(Command::Steps, steps) => steps.iter().any(|own| is_excluded(own, without)),
        Op::If(_, parts) => parts[1..].iter().all(|arm| is_excluded(arm, without)),
        Op::Let(parts) => is_excluded(&parts[1], without),
        _ => false,
    }
}

impl<'g> Derived<'g> {
    /// Begins to measure how much of the run rules is tested, if there are any. What only the
    /// features that are not wanted lead to is not counted, and nor is what `undefined` and `unspecified` mark.
    pub fn reach(&self, wanted: &Wanted) -> Option<Reach<'_, 'g>> {
        let (model, is_banned) = (&self.grammar.model, self.bans(wanted.without));
        let features = model.meaning.features.iter().map(|own| wanted.without.contains(&&**own));
        let is_off = Unwanted { features: features.collect(), faults: !wanted.faults };
        let (mut points, mut pending): (_, Vec<&Op>) = (Vec::new(), Vec::new());
        for (production, own) in
            model.productions.iter().enumerate().filter(|own| !is_banned[own.0])
        {
            for (action, body) in own.runs.iter().enumerate() {
                let Some((op, span)) = body.as_ref().and_then(|body| Some((&body.op, body.span?)))
                else {
                    continue;
                };
                points.extend((!is_excluded(op, &is_off)).then_some((
                    Point::Rule { production, action },
                    span,
                    "rule",
                )));
                pending.push(op);
            }
        }
        let (mut functions, mut procedures) =
            (vec![false; model.functions.len()], vec![false; model.meaning.procedures.len()]);
        while let Some(op) = pending.pop() {
            match op {
                _ if is_excluded(op, &is_off) => continue,
                Op::If(first, parts) => {
                    let arms =
                        (*first..).zip(&parts[1..]).filter(|(_, arm)| !is_excluded(arm, &is_off));
                    points.extend(arms.map(|(arm, _)| {
                        let branch = match arm.checked_sub(Branch::FIRST_RUN) {
                            Some(index) => &model.meaning.branches[index as usize],
                            None => &model.branches[arm as usize],
                        };
                        (Point::Arm(arm), branch.span, branch.arm)
                    }));
                }
                Op::Call(index, _) if !std::mem::replace(&mut functions[*index as usize], true) => {
                    pending.push(&model.functions[*index as usize].body);
                }
                Op::Command(Command::Procedure(index), _)
                    if !std::mem::replace(&mut procedures[*index as usize], true) =>
                {
                    pending.push(&model.meaning.procedures[*index as usize].op);
                }
                _ => {}
            }
            pending.extend(op.parts());
        }
        points.sort_by_key(|(_, span, _)| (std::cmp::Reverse(span.file), span.start));
        let levels =
            points.iter().map(|own| (own.0, Level::Executed { times: 0, spent: 0 })).collect();
        (self.meaning == Meaning::Rules).then_some(Reach {
            language: self,
            points,
            levels,
            allowance: STEPS_A_BRANCH,
        })
    }
}

impl Reach<'_, '_> {
    /// Runs a program. A branch is tested if the outcome changes when the phrase that took it is perturbed.
    pub fn add(&mut self, program: &Program, input: &str) {
        if self.is_complete() {
            return;
        }
        self.allowance += STEPS_A_BRANCH_AND_PROGRAM;
        let (language, text) = (self.language, program.text());
        language.in_workspace(|Workspace { engines: [engine, _], .. }| {
            if engine.translate(text, Detail::Fast).is_err() {
                return;
            }
            let (mut trace, mut output) = (Trace::default(), Vec::new());
            trace.restart(engine.tree.size(), u32::MAX);
            trace.steps = Some(Default::default());
            let terms = Terms { input, steps: Some(MAX_STEPS), ..Terms::default() };
            let ran = language.meaning.run(engine, text, &terms, &mut output, Some(&mut trace));
            let is_short = ran.steps <= MAX_STEPS;
            let mut steps: Vec<_> = trace.steps.into_iter().flatten().collect();
            steps.sort_unstable();
            let mut outline = None;
            // The latest node to be perturbed, and whether that had an effect. It answers for all its branches.
            let mut perturbed = (0, false);
            for (node, step) in steps {
                let point = match step {
                    Step::Action(action) => {
                        Point::Rule { production: engine.tree.production(node), action }
                    }
                    Step::Arm(arm) => Point::Arm(arm),
                };
                let Some(Level::Executed { times, spent }) = self.levels.get_mut(&point) else {
                    continue;
                };
                *times += 1;
                let is_due = *times <= EAGER_TESTS || times.isqrt().pow(2) == *times;
                if is_short && is_due && *spent < self.allowance && perturbed.0 != node {
                    *spent += ran.steps;
                    let outline = outline
                        .get_or_insert_with(|| Outline::new(&language.grammar.model, &engine.tree));
                    let entries = std::iter::successors(Some(outline.position(node)), |&own| {
                        outline.entries[own].parent
                    });
                    let nodes = entries.map(|own| outline.entries[own].node);
                    let outcome = (&ran, &output[..]);
                    perturbed =
                        (node, meaning::has_effect(language, engine, text, &terms, outcome, nodes));
                }
                if perturbed == (node, true) {
                    self.levels.insert(point, Level::Tested);
                }
            }
        });
    }

    /// How many run rules and arms there are to test.
    pub fn branches(&self) -> usize {
        self.points.len()
    }

    fn is_complete(&self) -> bool {
        self.levels.values().all(|level| *level == Level::Tested)
    }

    /// Those that are not, each at its place.
    pub fn untested(&self) -> Vec<Remark> {
        let remark = |&(point, span, what): &(Point, Span, &str)| {
            let what = match what {
                "rule" => "this run rule".to_owned(),
                "missing else" => "the case in which this is skipped".to_owned(),
                "match" => "this arm".to_owned(),
                arm => format!("this `{arm}` branch"),
            };
            let message = match self.levels[&point] {
                Level::Tested => return None,
                Level::Executed { times: 1.., .. } => {
                    format!("programs execute {what}, but their outcome never depends on it")
                }
                Level::Executed { .. } => format!("no program executes {what}"),
            };
            Some(self.language.remark(span, message))
        };
        self.points.iter().filter_map(remark).collect()
    }
}
