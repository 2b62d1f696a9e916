//! Lays a grammar file over the one that it extends.

use crate::notation::ast::*;
use crate::notation::parse;
use crate::problem::{Flaw, SourceFile};
use std::sync::Arc;

const MAX_EXTENSIONS: usize = 32;

/// Finds the grammar that a file names after `extends`, or says why it cannot.
pub type Resolver<'a> = &'a dyn Fn(&str, &SourceFile) -> Result<SourceFile, String>;

#[derive(Debug, Default, Clone)]
pub struct Definition {
    pub language: Option<Name>,
    pub machine: Option<Name>,
    pub start: Option<Name>,
    pub ignore_case: bool,
    pub tokens: Vec<Token>,
    pub skips: Vec<Name>,
    pub shifted: Vec<Name>,
    pub precedence: Vec<(Fixity, Vec<Name>)>,
    pub types: Vec<TypeDefinition>,
    pub groups: Vec<(Name, Vec<Name>)>,
    pub attributes: Vec<Attribute>,
    pub functions: Vec<Function>,
    pub productions: Vec<Merged>,
    pub extension: Option<Name>,
    pub actions: Vec<Action>,
    pub procedures: Vec<Function>,
    pub states: Vec<(Typed, Expr)>,
    pub escapes: Vec<Typed>,
    pub idioms: Vec<Production>,
    pub examples: Vec<Name>,
    pub stages: Vec<(Name, Vec<Name>)>,
    pub optional: Vec<Name>,
    pub probes: Vec<(Name, Name)>,
    pub statuses: Option<(u8, u8)>,
    pub contracts: Vec<Contract>,
    pub variables: Option<Variables>,
}

/// A production whose rules may come from several files.
#[derive(Debug, Clone)]
pub struct Merged {
    pub signature: String,
    /// Each statement of it, oldest first. Rules use the labels of their own header.
    pub layers: Vec<Production>,
    pub is_idiom: bool,
    /// If it was made for a repetition, the symbol that is repeated.
    pub item: Option<String>,
}

impl Merged {
    pub fn header(&self) -> &Header {
        &self.layers[self.layers.len() - 1].header
    }
}

/// Reads the last of `files` and adds to them the files that it extends.
pub fn read(files: &mut Vec<Arc<SourceFile>>, resolve: Resolver) -> Result<Definition, Flaw> {
    let file = files[files.len() - 1].clone();
    let mut items = parse(files.len() - 1, &file.text)?.into_iter().peekable();
    let mut definition = Definition::default();
    if let Some(Item::Extends(base)) = items.next_if(|item| matches!(item, Item::Extends(_))) {
        let source = resolve(&base.text, &file).map_err(|reason| base.span.says(reason))?;
        if files.len() >= MAX_EXTENSIONS || files.iter().any(|file| **file == source) {
            return Err(base.span.says("these grammars extend each other in a circle"));
        }
        files.push(Arc::new(source));
        definition = read(files, resolve)?;
    }
    items.try_for_each(|item| definition.add(item))?;
    Ok(definition)
}

impl Definition {
    /// The grammar that the generator follows: this one, with its idioms as further productions.
    pub fn with_idioms(&self) -> Definition {
        let mut hinted = self.clone();
        hinted.productions.extend(hinted.idioms.drain(..).map(|idiom| Merged {
            signature: idiom.header.signature(),
            layers: vec![idiom],
            is_idiom: true,
            item: None,
        }));
        hinted
    }

