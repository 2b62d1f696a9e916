//! Checks the names and types of Koopa IR, and lays out its memory.

use super::code::{
    self, Code, Edge, GARBAGE, Instruction, MAX_CELLS, Operand, Operator, Routine, Runs,
};
use super::flow::Flow;
use super::syntax::{Call, Function, Operation, Statement, Type, Unit, Value};
use super::tokens::Token;
use crate::problem::Problem;
use rustc_hash::FxHashMap;

const MAX_VALUE: usize = 1 << 16;

type Loaded<T> = Result<T, Problem>;
type Symbol = (Operand, Type);

#[derive(Default)]
struct Loader<'a> {
    /// Each with the place of its definition, before which it is not known.
    globals: FxHashMap<&'a str, (usize, Symbol)>,
    /// Those of the function that is being loaded, each with its block.
    locals: FxHashMap<&'a str, (usize, Symbol)>,
    /// The block that is being loaded, and for each block whether it leads there.
    block: usize,
    leads_here: Vec<bool>,
    functions: FxHashMap<&'a str, (usize, &'a Function<'a>)>,
    labels: FxHashMap<&'a str, usize>,
    cells: usize,
}

pub fn load<'a>(unit: &'a Unit<'a>) -> Loaded<Code> {
    let mut loader = Loader::default();
    for (index, function) in unit.functions.iter().enumerate() {
        if loader.functions.insert(function.name.text, (index, function)).is_some() {
            return Err(defined_twice(function.name));
        }
    }
    // No variable is at address 0.
    let mut globals = vec![(Operand::Constant(GARBAGE), 1)];
    loader.cells = 1;
    for (name, ty, value) in &unit.globals {
        globals.extend(constant(value, ty)?);
        let address = loader.reserve(*name, ty)?;
        let symbol = (Operand::Constant(address as i32), ty.clone().pointer());
        if loader.functions.contains_key(name.text)
            || loader.globals.insert(name.text, (name.at, symbol)).is_some()
        {
            return Err(defined_twice(*name));
        }
    }

    let functions =
        unit.functions.iter().map(|function| loader.function(function)).collect::<Loaded<_>>()?;
    match loader.functions.get("@main") {
        Some(&(main, Function { blocks, signature, .. }))
            if !blocks.is_empty()
                && signature.parameters.is_empty()
                && signature.result == Some(Type::Int) =>
        {
            Ok(Code { globals, functions, main })
        }
        _ => Err(Problem { range: 0..0, message: "there is no `fun @main(): i32`".into() }),
    }
}

fn defined_twice(name: Token) -> Problem {
    name.says(format!("`{}` is defined twice", name.text))
}

fn constant(value: &Value, ty: &Type) -> Loaded<Runs> {
    let number = value.token.text.parse::<i64>().ok();
    let cell = match (value.token.text, ty, number) {
        ("{", Type::Array(element, length), _) if value.parts.len() == *length => {
            let parts = value.parts.iter().map(|part| constant(part, element));
            return Ok(parts.collect::<Loaded<Vec<_>>>()?.concat());
        }
        ("zeroinit", ..) => 0,
        ("undef", ..) => GARBAGE,
        (_, Type::Int, Some(number)) => number as i32,
        _ => return Err(value.token.says(format!("this is no constant of type `{ty}`"))),
    };
    Ok(vec![(Operand::Constant(cell), ty.cells())])
}

impl<'a> Loader<'a> {
    fn reserve(&mut self, name: Token, ty: &Type) -> Loaded<usize> {
        let first = self.cells;
        self.cells = first.saturating_add(ty.cells());
        if self.cells > MAX_CELLS {
            Err(name.says("this needs more than 1 GiB of memory"))
        } else {
            Ok(first)
        }
    }

    fn define(&mut self, name: Token<'a>, operand: Operand, ty: Type) -> Loaded<()> {
        let is_taken = self.global(name).is_some()
            || self.locals.insert(name.text, (self.block, (operand, ty))).is_some();
        if is_taken { Err(defined_twice(name)) } else { Ok(()) }
    }

    /// Gives a symbol its cells in the frame.
    fn hold(&mut self, name: Token<'a>, ty: Type) -> Loaded<usize> {
        let cell = self.reserve(name, &ty)?;
        self.define(name, Operand::Cell(cell), ty).map(|()| cell)
    }

