//! The signals of reading and writing: who made what is read, who set it last, and by which route.

use super::{Access, Activation, Family, Signals};
use crate::heap::Heap;

/// Who made or set something.
#[derive(Clone, Copy)]
pub struct Origin {
    production: u32,
    frame: u32,
    route: u64,
    /// How many origins there were by then.
    time: usize,
}

/// How the call that did something lies to the present one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Same,
    Global,
    Caller,
    Returned,
}

impl Signals<'_> {
    fn here(&mut self) -> Origin {
        let Activation { production, frame, route, .. } = *self.top();
        Origin { production, frame, route, time: self.origins.len() }
    }

    pub(super) fn mark_origin(&mut self, heap: &Heap) {
        let here = self.here();
        self.origins.push((heap.cells.len(), here));
    }

    fn maker(&self, address: usize) -> Option<Origin> {
        let nth = self.origins.partition_point(|(start, _)| *start <= address).checked_sub(1)?;
        Some(self.origins[nth].1)
    }

    /// The production that made what is at an address.
    pub(super) fn origin(&mut self, address: usize) -> Option<(u32, Relation)> {
        self.maker(address).map(|own| self.relative(own))
    }

    fn relative(&mut self, Origin { production, frame, .. }: Origin) -> (u32, Relation) {
        let relation = match frame {
            _ if frame == self.top().frame => Relation::Same,
            0 => Relation::Global,
            _ if self.frames.iter().any(|own| own.0 == frame) => Relation::Caller,
            _ => Relation::Returned,
        };
        (production, relation)
    }

    pub(super) fn load(&mut self, address: usize) {
        self.accesses.push(Access::Load(address));
        let (store, origin) = (self.stores.get(&address).copied(), self.origin(address));
        let setter = store.map(|own| self.relative(own));
        self.emit_apart(Family::Data, ("load", origin, setter), origin);
        let (route, table) = (self.top().route, self.top().loaded.replace(address));
        if let Some(store) = store.filter(|own| route != 0 && own.route != 0) {
            let is_alias = store.route != route;
            self.emit_apart(Family::Data, ("alias", route, store.route), ("alias", is_alias));
        }
        // An entry that is read after its table has been given another.
        let latest = table.and_then(|table| self.stores.get(&table).copied());
        if let Some((latest, entry)) = latest.zip(self.maker(address))
            && latest.production == entry.production
            && entry.time + 1 < latest.time
        {
            self.emit_apart(Family::Data, ("older", origin), "older");
        }
    }

    pub(super) fn store(&mut self, address: usize) {
        let (here, origin) = (self.here(), self.origin(address));
        self.stores.insert(address, here);
        self.accesses.push(Access::Store(address, origin.map(|own| own.0)));
        self.emit_apart(Family::Data, ("store", origin), origin);
        if self.top().operand_count > 1 {
            self.emit(Family::Data, ("through", here.route));
        }
    }

    pub(super) fn shadow(&mut self, address: usize) {
        let origin = self.origin(address);
        self.emit_apart(Family::Data, ("shadow", origin), origin);
    }
}
