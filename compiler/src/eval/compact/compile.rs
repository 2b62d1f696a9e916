//! Turns a plan into instructions, with small functions written out where they are called.

use super::{Address, Compact, Detour, Instruction};
use crate::eval::plan::{Plan, Step};
use crate::heap;
use crate::model::{Builtin, Effect, Model, Op, Place, Production, Rule, Type, Value};
use crate::notation::ast::Arithmetic;
use crate::words::{Word, Words};
use rustc_hash::FxHashMap;

/// The most operations of a function that is written out, and of all those in one rule.
const MAX_INLINED: usize = 100;
const MAX_INLINED_IN_A_RULE: usize = 400;

struct Compiler<'a> {
    model: &'a Model,
    words: &'a Words,
    compact: Compact,
    constants: FxHashMap<Value, Address>,
    /// No value in these outlives its rule, so every rule uses the same ones.
    temporaries: Vec<Address>,
    temporaries_in_use: usize,
    /// The parameters and `let` values of the function or rule at hand.
    variables: Vec<Address>,
    inlined: usize,
}

impl Compact {
    pub fn new(model: &Model, words: &Words, plan: &Plan) -> Self {
        let mut compiler = Compiler {
            model,
            words,
            compact: Compact::default(),
            constants: FxHashMap::default(),
            temporaries: Vec::new(),
            temporaries_in_use: 0,
            variables: Vec::new(),
            inlined: 0,
        };
        for visit in 0..plan.most_visits() as u32 {
            for (index, production) in model.productions.iter().enumerate() {
                compiler.compact.entries.push(compiler.here());
                if visit < plan.visits_to(production.symbols[0]) as u32 {
                    compiler.visit(production, &plan.steps[plan.entry(index, visit) as usize..]);
                }
            }
        }
        compiler.compact
    }
}

