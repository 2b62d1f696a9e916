//! Generates well-formed programs, running each piece as it is made.
//!
//! Knowing every value lets it end its loops, avoid overflow and unwanted faults, and put
//! comparisons on their boundary.

mod branches;
mod coincidences;
mod commands;
mod conditions;
pub mod enumerate;
mod faults;
mod idioms;
mod integers;
mod kinds;
mod loops;
pub mod near_miss;
mod repeats;
mod shapes;
mod stale;
mod style;

use super::input::{self, Silent};
use crate::languages::names::Naming;
use crate::model::Dice;
use crate::model::{Case, Options};
use faithful_reference::imperative::{
    Command, Declaration, Dialect, Expr, Program, Stop, Type, Variable,
};
use style::{Fault, Style};

/// The most steps that one piece of a program may take.
const TRIAL_STEPS: u64 = 4_000;

/// An expression and its value where it is first evaluated.
type Valued = (Expr, i64);

struct Slot {
    ty: Type,
    /// Its value has not reached the output.
    unseen: bool,
    /// It steers a loop that is being made, so other commands leave it alone.
    protected: bool,
}

struct Snapshot {
    store: Vec<Option<i64>>,
    consumed: usize,
}

struct Generator<'a, 'b> {
    dice: &'a mut Dice<'b>,
    dialect: Dialect,
    style: Style,
    names: Vec<String>,
    slots: Vec<Slot>,
    state: Silent,
    /// Roughly how many more nodes to make.
    fuel: i32,
    depth: usize,
    /// Expressions to repeat: integer ones, and conditions.
    memory: [Vec<Expr>; 2],
    last_stored: Option<Variable>,
    /// What the next command should change, because something nearby depends on it.
    focus: Option<Variable>,
    /// How many more leaves to make before a deliberate fault.
    fault_in: Option<usize>,
}

pub fn generate(
    dice: &mut Dice,
    dialect: Dialect,
    features: &[&str],
    options: &Options,
) -> Case<Program> {
    let style = Style::draw(
        dice,
        &|feature| features.contains(&feature) && options.allows(feature),
        options,
    );
    let mut generator = Generator {
        fuel: style.size,
        fault_in: (style.fault == Some(Fault::Anywhere))
            .then(|| dice.below(style.size as usize / 3 + 1)),
        dice,
        dialect,
        style,
        names: Vec::with_capacity(8),
        slots: Vec::with_capacity(8),
        state: input::silent(options.word_bits),
        depth: 0,
        memory: Default::default(),
        last_stored: None,
        focus: None,
    };
    generator.case()
}

impl Generator<'_, '_> {
    fn case(&mut self) -> Case<Program> {
        let mut body = Vec::with_capacity(16);
        let first_values = self.begin(&mut body);
        self.maybe_large_shape(&mut body);
        if self.style.ladder {
            self.ladder(&mut body);
        }
        while self.fuel > 0 && !self.dice.is_spent() {
            self.command(&mut body);
        }
        self.show_all(&mut body);
        if self.style.fault == Some(Fault::AtTheEnd) {
            self.end_in_fault(&mut body);
        }
        let short = usize::from(self.fault_in.is_some() && self.dice.percent(50));
        let read = self.state.input[..self.state.consumed.saturating_sub(short)]
            .iter()
            .map(|&value| ("", value as i64));
        let input = input::text(
            first_values
                .iter()
                .zip(&self.names)
                .map(|(&value, name)| (name.as_str(), value))
                .chain(read),
        );
        let (name, declarations) = if self.dialect.is_wren() {
            (self.program_name(), self.declarations())
        } else {
            Default::default()
        };
        let mut case = Case {
            program: Program {
                dialect: self.dialect,
                name,
                names: std::mem::take(&mut self.names),
                declarations,
                body,
            },
            input,
        };
        // A name that only the input has is free for a translator to use as a temporary.
        if self.dialect == Dialect::Imp {
            super::tidy::tidy(&mut case);
        }
        case
    }

