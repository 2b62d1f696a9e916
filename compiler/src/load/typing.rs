//! Gives each expression a type and lowers it to an [`Op`].

use super::repetitions::{GATHERED, TEXTS, phrases_action};
use crate::model::{Attribute, Branch, Builtin, Command, Model, Op, Place, Production, Type};
use crate::notation::ast::{Arithmetic, Expr, ExprKind, Header, Name, Operator, Relation};
use crate::problem::{Flaw, Span, did_you_mean};
use crate::words::Words;

pub type Typed = Result<(Op, Type), Flaw>;

pub struct Signature {
    pub name: String,
    pub parameters: Vec<(String, Type)>,
    pub result: Type,
}

/// What a grammar declares for its expressions to name.
pub struct Names {
    pub functions: Vec<Signature>,
    pub procedures: Vec<Signature>,
    pub states: Vec<(String, Type)>,
    pub escapes: Vec<(String, Type)>,
}

/// What the expression being checked can see.
#[derive(Default)]
pub struct Scope<'a> {
    pub owner: usize,
    pub production: Option<(&'a Production, &'a Header)>,
    pub locals: Vec<(String, Type)>,
    pub variables: Vec<(String, Type)>,
    pub reads: Vec<Place>,
    /// In a run rule or a procedure.
    pub is_running: bool,
}

pub struct Checker<'a> {
    pub model: &'a Model,
    pub names: &'a Names,
    pub words: Words,
    pub branches: Vec<Branch>,
    pub run_branches: Vec<Branch>,
    pub assigned_types: Vec<Type>,
    /// Those that `uses` has named.
    pub features: Vec<String>,
    pub scope: Scope<'a>,
}

impl<'a> Checker<'a> {
    pub fn new(model: &'a Model, names: &'a Names, words: Words) -> Self {
        Checker {
            model,
            names,
            features: vec![],
            words,
            run_branches: vec![],
            assigned_types: vec![],
            branches: vec![],
            scope: Scope::default(),
        }
    }

    pub fn check(&mut self, expr: &Expr, wanted: &Type) -> Result<Op, Flaw> {
        let (op, found) = self.infer(expr, Some(wanted))?;
        if found == *wanted {
            return Ok(op);
        }
        Err(self.mismatch(expr.span, &self.model.type_name(wanted), &found))
    }

    pub fn mismatch(&self, span: Span, wanted: &str, found: &Type) -> Flaw {
        span.says(format!("expected {wanted}, found {}", self.model.type_name(found)))
    }

