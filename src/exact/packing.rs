//! Branch and bound on cliques of conflicts, for a network that is a set packing: an independent set or an auction.
//!
//! There each variable has a *refusal*, a value that conflicts with none, and every entry is 0 or forbids. Any cheaper
//! value is an *item*, whose profit is what it saves. A clique of items adds at most one profit. So once cliques
//! cover some items for less than the profit that is still needed, only the others need a branch (Tomita and Seki, 2003).

use super::backtrack::Event;
use super::method::Method;
use super::network::{FORBIDDEN, Network, Units};
use crate::base::{Grow, Result, Watch, filled};
use crate::model::Model;
use crate::node::Node;

/// Each level of the search reads the whole matrix of conflicts, which must stay near the cache.
const MOST_ITEMS: usize = 4096;
const WORD_BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy, Debug)]
struct Item {
    variable: u32,
    label: u32,
    profit: Units,
}

/// The items that are still to be tried beside those that are taken.
#[derive(Clone, Copy, Debug)]
struct Level {
    /// Where its branches start.
    first: usize,
    /// The last item that was taken, if any, and the profit of all.
    taken: Option<u32>,
    profit: i128,
}

#[derive(Debug, Default)]
pub(crate) struct Packing {
    items: Vec<Item>,
    /// The words of a set of items, and for each item the set of those that it conflicts with.
    words: usize,
    conflicts: Vec<u64>,
    refusals: Vec<u32>,
    /// The sum when every variable refuses.
    refused: i128,
    levels: Vec<Level>,
    /// For each level, the set of items that fit. For each of its branches, the item, and the most that it can add with
    /// the items before it.
    fitting: Vec<u64>,
    branches: Vec<(u32, i128)>,
    /// What cliques have not covered of each profit; the items with any left; those that can join the clique; and that.
    rests: Vec<Units>,
    uncovered: Vec<u64>,
    candidates: Vec<u64>,
    clique: Vec<usize>,
    top: Units,
    labels: Vec<u32>,
}

impl Packing {
    /// The cheapest value of each variable that has no entry but 0, if the network is a packing.
    fn refusals(network: &Network) -> Result<Option<Vec<u32>>> {
        let mut refusals = Vec::new();
        if !(network.factors.is_empty()
            && network.entries.iter().all(|&entry| entry == 0 || entry == FORBIDDEN))
        {
            return Ok(None);
        }
        for variable in 0..network.len() {
            let is_free = |&label: &usize| {
                network.arcs(variable).iter().all(|&arc| !network.row(arc, label).contains(&FORBIDDEN))
            };
            let refusal = (0..network.size(variable))
                .filter(is_free)
                .min_by_key(|&label| network.unary(variable, label));
            let Some(refusal) = refusal else { return Ok(None) };
            refusals.try_push(refusal as u32)?;
        }
        Ok(Some(refusals))
    }

    /// Lists the items with the fewest conflicts first, so that the cliques leave those with the most to branch on.
    fn list_items(&mut self, network: &Network) -> Result<()> {
        for (variable, &refusal) in self.refusals.iter().enumerate() {
            let cost = network.unary(variable, refusal as usize).min(network.top);
            self.refused += i128::from(cost);
            for label in (0..network.size(variable)).filter(|&label| network.unary(variable, label) < cost) {
                let profit = cost - network.unary(variable, label);
                self.items.try_push(Item { variable: variable as u32, label: label as u32, profit })?;
            }
        }
        self.items.sort_unstable_by_key(|item| {
            (network.arcs(item.variable as usize).len(), item.variable, item.label)
        });
        Ok(())
    }

    fn list_conflicts(&mut self, network: &Network, watch: &mut Watch<'_>) -> Result<()> {
        self.conflicts.refill(self.items.len() * self.words, 0)?;
        let (mut places, value) = (filled(network.unary.len(), None)?, |item: &Item| {
            network.values(item.variable as usize).start + item.label as usize
        });
        self.items.iter().enumerate().for_each(|(place, item)| places[value(item)] = Some(place));
        for (own, item) in self.conflicts.chunks_mut(self.words).zip(&self.items) {
            let rivals = network.arcs(item.variable as usize).iter().flat_map(|&arc| {
                let entries = network.values(arc.other as usize).zip(network.row(arc, item.label as usize));
                entries.filter(|entry| *entry.1 == FORBIDDEN).map(|entry| entry.0)
            });
            for place in
                rivals.chain(network.values(item.variable as usize)).filter_map(|value| places[value])
            {
                own[place / WORD_BITS] |= 1 << (place % WORD_BITS);
            }
            watch.spend_on_set_up(10 * network.arcs(item.variable as usize).len())?;
        }
        Ok(())
    }

    /// The profit that an assignment below the top has at least.
    fn needed(&self) -> i128 {
        self.refused - i128::from(self.top) + 1
    }

