//! Several translators under test as one, such as a compiler at two levels of optimisation.

use super::costs::Costs;
use super::translator::{Request, Session, Translator, Trouble};
use crate::model::{Kind, Outcome};

/// Translators that must all be right, each with its name. A failure says which are not.
pub struct Panel<T>(pub Vec<(String, T)>);

impl<T: Translator> Translator for Panel<T> {
    fn session(&self) -> Box<dyn Session + '_> {
        let members = self.0.iter().map(|(name, translator)| Member {
            name,
            session: translator.session(),
            refusal: None,
        });
        Box::new(Sitting { members: members.collect(), speaker: 0 })
    }

    fn costs(&self) -> Costs {
        self.0.first().map_or_else(Costs::default, |(_, first)| first.costs())
    }

    fn passes(&self) -> Vec<String> {
        self.0.first().map_or_else(Vec::new, |(_, first)| first.passes())
    }

    fn describe(&self) -> String {
        self.0
            .iter()
            .map(|(_, translator)| translator.describe())
            .collect::<Vec<_>>()
            .join("; and ")
    }
}

struct Member<'a> {
    name: &'a str,
    session: Box<dyn Session + 'a>,
    /// Why it has no translation.
    refusal: Option<(Kind, Outcome)>,
}

struct Sitting<'a> {
    members: Vec<Member<'a>>,
    /// The member whose result was last given.
    speaker: usize,
}

impl Sitting<'_> {
    /// The first wrong result, with the names of all whose results are wrong; or else the first.
    fn poll(
        &mut self,
        request: &Request,
        ask: impl Fn(&mut dyn Session) -> Result<Outcome, Trouble>,
    ) -> Result<Outcome, Trouble> {
        let mut results = Vec::new();
        for Member { session, refusal, .. } in &mut self.members {
            match refusal.clone().map_or_else(
                || ask(&mut **session),
                |(kind, outcome)| Err(Trouble::Failed(kind, outcome)),
            ) {
                abort @ Err(Trouble::Abort(_)) => return abort,
                result => results.push(result),
            }
        }
        let wrong: Vec<usize> = (0..results.len())
            .filter(|&index| request.fault_in(&results[index]).is_some())
            .collect();
        self.speaker = wrong.first().copied().unwrap_or(0);
        let mut result =
            results.into_iter().nth(self.speaker).unwrap_or_else(|| Ok(Outcome::default()));
        if let Ok(outcome)
        | Err(
            Trouble::Failed(_, outcome) | Trouble::Killed(outcome) | Trouble::TooLarge(outcome),
        ) = &mut result
        {
            outcome.commands =
                wrong.iter().map(|&index| self.members[index].name.to_owned()).collect();
        }
        result
    }
}

impl Session for Sitting<'_> {
    /// A refusal waits, since the others may go wrong too.
    fn translate(&mut self, source: &str) -> Result<(), Trouble> {
        for member in &mut self.members {
            member.refusal = match member.session.translate(source) {
                Err(Trouble::Failed(kind, outcome)) => Some((kind, outcome)),
                other => other.map(|()| None)?,
            };
        }
        Ok(())
    }

    fn run(&mut self, request: &Request) -> Result<Outcome, Trouble> {
        self.poll(request, |session| session.run(request))
    }

    fn decide(&mut self, request: &Request) -> Result<Outcome, Trouble> {
        self.poll(request, |session| session.decide(request))
    }

    fn set_impatient(&mut self, is_impatient: bool) {
        self.members.iter_mut().for_each(|member| member.session.set_impatient(is_impatient));
    }

    fn set_time_limit(&mut self, limit: Option<std::time::Duration>) {
        self.members.iter_mut().for_each(|member| member.session.set_time_limit(limit));
    }

    fn set_passes(&mut self, passes: Option<&[String]>) {
        self.members.iter_mut().for_each(|member| member.session.set_passes(passes));
    }

    fn listing(&self) -> String {
        self.members.get(self.speaker).map_or_else(String::new, |member| member.session.listing())
    }

    fn messages(&self) -> String {
        self.members.get(self.speaker).map_or_else(String::new, |member| member.session.messages())
    }
}
