//! A label for each cluster that the program has joined. Where labels are interchangeable, its weights favour none.

use super::program::Program;
use crate::base::{Grow, Result, Sets, Watch};
use crate::model::Model;
use crate::node::Node;

/// The label of its cluster leads a variable's other weights by this much, which is enough for a rounding to follow.
const LEAD: f64 = 1e-4;
/// What a label loses if a neighbour that is to be kept apart has it. It only decides among weights that are nearly level.
const CLASH: f64 = 0.05;
const NO_LABEL: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Clusters {
    sets: Sets,
    /// Each variable after the root of its cluster, in order.
    members: Vec<(u32, u32)>,
    labels: Vec<u32>,
    scores: Vec<f64>,
}

impl Clusters {
    /// Greedily gives each cluster the label that has the most weight and the fewest clashes, and raises that weight.
    pub fn favour(
        &mut self,
        (model, node): (&Model, &Node),
        program: &Program,
        weights: &mut [f64],
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.sets.reset(node.len()).and(self.labels.refill(node.len(), NO_LABEL))?;
        for (link, _) in program.sames(node).filter(|pair| pair.1 > 0.5) {
            self.sets.join(link.first as usize, link.second as usize);
        }
        self.members.clear();
        (0..node.len())
            .try_for_each(|own| self.members.try_push((self.sets.root(own) as u32, own as u32)))?;
        self.members.sort_unstable();
        self.scores.refill(node.labels.iter().max().map_or(0, |&last| last as usize + 1), 0.0)?;
        for cluster in self.members.chunk_by(|one, next| one.0 == next.0) {
            let variables = || cluster.iter().map(|member| member.1 as usize);
            let values = || variables().flat_map(|variable| node.values(variable));
            values().for_each(|value| self.scores[node.labels[value] as usize] = 0.0);
            values().for_each(|value| self.scores[node.labels[value] as usize] += weights[value]);
            for end in variables().flat_map(|variable| node.ends(variable)) {
                let repels = model.pairs.table(end.edge).repels();
                if let Some(score) =
                    self.scores.get_mut(self.labels[end.other as usize] as usize).filter(|_| repels)
                {
                    *score -= CLASH;
                }
            }
            let score = |value: &usize| self.scores[node.labels[*value] as usize];
            let best = values().max_by(|one, other| score(one).total_cmp(&score(other)));
            for variable in variables() {
                let (label, own) =
                    (best.map_or(0, |value| node.labels[value]), &mut weights[node.values(variable)]);
                self.labels[variable] = label;
                if let Ok(place) = node.labels(variable).binary_search(&label) {
                    own[place] = LEAD + own.iter().copied().fold(0.0, f64::max);
                }
                watch.spend_on_set_up(40 + 8 * (own.len() + node.ends(variable).len()))?;
            }
        }
        Ok(())
    }
}
