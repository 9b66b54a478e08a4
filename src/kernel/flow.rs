//! Maximum flow in whole numbers, by the two search trees of Boykov and Kolmogorov (2004).
//!
//! A cut puts each vertex on the source's side or the sink's. It costs the *excess* of each vertex on the sink's side,
//! and the *room* of each arc that leads from the source's side to the sink's. No push changes the cost of any cut.

use super::make_ready;
use crate::base::{Grow, Result, Watch};

/// In place of the arc to a parent.
const ROOT: u32 = u32::MAX;
const ORPHAN: u32 = u32::MAX - 1;
/// In place of the next vertex of the queue.
const IDLE: u32 = u32::MAX;
/// The work of a look at an arc, and of a step along a tree, which must wait for the step before it.
const ARC_WORK: usize = 6;
const STEP_WORK: usize = 8;

/// The search tree that a vertex is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tree {
    #[default]
    Neither,
    Source,
    Sink,
}

#[derive(Clone, Copy, Debug, Default)]
struct Arc {
    head: u32,
    reverse: u32,
    room: i64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Vertex {
    excess: i64,
    /// The arc to its parent, and that parent.
    up: u32,
    parent: u32,
    next: u32,
    /// Its distance from its root, as it was after this many augmentations.
    depth: u32,
    time: u32,
    tree: Tree,
}

/// A network whose costs can be set again and again.
#[derive(Debug, Default)]
pub(crate) struct Flow {
    vertices: Vec<Vertex>,
    /// Vertex by vertex.
    arcs: Vec<Arc>,
    starts: Vec<u32>,
    /// For each pair, the arc from its first vertex.
    pairs: Vec<u32>,
    /// The first and the last of the vertices from which a tree may still grow. The last is its own `next`.
    queue: (u32, u32),
    orphans: Vec<u32>,
    time: u32,
}

impl Flow {
    pub fn bytes(vertices: usize, pairs: usize) -> usize {
        vertices * (size_of::<Vertex>() + 2 * size_of::<u32>())
            + pairs * (2 * size_of::<Arc>() + size_of::<u32>())
    }

    /// Becomes a network with an arc each way for each of the `pairs`, in which every cut costs nothing.
    pub fn connect(
        &mut self,
        vertices: usize,
        pairs: impl ExactSizeIterator<Item = [u32; 2]> + Clone,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.vertices.clear();
        self.arcs.clear();
        self.pairs.clear();
        self.orphans.clear();
        make_ready(&mut self.vertices, vertices)?;
        make_ready(&mut self.arcs, 2 * pairs.len())?;
        make_ready(&mut self.pairs, pairs.len())?;
        self.orphans.make_room(vertices)?;
        self.vertices.try_resize_in_steps(vertices, Vertex::default(), watch)?;
        self.arcs.try_resize_in_steps(2 * pairs.len(), Arc::default(), watch)?;
        // Counts sit two places up, so that filling moves each start into its own place.
        self.starts.refill(vertices + 2, 0)?;
        pairs.clone().flatten().for_each(|vertex| self.starts[vertex as usize + 2] += 1);
        for vertex in 2..self.starts.len() {
            self.starts[vertex] += self.starts[vertex - 1];
        }
        for [first, second] in pairs {
            let (there, back) = (self.starts[first as usize + 1], self.starts[second as usize + 1]);
            self.starts[first as usize + 1] += 1;
            self.starts[second as usize + 1] += 1;
            self.arcs[there as usize] = Arc { head: second, reverse: back, room: 0 };
            self.arcs[back as usize] = Arc { head: first, reverse: there, room: 0 };
            self.pairs.push(there);
            watch.set_up(2 * ARC_WORK)?;
        }
        Ok(())
    }

    /// What the sink's side costs the vertex, over the source's.
    #[inline(always)]
    pub fn excess(&mut self, vertex: usize) -> &mut i64 {
        &mut self.vertices[vertex].excess
    }

    /// Sets what a pair costs with only its second vertex on the sink's side, and with only its first. The two must not
    /// add up to less than 0. It then pushes as much of `guess` from the first to the second as it can.
    #[inline(always)]
    pub fn set_pair(&mut self, pair: usize, [there, back]: [i64; 2], guess: i64) {
        let (amount, arc) = (guess.min(there).max(-back), &mut self.arcs[self.pairs[pair] as usize]);
        arc.room = there - amount;
        let Arc { head: second, reverse, .. } = *arc;
        let reverse = &mut self.arcs[reverse as usize];
        reverse.room = back + amount;
        self.vertices[reverse.head as usize].excess -= amount;
        self.vertices[second as usize].excess += amount;
    }

