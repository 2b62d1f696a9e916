//! Whether a result depends on the order of evaluation, where C leaves that open.
//!
//! Two accesses to one address clash if either writes and they lie in different parts of one group,
//! such as the arguments of a call. Remembering one write and one read an address is enough to find
//! the first clash, so the check costs little however long the groups are.

use super::state::Stop;
use rustc_hash::FxHashMap;

/// Input and output count as writes to this address.
pub(super) const OUTSIDE: usize = usize::MAX;

/// How many parts have begun. 0 is before them all.
type Time = u64;

/// Parts that may run in any order, and have not all run.
struct Group {
    began: Time,
    current_part: Time,
    /// Addresses from here up are the locals of calls, which no two parts share.
    top: usize,
}

#[derive(Default)]
struct Accesses {
    write: Time,
    read: Time,
}

/// What the open groups have touched.
#[derive(Default)]
pub(super) struct Effects {
    now: Time,
    /// Outermost first.
    groups: Vec<Group>,
    accesses: FxHashMap<usize, Accesses>,
}

impl Effects {
    pub fn open_group(&mut self, top: usize) {
        let began = self.now + 1;
        self.groups.push(Group { began, current_part: began, top });
    }

    pub fn begin_part(&mut self) {
        self.now += 1;
        if let Some(group) = self.groups.last_mut() {
            group.current_part = self.now;
        }
    }

    pub fn close_group(&mut self) {
        self.groups.pop();
    }

    #[inline]
    pub fn touch(&mut self, address: usize, writes: bool) -> Result<(), Stop> {
        if self.groups.is_empty() {
            return Ok(());
        }
        let could_come_later = |time: Time| {
            let around = &self.groups[..self.groups.partition_point(|group| group.began <= time)];
            around.last().is_some_and(|group| {
                time < group.current_part && (address < group.top || address == OUTSIDE)
            })
        };
        let last = self.accesses.entry(address).or_default();
        let has_rival_read = could_come_later(last.read);
        if could_come_later(last.write) || (writes && has_rival_read) {
            return Err(Stop::Fault("the result depends on the order of evaluation"));
        }
        if writes {
            last.write = self.now;
        } else if !has_rival_read {
            // Otherwise the older read is kept: what clashes with this one clashes with it too.
            last.read = self.now;
        }
        Ok(())
    }
}
