//! The results of recent calls. Functions are pure and values never change, so a call with the very
//! same arguments need not be made again, as when each use of a method looks up its class's ancestors.

use crate::model::Value;

const BITS: u32 = 10;
/// A call with more arguments is not remembered.
const ARGUMENTS: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Call {
    function: u32,
    /// Calls of an earlier epoch are forgotten. None has the epoch 0.
    epoch: u64,
    arguments: [Value; ARGUMENTS],
}

pub struct RecentCalls {
    entries: Vec<(Call, Value)>,
    epoch: u64,
}

impl Default for RecentCalls {
    fn default() -> Self {
        RecentCalls { entries: Vec::new(), epoch: 1 }
    }
}

impl Call {
    #[inline]
    fn place(&self) -> usize {
        let mix = |state: u64, part: &u64| {
            (state.rotate_left(29) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (self.arguments.iter().fold(u64::from(self.function), mix) >> (64 - BITS)) as usize
    }
}

impl RecentCalls {
    /// Values are known by their addresses, so this is due whenever one is moved or freed.
    pub fn forget(&mut self) {
        self.epoch += 1;
    }

    #[inline]
    pub fn call(&self, function: u32, given: &[Value]) -> Option<Call> {
        let arguments = std::array::from_fn(|nth| given.get(nth).copied().unwrap_or(0));
        (given.len() <= ARGUMENTS).then_some(Call { function, epoch: self.epoch, arguments })
    }

    #[inline]
    pub fn result_of(&self, call: &Call) -> Option<Value> {
        self.entries.get(call.place()).filter(|own| own.0 == *call).map(|own| own.1)
    }

    #[inline]
    pub fn note(&mut self, call: Call, result: Value) {
        self.entries.resize(1 << BITS, Default::default());
        self.entries[call.place()] = (call, result);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_is_for_the_same_call_until_values_move() {
        let mut recent = RecentCalls::default();
        let result = |recent: &RecentCalls, function, given| {
            recent.result_of(&recent.call(function, given)?)
        };
        recent.note(recent.call(0, &[1, 2]).unwrap(), 7);
        assert_eq!(result(&recent, 0, &[1, 2]), Some(7));
        assert_eq!([result(&recent, 0, &[2, 1]), result(&recent, 1, &[1, 2])], [None; 2]);
        recent.forget();
        assert_eq!(result(&recent, 0, &[1, 2]), None);
    }
}
