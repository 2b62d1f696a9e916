//! Numbers the symbols, types and attributes of a grammar.

use super::merge::{Definition, Merged};
use crate::model::*;
use crate::notation::ast::{self, Fixity, Name};
use crate::problem::{Flaw, Span, did_you_mean};

const PRIMITIVES: [(&str, Type); 5] = [
    ("int", Type::Int),
    ("float", Type::Float),
    ("bool", Type::Bool),
    ("string", Type::Text),
    ("code", Type::Code),
];

/// The model, still without rules and functions.
pub fn declare(definition: &Definition) -> Result<Model, Vec<Flaw>> {
    let mut model = Model::default();
    declare_symbols(definition, &mut model).map_err(|flaw| vec![flaw])?;
    declare_types(definition, &mut model).map_err(|flaw| vec![flaw])?;
    let mut flaws = Vec::new();
    for merged in &definition.productions {
        flaws.extend(declare_production(merged, &mut model).err());
    }
    for attribute in &definition.attributes {
        flaws.extend(declare_attribute(attribute, definition, &mut model).err());
    }
    for action in &definition.actions {
        flaws.extend(declare_action(action, definition, &mut model).err());
    }
    let inherited = model.attributes_of(model.start).find(|attribute| attribute.inherited);
    flaws.extend(inherited.map(|attribute| {
        attribute.span.says("the start symbol cannot have an inherited attribute: nothing sets it")
    }));
    if flaws.is_empty() { Ok(model) } else { Err(flaws) }
}

fn declare_symbols(definition: &Definition, model: &mut Model) -> Result<(), Flaw> {
    let headers = || definition.productions.iter().map(|merged| merged.header());
    let end = Name { text: "the end of the text".into(), span: Span::default() };
    let right_sides = headers().flat_map(|header| &header.right).map(|right| &right.symbol);
    let literals =
        right_sides.filter(|name| name.text.starts_with('"') || name.text == ast::COMPUTED_TEXT);
    let tokens = definition.tokens.iter().map(|token| &token.name);
    for name in [&end].into_iter().chain(literals).chain(tokens) {
        add_symbol(name, model);
    }
    model.terminals = model.symbols.len();
    for Name { text, span } in headers().map(|header| &header.left) {
        if add_symbol(&Name { text: text.clone(), span: *span }, model) < model.terminals {
            return Err(span.says(format!("`{text}` is a token, so it cannot have productions")));
        }
    }
    let start = definition.start.as_ref();
    let start = start.ok_or_else(|| Span::default().says("the grammar has no production"))?;
    model.start = nonterminal(start, model)?;
    model.shifted =
        definition.shifted.iter().map(|name| symbol(name, model)).collect::<Result<_, _>>()?;
    for (fixity, names) in &definition.precedence {
        let mut operators = Vec::new();
        for name in names {
            let operator = symbol(name, model)?;
            let is_alike = |own: &Fixity| (*own == Fixity::Prefix) == (*fixity == Fixity::Prefix);
            if !model.is_terminal(operator) {
                return Err(name.span.says("an operator must be a token"));
            } else if model
                .precedence
                .iter()
                .any(|(own, known)| is_alike(own) && known.contains(&operator))
            {
                return Err(name.span.says("this operator already has a level"));
            }
            operators.push(operator);
        }
        model.precedence.push((*fixity, operators));
    }
    Ok(())
}

fn add_symbol(name: &Name, model: &mut Model) -> usize {
    model.symbols.iter().position(|symbol| symbol.name == name.text).unwrap_or_else(|| {
        let (name, span) = (name.text.clone(), name.span);
        model.symbols.push(Symbol {
            name,
            attributes: vec![],
            productions: vec![],
            item: None,
            span,
        });
        model.symbols.len() - 1
    })
}

fn symbol(name: &Name, model: &Model) -> Result<usize, Flaw> {
    model.symbols.iter().position(|symbol| symbol.name == name.text).ok_or_else(|| {
        let hint = did_you_mean(&name.text, model.symbols.iter().map(|symbol| &*symbol.name));
        name.span.says(format!("`{}` has no production and is not a token{hint}", name.text))
    })
}

fn nonterminal(name: &Name, model: &Model) -> Result<usize, Flaw> {
    let found = symbol(name, model)?;
    if model.is_terminal(found) {
        return Err(name.span.says(format!("`{}` is a token, not a nonterminal", name.text)));
    }
    Ok(found)
}

fn declare_production(merged: &Merged, model: &mut Model) -> Result<(), Flaw> {
    let header = merged.header();
    let mut hints = Hints { is_idiom: merged.is_idiom, ..Hints::default() };
    let mut symbols = vec![symbol(&header.left, model)?];
    for (at, right) in header.right.iter().enumerate() {
        let echoed = header.right[..at].iter().position(|earlier| right.echoes(earlier));
        match echoed.filter(|_| merged.is_idiom) {
            // An echo has no attributes and no text of its own, like the end of the text.
            Some(earlier) => {
                hints.echoes.push((at + 1, earlier + 1));
                symbols.push(0);
            }
            None => symbols.push(symbol(&right.symbol, model)?),
        }
    }
    let labels =
        [&*header.left.text].into_iter().chain(header.right.iter().map(|right| right.name()));
    model.symbols[symbols[0]].item.clone_from(&merged.item);
    model.symbols[symbols[0]].productions.push(model.productions.len());
    model.productions.push(Production {
        symbols,
        labels: labels.map(str::to_owned).collect(),
        locals: Vec::new(),
        rules: Vec::new(),
        runs: Vec::new(),
        hints,
        is_marked: merged.layers.iter().any(|own| !own.runs.is_empty() || !own.hints.is_empty()),
        signature: header.signature(),
        span: header.span,
    });
    Ok(())
}

