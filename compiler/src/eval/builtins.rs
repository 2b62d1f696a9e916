//! The built-in functions of the notation.

use super::interpreter::{Cause, Evaluated, Interpreter};
use crate::heap::{self, length};
use crate::model::{Bits, Builtin, Op, Type, Value};
use crate::numerals;
use crate::words::Word;

impl Interpreter<'_> {
    #[inline(never)]
    pub fn builtin(&mut self, builtin: Builtin, ty: &Type, arguments: &[Op]) -> Evaluated {
        let subject = self.value(&arguments[0])?;
        let others = &arguments[1..];
        match (builtin, ty) {
            (Builtin::Upper | Builtin::Lower | Builtin::Stem, _) => {
                Ok(self.respell(builtin, Word(subject)).0)
            }
            (_, Type::Text) => self.on_text(builtin, Word(subject), others),
            (Builtin::Length, _) => Ok(length(subject) as Value),
            (Builtin::Text, _) => {
                let text = self.inspect(|values| values.text(ty, subject))?;
                self.intern(&text)
            }
            (_, Type::Sequence(item)) => self.on_sequence(builtin, item, subject, others),
            (_, Type::Code) => self.on_sequence(builtin, ty, subject, others),
            (_, Type::Set(key) | Type::Map(key, _)) => self.on_table(builtin, key, subject, others),
            (Builtin::Int, Type::Float) => match f64::from_bits(subject) {
                number if number.abs() < 2f64.powi(63) => Ok(number as i64 as Value),
                number => {
                    Err(self.stop(Cause::Overflow, format!("{number} does not fit in an integer")))
                }
            },
            (Builtin::Character | Builtin::Wrap | Builtin::Bits(_), _) => {
                self.on_int(builtin, subject, others)
            }
            (Builtin::Range, _) => {
                let count = (subject as i64).max(0) as usize;
                self.spend(count).map(|()| self.heap.sequence(0..count as Value))
            }
            (Builtin::Float, _) => Ok((subject as i64 as f64).to_bits()),
            (Builtin::Single, Type::Int) => Ok(f64::from(subject as i64 as f32).to_bits()),
            (Builtin::Single, _) => Ok(f64::from(f64::from_bits(subject) as f32).to_bits()),
            _ => Ok(subject),
        }
    }

    fn on_int(&mut self, builtin: Builtin, number: Value, others: &[Op]) -> Evaluated {
        let other = others.first().map_or(Ok(0), |other| self.value(other))?;
        match builtin {
            Builtin::Bits(Bits::And) => Ok(number & other),
            Builtin::Bits(Bits::Or) => Ok(number | other),
            Builtin::Bits(Bits::Xor) => Ok(number ^ other),
            Builtin::Bits(Bits::Add) => Ok(number.wrapping_add(other)),
            Builtin::Bits(Bits::Subtract) => Ok(number.wrapping_sub(other)),
            Builtin::Bits(Bits::Multiply) => Ok(number.wrapping_mul(other)),
            Builtin::Bits(Bits::Divide) => {
                number.checked_div(other).ok_or_else(|| self.error("division by zero"))
            }
            Builtin::Bits(Bits::ShiftLeft) if other < 64 => Ok(number << other),
            Builtin::Bits(Bits::ShiftRight) if other < 64 => Ok(number >> other),
            Builtin::Bits(_) => Err(self.error("a shift is by 0 to 63 bits")),
            Builtin::Wrap if (1..=64).contains(&other) => {
                Ok(((number << (64 - other)) as i64 >> (64 - other)) as Value)
            }
            Builtin::Wrap => Err(self.error("a word has from 1 to 64 bits")),
            _ => match u32::try_from(number).ok().and_then(char::from_u32) {
                Some(character) => self.intern(character.encode_utf8(&mut [0; 4])),
                None => Err(self.error(format!("no character has the number {}", number as i64))),
            },
        }
    }

    fn respell(&mut self, builtin: Builtin, word: Word) -> Word {
        let stem = self.heap.words.stem(word);
        if builtin == Builtin::Stem {
            let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
            if letters.len() == stem.len() {
                return word.without_number();
            }
            let letters = letters.to_owned();
            return self.heap.words.intern(&letters);
        }
        self.heap.words.recase(word, builtin == Builtin::Upper)
    }

    fn position(&mut self, index: Value, count: usize) -> Evaluated<usize> {
        if index < count as Value {
            return Ok(index as usize);
        }
        Err(self.error(format!("there is no item {} among {count}", index as i64)))
    }

    /// The part that a selecting function takes from `count` items.
    fn selection(
        &mut self,
        builtin: Builtin,
        count: usize,
        others: &[Op],
    ) -> Evaluated<(usize, usize)> {
        let given = others.first().map_or(Ok(0), |argument| self.value(argument))?;
        let clamped = (given as i64).clamp(0, count as i64) as usize;
        Ok(match builtin {
            Builtin::Take => (0, clamped),
            Builtin::Drop => (clamped, count - clamped),
            Builtin::Rest => (self.position(0, count)? + 1, count - 1),
            Builtin::Last => (self.position(0, count)? + count - 1, 1),
            _ => (self.position(given, count)?, 1),
        })
    }

    fn on_sequence(
        &mut self,
        builtin: Builtin,
        item: &Type,
        all: Value,
        others: &[Op],
    ) -> Evaluated {
        if builtin == Builtin::Last {
            self.position(0, length(all))?;
            return Ok(self.heap.last(all));
        }
        let all = self.heap.flatten(all);
        let cells = heap::pointer(all)..heap::pointer(all) + length(all);
        self.spend(0)?;
        match builtin {
            Builtin::Word => {
                let index = self.value(&others[0])?;
                let first = cells.start + self.position(0, cells.len())?;
                let words = self.heap.cells[first];
                let index = self.position(index, length(words))?;
                Ok(self.heap.items(words)[index])
            }
            Builtin::Reverse => {
                let start = self.heap.cells.len();
                self.heap.cells.extend_from_within(cells);
                self.heap.cells[start..].reverse();
                Ok(heap::pack(length(all), start))
            }
            Builtin::Contains => {
                let wanted = self.value(&others[0])?;
                self.spend(cells.len())?;
                for cell in cells {
                    if self.equal(item, self.heap.cells[cell], wanted)? {
                        return Ok(true.into());
                    }
                }
                if *item == Type::Text {
                    self.note_miss(Word(wanted), all, true);
                }
                Ok(false.into())
            }
            _ => {
                let (skipped, taken) = self.selection(builtin, cells.len(), others)?;
                let start = cells.start + skipped;
                let single = matches!(builtin, Builtin::Index | Builtin::First);
                Ok(if single { self.heap.cells[start] } else { heap::pack(taken, start) })
            }
        }
    }

    fn on_table(
        &mut self,
        builtin: Builtin,
        key: &Type,
        mut table: Value,
        others: &[Op],
    ) -> Evaluated {
        if builtin == Builtin::Keys {
            let entries = self.inspect(|values| values.sorted(key, table))?;
            return Ok(self.heap.sequence(entries.into_iter().map(|(key, _)| key)));
        } else if builtin == Builtin::Put {
            for pair in others.chunks(2) {
                let (given, value) = (self.value(&pair[0])?, self.value(&pair[1])?);
                table = self.put(key, table, given, value)?;
            }
            return Ok(table);
        }
        let given = self.value(&others[0])?;
        if builtin == Builtin::Union {
            return self.union(key, table, given);
        }
        match (builtin, self.find(key, table, given)?) {
            (Builtin::Contains, found) => Ok(found.is_some().into()),
            (_, Some(value)) => Ok(value),
            (Builtin::Get, None) => self.value(&others[1]),
            (_, None) => self.no_key(key, given),
        }
    }

    /// `name in table` or `table[name]`, which is most of what an interpreter does.
    #[inline(never)]
    pub fn look_up_name(&mut self, builtin: Builtin, table: &Op, name: &Op) -> Evaluated {
        let (table, name) = (self.value(table)?, self.value(name)?);
        match (builtin, self.find_name(table, Word(name))) {
            (Builtin::Contains, found) => Ok(found.is_some().into()),
            (_, Some(value)) => Ok(value),
            (_, None) => self.no_key(&Type::Text, name),
        }
    }

    #[cold]
    fn no_key(&mut self, ty: &Type, key: Value) -> Evaluated {
        let missing = self.inspect(|values| values.text(ty, key))?;
        Err(self.error(format!("the map has no key `{missing}`")))
    }

    fn on_text(&mut self, builtin: Builtin, word: Word, others: &[Op]) -> Evaluated {
        if let (Builtin::Int, [], Some(number)) = (builtin, others, word.numeral()) {
            return Ok(number.into());
        }
        let text = self.heap.words.text(word).into_owned();
        self.spend(text.len() / size_of::<Value>())?;
        let number = match builtin {
            Builtin::Error => return Err(self.stop(Cause::Refusal, text)),
            Builtin::Length => return Ok(text.chars().count() as Value),
            Builtin::Reverse => return self.intern(&text.chars().rev().collect::<String>()),
            Builtin::Contains => {
                let part = Word(self.value(&others[0])?);
                return Ok(text.contains(&*self.heap.words.text(part)).into());
            }
            Builtin::Ordinal => text.chars().next().map(Value::from),
            Builtin::Float => numerals::double(&text).map(f64::to_bits),
            Builtin::Single => numerals::single(&text).map(|number| f64::from(number).to_bits()),
            Builtin::Int => {
                let radix = others.first().map_or(Ok(10), |radix| self.value(radix))?;
                let read = |radix| i64::from_str_radix(&text, radix as u32).ok();
                Some(radix)
                    .filter(|radix| (2..=36).contains(radix))
                    .and_then(read)
                    .map(|n| n as Value)
            }
            _ => {
                let (skipped, taken) = self.selection(builtin, text.chars().count(), others)?;
                return self.intern(&text.chars().skip(skipped).take(taken).collect::<String>());
            }
        };
        number.ok_or_else(|| {
            let is_numeral = !text.is_empty() && text.chars().all(|c| c.is_ascii_hexdigit());
            let cause = if is_numeral { Cause::Overflow } else { Cause::Error };
            self.stop(cause, format!("`{text}` does not convert to a 64-bit number"))
        })
    }
}
