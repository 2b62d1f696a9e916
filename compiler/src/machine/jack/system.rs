//! The operating system, with text for a screen and the input for a keyboard.

use crate::machine::{Exit, input};
use std::io::Write;
use std::ops::Range;

pub const HEAP: Range<usize> = 2048..16384;
/// The heap, the screen and the keyboard: all that `that` and the operating system can reach.
pub const REACHABLE: Range<usize> = HEAP.start..WORDS;
const WORDS: usize = 24577;
const ROWS: i16 = 23;
const COLUMNS: i16 = 64;
const NEW_LINE: i16 = 128;
const BACKSPACE: i16 = 129;
/// A string has its capacity and its length, and then its characters.
const LENGTH: i16 = 1;
const CHARACTERS: i16 = 2;

type Served = Result<i16, Exit>;

#[derive(Debug)]
pub struct Service {
    pub name: &'static str,
    pub arguments: u16,
    pub serve: fn(&mut System, [i16; 3]) -> Served,
}

pub struct System<'a> {
    pub ram: Vec<i16>,
    pub input: &'a [u8],
    out: &'a mut dyn Write,
    /// The blocks in use, in order.
    blocks: Vec<Range<usize>>,
}

const fn service(
    name: &'static str,
    arguments: u16,
    serve: fn(&mut System, [i16; 3]) -> Served,
) -> Service {
    Service { name, arguments, serve }
}

pub static SERVICES: &[Service] = &[
    service("Math.init", 0, |_, _| Ok(0)),
    service("Screen.init", 0, |_, _| Ok(0)),
    service("Output.init", 0, |_, _| Ok(0)),
    service("Keyboard.init", 0, |_, _| Ok(0)),
    service("Memory.init", 0, |os, _| {
        os.blocks.clear();
        Ok(0)
    }),
    service("Math.multiply", 2, |_, [a, b, _]| Ok(a.wrapping_mul(b))),
    service("Math.divide", 2, |_, [a, b, _]| {
        if b == 0 { Err(Exit::division_by_zero()) } else { Ok(a.wrapping_div(b)) }
    }),
    service("Math.abs", 1, |_, [a, ..]| Ok(a.wrapping_abs())),
    service("Math.min", 2, |_, [a, b, _]| Ok(a.min(b))),
    service("Math.max", 2, |_, [a, b, _]| Ok(a.max(b))),
    service("Math.sqrt", 1, |_, [a, ..]| {
        a.checked_isqrt().map_or_else(|| fault("the square root of a negative number"), Ok)
    }),
    service("Memory.peek", 1, |os, [address, ..]| os.get(address, 0)),
    service("Memory.poke", 2, |os, [address, value, _]| os.set(address, 0, value)),
    service("Memory.alloc", 1, |os, [size, ..]| os.allocate(size)),
    service("Memory.deAlloc", 1, |os, [block, ..]| os.free(block)),
    service("Array.new", 1, |os, [size, ..]| os.allocate(size)),
    service("Array.dispose", 1, |os, [block, ..]| os.free(block)),
    service("String.new", 1, |os, [capacity, ..]| os.new_string(capacity)),
    service("String.dispose", 1, |os, [block, ..]| os.free(block)),
    service("String.length", 1, |os, [string, ..]| os.get(string, LENGTH)),
    service("String.charAt", 2, |os, [string, at, _]| os.get(string, os.character(string, at)?)),
    service("String.setCharAt", 3, |os, [string, at, new]| {
        os.set(string, os.character(string, at)?, new)
    }),
    service("String.appendChar", 2, |os, [string, new, _]| os.append(string, new)),
    service("String.eraseLastChar", 1, |os, [string, ..]| match os.get(string, LENGTH)? {
        length @ 1.. => os.set(string, LENGTH, length - 1),
        _ => fault("the string is empty"),
    }),
    service("String.intValue", 1, |os, [string, ..]| os.int_value(string)),
    service("String.setInt", 2, |os, [string, value, _]| {
        os.set(string, LENGTH, 0)?;
        value.to_string().bytes().try_fold(0, |_, digit| os.append(string, digit.into()).and(Ok(0)))
    }),
    service("String.newLine", 0, |_, _| Ok(NEW_LINE)),
    service("String.backSpace", 0, |_, _| Ok(BACKSPACE)),
    service("String.doubleQuote", 0, |_, _| Ok(b'"'.into())),
    service("Output.printChar", 1, |os, [character, ..]| os.print(character)),
    service("Output.printString", 1, |os, [string, ..]| os.print_string(string)),
    service("Output.printInt", 1, |os, [value, ..]| os.write(value.to_string().as_bytes())),
    service("Output.println", 0, |os, _| os.print(NEW_LINE)),
    service("Output.backSpace", 0, |os, _| os.print(BACKSPACE)),
    service("Output.moveCursor", 2, |_, [row, column, _]| {
        let is_on_screen = (0..ROWS).contains(&row) && (0..COLUMNS).contains(&column);
        if is_on_screen { Ok(0) } else { fault("the cursor would leave the screen") }
    }),
    service("Keyboard.keyPressed", 0, |os, _| Ok(os.key().unwrap_or(0))),
    service("Keyboard.readChar", 0, |os, _| os.key().ok_or_else(used_up)),
    service("Keyboard.readLine", 1, |os, [prompt, ..]| {
        os.print_string(prompt).and_then(|_| os.read_line())
    }),
    service("Keyboard.readInt", 1, |os, [prompt, ..]| {
        os.print_string(prompt)?;
        let number = input::long(&mut os.input).ok_or_else(used_up)?;
        os.input = os.input.strip_prefix(b"\n").unwrap_or(os.input);
        Ok(number as i16)
    }),
    service("Sys.halt", 0, |_, _| Err(Exit::Halt(Some(0)))),
    service("Sys.error", 1, |_, [code, ..]| fault(format!("Sys.error({code})"))),
    service("Sys.wait", 1, |_, [time, ..]| if time < 0 { fault("a negative wait") } else { Ok(0) }),
];

