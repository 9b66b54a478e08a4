//! Large-neighbourhood search: free a cluster of variables, and search it exactly with the others fixed.

use crate::base::{Cost, Grow, Random, Result, Watch};
use crate::exact::{Backtracker, Event, FORBIDDEN, Limits, Network, Units};
use crate::model::Model;
use crate::node::Node;

/// A cluster has at least this many variables. The size grows by `GROWTH` after a search that ends within its work, and
/// shrinks by `SHRINKAGE` after one that does not.
const LEAST_SIZE: f32 = 4.0;
const GROWTH: f32 = 1.02;
const SHRINKAGE: f32 = 0.9;
/// The work of one search.
const SEARCH_WORK: u64 = 400_000;
/// The ledger evaluates every table of an offer, so offers are this much work apart for each.
const OFFER_WORK: u64 = 500;
/// The first round frees each variable about this often, and each later one is longer by `LENGTHENING`.
const FIRST_VISITS: f64 = 20.0;
const LENGTHENING: f64 = 1.3;
/// The last share of a round is a plain descent.
const COLD_SHARE: f64 = 0.1;
/// A row brings at most this many of its variables to the border of a cluster, so that a long one does not drown the tables.
const ROW_DRAWS: usize = 4;

/// A walk through the assignments of a node, which can be resumed.
#[derive(Debug, Default)]
pub(crate) struct Neighbourhoods {
    network: Network,
    backtracker: Backtracker,
    /// Where it stands and the best that it has seen, with their sums.
    current: Vec<u32>,
    sum: i128,
    best: Vec<u32>,
    best_sum: i128,
    size: f32,
    /// The variables that were freed since the sum last fell, or in this round of annealing; and the rounds so far.
    visits: usize,
    round: u32,
    /// The cluster, the other ends of its arcs, and for each variable whether it is in the cluster.
    cluster: Vec<u32>,
    border: Vec<u32>,
    is_free: Vec<bool>,
    /// For each row, whether `current` breaks it, which counts as a forbidden cost; and those that the cluster could mend.
    is_broken: Vec<bool>,
    mendable: Vec<usize>,
}

impl Neighbourhoods {
    /// Takes a node. The search's trail may take `most_bytes`. False if `watch` stops.
    pub fn load(
        &mut self,
        model: &Model,
        node: &Node,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        if !self.network.build((model, node), None, Cost::FORBIDDEN, watch)? {
            return Ok(false);
        }
        self.backtracker.attach(&self.network, most_bytes)?;
        self.current.refill(self.network.len(), 0)?;
        self.best.refill(self.network.len(), 0)?;
        self.is_free.refill(self.network.len(), false)?;
        self.is_broken.refill(self.network.rows.len(), false)?;
        self.cluster.clear();
        self.cluster.make_room(self.network.len())?;
        (self.size, self.round) = (2.0 * LEAST_SIZE, 0);
        Ok(true)
    }

    /// Moves to an assignment of all the model's variables, as far as the node has its values.
    pub fn move_to(&mut self, node: &Node, assignment: &[usize]) {
        self.network.read_assignment(node, assignment, &mut self.current);
        self.sum = self.network.sum(&self.current);
        for (row, is_broken) in self.is_broken.iter_mut().enumerate() {
            *is_broken = !self.network.rows.allows(row, &self.current);
            self.sum += if *is_broken { FORBIDDEN.into() } else { 0 };
        }
        self.best.copy_from_slice(&self.current);
        (self.best_sum, self.visits, self.round) = (self.sum, 0, 0);
    }

    pub fn write_best(&self, node: &Node, assignment: &mut Vec<usize>) -> Result<()> {
        self.network.write_assignment(node, &self.best, assignment)
    }

    /// Searches clusters until `end`, or until a gain would be worth an offer. True if it has a new best assignment.
    pub fn search(
        &mut self,
        node: &Node,
        end: u64,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (end, mut is_better) = (
            end.min(
                watch.work()
                    + OFFER_WORK * (1 + (node.links.len() + node.factors.len() + node.rows.size()) as u64),
            ),
            false,
        );
        while watch.work() < end && !watch.stopped() {
            is_better |= self.step(random, watch)?;
        }
        Ok(is_better)
    }

