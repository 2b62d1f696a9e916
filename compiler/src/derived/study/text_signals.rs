//! The signals of a program's text, which serve even where nothing can see inside a run.

use crate::derived::analysis::vocabulary::Sort;
use crate::derived::draft::{Draft, Verdict};
use crate::derived::signals::{Family, MANY, Signal, Signals};

/// A name is compared with so many of its earlier occurrences.
const NAMESAKES: usize = 4;

impl Draft<'_, '_> {
    /// The signals of its run and of its text. If it does not halt, only some are kept.
    pub fn signals(&mut self) -> Vec<Signal> {
        let Some(mut signals) = self.trace.signals.take() else { return Vec::new() };
        match self.verdict {
            Verdict::Halts => self.add_signals_of_text(&mut signals),
            Verdict::Faults(phrase) => {
                signals.all.retain(|own| own.family == Family::Fault || own.is_milestone());
                let production = self.program.phrases[phrase].production as u32;
                signals.add(Family::Fault, production, None, ());
            }
            Verdict::Illegal { phrase, rule, only: true } => {
                let (language, phrases) = (self.language, &self.program.phrases);
                let ancestors =
                    std::iter::successors(phrases[phrase].parent, |&own| phrases[own].parent);
                let ancestors = ancestors.map(|own| phrases[own].production);
                let outer: Vec<usize> =
                    ancestors.filter(|&own| language.purposes[own].has_body).take(2).collect();
                signals.all.clear();
                signals.add(
                    Family::IllFormed,
                    phrases[phrase].production as u32,
                    None,
                    (rule, outer),
                );
            }
            Verdict::Unfit(_) if self.has_run() => signals.all.retain(|own| own.is_milestone()),
            _ => signals.all.clear(),
        }
        let all = signals.all.clone();
        self.trace.signals = Some(signals);
        all
    }

    fn add_signals_of_text(&mut self, signals: &mut Signals) {
        self.survey();
        let (language, program) = (self.language, &self.program);
        let has_rules = language.meaning == crate::derived::Meaning::Rules;
        // For each phrase the nearest notable production, and for each token that of its phrase.
        let mut notable: Vec<u32> = Vec::with_capacity(program.phrases.len());
        let mut in_loop: Vec<bool> = Vec::new();
        let mut owners = vec![(0, 0, 0); program.length()];
        for (index, phrase) in program.phrases.iter().enumerate() {
            let (production, outer) =
                (phrase.production as u32, phrase.parent.map_or(0, |own| notable[own]));
            let is_notable = language.is_notable(phrase.production)
                || language.purposes[phrase.production].has_body;
            notable.push(if is_notable { production } else { outer });
            if program.children(index).all(|own| program.phrases[own].tokens != phrase.tokens) {
                let is_small = language.shapes.roles[language.symbol(phrase)].is_small;
                owners[phrase.tokens.clone()].fill((
                    production,
                    if is_small { outer } else { 0 },
                    index,
                ));
            }
            let activity = self.trace.of(phrase.node);
            in_loop.push(phrase.parent.is_some_and(|own| {
                in_loop[own] || self.trace.of(program.phrases[own].node).repeats > 1
            }));
            if is_notable && has_rules {
                signals.add(Family::Syntax, production, None, self.is_live[index]);
            } else if is_notable {
                let reads =
                    self.read_names.iter().filter(|own| phrase.tokens.contains(own)).count();
                let run =
                    (self.is_live[index], activity.repeats.min(MANY), reads.min(2), in_loop[index]);
                signals.add(
                    Family::Syntax,
                    production,
                    None,
                    (outer, language.operator(program, index), run),
                );
            }
        }
        for list in &self.lists {
            let length = (list.items.len() as u32).min(MANY);
            signals.add(
                Family::Syntax,
                notable[list.phrase],
                None,
                (list.symbol, length, self.is_live[list.phrase]),
            );
        }
        for (branch, _) in (0..).zip(&self.engine.scratch.taken).filter(|(_, is_taken)| **is_taken)
        {
            signals.add(Family::Syntax, u32::MAX, None, branch);
        }
        // For each token, its item's place among parameters, arguments or the like.
        let mut ranks = vec![0; program.length()];
        for list in &self.lists {
            let is_ranked = !language.shapes.roles[list.symbol].is_sequence;
            for (rank, item) in (0..).zip(&list.items) {
                ranks[item.clone()].fill(if is_ranked { MANY.min(rank) } else { 0 });
            }
        }
        let names: Vec<usize> = language.tokens_of(program, Sort::Name).collect();
        for (nth, &token) in names.iter().enumerate() {
            let namesakes = names[..nth]
                .iter()
                .rev()
                .filter(|&&own| program.spelling(own) == program.spelling(token));
            let (production, outer, phrase) = owners[token];
            let acts = self.is_live[phrase] && language.purposes[production as usize].acts;
            let node = acts.then_some(program.phrases[phrase].node);
            let mut others: Vec<(u32, u32)> = Vec::new();
            for &earlier in namesakes.take(NAMESAKES) {
                let (other, other_outer, _) = owners[earlier];
                signals.add(
                    Family::Namesake,
                    production,
                    node,
                    (
                        outer,
                        other,
                        other_outer,
                        self.is_live[phrase],
                        in_loop[phrase] && !has_rules,
                    ),
                );
                if acts && other != production && ranks[earlier] > 0 {
                    signals.add(Family::Rank, other, node, ranks[earlier]);
                }
                others.extend(
                    Some((other, other_outer))
                        .filter(|own| other != production && !others.contains(own)),
                );
            }
            // Which of two things of one name is meant, as where a field hides a method.
            if let (true, [one, two, ..]) = (acts, &others[..]) {
                signals.add(Family::Namesake, production, node, (one, two));
            }
        }
    }
}
