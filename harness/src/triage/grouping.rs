//! Joins the findings that have one cause. It needs no translator, so merging does it too.

use super::marks::{AKIN, Marks};
use super::symptom::Symptom;
use crate::model::{Finding, Kind, Similar};

struct Member {
    finding: Finding,
    symptom: Symptom,
    marks: Marks,
}

/// Gives the findings that stay, by their first cases, and those that were joined to them. The
/// order in which they come makes no difference.
pub fn group(mut findings: Vec<Finding>) -> (Vec<Finding>, Vec<Finding>) {
    findings.sort_by_cached_key(|found| {
        (found.cut_short, found.tokens, found.marks.len(), found.program.clone(), found.first_case)
    });
    let mut groups: Vec<Vec<Member>> = Vec::new();
    for finding in findings {
        let new =
            Member { symptom: Symptom::of(&finding), marks: finding.marks.clone().into(), finding };
        match groups.iter_mut().find(|group| group.iter().any(|old| explains(old, &new))) {
            Some(group) => group.push(new),
            None => groups.push(vec![new]),
        }
    }
    while let Some((kept, joined)) = closest_of_three(&groups) {
        let joined = groups.remove(joined);
        groups[kept].extend(joined);
    }

    let (mut heads, mut joined) = (Vec::new(), Vec::new());
    for group in groups {
        let mut members = group.into_iter().map(|member| member.finding);
        heads.extend(
            members
                .next()
                .map(|head| members.inspect(|other| joined.push(other.clone())).fold(head, absorb)),
        );
    }
    heads.sort_by_key(|head| (head.first_case, head.hits == 0));
    (heads, joined)
}

/// Whether the larger has the smaller's program, first suspect, complaint, or all of its marks.
fn explains(smaller: &Member, larger: &Member) -> bool {
    let (a, b) = (&smaller.finding, &larger.finding);
    if a.kind == Kind::Flaky || b.kind == Kind::Flaky {
        return a.kind == b.kind;
    }
    let is_held = a.suspects.is_empty() && !b.cut_short && smaller.marks.is_within(&larger.marks);
    (a.kind == b.kind && a.program == b.program && a.actual.commands == b.actual.commands)
        || a.suspects.first().is_some_and(|first| b.suspects.first() == Some(first))
        || (smaller.symptom.matches(&larger.symptom) && (smaller.symptom.is_telling() || is_held))
}

/// Two bugs may well look alike, but three seldom do. So where three groups are all akin, the
/// closest two are taken for one bug.
fn closest_of_three(groups: &[Vec<Member>]) -> Option<(usize, usize)> {
    let table: Vec<Vec<f64>> = groups
        .iter()
        .map(|own| groups.iter().map(|other| likeness(own, other)).collect())
        .collect();
    let has_third = |a: usize, b: usize| {
        (0..groups.len()).any(|c| c != a && c != b && table[a][c].min(table[b][c]) >= AKIN)
    };
    let pairs = (0..groups.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let crowded = pairs.filter(|&(a, b)| table[a][b] >= AKIN && has_third(a, b));
    crowded.max_by(|&(a, b), &(c, d)| table[a][b].total_cmp(&table[c][d]))
}

/// The mean over their members. What has a suspect or a complaint is told apart by that alone.
fn likeness(own: &[Member], other: &[Member]) -> f64 {
    let (a, b) = (&own[0], &other[0]);
    if !a.symptom.matches(&b.symptom) || !a.finding.suspects.is_empty() {
        return 0.0;
    }
    let all = own.iter().flat_map(|a| other.iter().map(|b| a.marks.likeness(&b.marks)));
    all.sum::<f64>() / (own.len() * other.len()) as f64
}

/// No case is lost: grouping may be wrong, so the other's is kept to be tried after a fix.
fn absorb(mut head: Finding, other: Finding) -> Finding {
    head.hits = head.hits.saturating_add(other.hits);
    head.first_case = head.first_case.min(other.first_case);
    head.shared_features.retain(|name| other.shared_features.contains(name));
    let own = (head.kind != Kind::Flaky)
        .then_some(Similar { program: other.program, input: other.input });
    for case in own.into_iter().chain(other.similar) {
        if case.program != head.program
            && head.similar.iter().all(|kept| kept.program != case.program)
        {
            head.similar.push(case);
        }
    }
    head
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each finding is a name, its complaint and its marks. Each group comes back as its names.
    fn groups(findings: &[(&str, &str, &[u32])]) -> Vec<String> {
        let finding = |(case, (name, complaint, marks)): (usize, &(&str, &str, &[u32]))| {
            let outcome = crate::model::Outcome::default();
            let fields = serde_json::json!({
                "kind": "wrong-output", "first_case": case, "hits": 1, "program": name, "input": "",
                "expected": outcome, "actual": outcome, "shrink_runs": 0, "path": "", "suspects": [],
                "tokens": marks.len(), "symptom": format!("\n{complaint}"), "marks": marks,
            });
            serde_json::from_value(fields).unwrap()
        };
        let all: Vec<Finding> = findings.iter().enumerate().map(finding).collect();
        let (heads, _) = group(all.clone());
        assert_eq!(heads, group(all.into_iter().rev().collect()).0);
        assert_eq!(heads.iter().map(|head| head.hits).sum::<u64>(), findings.len() as u64);
        let names = |head: Finding| {
            head.similar.iter().fold(head.program.clone(), |all, case| all + &case.program)
        };
        heads.into_iter().map(names).collect()
    }

    #[test]
    fn a_case_that_holds_another_joins_it() {
        assert_eq!(groups(&[("a", "", &[1, 2, 3]), ("b", "", &[1, 2])]), ["ba"]);
    }

    #[test]
    fn complaints_decide_where_there_are_any() {
        assert_eq!(
            groups(&[("a", "full", &[1]), ("b", "empty", &[1, 2]), ("c", "full", &[8, 9])]),
            ["ac", "b"]
        );
    }

    #[test]
    fn two_that_are_only_akin_stay_apart() {
        assert_eq!(
            groups(&[("a", "", &[1, 2, 3]), ("b", "", &[1, 2, 4]), ("c", "", &[7, 8, 9])]),
            ["a", "b", "c"]
        );
    }

    #[test]
    fn of_three_that_are_akin_the_closest_two_join() {
        let three: [(_, _, &[u32]); 3] =
            [("a", "", &[1, 2, 3, 4]), ("b", "", &[1, 2, 8, 9]), ("c", "", &[1, 2, 3, 5])];
        assert_eq!(groups(&three), ["ac", "b"]);
    }
}