/// These leave `temp 0` alone in the course's operating system. The others store their own values there.
const SPARING: [&str; 16] = [
    "Keyboard.init",
    "Keyboard.keyPressed",
    "Math.abs",
    "Math.max",
    "Math.min",
    "Math.multiply",
    "Memory.peek",
    "Output.println",
    "String.backSpace",
    "String.doubleQuote",
    "String.charAt",
    "String.eraseLastChar",
    "String.intValue",
    "String.length",
    "String.newLine",
    "Sys.wait",
];

impl Service {
    pub fn spoils_temp(&self) -> bool {
        !SPARING.contains(&self.name)
    }
}

pub fn fault<T>(cause: impl Into<String>) -> Result<T, Exit> {
    Err(Exit::Fault(cause.into()))
}

fn used_up() -> Exit {
    Exit::Fault("the input is used up".into())
}

impl<'a> System<'a> {
    pub fn new(input: &'a str, out: &'a mut dyn Write) -> Self {
        System { ram: vec![0; WORDS], input: input.as_bytes(), out, blocks: Vec::new() }
    }

    pub fn address(&self, base: i16, offset: i16) -> Result<usize, Exit> {
        let address = base.wrapping_add(offset);
        match usize::try_from(address) {
            Ok(valid) if REACHABLE.contains(&valid) => Ok(valid),
            _ => fault(format!("address {address} is outside the heap and the screen")),
        }
    }

    fn get(&self, base: i16, offset: i16) -> Served {
        self.address(base, offset).map(|address| self.ram[address])
    }

    fn set(&mut self, base: i16, offset: i16, value: i16) -> Served {
        let address = self.address(base, offset)?;
        self.ram[address] = value;
        Ok(0)
    }

