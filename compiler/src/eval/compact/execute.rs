//! Runs the compact code over a tree.

use super::memo::{Memo, Question};
use super::{Address, Compact, Detour, Instruction};
use crate::eval::interpreter::Interpreter;
use crate::eval::operations::integer;
use crate::heap::{self, Heap};
use crate::model::{Op, Value};
use crate::syntax::scanner::Token;
use crate::syntax::tree::{Node, Tree};
use crate::words::Word;
use std::slice::Iter;

/// Why the instructions stopped, other than in failure.
enum Pause<'c> {
    Done,
    /// The interpreter must give the value for this address, which answers the question.
    Detour(Address, &'c Detour, Option<Question>),
}

/// How far the walk over the tree has come.
struct Progress<'c> {
    next: Iter<'c, Instruction>,
    callers: Vec<(Node, Iter<'c, Instruction>)>,
    memo: Memo,
}

/// The tree's cells, as seen from one node. As a local, it stays in the processor's registers.
struct View<'t> {
    cells: &'t mut [Value],
    node: Node,
}

impl View<'_> {
    #[inline(always)]
    fn occurrence(&self, occurrence: u32) -> u32 {
        self.cells[(self.node - occurrence) as usize] as u32
    }

    #[inline(always)]
    fn index(&self, Address { occurrence, mask, offset }: Address) -> usize {
        ((self.occurrence(occurrence) & mask) + offset) as usize
    }

    #[inline(always)]
    fn get(&self, address: Address) -> Value {
        self.cells[self.index(address)]
    }

    #[inline(always)]
    fn both(&self, [left, right]: &[Address; 2]) -> (Value, Value) {
        (self.get(*left), self.get(*right))
    }

    #[inline(always)]
    fn set(&mut self, address: Address, value: Value) {
        self.cells[self.index(address)] = value;
    }

    #[inline(always)]
    fn production(&self, node: Node) -> usize {
        (self.cells[node as usize] >> 32) as usize
    }
}

impl Compact {
    #[inline(always)]
    fn from(&self, place: u32) -> Iter<'_, Instruction> {
        self.instructions[place as usize..].iter()
    }
}

