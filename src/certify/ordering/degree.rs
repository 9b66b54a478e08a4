//! The approximate minimum degree ordering of Amestoy, Davis and Duff.
//!
//! An eliminated vertex becomes an element, which stands for the clique of its neighbours, so the graph never grows.
//! The others are variables. Those with the same neighbours are merged, and sizes and degrees count them all.

use std::ops::Range;

use crate::base::{Error, Grow, Result, Watch};

const NONE: u32 = u32::MAX;
/// The marks of an element that another has absorbed, and of a vertex that no step has marked.
const ABSORBED: u32 = 0;
const UNMARKED: u32 = 1;
/// A vertex with more neighbours than this many times the root of the count goes last. Nearly every step would scan it.
const DENSE_FACTOR: usize = 10;
/// The work of a look at one vertex, which often misses the cache.
const VISIT: usize = 10;

#[derive(Clone, Copy, Debug, Default)]
struct Vertex {
    /// Its list in the pool. A variable lists `elements` elements and then variables. An element lists variables,
    /// and its `elements` is `NONE`.
    start: u32,
    len: u32,
    elements: u32,
    /// The vertices that it stands for: 0 once it is merged, and negated while it is in the pivot's clique.
    weight: i32,
    /// A bound on a variable's degree, or the size of an element.
    degree: u32,
    mark: u32,
    /// Its neighbours in the list of its degree. In the clique they are the next in its bucket, and its hash.
    /// Once it is merged or absorbed, `next` is the vertex that took it.
    next: u32,
    previous: u32,
}

impl Vertex {
    fn list(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    /// Where its elements lie in the pool, and where its variables do.
    fn parts(&self) -> (Range<usize>, Range<usize>) {
        let (list, middle) = (self.list(), (self.start + self.elements) as usize);
        (list.start..middle, middle..list.end)
    }

    fn merge_into(&mut self, other: u32) {
        (self.weight, self.len, self.next) = (0, 0, other);
    }

    fn absorb_into(&mut self, pivot: u32) {
        (self.mark, self.len, self.next) = (ABSORBED, 0, pivot);
    }
}

/// A pivot in the tree in which each element is a child of the one that absorbed it.
#[derive(Clone, Copy, Debug)]
struct Subtree {
    size: u32,
    /// The child with the largest clique.
    widest: u32,
    /// The next place for the pivot's own vertices, and the end of the places left for its other children.
    own: u32,
    free: u32,
}

/// Scratch space.
#[derive(Debug, Default)]
pub(super) struct MinimumDegree {
    vertices: Vec<Vertex>,
    /// The lists of the variables by number, and then those of the elements in the order of `pivots`.
    pool: Vec<u32>,
    /// The length at which the pool is compacted.
    room: usize,
    /// The first variable of each degree. There is none below `least`.
    heads: Vec<u32>,
    least: usize,
    buckets: Vec<u32>,
    clique: Vec<u32>,
    pivots: Vec<u32>,
    /// The vertices that are neither eliminated nor dense.
    left: u32,
    /// Between steps it is above every mark.
    stamp: u32,
    largest_element: u32,
    subtrees: Vec<Subtree>,
}

impl MinimumDegree {
    /// Writes the place of each vertex in the order, as set-up. Each edge must be given once from each of its ends.
    pub fn order<I: ExactSizeIterator<Item = u32>>(
        &mut self,
        neighbours: impl Fn(usize) -> I,
        places: &mut [usize],
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.load(places.len(), neighbours, watch)?;
        let sparse = self.left;
        self.eliminate(watch)?;
        self.place_subtrees(sparse, watch)?;
        self.place_vertices(sparse, places, watch)
    }

    fn eliminate(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        while self.left > 0 {
            let pivot = self.take_pivot();
            let mut visits = self.gather(pivot) + self.count_outside();
            visits += self.prune(pivot);
            visits += self.merge_equals();
            visits += self.finish(pivot);
            watch.set_up(VISIT * visits)?;
        }
        Ok(())
    }

