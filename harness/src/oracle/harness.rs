//! Decides whether a translation means what the reference says.

use crate::model::{
    Capped, Conventions, DOUBTFUL, Ending, Error, Faults, Kind, Observed, Options, Outcome, Sample,
    Subject,
};
use crate::translators::{Request, Session, Translator, Trouble};
use faithful_compiler::line_at;
use faithful_reference::{ErrorKind, Settings};
use std::borrow::Cow;
use std::fmt;

/// The reference's step budget for a generated program.
pub const STEPS: u64 = 1_000_000;
const MAX_OUTPUT: usize = 32 << 20;
/// How much of an endless output is kept, past the expected length.
const SHOWN_EXCESS: usize = 16;

/// A language, a translator, and the terms on which they are compared.
#[derive(Clone)]
pub struct Harness<'a> {
    pub(crate) subject: Subject,
    pub(crate) translator: &'a dyn Translator,
    /// What gives the expected outcome, in place of the language's own interpreter.
    pub(crate) reference: Option<&'a dyn Translator>,
    pub(crate) options: Options,
    pub(crate) observed: Observed,
    pub(crate) conventions: Conventions,
}

/// The oracle's answer for one case.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    /// The translation does what it must.
    Agreed,
    /// Nothing can be asked of it, for this reason.
    Inconclusive(String),
    /// It does not.
    Failed(Box<Disagreement>),
}

/// How the two sides differ.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disagreement {
    /// In what way.
    pub kind: Kind,
    /// The reference's side.
    pub expected: Outcome,
    /// The translator's side.
    pub actual: Outcome,
}

/// On one line.
impl fmt::Display for Disagreement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.actual.complaint.replace(char::is_control, " ") {
            said if said.is_empty() => write!(
                out,
                "{}: {}, in place of {}",
                self.kind,
                self.actual.brief(),
                self.expected.brief()
            ),
            said => write!(out, "{}: {said}", self.kind),
        }
    }
}

/// What the reference says of a case.
#[derive(Debug, Clone)]
pub struct Expectation {
    pub outcome: Outcome,
    pub legal: bool,
    pub steps: u64,
}

impl<'a> Harness<'a> {
    /// Checks that the options make sense for the language.
    pub fn new(
        subject: Subject,
        translator: &'a dyn Translator,
        options: Options,
    ) -> Result<Self, Error> {
        subject.check_options(&options)?;
        Ok(Harness {
            subject,
            translator,
            reference: None,
            conventions: Conventions::new(&subject.profile(), &options),
            options,
            observed: subject.profile().observed,
        })
    }

    /// Takes expected outcomes from `reference`. The language's own interpreter still says which
    /// programs end and are defined.
    pub fn with_reference(self, reference: &'a dyn Translator) -> Self {
        let profile = self.subject.profile();
        let gains_meaning = profile.observed == Observed::Legality && profile.definition.is_some();
        let observed = if gains_meaning { Observed::Lines } else { self.observed };
        Harness { reference: Some(reference), observed, ..self }
    }

    /// Compares the two sides on one case. An error means that the translator cannot be run.
    pub fn judge(&self, sample: &Sample) -> Result<Verdict, Error> {
        match self.compare(&mut *self.translator.session(), sample, &self.expect(sample, STEPS))? {
            Verdict::Inconclusive(reason) => {
                sample.defect(&reason).map_or(Ok(Verdict::Inconclusive(reason)), Err)
            }
            verdict => Ok(verdict),
        }
    }

    pub(crate) fn settings(&self, steps: u64) -> Settings {
        Settings { steps: Some(steps), word_bits: self.options.word_bits, strict: true }
    }

    pub(crate) fn takes_ill_formed(&self) -> bool {
        self.options.ill_formed || self.options.syntax_errors || self.observed == Observed::Legality
    }

    /// The program must be well formed, unless the harness takes ill-formed ones.
    pub(crate) fn expect(&self, sample: &Sample, steps: u64) -> Expectation {
        self.expect_until(sample, &self.settings(steps), &|| false)
    }