    /// Blocks touch, so one that is too small spoils its neighbour.
    fn allocate(&mut self, size: i16) -> Served {
        let Ok(size @ 1..) = usize::try_from(size) else {
            return fault(format!("a block cannot have {size} words"));
        };
        let start = |nth: usize| nth.checked_sub(1).map_or(HEAP.start, |own| self.blocks[own].end);
        let fits = |&nth: &usize| {
            start(nth) + size <= self.blocks.get(nth).map_or(HEAP.end, |own| own.start)
        };
        let Some(nth) = (0..=self.blocks.len()).rev().find(fits) else {
            return fault("the heap is full");
        };
        let start = start(nth);
        self.blocks.insert(nth, start..start + size);
        Ok(start as i16)
    }

    fn free(&mut self, block: i16) -> Served {
        let Ok(nth) = self.blocks.binary_search_by_key(&block, |own| own.start as i16) else {
            return fault(format!("{block} is not the address of a block"));
        };
        self.blocks.remove(nth);
        Ok(0)
    }

    fn new_string(&mut self, capacity: i16) -> Served {
        if capacity < 0 {
            return fault(format!("a string cannot have {capacity} characters"));
        }
        let string = self.allocate(capacity.saturating_add(CHARACTERS))?;
        self.set(string, 0, capacity)?;
        self.set(string, LENGTH, 0).and(Ok(string))
    }

    /// Its offset in the string's block.
    fn character(&self, string: i16, at: i16) -> Served {
        match (0..self.get(string, LENGTH)?).contains(&at) {
            true => Ok(at.wrapping_add(CHARACTERS)),
            false => fault(format!("the string has no character {at}")),
        }
    }

    fn append(&mut self, string: i16, new: i16) -> Served {
        let length = self.get(string, LENGTH)?;
        if length >= self.get(string, 0)? {
            return fault("the string is full");
        }
        self.set(string, LENGTH, length + 1)?;
        self.set(string, length.wrapping_add(CHARACTERS), new).and(Ok(string))
    }

    fn characters(&self, string: i16) -> Result<Vec<i16>, Exit> {
        (0..self.get(string, LENGTH)?)
            .map(|at| self.get(string, at.wrapping_add(CHARACTERS)))
            .collect()
    }

    fn int_value(&self, string: i16) -> Served {
        let characters = self.characters(string)?;
        let is_negative = characters.first() == Some(&b'-'.into());
        let digits =
            characters[usize::from(is_negative)..].iter().map(|own| own.wrapping_sub(b'0'.into()));
        let size = digits
            .take_while(|own| (0..10).contains(own))
            .fold(0i16, |sum, own| sum.wrapping_mul(10).wrapping_add(own));
        Ok(if is_negative { size.wrapping_neg() } else { size })
    }

    fn write(&mut self, bytes: &[u8]) -> Served {
        self.out.write_all(bytes).map(|()| 0).map_err(Exit::refused)
    }

    fn print(&mut self, character: i16) -> Served {
        match character {
            NEW_LINE => self.write(b"\n"),
            BACKSPACE => self.write(b"\x08"),
            32..=126 => self.write(&[character as u8]),
            _ => self.write("■".as_bytes()),
        }
    }

    fn print_string(&mut self, string: i16) -> Served {
        self.characters(string)?.into_iter().try_fold(0, |_, own| self.print(own))
    }

    fn key(&mut self) -> Option<i16> {
        self.input.split_off_first().map(|&own| if own == b'\n' { NEW_LINE } else { own.into() })
    }

    fn read_line(&mut self) -> Served {
        if self.input.is_empty() {
            return Err(used_up());
        }
        let keys: Vec<i16> =
            std::iter::from_fn(|| self.key()).take_while(|&own| own != NEW_LINE).collect();
        let string = self.new_string(keys.len().try_into().unwrap_or(i16::MAX))?;
        keys.into_iter().try_fold(string, |string, key| self.append(string, key))
    }
}