    /// Searches one cluster. True if that gives the best assignment so far.
    fn step(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<bool> {
        let temperature = self.temperature();
        self.gather(random, watch)?;
        self.mendable.clear();
        for row in self.cluster.iter().flat_map(|&member| self.network.rows.of(member as usize)) {
            self.is_broken[row].then(|| self.mendable.try_push(row)).transpose()?;
        }
        self.mendable.sort_unstable();
        self.mendable.dedup();
        let before = self.cluster_sum() + self.mendable.len() as i128 * i128::from(FORBIDDEN);
        let allowance = (temperature * f64::from(-(1.0 - random.uniform()).ln())) as i128;
        let top = (before + allowance + 1).min(self.network.top.into()) as Units;
        self.backtracker.start(&self.network, &self.cluster, &self.current, top);
        self.backtracker.forget_labels(&self.cluster);
        if temperature > 0.0 {
            let centre = self.cluster[0] as usize;
            self.backtracker.forbid(centre, self.current[centre]);
        }
        let (limits, mut after) = (Limits { nodes: u64::MAX, work: watch.work() + SEARCH_WORK }, before);
        let event = loop {
            match self.backtracker.search(&self.network, limits, watch)? {
                Event::Found => after = self.backtracker.top().into(),
                event => break event,
            }
            self.mendable.drain(..).for_each(|row| self.is_broken[row] = false);
            self.cluster
                .iter()
                .for_each(|&freed| self.current[freed as usize] = self.backtracker.labels[freed as usize]);
        };
        let change = if event == Event::Exhausted { GROWTH } else { SHRINKAGE };
        self.size = (self.size * change).min(self.network.len() as f32).max(LEAST_SIZE);
        self.sum += after - before;
        self.visits = if after < before && self.round == 0 { 0 } else { self.visits + self.cluster.len() };
        let is_best = self.sum < self.best_sum;
        if is_best {
            self.best.copy_from_slice(&self.current);
            self.best_sum = self.sum;
            watch.spend(self.best.len() / 4);
        }
        Ok(is_best)
    }

    /// It descends until that stalls, and then anneals in rounds of growing length, from about a variable's mean cost.
    fn temperature(&mut self) -> f64 {
        let length =
            (self.network.len() as f64 * FIRST_VISITS * LENGTHENING.powi(self.round as i32)) as usize;
        if self.visits > length {
            (self.round, self.visits) = (self.round + 1, 0);
        }
        if self.round == 0 || self.best_sum >= self.network.top.into() {
            return 0.0;
        }
        let left = 1.0 - self.visits as f64 / length as f64;
        self.best_sum as f64 / self.network.len() as f64 * (left - COLD_SHARE).max(0.0)
    }

    /// Grows a cluster from a costly variable. The more arcs lead to a variable, the likelier it is to join.
    fn gather(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<()> {
        self.cluster.drain(..).for_each(|freed| self.is_free[freed as usize] = false);
        let [one, other] = [(); 2].map(|()| random.below(self.network.len()));
        let centre = if self.share(one) >= self.share(other) { one } else { other };
        self.border.refill(1, centre as u32)?;
        let size = (self.size * (0.5 + 0.5 * random.uniform())) as usize;
        while self.cluster.len() < size && !self.border.is_empty() {
            let mut next = self.cluster.len();
            let variable = self.border.swap_remove(random.below(self.border.len()));
            self.free(variable);
            while let Some(member) =
                self.cluster.get(next).map(|&member| member as usize).filter(|_| next < 2 * size)
            {
                self.border.make_room(self.network.arcs(member).len())?;
                for index in 0..self.network.arcs(member).len() {
                    let arc = self.network.arcs(member)[index];
                    if self.network.pins(arc, self.current[arc.other as usize] as usize) {
                        self.free(arc.other);
                    } else if !self.is_free[arc.other as usize] {
                        self.border.push(arc.other);
                    }
                }
                let before = self.border.len();
                for own in self.network.factors.of(member) {
                    let mut others = self
                        .network
                        .factors
                        .get(own.factor as usize)
                        .variables()
                        .filter(|&other| !self.is_free[other]);
                    others.try_for_each(|other| self.border.try_push(other as u32))?;
                }
                for members in self.network.rows.of(member).map(|row| self.network.rows.members(row)) {
                    for place in 0..members.len().min(ROW_DRAWS) {
                        let place =
                            if members.len() > ROW_DRAWS { random.below(members.len()) } else { place };
                        let other = members[place].variable;
                        (!self.is_free[other as usize]).then(|| self.border.try_push(other)).transpose()?;
                    }
                }
                watch.spend(50 + 20 * (self.network.arcs(member).len() + self.border.len() - before));
                next += 1;
            }
        }
        Ok(())
    }

    fn free(&mut self, variable: u32) {
        if !std::mem::replace(&mut self.is_free[variable as usize], true) {
            self.cluster.push(variable);
        }
    }

    /// All the costs that involve a variable.
    fn share(&self, variable: usize) -> i128 {
        let factors = self
            .network
            .factors
            .of(variable)
            .iter()
            .map(|own| self.network.factor_sum(own.factor as usize, &self.current));
        let broken = self.network.rows.of(variable).filter(|&row| self.is_broken[row]).count();
        self.network.pairwise_sum(variable, &self.current, |_| true)
            + factors.sum::<i128>()
            + broken as i128 * i128::from(FORBIDDEN)
    }

    /// Each table and factor counts at its first free variable.
    fn cluster_sum(&self) -> i128 {
        let (network, labels) = (&self.network, &self.current[..]);
        let own = |member: usize| {
            let factors = network.factors.of(member).iter().map(|own| own.factor as usize);
            let first = factors.filter(|&factor| {
                network.factors.get(factor).variables().find(|&other| self.is_free[other]) == Some(member)
            });
            network.pairwise_sum(member, labels, |other| !self.is_free[other] || other > member)
                + first.map(|factor| network.factor_sum(factor, labels)).sum::<i128>()
        };
        self.cluster.iter().map(|&member| own(member as usize)).sum()
    }
}