    /// The symbols that these names stand for, some as groups. Those that only idioms have are left out.
    pub fn members<'a>(&'a self, names: &'a [Name]) -> impl Iterator<Item = &'a Name> {
        let expand = |name: &'a Name| {
            let groups = self.groups.iter().filter(|(group, _)| group.text == name.text);
            let members: Vec<&Name> = groups.flat_map(|(_, members)| members).collect();
            if members.is_empty() { vec![name] } else { members }
        };
        names.iter().flat_map(expand).filter(|name| {
            self.idioms.iter().all(|idiom| idiom.header.left.text != name.text)
                || self.productions.iter().any(|own| own.header().left.text == name.text)
        })
    }

    /// Lays a file over it, whatever that file says that it extends.
    pub fn add_file(&mut self, file: usize, text: &str) -> Result<(), Flaw> {
        let items = parse(file, text)?.into_iter();
        items.filter(|item| !matches!(item, Item::Extends(_))).try_for_each(|item| self.add(item))
    }

    fn add(&mut self, item: Item) -> Result<(), Flaw> {
        match item {
            Item::Extends(base) => {
                return Err(base.span.says("`extends` must come first, and once"));
            }
            Item::Language(name) => self.language = Some(name),
            Item::Machine(name) => self.machine = Some(name),
            Item::Start(name) => self.start = Some(name),
            Item::IgnoreCase => self.ignore_case = true,
            Item::Skip(pattern) => self.skips.push(pattern),
            Item::Shift(token) => self.shifted.push(token),
            Item::Precedence(levels) => self.precedence = levels,
            Item::Group(name, members) => self.groups.push((name, members)),
            Item::Attribute(attribute) => self.attributes.push(attribute),
            Item::Token(token) => put(&mut self.tokens, token, |token| &token.name)?,
            Item::Type(ty) => put(&mut self.types, ty, |ty| &ty.name)?,
            Item::Function(new) => put(&mut self.functions, new, |function| &function.name)?,
            Item::Extension(name) => self.extension = Some(name),
            Item::Action(action) => self.actions.push(action),
            Item::Procedure(new) => put(&mut self.procedures, new, |procedure| &procedure.name)?,
            Item::State(typed, value) => put(&mut self.states, (typed, value), |own| &own.0.name)?,
            Item::Escape(escape) => put(&mut self.escapes, escape, |escape| &escape.name)?,
            Item::Idiom(idiom) => self.idioms.push(idiom),
            Item::Example(program) => self.examples.push(program),
            Item::Stage(name, brings) => put(&mut self.stages, (name, brings), |stage| &stage.0)?,
            Item::Statuses(rejected, fault) => self.statuses = Some((rejected, fault)),
            Item::Contract(contract) => self.contracts.push(contract),
            Item::Variables(variables) => self.variables = Some(*variables),
            Item::Optional(features) => self.optional.extend(features),
            Item::Probe(feature, text) => put(&mut self.probes, (feature, text), |own| &own.0)?,
            Item::Production(production) => self.overlay(production)?,
            Item::Replace(production) => {
                let index = self.existing(&production.header)?;
                self.productions[index].layers = vec![production];
            }
            Item::Remove(header) => drop(self.productions.remove(self.existing(&header)?)),
        }
        Ok(())
    }

    fn existing(&self, header: &Header) -> Result<usize, Flaw> {
        let signature = header.signature();
        let found = self.productions.iter().position(|merged| merged.signature == signature);
        found.ok_or_else(|| header.span.says(format!("there is no production `{signature}`")))
    }

    fn overlay(&mut self, production: Production) -> Result<(), Flaw> {
        let (signature, span) = (production.header.signature(), production.header.span);
        // Pinned here, so that removing the first production does not move it.
        self.start.get_or_insert_with(|| production.header.left.clone());
        match self.productions.iter_mut().find(|merged| merged.signature == signature) {
            None => self.productions.push(Merged {
                signature,
                layers: vec![production],
                is_idiom: false,
                item: None,
            }),
            Some(merged) if merged.header().span.file != span.file => {
                merged.layers.push(production)
            }
            Some(_) => return Err(span.says(format!("`{signature}` is given twice"))),
        }
        Ok(())
    }
}

/// Adds a named thing, in place of a base grammar's thing of that name.
fn put<T>(all: &mut Vec<T>, new: T, name: fn(&T) -> &Name) -> Result<(), Flaw> {
    let Name { text, span } = name(&new);
    match all.iter_mut().find(|old| name(old).text == *text) {
        None => all.push(new),
        Some(old) if name(old).span.file != span.file => *old = new,
        Some(_) => return Err(span.says(format!("`{text}` is defined twice"))),
    }
    Ok(())
}