impl Interpreter<'_> {
    /// Decorates the tree, or gives up.
    pub fn execute(&mut self, compact: &Compact) -> Option<()> {
        self.restart();
        self.node = self.tree.root;
        let next = compact.from(compact.entries[self.tree.production(self.node)]);
        let mut progress = Progress { next, callers: Vec::with_capacity(64), memo: Memo::new() };
        while let Pause::Detour(to, detour, question) = self.proceed(compact, &mut progress)? {
            let view = View { cells: &mut self.tree.cells, node: self.node };
            self.scratch.variables.clear();
            self.scratch.variables.extend(detour.variables.iter().map(|&at| view.get(at)));
            let value = self.value(&detour.op).ok()?;
            View { cells: &mut self.tree.cells, node: self.node }.set(to, value);
            question.inspect(|&question| progress.memo.note(question, value));
        }
        Some(())
    }

    #[inline(never)]
    fn proceed<'c>(
        &mut self,
        compact: &'c Compact,
        progress: &mut Progress<'c>,
    ) -> Option<Pause<'c>> {
        let Tree { cells, tokens, .. } = &mut *self.tree;
        let (heap, budget) = (&mut *self.heap, self.budget);
        let (mut next, Progress { callers, memo, .. }) = (progress.next.clone(), &mut *progress);
        let mut view = View { cells, node: self.node };
        let pause = loop {
            match next.next()? {
                Instruction::Copy(to, from) => view.set(*to, view.get(*from)),
                Instruction::Add(to, parts) => {
                    let (a, b) = view.both(parts);
                    view.set(*to, (a as i64).checked_add(b as i64)? as Value);
                }
                Instruction::Int(to, arithmetic, parts) => {
                    let (a, b) = view.both(parts);
                    view.set(*to, integer(*arithmetic, a as i64, b as i64)? as Value);
                }
                Instruction::Same(to, parts) => {
                    let (a, b) = view.both(parts);
                    view.set(*to, (a == b).into());
                }
                Instruction::Length(to, of) => view.set(*to, heap::length(view.get(*of)) as Value),
                Instruction::Numbered(to, stem, number, more) => {
                    let number = (view.get(*number) as i64).checked_add(*more)?;
                    view.set(*to, heap.words.numbered(*stem, number).0);
                }
                Instruction::Word(to, parts) => {
                    let (code, index) = view.both(parts);
                    let code = heap.flatten(code);
                    (heap.cells.len() <= budget).then_some(())?;
                    view.set(*to, *heap.items(*heap.items(code).first()?).get(index as usize)?);
                }
                Instruction::Append(to, parts) => {
                    let (left, right) = view.both(parts);
                    let whole = heap.append(left, right);
                    (heap::length(whole) <= budget).then_some(())?;
                    view.set(*to, whole);
                }
                Instruction::Pair(to, words) => view.set(*to, pair(heap, &view, words)),
                Instruction::AppendPair(to, front, words) => {
                    let last = pair(heap, &view, words);
                    view.set(*to, heap.append(view.get(*front), last));
                }
                Instruction::Code(to, rows) => view.set(*to, code(heap, &view, rows)),
                Instruction::Record(to, tag, fields) => {
                    let fields = heap.sequence(fields.iter().map(|&field| view.get(field)));
                    view.set(*to, heap::pack(*tag as usize, heap::pointer(fields)));
                }
                Instruction::Field(to, of, positions) => {
                    let record = view.get(*of);
                    let position = positions[heap::length(record)]? as usize;
                    view.set(*to, heap.cells[heap::pointer(record) + position]);
                }
                Instruction::Token(to, occurrence) => {
                    let token = tokens[view.occurrence(*occurrence) as usize];
                    view.set(*to, spelling(heap, memo, self.text, token));
                }
                Instruction::Recall(to, detour) => {
                    let Op::Call(function, _) = detour.op else { return None };
                    let question = Question::call(function, view.get(detour.variables[0]));
                    match memo.answer(question) {
                        Some(value) => view.set(*to, value),
                        None => break Pause::Detour(*to, detour, Some(question)),
                    }
                }
                Instruction::Interpret(to, detour) => break Pause::Detour(*to, detour, None),
                Instruction::Jump(target) => next = compact.from(*target),
                Instruction::JumpUnlessSame { compared, target, branch } => {
                    let (a, b) = view.both(compared);
                    branch.inspect(|branch| self.scratch.take(branch + u32::from(a != b)));
                    if a != b {
                        next = compact.from(*target);
                    }
                }
                Instruction::Require(holds) => (view.get(*holds) != 0).then_some(())?,
                Instruction::Look { to, occurrence, by_production } => {
                    view.set(*to, by_production[view.production(view.occurrence(*occurrence))]);
                }
                Instruction::Visit { occurrence, visit } => {
                    callers.push((view.node, next));
                    view.node = view.occurrence(*occurrence);
                    next =
                        compact.from(compact.entries[*visit as usize + view.production(view.node)]);
                }
                Instruction::Leave => match callers.pop() {
                    Some(caller) => (view.node, next) = caller,
                    None => break Pause::Done,
                },
            }
        };
        (self.node, progress.next) = (view.node, next);
        Some(pause)
    }
}

#[inline(always)]
fn pair(heap: &mut Heap, view: &View, words: &[Address; 2]) -> Value {
    let ((first, second), start) = (view.both(words), heap.cells.len());
    heap.cells.extend([heap::pack(2, start + 2), view.node.into(), first, second]);
    heap::pack(1, start)
}

#[inline(always)]
fn code(heap: &mut Heap, view: &View, rows: &[Box<[Address]>]) -> Value {
    let start = heap.cells.len();
    let mut free = start + rows.len();
    for row in rows {
        heap.cells.push(heap::pack(row.len(), free + 1));
        free += 1 + row.len();
    }
    for row in rows {
        heap.cells.push(view.node.into());
        row.iter().for_each(|&word| heap.cells.push(view.get(word)));
    }
    heap::pack(rows.len(), start)
}

#[inline(always)]
fn spelling(heap: &mut Heap, memo: &mut Memo, text: &str, token: Token) -> Value {
    let (start, end) = (token.start as usize, token.end as usize);
    let question = Question::token(text.as_bytes(), start, end);
    question.and_then(|question| memo.answer(question)).unwrap_or_else(|| {
        let Word(word) = heap.words.intern(&text[start..end]);
        question.inspect(|&question| memo.note(question, word));
        word
    })
}
