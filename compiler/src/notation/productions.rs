//! Parses productions, with their rules and hints.

use super::ast::*;
use super::cursor::Cursor;
use super::lexer::Kind;
use crate::problem::Flaw;

const RULE_KEYWORDS: [&str; 10] =
    ["run", "weight", "feature", "prefer", "assume", "choose", "items", "size", "turns", "file"];

impl Cursor<'_> {
    pub fn left_side(&mut self) -> Result<Name, Flaw> {
        let left = self.name()?;
        self.expect("::=").map(|()| left)
    }

    /// Lines of alternatives, each followed by the rules that they share.
    pub fn productions(&mut self, are_idioms: bool) -> Result<Vec<Production>, Flaw> {
        let left = self.left_side()?;
        let mut productions = Vec::new();
        loop {
            let alternatives = self.alternatives(&left, are_idioms)?;
            let mut shared = Production { hints: vec![], ..alternatives[0].clone() };
            let mut continued = false;
            while !continued && self.indent().is_some_and(|column| column > 0) {
                self.open();
                continued = self.eat("|");
                if !continued {
                    self.line(&mut shared)?;
                }
            }
            productions.extend(alternatives.into_iter().map(
                |Production { header, hints, .. }| Production {
                    header,
                    hints: [hints, shared.hints.clone()].concat(),
                    ..shared.clone()
                },
            ));
            if !continued {
                return Ok(productions);
            }
        }
    }

    /// They have no rules yet, and only the hints that their computed texts stand for.
    pub fn alternatives(&mut self, left: &Name, are_idioms: bool) -> Result<Vec<Production>, Flaw> {
        let mut alternatives = vec![self.alternative(left, are_idioms)?];
        while self.indent().is_none() && self.eat("|") {
            alternatives.push(self.alternative(left, are_idioms)?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, left: &Name, is_idiom: bool) -> Result<Production, Flaw> {
        let start = self.previous();
        let (mut right, mut hints) = (Vec::new(), Vec::new());
        let at_computed_text = |own: &Self| is_idiom && matches!(own.spelling(), "(" | "[" | "{");
        // No rule begins with a literal, a bracket or a label, so a line that does goes on with the header.
        let goes_on = |own: &Self| {
            own.indent().is_none()
                || own.spelling().starts_with('"')
                || at_computed_text(own)
                || own.at_name() && own.spelling() != "run" && own.sign_after_next(":")
        };
        while goes_on(self) && self.spelling() != "|" && !self.eat("empty") {
            let label = if self.sign_after_next(":") { Some(self.name()?) } else { None };
            self.eat(":");
            if at_computed_text(self) {
                let (occurrence, choice) = self.computed_text(label)?;
                right.push(occurrence);
                hints.push(choice);
                continue;
            }
            let item = self.symbol()?;
            let repetition = self.repetition(&item)?;
            let symbol = repetition
                .as_ref()
                .map_or(item.clone(), |own| own.symbol(item.span.to(self.previous())));
            right.push(Occurrence { label, symbol, repetition });
        }
        let header = Header { left: left.clone(), right, span: start.to(self.previous()) };
        Ok(Production { header, rules: vec![], runs: vec![], hints })
    }

    /// It is short for a token of any spelling, with a `choose`.
    fn computed_text(&mut self, label: Option<Name>) -> Result<(Occurrence, Hint), Flaw> {
        let start = self.span();
        let kind = self.primary()?;
        let among = self.since(start, kind);
        let named = |text: String| Name { text, span: among.span };
        let label = label.unwrap_or_else(|| named(format!("the text at {}", start.start)));
        let symbol = named(COMPUTED_TEXT.into());
        let occurrence = Occurrence { label: Some(label.clone()), symbol, repetition: None };
        Ok((occurrence, Hint::Choose(label, among)))
    }

    fn repetition(&mut self, item: &Name) -> Result<Option<Repetition>, Flaw> {
        let sign = self.spelling();
        let count = match sign {
            "?" => Count::Optional,
            "*" | "**" => Count::Any,
            "+" | "++" => Count::Some,
            _ => return Ok(None),
        };
        self.take();
        let separator = if sign.len() > 1 { Some(self.symbol()?) } else { None };
        Ok(Some(Repetition { item: item.clone(), count, separator }))
    }

    /// Short rules may share a line.
    fn line(&mut self, production: &mut Production) -> Result<(), Flaw> {
        self.rule_or_hint(production)?;
        while self.eat(",") {
            self.rule_or_hint(production)?;
        }
        if *self.kind() == Kind::End { Ok(()) } else { Err(self.expected("the end of the rule")) }
    }

    fn rule_or_hint(&mut self, production: &mut Production) -> Result<(), Flaw> {
        // An attribute or a child may be called `run` or `weight`.
        let may_be_keyword = !self.sign_after_next("=") && !self.sign_after_next(".");
        let mut begins = |keyword| may_be_keyword && self.eat(keyword);
        match RULE_KEYWORDS.into_iter().find(|word| begins(word)) {
            None => production.rules.push(self.rule()?),
            Some("run") => {
                let action = if self.sign_after_next(":") { Some(self.name()?) } else { None };
                self.eat(":");
                production.runs.push(Run { action, body: self.body()? });
            }
            Some(keyword) => production.hints.push(self.hint(keyword)?),
        }
        Ok(())
    }

    fn hint(&mut self, keyword: &str) -> Result<Hint, Flaw> {
        const MAX_WEIGHT: f32 = 1e6;
        Ok(match keyword {
            "weight" => {
                let weight = self.spelling().parse().ok().filter(|weight| *weight <= MAX_WEIGHT);
                let weight =
                    weight.ok_or_else(|| self.expected("a number of at most a million"))?;
                self.take();
                Hint::Weight(weight)
            }
            "items" => {
                let least = self.count(0)?;
                self.expect("to")?;
                Hint::Items(least, self.count(least)?)
            }
            "file" => Hint::File(self.name()?),
            "turns" => Hint::Turns(self.count(1)?),
            "size" => Hint::Size(self.count(0)?),
            "feature" => match self.feature()? {
                name if self.eat("if") => Hint::FeatureIf(name, self.expression()?),
                name => Hint::Feature(name),
            },
            "assume" => {
                let test = self.expression()?;
                self.expect("else")?;
                Hint::Assume(test, self.expression()?)
            }
            "prefer" => Hint::Prefer(self.expression()?),
            _ => {
                let token = self.name()?;
                self.expect("from")?;
                Hint::Choose(token, self.expression()?)
            }
        })
    }

    fn count(&mut self, least: u32) -> Result<u32, Flaw> {
        const MOST: u32 = 10_000;
        let count = self.spelling().parse().ok().filter(|count| (least..=MOST).contains(count));
        let count =
            count.ok_or_else(|| self.expected(&format!("a number from {least} to {MOST}")))?;
        self.take();
        Ok(count)
    }

    fn rule(&mut self) -> Result<Rule, Flaw> {
        let start = self.span();
        let (kind, value) = if self.eat("condition") {
            let test = self.expression()?;
            self.expect("else")?;
            (RuleKind::Condition { message: self.expression()? }, test)
        } else {
            let kind = if self.eat("let") {
                RuleKind::Local(self.name()?)
            } else {
                let owner = if self.sign_after_next(".") { Some(self.name()?) } else { None };
                self.eat(".");
                RuleKind::Attribute { owner, attribute: self.name()? }
            };
            self.expect("=")?;
            (kind, self.expression()?)
        };
        Ok(Rule { kind, value, span: start.to(self.previous()) })
    }
}
