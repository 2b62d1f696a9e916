//! Decodes a production's code as the machine's loader would, and shows that its labels are in order.

use super::path::Step;
use super::state::{Line, Prover, Segment, Target};
use super::term::{TRUE, Term};
use super::text::{Stem, Text};
use crate::machine::accumulator::opcodes::{Opcode, opcode};

impl Prover<'_> {
    /// Gives the labels that it defines itself.
    pub fn load(&mut self, code: &[Segment], exit: Option<&Text>) -> Step<Vec<Text>> {
        let (mut lines, mut labels) = (Vec::new(), Vec::new());
        for segment in code {
            let mut define = |label: &Text| labels.push((label.clone(), lines.len()));
            lines.push(match segment {
                Segment::Child(child) => Line::Child(*child),
                Segment::Instruction(words) => self.decode(words, &mut define)?,
            });
        }
        for (position, (label, _)) in labels.iter().enumerate() {
            for other in labels[..position].iter().map(|own| &own.0).chain(exit) {
                let are_same = self.same_text(label, other)?;
                self.path
                    .require(&are_same.not(), || "the code may define a label twice".into())?;
            }
        }
        let inner = labels.iter().map(|(label, line)| (label, Target::Line(*line)));
        let targets: Vec<(&Text, Target)> =
            inner.chain(exit.map(|own| (own, Target::Exit))).collect();
        for line in lines {
            let label = match &line {
                Line::Instruction(Opcode::Jump | Opcode::JumpIf(_), label) => {
                    label.as_deref().cloned()
                }
                Line::Instruction(..) => None,
                Line::Child(child) => self.exit_of(*child)?,
            };
            let target = label.map(|label| self.resolve(&label, &targets)).transpose()?;
            self.processor.lines.push((line, target));
        }
        Ok(labels.into_iter().map(|(label, _)| label).collect())
    }

    fn resolve(&mut self, label: &Text, targets: &[(&Text, Target)]) -> Step<Target> {
        let tests = targets.iter().map(|&(own, target)| Ok((self.same_text(label, own)?, target)));
        let mut tests = tests.collect::<Step<Vec<(Term, Target)>>>()?;
        tests.sort_by_key(|(test, _)| *test != TRUE);
        let found = tests.into_iter().find(|(test, _)| self.path.decide(test));
        found.map(|own| own.1).ok_or_else(|| {
            self.path.fail("the code may jump to a label that it does not define".into())
        })
    }

    fn is_mistaken_for_variable(&self, location: &Text) -> bool {
        self.setting.conventions.is_on_store
            && !self.is_plain(location)
            && location.parts().is_none_or(|own| own.suffix.ends_with('_'))
    }

    /// `None` for a word that is no mnemonic.
    fn mnemonic(&mut self, word: &Text) -> Step<Option<Opcode>> {
        match word {
            Text::Literal(word) => Ok(opcode(&word.to_ascii_uppercase())),
            Text::Parts(parts) if matches!(parts.stem, Stem::Literal(_)) => Ok(None),
            Text::Parts(_) => {
                Err(self.path.unsupported("a name from the program in the place of a mnemonic"))
            }
        }
    }

    fn decode(&mut self, mut words: &[Text], define: &mut dyn FnMut(&Text)) -> Step<Line> {
        use Opcode::*;
        while let [label, Text::Literal(colon), rest @ ..] = words
            && colon == ":"
        {
            define(label);
            words = rest;
        }
        let first = words.first().map(|word| self.mnemonic(word)).transpose()?.flatten();
        let decoded = match (first, words) {
            (_, []) => Some((Nothing, None)),
            (Some(opcode), [_]) => Some((opcode, None)),
            (Some(opcode), [_, operand]) => Some((opcode, Some(operand))),
            (None, [label, second]) => {
                self.mnemonic(second)?.filter(|own| *own == Label).map(|own| (own, Some(label)))
            }
            _ => None,
        };
        let has_stack = self.setting.has_stack;
        let is_legal = |&(opcode, operand): &(Opcode, Option<&Text>)| {
            let is_name = operand.is_some_and(Text::is_name);
            let is_readable = is_name || operand.is_some_and(|own| own.constant().is_some());
            match opcode {
                Label | Jump | JumpIf(_) => operand.is_some(),
                Not | Test(_) | Nothing | Halt | LineFeed => operand.is_none(),
                Load | Push => is_readable && has_stack == (opcode == Push),
                Store | Pop => is_name && has_stack == (opcode == Pop),
                Get => is_name || has_stack && operand.is_none(),
                Put => is_readable || has_stack && operand.is_none(),
                Add | Subtract | Multiply | Divide | And | Or if has_stack => operand.is_none(),
                Add | Subtract | Multiply | Divide | And | Or => is_readable,
            }
        };
        match decoded.filter(is_legal) {
            None => Err(self
                .path
                .fail("the code may have an instruction that the machine cannot load".into())),
            // It changes what every `PUT` of the program does.
            Some((LineFeed, _)) => Err(self.path.unsupported("`LF`")),
            Some((opcode, Some(name)))
                if !matches!(opcode, Label | Jump | JumpIf(_))
                    && self.is_mistaken_for_variable(name) =>
            {
                Err(self
                    .path
                    .fail("the machine takes a location that ends in `_` for a variable".into()))
            }
            Some((opcode, operand)) => {
                operand.filter(|_| opcode == Label).into_iter().for_each(define);
                Ok(Line::Instruction(opcode, operand.cloned().map(Box::new)))
            }
        }
    }
}
