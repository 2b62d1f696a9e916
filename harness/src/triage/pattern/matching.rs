//! Finds a pattern in a program.

use super::part::{Item, Part, Pattern, Spelling};
use super::syntax::Syntax;
use faithful_compiler::derived::phrases::Form;
use std::ops::Range;
use std::rc::Rc;

/// A search that tries this many nodes, for each node of the program, has found nothing.
const STEPS_A_NODE: usize = 50;

/// A node that a match relies on, so that changing it breaks the match.
#[derive(Debug, Clone, Copy)]
pub enum Anchor {
    Phrase(usize),
    /// A name whose spelling matters.
    Name(usize),
}

struct Matcher<'p, 's> {
    syntax: &'s Syntax,
    bound: Vec<(&'p str, usize)>,
    anchors: Vec<Anchor>,
    steps: usize,
    /// For each part that may lie anywhere in a phrase or a list, the nodes that may match it.
    candidates: Vec<(&'p Part, Rc<[usize]>)>,
}

/// What must match as well. Trying it for each way to match a part is the backtracking.
type Rest<'a, 'p, 's> = &'a mut dyn FnMut(&mut Matcher<'p, 's>) -> bool;

impl Pattern {
    /// The anchors of the first match, whatever the layout is.
    pub fn find(&self, syntax: &Syntax) -> Option<Vec<Anchor>> {
        let steps = STEPS_A_NODE * syntax.nodes.len();
        let mut matcher = Matcher {
            syntax,
            bound: Vec::new(),
            anchors: Vec::new(),
            steps,
            candidates: Vec::new(),
        };
        let is_found =
            matcher.has_candidates(&self.root) && matcher.at(&self.root, 0, &mut |_| true);
        is_found.then_some(matcher.anchors)
    }

    /// `layout` is asked only if the pattern needs any.
    pub fn matches(&self, syntax: &Syntax, layout: impl Fn(&str) -> bool) -> bool {
        self.layout.iter().all(|feature| layout(feature)) && self.find(syntax).is_some()
    }
}

/// A quick test that every match passes. It leaves out order, and which phrases must be equal.
fn may_match(part: &Part, syntax: &Syntax, node: usize) -> bool {
    let own = &syntax.nodes[node];
    let is_direct = match part {
        Part::Token(spelling) => {
            syntax.is_token(node) && spelling.allows(syntax.text_of(node), syntax.is_name(node))
        }
        Part::Same(_, inner) | Part::Grouped(inner) => return may_match(inner, syntax, node),
        Part::Phrase(parts) => {
            own.form == Form::Phrase
                && own.children == parts.len()
                && parts
                    .iter()
                    .zip(syntax.children(node))
                    .all(|(part, child)| may_match(part, syntax, child))
        }
        Part::Items(items) => return own.form == Form::List && own.children >= items.len(),
        Part::Compound => return !syntax.is_token(node),
        Part::Computed => return is_computed(syntax, node),
        Part::Hole(_) | Part::Within(_) | Part::Many { .. } => return true,
    };
    is_direct || syntax.inside(node).is_some_and(|inner| may_match(part, syntax, inner))
}

fn is_computed(syntax: &Syntax, node: usize) -> bool {
    let node = syntax.inside(node).unwrap_or(node);
    !syntax.is_token(node) || syntax.is_name(node)
}

/// The phrases that have a part's first fixed token, if it has one.
fn phrases_like(part: &Part, syntax: &Syntax) -> Option<Vec<usize>> {
    let Part::Phrase(parts) = part else { return None };
    let is_bracket = |all: &[String]| all.iter().any(|own| own == "(" || own == ")");
    let literals = parts.iter().find_map(|own| match own {
        Part::Token(Spelling::OneOf(all)) if !is_bracket(all) => Some(all),
        _ => None,
    })?;
    let mut nodes: Vec<usize> =
        literals.iter().flat_map(|own| syntax.phrases_with(own)).copied().collect();
    nodes.sort_unstable();
    nodes.dedup();
    Some(nodes)
}

/// The most of some tokens that lie along one path from the root, and the node at which it ends.
pub fn deepest_nest(syntax: &Syntax, is_counted: impl Fn(usize) -> bool) -> (usize, usize) {
    let mut counts = vec![0; syntax.nodes.len()];
    for token in syntax.tokens(0).filter(|&own| is_counted(own)) {
        counts[syntax.nodes[token].parent.unwrap_or(token)] += 1;
    }
    let mut deepest = (0, 0);
    for (node, own) in syntax.nodes.iter().enumerate() {
        counts[node] += own.parent.map_or(0, |parent| counts[parent]);
        if counts[node] > deepest.0 {
            deepest = (counts[node], node);
        }
    }
    deepest
}

impl<'p, 's> Matcher<'p, 's> {
    fn candidates_for(&mut self, part: &'p Part) -> Rc<[usize]> {
        if let Some((_, known)) = self.candidates.iter().find(|own| std::ptr::eq(own.0, part)) {
            return known.clone();
        }
        let syntax = self.syntax;
        let mut nodes =
            phrases_like(part, syntax).unwrap_or_else(|| (0..syntax.nodes.len()).collect());
        nodes.retain(|&node| may_match(part, syntax, node));
        let found: Rc<[usize]> = nodes.into();
        self.candidates.push((part, found.clone()));
        found
    }

    /// Most programs lack one of a pattern's parts altogether.
    fn has_candidates(&mut self, part: &'p Part) -> bool {
        let is_search = matches!(part, Part::Within(_) | Part::Items(_));
        part.children().into_iter().all(|child| {
            (!is_search || !self.candidates_for(child).is_empty()) && self.has_candidates(child)
        })
    }

    fn at(&mut self, part: &'p Part, node: usize, rest: Rest<'_, 'p, 's>) -> bool {
        let syntax = self.syntax;
        if self.steps == 0 {
            return false;
        }
        self.steps -= 1;
        let (bound, anchors) = (self.bound.len(), self.anchors.len());
        let is_matched = match part {
            Part::Hole(_) => rest(self),
            Part::Compound => {
                self.anchors.push(Anchor::Phrase(node));
                !syntax.is_token(syntax.inside(node).unwrap_or(node)) && rest(self)
            }
            Part::Computed => {
                self.anchors.push(Anchor::Phrase(node));
                is_computed(syntax, node) && rest(self)
            }
            Part::Token(spelling) => self.token(spelling, node) && rest(self),
            Part::Same(label, inner) => self.bind(label, inner, node) && self.at(inner, node, rest),
            Part::Grouped(inner) => self.at(inner, node, rest),
            Part::Phrase(parts) => {
                self.anchors.push(Anchor::Phrase(node));
                syntax.nodes[node].form == Form::Phrase
                    && syntax.nodes[node].children == parts.len()
                    && self.each(parts, node + 1, rest)
            }
            Part::Within(parts) => self.among(parts, node..syntax.nodes[node].end, rest),
            Part::Items(items) => {
                syntax.nodes[node].form == Form::List
                    && self.items(items, &syntax.items(node).collect::<Vec<_>>(), rest)
            }
            Part::Many { tokens, count, is_nested } => {
                node == 0 && self.has_many(tokens, *count, *is_nested) && rest(self)
            }
        };
        if is_matched {
            return true;
        }
        self.bound.truncate(bound);
        self.anchors.truncate(anchors);
        matches!(part, Part::Phrase(_) | Part::Token(_))
            && syntax.inside(node).is_some_and(|inner| self.at(part, inner, rest))
    }

    fn token(&mut self, spelling: &Spelling, node: usize) -> bool {
        let (syntax, is_name) = (self.syntax, self.syntax.is_name(node));
        let own = &syntax.nodes[node];
        if !syntax.is_token(node) || !spelling.allows(syntax.text_of(node), is_name) {
            return false;
        } else if is_name && *spelling != Spelling::AnyName {
            self.anchors.push(Anchor::Name(node));
        } else if !is_name && own.place != own.symbol {
            self.anchors.push(Anchor::Phrase(node));
        }
        true
    }

    fn bind(&mut self, label: &'p str, inner: &Part, node: usize) -> bool {
        let syntax = self.syntax;
        let is_twin = matches!(inner, Part::Hole(_) | Part::Within(_));
        if !is_twin && !syntax.is_name(node) {
            return false;
        }
        let is_equal = |other: usize| syntax.spelling(other).eq(syntax.spelling(node));
        self.anchors.extend(is_twin.then_some(Anchor::Phrase(node)));
        match self.bound.iter().find(|(own, _)| *own == label) {
            Some(&(_, first)) => is_equal(first),
            None if !is_twin && self.bound.iter().any(|&(_, other)| is_equal(other)) => false,
            None => {
                self.bound.push((label, node));
                true
            }
        }
    }

    /// Matches parts with a node and its later siblings.
    fn each(&mut self, parts: &'p [Part], node: usize, rest: Rest<'_, 'p, 's>) -> bool {
        let Some((first, others)) = parts.split_first() else { return rest(self) };
        let next = self.syntax.nodes[node].end;
        self.at(first, node, &mut |matcher| matcher.each(others, next, rest))
    }

    fn among(&mut self, parts: &'p [Part], nodes: Range<usize>, rest: Rest<'_, 'p, 's>) -> bool {
        let Some((first, others)) = parts.split_first() else { return rest(self) };
        let candidates = self.candidates_for(first);
        let start = candidates.partition_point(|&node| node < nodes.start);
        candidates[start..].iter().take_while(|&&node| node < nodes.end).any(|&node| {
            let later = self.syntax.nodes[node].end..nodes.end;
            self.at(first, node, &mut |matcher| matcher.among(others, later.clone(), rest))
        })
    }

    fn items(&mut self, items: &'p [Item], nodes: &[usize], rest: Rest<'_, 'p, 's>) -> bool {
        let Some((first, others)) = items.split_first() else { return rest(self) };
        let reach = if first.follows.is_some() { 1 } else { nodes.len() };
        nodes.iter().enumerate().take(reach).any(|(position, &node)| {
            let later = &nodes[position + 1..];
            may_match(&first.part, self.syntax, node)
                && self.at(&first.part, node, &mut |matcher| matcher.items(others, later, rest))
        })
    }

    fn has_many(&mut self, tokens: &[String], count: usize, is_nested: bool) -> bool {
        let syntax = self.syntax;
        let is_counted = |token: usize| tokens.iter().any(|own| own == syntax.text_of(token));
        if !is_nested {
            return syntax.tokens(0).filter(|&own| is_counted(own)).count() >= count;
        }
        let (found, innermost) = deepest_nest(syntax, is_counted);
        self.anchors.extend(syntax.ancestors(innermost).nth(count / 2).map(Anchor::Phrase));
        found >= count
    }
}