    fn global(&self, name: Token) -> Option<&Symbol> {
        self.globals.get(name.text).filter(|(at, _)| *at < name.at).map(|(_, symbol)| symbol)
    }

    /// The course's reader asks only that some path leads from a definition to its use.
    fn symbol(&self, token: Token) -> Loaded<&Symbol> {
        let local = self.locals.get(token.text).filter(|(block, _)| self.leads_here[*block]);
        self.global(token).or(local.map(|(_, symbol)| symbol)).ok_or_else(|| {
            token.says(format!("`{}` is no symbol that is defined by here", token.text))
        })
    }

    fn value(&self, value: &Value, wanted: &Type) -> Loaded<Runs> {
        if !value.token.is_symbol() {
            return constant(value, wanted);
        }
        match self.symbol(value.token)? {
            (_, ty) if ty != wanted => Err(value.token.says(format!(
                "`{}` has type `{ty}`, where `{wanted}` is needed",
                value.token.text
            ))),
            (_, ty) if ty.cells() > MAX_VALUE => Err(value.token.says(format!(
                "this machine moves no array of more than {MAX_VALUE} elements as one value"
            ))),
            (Operand::Cell(first), ty) => {
                Ok((*first..first + ty.cells()).map(|cell| (Operand::Cell(cell), 1)).collect())
            }
            (operand, _) => Ok(vec![(*operand, 1)]),
        }
    }

    fn int(&self, value: &Value) -> Loaded<Operand> {
        Ok(self.value(value, &Type::Int)?[0].0)
    }

    /// A pointer, and the type that it points to.
    fn pointer(&self, Value { token, .. }: &Value) -> Loaded<(Operand, Type)> {
        match self.symbol(*token)? {
            (operand, Type::Pointer(target)) => Ok((*operand, Type::clone(target))),
            (_, ty) => {
                Err(token
                    .says(format!("`{}` has type `{ty}`, where a pointer is needed", token.text)))
            }
        }
    }

