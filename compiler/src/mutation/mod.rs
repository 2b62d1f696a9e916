//! Small edits to a grammar's text: faults to plant, and remedies to try.

mod run_rules;

use crate::grammar::Grammar;
use crate::load::merge::Merged;
use crate::machine::MNEMONICS;
use crate::machine::jack::{OPERATIONS as JACK_OPERATIONS, SEGMENTS as JACK_SEGMENTS};
use crate::model::{Op, Production};
use crate::notation::ast::{Arithmetic, Expr, ExprKind, Operator, Relation, RuleKind, is_mnemonic};
use crate::problem::{Remark, SourceFile, Span, line_at};

/// One planted fault.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mutation {
    /// What kind of slip it is.
    pub kind: &'static str,
    /// The production or function that it is in, as an index into [`Grammar::points`].
    pub point: usize,
    /// The name of that production or function; or of a procedure, which is no point and has the index 0.
    pub rule: String,
    /// The file that it edits.
    pub file: String,
    /// The line of the edit.
    pub line: usize,
    /// The text before, on one line.
    pub before: String,
    /// The text after, on one line.
    pub after: String,
    span: Span,
    replacement: String,
}

struct Planter<'a> {
    grammar: &'a Grammar,
    /// Every opcode or sign that the grammar mentions, with the shape of its instruction.
    opcodes: Vec<(&'a str, Shape)>,
    point: usize,
    rule: String,
    /// Run rules have mistakes of other kinds than translations do.
    is_running: bool,
    /// The labels of the production's children.
    labels: Vec<&'a str>,
    /// A fault needs one wrong choice, but a remedy must try each.
    is_mending: bool,
    planted: Vec<Mutation>,
}

/// A word's position and its instruction's length; `None` outside code brackets.
type Shape = Option<(usize, usize)>;

impl Grammar {
    /// Every single fault that can be planted. Some give a grammar that does not load.
    pub fn mutations(&self) -> Vec<Mutation> {
        self.edits(false)
    }

    /// Every small edit that might undo a slip. Some give a grammar that does not load.
    pub fn remedies(&self) -> Vec<Mutation> {
        self.edits(true)
    }

    fn edits(&self, is_mending: bool) -> Vec<Mutation> {
        let mut planter = Planter::new(self, is_mending);
        let productions = self.definition.productions.iter().zip(&self.model.productions);
        let rules =
            productions.clone().flat_map(|(merged, production)| live_rules(merged, production));
        let bodies = self.definition.functions.iter().map(|function| &function.body);
        rules
            .map(|(_, rule)| &rule.value)
            .chain(bodies.clone())
            .for_each(|expr| planter.collect(expr, None));
        for (merged, production) in productions {
            for (header, rule) in live_rules(merged, production) {
                planter.labels = header.right.iter().map(|right| right.name()).collect();
                match rule.kind {
                    RuleKind::Condition { .. } if !is_mending => {
                        planter.plant("condition removed", rule.value.span, "true".into())
                    }
                    RuleKind::Attribute { .. } if is_mending => {
                        planter.plant("rule deleted", rule.span, String::new());
                        planter.vary(&rule.value, None);
                    }
                    _ => planter.vary(&rule.value, None),
                }
            }
            planter.misthread(merged, production);
            planter.point += 1;
        }
        planter.labels.clear();
        for body in bodies {
            planter.vary(body, None);
            planter.point += 1;
        }
        let apart = self.points_apart();
        planter.planted.retain(|own| !apart[own.point]);
        let points = self.points();
        planter.planted.iter_mut().for_each(|own| own.rule.clone_from(&points[own.point].name));
        planter.planted
    }

    /// The grammar with one fault in it.
    pub fn mutated(&self, mutation: &Mutation) -> Result<Grammar, Vec<Remark>> {
        let mut files: Vec<SourceFile> = self.files.iter().map(|file| (**file).clone()).collect();
        let Span { file, start, end } = mutation.span;
        files[file].text.replace_range(start..end, &mutation.replacement);
        let base = |_: &str, of: &SourceFile| {
            let next = files.iter().skip_while(|file| *file != of).nth(1);
            next.cloned().ok_or_else(|| "there is no such grammar".to_owned())
        };
        Grammar::load(files[0].clone(), &base)
    }
}

/// The rules that no later file has replaced.
fn live_rules<'a>(
    merged: &'a Merged,
    production: &'a Production,
) -> impl Iterator<Item = (&'a crate::notation::ast::Header, &'a crate::notation::ast::Rule)> + Clone
{
    let stated =
        merged.layers.iter().flat_map(|layer| layer.rules.iter().map(|rule| (&layer.header, rule)));
    stated
        .filter(|_| merged.item.is_none())
        .filter(|(_, rule)| production.rules.iter().any(|live| live.span == Some(rule.span)))
}

