//! Whether a case has a pattern, its layout included.

use super::part::Pattern;
use super::syntax::Reader;
use crate::model::Sample;
use faithful_compiler::layout;

/// Shrinking has left only the layout that the failure needs.
pub fn layout_of(sample: &Sample) -> Vec<String> {
    layout::FEATURES.into_iter().filter(|own| has_layout(sample, own)).map(String::from).collect()
}

pub fn has_layout(sample: &Sample, feature: &str) -> bool {
    sample.uses().iter().any(|found| found.feature == feature)
}

pub fn matches_any(reader: &Reader, patterns: &[&Pattern], sample: &Sample) -> bool {
    let Some(syntax) = patterns.first().and_then(|_| reader.read(sample.text())) else {
        return false;
    };
    patterns.iter().any(|own| own.matches(&syntax, |feature| has_layout(sample, feature)))
}

/// Those of some patterns that a case does not match.
pub fn absent<'p>(
    reader: &Reader,
    patterns: impl IntoIterator<Item = &'p Pattern>,
    sample: &Sample,
) -> Vec<&'p Pattern> {
    let mut patterns: Vec<&Pattern> = patterns.into_iter().collect();
    if let Some(syntax) = patterns.first().and_then(|_| reader.read(sample.text())) {
        patterns.retain(|own| !own.matches(&syntax, |feature| has_layout(sample, feature)));
    }
    patterns
}
