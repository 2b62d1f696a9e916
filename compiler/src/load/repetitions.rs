//! Spells out `x?`, `x*`, `x+` and separated lists as symbols, attributes and actions of their own.
//!
//! What flows down or is threaded through an item does so through its list. What comes up from the
//! items, a list gathers in a sequence, under the same name with [`GATHERED`] after it.

use super::merge::{Definition, Merged};
use crate::notation::ast::*;
use crate::problem::{Flaw, Span};

pub const GATHERED: &str = "*";
/// The attribute of a list of tokens that has their texts.
pub const TEXTS: &str = "text*";

/// The action of a list that gives its phrases.
pub fn phrases_action(item: &str) -> String {
    format!("{item}[]")
}

/// Makes the parts of a grammar, all at one place.
struct Maker(Span);

impl Maker {
    fn name(&self, text: &str) -> Name {
        Name { text: text.to_owned(), span: self.0 }
    }

    fn expr(&self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    fn field(&self, owner: &str, field: &str) -> Expr {
        self.expr(ExprKind::Field(self.expr(ExprKind::Name(owner.into())).into(), self.name(field)))
    }

    fn occurrence(&self, label: &str, symbol: &Name) -> Occurrence {
        Occurrence { label: Some(self.name(label)), symbol: symbol.clone(), repetition: None }
    }

    /// What a production of a list gathers under a name, given what its item has.
    fn gathered(&self, right: &[Occurrence], name: &str, of_item: &Expr) -> Expr {
        let has = |label: &str| right.iter().any(|own| own.name() == label);
        let own =
            self.expr(ExprKind::List(Vec::from_iter(has(ITEM).then(|| vec![of_item.clone()]))));
        match (has(REST), has(ITEM)) {
            (true, true) => self.expr(ExprKind::Binary(
                Operator::Concat,
                self.field(REST, name).into(),
                own.into(),
            )),
            (true, false) => self.field(REST, name),
            (false, _) => own,
        }
    }
}

/// Labels that no parameter of an action can hide.
const REST: &str = "the rest";
const ITEM: &str = "the item";

impl Definition {
    pub fn spell_out_repetitions(&mut self) -> Result<(), Flaw> {
        let occurrences = |own: &Production| own.header.right.clone();
        if let Some(found) =
            self.idioms.iter().flat_map(occurrences).find(|own| own.repetition.is_some())
        {
            return Err(found
                .symbol
                .span
                .says("an idiom spells out its lists, and `items` says how long they are"));
        }
        let layers = self.productions.iter().flat_map(|merged| &merged.layers);
        for Occurrence { symbol, repetition, .. } in
            layers.flat_map(occurrences).collect::<Vec<_>>()
        {
            if let Some(repetition) = repetition {
                self.spell_out(&symbol, &repetition);
            }
        }
        Ok(())
    }

    fn spell_out(&mut self, list: &Name, repetition: &Repetition) {
        if self.productions.iter().any(|own| own.header().left.text == list.text) {
            return;
        }
        let (make, Repetition { item, count, separator }) = (Maker(list.span), repetition);
        let (one, rest) = (make.occurrence(ITEM, item), make.occurrence(REST, list));
        let between = separator.iter().map(|own| make.occurrence("the separator", own));
        let link = [rest].into_iter().chain(between).chain([one.clone()]).collect();
        let rights = match (count, separator) {
            (Count::Optional, _) => vec![vec![], vec![one]],
            (Count::Some, _) => vec![vec![one], link],
            (Count::Any, None) => vec![vec![], link],
            (Count::Any, Some(_)) => {
                let some = Repetition { count: Count::Some, ..repetition.clone() };
                self.spell_out(&some.symbol(list.span), &some);
                vec![vec![], vec![make.occurrence(REST, &some.symbol(list.span))]]
            }
        };
        let header = |right| Header { left: list.clone(), right, span: list.span };
        let production = |right| Production {
            header: header(right),
            rules: vec![],
            runs: vec![],
            hints: vec![],
        };
        let mut productions: Vec<Production> = rights.into_iter().map(production).collect();
        self.add_attributes(list, item, &mut productions);
        self.add_actions(list, item, &mut productions);
        self.productions.extend(productions.into_iter().map(|production| Merged {
            signature: production.header.signature(),
            layers: vec![production],
            is_idiom: false,
            item: Some(item.text.clone()),
        }));
    }

