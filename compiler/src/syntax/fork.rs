//! Follows every action of a conflict at once, on a graph of stacks, until one stack is left.

use super::stack::{Frame, Stuck};
use super::table::{Action, Table};
use super::tree::{Node, Reading, Tree};
use std::cmp::Reverse;

const BASE_BUDGET: usize = 2_000_000;
const BUDGET_PER_TOKEN: usize = 200;
const NONE: u32 = u32::MAX;

/// Vertices are numbered on from the plain stack's frames, which lie frozen beneath them.
struct Vertex {
    state: u32,
    /// How many tokens lie beneath it.
    position: u32,
    /// Its newest edge.
    edge: u32,
    /// Whether it has just one path down. Known once its position is past.
    linear: Option<bool>,
}

#[derive(Clone, Copy)]
struct Edge {
    below: u32,
    child: u32,
    /// The next older edge of the same vertex.
    sibling: u32,
    /// Where [`Forks::starts`] has the positions of the child's own children.
    starts: u32,
}

#[derive(Default)]
pub struct Forks {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    starts: Vec<u32>,
    /// Vertices that have yet to reduce, and the edge that their paths must use, if any.
    pending: Vec<(u32, u32)>,
    /// The edges of the path being followed, from the top down.
    path: Vec<Edge>,
    budget: usize,
}

struct Step<'a> {
    forks: &'a mut Forks,
    table: &'a Table,
    tree: &'a mut Tree,
    stack: &'a [Frame],
    /// The first vertex of the current position.
    first_top: usize,
    at: usize,
    /// Whether an edge joins two vertices of the current position.
    has_empty_edge: bool,
}

impl Forks {
    pub fn budget_for(&mut self, tokens: usize) {
        self.budget = BASE_BUDGET + BUDGET_PER_TOKEN * tokens;
    }

    /// Parses from token `at` until `stack` can go on alone, and returns the token it is then at.
    pub fn run(
        &mut self,
        table: &Table,
        tree: &mut Tree,
        stack: &mut Vec<Frame>,
        at: usize,
    ) -> Result<usize, Stuck> {
        self.vertices.clear();
        self.edges.clear();
        self.starts.clear();
        self.pending.clear();
        let top = stack.len() as u32 - 1;
        let mut step =
            Step { forks: self, table, tree, stack, first_top: 0, at, has_empty_edge: false };
        let mut base_top = Some(top);
        let survivor = loop {
            step.reduce_all(base_top)?;
            step.shift_all(base_top.take())?;
            let last = (stack.len() + step.forks.vertices.len() - 1) as u32;
            if step.first_top + 1 == step.forks.vertices.len() && step.is_linear(last) {
                break last;
            }
        };
        let (at, mut vertex) = (step.at, survivor);
        let frozen = stack.len();
        while let Some(index) = (vertex as usize).checked_sub(frozen) {
            let edge = self.edges[self.vertices[index].edge as usize];
            stack.push(Frame { state: self.vertices[index].state, child: edge.child });
            vertex = edge.below;
        }
        stack[frozen..].reverse();
        stack.drain(vertex as usize + 1..frozen);
        Ok(at)
    }
}

