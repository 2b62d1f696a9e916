//! Draws a decorated tree, or its dependency graph, as DOT or SVG.
//!
//! The SVG is laid out like an outline, a row to a node: a parse tree is far deeper than it is
//! bushy, and this way it grows downwards only. Each attribute has a column of its own.

use faithful::compiler::{Decorated, Instance};
use maud::{Markup, html};
use std::collections::BTreeMap;
use std::fmt::Write;

const CHARACTER: usize = 8;
const ROW: usize = 26;
const INDENT: usize = 14;
const MARGIN: usize = 14;
/// Room between the columns, for arrows.
const GUTTER: usize = 56;
const MAX_VALUE: usize = 56;

fn label(instance: &Instance, numbered: bool) -> String {
    let long = instance.value.chars().count() > MAX_VALUE;
    let value: String = instance.value.chars().take(MAX_VALUE).chain(long.then_some('…')).collect();
    if numbered { format!("{}: {value}", instance.order) } else { value }
}

pub fn dot(tree: &[Decorated], dependencies: bool) -> String {
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"");
    let mut out = String::from("digraph tree {\n  node [shape=box, fontname=monospace];\n");
    for (index, node) in tree.iter().enumerate() {
        let line = |instance: &Instance| {
            escaped(&format!("{} = {}", instance.name, label(instance, false)))
        };
        let rows: String = node
            .attributes
            .iter()
            .filter(|_| !dependencies)
            .map(|instance| line(instance) + "\\l")
            .collect();
        _ = writeln!(out, "  n{index} [label=\"{}\\n{rows}\"];", escaped(&node.symbol));
        if let Some(parent) = node.parent {
            _ = writeln!(
                out,
                "  n{parent} -> n{index} [arrowhead=none{}];",
                if dependencies { ", style=dotted" } else { "" }
            );
        }
        for instance @ Instance { order, needs, .. } in
            node.attributes.iter().filter(|_| dependencies)
        {
            _ = writeln!(
                out,
                "  a{order} [shape=plain, label=\"{order}: {}\"];\n  {{ rank=same; n{index}; a{order} }}",
                line(instance)
            );
            needs
                .iter()
                .for_each(|need| _ = writeln!(out, "  a{need} -> a{order} [constraint=false];"));
        }
    }
    out + "}\n"
}

/// The left and right edge of a cell, and its middle line.
#[derive(Clone, Copy)]
struct Cell {
    left: usize,
    right: usize,
    y: usize,
}

struct Layout<'a> {
    /// Each node's left edge.
    indents: Vec<usize>,
    /// Each attribute's name, whether it is inherited, and its left edge.
    columns: Vec<(&'a str, bool, usize)>,
    /// By order of evaluation.
    cells: BTreeMap<usize, Cell>,
    width: usize,
}

fn middle(row: usize) -> usize {
    MARGIN + ROW * (row + 1) + ROW / 2
}

fn width(text: &str) -> usize {
    CHARACTER * (text.chars().count() + 1)
}

impl<'a> Layout<'a> {
    fn new(tree: &'a [Decorated], numbered: bool) -> Self {
        let mut indents: Vec<usize> = Vec::new();
        let mut widths: BTreeMap<(bool, &str), usize> = BTreeMap::new();
        for node in tree {
            indents.push(node.parent.map_or(MARGIN, |parent| indents[parent] + INDENT));
            for instance in &node.attributes {
                let column = widths
                    .entry((!instance.inherited, &instance.name))
                    .or_insert(width(&instance.name) + 2 * CHARACTER);
                *column = width(&label(instance, numbered)).max(*column);
            }
        }
        let mut edge = tree
            .iter()
            .zip(&indents)
            .map(|(node, indent)| indent + width(&node.symbol))
            .max()
            .unwrap_or(0);
        // The widest go last, so that the others stay near the tree.
        let mut by_width: Vec<_> = widths.into_iter().collect();
        by_width.sort_by_key(|&((synthesized, _), width)| (synthesized, width));
        let mut columns = Vec::new();
        for ((synthesized, name), width) in by_width {
            edge += if numbered { GUTTER } else { MARGIN };
            columns.push((name, !synthesized, edge));
            edge += width;
        }
        let mut cells = BTreeMap::new();
        for (row, instance) in tree
            .iter()
            .enumerate()
            .flat_map(|(row, node)| node.attributes.iter().map(move |instance| (row, instance)))
        {
            let left = columns
                .iter()
                .find(|column| (column.0, column.1) == (&instance.name, instance.inherited))
                .map_or(0, |column| column.2);
            cells.insert(
                instance.order,
                Cell { left, right: left + width(&label(instance, numbered)), y: middle(row) },
            );
        }
        Layout { indents, columns, cells, width: edge + MARGIN }
    }
}

fn colour(inherited: bool) -> &'static str {
    if inherited { "#0b5cad" } else { "#9a4b00" }
}

/// Within a column an arrow bows out to the left, further the longer it is.
fn arrow(from: Cell, to: Cell) -> Markup {
    let bow = (GUTTER / 3 + from.y.abs_diff(to.y) / 12).min(GUTTER);
    let (start, pull) = if from.left < to.left {
        (from.right, from.right + bow)
    } else {
        (from.left, from.left - bow)
    };
    let (end, push) =
        if from.left > to.left { (to.right, to.right + bow) } else { (to.left, to.left - bow) };
    let stroke = if from.left == to.left { "#57606a" } else { "#8250df" };
    let path = format!("M{start} {} C{pull} {0} {push} {} {end} {1}", from.y + 3, to.y - 3);
    html! { path d=(path) fill="none" stroke=(stroke) stroke-opacity="0.7" marker-end="url(#head)" {} }
}

pub fn svg(tree: &[Decorated], dependencies: bool) -> String {
    let Layout { indents, columns, cells, width } = Layout::new(tree, dependencies);
    let height = middle(tree.len()) + MARGIN;
    let instances = || tree.iter().flat_map(|node| &node.attributes);
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } font-family="DejaVu Sans Mono, monospace" font-size="13" {
            marker #head viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto" { path d="M0 0L8 4L0 8z" fill="#57606a" {} }
            rect width="100%" height="100%" fill="white" {}
            @for row in (0..tree.len()).step_by(2) { rect y=(middle(row) - ROW / 2) width="100%" height=(ROW) fill="#f3f5f7" {} }
            @for (name, inherited, left) in &columns {
                text x=(left) y=(MARGIN + ROW / 2) font-weight="bold" fill=(colour(*inherited)) { (if *inherited { "↓ " } else { "↑ " }) (name) }
            }
            @for (row, node) in tree.iter().enumerate() {
                @if let Some(parent) = node.parent {
                    path d={ "M" (indents[parent] + 4) " " (middle(parent) + 8) "V" (middle(row)) "H" (indents[row] - 2) } fill="none" stroke="#8c959f" {}
                }
                text x=(indents[row]) y=(middle(row) + 4) fill=(if node.symbol.starts_with('"') { "#1a7f37" } else { "#1c2128" }) { (node.symbol) }
            }
            @for instance in instances().filter(|_| dependencies) {
                @for need in &instance.needs { (arrow(cells[need], cells[&instance.order])) }
            }
            @for instance in instances() {
                @let Cell { left, right, y } = cells[&instance.order];
                rect x=(left) y=(y - 9) width=(right - left) height="18" rx="4" fill="white" stroke=(colour(instance.inherited)) stroke-opacity="0.5" {}
                text x=(left + 4) y=(y + 4) fill=(colour(instance.inherited)) { (label(instance, dependencies)) }
            }
        }
    };
    picture.into_string() + "\n"
}
