//! Types `match`, and the update of a record.

use super::collections::check_count;
use super::typing::{Checker, Typed, needs_hint};
use crate::model::{Op, Type};
use crate::notation::ast::{Expr, ExprKind, Name, Relation};
use crate::problem::{Flaw, Span};

/// What a pattern asks of a value, and the names that it gives to its parts.
#[derive(Default)]
struct Matched {
    tests: Vec<Op>,
    bindings: Vec<(String, Type, Op)>,
    /// The constructor or truth value of which it takes all, if it tests nothing else.
    covers: Option<usize>,
}

fn field(of: &Op, tag: usize, constructors: usize, position: usize, name: &str) -> Op {
    let positions = (0..constructors).map(|own| (own == tag).then_some(position as u32));
    Op::Field((of.clone(), positions.collect(), name.to_owned()).into())
}

impl Checker<'_> {
    /// Checks `work` with one more variable, which holds this value.
    fn with_subject(
        &mut self,
        subject: &Expr,
        work: impl FnOnce(&mut Self, &Op, &Type) -> Typed,
    ) -> Typed {
        let (value, ty) = self.infer(subject, None)?;
        let variable = Op::Variable(self.scope.variables.len() as u32);
        self.scope.variables.push((String::new(), ty.clone()));
        let (body, result) = work(self, &variable, &ty)?;
        self.scope.variables.pop();
        Ok((Op::Let([value, body].into()), result))
    }

    pub fn matching(
        &mut self,
        subject: &Expr,
        arms: &[(Expr, Expr)],
        hint: Option<&Type>,
        span: Span,
    ) -> Typed {
        self.with_subject(subject, |checker, subject, ty| {
            let patterns = arms.iter().map(|(pattern, _)| checker.pattern(pattern, subject, ty));
            let patterns = patterns.collect::<Result<Vec<_>, _>>()?;
            checker.check_coverage(&patterns, arms, ty, span)?;
            // An arm that says what its type is comes first, and settles the others.
            let mut order: Vec<usize> = (0..arms.len()).collect();
            order.sort_by_key(|&nth| hint.is_none() && needs_hint(&arms[nth].1));
            let (mut bodies, mut result) = (vec![Op::Constant(0); arms.len()], None);
            for nth in order {
                let (body, ty) =
                    checker.arm(&patterns[nth], &arms[nth].1, result.as_ref(), hint)?;
                (bodies[nth], result) = (body, Some(ty));
            }
            let mut whole = bodies.pop().expect("a match has an arm");
            for (nth, body) in bodies.into_iter().enumerate().rev() {
                let later = arms[nth + 1].0.span.to(arms[arms.len() - 1].1.span);
                let branch = checker.add_branches([
                    ("match", arms[nth].0.span.to(arms[nth].1.span)),
                    ("match", later),
                ]);
                let test =
                    patterns[nth].tests.iter().cloned().reduce(|a, b| Op::And([a, b].into()));
                whole = Op::If(branch, [test.unwrap_or(Op::Constant(1)), body, whole].into());
            }
            Ok((whole, result.unwrap_or(Type::NOTHING)))
        })
    }

    fn arm(
        &mut self,
        pattern: &Matched,
        body: &Expr,
        settled: Option<&Type>,
        hint: Option<&Type>,
    ) -> Typed {
        let height = self.scope.variables.len();
        self.scope
            .variables
            .extend(pattern.bindings.iter().map(|(name, ty, _)| (name.clone(), ty.clone())));
        let (op, ty) = match settled {
            Some(ty) => (self.check(body, ty)?, ty.clone()),
            None => self.infer(body, hint)?,
        };
        self.scope.variables.truncate(height);
        Ok((
            pattern
                .bindings
                .iter()
                .rfold(op, |body, (.., part)| Op::Let([part.clone(), body].into())),
            ty,
        ))
    }

    fn check_coverage(
        &self,
        patterns: &[Matched],
        arms: &[(Expr, Expr)],
        ty: &Type,
        span: Span,
    ) -> Result<(), Flaw> {
        let cases: Vec<&str> = match ty {
            Type::Data(data) => {
                self.model.data[*data].constructors.iter().map(|own| &*own.name).collect()
            }
            Type::Bool => vec!["false", "true"],
            _ => vec!["_"],
        };
        let mut missing: Vec<usize> = (0..cases.len()).collect();
        for (pattern, (written, _)) in patterns.iter().zip(arms) {
            if missing.is_empty() || pattern.covers.is_some_and(|own| !missing.contains(&own)) {
                return Err(written.span.says("earlier arms take all that this one would"));
            }
            missing.retain(|&own| !pattern.tests.is_empty() && pattern.covers != Some(own));
        }
        missing.first().map_or(Ok(()), |&own| {
            Err(span.says(format!("this `match` needs an arm for `{}`", cases[own])))
        })
    }

    fn pattern(&mut self, pattern: &Expr, of: &Op, ty: &Type) -> Result<Matched, Flaw> {
        let (name, given) = match &pattern.kind {
            ExprKind::Name(name) => (&**name, &[][..]),
            ExprKind::Call(name, parts) => (&*name.text, &parts[..]),
            ExprKind::Tuple(parts) => {
                let Type::Tuple(types) = ty else {
                    return Err(self.mismatch(pattern.span, "a tuple", ty));
                };
                check_count(types.len(), parts.len(), pattern.span)?;
                let fields = types.iter().enumerate().map(|(at, ty)| (field(of, 0, 1, at, ""), ty));
                return self.parts(Matched::default(), parts, fields.collect());
            }
            _ => return self.literal(pattern, of, ty),
        };
        let Some((data, tag)) = self.constructor(name) else {
            if !matches!(pattern.kind, ExprKind::Name(_)) || name.starts_with(char::is_uppercase) {
                return Err(pattern.span.says(format!("`{name}` is not a constructor")));
            }
            let bindings =
                Vec::from_iter((name != "_").then(|| (name.to_owned(), ty.clone(), of.clone())));
            return Ok(Matched { bindings, ..Matched::default() });
        };
        if *ty != Type::Data(data) {
            return Err(self.mismatch(pattern.span, &self.model.type_name(ty), &Type::Data(data)));
        }
        let constructors = &self.model.data[data].constructors;
        // A constructor's name alone takes any fields.
        check_count(
            if given.is_empty() { 0 } else { constructors[tag].fields.len() },
            given.len(),
            pattern.span,
        )?;
        let fields = constructors[tag].fields.iter().enumerate();
        let fields =
            fields.map(|(at, (name, ty))| (field(of, tag, constructors.len(), at, name), ty));
        let tests =
            Vec::from_iter((constructors.len() > 1).then(|| Op::Is(tag as u32, of.clone().into())));
        self.parts(
            Matched { tests, bindings: Vec::new(), covers: Some(tag) },
            given,
            fields.collect(),
        )
    }

    fn parts(
        &mut self,
        mut whole: Matched,
        patterns: &[Expr],
        fields: Vec<(Op, &Type)>,
    ) -> Result<Matched, Flaw> {
        for (pattern, (op, ty)) in patterns.iter().zip(fields) {
            let part = self.pattern(pattern, &op, ty)?;
            if let Some((name, ..)) =
                part.bindings.iter().find(|new| whole.bindings.iter().any(|old| old.0 == new.0))
            {
                return Err(pattern.span.says(format!("`{name}` stands twice in this pattern")));
            }
            whole.covers = whole.covers.filter(|_| part.tests.is_empty());
            whole.tests.extend(part.tests);
            whole.bindings.extend(part.bindings);
        }
        Ok(whole)
    }

    fn literal(&mut self, pattern: &Expr, of: &Op, ty: &Type) -> Result<Matched, Flaw> {
        let covers = match &pattern.kind {
            ExprKind::Bool(truth) => Some(usize::from(*truth)),
            ExprKind::Int(_) | ExprKind::Text(_) => None,
            ExprKind::Negate(number) if matches!(number.kind, ExprKind::Int(_)) => None,
            ExprKind::List(items) if items.is_empty() => None,
            _ => {
                return Err(pattern
                    .span
                    .says("a pattern is a constructor, a tuple, a name, `_`, `[]` or a constant"));
            }
        };
        let sides = [of.clone(), self.check(pattern, ty)?];
        let test = Op::Compare(Relation::Equal, (ty.clone(), sides).into());
        Ok(Matched { tests: vec![test], bindings: Vec::new(), covers })
    }

    pub fn update(&mut self, record: &Expr, changes: &[(Name, Expr)]) -> Typed {
        self.with_subject(record, |checker, old, ty| {
            let Type::Data(data) = ty else {
                return Err(checker.mismatch(record.span, "a record", ty));
            };
            let constructors = &checker.model.data[*data].constructors;
            let has = |tag: usize, name: &Name| {
                constructors[tag].fields.iter().any(|(own, _)| *own == name.text)
            };
            let mut tags: Vec<usize> = (0..constructors.len()).collect();
            for (nth, (name, _)) in changes.iter().enumerate() {
                tags.retain(|&tag| has(tag, name));
                if tags.is_empty() || changes[..nth].iter().any(|own| own.0.text == name.text) {
                    let type_name = checker.model.type_name(ty);
                    return Err(name.span.says(format!(
                        "{type_name} has no further field `{}` to set here",
                        name.text
                    )));
                }
            }
            let [tag] = tags[..] else {
                return Err(record
                    .span
                    .says("several constructors have these fields; tell them apart with `match`"));
            };
            let new = |(at, (name, ty)): (usize, &(String, Type))| match changes
                .iter()
                .find(|own| own.0.text == *name)
            {
                Some((_, value)) => checker.check(value, ty),
                None => Ok(field(old, tag, constructors.len(), at, name)),
            };
            let fields =
                constructors[tag].fields.iter().enumerate().map(new).collect::<Result<_, _>>()?;
            Ok((Op::Record(tag as u32, fields), ty.clone()))
        })
    }
}
