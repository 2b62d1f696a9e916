//! Simpler programs, by edits that follow the derivation.
//!
//! An edit only puts other text in the place of some tokens. The result is parsed anew, so an edit
//! may be bold: what is not legal, or not defined, is dropped before any translator sees it.

mod inlining;
mod lists;
mod phrases;
mod substitution;
mod tokens;

use super::program::Program;
use super::{Derived, Generated, input};
use std::ops::Range;

/// One way to simplify a program and its input.
#[derive(Debug, Clone, Default)]
pub struct Edit {
    /// Bytes and what takes their place, in order.
    splices: Vec<(Range<usize>, String)>,
    input: Option<String>,
    is_laid_out_anew: bool,
}

/// A program to be edited, with what its run showed.
struct Reducer<'a, 'g> {
    derived: &'a Derived<'g>,
    program: &'a Program,
    input: &'a str,
    /// For each number of the input, the first token of the phrase that read it.
    readers: Vec<usize>,
    /// The integers that phrases came to.
    values: rustc_hash::FxHashMap<u32, i64>,
    is_plain: bool,
    edits: Vec<Edit>,
}

const PASSES: [fn(&mut Reducer); 17] = [
    |reducer| reducer.plainer_layouts(),
    |reducer| reducer.drop_items(),
    |reducer| reducer.drop_twins(),
    |reducer| reducer.join_files(),
    |reducer| reducer.lift_descendants(),
    |reducer| reducer.drop_names(),
    |reducer| reducer.put_in_leaves(),
    |reducer| reducer.rebuild_phrases(),
    |reducer| reducer.drop_columns(),
    |reducer| reducer.inline_names(),
    |reducer| reducer.inline_bodies(),
    |reducer| reducer.skip_calls(),
    |reducer| reducer.substitute_operands(),
    |reducer| reducer.keep_only_bodies(),
    |reducer| reducer.join_items(),
    |reducer| reducer.simplify_input(),
    |reducer| reducer.simplify_tokens(),
];

impl Derived<'_> {
    /// The edits of one pass of shrinking, boldest first; `None` after the last pass.
    pub fn edits(&self, program: &Program, input: &str, pass: usize) -> Option<Vec<Edit>> {
        let pass = PASSES.get(pass)?;
        let trace = self.traced_run(program, input);
        let first_token =
            |&node: &u32| program.phrase_of(node).map_or(0, |phrase| phrase.tokens.start);
        let mut reducer = Reducer {
            derived: self,
            program,
            input,
            readers: trace.readers.iter().map(first_token).collect(),
            values: trace.values.unwrap_or_default(),
            is_plain: self.odd_gaps(program).next().is_none(),
            edits: Vec::new(),
        };
        pass(&mut reducer);
        Some(reducer.edits)
    }

    /// `None` if the result does not parse.
    pub fn apply(&self, program: &Program, input: &str, edit: &Edit) -> Option<Generated> {
        let input = edit.input.as_deref().unwrap_or(input).to_owned();
        let (mut text, mut done) = (String::with_capacity(program.text.len()), 0);
        for (bytes, new) in &edit.splices {
            text.extend([program.text.get(done..bytes.start)?, new]);
            done = bytes.end;
        }
        text.push_str(&program.text[done..]);
        self.in_workspace(|workspace| {
            let mut program = Program::read(&mut workspace.engines[0], text).ok()?;
            if edit.is_laid_out_anew {
                self.lay_out(&mut program, &mut workspace.reader);
                if program.rejection.is_some() {
                    program = Program::read(&mut workspace.engines[0], program.text).ok()?;
                }
            }
            Some(Generated { program, input })
        })
    }
}

impl Reducer<'_, '_> {
    fn text(&self, tokens: Range<usize>) -> &str {
        &self.program.text[self.program.bytes(tokens)]
    }

    /// Puts texts in the place of runs of tokens. A number of the input goes with what read it.
    fn replace(&mut self, mut parts: Vec<(Range<usize>, String)>) {
        parts.sort_by_key(|part| part.0.start);
        let (gap, program) = (self.derived.spacing.gap, self.program);
        let is_lost = |reader: &usize| {
            let own = self.text(*reader..reader + 1);
            parts.iter().any(|(tokens, new)| tokens.contains(reader) && !new.contains(own))
        };
        let input = self.readers.iter().any(is_lost).then(|| {
            let items = input::items(self.input).enumerate();
            input::join(
                items
                    .filter(|(nth, _)| !self.readers.get(*nth).is_some_and(is_lost))
                    .map(|own| own.1),
            )
        });
        let splice = |(tokens, new): (Range<usize>, String)| {
            let bytes = program.bytes(tokens);
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let pad = |touches: bool| if self.is_plain || touches { gap } else { "" };
            let before = pad(program.text[..bytes.start].ends_with(is_word));
            let after = pad(program.text[bytes.end..].starts_with(is_word));
            (bytes, format!("{before}{new}{after}"))
        };
        let splices = parts.into_iter().map(splice).collect();
        self.edits.push(Edit { splices, input, is_laid_out_anew: self.is_plain });
    }

    fn plainer_layouts(&mut self) {
        if self.is_plain {
            return;
        }
        let program = self.program;
        let literal = |token: usize| {
            self.derived.grammar.model.literal(program.tokens[token].terminal as usize)
        };
        let respelt = (0..program.length()).filter_map(|token| {
            let own = literal(token).filter(|own| *own != program.spelling(token))?;
            Some((program.bytes(token..token + 1), own.to_owned()))
        });
        let plain_gaps = self
            .derived
            .odd_gaps(program)
            .map(|(token, plain)| (program.gap(token), plain.to_owned()));
        let (respelt, plain_gaps): (Vec<_>, Vec<_>) = (respelt.collect(), plain_gaps.collect());
        self.edits.push(Edit { splices: respelt.clone(), input: None, is_laid_out_anew: true });
        self.edits.push(Edit { is_laid_out_anew: true, ..Edit::default() });
        for all in [&respelt, &plain_gaps] {
            let runs = lists::runs(all.len())
                .map(|run| Edit { splices: all[run].to_vec(), ..Edit::default() });
            self.edits.extend(runs);
        }
        for (gap, _) in plain_gaps.iter().take(4) {
            let characters = program.text[gap.clone()]
                .char_indices()
                .map(|(at, c)| gap.start + at..gap.start + at + c.len_utf8());
            self.edits.extend(
                characters
                    .map(|own| Edit { splices: vec![(own, String::new())], ..Edit::default() }),
            );
        }
    }

    fn simplify_input(&mut self) {
        let items: Vec<(&str, &str)> = input::items(self.input).collect();
        let mut inputs: Vec<String> = Vec::new();
        for run in lists::runs(items.len()) {
            inputs.push(input::join(items[..run.start].iter().chain(&items[run.end..]).copied()));
        }
        for (nth, (_, value)) in items.iter().enumerate() {
            for simpler in value
                .parse()
                .into_iter()
                .flat_map(tokens::smaller_numbers)
                .map(|own| own.to_string())
            {
                inputs.push(input::join(
                    items
                        .iter()
                        .enumerate()
                        .map(|(at, own)| (own.0, if at == nth { &*simpler } else { own.1 })),
                ));
            }
        }
        self.edits
            .extend(inputs.into_iter().map(|input| Edit { input: Some(input), ..Edit::default() }));
    }
}
