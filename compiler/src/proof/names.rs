//! Shows that variables, temporaries and labels never meet.

use super::evaluate::Frame;
use super::path::{Role, Step};
use super::setting::Spelling;
use super::state::{Line, Prover, Value};
use super::term::{FALSE, Term};
use super::text::Text;
use crate::load::contracts::{Contract, NameSet};

/// A clause of the production's own contract or of a child's, with the attributes that it speaks of.
#[derive(Clone)]
struct Names<'g> {
    set: &'g NameSet,
    attributes: Vec<Value>,
}

type Clause = fn(&Contract) -> Option<&NameSet>;
const CHANGES: Clause = |contract| contract.changes.as_ref();
const DEFINES: Clause = |contract| contract.defines.as_ref();

impl<'g> Prover<'g> {
    fn names_of(&self, child: usize, clause: Clause) -> Option<Names<'g>> {
        let child = &self.children[child];
        Some(Names { set: clause(child.contract?)?, attributes: child.attributes.clone() })
    }

    /// Whether a number passes a set's test, and its name.
    fn member(&mut self, names: &Names, number: &Term) -> Step<(Term, Text)> {
        let variables =
            names.attributes.iter().cloned().chain([Value::Int(number.clone())]).collect();
        let frame = &mut Frame { node: 0, variables };
        Ok((
            self.get(Self::bool, &names.set.test, frame)?,
            self.get(Self::text, &names.set.name, frame)?,
        ))
    }

    fn is_member(&mut self, names: &Names, number: &Term, name: &Text) -> Step<Term> {
        let (passes, own) = self.member(names, number)?;
        Ok(passes.and(&self.same_text(&own, name)?))
    }

    /// Whether the production's own contract allows a name. The numbers that it was made from are tried.
    fn is_allowed(&mut self, clause: Clause, name: &Text) -> Step<Term> {
        let Some(contract) = self.contract else { return Ok(Term::Bool(true)) };
        let Some(set) = clause(contract) else { return Ok(FALSE) };
        let names = Names { set, attributes: self.attributes.clone() };
        let origins = self.origins.iter().filter(|(own, _)| own == name).map(|own| own.1.clone());
        let mut numbers = Vec::new();
        for number in origins.chain(name.parts().map(|own| own.number)) {
            numbers.extend((!numbers.contains(&number)).then_some(number));
        }
        numbers
            .iter()
            .try_fold(FALSE, |any, number| Ok(any.or(&self.is_member(&names, number, name)?)))
    }

    fn breach(&self, clause: Clause) -> String {
        match self.contract.and_then(clause) {
            Some(set) => format!("outside {}", self.setting.quote(set.span)),
            None => "although its contract allows none".into(),
        }
    }

    fn any_number(&mut self, child: usize, noun: &str) -> Term {
        self.path.shown(
            format!("the number of a {noun} of `{}`", self.children[child].name),
            Role::Size,
            0,
        )
    }

    fn require_always(
        &mut self,
        test: impl Fn(&mut Self) -> Step<Term>,
        doubt: String,
    ) -> Step<()> {
        let holds = self.in_every_case(test)?;
        self.path.require(&holds, || doubt)
    }

    /// A location that the code writes, and that is not plainly a variable's.
    pub fn require_temporary(&mut self, name: &Text) -> Step<()> {
        if self.processor.temporaries.iter().any(|own| own.name == *name) {
            return Ok(());
        } else if self.setting.contracts.variables.is_some() {
            let variable = self.name("a variable", 0);
            let differs = |own: &mut Self| {
                let (location, _) = own.places_of(&variable)?;
                Ok(own.same_text(&location, name)?.not())
            };
            self.require_always(
                differs,
                "the code may write to the location of a variable that it should leave alone"
                    .into(),
            )?;
        }
        self.require_always(
            |own| own.is_allowed(CHANGES, name),
            format!("the code may change a location {}", self.breach(CHANGES)),
        )
    }

    /// A temporary that is read after a child has run.
    pub fn require_unchanged(&mut self, name: &Text, child: usize) -> Step<()> {
        let Some(names) = self.names_of(child, CHANGES) else { return Ok(()) };
        let number = self.any_number(child, "temporary");
        let (child, clause) = (&self.children[child].name, self.setting.quote(names.set.span));
        let doubt =
            format!("`{child}` may overwrite a temporary that is read after it, since it {clause}");
        self.require_always(|own| Ok(own.is_member(&names, &number, name)?.not()), doubt)
    }

    /// The labels and temporaries of the code and its children keep apart, and within the contract.
    pub fn require_order(&mut self, labels: &[Text], exit: Option<&Text>) -> Step<()> {
        for label in labels {
            self.require_always(
                |own| own.is_allowed(DEFINES, label),
                format!("the code may define a label {}", self.breach(DEFINES)),
            )?;
        }
        let included = self.processor.lines.iter().filter_map(|(line, _)| match line {
            Line::Child(child) => Some(*child),
            Line::Instruction(..) => None,
        });
        let mut earlier: Vec<(Names, Term, String)> = Vec::new();
        for child in included.collect::<Vec<_>>() {
            let name = self.children[child].name.clone();
            self.require_within(child, CHANGES, "temporary")?;
            let Some((names, number)) = self.require_within(child, DEFINES, "label")? else {
                continue;
            };
            for label in labels.iter().chain(exit) {
                let doubt = format!("`{name}` may define a label that the code around it uses too");
                self.require_always(|own| Ok(own.is_member(&names, &number, label)?.not()), doubt)?;
            }
            for (others, other_number, other) in &earlier {
                let differ = |own: &mut Self| {
                    let (passes, label) = own.member(others, other_number)?;
                    Ok(passes.and(&own.is_member(&names, &number, &label)?).not())
                };
                self.require_always(
                    differ,
                    format!("`{other}` and `{name}` may define the same label"),
                )?;
            }
            earlier.push((names, number, name));
        }
        Ok(())
    }

    /// Gives a child's set, and the number of any name in it.
    fn require_within(
        &mut self,
        child: usize,
        clause: Clause,
        noun: &str,
    ) -> Step<Option<(Names<'g>, Term)>> {
        let Some(names) = self.names_of(child, clause) else { return Ok(None) };
        let number = self.any_number(child, noun);
        let is_within = |own: &mut Self| {
            let (passes, name) = own.member(&names, &number)?;
            Ok(passes.implies(&own.is_allowed(clause, &name)?))
        };
        let doubt =
            format!("`{}` may have a {noun} {}", self.children[child].name, self.breach(clause));
        self.require_always(is_within, doubt)?;
        Ok(Some((names, number)))
    }

    /// Each variable has one location, which is its own and is no constant.
    pub fn require_distinct_variables(&mut self) -> Step<()> {
        let Some(variables) = &self.setting.contracts.variables else { return Ok(()) };
        if self.setting.tokens[variables.token] != Some(Spelling::Name) {
            return Err(self.path.unsupported("variables whose names are not letters and digits"));
        }
        let (a, b) = (self.name("a variable", 0), self.name("another variable", 0));
        let are_distinct = |own: &mut Self| {
            let ((at_a, key_a), (at_b, key_b)) = (own.places_of(&a)?, own.places_of(&b)?);
            let are_same = own.same_text(&at_a, &at_b)?.equals(&own.same_text(&key_a, &key_b)?);
            Ok(are_same.and(&Term::Bool(at_a.is_name())))
        };
        self.require_always(
            are_distinct,
            "two variables may share a location, or one may have two".into(),
        )?;
        if !self.setting.conventions.is_on_store {
            return Ok(());
        }
        let marked = a.join(&Text::Literal("_".into())).unwrap_or_else(|| a.clone());
        let is_conventional = |own: &mut Self| {
            let (location, _) = own.places_of(&a)?;
            Ok(own.same_text(&location, &a)?.or(&own.same_text(&location, &marked)?))
        };
        self.require_always(
            is_conventional,
            "a variable's location may be neither its name nor its name and `_`".into(),
        )
    }
}