    fn arguments<'t>(
        &self,
        Call { name, arguments }: &Call,
        types: impl ExactSizeIterator<Item = &'t Type>,
    ) -> Loaded<Runs> {
        if arguments.len() != types.len() {
            return Err(name.says(format!(
                "`{}` takes {} argument(s), but has {}",
                name.text,
                types.len(),
                arguments.len()
            )));
        }
        let values = arguments.iter().zip(types).map(|(value, ty)| self.value(value, ty));
        Ok(values.collect::<Loaded<Vec<_>>>()?.concat())
    }

    /// Like the course's own reader, it passes over blocks that cannot be reached.
    fn function(&mut self, function: &'a Function<'a>) -> Loaded<code::Function> {
        self.locals.clear();
        self.labels.clear();
        (self.cells, self.block) = (0, 0);
        for (name, ty) in function.parameters.iter().zip(&function.signature.parameters) {
            // A parameter may be named like a global, which then hides it.
            let symbol = (Operand::Cell(self.reserve(*name, ty)?), ty.clone());
            if self.locals.insert(name.text, (0, symbol)).is_some() {
                return Err(defined_twice(*name));
            }
        }
        let mut blocks = Vec::new();
        for block in &function.blocks {
            if self.labels.insert(block.label.text, blocks.len()).is_some() {
                return Err(defined_twice(block.label));
            }
            blocks.push(code::Block { parameters: 0, instructions: Vec::new() });
        }

        let flow = Flow::new(function, &self.labels)?;
        for &index in &flow.reached {
            (self.block, blocks[index].parameters) = (index, self.cells);
            for (name, ty) in &function.blocks[index].parameters {
                self.hold(*name, ty.clone())?;
            }
        }
        for &index in &flow.reached {
            (self.block, self.leads_here) = (index, flow.leading_to(index));
            for statement in &function.blocks[index].statements {
                blocks[index].instructions.extend(self.statement(statement, function)?);
            }
        }
        Ok(code::Function { blocks, frame: self.cells })
    }

    fn edge(&self, target: &Call, function: &Function) -> Loaded<Edge> {
        let block = self.labels[target.name.text];
        let types = function.blocks[block].parameters.iter().map(|(_, ty)| ty);
        Ok(Edge { block, arguments: self.arguments(target, types)? })
    }

    fn statement(
        &mut self,
        statement: &'a Statement<'a>,
        function: &Function,
    ) -> Loaded<Option<Instruction>> {
        let (keyword, name) = (statement.keyword, statement.defines.unwrap_or(statement.keyword));
        Ok(Some(match &statement.operation {
            Operation::Alloc(ty) => {
                let cell = self.reserve(name, ty)?;
                return self
                    .define(name, Operand::Address(cell), ty.clone().pointer())
                    .map(|()| None);
            }
            Operation::Load(source) => {
                let (address, ty) = self.pointer(source)?;
                Instruction::Load(self.hold(name, ty.clone())?, address, ty.cells())
            }
            Operation::Store(value, target) => {
                let (address, ty) = self.pointer(target)?;
                Instruction::Store { value: self.value(value, &ty)?, address }
            }
            Operation::GetPointer(source, index) => {
                self.offset(name, self.pointer(source)?, index)?
            }
            Operation::GetElementPointer(source, index) => match self.pointer(source)? {
                (address, Type::Array(element, _)) => {
                    self.offset(name, (address, Type::clone(&element)), index)?
                }
                (_, ty) => {
                    return Err(keyword.says(format!(
                        "`getelemptr` needs a pointer to an array, and has `*{ty}`"
                    )));
                }
            },
            Operation::Binary(left, right) => {
                let (left, right) = (self.int(left)?, self.int(right)?);
                let operator = Operator::named(keyword.text).expect("the parser has looked it up");
                Instruction::Binary(self.hold(name, Type::Int)?, operator, left, right)
            }
            Operation::Call(call) => self.call(call, statement.defines)?,
            Operation::Branch(_, yes, no)
                if yes.name.text == no.name.text
                    && yes.arguments.len() + no.arguments.len() > 0 =>
            {
                return Err(
                    keyword.says("`br` may not pass arguments when both its targets are one block")
                );
            }
            Operation::Branch(test, yes, no) => Instruction::Branch(
                self.int(test)?,
                self.edge(yes, function)?,
                self.edge(no, function)?,
            ),
            Operation::Jump(target) => Instruction::Jump(self.edge(target, function)?),
            Operation::Return(value) => {
                Instruction::Return(match (value, &function.signature.result) {
                    (Some(value), Some(ty)) => self.value(value, ty)?,
                    (None, None) => Vec::new(),
                    _ => return Err(keyword.says("`ret` does not match the function's type")),
                })
            }
        }))
    }

    fn offset(
        &mut self,
        name: Token<'a>,
        (address, element): (Operand, Type),
        index: &Value,
    ) -> Loaded<Instruction> {
        let (index, stride) = (self.int(index)?, element.cells());
        Ok(Instruction::Offset(self.hold(name, element.pointer())?, address, index, stride))
    }

    fn call(&mut self, call: &Call, defines: Option<Token<'a>>) -> Loaded<Instruction> {
        let complain = |complaint| call.name.says(format!("`{}` {complaint}", call.name.text));
        let &(index, callee) =
            self.functions.get(call.name.text).ok_or_else(|| complain("has no `fun` or `decl`"))?;
        if callee.name.at > call.name.at {
            return Err(complain("is called before its `fun` or `decl`"));
        }
        let arguments = self.arguments(call, callee.signature.parameters.iter())?;
        let result = match (defines, &callee.signature.result) {
            (Some(name), Some(ty)) => self.hold(name, ty.clone())?,
            (None, Some(ty)) => self.reserve(call.name, ty)?,
            (Some(_), None) => return Err(complain("gives no value, so its call cannot be named")),
            (None, None) => 0,
        };
        match Routine::named(call.name.text) {
            _ if !callee.blocks.is_empty() => Ok(Instruction::Call(result, index, arguments)),
            Some((routine, own))
                if own.parameters == callee.signature.parameters
                    && own.result.is_some() == callee.signature.result.is_some() =>
            {
                Ok(Instruction::Library(result, routine, arguments))
            }
            Some(_) => Err(complain("has another type in the library")),
            None => Err(complain("is only declared, and is not in the library")),
        }
    }
}
