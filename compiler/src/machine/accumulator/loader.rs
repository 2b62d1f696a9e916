//! Decodes instructions, and resolves their labels and locations.

use super::opcodes::{MNEMONICS, Opcode, opcode};
use super::{Instruction, Program, STACK, UNSET};
use crate::machine::{Aliases, Listing, Malformed};
use crate::model::Value;
use crate::problem::nearest;
use crate::words::Word;
use rustc_hash::{FxBuildHasher, FxHashMap};

struct Loader<'a, 'b> {
    program: Program<'a>,
    aliases: &'b Aliases,
    /// For each stem, the instruction that it has been found to name.
    mnemonics: Vec<Option<Mnemonic>>,
    /// Each name's cell, and whether it is a constant.
    cells: FxHashMap<Word, (u32, bool)>,
    labels: FxHashMap<Word, u32>,
    jumps: Vec<(usize, Word)>,
}

#[derive(Clone, Copy)]
struct Mnemonic {
    opcode: Opcode,
    /// If a cell follows it, whether that is written.
    writes: Option<bool>,
}

impl<'a> Program<'a> {
    pub fn load(
        listing: Listing<'a>,
        has_stack: bool,
        aliases: &Aliases,
    ) -> Result<Self, Malformed> {
        let (size, few) = (listing.len(), listing.len() / 4 + 4);
        let (code, cells, names) =
            (Vec::with_capacity(size), Vec::with_capacity(few), Vec::with_capacity(few));
        let program = Program { listing, code, cells, names, has_stack, feeds_lines: false };
        let mut loader = Loader {
            program,
            aliases,
            mnemonics: vec![None; listing.words().stems()],
            cells: FxHashMap::with_capacity_and_hasher(few, FxBuildHasher),
            labels: FxHashMap::with_capacity_and_hasher(few, FxBuildHasher),
            jumps: Vec::with_capacity(few),
        };
        for instruction in 0..size {
            let row = listing.row(instruction);
            let decoded = loader.familiar(row).map_or_else(|| loader.decode(row), Ok);
            loader
                .program
                .code
                .push(decoded.map_err(|message| Malformed { instruction, message })?);
        }
        let Loader { mut program, labels, jumps, .. } = loader;
        for (instruction, label) in jumps {
            program.code[instruction].operand = *labels.get(&label).ok_or_else(|| Malformed {
                instruction,
                message: format!("the label `{}` is not defined", listing.words().text(label)),
            })?;
        }
        Ok(program)
    }
}

impl Loader<'_, '_> {
    /// Most instructions are a mnemonic that has been seen, and a cell that has been too.
    #[inline]
    fn familiar(&self, row: &[Value]) -> Option<Instruction> {
        let &[mnemonic, operand] = row else { return None };
        let Mnemonic { opcode, writes } = self.known(Word(mnemonic))?;
        let writes = writes?;
        let &(operand, is_constant) = self.cells.get(&Word(operand))?;
        (!(writes & is_constant)).then_some(Instruction { opcode, operand })
    }

    #[inline]
    fn known(&self, word: Word) -> Option<Mnemonic> {
        self.mnemonics[word.stem()].filter(|_| word.number().is_none())
    }

    fn learn(&mut self, word: Word, mnemonic: Mnemonic) {
        if word.number().is_none() {
            self.mnemonics[word.stem()] = Some(mnemonic);
        }
    }

    #[inline]
    fn opcode(&mut self, word: Value) -> Option<Opcode> {
        self.known(Word(word)).map(|known| known.opcode).or_else(|| {
            let opcode = self.look_up(Word(word))?;
            self.learn(Word(word), Mnemonic { opcode, writes: None });
            Some(opcode)
        })
    }

    fn look_up(&self, word: Word) -> Option<Opcode> {
        if self.aliases.is_empty()
            && word.number().is_none()
            && let Some(found) = opcode(self.program.words().stem(word))
        {
            return Some(found);
        } else if self.aliases.is_empty() && word.number().is_some() {
            return None;
        }
        let spelling = self.program.words().text(word);
        let alias = self.aliases.iter().find(|(from, _)| from.eq_ignore_ascii_case(&spelling));
        opcode(&alias.map_or(&*spelling, |(_, to)| to).to_ascii_uppercase())
    }