impl Step<'_> {
    fn own(&self, vertex: u32) -> Option<&Vertex> {
        (vertex as usize).checked_sub(self.stack.len()).map(|index| &self.forks.vertices[index])
    }

    fn state(&self, vertex: u32) -> u32 {
        self.own(vertex).map_or_else(|| self.stack[vertex as usize].state, |own| own.state)
    }

    fn tops(&self) -> std::ops::Range<u32> {
        (self.stack.len() + self.first_top) as u32
            ..(self.stack.len() + self.forks.vertices.len()) as u32
    }

    fn reduce_all(&mut self, base_top: Option<u32>) -> Result<(), Stuck> {
        let (table, terminal) = (self.table, self.tree.tokens[self.at].terminal);
        self.has_empty_edge = false;
        self.forks.pending.extend(self.tops().chain(base_top).map(|top| (top, NONE)));
        while let Some((top, through)) = self.forks.pending.pop() {
            for action in table.choices(self.state(top), terminal) {
                if let Action::Reduce(production) = *action {
                    self.forks.path.clear();
                    self.descend(top, production, through)?;
                }
            }
        }
        Ok(())
    }

    /// Reduces along each path below `vertex` that is long enough and uses the edge `through`.
    fn descend(&mut self, vertex: u32, production: u32, through: u32) -> Result<(), Stuck> {
        self.spend(1)?;
        if self.forks.path.len() == self.table.shapes[production as usize].length as usize {
            return if through == NONE { self.reduce(vertex, production) } else { Ok(()) };
        }
        let follow = |step: &mut Self, edge: Edge, through| {
            step.forks.path.push(edge);
            step.descend(edge.below, production, through).map(|()| step.forks.path.pop())
        };
        let Some(mut next) = self.own(vertex).map(|own| own.edge) else {
            let child = self.stack[vertex as usize].child;
            let edge = Edge { below: vertex - 1, child, sibling: NONE, starts: 0 };
            return follow(self, edge, through).map(drop);
        };
        while let Some(&edge) = self.forks.edges.get(next as usize) {
            if next == through || through == NONE || self.tops().contains(&edge.below) {
                follow(self, edge, if next == through { NONE } else { through })?;
            }
            self.spend(1)?;
            next = edge.sibling;
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<(), Stuck> {
        self.forks.budget =
            self.forks.budget.checked_sub(work).ok_or(Stuck::TooAmbiguous(self.at))?;
        Ok(())
    }

    /// Orders vertices as the text does. Frames all lie before the first vertex.
    fn rank(&self, vertex: u32) -> u32 {
        self.own(vertex).map_or(vertex, |own| self.stack.len() as u32 + own.position)
    }

    fn reduce(&mut self, below: u32, production: u32) -> Result<(), Stuck> {
        let left = self.table.shapes[production as usize].left;
        let state = self.table.goto(self.state(below), left);
        let top = self.tops().find(|&top| self.state(top) == state);
        let mut next = top.and_then(|top| self.own(top)).map_or(NONE, |own| own.edge);
        while let Some(&edge) = self.forks.edges.get(next as usize) {
            if edge.below == below {
                return self.add_reading(edge, production);
            }
            self.spend(1)?;
            next = edge.sibling;
        }
        let starts = self.forks.starts.len() as u32;
        for index in (0..self.forks.path.len()).rev() {
            self.forks.starts.push(self.rank(self.forks.path[index].below));
        }
        let child = self.add_node(production);
        self.has_empty_edge |= self.tops().contains(&below);
        let edge = self.forks.edges.len() as u32;
        let vertex = self.link(top, state, Edge { below, child, sibling: NONE, starts });
        match top {
            None => self.forks.pending.push((vertex, NONE)),
            Some(_) if !self.has_empty_edge => self.forks.pending.push((vertex, edge)),
            // Over an empty edge, other tops reach the new edge too.
            Some(_) => self.forks.pending.extend(self.tops().map(|top| (top, edge))),
        }
        Ok(())
    }

    fn add_node(&mut self, production: u32) -> Node {
        let (width, slots) = self.table.room[self.table.shapes[production as usize].left as usize];
        let padding = std::iter::repeat_n(self.at as u32, width.max(1) - self.forks.path.len());
        self.tree.add(
            production,
            padding.chain(self.forks.path.iter().map(|edge| edge.child)),
            slots,
        )
    }

    /// Records the current path as another way to read the node on `edge`.
    fn add_reading(&mut self, edge: Edge, production: u32) -> Result<(), Stuck> {
        let path = self.forks.path.iter().rev();
        let children = path.clone().map(|edge| edge.child).collect();
        let reading = Reading {
            production,
            children,
            starts: path.map(|edge| self.rank(edge.below)).collect(),
        };
        let (tree, node) = (&mut *self.tree, edge.child);
        let mut readings = tree.readings.remove(&node).unwrap_or_else(|| {
            let production = tree.production(node);
            let length = self.table.shapes[production].length;
            let children = (1..=length).map(|at| tree.occurrence(node, at)).collect();
            let starts = self.forks.starts[edge.starts as usize..][..length as usize].to_vec();
            vec![Reading { production: production as u32, children, starts }]
        });
        if !readings.contains(&reading) {
            // Earlier alternatives come first, and then those whose earlier children are longer.
            let key = |reading: &Reading| (reading.production, Reverse(reading.starts.clone()));
            readings.insert(readings.partition_point(|known| key(known) <= key(&reading)), reading);
        }
        let work = readings.len();
        tree.readings.insert(node, readings);
        tree.choose(node, 0);
        self.spend(work)
    }

    /// Gives `top` another edge, or makes a new top in `state`.
    fn link(&mut self, top: Option<u32>, state: u32, edge: Edge) -> u32 {
        let Forks { vertices, edges, .. } = &mut *self.forks;
        let index = top.map_or(vertices.len(), |top| top as usize - self.stack.len());
        if top.is_none() {
            vertices.push(Vertex { state, position: self.at as u32, edge: NONE, linear: None });
        }
        let sibling = std::mem::replace(&mut vertices[index].edge, edges.len() as u32);
        edges.push(Edge { sibling, ..edge });
        (self.stack.len() + index) as u32
    }

    fn shift_all(&mut self, base_top: Option<u32>) -> Result<(), Stuck> {
        let (tops, at) = (self.tops().chain(base_top), self.at);
        self.first_top = self.forks.vertices.len();
        self.at += 1;
        for below in tops.clone() {
            if let Action::Shift(state) =
                self.table.choices(self.state(below), self.tree.tokens[at].terminal)[0]
            {
                let top = self.tops().find(|&top| self.state(top) == state);
                self.link(top, state, Edge { below, child: at as u32, sibling: NONE, starts: 0 });
            }
        }
        if self.tops().is_empty() {
            return Err(Stuck::Unexpected(at, tops.map(|top| self.state(top)).collect()));
        }
        Ok(())
    }

    fn is_linear(&mut self, top: u32) -> bool {
        let mut vertex = top;
        let linear = loop {
            let Some(own) = self.own(vertex) else { break true };
            let edge = self.forks.edges[own.edge as usize];
            if own.linear.is_some() || edge.sibling != NONE {
                break own.linear == Some(true);
            }
            vertex = edge.below;
        };
        self.forks.vertices[top as usize - self.stack.len()].linear = Some(linear);
        linear
    }
}