    /// Gives a few variables their first values. In IMP the input does, and they are returned.
    fn begin(&mut self, body: &mut Vec<Command>) -> Vec<i64> {
        let mut given = Vec::new();
        let (reads, count) = (self.style.reads, 1 + self.dice.below(self.style.variables.min(3)));
        for _ in 0..count {
            let variable = self.fresh(Type::Integer);
            if reads && self.dialect == Dialect::Imp {
                given.push(self.number());
                self.state.store[variable.index()] = given.last().copied();
            } else if reads && self.dice.percent(70) {
                self.read_into(vec![variable], body);
            } else {
                let value = self.number();
                let constant = self.constant(value);
                self.store(variable, constant, body);
            }
        }
        given
    }

    fn program_name(&mut self) -> String {
        match self.style.naming {
            Naming::Plain => "p".into(),
            naming => Some(naming.fresh(self.dice, self.dialect.keywords(), &self.names))
                .filter(|_| self.dice.percent(30))
                .unwrap_or("p".into()),
        }
    }

    fn declarations(&mut self) -> Vec<Declaration> {
        let mut order: Vec<usize> = (0..self.slots.len()).collect();
        if self.dice.percent(30) {
            self.dice.shuffle(&mut order);
        }
        let apart = self.dice.pick(&[0, 0, 30, 100]);
        let mut declarations: Vec<Declaration> = Vec::new();
        for index in order {
            let (variable, ty) = (Variable::new(index), self.slots[index].ty);
            match declarations
                .iter_mut()
                .rfind(|declared| declared.ty == ty)
                .filter(|_| !self.dice.percent(apart))
            {
                Some(declared) => declared.variables.push(variable),
                None => declarations.push(Declaration { variables: vec![variable], ty }),
            }
        }
        declarations
    }

    fn fresh(&mut self, ty: Type) -> Variable {
        let mut name = self.style.naming.fresh(self.dice, self.dialect.keywords(), &self.names);
        // Only IMP tells the cases apart.
        if self.dialect == Dialect::Imp
            && self.style.naming != Naming::Plain
            && self.dice.percent(30)
        {
            name = Some(name.to_uppercase())
                .filter(|capitals| !self.names.contains(capitals))
                .unwrap_or(name);
        }
        self.names.push(name);
        self.slots.push(Slot { ty, unseen: false, protected: false });
        self.state.store.push(None);
        Variable::new(self.slots.len() - 1)
    }

    /// A random variable that `fits`, which is given its slot and its value.
    fn any_variable(&mut self, fits: impl Fn(&Slot, Option<i64>) -> bool) -> Option<Variable> {
        let start = self.dice.below(self.slots.len());
        let mut around = (start..self.slots.len()).chain(0..start);
        around.find(|&index| fits(&self.slots[index], self.state.store[index])).map(Variable::new)
    }

    /// A variable, with its value or 0.
    fn current(&self, variable: Variable) -> Valued {
        (Expr::Variable(variable), self.state.store[variable.index()].unwrap_or(0))
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot { store: self.state.store.clone(), consumed: self.state.consumed }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.state.store.fill(None);
        self.state.store[..snapshot.store.len()].copy_from_slice(&snapshot.store);
        self.state.consumed = snapshot.consumed;
    }

    /// Makes something that is not reached, as if it were.
    fn unreached<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.snapshot();
        let made = make(self);
        self.restore(&before);
        made
    }

    /// Runs commands from an earlier state. If they do not end well, that state is kept.
    fn try_from(&mut self, before: &Snapshot, commands: &[Command]) -> bool {
        for _ in 0..2 {
            self.restore(before);
            self.state.steps_left = TRIAL_STEPS;
            match self.state.execute(commands) {
                Ok(()) => return true,
                Err(Stop::InputUsedUp) => self.supply_input(24),
                Err(_) => break,
            }
        }
        self.restore(before);
        false
    }

    /// The value of an expression that has no side effect.
    fn value_of(&mut self, expr: &Expr) -> Option<i64> {
        self.state.steps_left = TRIAL_STEPS;
        self.state.evaluate(expr).ok()
    }

    fn supply_input(&mut self, count: usize) {
        while self.state.input.len() < self.state.consumed + count {
            let value = self.number();
            self.state.input.push(value.into());
        }
    }
}