fn opcode(expr: &Expr, shape: Shape) -> Option<&str> {
    match &expr.kind {
        ExprKind::Name(name) if shape.is_some() && is_mnemonic(name) => Some(name),
        ExprKind::Text(text) if text.len() > 1 && text.chars().all(|c| c.is_ascii_uppercase()) => {
            Some(text)
        }
        ExprKind::Text(text)
            if shape.is_some()
                && (JACK_OPERATIONS.contains(&&**text) || JACK_SEGMENTS.contains(&&**text)) =>
        {
            Some(text)
        }
        ExprKind::Text(text)
            if ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!="].contains(&&**text) =>
        {
            Some(text)
        }
        _ => None,
    }
}

/// The expressions directly inside one, except messages, each with its shape.
fn parts(expr: &Expr) -> Vec<(&Expr, Shape)> {
    match &expr.kind {
        ExprKind::Call(name, _) if name.text == "error" => Vec::new(),
        ExprKind::List(items) => items
            .iter()
            .flat_map(|words| words.iter().zip((0..).map(|at| Some((at, words.len())))))
            .collect(),
        _ => expr.parts().into_iter().map(|part| (part, None)).collect(),
    }
}

impl<'a> Planter<'a> {
    fn new(grammar: &'a Grammar, is_mending: bool) -> Self {
        let (opcodes, labels, planted, rule) = Default::default();
        Planter { grammar, opcodes, point: 0, rule, is_running: false, labels, is_mending, planted }
    }

    fn collect(&mut self, expr: &'a Expr, shape: Shape) {
        let found = opcode(expr, shape).map(|opcode| (opcode, shape));
        self.opcodes.extend(found.filter(|found| !self.opcodes.contains(found)));
        parts(expr).into_iter().for_each(|(part, shape)| self.collect(part, shape));
    }