    fn load<I: ExactSizeIterator<Item = u32>>(
        &mut self,
        count: usize,
        neighbours: impl Fn(usize) -> I,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let ends: usize = (0..count).map(|vertex| neighbours(vertex).len()).sum();
        // The live lists never outgrow the graph, so the rest only makes compacting rare.
        self.room = ends + ends / 4 + count;
        if self.room + 2 * count >= NONE as usize {
            return Err(Error::HALT);
        }
        self.vertices.clear();
        self.vertices.make_room(count)?;
        for (list, room) in
            [(&mut self.pool, self.room), (&mut self.clique, count), (&mut self.pivots, count)]
        {
            list.clear();
            list.make_room(room)?;
        }
        self.buckets.clear();
        self.buckets.make_room(count.next_power_of_two())?;
        self.heads.refill(count, NONE)?;
        (self.least, self.left, self.stamp, self.largest_element) = (0, 0, UNMARKED + 1, 0);
        let dense = DENSE_FACTOR * count.isqrt();
        for index in 0..count {
            let (start, len) = (self.pool.len() as u32, neighbours(index).len());
            let mut vertex = Vertex { start, mark: UNMARKED, next: NONE, ..Vertex::default() };
            if len <= dense {
                self.pool.extend(neighbours(index));
                (vertex.len, vertex.degree, vertex.weight) = (len as u32, len as u32, 1);
                self.left += 1;
            }
            self.vertices.push(vertex);
            if vertex.weight > 0 {
                self.link(index as u32);
            }
            watch.set_up(2 * (VISIT + len))?;
        }
        Ok(())
    }

    #[inline]
    fn at(&mut self, vertex: u32) -> &mut Vertex {
        &mut self.vertices[vertex as usize]
    }

    /// Puts a variable first among those of its degree.
    #[inline]
    fn link(&mut self, variable: u32) {
        let degree = self.at(variable).degree as usize;
        let next = std::mem::replace(&mut self.heads[degree], variable);
        (self.at(variable).next, self.at(variable).previous) = (next, NONE);
        if next != NONE {
            self.at(next).previous = variable;
        }
        self.least = self.least.min(degree);
    }

    #[inline]
    fn unlink(&mut self, variable: u32) {
        let Vertex { next, previous, degree, .. } = *self.at(variable);
        if next != NONE {
            self.at(next).previous = previous;
        }
        match previous {
            NONE => self.heads[degree as usize] = next,
            _ => self.at(previous).next = next,
        }
    }

    fn take_pivot(&mut self) -> u32 {
        // A step raises the stamp by less than twice the count.
        if self.stamp as usize + 2 * self.vertices.len() >= NONE as usize {
            self.vertices.iter_mut().for_each(|vertex| vertex.mark = vertex.mark.min(UNMARKED));
            self.stamp = UNMARKED + 1;
        }
        while self.heads[self.least] == NONE {
            self.least += 1;
        }
        let pivot = self.heads[self.least];
        self.unlink(pivot);
        pivot
    }

    /// Lists the pivot's neighbours in `clique`, and absorbs its elements. Each part of a step returns its visits.
    fn gather(&mut self, pivot: u32) -> usize {
        let (elements, variables) = self.at(pivot).parts();
        self.at(pivot).weight *= -1;
        self.clique.clear();
        let mut visits = VISIT;
        for at in elements {
            let element = self.pool[at];
            let list = self.at(element).list();
            visits += self.enlist(list);
            self.at(element).absorb_into(pivot);
        }
        visits + self.enlist(variables)
    }

    #[inline]
    fn enlist(&mut self, list: Range<usize>) -> usize {
        for at in list.clone() {
            let variable = self.pool[at];
            if self.at(variable).weight > 0 {
                self.at(variable).weight *= -1;
                self.unlink(variable);
                self.clique.push(variable);
            }
        }
        list.len()
    }

    /// Marks each element that meets the clique with the stamp plus the size of its part outside the clique.
    fn count_outside(&mut self) -> usize {
        let (vertices, mut visits) = (&mut self.vertices[..], 0);
        for &variable in &self.clique {
            let vertex = vertices[variable as usize];
            for &element in &self.pool[vertex.parts().0] {
                let Vertex { mark, degree, .. } = &mut vertices[element as usize];
                if *mark != ABSORBED {
                    let before = if *mark < self.stamp { self.stamp + *degree } else { *mark };
                    *mark = before - vertex.weight.unsigned_abs();
                }
            }
            visits += vertex.elements as usize;
        }
        visits
    }