fn declare_types(definition: &Definition, model: &mut Model) -> Result<(), Flaw> {
    // All the names come first, since types may mention each other.
    let named =
        |ty: &ast::TypeDefinition| Data { name: ty.name.text.clone(), constructors: vec![] };
    model.data = definition.types.iter().map(named).collect();
    for (index, ty) in definition.types.iter().enumerate() {
        for (name, fields) in &ty.constructors {
            let mut known = model.data.iter().flat_map(|data| &data.constructors);
            if known.any(|constructor| constructor.name == name.text) {
                return Err(name.span.says(format!("`{}` is defined twice", name.text)));
            }
            let fields = resolve_all(fields, model)?;
            model.data[index].constructors.push(Constructor { name: name.text.clone(), fields });
        }
    }
    Ok(())
}

pub fn resolve(ty: &ast::Type, model: &Model) -> Result<Type, Flaw> {
    let inner = |ty| resolve(ty, model);
    Ok(match ty {
        ast::Type::Tuple(parts) => Type::Tuple(parts.iter().map(inner).collect::<Result<_, _>>()?),
        ast::Type::Sequence(item) => Type::Sequence(inner(item)?.into()),
        ast::Type::Set(item) => Type::Set(inner(item)?.into()),
        ast::Type::Map(key, value) => Type::Map(inner(key)?.into(), inner(value)?.into()),
        ast::Type::Cell(contents) => Type::Cell(inner(contents)?.into()),
        ast::Type::Named(Name { text, span }) => {
            let own = model.data.iter().enumerate().map(|(at, data)| (&*data.name, Type::Data(at)));
            let phrases = model.symbols.iter().enumerate().skip(model.terminals);
            let phrases = phrases.map(|(at, symbol)| (&*symbol.name, Type::Phrase(at)));
            let mut known = PRIMITIVES.into_iter().chain(own).chain(phrases);
            let names = known.clone().map(|(name, _)| name);
            let unknown =
                || span.says(format!("unknown type `{text}`{}", did_you_mean(text, names)));
            known.find(|(name, _)| name == text).ok_or_else(unknown)?.1
        }
    })
}

fn declare_attribute(
    declared: &ast::Attribute,
    definition: &Definition,
    model: &mut Model,
) -> Result<(), Flaw> {
    let ty = resolve(&declared.ty, model)?;
    let mut halves = Vec::new();
    for (name, inherited) in [(&declared.inherited, true), (&declared.synthesized, false)] {
        if let Some(name) = name {
            halves.push(add_attribute(name, &ty, inherited, model)?);
        }
    }
    if let [inherited, synthesized] = halves[..] {
        model.attributes[inherited].partner = Some(synthesized);
        model.attributes[synthesized].partner = Some(inherited);
    }
    for name in definition.members(&declared.symbols) {
        let symbol = nonterminal(name, model)?;
        let attributes = &mut model.symbols[symbol].attributes;
        attributes.extend(&halves);
        attributes.sort_unstable();
        attributes.dedup();
    }
    Ok(())
}

pub fn resolve_all(all: &[ast::Typed], model: &Model) -> Result<Vec<(String, Type)>, Flaw> {
    all.iter().map(|typed| Ok((typed.name.text.clone(), resolve(&typed.ty, model)?))).collect()
}

/// An action that is declared again gains symbols.
fn declare_action(
    declared: &ast::Action,
    definition: &Definition,
    model: &mut Model,
) -> Result<(), Flaw> {
    let Name { text: name, span } = &declared.name;
    let (parameters, result) =
        (resolve_all(&declared.parameters, model)?, resolve(&declared.result, model)?);
    let symbols = definition.members(&declared.symbols).map(|name| nonterminal(name, model));
    let symbols = symbols.collect::<Result<Vec<_>, _>>()?;
    if model.attributes.iter().any(|attribute| attribute.name == *name) {
        return Err(span.says(format!("`{name}` is already an attribute")));
    } else if symbols.contains(&model.start)
        && (!parameters.is_empty() || ![Type::NOTHING, Type::Int].contains(&result))
    {
        return Err(span
            .says("the start symbol's action can have no parameter, and no result but an `int`"));
    }
    match model.meaning.actions.iter_mut().find(|known| known.name == *name) {
        None => {
            model.meaning.actions.push(Action { name: name.clone(), parameters, result, symbols })
        }
        Some(known) if known.parameters == parameters && known.result == result => {
            known.symbols.extend(symbols)
        }
        Some(_) => return Err(span.says(format!("`{name}` is already declared, with other types"))),
    }
    Ok(())
}

fn add_attribute(
    name: &Name,
    ty: &Type,
    inherited: bool,
    model: &mut Model,
) -> Result<usize, Flaw> {
    let Some(index) = model.attributes.iter().position(|known| known.name == name.text) else {
        let (name, span) = (name.text.clone(), name.span);
        model.attributes.push(Attribute { name, ty: ty.clone(), inherited, partner: None, span });
        return Ok(model.attributes.len() - 1);
    };
    let known = &model.attributes[index];
    if known.ty == *ty && known.inherited == inherited {
        return Ok(index);
    }
    let flow = if known.inherited { "inherited" } else { "synthesized" };
    let ty = model.type_name(&known.ty);
    Err(name.span.says(format!("`{}` is already declared, as {flow} and of type {ty}", name.text)))
}
