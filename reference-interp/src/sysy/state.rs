//! Memory, and what each name stands for.

use super::ast::{Name, Type};
use super::fusing::Products;
use super::values::Value;

const MAX_ELEMENTS: usize = 1 << 28;

/// Why a run stops early.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The program went wrong.
    Fault(&'static str),
    /// A budget ran out.
    Limit(&'static str),
}

/// A variable, or a part of an array.
#[derive(Debug, Clone, Copy)]
pub(super) struct View {
    pub ty: Type,
    pub address: usize,
    /// Where its sizes begin in [`State::sizes`]: its own, then each part's, down to 1.
    pub sizes: usize,
    pub rank: usize,
    /// The addresses of the whole variable.
    pub object: (usize, usize),
}

#[derive(Debug, Clone, Copy)]
struct Binding {
    name: Name,
    view: View,
    /// The binding of the same name that this one hides.
    hidden: Option<usize>,
}

/// Everything that a program can change.
#[derive(Debug, Clone, Default)]
pub struct State {
    /// The bits of each element that has been set.
    memory: Vec<Option<u32>>,
    pub(super) sizes: Vec<usize>,
    bindings: Vec<Binding>,
    /// For each name, its innermost binding.
    innermost: Vec<Option<usize>>,
    /// For each name, its binding outside all functions.
    globals: Vec<Option<View>>,
    /// The first binding of the running call. Those of its callers are out of sight.
    pub(super) frame: usize,
    pub(super) products: Products,
    /// How many bytes of input have been read.
    pub consumed: usize,
}

/// The start of a scope.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    memory: usize,
    sizes: usize,
    pub(super) bindings: usize,
}

impl State {
    /// Opens a scope.
    pub fn mark(&self) -> Mark {
        Mark { memory: self.memory.len(), sizes: self.sizes.len(), bindings: self.bindings.len() }
    }

    /// Closes it.
    pub fn release(&mut self, mark: Mark) {
        for Binding { name, hidden, .. } in self.bindings.drain(mark.bindings..).rev() {
            self.innermost[name.index()] = hidden;
        }
        self.memory.truncate(mark.memory);
        self.sizes.truncate(mark.sizes);
    }

    pub(super) fn top(&self) -> usize {
        self.memory.len()
    }

    pub(super) fn allocate(
        &mut self,
        ty: Type,
        dimensions: &[usize],
        zeroed: bool,
    ) -> Result<View, Stop> {
        let (address, sizes) = (self.memory.len(), self.sizes.len());
        self.sizes.extend(
            (0..=dimensions.len()).map(|from| dimensions[from..].iter().product::<usize>()),
        );
        let end = address + self.sizes[sizes];
        if end > MAX_ELEMENTS {
            return Err(Stop::Limit("the variables have more than 268435456 elements"));
        }
        self.memory.resize(end, zeroed.then_some(0));
        Ok(View { ty, address, sizes, rank: dimensions.len(), object: (address, end) })
    }

    pub(super) fn bind(&mut self, name: Name, view: View, global: bool) {
        if self.globals.len() <= name.index() {
            self.globals.resize(name.index() + 8, None);
            self.innermost.resize(name.index() + 8, None);
        }
        if global {
            self.globals[name.index()] = Some(view);
        } else {
            let hidden = self.innermost[name.index()].replace(self.bindings.len());
            self.bindings.push(Binding { name, view, hidden });
        }
    }

    #[inline]
    pub(super) fn view(&self, name: Name) -> Result<View, Stop> {
        let local = self
            .innermost
            .get(name.index())
            .copied()
            .flatten()
            .filter(|&binding| binding >= self.frame);
        let global = || self.globals.get(name.index()).copied().flatten();
        local
            .map(|binding| self.bindings[binding].view)
            .or_else(global)
            .ok_or(Stop::Fault("a name is not declared"))
    }

    /// Real programs run past the end of a row, so only a strict run keeps them within it.
    #[inline]
    pub(super) fn index(&self, array: View, index: i32, strict: bool) -> Result<View, Stop> {
        let step = self.sizes[array.sizes + 1];
        let (start, end) = if strict {
            (array.address, array.address + self.sizes[array.sizes])
        } else {
            array.object
        };
        let address = array
            .address
            .checked_add_signed(index as isize * step as isize)
            .filter(|address| (start..end).contains(address));
        let address = address.ok_or(Stop::Fault("an index is out of bounds"))?;
        Ok(View { address, sizes: array.sizes + 1, rank: array.rank - 1, ..array })
    }

    #[inline]
    pub(super) fn load(&self, View { ty, address, .. }: View) -> Result<Value, Stop> {
        let bits =
            self.memory[address].ok_or(Stop::Fault("a variable is read before it is set"))?;
        Ok(if ty == Type::Float {
            Value::Float(f32::from_bits(bits))
        } else {
            Value::Int(bits as i32)
        })
    }

    #[inline]
    pub(super) fn store(
        &mut self,
        View { ty, address, .. }: View,
        value: Value,
        strict: bool,
    ) -> Result<(), Stop> {
        self.memory[address] = Some(if ty == Type::Float {
            value.to_float()?.to_bits()
        } else {
            value.to_int(strict)? as u32
        });
        Ok(())
    }
}
