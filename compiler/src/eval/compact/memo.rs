//! The latest results of calls and of reading tokens, within one translation.

use crate::model::Value;

const BITS: u32 = 7;

/// What was asked: a kind of question, which is never 0, and its argument.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Question(u32, Value);

impl Question {
    const LONGEST_TOKEN: usize = size_of::<Value>();

    pub fn call(function: u32, argument: Value) -> Self {
        Question(Self::LONGEST_TOKEN as u32 + 1 + function, argument)
    }

    /// `None` for a long token, and at the very end of the text.
    #[inline]
    pub fn token(text: &[u8], start: usize, end: usize) -> Option<Self> {
        let spare = Self::LONGEST_TOKEN.checked_sub(end - start)?;
        let bytes = Value::from_be_bytes(*text[start..].first_chunk()?);
        Some(Question((end - start) as u32, bytes >> (8 * spare)))
    }

    #[inline]
    fn place(self) -> usize {
        ((self.1 ^ Value::from(self.0) << 24).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BITS))
            as usize
    }
}

pub struct Memo([(Question, Value); 1 << BITS]);

impl Memo {
    pub fn new() -> Self {
        Memo([Default::default(); _])
    }

    #[inline]
    pub fn answer(&self, question: Question) -> Option<Value> {
        let (known, answer) = self.0[question.place()];
        (known == question).then_some(answer)
    }

    #[inline]
    pub fn note(&mut self, question: Question, answer: Value) {
        self.0[question.place()] = (question, answer);
    }
}