    fn text(&self, span: Span) -> &'a str {
        &self.grammar.files[span.file].text[span.start..span.end]
    }

    fn plant(&mut self, kind: &'static str, span: Span, replacement: String) {
        let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let (before, after, file) =
            (one_line(self.text(span)), one_line(&replacement), &self.grammar.files[span.file]);
        // Alternatives that share their rules would plant the same edit again.
        if before != after
            && !self.planted.iter().any(|known| (known.span, &known.after) == (span, &after))
        {
            let (point, line, file) =
                (self.point, line_at(&file.text, span.start), file.name.clone());
            self.planted.push(Mutation {
                kind,
                point,
                rule: self.rule.clone(),
                file,
                line,
                before,
                after,
                span,
                replacement,
            });
        }
    }

    fn some<I: IntoIterator>(&self, choices: I) -> std::iter::Take<I::IntoIter> {
        choices.into_iter().take(if self.is_mending { usize::MAX } else { 1 })
    }

    fn swap(&mut self, kind: &'static str, a: Span, b: Span) {
        let between = self.text(Span { start: a.end, end: b.start, ..a });
        self.plant(kind, a.to(b), format!("{}{between}{}", self.text(b), self.text(a)));
    }

    fn vary(&mut self, expr: &'a Expr, shape: Shape) {
        if self.is_running && !self.vary_command(expr) {
            return;
        }
        if let Some(own) = opcode(expr, shape) {
            let mut peers: Vec<&str> =
                self.opcodes.iter().filter(|peer| peer.1 == shape).map(|peer| peer.0).collect();
            if self.is_mending && shape.is_none() && MNEMONICS.contains(&own) {
                // The slip may have replaced the only mention of the right one.
                peers.extend(MNEMONICS);
            }
            let at = peers.iter().position(|peer| *peer == own).unwrap_or_default();
            for other in self.some(peers.iter().skip(at + 1).chain(&peers[..at])) {
                self.plant("another opcode", expr.span, format!("{other:?}"));
            }
        }
        match &expr.kind {
            ExprKind::Int(value) => {
                for other in self.some([1, -1].map(|step| value.saturating_add(step))) {
                    self.plant("another constant", expr.span, other.to_string());
                }
            }
            ExprKind::Bool(value) => {
                self.plant("another constant", expr.span, (!value).to_string())
            }
            ExprKind::Binary(operator, left, right) => {
                self.vary_binary(expr, *operator, left, right)
            }
            ExprKind::List(items) => self.vary_list(expr, items),
            ExprKind::If(_, yes, no) if yes.span != no.span => {
                self.swap("branches swapped", yes.span, no.span)
            }
            ExprKind::Match(_, arms) => {
                arms.windows(2)
                    .for_each(|pair| self.swap("branches swapped", pair[0].1.span, pair[1].1.span));
            }
            ExprKind::Fold(own) => self.reverse(&own.items),
            ExprKind::Comprehension(own) => self.reverse(&own.items),
            ExprKind::Call(_, arguments) => {
                arguments
                    .windows(2)
                    .for_each(|pair| self.swap("operands swapped", pair[0].span, pair[1].span));
            }
            ExprKind::Field(owner, _) if self.labels.contains(&self.text(owner.span)) => {
                for label in self.labels.clone().into_iter().filter(|label| !label.starts_with('"'))
                {
                    let (own, attribute) =
                        self.text(expr.span).split_at(owner.span.end - expr.span.start);
                    if own != label {
                        self.plant("wrong neighbour", expr.span, format!("{label}{attribute}"));
                    }
                }
            }
            _ => {}
        }
        parts(expr).into_iter().for_each(|(part, shape)| self.vary(part, shape));
    }

    fn reverse(&mut self, items: &Expr) {
        self.plant("order reversed", items.span, format!("reverse({})", self.text(items.span)));
    }

    fn vary_binary(&mut self, whole: &Expr, operator: Operator, left: &Expr, right: &Expr) {
        let (a, b) = (self.text(left.span), self.text(right.span));
        let others: &[&str] = match operator {
            Operator::Concat => {
                let before = if let ExprKind::Binary(Operator::Concat, _, last) = &left.kind {
                    last
                } else {
                    left
                };
                return self.swap("pieces swapped", before.span, right.span);
            }
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract)
                if matches!(right.kind, ExprKind::Int(_)) =>
            {
                return self.plant("increment dropped", whole.span, a.into());
            }
            Operator::Arithmetic(Arithmetic::Add) => &["*", "-", "/", "%"],
            Operator::Arithmetic(_) => &["+", "-", "*", "/", "%"],
            Operator::And => &["or"],
            Operator::Or => &["and"],
            Operator::Compare(Relation::Less) => &["<=", ">"],
            Operator::Compare(Relation::Greater) => &[">=", "<"],
            Operator::Compare(_) if self.is_mending => &["<", ">", "=", "<>"],
            Operator::Compare(relation) if self.is_running => match relation {
                Relation::AtMost => &["<"],
                Relation::AtLeast => &[">"],
                Relation::Equal => &["<>"],
                _ => &["="],
            },
            _ => return,
        };
        for other in self.some(others) {
            self.plant("another operator", whole.span, format!("({a} {other} {b})"));
        }
    }

    fn vary_list(&mut self, list: &Expr, items: &[Vec<Expr>]) {
        let spans: Vec<Span> =
            items.iter().map(|words| words[0].span.to(words[words.len() - 1].span)).collect();
        for gone in 0..spans.len() {
            let kept = spans
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != gone)
                .map(|(_, span)| self.text(*span));
            self.plant(
                if self.is_running { "item deleted" } else { "instruction deleted" },
                list.span,
                format!("[{}]", kept.collect::<Vec<_>>().join(", ")),
            );
        }
        spans.windows(2).for_each(|pair| self.swap("pieces swapped", pair[0], pair[1]));
    }

    /// Where a threaded attribute is implied to come from a child, takes it from the parent.
    fn misthread(&mut self, merged: &Merged, production: &Production) {
        let model = &self.grammar.model;
        let Some(layer) = merged.layers.last().filter(|_| merged.item.is_none()) else { return };
        let end = layer.rules.last().map_or(layer.header.span, |rule| rule.span);
        let line =
            |span: Span| self.grammar.files[span.file].text[..span.start].rsplit('\n').next();
        let indent = layer.rules.first().and_then(|rule| line(rule.span)).unwrap_or("    ");
        for rule in production.rules.iter().filter(|rule| rule.span.is_none()) {
            if let (Some(target), Op::Attribute(from)) = (rule.target(), &rule.value)
                && let Some(source) =
                    model.attribute_at(production, *from).filter(|source| !source.inherited)
                && let Some(incoming) =
                    source.partner.map(|partner| &model.attributes[partner].name)
            {
                let added =
                    format!("\n{indent}{} = {incoming}", model.place_name(production, target));
                self.plant("wrong neighbour", Span { start: end.end, ..end }, added);
            }
        }
    }
}