    /// What is left of the first of a pair's two costs.
    #[inline(always)]
    pub fn room(&self, pair: usize) -> i64 {
        self.arcs[self.pairs[pair] as usize].room
    }

    /// No cut costs less. After a maximum flow, that around either tree costs this.
    pub fn least_cut(&self) -> i128 {
        self.vertices.iter().map(|vertex| i128::from(vertex.excess.min(0))).sum()
    }

    /// After a maximum flow, the side that the vertex is on in every minimum cut.
    #[inline(always)]
    pub fn tree(&self, vertex: usize) -> Tree {
        self.vertices[vertex].tree
    }

    /// Finds a maximum flow. False if that takes more than `most_work`, or `watch` stops.
    pub fn saturate(&mut self, most_work: u64, watch: &mut Watch<'_>) -> bool {
        let end = watch.work().saturating_add(most_work);
        self.plant(1);
        while let Some(vertex) = self.dequeue() {
            loop {
                let mut work = ARC_WORK * (1 + self.arcs_of(vertex).len());
                let bridge = match self.vertices[vertex].tree {
                    Tree::Neither => None,
                    Tree::Source => self.grow::<true>(vertex),
                    Tree::Sink => self.grow::<false>(vertex),
                };
                if let Some(bridge) = bridge {
                    work += self.augment(bridge);
                }
                while let Some(orphan) = self.orphans.pop() {
                    work += match self.vertices[orphan as usize].tree {
                        Tree::Source => self.adopt::<true>(orphan as usize),
                        _ => self.adopt::<false>(orphan as usize),
                    };
                    if watch.spend(std::mem::take(&mut work)) {
                        return false;
                    }
                }
                if watch.spend(work) || watch.work() > end || self.time == u32::MAX {
                    return false;
                }
                if bridge.is_none() {
                    break;
                }
            }
        }
        true
    }

    /// Regrows the trees so that a cut costs a positive `margin` over [`Flow::least_cut`] if it takes any of their
    /// vertices to the other side. Such a cut takes the root too, or crosses an arc on the way from there.
    pub fn keep_firm(&mut self, margin: i64, watch: &mut Watch<'_>) -> Result<()> {
        self.plant(margin);
        while let Some(vertex) = self.dequeue() {
            let tree = self.vertices[vertex].tree;
            for index in self.arcs_of(vertex) {
                let Arc { head, reverse, room } = self.arcs[index];
                let room = if tree == Tree::Source { room } else { self.arcs[reverse as usize].room };
                if room >= margin && self.tree(head as usize) == Tree::Neither {
                    self.vertices[head as usize].tree = tree;
                    self.enqueue(head);
                }
            }
            watch.set_up(ARC_WORK * (1 + self.arcs_of(vertex).len()))?;
        }
        Ok(())
    }

    /// Makes a root of each vertex whose excess is at least `least` in magnitude.
    fn plant(&mut self, least: i64) {
        (self.queue, self.time) = ((IDLE, IDLE), 0);
        self.orphans.clear();
        for index in 0..self.vertices.len() {
            let excess = self.vertices[index].excess;
            let tree = if excess > 0 { Tree::Source } else { Tree::Sink };
            let tree = if excess.abs() >= least { tree } else { Tree::Neither };
            self.vertices[index] = Vertex { excess, up: ROOT, next: IDLE, tree, ..Vertex::default() };
            if tree != Tree::Neither {
                self.enqueue(index as u32);
            }
        }
    }

    #[inline(always)]
    fn arcs_of(&self, vertex: usize) -> std::ops::Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }

    #[inline(always)]
    fn enqueue(&mut self, vertex: u32) {
        if self.vertices[vertex as usize].next == IDLE {
            self.vertices[vertex as usize].next = vertex;
            match self.queue.0 {
                IDLE => self.queue.0 = vertex,
                _ => self.vertices[self.queue.1 as usize].next = vertex,
            }
            self.queue.1 = vertex;
        }
    }

    #[inline(always)]
    fn dequeue(&mut self) -> Option<usize> {
        let first = self.queue.0;
        let next = std::mem::replace(&mut self.vertices.get_mut(first as usize)?.next, IDLE);
        self.queue.0 = if next == first { IDLE } else { next };
        Some(first as usize)
    }

    /// Whether the head of an arc could be a child of its tail, in the source's tree or else in the sink's.
    #[inline(always)]
    fn is_open<const SOURCE: bool>(&self, arc: Arc) -> bool {
        (if SOURCE { arc.room } else { self.arcs[arc.reverse as usize].room }) > 0
    }

