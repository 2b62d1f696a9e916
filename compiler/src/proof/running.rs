//! Runs a production's run rule, and keeps its code in step with it.
//!
//! The two sides meet at each read, each print and each child that is a command. Between two meetings
//! each takes finitely many steps. So they do the same even in a program that never ends.

use super::evaluate::Frame;
use super::path::{Role, Step, Stop};
use super::processor::Event;
use super::state::{Part, Prover, Store, Temporary, Value};
use super::term::{Term, ZERO};
use super::text::{Parts, Stem, Text};
use crate::load::contracts::Delivery;
use crate::model::{Command, Op, Type};

const NOTHING: Value = Value::Constant(0);

/// What the code holds whenever a loop's turn ends at one of its lines.
struct Invariant {
    line: usize,
    /// Each is a temporary, a cell of the run rule, and by how much the one exceeds the other.
    temporaries: Vec<(Text, usize, i128)>,
    /// The same for each value on the stack.
    stack: Vec<Option<(usize, i128)>>,
}

impl Prover<'_> {
    pub fn command(&mut self, command: Command, parts: &[Op], frame: &mut Frame) -> Step<Value> {
        if command == Command::While {
            return self.repeat(&parts[0], &parts[1], frame).map(|()| NOTHING);
        } else if command == Command::Fault {
            // Its message makes no difference.
            return Err(Stop::Fault);
        }
        let mut values = self.arguments(parts, frame)?;
        Ok(match (command, &values[..]) {
            (Command::Steps, _) => values.pop().unwrap_or(NOTHING),
            (Command::Phrase(at), _) => {
                Value::Phrase(self.nodes[frame.node].parts[at as usize].clone())
            }
            (Command::Invoke(action), [Value::Phrase(part), arguments @ ..]) => {
                self.invoke(part, action as usize, arguments.to_vec())?
            }
            (Command::Procedure(index), _) => {
                let body = &self.setting.model.meaning.procedures[index as usize].op;
                self.call(body, Frame { node: 0, variables: values })?
            }
            (Command::State(_), _) if self.setting.contracts.variables.is_some() => Value::State,
            (Command::NewCell, [first]) => {
                self.cells.push(first.clone());
                Value::Cell(self.cells.len() - 1)
            }
            (Command::Contents, [Value::State]) => Value::Store(self.store.clone()),
            (Command::Contents, [Value::Cell(cell)]) => self.cells[*cell].clone(),
            (Command::Assign(_), [Value::State, Value::Store(store)]) => {
                self.store = store.clone();
                NOTHING
            }
            (Command::Assign(_), [Value::Cell(cell), value]) => {
                self.cells[*cell] = value.clone();
                NOTHING
            }
            (Command::Read, _) => {
                let input = self.word("the input".into(), Role::Data, 0);
                self.meet(&Event::Read, &input).map(|()| Value::Int(input))?
            }
            (
                Command::Print,
                [
                    Value::Text(Text::Parts(Parts {
                        stem: Stem::Literal(stem),
                        zeros: Term::Int(0),
                        number,
                        suffix,
                    })),
                ],
            ) if stem.is_empty() && suffix == "\n" => {
                self.meet(&Event::Print(number.clone()), &ZERO).map(|()| NOTHING)?
            }
            _ => return Err(self.path.unsupported("a command of this run rule")),
        })
    }

    pub fn invoke(&mut self, part: &Part, action: usize, variables: Vec<Value>) -> Step<Value> {
        if let Part::Node(node) = *part
            && let Some(body) = &self.nodes[node].production.runs[action]
        {
            return self.call(&body.op, Frame { node, variables });
        }
        let child = match *part {
            Part::Child(child) if self.behaviour_of(child)?.action == action => child,
            _ => {
                let name = &self.setting.model.meaning.actions[action].name;
                return Err(self
                    .path
                    .fail(format!("the run rule does `{name}` of a child whose code does not")));
            }
        };
        if let Delivery::Nothing = self.behaviour_of(child)?.result {
            self.meet(&Event::Command(child), &ZERO)?;
            self.require_same_store(&format!("before `{}`", self.children[child].name))?;
            self.forget_store();
            return Ok(NOTHING);
        }
        let (faults, value) = self.result_of(child, &self.store.clone());
        if self.path.decide(&faults) {
            return Err(Stop::Fault);
        }
        Ok(if self.gives_truth(child) {
            Value::Bool(value.equals(&ZERO).not())
        } else {
            Value::Int(value)
        })
    }

    pub fn gives_truth(&self, child: usize) -> bool {
        let behaviour = self.children[child].contract.and_then(|own| own.behaviour.as_ref());
        behaviour
            .is_some_and(|own| self.setting.model.meaning.actions[own.action].result == Type::Bool)
    }

    fn forget_store(&mut self) {
        self.store = Store::fresh(&mut self.path);
        self.processor.store = self.store.clone();
    }

    pub fn require_same_store(&mut self, when: &str) -> Step<()> {
        let is_same = self.store.equals(&self.processor.store);
        self.path.require(&is_same, || {
            format!("{when}, a variable may not hold what the run rule gives it")
        })
    }

    /// The code's next event must be the run rule's.
    pub fn meet(&mut self, expected: &Event, input: &Term) -> Step<()> {
        self.meetings += 1;
        match (expected, self.advance(input)?) {
            (Event::Print(wanted), Event::Print(value)) => {
                self.path.require(&value.equals(wanted), || {
                    "the code may print another value than the run rule".into()
                })
            }
            (_, event) if event == *expected => Ok(()),
            (_, event) => {
                let (event, expected) = (self.describe(&event), self.describe(expected));
                Err(self.path.fail(format!("the code may {event} where it should {expected}")))
            }
        }
    }

    fn describe(&self, event: &Event) -> String {
        match event {
            Event::Read => "read".into(),
            Event::Print(_) => "print".into(),
            Event::Command(child) => format!("run `{}`", self.children[*child].name),
            Event::Fault => "fault".into(),
            Event::End => "come to its end".into(),
            Event::Exit => "jump out".into(),
        }
    }

    /// After a turn, all that a turn can change is forgotten, but for how the code's values follow the
    /// cells. If a later turn ends at the same line and keeps that, every turn does.
    fn repeat(&mut self, test: &Op, body: &Op, frame: &mut Frame) -> Step<()> {
        let (mut invariants, cells) = (Vec::<Invariant>::new(), self.cells.len());
        loop {
            let meetings = self.meetings;
            if !self.holds(test, frame)? {
                return Ok(());
            }
            self.evaluate(body, frame)?;
            if self.meetings == meetings {
                return Err(self.path.unsupported("a loop whose turn runs no command"));
            }
            self.require_same_store("after a turn of the loop")?;
            let counters = (0..cells).map(|cell| self.int(self.cells[cell].clone()));
            let counters = counters.collect::<Step<Vec<Term>>>()?;
            match invariants.iter().find(|own| own.line == self.processor.next) {
                Some(invariant) => {
                    return self.require_kept(invariant, &counters).and(Err(Stop::Done));
                }
                None => invariants.push(self.generalise(&counters)),
            }
        }
    }

    fn generalise(&mut self, counters: &[Term]) -> Invariant {
        let follows = |value: &Term| {
            counters
                .iter()
                .enumerate()
                .find_map(|(cell, own)| Some((cell, value.distance_from(own)?)))
        };
        let fresh: Vec<Term> = counters
            .iter()
            .map(|_| self.word("the loop's counter".into(), Role::Data, 0))
            .collect();
        self.cells.iter_mut().zip(&fresh).for_each(|(cell, own)| *cell = Value::Int(own.clone()));
        self.forget_store();

        let (mut temporaries, written) =
            (Vec::new(), std::mem::take(&mut self.processor.temporaries));
        for (position, own) in written.iter().enumerate() {
            let differs =
                |later: &Temporary| later.name.equals(&own.name) == Some(Term::Bool(false));
            if let Some((cell, distance)) =
                follows(&own.value).filter(|_| written[position + 1..].iter().all(differs))
            {
                temporaries.push((own.name.clone(), cell, distance));
                self.processor
                    .temporaries
                    .push(Temporary { value: fresh[cell].plus(distance), ..own.clone() });
            }
        }
        if !self.setting.has_stack {
            self.processor.stack.clear();
        }
        let stack: Vec<_> = self.processor.stack.iter().map(follows).collect();
        let value = |own: &Option<(usize, i128)>| match *own {
            Some((cell, distance)) => fresh[cell].plus(distance),
            None => self.path.fresh("Int"),
        };
        self.processor.stack = stack.iter().map(value).collect();
        Invariant { line: self.processor.next, temporaries, stack }
    }

    fn require_kept(&mut self, invariant: &Invariant, counters: &[Term]) -> Step<()> {
        let depth = if self.setting.has_stack { self.processor.stack.len() } else { 0 };
        let mut is_kept = Term::Bool(depth == invariant.stack.len());
        for (value, follows) in self.processor.stack.iter().zip(&invariant.stack) {
            if let &Some((cell, distance)) = follows {
                is_kept = is_kept.and(&value.equals(&counters[cell].plus(distance)));
            }
        }
        for (name, cell, distance) in &invariant.temporaries {
            is_kept = is_kept.and(&self.temporary(name)?.equals(&counters[*cell].plus(*distance)));
        }
        self.path.require(&is_kept, || {
            "the code's count may not keep step with the run rule's loop".into()
        })
    }
}
