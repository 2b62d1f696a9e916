//! Runs a whole program: from the text of its input to the text of its output.

use super::ast::Program;
use super::interpreter::{Event, Interpreter, Stop};
use super::lexicon::Dialect;
use crate::{Ending, Error, Run, Settings};
use std::collections::BTreeMap;
use std::io::Write;

impl Dialect {
    /// Reads an input: integers, which in IMP each follow a name and `=`.
    pub fn parse_input(self, text: &str) -> Result<Vec<(&str, i128)>, Error> {
        let separates =
            |c: char| c.is_whitespace() || c == ',' || (c == '=' && self == Dialect::Imp);
        let mut items = text.split(separates).filter(|item| !item.is_empty());
        let complain = |item: &str, wanted: &str| {
            let start = item.as_ptr().addr() - text.as_ptr().addr();
            Error::syntax(start..start + item.len(), format!("expected {wanted} in the input"))
        };
        let mut values = Vec::new();
        while let Some(mut item) = items.next() {
            let mut name = "";
            if self == Dialect::Imp {
                let numeral =
                    items.next().filter(|_| item.starts_with(|c: char| c.is_ascii_alphabetic()));
                (name, item) = (item, numeral.ok_or_else(|| complain(item, "`name=value`"))?);
            }
            let digits = item.strip_prefix(['-', '+']).unwrap_or(item);
            if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                return Err(complain(item, "an integer"));
            }
            values.push((name, item.parse().unwrap_or(i128::MAX)));
        }
        Ok(values)
    }
}

impl Program {
    /// Runs a well-formed program. `watcher` is told each event. An error points into the input.
    pub fn run(
        &self,
        input: &str,
        settings: &Settings,
        out: &mut dyn Write,
        mut watcher: Option<&mut dyn FnMut(Event)>,
    ) -> Result<Run, Error> {
        let input = self.dialect.parse_input(input)?;
        let (shares_lines, mut line_is_open) = (self.dialect == Dialect::WrenPlus, false);
        let listener = |event: Event| {
            watcher.iter_mut().for_each(|watcher| watcher(event));
            if let Event::Wrote(value) = event {
                if std::mem::replace(&mut line_is_open, true) {
                    put(out, " ")?;
                }
                put(out, itoa::Buffer::new().format(value))?;
            }
            if matches!((event, shares_lines), (Event::ListEnded, true) | (Event::Wrote(_), false))
            {
                line_is_open = false;
                put(out, "\n")?;
            }
            Ok(())
        };
        let budget = settings.steps.unwrap_or(u64::MAX);
        let mut interpreter = Interpreter {
            store: vec![None; self.names.len()],
            input: input.iter().map(|&(_, value)| value).collect(),
            consumed: 0,
            steps_left: budget,
            word_bits: settings.word_bits,
            listener,
        };
        let result = match self.dialect {
            Dialect::Imp => self.run_on_store(&mut interpreter, &input),
            _ => interpreter.execute(&self.body).map(|()| BTreeMap::new()),
        };
        let steps = budget - interpreter.steps_left;
        let mut show = |(name, value)| writeln!(out, "{name}={value}").map_err(|_| Stop::Refused);
        let result = result.and_then(|store| store.into_iter().try_for_each(&mut show));
        Ok(Run {
            ending: result.map_or_else(|stop| self.ending(stop), |()| Ending::Halt(None)),
            steps,
        })
    }

    fn run_on_store<'a>(
        &'a self,
        interpreter: &mut Interpreter<impl FnMut(Event) -> Result<(), Stop>>,
        input: &[(&'a str, i128)],
    ) -> Result<BTreeMap<&'a str, i64>, Stop> {
        let given = input.iter().map(|&(name, value)| Ok((name, interpreter.fit(value)?)));
        let store = given.collect::<Result<BTreeMap<_, _>, Stop>>()?;
        interpreter.store = self.names.iter().map(|name| store.get(&**name).copied()).collect();
        interpreter.execute(&self.body)?;
        let last = self
            .names
            .iter()
            .zip(&interpreter.store)
            .filter_map(|(name, value)| Some((&**name, (*value)?)));
        Ok(store.into_iter().chain(last).collect())
    }

    fn ending(&self, stop: Stop) -> Ending {
        match stop {
            Stop::DivisionByZero => Ending::Fault("division by zero".into()),
            Stop::Unset(variable) => Ending::Fault(format!(
                "`{}` is read before it is set",
                self.names[variable.index()]
            )),
            Stop::InputUsedUp => Ending::Fault("the input is used up".into()),
            Stop::OutOfSteps => Ending::Limit("the step budget ran out".into()),
            Stop::TooLarge => Ending::Limit("a value outgrew 64 bits".into()),
            Stop::Refused => Ending::Limit("the output was cut off".into()),
        }
    }
}

fn put(out: &mut dyn Write, text: &str) -> Result<(), Stop> {
    out.write_all(text.as_bytes()).map_err(|_| Stop::Refused)
}