    /// Opens a level on the last set of fitting items. It covers them by cliques, each of which takes the least profit
    /// that its members have left. Returns the work.
    fn open(&mut self, taken: Option<u32>, profit: i128) -> Result<usize> {
        self.levels.try_push(Level { first: self.branches.len(), taken, profit })?;
        self.uncovered.assign(&self.fitting[self.fitting.len() - self.words..])?;
        members(&self.uncovered).for_each(|item| self.rests[item] = self.items[item].profit);
        let (lacking, mut covered, mut work) = (self.needed() - profit, 0, 20);
        while self.uncovered.iter().any(|&word| word != 0) {
            self.candidates.copy_from_slice(&self.uncovered);
            self.clique.clear();
            let mut least = Units::MAX;
            for word in 0..self.words {
                while self.candidates[word] != 0 {
                    let item = word * WORD_BITS + self.candidates[word].trailing_zeros() as usize;
                    self.candidates[word] &= self.candidates[word] - 1;
                    let conflicts = &self.conflicts[item * self.words..][word..self.words];
                    self.candidates[word..]
                        .iter_mut()
                        .zip(conflicts)
                        .for_each(|(own, theirs)| *own &= theirs);
                    least = least.min(self.rests[item]);
                    self.clique.push(item);
                }
            }
            covered += i128::from(least);
            for &item in &self.clique {
                self.rests[item] -= least;
                if self.rests[item] == 0 {
                    self.uncovered[item / WORD_BITS] ^= 1 << (item % WORD_BITS);
                    if covered >= lacking {
                        self.branches.try_push((item as u32, covered))?;
                    }
                }
            }
            work += (2 + self.clique.len()) * (6 + self.words);
        }
        Ok(work)
    }

    fn write_labels(&mut self) {
        self.labels.copy_from_slice(&self.refusals);
        for item in self.levels.iter().filter_map(|level| level.taken).map(|item| self.items[item as usize]) {
            self.labels[item.variable as usize] = item.label;
        }
    }
}

impl Method for Packing {
    const SET_UP_COPIES: u64 = 2;
    const READS_FACTORS: bool = false;

    fn may_suit(model: &Model, node: &Node, room: f64) -> bool {
        let mut tables = node.links.iter().map(|link| model.pairs.table(link.edge));
        node.factors.is_empty()
            && node.len() <= MOST_ITEMS
            && tables.all(|table| table.forbids() || table.range() == 0.0 || table.range() >= room)
    }

    fn new(
        network: &Network,
        labels: Vec<u32>,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        watch.spend_on_set_up(2 * network.entries.len())?;
        let Some(refusals) = Self::refusals(network)? else { return Ok(None) };
        let mut packing = Self { refusals, top: network.top, labels, ..Self::default() };
        packing.list_items(network)?;
        let count = packing.items.len();
        packing.words = count / WORD_BITS + 1;
        if count > MOST_ITEMS || packing.bytes() > most_bytes {
            return Ok(None);
        }
        packing.list_conflicts(network, watch)?;
        packing.fitting.refill(packing.words, u64::MAX).and(packing.candidates.refill(packing.words, 0))?;
        packing.fitting[packing.words - 1] = (1 << (count % WORD_BITS)) - 1;
        packing.rests.refill(count, 0).and(packing.clique.make_room(count))?;
        watch.spend(packing.open(None, 0)?);
        Ok(Some(packing))
    }

    /// The conflicts, and the sets of a search that takes every item.
    fn bytes(&self) -> usize {
        3 * size_of::<u64>() * self.words * self.items.len() + size_of_val(&*self.branches)
    }

    /// Each level's untried items, with all that fit beside them, add at most what its next branch says.
    fn bound(&self) -> Units {
        let ends = self.levels.iter().skip(1).map(|level| level.first).chain([self.branches.len()]);
        let reaches = self.levels.iter().zip(ends).map(|(level, end)| {
            level.profit + self.branches[level.first..end].last().map_or(0, |branch| branch.1)
        });
        reaches.map(|profit| (self.refused - profit).max(0)).fold(self.top.into(), i128::min) as Units
    }

    fn lower_top(&mut self, top: Units) {
        self.top = self.top.min(top);
    }

    fn labels(&self) -> &[u32] {
        &self.labels
    }

    fn search(
        &mut self,
        _: &Network,
        (end, most_bytes): (u64, usize),
        watch: &mut Watch<'_>,
    ) -> Result<Event> {
        while let Some(&Level { first, profit, .. }) = self.levels.last() {
            let (own, needed) = (self.fitting.len() - self.words, self.needed());
            if let Some(&(item, _)) =
                self.branches[first..].last().filter(|branch| profit + branch.1 >= needed)
            {
                if watch.stopped() || self.bytes() > most_bytes {
                    return Ok(Event::Interrupted);
                } else if watch.work() >= end {
                    return Ok(Event::Paused);
                }
                let place = item as usize;
                self.branches.pop();
                self.fitting[own + place / WORD_BITS] ^= 1 << (place % WORD_BITS);
                for word in 0..self.words {
                    self.fitting
                        .try_push(self.fitting[own + word] & !self.conflicts[place * self.words + word])?;
                }
                watch.spend(self.open(Some(item), profit + i128::from(self.items[place].profit))?);
            } else if profit >= needed {
                self.write_labels();
                self.top = (self.refused - profit) as Units;
                return Ok(Event::Found);
            } else {
                self.levels.pop();
                self.branches.truncate(first);
                self.fitting.truncate(own);
            }
        }
        Ok(Event::Exhausted)
    }
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0);
        rests.map(move |rest| index * WORD_BITS + rest.trailing_zeros() as usize)
    })
}
