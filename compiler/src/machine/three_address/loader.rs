//! Resolves the names, labels and callees of three-address code.

use super::library::Routine;
use super::memory::Value;
use super::quadruple::{Operation, Quadruple, recognise};
use super::{Callee, Instruction, Program, Slot};
use crate::machine::{Listing, Malformed};
use crate::numerals;
use crate::words::Word;
use rustc_hash::FxHashMap;

struct OpenFunction {
    name: Word,
    start: usize,
    formals: usize,
}

struct Loader<'a> {
    program: Program<'a>,
    statics: FxHashMap<Word, Slot>,
    locals: FxHashMap<Word, Slot>,
    open: Option<OpenFunction>,
    functions: FxHashMap<Word, Callee>,
    /// Labels are told apart by the start of the function that they are in.
    labels: FxHashMap<(Option<usize>, Word), usize>,
    jumps: Vec<(usize, (Option<usize>, Word))>,
    calls: Vec<(usize, Word)>,
}

pub fn quadruple(listing: Listing, instruction: usize) -> Result<Quadruple, Malformed> {
    let message = || "this is no three-address instruction".into();
    recognise(listing, instruction).ok_or_else(|| Malformed { instruction, message: message() })
}

impl<'a> Program<'a> {
    pub fn load(listing: Listing<'a>) -> Result<Self, Malformed> {
        let code = Vec::with_capacity(listing.len());
        let mut loader = Loader {
            program: Program {
                listing,
                code,
                statics: vec![],
                callees: vec![],
                main: None,
                texts: vec![],
            },
            statics: FxHashMap::default(),
            locals: FxHashMap::default(),
            open: None,
            functions: FxHashMap::default(),
            labels: FxHashMap::default(),
            jumps: Vec::new(),
            calls: Vec::new(),
        };
        for instruction in 0..listing.len() {
            let decoded = loader.decode(quadruple(listing, instruction)?);
            loader
                .program
                .code
                .push(decoded.map_err(|message| Malformed { instruction, message })?);
        }
        loader.link()
    }
}

impl<'a> Loader<'a> {
    fn complain(&self, word: Word, complaint: &str) -> String {
        format!("`{}` {complaint}", self.program.listing.words().text(word))
    }

    fn decode(
        &mut self,
        Quadruple { operation, first, second, result }: Quadruple,
    ) -> Result<Instruction, String> {
        let (here, scope) = (self.program.code.len(), self.open.as_ref().map(|open| open.start));
        let mut decoded = Instruction {
            operation,
            first: Slot::NONE,
            second: Slot::NONE,
            result: Slot::NONE,
            target: 0,
        };
        let name = first.unwrap_or_default();
        match (operation, result) {
            (Operation::Function, _) if scope.is_some() => {
                return Err("the function before has no `end`".into());
            }
            (Operation::Function, _) => {
                self.open = Some(OpenFunction { name, start: here, formals: 0 })
            }
            (Operation::End, _) => self.close(here)?,
            (Operation::Formal, _) => self.formal(name)?,
            (Operation::Label, Some(label)) => {
                if self.labels.insert((scope, label), here).is_some() {
                    return Err(self.complain(label, "is defined twice"));
                }
            }
            (Operation::Goto | Operation::Branch(..), Some(label)) => {
                self.jumps.push((here, (scope, label)));
                (decoded.first, decoded.second) = (self.slot(first)?, self.slot(second)?);
            }
            (Operation::Call, _) => {
                self.calls.push((here, name));
                (decoded.second, decoded.result) = (self.slot(second)?, self.variable(result)?);
            }
            (Operation::Global, _) if scope.is_some() => {
                return Err("a global is declared outside functions".into());
            }
            (Operation::Global | Operation::Local | Operation::AddressOf, _) => {
                (decoded.first, decoded.second) = (self.variable(first)?, self.slot(second)?);
                decoded.result = self.variable(result)?;
            }
            _ => {
                (decoded.first, decoded.second) = (self.slot(first)?, self.slot(second)?);
                decoded.result = self.variable(result)?;
            }
        }
        Ok(decoded)
    }

