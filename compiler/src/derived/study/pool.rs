//! What a study keeps: small programs, in groups by what they show.

use crate::derived::Derived;
use crate::derived::edit::Aim;
use crate::derived::edit::printing::Printer;
use crate::derived::templates::{Part, Role, Slot, Template, Templates};
use crate::derived::values::Constructors;
use rustc_hash::FxHasher;
use std::fmt::Write;
use std::hash::Hasher;

/// A small program that was the first to do something.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Specimen {
    pub text: String,
    /// The indices of the features that it has.
    pub features: Vec<usize>,
    /// How much data flows in it: the names that it reads, and whether it repeats.
    pub activity: usize,
    /// The constructors of its operands' values, and of its variables' values.
    pub values: Constructors,
    pub variables: Constructors,
}

/// The specimens for the signals of one family at one production or branch, the smallest first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    pub aim: Aim,
    /// How many groups share its chance: the faults of one production count as one.
    pub rivals: usize,
    pub members: Vec<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct Pool {
    /// The first is the smallest program that was found.
    pub specimens: Vec<Specimen>,
    pub groups: Vec<Group>,
    /// The specimens that are the user's own programs.
    pub seeds: Vec<usize>,
    pub printers: Vec<Printer>,
    pub templates: Templates,
    /// The productions that read a number.
    pub readers: Vec<usize>,
    /// The productions that some specimen has.
    pub productions: Vec<usize>,
    /// By production, the constructors of the values that it has taken or given.
    pub handled: Vec<Constructors>,
    /// Whether some specimen that halts has an outcome to compare.
    pub shows_something: bool,
}

const AIMS: [Aim; 3] = [Aim::Halting, Aim::Faulting, Aim::IllFormed];

fn checksum(text: &str) -> String {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

impl Pool {
    /// A checksum, and then fields, each with its length in front.
    pub fn encode(&self) -> String {
        let mut out = String::new();
        let mut put = |field: &str| _ = writeln!(out, "{} {field}", field.len());
        let row =
            |numbers: &[usize]| numbers.iter().map(|own| format!("{own} ")).collect::<String>();
        put(&row(&[
            self.specimens.len(),
            self.groups.len(),
            self.printers.len(),
            self.templates.all.len(),
        ]));
        put(&row(&self.seeds));
        put(&row(&self.readers));
        put(&row(&self.productions));
        put(&row(&Vec::from_iter(self.handled.iter().map(|own| own.0))));
        put(&row(&[self.shows_something.into()]));
        for Specimen { text, features, activity, values, variables } in &self.specimens {
            let figures = row(&[*activity, values.0, variables.0]);
            [text, &row(features), &figures].into_iter().for_each(|field| put(field));
        }
        for Group { aim, rivals, members } in &self.groups {
            put(&row(&[&[*aim as usize, *rivals], &members[..]].concat()));
        }
        for Printer { list, before, example, after } in &self.printers {
            [&row(&[*list]), before, example, after].into_iter().for_each(|field| put(field));
        }
        for Template { symbol, kind, parts, slots } in &self.templates.all {
            put(&row(&[*symbol, kind.0 as usize, kind.1, slots.len()]));
            for Slot { terminal, role, is_capital } in slots {
                let role = role.iter().flat_map(|own| [own.rough as usize, own.exact as usize]);
                put(&row(&[*terminal, usize::from(*is_capital)]
                    .into_iter()
                    .chain(role)
                    .collect::<Vec<_>>()));
            }
            let number = |part: &Part| if let Part::Slot(slot) = part { 1 + slot } else { 0 };
            put(&row(&parts.iter().map(number).collect::<Vec<_>>()));
            parts.iter().for_each(|part| {
                if let Part::Text(text) = part {
                    put(text)
                }
            });
        }
        format!("{}\n{out}", checksum(&out))
    }

    /// `None` if it is damaged.
    pub fn decode(text: &str, language: &Derived) -> Option<Pool> {
        let (sum, rest) = text.split_once('\n')?;
        let fields = &mut Fields(Some(rest).filter(|rest| checksum(rest) == sum)?);
        let [specimens, groups, printers, templates] = fields.row()?[..] else { return None };
        let mut pool = Pool {
            seeds: fields.row()?,
            readers: fields.row()?,
            productions: fields.row()?,
            handled: fields.row()?.into_iter().map(Constructors).collect(),
            shows_something: fields.row()? == [1],
            ..Pool::default()
        };
        for _ in 0..specimens {
            let (text, features) = (fields.text()?, fields.row()?);
            let [activity, values, variables] = fields.row()?[..] else { return None };
            let [values, variables] = [values, variables].map(Constructors);
            pool.specimens.push(Specimen { text, features, activity, values, variables });
        }
        for _ in 0..groups {
            let row = fields.row()?;
            let (&[aim, rivals], members) = row.split_first_chunk()?;
            pool.groups.push(Group { aim: *AIMS.get(aim)?, rivals, members: members.to_vec() });
        }
        for _ in 0..printers {
            let (list, before) = (*fields.row()?.first()?, fields.text()?);
            pool.printers.push(Printer {
                list,
                before,
                example: fields.text()?,
                after: fields.text()?,
            });
        }
        for _ in 0..templates {
            pool.templates.add(fields.template()?);
        }
        let mut members = pool.groups.iter().flat_map(|group| &group.members).chain(&pool.seeds);
        let mut features = pool.specimens.iter().flat_map(|own| &own.features);
        let fits = members.all(|&own| own < specimens)
            && features.all(|&own| own < language.features.len());
        (fits && specimens > 0).then_some(pool)
    }
}

struct Fields<'t>(&'t str);

impl Fields<'_> {
    fn text(&mut self) -> Option<String> {
        let (length, rest) = self.0.split_once(' ')?;
        let (field, rest) = rest.split_at_checked(length.parse().ok()?)?;
        self.0 = rest.strip_prefix('\n')?;
        Some(field.to_owned())
    }

    fn template(&mut self) -> Option<Template> {
        let [symbol, constructor, production, slots] = self.row()?[..] else { return None };
        let slot = |_| {
            let row = self.row()?;
            let (&[terminal, is_capital], role) = row.split_first_chunk()?;
            let role = role
                .first_chunk()
                .map(|&[rough, exact]| Role { rough: rough as u32, exact: exact as u32 });
            Some(Slot { terminal, role, is_capital: is_capital == 1 })
        };
        let slots = (0..slots).map(slot).collect::<Option<_>>()?;
        let numbers = self.row()?;
        let part = |number: usize| {
            number.checked_sub(1).map(Part::Slot).or_else(|| self.text().map(Part::Text))
        };
        let parts = numbers.into_iter().map(part).collect::<Option<_>>()?;
        Some(Template { symbol, kind: (constructor as u32, production), parts, slots })
    }

    fn row(&mut self) -> Option<Vec<usize>> {
        self.text()?.split_whitespace().map(|number| number.parse().ok()).collect()
    }
}