    /// Whether some rule reads this field of a list of these items; or with `None`, the list itself.
    fn is_read(&self, item: &Name, field: Option<&str>) -> bool {
        fn reads(expr: &Expr, label: &str, field: Option<&str>) -> bool {
            match &expr.kind {
                ExprKind::Name(name) => name == label && field.is_none(),
                ExprKind::Field(owner, name) if matches!(&owner.kind, ExprKind::Name(own) if own == label) => {
                    field == Some(&name.text)
                }
                _ => expr.parts().into_iter().any(|part| reads(part, label, field)),
            }
        }
        self.productions.iter().flat_map(|merged| &merged.layers).any(|production| {
            let is_list = |own: &&Occurrence| {
                own.repetition.as_ref().is_some_and(|own| own.item.text == item.text)
            };
            let mut lists = production.header.right.iter().filter(is_list);
            lists.any(|list| production.expressions().any(|expr| reads(expr, list.name(), field)))
        })
    }

    fn is_token(&self, item: &Name) -> bool {
        self.productions.iter().all(|own| own.header().left.text != item.text)
    }

    fn add_attributes(&mut self, list: &Name, item: &Name, productions: &mut [Production]) {
        let (make, symbols) = (Maker(list.span), vec![list.clone()]);
        let declared = self
            .attributes
            .iter()
            .filter(|own| self.members(&own.symbols).any(|own| own.text == item.text));
        let (passed, synthesized): (Vec<_>, Vec<_>) =
            declared.cloned().partition(|own| own.inherited.is_some());
        let is_read = |own: &(Name, Type)| self.is_read(item, Some(&own.0.text));
        let read = synthesized
            .into_iter()
            .filter_map(|own| Some((own.synthesized?, own.ty)))
            .filter(is_read);
        let mut gathered: Vec<_> = read
            .map(|(name, ty)| {
                (format!("{}{GATHERED}", name.text), ty, make.field(ITEM, &name.text))
            })
            .collect();
        if self.is_token(item) && self.is_read(item, None) {
            gathered.push((
                TEXTS.into(),
                Type::Named(make.name("string")),
                make.expr(ExprKind::Name(ITEM.into())),
            ));
        }
        gathered.dedup_by(|a, b| a.0 == b.0);
        self.attributes
            .extend(passed.into_iter().map(|own| Attribute { symbols: symbols.clone(), ..own }));
        for (name, ty, of_item) in gathered {
            let (synthesized, ty) = (Some(make.name(&name)), Type::Sequence(ty.into()));
            self.attributes.push(Attribute {
                inherited: None,
                synthesized,
                ty,
                symbols: symbols.clone(),
            });
            for production in &mut *productions {
                let kind = RuleKind::Attribute { owner: None, attribute: make.name(&name) };
                let value = make.gathered(&production.header.right, &name, &of_item);
                production.rules.push(Rule { kind, value, span: list.span });
            }
        }
    }

    fn add_actions(&mut self, list: &Name, item: &Name, productions: &mut [Production]) {
        let (make, symbols) = (Maker(list.span), vec![list.clone()]);
        let declared = self
            .actions
            .iter()
            .filter(|own| self.members(&own.symbols).any(|own| own.text == item.text));
        let has_no_result =
            |own: &Action| matches!(&own.result, Type::Tuple(parts) if parts.is_empty());
        let (passed, giving): (Vec<_>, Vec<_>) = declared.cloned().partition(has_no_result);
        let gather = |own: Action| {
            (
                format!("{}{GATHERED}", own.name.text),
                own.parameters,
                own.result,
                make.field(ITEM, &own.name.text),
            )
        };
        let mut gathered: Vec<_> = giving.into_iter().map(gather).collect();
        if !self.is_token(item) && self.is_read(item, None) {
            let phrase = make.expr(ExprKind::Name(ITEM.into()));
            gathered.push((
                phrases_action(&item.text),
                Vec::new(),
                Type::Named(item.clone()),
                phrase,
            ));
        }
        gathered.dedup_by(|a, b| a.0 == b.0);
        self.actions
            .extend(passed.into_iter().map(|own| Action { symbols: symbols.clone(), ..own }));
        for (name, parameters, result, of_item) in gathered {
            let result = Type::Sequence(result.into());
            self.actions.push(Action {
                name: make.name(&name),
                parameters,
                result,
                symbols: symbols.clone(),
            });
            for production in &mut *productions {
                let body = make.gathered(&production.header.right, &name, &of_item);
                production.runs.push(Run { action: Some(make.name(&name)), body });
            }
        }
    }
}
