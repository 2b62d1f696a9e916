//! The pattern of a case that must be large: so many of some token.

use super::fresh::FreshPhrases;
use super::matching::deepest_nest;
use super::part::Part;
use super::syntax::Syntax;

/// A nest or a list this long does not survive shrinking by chance. Nine arguments have eight commas.
const LONG_NEST: usize = 8;
/// A case with more tokens is large for its size's sake, even without a nest.
const MAX_TOKENS: usize = 150;

pub fn many(syntax: &Syntax, fresh: &FreshPhrases) -> Option<Part> {
    let mut kinds: Vec<usize> = Vec::new();
    for token in syntax.tokens(0).filter(|&own| !syntax.is_name(own)) {
        if kinds.iter().all(|&own| syntax.text_of(own) != syntax.text_of(token)) {
            kinds.push(token);
        }
    }
    let is_like = |kind: usize| move |own: usize| syntax.text_of(own) == syntax.text_of(kind);
    let total = |kind: usize| syntax.tokens(0).filter(|&own| is_like(kind)(own)).count();
    let nested = |kind: usize| deepest_nest(syntax, is_like(kind)).0;
    // Of tokens that come together, the first names the construct.
    let most = |count: &dyn Fn(usize) -> usize| {
        let is_bracket = |kind: usize| "(){}[]".contains(syntax.text_of(kind));
        kinds
            .iter()
            .rev()
            .map(|&kind| (count(kind), kind))
            .max_by_key(|&(count, kind)| (count, !is_bracket(kind)))
    };
    let ((count, kind), is_nested) = match most(&nested)? {
        longest @ (LONG_NEST.., _) => (longest, true),
        _ if syntax.tokens(0).count() > MAX_TOKENS => (most(&total)?, false),
        _ => return None,
    };
    let mut tokens = vec![syntax.text_of(kind).to_owned()];
    if is_nested && !tokens[0].contains(|c: char| c.is_alphanumeric() || "(){}[],;".contains(c)) {
        let others = fresh.operators().into_iter().filter(|own| *own != syntax.text_of(kind));
        tokens.extend(others.map(str::to_owned));
    }
    Some(Part::Many { tokens, count, is_nested })
}
