//! A partition of a model of Potts tables, by moving vertices and then whole clusters (Blondel et al., 2008).
//!
//! It reads only the edges, so its time and memory do not grow with the labels, and it needs no node.

use crate::base::{Grow, Random, Result, Watch, filled};
use crate::model::Model;

/// Changes of one variable do as well with fewer labels, and use them better.
const LEAST_LABELS: usize = 5;
/// Later passes of a level move few vertices.
const MOST_PASSES: usize = 12;
/// Of a look at one end of an edge.
const END_WORK: usize = 6;

/// For each vertex, its neighbours and what sharing a cluster with each saves.
#[derive(Debug, Default)]
struct Graph {
    ends: Vec<(u32, f32)>,
    starts: Vec<usize>,
}

impl Graph {
    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn of(&self, vertex: usize) -> &[(u32, f32)] {
        &self.ends[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// Sums by cluster, and the clusters that have any.
#[derive(Debug, Default)]
struct Tally {
    sums: Vec<Option<f32>>,
    touched: Vec<u32>,
}

impl Tally {
    fn add(&mut self, cluster: u32, saving: f32) {
        let sum = &mut self.sums[cluster as usize];
        if sum.is_none() {
            self.touched.push(cluster);
        }
        *sum = Some(sum.unwrap_or(0.0) + saving);
    }

    fn drain(&mut self) -> impl Iterator<Item = (u32, f32)> {
        self.touched.drain(..).map(|cluster| (cluster, self.sums[cluster as usize].take().unwrap_or(0.0)))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Communities {
    graph: Graph,
    tally: Tally,
    /// For each variable, its cluster.
    clusters: Vec<u32>,
    pub assignment: Vec<usize>,
}

impl Communities {
    /// Whether the model is a graph to partition: its labels are many and alike, and some table keeps them apart.
    pub fn suit(model: &Model) -> bool {
        let labels = model.domain_sizes().next().unwrap_or(0);
        let mut tables = (0..model.pairs.edges.len() as u32).map(|edge| model.pairs.table(edge));
        labels >= LEAST_LABELS
            && model.rows.is_empty()
            && model.factors.is_empty()
            && !model.pairs.tables.forbids()
            && model.domain_sizes().all(|size| size == labels)
            && tables.clone().all(|table| table.potts().is_some())
            && tables.any(|table| table.repels())
    }

    /// With two levels of clusters.
    pub fn bytes(model: &Model) -> usize {
        96 * (model.pairs.edges.len() + model.variables()) + 16 * model.shape.size(0)
    }

    pub fn new(model: &Model, watch: &mut Watch<'_>) -> Result<Self> {
        let (mut own, count) = (Self::default(), model.variables());
        own.graph.starts.try_push(0).and(own.graph.ends.make_room(2 * model.pairs.edges.len()))?;
        for variable in 0..count {
            own.graph.ends.extend(model.pairs.neighbours(variable).iter().map(|next| {
                (
                    next.variable,
                    model.pairs.table(next.edge).potts().map_or(0.0, |(same, apart)| apart - same) as f32,
                )
            }));
            own.graph.starts.try_push(own.graph.ends.len()).and(own.clusters.try_push(variable as u32))?;
            watch.spend_on_set_up(3 * END_WORK * own.graph.of(variable).len())?;
        }
        let most = count.max(model.shape.size(0));
        own.tally.sums.refill(most, None).and(own.tally.touched.make_room(most))?;
        Ok(own)
    }

    /// Goes on from the last clusters, of which each variable has left its own with the probability `shaking`. Then it
    /// gives each cluster one of this many `labels`.
    pub fn search(
        &mut self,
        labels: usize,
        shaking: f32,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (mut clusters, mut above) = (std::mem::take(&mut self.clusters), None);
        let mut spare = unused(&clusters)?;
        for cluster in clusters.iter_mut().filter(|_| random.uniform() < shaking) {
            *cluster = spare.pop().unwrap_or(*cluster);
        }
        self.clusters.make_room(clusters.len())?;
        self.clusters.extend(0..clusters.len() as u32);
        let top = loop {
            let graph = above.as_ref().unwrap_or(&self.graph);
            move_vertices(graph, &mut clusters, &mut self.tally, random, watch)?;
            let merged = merge(graph, &mut clusters, &mut self.tally, watch)?;
            self.clusters.iter_mut().for_each(|own| *own = clusters[*own as usize]);
            if above.is_some() && merged.len() == graph.len() {
                break merged;
            }
            clusters.clear();
            clusters.extend(0..merged.len() as u32);
            above = Some(merged);
        };
        let mut chosen = filled(top.len(), 0)?;
        for cluster in 0..top.len() {
            let earlier = top.of(cluster).iter().filter(|end| (end.0 as usize) < cluster);
            earlier.for_each(|&(other, saving)| self.tally.add(chosen[other as usize], saving));
            // Clusters share a label only when none is left, so that a user can tell them apart.
            let saving = |label: usize| self.tally.sums[label].unwrap_or(0.0);
            let mut turns = (0..labels).map(|step| (cluster + step) % labels);
            let free = turns.clone().find(|&label| saving(label) >= 0.0);
            let least_bad = || turns.by_ref().max_by(|&one, &other| saving(one).total_cmp(&saving(other)));
            chosen[cluster] = free.or_else(least_bad).unwrap_or(0) as u32;
            watch.spend_on_set_up(END_WORK * (1 + self.tally.drain().count()))?;
        }
        self.assignment.map_in_steps(&self.clusters, |cluster| chosen[cluster as usize] as usize, watch)
    }
}

/// The numbers below their count that none of the `clusters` has.
fn unused(clusters: &[u32]) -> Result<Vec<u32>> {
    let (mut is_used, mut spare) = (filled(clusters.len(), false)?, Vec::new());
    clusters.iter().for_each(|&cluster| is_used[cluster as usize] = true);
    spare.make_room(clusters.len())?;
    spare.extend((0..clusters.len() as u32).filter(|&cluster| !is_used[cluster as usize]));
    Ok(spare)
}

/// Each vertex joins the cluster that saves most, or starts its own.
fn move_vertices(
    graph: &Graph,
    clusters: &mut [u32],
    tally: &mut Tally,
    random: &mut Random,
    watch: &mut Watch<'_>,
) -> Result<()> {
    let (mut order, mut sizes) = (filled(graph.len(), 0)?, filled(graph.len(), 0u32)?);
    for (vertex, &cluster) in clusters.iter().enumerate() {
        order[vertex] = vertex;
        order.swap(vertex, random.below(vertex + 1));
        sizes[cluster as usize] += 1;
    }
    let mut spare = unused(clusters)?;
    for _ in 0..MOST_PASSES {
        let mut has_gained = false;
        for &vertex in &order {
            graph.of(vertex).iter().for_each(|&(other, saving)| tally.add(clusters[other as usize], saving));
            let own = clusters[vertex];
            let (stay, mut best, mut ties) = (tally.sums[own as usize].unwrap_or(0.0), (0.0, None), 0);
            for (cluster, saving) in tally.drain() {
                // Level moves let clusters drift until they can merge.
                ties = if saving > best.0 { 1 } else { ties + usize::from(saving == best.0) };
                if saving >= best.0 && random.below(ties) == 0 {
                    best = (saving, Some(cluster));
                }
            }
            has_gained |= best.0 > stay;
            sizes[own as usize] -= 1;
            spare.extend((sizes[own as usize] == 0).then_some(own));
            clusters[vertex] = best.1.or_else(|| spare.pop()).unwrap_or(own);
            sizes[clusters[vertex] as usize] += 1;
            if watch.spend(END_WORK * (4 + graph.of(vertex).len())) {
                return Ok(());
            }
        }
        if !has_gained {
            break;
        }
    }
    Ok(())
}

/// Numbers the `clusters` from 0, and returns their graph.
fn merge(graph: &Graph, clusters: &mut [u32], tally: &mut Tally, watch: &mut Watch<'_>) -> Result<Graph> {
    let (mut members, mut merged) = (Vec::new(), Graph::default());
    (0..).zip(&*clusters).try_for_each(|(vertex, &cluster)| members.try_push((cluster, vertex)))?;
    members.sort_unstable();
    let groups = || (0..).zip(members.chunk_by(|one: &(u32, u32), next| one.0 == next.0));
    groups().for_each(|(number, group)| group.iter().for_each(|member| clusters[member.1 as usize] = number));
    merged.starts.try_push(0)?;
    for (number, group) in groups() {
        for member in group {
            let ends = graph.of(member.1 as usize);
            ends.iter().for_each(|&(other, saving)| tally.add(clusters[other as usize], saving));
            watch.spend_on_set_up(END_WORK * (4 + ends.len()))?;
        }
        merged.ends.make_room(tally.touched.len())?;
        merged.ends.extend(tally.drain().filter(|end| end.0 != number));
        merged.starts.try_push(merged.ends.len())?;
    }
    Ok(merged)
}