    /// Replaces what the pivot covers by the pivot in each list of the clique, and bounds the degrees outside the clique.
    fn prune(&mut self, pivot: u32) -> usize {
        self.buckets.clear();
        self.buckets.resize(self.clique.len().next_power_of_two(), NONE);
        let (vertices, pool, mut visits) = (&mut self.vertices[..], &mut self.pool[..], 0);
        for &variable in &self.clique {
            let (elements, variables) = vertices[variable as usize].parts();
            visits += variables.end - elements.start;
            let (start, mut end, mut degree, mut hash) = (elements.start, elements.start, 0, 0u32);
            for at in elements {
                let element = &mut vertices[pool[at] as usize];
                if element.mark > self.stamp {
                    degree += u64::from(element.mark - self.stamp);
                    (hash, pool[end]) = (hash.wrapping_add(pool[at]), pool[at]);
                    end += 1;
                } else if element.mark == self.stamp {
                    element.absorb_into(pivot);
                }
            }
            let middle = end;
            for at in variables {
                let weight = vertices[pool[at] as usize].weight;
                if weight > 0 {
                    degree += weight as u64;
                    (hash, pool[end]) = (hash.wrapping_add(pool[at]), pool[at]);
                    end += 1;
                }
            }
            let vertex = &mut vertices[variable as usize];
            if end == start {
                // With no neighbour outside the clique, it goes with the pivot and causes no fill.
                let weight = vertex.weight;
                vertex.merge_into(pivot);
                vertices[pivot as usize].weight += weight;
                continue;
            }
            // The list has lost the pivot or one of its elements, so it has room.
            pool[end] = pool[middle];
            pool[middle] = pool[start];
            pool[start] = pivot;
            (vertex.elements, vertex.len) = ((middle + 1 - start) as u32, (end + 1 - start) as u32);
            vertex.degree = degree.min(vertex.degree.into()) as u32;
            let bucket = hash as usize & (self.buckets.len() - 1);
            (vertex.next, vertex.previous) = (std::mem::replace(&mut self.buckets[bucket], variable), hash);
        }
        self.stamp += self.largest_element + 1;
        visits
    }

    /// Merges the variables of the clique that have the same list.
    fn merge_equals(&mut self) -> usize {
        let (vertices, mut visits) = (&mut self.vertices[..], 0);
        let key = |vertex: &Vertex| (vertex.previous, vertex.len, vertex.elements);
        for mut kept in self.buckets.iter().copied() {
            while kept != NONE {
                let (own, mut before, mut is_marked) = (vertices[kept as usize], kept as usize, false);
                while let Some(&other) = vertices.get(vertices[before].next as usize) {
                    let index = vertices[before].next as usize;
                    let is_alike = key(&other) == key(&own);
                    if is_alike && !std::mem::replace(&mut is_marked, true) {
                        self.pool[own.list()]
                            .iter()
                            .for_each(|&each| vertices[each as usize].mark = self.stamp);
                    }
                    visits += if is_alike { other.len as usize } else { 1 };
                    let is_shared = |&each: &u32| vertices[each as usize].mark == self.stamp;
                    if is_alike && self.pool[other.list()].iter().all(is_shared) {
                        vertices[kept as usize].weight += other.weight;
                        vertices[before].next = other.next;
                        vertices[index].merge_into(kept);
                    } else {
                        before = index;
                    }
                }
                self.stamp += u32::from(is_marked);
                kept = vertices[kept as usize].next;
            }
        }
        visits
    }

    /// Gives the variables of the clique their degrees, and makes the pivot their element.
    fn finish(&mut self, pivot: u32) -> usize {
        let mut size = 0;
        self.clique.retain(|&variable| {
            let weight = self.vertices[variable as usize].weight;
            size += weight.unsigned_abs();
            weight != 0
        });
        let weight = -self.at(pivot).weight;
        self.left -= weight as u32;
        for index in 0..self.clique.len() {
            let (variable, left) = (self.clique[index], self.left);
            let vertex = self.at(variable);
            vertex.weight *= -1;
            vertex.degree = (vertex.degree + size).min(left) - vertex.weight as u32;
            self.link(variable);
        }
        self.at(pivot).len = 0;
        let moved = if self.pool.len() + self.clique.len() > self.room { self.compact() } else { 0 };
        let (start, len) = (self.pool.len() as u32, self.clique.len() as u32);
        *self.at(pivot) = Vertex {
            start,
            len,
            elements: NONE,
            weight,
            degree: size,
            mark: UNMARKED,
            next: NONE,
            previous: NONE,
        };
        self.pool.extend_from_slice(&self.clique);
        self.pivots.push(pivot);
        self.largest_element = self.largest_element.max(size);
        self.clique.len() + moved
    }