    fn is_colon(&self, word: Value) -> bool {
        Word(word).number().is_none() && self.program.words().stem(Word(word)) == ":"
    }

    fn decode(&mut self, mut row: &[Value]) -> Result<Instruction, String> {
        while let [label, colon, rest @ ..] = row
            && self.is_colon(*colon)
        {
            self.define(*label)?;
            row = rest;
        }
        let (opcode, operand) = match *row {
            [] => (Opcode::Nothing, None),
            [first, ref rest @ ..] => match (self.opcode(first), rest) {
                (Some(opcode), []) => (opcode, None),
                (Some(opcode), &[operand]) => (opcode, Some(operand)),
                (None, &[second]) if self.opcode(second) == Some(Opcode::Label) => {
                    (Opcode::Label, Some(first))
                }
                (Some(_), _) => return Err("an instruction has at most one operand".into()),
                (None, _) => return Err(self.unknown(row)),
            },
        };
        let on_stack = self.program.has_stack;
        use Opcode::*;
        let operand = match (opcode, operand.map(Word)) {
            (Load | Store, _) if on_stack => {
                return Err("the stack machine has `PUSH` and `POP` for this".into());
            }
            (Push | Pop, _) if !on_stack => {
                return Err("the accumulator machine has no stack".into());
            }
            (Label, Some(label)) => self.define(label.0).map(|()| 0)?,
            (Jump | JumpIf(_), Some(label)) => {
                self.jumps.push((self.program.code.len(), label));
                0
            }
            (Store | Pop | Get, Some(name)) => self.access(Word(row[0]), opcode, name, true)?,
            (Load | Push | Put, Some(name)) => self.access(Word(row[0]), opcode, name, false)?,
            (Add | Subtract | Multiply | Divide | And | Or, Some(name)) if !on_stack => {
                self.access(Word(row[0]), opcode, name, false)?
            }
            (Add | Subtract | Multiply | Divide | And | Or | Get | Put, None) if on_stack => STACK,
            (Not | Test(_) | Nothing | Halt | LineFeed, None) => 0,
            (_, Some(_)) => return Err("this instruction takes no operand".into()),
            (_, None) => return Err("this instruction needs an operand".into()),
        };
        self.program.feeds_lines |= opcode == LineFeed;
        Ok(Instruction { opcode, operand })
    }

    fn define(&mut self, label: Value) -> Result<(), String> {
        match self.labels.insert(Word(label), self.program.code.len() as u32) {
            None => Ok(()),
            Some(_) => Err(format!(
                "the label `{}` is defined twice",
                self.program.words().text(Word(label))
            )),
        }
    }

    /// The cell of an operand.
    fn access(
        &mut self,
        mnemonic: Word,
        opcode: Opcode,
        name: Word,
        writes: bool,
    ) -> Result<u32, String> {
        self.learn(mnemonic, Mnemonic { opcode, writes: Some(writes) });
        let program = &mut self.program;
        let (cell, is_constant) = *self.cells.entry(name).or_insert_with(|| {
            let is_constant = name.numeral().is_some() || is_constant(program, name);
            program.cells.push(match name.numeral() {
                Some(small) => small.into(),
                None if is_constant => program.words().text(name).parse().unwrap_or(UNSET),
                None => UNSET,
            });
            program.names.push(name);
            (program.cells.len() as u32 - 1, is_constant)
        });
        if writes && is_constant {
            return Err(format!("`{}` is a constant, not a location", program.words().text(name)));
        }
        Ok(cell)
    }

    #[cold]
    fn unknown(&self, row: &[Value]) -> String {
        // In `L1 LABLE` the mnemonic is the second word.
        let second = row.len() == 2 && Word(row[0]).number().is_some();
        let word = self.program.words().text(Word(row[usize::from(second)]));
        let known = nearest(&word, MNEMONICS.iter().copied()).unwrap_or_default();
        format!(
            "unknown mnemonic `{word}`; the nearest is `{known}`, and `--alias {word}={known}` would accept it"
        )
    }
}

#[inline]
pub fn is_constant(program: &Program, name: Word) -> bool {
    let stem = program.words().stem(name);
    let digits = stem.strip_prefix(['-', '+']).unwrap_or(stem);
    digits.bytes().all(|byte| byte.is_ascii_digit())
        && (name.number().is_some() || !digits.is_empty())
}
