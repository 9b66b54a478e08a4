//! Finding violated cycles that can carry the most weight (Sontag, Choe and Li, 2012).
//!
//! Shortest paths are blind to costs, so among many weak links they find cycles that gain little. Here each link that is
//! at odds with the spanning forest of the greatest reduced costs closes a cycle, of which it is the weakest part.

use super::separator::{MARGIN, Round, Separator};
use crate::base::{Grow, Result, Sets, Watch};
use crate::certify::{Cut, Cuts, Family};
use crate::model::Model;
use crate::node::Node;
use crate::relaxations::linear::program::{Form, Program};

/// For each link, mostly for its sorting, and for each step of a cycle.
const EDGE_WORK: usize = 60;
const STEP_WORK: usize = 4;

/// Between two variables, or between one and the *apex*, which comes after them and always has its first value.
#[derive(Clone, Copy, Debug)]
struct Edge {
    ends: [u32; 2],
    /// The size of its reduced cost, and the probability that its ends differ.
    strength: f32,
    difference: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Vertex {
    /// While leaves are taken off: its edges that are left, and the exclusive or of their numbers. Its own is the last.
    degree: u32,
    edge: u32,
    parent: u32,
    depth: u32,
    /// Whether the forest has it differ from its root, and how unsure the way there is.
    differs: bool,
    doubt: f32,
}

#[derive(Debug, Default)]
pub(super) struct Fundamental {
    edges: Vec<Edge>,
    /// Those that are not in the forest, from the strongest down.
    chords: Vec<Edge>,
    sets: Sets,
    vertices: Vec<Vertex>,
    peeled: Vec<u32>,
    /// The two ways up from a chord.
    ways: [Vec<u32>; 2],
    words: Vec<u32>,
}

impl Separator for Fundamental {
    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let &mut Round { model, node, program, work, ref mut found, .. } = round;
        if !program.has(Form::Differ) {
            return Ok(());
        }
        self.list_edges(node, program)?;
        self.grow(node.len() + 1)?;
        watch.spend(EDGE_WORK * (self.edges.len() + self.chords.len()));
        let end = watch.work() + work;
        for index in 0..self.chords.len() {
            let steps = self.close((model, node, program), self.chords[index], found)?;
            if watch.spend(STEP_WORK * (1 + steps)) || watch.work() > end {
                break;
            }
        }
        Ok(())
    }
}

impl Fundamental {
    fn list_edges(&mut self, node: &Node, program: &Program) -> Result<()> {
        let links = node.links.iter().zip(&program.forms).filter(|pair| pair.1.0 == Form::Differ);
        let links = links.map(|(link, &(_, column))| ([link.first, link.second], column));
        let anchored = (0..node.len()).filter(|&own| program.anchors[own] && node.values(own).len() == 2);
        let anchors = anchored.map(|own| ([own as u32, node.len() as u32], node.values(own).start + 1));
        self.edges.clear();
        for (ends, column) in links.chain(anchors) {
            let (strength, difference) =
                (program.lp.reduced_cost(column).abs() as f32, program.lp.value(column) as f32);
            if difference.min(1.0 - difference) < MARGIN as f32 {
                self.edges.try_push(Edge { ends, strength, difference })?;
            }
        }
        self.edges.sort_unstable_by_key(|edge| !edge.strength.to_bits());
        Ok(())
    }

    /// Kruskal's method leaves the forest in `edges`. Taking off leaves then finds the parents.
    fn grow(&mut self, count: usize) -> Result<()> {
        let Self { edges, chords, sets, vertices, peeled, .. } = self;
        sets.reset(count).and(vertices.refill(count, Vertex::default()))?;
        chords.clear();
        peeled.clear();
        chords.make_room(edges.len()).and(peeled.make_room(count))?;
        chords.extend(edges.extract_if(.., |edge| {
            let [one, other] = edge.ends.map(|end| sets.root(end as usize));
            sets.join(one, other);
            one == other
        }));
        for (number, end) in (0..).zip(&*edges).flat_map(|(number, edge)| edge.ends.map(|end| (number, end)))
        {
            vertices[end as usize].degree += 1;
            vertices[end as usize].edge ^= number;
        }
        for start in 0..count {
            let mut leaf = start;
            while vertices[leaf].degree == 1 {
                let number = vertices[leaf].edge;
                let parent = edges[number as usize].ends[0] ^ edges[number as usize].ends[1] ^ leaf as u32;
                (vertices[leaf].degree, vertices[leaf].parent) = (0, parent);
                peeled.push(leaf as u32);
                leaf = parent as usize;
                vertices[leaf].degree -= 1;
                vertices[leaf].edge ^= number;
            }
        }
        for &vertex in peeled.iter().rev() {
            let own = vertices[vertex as usize];
            let (above, difference) = (vertices[own.parent as usize], edges[own.edge as usize].difference);
            let (differs, doubt) =
                (above.differs != (difference > 0.5), above.doubt + difference.min(1.0 - difference));
            vertices[vertex as usize] = Vertex { depth: above.depth + 1, differs, doubt, ..own };
        }
        Ok(())
    }

    /// Adds a chord's cycle if that is violated. Returns the steps that it has taken.
    fn close(
        &mut self,
        (model, node, program): (&Model, &Node, &Program),
        chord: Edge,
        found: &mut Cuts,
    ) -> Result<usize> {
        let (vertex, mut tops) = (|own: u32| self.vertices[own as usize], chord.ends);
        if (vertex(tops[0]).differs != vertex(tops[1]).differs) == (chord.difference > 0.5) {
            return Ok(0);
        }
        self.ways.iter_mut().for_each(Vec::clear);
        while tops[0] != tops[1] {
            let lower = usize::from(vertex(tops[1]).depth > vertex(tops[0]).depth);
            self.ways[lower].try_push(tops[lower])?;
            tops[lower] = vertex(tops[lower]).parent;
        }
        let doubt = chord.ends.iter().map(|&end| vertex(end).doubt - vertex(tops[0]).doubt).sum::<f32>();
        let [path, back] = &mut self.ways;
        tops[..1].iter().chain(back.iter().rev()).try_for_each(|&own| path.try_push(own))?;
        // A long cycle is a dear row, so it takes any short cut that can carry as much as the chord.
        let is_short_cut = |one: u32, other: u32| {
            let link = (one.max(other) < node.len() as u32).then(|| node.link(one as usize, other as usize));
            let Some((Form::Differ, column)) = link.flatten().map(|link| program.forms[link]) else {
                return false;
            };
            let plan = f64::from(vertex(one).differs != vertex(other).differs);
            (program.lp.value(column) - plan).abs() < MARGIN
                && program.lp.reduced_cost(column).abs() >= f64::from(chord.strength)
        };
        let name = |own: u32| match own as usize {
            own if own < node.len() => node.model_value(model, node.values(own).start + 1) as u32,
            _ => Cut::NEVER,
        };
        self.words.clear();
        let (mut place, mut stride, last) = (0, path.len(), path.len() - 1);
        while place < last {
            stride = (2 * stride).min(last - place).min(path.len() / 2);
            while stride > 1 && !is_short_cut(path[place], path[place + stride]) {
                stride /= 2;
            }
            let changes = vertex(path[place]).differs != vertex(path[place + stride]).differs;
            self.words.try_push(2 * name(path[place]) + u32::from(changes))?;
            place += stride;
        }
        self.words.try_push(2 * name(path[last]) + u32::from(chord.difference > 0.5))?;
        if doubt < 0.5 {
            found.push(Cut { family: Family::Cycle, words: &self.words }, 0.0)?;
        }
        Ok(path.len() + 8 * self.words.len())
    }
}