    /// Closes the gaps in the pool.
    #[cold]
    fn compact(&mut self) -> usize {
        let mut end = 0;
        let mut shift = |vertex: &mut Vertex| {
            if vertex.len > 0 {
                self.pool.copy_within(vertex.list(), end as usize);
                (vertex.start, end) = (end, end + vertex.len);
            }
        };
        self.vertices.iter_mut().filter(|vertex| vertex.elements != NONE).for_each(&mut shift);
        self.pivots.iter().for_each(|&pivot| shift(&mut self.vertices[pivot as usize]));
        self.pool.truncate(end as usize);
        self.vertices.len()
    }

    /// Puts each pivot right after its subtree, and its widest child last there, so that they can share their columns.
    fn place_subtrees(&mut self, mut free: u32, watch: &mut Watch<'_>) -> Result<()> {
        let Self { vertices, subtrees, pivots, .. } = self;
        subtrees.clear();
        subtrees.try_resize_in_steps(
            vertices.len(),
            Subtree { size: 0, widest: NONE, own: 0, free: 0 },
            watch,
        )?;
        let width =
            |pivot: u32| vertices.get(pivot as usize).map_or(0, |each| each.degree + each.weight as u32);
        for &pivot in pivots.iter() {
            let vertex = vertices[pivot as usize];
            subtrees[pivot as usize].size += vertex.weight as u32;
            let size = subtrees[pivot as usize].size;
            if let Some(parent) = subtrees.get_mut(vertex.next as usize) {
                parent.size += size;
                parent.widest = if width(pivot) >= width(parent.widest) { pivot } else { parent.widest };
            }
            watch.set_up(4 * VISIT)?;
        }
        for &pivot in pivots.iter().rev() {
            let (vertex, Subtree { size, widest, .. }) = (vertices[pivot as usize], subtrees[pivot as usize]);
            let take = |free: &mut u32| std::mem::replace(free, *free - size);
            let end = match subtrees.get_mut(vertex.next as usize) {
                Some(parent) if parent.widest == pivot => parent.own,
                Some(parent) => take(&mut parent.free),
                None => take(&mut free),
            };
            let own = end - vertex.weight as u32;
            let free = own - subtrees.get(widest as usize).map_or(0, |child| child.size);
            subtrees[pivot as usize] = Subtree { size, widest, own, free };
            watch.set_up(4 * VISIT)?;
        }
        Ok(())
    }

    /// Merged vertices go just before their pivot, and dense ones from `dense` on.
    fn place_vertices(&mut self, mut dense: u32, places: &mut [usize], watch: &mut Watch<'_>) -> Result<()> {
        for (index, place) in places.iter_mut().enumerate() {
            if self.vertices[index].weight == 0 {
                let pivot = self.pivot_of(index as u32);
                let next =
                    self.subtrees.get_mut(pivot as usize).map_or(&mut dense, |subtree| &mut subtree.own);
                *place = std::mem::replace(next, *next + 1) as usize;
            }
            watch.set_up(2 * VISIT)?;
        }
        self.pivots
            .iter()
            .for_each(|&pivot| places[pivot as usize] = self.subtrees[pivot as usize].own as usize);
        Ok(())
    }