    /// Takes in the free neighbours of a vertex, until it finds an arc with room from the source's tree to the sink's.
    #[inline(always)]
    fn grow<const SOURCE: bool>(&mut self, vertex: usize) -> Option<usize> {
        let Vertex { tree, time, depth, .. } = self.vertices[vertex];
        for index in self.arcs_of(vertex) {
            let arc = self.arcs[index];
            if !self.is_open::<SOURCE>(arc) {
                continue;
            }
            let other = &mut self.vertices[arc.head as usize];
            let is_free = other.tree == Tree::Neither;
            if !is_free && other.tree != tree {
                return Some(if SOURCE { index } else { arc.reverse as usize });
            }
            // Toward a root, times never fall, and depths fall while times are equal. So this closes no circle.
            if is_free || (other.time <= time && other.depth > depth + 1) {
                *other =
                    Vertex { up: arc.reverse, parent: vertex as u32, depth: depth + 1, time, tree, ..*other };
                if is_free {
                    self.enqueue(arc.head);
                }
            }
        }
        None
    }

    /// Fills the path from root to root through the `bridge`. Returns its work.
    #[inline(always)]
    fn augment(&mut self, bridge: usize) -> usize {
        let Arc { head, reverse, room } = self.arcs[bridge];
        let (tail, mut steps) = (self.arcs[reverse as usize].head, 2);
        let amount = room.min(self.narrowest::<true>(tail, &mut steps));
        let amount = amount.min(self.narrowest::<false>(head, &mut steps));
        self.arcs[bridge].room -= amount;
        self.arcs[reverse as usize].room += amount;
        self.push::<true>(tail, amount);
        self.push::<false>(head, amount);
        self.time += 1;
        2 * STEP_WORK * steps
    }

    /// The most that can flow between a vertex and its root.
    #[inline(always)]
    fn narrowest<const SOURCE: bool>(&self, vertex: u32, steps: &mut usize) -> i64 {
        let (mut own, mut amount) = (&self.vertices[vertex as usize], i64::MAX);
        while let Some(up) = self.arcs.get(own.up as usize) {
            amount = amount.min(if SOURCE { self.arcs[up.reverse as usize].room } else { up.room });
            own = &self.vertices[own.parent as usize];
            *steps += 1;
        }
        amount.min(own.excess.abs())
    }

    /// Sends that way, and makes orphans of the vertices that this cuts off.
    #[inline(always)]
    fn push<const SOURCE: bool>(&mut self, mut vertex: u32, amount: i64) {
        loop {
            let own = &mut self.vertices[vertex as usize];
            let (up, is_root) = (own.up as usize, own.up == ROOT);
            let left = if is_root {
                own.excess += if SOURCE { -amount } else { amount };
                own.excess
            } else {
                let down = self.arcs[up].reverse as usize;
                let (along, against) = if SOURCE { (down, up) } else { (up, down) };
                self.arcs[against].room += amount;
                self.arcs[along].room -= amount;
                self.arcs[along].room
            };
            if left == 0 {
                own.up = ORPHAN;
                self.orphans.push(vertex);
            }
            if is_root {
                return;
            }
            vertex = own.parent;
        }
    }

    /// Gives an orphan the parent that is nearest to a root, or else frees it. Returns its work.
    #[inline(always)]
    fn adopt<const SOURCE: bool>(&mut self, orphan: usize) -> usize {
        let (tree, arcs) = (self.vertices[orphan].tree, self.arcs_of(orphan));
        let (mut best, mut steps) = ((u32::MAX, 0), 0);
        for index in arcs.clone() {
            let Arc { head, reverse, room } = self.arcs[index];
            let room = if SOURCE { self.arcs[reverse as usize].room } else { room };
            if room > 0
                && self.tree(head as usize) == tree
                && let Some(depth) = self.measure(head, &mut steps)
                && depth < best.0
            {
                best = (depth, index);
            }
        }
        let (own, work) = (&mut self.vertices[orphan], ARC_WORK * arcs.len() + STEP_WORK * steps);
        if best.0 != u32::MAX {
            (own.up, own.parent) = (best.1 as u32, self.arcs[best.1].head);
            (own.depth, own.time) = (best.0 + 1, self.time);
            return work;
        }
        own.tree = Tree::Neither;
        for index in arcs.clone() {
            let Arc { head, reverse, room } = self.arcs[index];
            let other = &mut self.vertices[head as usize];
            if other.tree == tree {
                if other.up == reverse {
                    other.up = ORPHAN;
                    self.orphans.push(head);
                }
                if (if SOURCE { self.arcs[reverse as usize].room } else { room }) > 0 {
                    self.enqueue(head);
                }
            }
        }
        work + ARC_WORK * arcs.len()
    }