    /// A reference that runs for long stops once `is_over`.
    pub(crate) fn expect_until(
        &self,
        sample: &Sample,
        settings: &Settings,
        is_over: &dyn Fn() -> bool,
    ) -> Expectation {
        let is_stated_illegal = sample.stated.as_ref().is_some_and(|own| !own.is_legal);
        if let Some(error) = sample.case.unread()
            && !(error.kind == ErrorKind::Syntax && self.options.syntax_errors || is_stated_illegal)
        {
            let reason =
                format!("line {}: {}", line_at(sample.text(), error.range.start), error.message);
            return Expectation {
                outcome: Outcome::new([], Ending::Limit, reason),
                legal: true,
                steps: 0,
            };
        }
        let errors =
            if self.takes_ill_formed() || is_stated_illegal { sample.check() } else { Vec::new() };
        if let Some(error) = errors.first() {
            let outcome = Outcome::new([], Ending::Fault, format!("rejected: {}", error.message));
            let outcome = Outcome { returned: self.conventions.rejected, ..outcome };
            return Expectation { outcome, legal: false, steps: 0 };
        } else if self.observed == Observed::Legality {
            return Expectation { outcome: Outcome::accepted(), legal: true, steps: 0 };
        }
        let mut output = Capped::new(MAX_OUTPUT).until(is_over);
        match sample.run(settings, &mut output) {
            Ok(run) => {
                let mut outcome = Outcome::of_reference(output.bytes, run.ending);
                if outcome.ending == Ending::Fault {
                    outcome.returned = self.conventions.fault;
                }
                Expectation { outcome, legal: true, steps: run.steps }
            }
            Err(error) => Expectation {
                outcome: Outcome::new([], Ending::Limit, error.message),
                legal: true,
                steps: 0,
            },
        }
    }

    pub(crate) fn is_conclusive(&self, expected: &Expectation) -> bool {
        match expected.outcome.ending {
            Ending::Halt => true,
            Ending::Fault if expected.legal => self.options.faults == Faults::Same,
            Ending::Fault => !self.conventions.may_succeed,
            Ending::Limit => false,
        }
    }

    /// What the reference says of a candidate, if it may be tried in place of a case with `original`.
    pub(crate) fn admit(&self, candidate: &Sample, original: &Expectation) -> Option<Expectation> {
        if candidate.check().is_empty() != original.legal {
            return None;
        }
        let expected =
            self.expect(candidate, original.steps.saturating_mul(2).saturating_add(2_000));
        let still_halts =
            original.outcome.ending != Ending::Halt || expected.outcome.ending == Ending::Halt;
        (still_halts && self.is_conclusive(&expected)).then_some(expected)
    }

    /// The same for a text, which gets the input of the case that it was made from.
    pub(crate) fn admit_text(
        &self,
        text: &str,
        from: &Sample,
        original: &Expectation,
        bans: &Bans,
    ) -> Option<(Sample, Expectation)> {
        let sample = self.read_like(text, from)?;
        let expected = self.admit(&sample, original)?;
        bans.permit(&sample).then_some((sample, expected))
    }

    /// A text as a case, with the input of the case that it was made from.
    pub(crate) fn read_like(&self, text: &str, from: &Sample) -> Option<Sample> {
        let sample = self.subject.parse(text, from.input()).ok()?;
        // A translator must be given files that are named as the language wants.
        Some(if self.subject.profile().has_files { sample.reprinted() } else { sample })
    }

    /// The features that no case derived from `start` may use: those that the user has switched
    /// off, and those outside the edition or the stage that it does not have itself.
    pub(crate) fn bans(&self, start: &Sample) -> Bans {
        let profile = self.subject.profile();
        let switched_off = profile.features.iter().filter(|feature| !self.options.allows(feature));
        let excluded = profile
            .features
            .iter()
            .filter(|feature| profile.excluder(&self.options, feature).is_some());
        let mut lacking: Vec<&str> =
            excluded.chain(profile.editions.first().map(|_| &DOUBTFUL)).copied().collect();
        if !lacking.is_empty() {
            let uses = start.uses();
            lacking.retain(|feature| uses.iter().all(|found| found.feature != *feature));
        }
        Bans(switched_off.copied().chain(lacking).collect())
    }