    fn formal(&mut self, name: Word) -> Result<(), String> {
        let open = self
            .open
            .as_mut()
            .filter(|open| open.start + open.formals + 1 == self.program.code.len());
        let open = open.ok_or("`formal` belongs directly after `function`")?;
        open.formals += 1;
        match self.locals.insert(name, Slot(self.locals.len() as u32)) {
            None => Ok(()),
            Some(_) => Err(self.complain(name, "is a formal twice")),
        }
    }

    fn close(&mut self, end: usize) -> Result<(), String> {
        let OpenFunction { name, start, formals } =
            self.open.take().ok_or("there is no function to end")?;
        let callee = Callee::Function { entry: start + 1, formals, frame: self.locals.len() };
        self.locals.clear();
        self.program.code[start].target = end as u32 + 1;
        if self.program.listing.words().text(name) == "main" {
            self.program.main = Some(callee);
        }
        self.functions
            .insert(name, callee)
            .map_or(Ok(()), |_| Err(self.complain(name, "is defined twice")))
    }

    fn is_constant(&self, word: Word) -> bool {
        let stem = self.program.listing.words().stem(word);
        let special = matches!(stem, "inf" | "NaN") && word.number().is_none();
        special || !stem.starts_with(|c: char| c.is_alphabetic() || matches!(c, '_' | '$'))
    }

    fn variable(&mut self, word: Option<Word>) -> Result<Slot, String> {
        match word {
            Some(word) if self.is_constant(word) => Err(self.complain(word, "is not a variable")),
            _ => self.slot(word),
        }
    }

    /// A name that was not used outside functions is local to the one it is in.
    fn slot(&mut self, word: Option<Word>) -> Result<Slot, String> {
        let Some(word) = word else { return Ok(Slot::NONE) };
        if let Some(&slot) = self.locals.get(&word).or_else(|| self.statics.get(&word)) {
            return Ok(slot);
        }
        let value = if self.is_constant(word) { self.constant(word)? } else { Value::Unset };
        if value == Value::Unset && self.open.is_some() {
            let slot = Slot(self.locals.len() as u32);
            self.locals.insert(word, slot);
            return Ok(slot);
        }
        let slot = Slot(self.program.statics.len() as u32 | Slot::STATIC);
        self.program.statics.push(value);
        self.statics.insert(word, slot);
        Ok(slot)
    }

    fn constant(&mut self, word: Word) -> Result<Value, String> {
        if let Some(small) = word.numeral() {
            return Ok(Value::Int(small as i32));
        }
        let text = self.program.listing.words().text(word);
        if text.len() > 1 && text.starts_with('"') && text.ends_with('"') {
            self.program.texts.push(word);
            return Ok(Value::Text(self.program.texts.len() as u32 - 1));
        }
        let is_float = text.contains(|c: char| c == '.' || c.is_alphabetic());
        let value = if is_float {
            numerals::single(&text).map(Value::Float)
        } else {
            text.parse().ok().map(Value::Int)
        };
        value.ok_or_else(|| self.complain(word, "is neither a name nor a 32-bit constant"))
    }

    fn link(mut self) -> Result<Program<'a>, Malformed> {
        if let Some(open) = &self.open {
            return Err(Malformed {
                instruction: open.start,
                message: self.complain(open.name, "has no `end`"),
            });
        }
        for &(instruction, label) in &self.jumps {
            let missing = || Malformed {
                instruction,
                message: self.complain(label.1, "is no label of this function"),
            };
            self.program.code[instruction].target =
                *self.labels.get(&label).ok_or_else(missing)? as u32;
        }
        for &(instruction, name) in &self.calls {
            let library =
                || Routine::named(&self.program.listing.words().text(name)).map(Callee::Library);
            let missing =
                || Malformed { instruction, message: self.complain(name, "is not a function") };
            let callee = self.functions.get(&name).copied().or_else(library).ok_or_else(missing)?;
            self.program.code[instruction].target = self.program.callees.len() as u32;
            self.program.callees.push(callee);
        }
        Ok(self.program)
    }
}