impl Compiler<'_> {
    fn visit(&mut self, production: &Production, steps: &[Step]) {
        for step in steps {
            match *step {
                Step::Copy { from, to } => {
                    self.emit(Instruction::Copy(Address::attribute(to), Address::attribute(from)));
                }
                Step::Rule(rule) => {
                    let rule = &production.rules[rule as usize];
                    (self.temporaries_in_use, self.inlined) = (0, 0);
                    if let Effect::Define(place) = rule.effect {
                        self.store(&rule.value, Address::attribute(place));
                    } else {
                        let holds = self.value(&rule.value);
                        self.emit(Instruction::Require(holds));
                    }
                }
                Step::Visit { occurrence, visit } => {
                    let symbol = production.symbols[occurrence as usize];
                    let visit = visit * self.model.productions.len() as u32;
                    let look = self.look(occurrence, symbol);
                    self.emit(look.unwrap_or(Instruction::Visit { occurrence, visit }));
                }
                Step::Leave => return self.emit(Instruction::Leave),
            }
        }
    }

    /// An operator, say, only gives a constant, and needs no visit.
    fn look(&self, occurrence: u32, symbol: usize) -> Option<Instruction> {
        let Model { symbols, productions, .. } = self.model;
        let place = Place::new(0, 0);
        let constant = |production: &Production| match &production.rules[..] {
            [rule @ Rule { value: Op::Constant(value), .. }] if rule.target() == Some(place) => {
                self.model.children(production).next().is_none().then_some(*value)
            }
            _ => None,
        };
        let own = &symbols[symbol].productions;
        own.iter().all(|&index| constant(&productions[index]).is_some()).then(|| {
            let by_production = productions.iter().map(|any| constant(any).unwrap_or(0)).collect();
            let to = Address::attribute(Place { occurrence, ..place });
            Instruction::Look { to, occurrence, by_production }
        })
    }

    fn value(&mut self, op: &Op) -> Address {
        match op {
            Op::Constant(value) => self.constant(*value),
            Op::Attribute(place) => Address::attribute(*place),
            Op::Variable(index) => self.variables[*index as usize],
            _ => {
                let to = self.temporary();
                self.store(op, to);
                to
            }
        }
    }

    fn both(&mut self, [left, right]: &[Op; 2]) -> [Address; 2] {
        [self.value(left), self.value(right)]
    }

    fn all(&mut self, ops: &[Op]) -> Box<[Address]> {
        ops.iter().map(|op| self.value(op)).collect()
    }

    fn store(&mut self, op: &Op, to: Address) {
        let instruction = match op {
            Op::Constant(_) | Op::Attribute(_) | Op::Variable(_) => {
                Instruction::Copy(to, self.value(op))
            }
            Op::Let(parts) => return self.bind(parts, to),
            Op::If(branch, parts) => return self.choose(parts.each_ref(), Some(*branch), to),
            Op::And(parts) => {
                return self.choose([&parts[0], &parts[1], &Op::Constant(0)], None, to);
            }
            Op::Or(parts) => {
                return self.choose([&parts[0], &Op::Constant(1), &parts[1]], None, to);
            }
            Op::Append(parts) => return self.append(parts, to),
            Op::Call(function, arguments) => return self.call(*function, arguments, to),
            Op::Not(test) => Instruction::Same(to, [self.value(test), self.constant(0)]),
            Op::Same(parts) => Instruction::Same(to, self.both(parts)),
            Op::Int(Arithmetic::Add, parts) => Instruction::Add(to, self.both(parts)),
            Op::Int(arithmetic, parts) => Instruction::Int(to, *arithmetic, self.both(parts)),
            Op::Record(tag, fields) if fields.is_empty() => {
                Instruction::Copy(to, self.constant(heap::pack(*tag as usize, 0)))
            }
            Op::Record(tag, fields) => Instruction::Record(to, *tag, self.all(fields)),
            Op::Field(field) => Instruction::Field(to, self.value(&field.0), field.1[..].into()),
            Op::Is(tag, of) => {
                let record = self.value(of);
                self.emit(Instruction::Length(to, record));
                Instruction::Same(to, [to, self.constant((*tag).into())])
            }
            Op::Token(occurrence) => Instruction::Token(to, *occurrence),
            Op::Decimal(number) => self.numbered(Word::EMPTY, number, to),
            Op::Join(_) => match self.as_numbered(op) {
                Some((stem, number)) => self.numbered(stem, number, to),
                None => self.detour(op, to),
            },
            Op::Code(rows) => match as_pair(op) {
                Some(words) => Instruction::Pair(to, self.both(words)),
                None => Instruction::Code(to, rows.iter().map(|row| self.all(row)).collect()),
            },
            Op::Builtin(builtin, typed) => match (builtin, &typed.0, &*typed.1) {
                (Builtin::Length, ty, [of]) if *ty != Type::Text => {
                    Instruction::Length(to, self.value(of))
                }
                (Builtin::Word, _, [code, index]) => {
                    Instruction::Word(to, [self.value(code), self.value(index)])
                }
                _ => self.detour(op, to),
            },
            _ => self.detour(op, to),
        };
        self.emit(instruction);
    }

    fn bind(&mut self, [bound, body]: &[Op; 2], to: Address) {
        let bound = self.value(bound);
        self.variables.push(bound);
        self.store(body, to);
        self.variables.pop();
    }

    fn choose(&mut self, [test, yes, no]: [&Op; 3], branch: Option<u32>, to: Address) {
        let compared = match test {
            Op::Same(parts) => self.both(parts),
            _ => [self.value(test), self.constant(1)],
        };
        let to_no = self.hole();
        self.store(yes, to);
        let to_end = self.hole();
        self.compact.instructions[to_no] =
            Instruction::JumpUnlessSame { compared, target: self.here(), branch };
        self.store(no, to);
        self.compact.instructions[to_end] = Instruction::Jump(self.here());
    }

    fn append(&mut self, parts: &[Op], to: Address) {
        let mut whole = self.value(&parts[0]);
        for part in &parts[1..] {
            let append = match as_pair(part) {
                Some(words) => Instruction::AppendPair(to, whole, self.both(words)),
                None => Instruction::Append(to, [whole, self.value(part)]),
            };
            self.emit(append);
            whole = to;
        }
    }

    /// The parts of an expression such as `"T" ++ text(n)`.
    fn as_numbered<'o>(&self, op: &'o Op) -> Option<(Word, &'o Op)> {
        let Op::Join(parts) = op else { return None };
        let [Op::Constant(stem), Op::Decimal(number)] = &**parts else { return None };
        self.words.is_stem(Word(*stem)).then_some((Word(*stem), number))
    }

    fn numbered(&mut self, stem: Word, number: &Op, to: Address) -> Instruction {
        if let Op::Int(Arithmetic::Add, parts) = number
            && let [base, Op::Constant(more)] = &**parts
        {
            return Instruction::Numbered(to, stem, self.value(base), *more as i64);
        }
        Instruction::Numbered(to, stem, self.value(number), 0)
    }

    fn call(&mut self, function: u32, arguments: &[Op], to: Address) {
        let body = &self.model.functions[function as usize].body;
        if let ([number], Some((stem, Op::Variable(0)))) = (arguments, self.as_numbered(body)) {
            let name = self.numbered(stem, number, to);
            return self.emit(name);
        }

        // An argument waits among the variables, beneath any `let` of the next.
        let height = self.variables.len();
        for argument in arguments {
            let value = self.value(argument);
            self.variables.push(value);
        }
        let variables = self.variables.split_off(height);

        let size = body.descendants().count();
        let is_recalled = variables.len() == 1 && self.is_worth_recalling(body);
        if is_recalled || size > MAX_INLINED || self.inlined + size > MAX_INLINED_IN_A_RULE {
            let op = Op::Call(function, (0..variables.len() as u32).map(Op::Variable).collect());
            let kind = if is_recalled { Instruction::Recall } else { Instruction::Interpret };
            return self.emit(kind(to, Box::new(Detour { op, variables })));
        }
        self.inlined += size;
        let outer = std::mem::replace(&mut self.variables, variables);
        self.store(body, to);
        self.variables = outer;
    }

    /// Work on a string's letters is slow, and the same few names come again and again. But code
    /// bears the node that made it, and so is made anew each time.
    fn is_worth_recalling(&self, body: &Op) -> bool {
        let takes_text = |op: &Op| matches!(op, Op::Builtin(_, typed) if typed.0 == Type::Text);
        let makes_code = |body: &Op| body.descendants().any(|op| matches!(op, Op::Code(_)));
        let callee_makes_code = || {
            let mut callees =
                self.model.functions.iter().zip(self.model.functions_called([body].into_iter()));
            callees.any(|(function, is_called)| is_called && makes_code(&function.body))
        };
        body.descendants().any(takes_text) && !makes_code(body) && !callee_makes_code()
    }

    fn detour(&self, op: &Op, to: Address) -> Instruction {
        let detour = Detour { op: op.clone(), variables: self.variables.clone() };
        Instruction::Interpret(to, Box::new(detour))
    }

    fn constant(&mut self, value: Value) -> Address {
        *self.constants.entry(value).or_insert_with(|| self.compact.register(value))
    }

    fn temporary(&mut self) -> Address {
        if self.temporaries_in_use == self.temporaries.len() {
            self.temporaries.push(self.compact.register(0));
        }
        self.temporaries_in_use += 1;
        self.temporaries[self.temporaries_in_use - 1]
    }

    fn emit(&mut self, instruction: Instruction) {
        self.compact.instructions.push(instruction);
    }

    fn here(&self) -> u32 {
        self.compact.instructions.len() as u32
    }

    /// Makes room for a jump that cannot be aimed yet.
    fn hole(&mut self) -> usize {
        self.emit(Instruction::Leave);
        self.compact.instructions.len() - 1
    }
}

impl Compact {
    fn register(&mut self, value: Value) -> Address {
        self.registers.push(value);
        Address::register(self.registers.len() - 1)
    }
}

/// The words of code that is one instruction of two.
fn as_pair(op: &Op) -> Option<&[Op; 2]> {
    let Op::Code(rows) = op else { return None };
    let [row] = &**rows else { return None };
    row[..].try_into().ok()
}