    /// Why a program that nobody has vetted proves nothing, if the language leaves its result open.
    pub(crate) fn excuse(
        &self,
        sample: &Sample,
        expected: &Expectation,
        verdict: &Verdict,
    ) -> Option<String> {
        let defines_faults = self.subject.profile().statuses.is_some();
        let steps = match (verdict, expected.outcome.ending) {
            (Verdict::Failed(how), ending)
                if ending == Ending::Halt || ending == Ending::Fault && defines_faults =>
            {
                // Whatever a program does when it runs, it must be translated.
                let has_run =
                    !matches!(how.kind, Kind::Rejected | Kind::Accepted | Kind::MalformedCode);
                if has_run { expected.steps } else { 0 }
            }
            (Verdict::Inconclusive(_), Ending::Fault) => expected.steps,
            (Verdict::Agreed, _) if expected.legal => expected.steps,
            _ => return None,
        };
        let open = sample.case.left_open(steps)?;
        Some(format!("line {}: {}", line_at(sample.text(), open.range.start), open.message))
    }

    pub(crate) fn compare(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Verdict, Error> {
        self.weigh(sample, expected, |request| {
            session.translate(sample.text())?;
            self.ask(session, request)
        })
    }

    /// [`Harness::compare`], but a program that is translated counts as agreed.
    pub(crate) fn compare_translation(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Verdict, Error> {
        match session.translate(sample.text()) {
            Ok(()) => Ok(Verdict::Agreed),
            Err(trouble) => self.weigh(sample, expected, |_| Err(trouble)),
        }
    }

    /// Tries so many other inputs on a program that has agreed, and gives the first case that fails.
    pub(crate) fn vary(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
        inputs: usize,
    ) -> Result<Option<(Sample, Expectation, Verdict)>, Error> {
        for input in (0..inputs)
            .filter(|_| expected.legal)
            .filter_map(|variant| sample.case.vary_input(variant))
        {
            let other = sample.with_input(input);
            if let Some(expected) = self.admit(&other, expected)
                && let failed @ Verdict::Failed(_) =
                    self.compare_runs(session, &other, &expected)?
            {
                return Ok(Some((other, expected, failed)));
            }
        }
        Ok(None)
    }

    /// [`Harness::compare`], when the session has already translated the program.
    pub(crate) fn compare_runs(
        &self,
        session: &mut dyn Session,
        sample: &Sample,
        expected: &Expectation,
    ) -> Result<Verdict, Error> {
        self.weigh(sample, expected, |request| self.ask(session, request))
    }

    pub(crate) fn request<'s>(&self, sample: &'s Sample, expected: &'s Expectation) -> Request<'s> {
        Request {
            input: sample.input(),
            steps: expected.steps.saturating_mul(100).saturating_add(10_000),
            max_output: 2 * expected.outcome.output.len() + (64 << 10),
            word_bits: self.options.word_bits,
            observed: self.observed,
            ignore_layout: self.options.ignore_layout,
            conventions: self.conventions,
            source: sample.text(),
            is_legal: expected.legal,
            expected: &expected.outcome,
        }
    }

    fn ask(&self, session: &mut dyn Session, request: &Request) -> Result<Outcome, Trouble> {
        let is_of_legality = !request.is_legal || self.observed == Observed::Legality;
        if is_of_legality { session.decide(request) } else { session.run(request) }
    }

    /// The outside reference's expectation, if there is one to ask.
    fn consult<'e>(
        &self,
        sample: &Sample,
        own: &'e Expectation,
    ) -> Result<Cow<'e, Expectation>, Error> {
        let Some(reference) = self.reference.filter(|_| own.outcome.ending != Ending::Limit) else {
            return Ok(Cow::Borrowed(own));
        };
        let mut session = reference.session();
        // With no meaning of its own, a definition cannot keep its programs from running for ever.
        session.set_impatient(self.subject.profile().observed != self.observed);
        let said = session
            .translate(sample.text())
            .and_then(|()| self.ask(&mut *session, &self.request(sample, own)));
        let (outcome, legal) = match said {
            Ok(outcome)
                if own.legal && self.is_refusal(&outcome, &own.outcome, &session.messages()) =>
            {
                let detail =
                    format!("the reference refused the program, or failed: {}", outcome.summary());
                (Outcome::new([], Ending::Limit, detail), true)
            }
            Ok(outcome) => (outcome, true),
            Err(Trouble::Abort(error)) => return Err(error),
            Err(Trouble::Failed(Kind::Rejected, outcome)) if self.takes_ill_formed() => {
                (outcome, false)
            }
            Err(
                Trouble::Failed(_, outcome) | Trouble::Killed(outcome) | Trouble::TooLarge(outcome),
            ) => (
                Outcome::new(
                    [],
                    Ending::Limit,
                    format!("the reference failed: {}", outcome.detail),
                ),
                true,
            ),
        };
        Ok(Cow::Owned(Expectation { outcome, legal, steps: own.steps }))
    }

