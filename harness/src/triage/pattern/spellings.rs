//! Finds out which other tokens fail in the place of one.

use super::experiment::Experiments;
use super::fresh::unused_name;
use super::part::{Spelling, suffix_of};
use crate::model::Error;

/// Letters that begin and end no keyword.
const LETTERS: [&str; 3] = ["q", "zq", "kz"];
const QUOTES: [char; 2] = ['"', '\''];

/// Another spelling in the same class, for an instance of a pattern.
pub fn example(spelling: &Spelling, experiments: &mut Experiments) -> Option<String> {
    let random = &mut experiments.random;
    let small = random.below(100) as u64;
    Some(match spelling {
        Spelling::OneOf(all) => random.pick(all)?.clone(),
        Spelling::AnyName => return None,
        Spelling::Prefixed(all) => format!("{}{}", random.pick(all)?, random.pick(&LETTERS)?),
        Spelling::Numbered(stem) => format!("{stem}{small}"),
        Spelling::Long(length) => random.pick(&LETTERS)?.repeat(*length),
        Spelling::Suffixed(suffix) => format!("{small}{suffix}"),
        Spelling::Fraction => format!("{small}.{}", 1 + random.below(9)),
        Spelling::Quoted(quote) => format!("{quote}{}{quote}", random.pick(&LETTERS)?),
        Spelling::AtLeast(least) => least.checked_add(small)?.to_string(),
        Spelling::PowerOfTwo(least) => least.checked_mul(1 << (small % 6))?.to_string(),
    })
}

impl Experiments<'_, '_> {
    /// The names that fail in the place of one; `None` if no other is well formed.
    pub fn names_like(&mut self, name: &str) -> Result<Option<Spelling>, Error> {
        let plain = unused_name(self.syntax, name);
        let renamed = self.test_all([self.syntax.rename(name, &plain)])?;
        if renamed.tried == 0 || renamed.still_fails() {
            return Ok((renamed.tried > 0).then_some(Spelling::AnyName));
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        if name.len() > plain.len()
            && self.all_fail(name, ["q", "z"].map(|own| own.repeat(name.len())))?
        {
            return Ok(Some(Spelling::Long(name.len())));
        } else if let Some(prefixes) = self.prefixes(name)? {
            return Ok(Some(Spelling::Prefixed(prefixes)));
        } else if stem != name && self.all_fail(name, [3, 17].map(|own| format!("{stem}{own}")))? {
            return Ok(Some(Spelling::Numbered(stem.to_owned())));
        }
        Ok(Some(Spelling::exactly(name)))
    }

    fn all_fail(
        &mut self,
        name: &str,
        others: impl IntoIterator<Item = String>,
    ) -> Result<bool, Error> {
        let syntax = self.syntax;
        let evidence = self.test_all(others.into_iter().map(|own| syntax.rename(name, &own)))?;
        Ok(evidence.tried > 0 && evidence.failed == evidence.tried)
    }

    /// The shortest beginning of a name that is enough. If that is a keyword, the others that are.
    fn prefixes(&mut self, name: &str) -> Result<Option<Vec<String>>, Error> {
        let continued = |prefix: &str| LETTERS.map(|own| format!("{prefix}{own}"));
        let keywords = self.fresh.keywords();
        let (mut shortest, mut prefix) = (None, name);
        if let Some(keyword) = keywords.iter().find(|own| name.starts_with(*own))
            && self.all_fail(name, continued(keyword))?
        {
            let mut all = Vec::new();
            for keyword in keywords {
                if self.all_fail(name, continued(&keyword).into_iter().take(1))? {
                    all.push(keyword);
                }
            }
            return Ok(Some(all));
        }
        while !prefix.is_empty() && self.all_fail(name, continued(prefix).into_iter().take(2))? {
            shortest = Some(prefix).filter(|own| own.len() < name.len());
            prefix = &prefix[..prefix.floor_char_boundary(prefix.len() - 1)];
        }
        Ok(shortest.map(|own| vec![own.to_owned()]))
    }

    /// The numerals that fail in the place of one. Shrinking has tried the lower ones.
    pub fn numerals_like(&mut self, token: usize, value: u64) -> Result<Spelling, Error> {
        let syntax = self.syntax;
        let mut fail = |values: &[Option<u64>]| -> Result<bool, Error> {
            let texts =
                values.iter().flatten().map(|own| syntax.replace([(token, &*own.to_string())]));
            let evidence = self.test_all(texts)?;
            Ok(evidence.tried > 1 && evidence.failed * 4 >= evidence.tried * 3)
        };
        let above = |times: u64, more: u64| value.checked_mul(times)?.checked_add(more);
        Ok(if fail(&[above(1, 1), above(1, 4), above(3, 7), above(9, 50)])? {
            Spelling::AtLeast(value)
        } else if value.is_power_of_two() && fail(&[above(2, 0), above(4, 0), above(16, 0)])? {
            Spelling::PowerOfTwo(value)
        } else {
            Spelling::exactly(syntax.text_of(token))
        })
    }

    /// The same for a string, or a numeral that is more than digits; `None` for another token.
    pub fn literals_like(&mut self, token: usize) -> Result<Option<Spelling>, Error> {
        let (syntax, text) = (self.syntax, self.syntax.text_of(token));
        let quoted = QUOTES.map(Spelling::Quoted).into_iter();
        let suffixed = suffix_of(text).map(|own| Spelling::Suffixed(own.to_lowercase()));
        let mut classes = Vec::from_iter(quoted.chain([Spelling::Fraction]).chain(suffixed));
        classes.retain(|own| own.allows(text, false));
        for class in &classes {
            let evidence =
                self.test(|own| Some(syntax.replace([(token, &*example(class, own)?)])))?;
            if evidence.still_fails() {
                return Ok(Some(class.clone()));
            }
        }
        Ok((!classes.is_empty()).then(|| Spelling::exactly(text)))
    }

    /// The operators or keywords that fail in the place of one, and whether any passes.
    pub fn signs_like(&mut self, token: usize) -> Result<(Spelling, bool), Error> {
        let (syntax, mut has_passed) = (self.syntax, false);
        let mut failing = vec![syntax.text_of(token).to_owned()];
        for other in self.fresh.alternatives(syntax, token) {
            let text = syntax.replace([(token, other)]);
            // An operator of another precedence may make another tree.
            let is_alike = self.reader.read(&text).is_some_and(|own| {
                own.nodes.iter().map(|own| own.end).eq(syntax.nodes.iter().map(|own| own.end))
            });
            let evidence =
                self.test_all(if is_alike { Some(text) } else { self.regrouped(token, other) })?;
            failing.extend(evidence.still_fails().then(|| other.to_owned()));
            has_passed |= evidence.failed < evidence.tried;
        }
        failing.sort();
        Ok((Spelling::OneOf(failing), has_passed))
    }

    /// The program with another binary operator, and parentheses that keep the tree as it is.
    fn regrouped(&self, operator: usize, other: &str) -> Option<String> {
        let syntax = self.syntax;
        let whole = syntax.nodes[operator]
            .parent
            .filter(|&own| self.reader.is_expression(syntax.nodes[own].place))?;
        let [left, middle, right] = syntax.children(whole).collect::<Vec<_>>()[..] else {
            return None;
        };
        let operand = |node: usize| match syntax.is_token(node) || syntax.inside(node).is_some() {
            true => syntax.text_of(node).to_owned(),
            false => format!("({})", syntax.text_of(node)),
        };
        let new = format!("({} {other} {})", operand(left), operand(right));
        (middle == operator).then(|| syntax.replace([(whole, &*new)]))
    }
}