    /// The hint settles what the expression alone does not, such as the type of `[]`.
    pub fn infer(&mut self, expr: &Expr, hint: Option<&Type>) -> Typed {
        Ok(match &expr.kind {
            ExprKind::Int(value) => (Op::Constant(*value as u64), Type::Int),
            ExprKind::Float(value) => (Op::Constant(value.to_bits()), Type::Float),
            ExprKind::Bool(value) => (Op::Constant(u64::from(*value)), Type::Bool),
            ExprKind::Text(text) => (Op::Constant(self.words.intern(text).0), Type::Text),
            ExprKind::Name(name) => self.name(name, expr.span)?,
            ExprKind::Field(of, field) => self.field(of, field)?,
            ExprKind::Steps(all) => self.steps(all, hint)?,
            ExprKind::While(test, body) => self.while_loop(test, body)?,
            ExprKind::For(name, items, body) => self.for_loop(name, items, body)?,
            ExprKind::Contents(cell) => self.contents(cell)?,
            ExprKind::Assign(cell, value) => self.assign(cell, value)?,
            ExprKind::Invoke(phrase, action, arguments) => {
                let typed = self.actor(phrase)?;
                self.invoke(typed, action, Some(arguments))?
            }
            ExprKind::Index(of, index) => self.index(of, index)?,
            ExprKind::Call(name, arguments) => self.call(name, arguments, hint)?,
            ExprKind::Not(test) => (Op::Not(self.check(test, &Type::Bool)?.into()), Type::Bool),
            ExprKind::Negate(number) => match self.infer(number, hint)? {
                (op, Type::Int) => {
                    (Op::Int(Arithmetic::Subtract, [Op::Constant(0), op].into()), Type::Int)
                }
                (op, Type::Float) => {
                    let sign = Op::Constant((-1f64).to_bits());
                    (Op::Float(Arithmetic::Multiply, [sign, op].into()), Type::Float)
                }
                (_, other) => return Err(self.mismatch(number.span, "a number", &other)),
            },
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right, hint)?,
            ExprKind::Is(value, name) => {
                let unknown = || name.span.says(format!("`{}` is not a constructor", name.text));
                let (data, tag) = self.constructor(&name.text).ok_or_else(unknown)?;
                (Op::Is(tag as u32, self.check(value, &Type::Data(data))?.into()), Type::Bool)
            }
            ExprKind::If(test, yes, no) => {
                let otherwise = if no.span == yes.span { "missing else" } else { "else" };
                let branch = self.add_branches([("then", yes.span), (otherwise, no.span)]);
                let test = self.check(test, &Type::Bool)?;
                let ([yes, no], ty) = self.alike(yes, no, hint)?;
                (Op::If(branch, [test, yes, no].into()), ty)
            }
            ExprKind::Let(name, value, body) => {
                let (value, ty) = self.infer(value, None)?;
                self.scope.variables.push((name.text.clone(), ty));
                let (body, ty) = self.infer(body, hint)?;
                self.scope.variables.pop();
                (Op::Let([value, body].into()), ty)
            }
            ExprKind::Match(subject, arms) => self.matching(subject, arms, hint, expr.span)?,
            ExprKind::Update(record, changes) => self.update(record, changes)?,
            ExprKind::Fold(fold) => self.fold(fold, hint)?,
            ExprKind::Comprehension(own) => self.comprehension(own, hint)?,
            ExprKind::Tuple(parts) => self.tuple(parts, hint)?,
            ExprKind::List(items) => self.list(items, hint, expr.span)?,
            ExprKind::Set(items) => self.set(items, hint, expr.span)?,
            ExprKind::Map(entries) => self.map(entries, hint)?,
        })
    }

    /// Gives the number of the first.
    pub fn add_branches(&mut self, arms: [(&'static str, Span); 2]) -> u32 {
        let owner = self.scope.owner;
        let (all, first) = match self.scope.is_running {
            true => (&mut self.run_branches, Branch::FIRST_RUN),
            false => (&mut self.branches, 0),
        };
        all.extend(arms.map(|(arm, span)| Branch { owner, arm, span }));
        first + all.len() as u32 - 2
    }

    /// Two expressions of one type, which either of them may settle.
    fn alike(&mut self, a: &Expr, b: &Expr, hint: Option<&Type>) -> Result<([Op; 2], Type), Flaw> {
        let swapped = hint.is_none()
            && needs_hint(a)
            && !matches!(&b.kind, ExprKind::List(items) if items.is_empty());
        let (first, second) = if swapped { (b, a) } else { (a, b) };
        let (first, ty) = self.infer(first, hint)?;
        let second = self.check(second, &ty)?;
        Ok((if swapped { [second, first] } else { [first, second] }, ty))
    }

    fn binary(&mut self, operator: Operator, a: &Expr, b: &Expr, hint: Option<&Type>) -> Typed {
        match operator {
            Operator::And | Operator::Or => {
                let both = Box::new([self.check(a, &Type::Bool)?, self.check(b, &Type::Bool)?]);
                Ok((
                    if operator == Operator::And { Op::And(both) } else { Op::Or(both) },
                    Type::Bool,
                ))
            }
            Operator::In => self.contains(b, a),
            Operator::Compare(relation) => {
                let (both, ty) = self.alike(a, b, None)?;
                let op = match (relation, self.is_canonical(&ty)) {
                    (Relation::Equal, true) => Op::Same(both.into()),
                    (Relation::Unequal, true) => Op::Not(Op::Same(both.into()).into()),
                    _ => Op::Compare(relation, (ty, both).into()),
                };
                Ok((op, Type::Bool))
            }
            Operator::Arithmetic(arithmetic) => match self.alike(a, b, hint)? {
                (both, Type::Int) => Ok((Op::Int(arithmetic, both.into()), Type::Int)),
                (both, Type::Float) => Ok((Op::Float(arithmetic, both.into()), Type::Float)),
                (_, other) => Err(self.mismatch(a.span, "a number (`++` concatenates)", &other)),
            },
            Operator::Concat => {
                let (both, ty) = self.alike(a, b, hint)?;
                Ok((self.concatenation(&ty, both, a.span)?, ty))
            }
        }
    }

    pub fn concatenation(&self, ty: &Type, both: [Op; 2], span: Span) -> Result<Op, Flaw> {
        Ok(match (ty, both) {
            (Type::Text, both) => Op::Join(both.into()),
            (Type::Code | Type::Sequence(_), [Op::Append(front), last]) => {
                Op::Append(front.into_iter().chain([last]).collect())
            }
            (Type::Code | Type::Sequence(_), both) => Op::Append(both.into()),
            (Type::Set(_) | Type::Map(..), both) => {
                Op::Builtin(Builtin::Union, (ty.clone(), both.into()).into())
            }
            _ => return Err(self.mismatch(span, "a string, code or collection", ty)),
        })
    }

    fn is_canonical(&self, ty: &Type) -> bool {
        match ty {
            Type::Data(data) => {
                self.model.data[*data].constructors.iter().all(|c| c.fields.is_empty())
            }
            _ => {
                matches!(ty, Type::Int | Type::Bool | Type::Text | Type::Cell(_) | Type::Phrase(_))
            }
        }
    }

    pub fn name(&mut self, name: &str, span: Span) -> Typed {
        if let Some(found) = self.lookup(name, span)? {
            return Ok(found);
        }
        let own = self.scope.production.map(|(production, _)| production.symbols[0]);
        let attributes = own.into_iter().flat_map(|symbol| self.model.attributes_of(symbol));
        let named = self.scope.variables.iter().chain(&self.scope.locals).map(|(name, _)| &**name);
        let hint = did_you_mean(name, named.chain(attributes.map(|attribute| &*attribute.name)));
        Err(span.says(format!("`{name}` means nothing here{hint}")))
    }

    pub fn lookup(&mut self, name: &str, span: Span) -> Result<Option<(Op, Type)>, Flaw> {
        if let Some(index) = self.scope.variables.iter().rposition(|(known, _)| known == name) {
            return Ok(Some((Op::Variable(index as u32), self.scope.variables[index].1.clone())));
        }
        if let Some((production, _)) = self.scope.production {
            if let Some(index) = self.scope.locals.iter().position(|(known, _)| known == name) {
                let ty = self.scope.locals[index].1.clone();
                return Ok(Some((self.read(self.local_place(production, index)), ty)));
            }
            let mut own = self.model.attributes_of(production.symbols[0]).enumerate();
            if let Some((slot, attribute)) = own.find(|(_, attribute)| attribute.name == name) {
                return Ok(Some((self.read(Place::new(0, slot)), attribute.ty.clone())));
            }
            match self.occurrence(name, span)?.map(|at| (at as u32, production.symbols[at])) {
                Some((at, symbol)) if self.model.is_terminal(symbol) => {
                    return Ok(Some((Op::Token(at), Type::Text)));
                }
                Some((at @ 1.., symbol)) if self.model.symbols[symbol].item.is_some() => {
                    return self.items_of(production, at, span).map(Some);
                }
                Some((at, symbol)) if self.scope.is_running => {
                    return Ok(Some((
                        Op::Command(Command::Phrase(at), [].into()),
                        Type::Phrase(symbol),
                    )));
                }
                _ => {}
            }
        }
        if let Some((cell, ty)) = self.state(name) {
            return Ok(Some((Op::Command(Command::Contents, [cell].into()), ty)));
        }
        let constructor = self.constructor(name);
        constructor.map(|found| self.construct(found, &[], span)).transpose()
    }

    /// What the name of a repetition stands for: the texts of its tokens, or its phrases.
    fn items_of(&mut self, production: &Production, at: u32, span: Span) -> Typed {
        let symbol = production.symbols[at as usize];
        if let Ok((place, texts)) =
            self.attribute(production, at as usize, &Name { text: TEXTS.into(), span })
        {
            return Ok((self.read(place), texts.ty.clone()));
        } else if !self.scope.is_running {
            return Err(span.says("only a run rule can hold phrases; name one of their attributes"));
        }
        let action = phrases_action(self.model.symbols[symbol].item.as_deref().unwrap_or_default());
        let list = (Op::Command(Command::Phrase(at), [].into()), Type::Phrase(symbol));
        self.invoke(list, &Name { text: action, span }, None)
    }

    /// What stands before an action's name. A repetition acts as one phrase.
    pub fn actor(&mut self, expr: &Expr) -> Typed {
        if let (ExprKind::Name(name), Some((production, _))) = (&expr.kind, self.scope.production)
            && self.scope.is_running
            && self.scope.variables.iter().chain(&self.scope.locals).all(|(known, _)| known != name)
            && let Ok(Some(at)) = self.occurrence(name, expr.span)
            && self.model.symbols[production.symbols[at]].item.is_some()
        {
            return Ok((
                Op::Command(Command::Phrase(at as u32), [].into()),
                Type::Phrase(production.symbols[at]),
            ));
        }
        self.infer(expr, None)
    }

    pub fn read(&mut self, place: Place) -> Op {
        self.scope.reads.push(place);
        Op::Attribute(place)
    }

    pub fn local_place(&self, production: &Production, index: usize) -> Place {
        Place::new(0, self.model.symbols[production.symbols[0]].attributes.len() + index)
    }

    /// The occurrence with this name: one on the right side, or else the left side.
    pub fn occurrence(&self, name: &str, span: Span) -> Result<Option<usize>, Flaw> {
        let Some((production, header)) = self.scope.production else { return Ok(None) };
        let is_echo = |at: usize| production.symbols[at] == 0;
        let mut found = (1..=header.right.len())
            .filter(|&at| header.right[at - 1].name() == name && !is_echo(at));
        match (found.next(), found.next()) {
            (_, Some(_)) => Err(span.says(format!(
                "`{name}` occurs twice in this production; give each a label, as in `left:{name}`"
            ))),
            (first, None) => Ok(first.or((header.left.text == name).then_some(0))),
        }
    }

    pub fn attribute(
        &self,
        production: &Production,
        occurrence: usize,
        name: &Name,
    ) -> Result<(Place, &'a Attribute), Flaw> {
        let symbol = production.symbols[occurrence];
        let all = || self.model.attributes_of(symbol);
        let found = all().enumerate().find(|(_, attribute)| is_called(&attribute.name, &name.text));
        found.map(|(slot, attribute)| (Place::new(occurrence, slot), attribute)).ok_or_else(|| {
            let hint = did_you_mean(&name.text, all().map(|attribute| &*attribute.name));
            let symbol = &self.model.symbols[symbol].name;
            name.span.says(format!("`{symbol}` has no attribute `{}`{hint}", name.text))
        })
    }
}

pub fn needs_hint(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::List(items) => items.iter().all(|words| words.len() == 1),
        ExprKind::Set(items) => items.is_empty(),
        ExprKind::Call(name, _) => ["error", "fault", "undefined", "leave"].contains(&&*name.text),
        ExprKind::Steps(all) => all.last().is_some_and(needs_hint),
        _ => false,
    }
}

/// Whether a rule means this attribute or action by a name. A repetition's has a mark after it.
pub fn is_called(declared: &str, name: &str) -> bool {
    declared == name || declared.strip_suffix(GATHERED) == Some(name)
}