    /// `NONE` for a dense vertex. It shortens the path that it follows.
    fn pivot_of(&mut self, mut vertex: u32) -> u32 {
        let mut pivot = vertex;
        while pivot != NONE && self.at(pivot).weight == 0 {
            pivot = self.at(pivot).next;
        }
        while vertex != pivot {
            vertex = std::mem::replace(&mut self.at(vertex).next, pivot);
        }
        pivot
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::time::Duration;

    use rand::rngs::Xoshiro256PlusPlus as Random;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::base::{Cost, Progress, Unwatched, unwatched};

    type Graph = Vec<BTreeSet<u32>>;

    fn graph(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Graph {
        let mut graph = vec![BTreeSet::new(); count];
        for (first, second) in edges.filter(|edge| edge.0 != edge.1) {
            graph[first].insert(second as u32);
            graph[second].insert(first as u32);
        }
        graph
    }

    fn lattice(side: usize, axes: u32, wraps: bool) -> Graph {
        let steps =
            (0..axes).flat_map(|axis| (0..side.pow(axes)).map(move |vertex| (vertex, side.pow(axis))));
        let edges = steps.filter_map(|(vertex, step)| match vertex / step % side + 1 < side {
            true => Some((vertex, vertex + step)),
            false => wraps.then(|| (vertex, vertex - (side - 1) * step)),
        });
        graph(side.pow(axes), edges)
    }

    /// The first `hubs` vertices are joined to all.
    fn random(seed: u64, count: usize, edges: usize, hubs: usize) -> Graph {
        let mut random = Random::seed_from_u64(seed);
        let drawn = (0..edges).map(|_| (random.random_range(0..count), random.random_range(0..count)));
        graph(count, drawn.chain((0..hubs.min(count) * count).map(|pair| (pair / count, pair % count))))
    }

    /// The later places in each column of the factor.
    fn columns(scratch: &mut MinimumDegree, graph: &Graph) -> Vec<BTreeSet<usize>> {
        let mut places = vec![0; graph.len()];
        unwatched(|watch| scratch.order(|vertex| graph[vertex].iter().copied(), &mut places, watch)).unwrap();
        assert!(places.iter().copied().collect::<BTreeSet<_>>().into_iter().eq(0..graph.len()));
        let mut columns = vec![BTreeSet::new(); graph.len()];
        for (others, &place) in graph.iter().zip(&places) {
            columns[place]
                .extend(others.iter().map(|&other| places[other as usize]).filter(|&at| at > place));
        }
        for place in 0..graph.len() {
            let mut later = columns[place].clone();
            later.pop_first().into_iter().for_each(|parent| columns[parent].append(&mut later));
        }
        columns
    }

    fn entries(columns: &[BTreeSet<usize>]) -> usize {
        columns.iter().map(BTreeSet::len).sum()
    }

    #[test]
    fn the_fill_is_that_of_the_published_method() {
        let mut scratch = MinimumDegree::default();
        // The entries below the diagonal, and the columns whose parent is not the next, with the `amd` of faer 0.24.
        let cases = [
            (lattice(40, 2, false), 19_171, 717),
            (lattice(40, 2, true), 32_686, 799),
            (lattice(12, 3, true), 165_692, 863),
            (random(1, 2000, 4000, 0), 114_874, 747),
            (random(2, 2000, 2500, 3), 30_852, 680),
        ];
        for (graph, fill, breaks) in cases {
            let columns = columns(&mut scratch, &graph);
            let is_break = |place: &usize| columns[*place].first().is_some_and(|&parent| parent != place + 1);
            let found = (entries(&columns), (0..graph.len()).filter(is_break).count());
            assert!(found.0 <= fill + fill / 50 && found.1 <= breaks + breaks / 50, "{found:?} for {fill}");
        }
    }

    #[test]
    fn any_graph_gets_a_permutation_and_a_tree_no_fill() {
        let mut scratch = MinimumDegree::default();
        assert!(columns(&mut scratch, &Graph::new()).is_empty());
        assert_eq!(entries(&columns(&mut scratch, &random(0, 150, 0, 150))), 150 * 149 / 2);
        for seed in 0..400 {
            let count = 1 + seed % 131;
            columns(&mut scratch, &random(seed as u64, count, count * (seed % 7) / 2, seed % 5 / 3));
            let mut random = Random::seed_from_u64(seed as u64);
            let tree = graph(count, (1..count).map(|vertex| (vertex, random.random_range(0..vertex))));
            assert_eq!(entries(&columns(&mut scratch, &tree)), count - 1);
        }
    }

    #[test]
    fn marks_that_run_out_change_nothing() {
        let graph = lattice(20, 2, true);
        let pivots_from = |stamp| {
            let mut scratch = MinimumDegree::default();
            unwatched(|watch| {
                scratch.load(graph.len(), |vertex| graph[vertex].iter().copied(), watch).unwrap();
                scratch.stamp = stamp;
                scratch.eliminate(watch).unwrap();
            });
            scratch.pivots
        };
        assert_eq!(pivots_from(NONE - 1500), pivots_from(UNMARKED + 1));
    }

    #[test]
    fn a_stop_halts_it_and_spoils_no_later_order() {
        let (large, mut scratch, mut monitor) = (lattice(200, 2, true), MinimumDegree::default(), Unwatched);
        let progress = Progress::new(Cost::LOWEST, 0.0, None);
        let mut watch = Watch::new(&mut monitor, Some(Duration::ZERO), progress);
        // Set-up has a grace after a stop.
        std::thread::sleep(Duration::from_millis(200));
        let halted =
            scratch.order(|vertex| large[vertex].iter().copied(), &mut vec![0; large.len()], &mut watch);
        assert_eq!(halted, Err(Error::HALT));
        let small = lattice(10, 2, false);
        assert_eq!(columns(&mut scratch, &small), columns(&mut MinimumDegree::default(), &small));
    }
}