    /// The depth of a vertex, unless it descends from an orphan. The vertices on the way remember theirs.
    #[inline(always)]
    fn measure(&mut self, vertex: u32, steps: &mut usize) -> Option<u32> {
        let (mut own, mut climbed) = (&self.vertices[vertex as usize], 0);
        while own.time != self.time && own.up < ORPHAN {
            own = &self.vertices[own.parent as usize];
            climbed += 1;
        }
        *steps += climbed as usize;
        let top = match own.up {
            ORPHAN => return None,
            ROOT => 0,
            _ => own.depth,
        };
        let mut vertex = vertex;
        for depth in (top..=top + climbed).rev() {
            let own = &mut self.vertices[vertex as usize];
            (own.depth, own.time, vertex) = (depth, self.time, own.parent);
        }
        Some(top + climbed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Random, unwatched};

    type Pairs = Vec<([u32; 2], [i64; 2])>;

    fn load(flow: &mut Flow, excesses: &[i64], pairs: &Pairs, random: &mut Random) {
        unwatched(|watch| flow.connect(excesses.len(), pairs.iter().map(|pair| pair.0), watch)).unwrap();
        excesses.iter().enumerate().for_each(|(vertex, &excess)| *flow.excess(vertex) = excess);
        for (index, pair) in pairs.iter().enumerate() {
            flow.set_pair(index, pair.1, random.below(9) as i64 - 4);
        }
    }

    fn network(vertices: usize, random: &mut Random) -> (Vec<i64>, Pairs) {
        let excesses = Vec::from_iter((0..vertices).map(|_| random.below(15) as i64 - 7));
        let pairs = (0..2 * vertices).map(|_| {
            let (first, step) = (random.below(vertices), 1 + random.below(vertices.min(12) - 1));
            let there = random.below(12) as i64 - 2;
            (
                [first as u32, ((first + step) % vertices) as u32],
                [there, (random.below(12) as i64 - 2).max(-there)],
            )
        });
        (excesses, pairs.collect())
    }

    fn cost(excesses: &[i64], pairs: &Pairs, is_sink: impl Fn(usize) -> bool) -> i128 {
        let own = (0..excesses.len()).filter(|&vertex| is_sink(vertex)).map(|vertex| excesses[vertex]);
        let parted = pairs.iter().filter(|pair| is_sink(pair.0[0] as usize) != is_sink(pair.0[1] as usize));
        own.chain(parted.map(|pair| pair.1[usize::from(is_sink(pair.0[0] as usize))])).sum::<i64>().into()
    }

    #[test]
    fn the_trees_are_what_all_minimum_cuts_agree_on_and_firm_ones_cost_their_margin() {
        let (mut random, mut flow) = (Random::new(0), Flow::default());
        for vertices in (2..10).cycle().take(400) {
            let (excesses, pairs) = network(vertices, &mut random);
            let costs = Vec::from_iter(
                (0..1 << vertices).map(|cut| cost(&excesses, &pairs, |at| cut >> at & 1 == 1)),
            );
            let least = |vertex: usize, side| {
                (0..costs.len()).filter(|cut| cut >> vertex & 1 == side).map(|cut| costs[cut]).min().unwrap()
            };
            let tree = |vertex, margin| match least(vertex, 1) - least(vertex, 0) {
                rise if rise >= margin => Tree::Source,
                rise if rise <= -margin => Tree::Sink,
                _ => Tree::Neither,
            };
            load(&mut flow, &excesses, &pairs, &mut random);
            assert!(unwatched(|watch| flow.saturate(u64::MAX, watch)));
            assert_eq!(flow.least_cut(), least(0, 0).min(least(0, 1)));
            assert!((0..vertices).all(|vertex| flow.tree(vertex) == tree(vertex, 1)));
            unwatched(|watch| flow.keep_firm(3, watch)).unwrap();
            assert!(
                (0..vertices).all(|vertex| [Tree::Neither, tree(vertex, 3)].contains(&flow.tree(vertex)))
            );
        }
    }

    /// No cut costs less than the flow, so one that costs as much proves both.
    #[test]
    fn a_large_flow_meets_its_cut_even_after_it_was_given_up() {
        let (mut random, mut flow) = (Random::new(1), Flow::default());
        for _ in 0..20 {
            let (excesses, pairs) = network(2000, &mut random);
            load(&mut flow, &excesses, &pairs, &mut random);
            assert!(!unwatched(|watch| flow.saturate(30_000, watch)));
            let early = flow.least_cut();
            assert!(unwatched(|watch| flow.saturate(u64::MAX, watch)) && early < flow.least_cut());
            assert_eq!(cost(&excesses, &pairs, |vertex| flow.tree(vertex) == Tree::Sink), flow.least_cut());
            assert_eq!(cost(&excesses, &pairs, |vertex| flow.tree(vertex) != Tree::Source), flow.least_cut());
        }
    }
}