    /// Whether an outside reference has failed, and has not run a program that goes wrong.
    fn is_refusal(&self, theirs: &Outcome, own: &Outcome, messages: &str) -> bool {
        let has_meaning = self.subject.profile().observed == self.observed;
        let is_rejection =
            theirs.returned.is_some() && theirs.returned == self.conventions.rejected;
        match theirs.ending {
            _ if is_rejection => true,
            // A status may be the program's own, but not with a complaint.
            Ending::Halt => {
                theirs.returned != own.returned
                    && theirs.returned != Some(0)
                    && !messages.trim().is_empty()
            }
            _ if has_meaning => own.ending == Ending::Halt,
            _ => theirs.output.is_empty() && self.conventions.fault.is_none(),
        }
    }

    fn weigh(
        &self,
        sample: &Sample,
        expected: &Expectation,
        run: impl FnOnce(&Request) -> Result<Outcome, Trouble>,
    ) -> Result<Verdict, Error> {
        let (own, expected) = (expected, self.consult(sample, expected)?);
        if !self.is_conclusive(&expected) {
            return Ok(Verdict::Inconclusive(expected.outcome.detail.clone()));
        }
        let request = self.request(sample, &expected);
        let result = run(&request);
        let (kind, mut actual) = match (request.fault_in(&result), result) {
            (_, Err(Trouble::Abort(error))) => return Err(error),
            (None, Err(Trouble::TooLarge(actual))) => {
                return Ok(Verdict::Inconclusive(actual.detail));
            }
            (None, _) => return Ok(Verdict::Agreed),
            (
                Some(kind),
                Ok(actual)
                | Err(
                    Trouble::Failed(_, actual)
                    | Trouble::Killed(actual)
                    | Trouble::TooLarge(actual),
                ),
            ) => (kind, actual),
        };
        if self.reference.is_some() && self.consult(sample, own)?.outcome != expected.outcome {
            return Ok(Verdict::Inconclusive(
                "the reference gives another outcome each time".into(),
            ));
        } else if actual.ending == Ending::Limit {
            actual.output.truncate(expected.outcome.output.len() + SHOWN_EXCESS);
        }
        Ok(Verdict::Failed(Box::new(Disagreement {
            kind,
            expected: expected.outcome.clone(),
            actual,
        })))
    }
}

/// Features that a derived case must not use.
pub struct Bans(Vec<&'static str>);

impl Bans {
    pub fn permit(&self, sample: &Sample) -> bool {
        self.0.is_empty() || sample.uses().iter().all(|found| !self.0.contains(&found.feature))
    }
}
