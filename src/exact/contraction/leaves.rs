//! A network's costs as tensors on the bits of its labels, in the coarsest unit that loses nothing.

use std::ops::Range;

use crate::base::{Grow, Result, Watch, filled, gcd};
use crate::exact::network::{Arc, FORBIDDEN, Network, Units};

pub(super) fn bits_for(size: usize) -> usize {
    size.next_power_of_two().trailing_zeros() as usize
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Arc(usize, Arc),
    Factor(usize),
    Nothing,
}

#[derive(Debug)]
pub(super) struct Leaves {
    /// For each leaf, its table and its part of `members`. The first has neither, so that there is always a pair to contract.
    leaves: Vec<(Source, Range<usize>)>,
    members: Vec<usize>,
    /// For each variable, its bits, and the leaf that also holds its unary costs.
    ranges: Vec<Range<usize>>,
    carriers: Vec<usize>,
    /// For each bit, its variable.
    owners: Vec<usize>,
    /// It divides every cost. A cell counts these, up to `cap`, which stands for every sum from the top up.
    pub quantum: Units,
    pub cap: u64,
    /// Whether flipping all the bits keeps every sum.
    pub is_symmetric: bool,
}

impl Leaves {
    pub fn of(network: &Network, watch: &mut Watch<'_>) -> Result<Self> {
        let mut quantum = 0;
        for &cost in network.unary.iter().chain(&network.entries).chain(&network.charges) {
            watch.set_up(10)?;
            quantum = if cost < FORBIDDEN { gcd(cost as u64, quantum) } else { quantum };
        }
        let (quantum, (leaves, members, ranges, owners)) = (quantum.max(1), Default::default());
        let (cap, carriers) = ((network.top as u64).div_ceil(quantum), filled(network.len(), 0)?);
        let is_symmetric =
            network.factors.is_empty() && (0..network.len()).all(|variable| is_level(network, variable));
        let mut own =
            Self { leaves, members, ranges, carriers, owners, quantum: quantum as Units, cap, is_symmetric };
        own.push(Source::Nothing, [])?;
        for (index, factor) in network.factors.iter().enumerate() {
            own.push(Source::Factor(index), factor.variables())?;
        }
        for variable in 0..network.len() {
            let bits = own.owners.len()..own.owners.len() + bits_for(network.size(variable));
            own.owners.try_resize(bits.end, variable).and(own.ranges.try_push(bits))?;
            for &arc in network.arcs(variable).iter().filter(|arc| arc.other as usize > variable) {
                own.push(Source::Arc(variable, arc), [variable, arc.other as usize])?;
            }
            if own.carriers[variable] == 0 {
                own.push(Source::Nothing, [variable])?;
            }
        }
        Ok(own)
    }

    fn push(&mut self, source: Source, variables: impl IntoIterator<Item = usize>) -> Result<()> {
        let start = self.members.len();
        for variable in variables {
            if !self.members[start..].contains(&variable) {
                self.carriers[variable] = self.leaves.len();
                self.members.try_push(variable)?;
            }
        }
        self.leaves.try_push((source, start..self.members.len()))
    }

    pub fn len(&self) -> usize {
        self.leaves.len()
    }

    pub fn bit_count(&self) -> usize {
        self.owners.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.leaves[..]) + size_of::<usize>() * (self.members.len() + 4 * self.owners.len())
    }

    pub fn variables(&self, leaf: usize) -> &[usize] {
        &self.members[self.leaves[leaf].1.clone()]
    }

    pub fn bits(&self, leaf: usize) -> impl Iterator<Item = usize> {
        self.variables(leaf).iter().flat_map(|&variable| self.ranges[variable].clone())
    }

    pub fn owner(&self, bit: usize) -> usize {
        self.owners[bit]
    }

    pub fn read(&self, labels: &[u32], bit: usize) -> usize {
        let owner = self.owners[bit];
        labels[owner] as usize >> (bit - self.ranges[owner].start) & 1
    }

    /// Gives some `bits` those of a `number`, from its lowest up.
    pub fn write(&self, labels: &mut [u32], bits: &[usize], number: u64) {
        for (place, &bit) in bits.iter().enumerate() {
            let (owner, wanted) = (self.owners[bit], (number >> place & 1) as usize);
            labels[owner] ^= ((self.read(labels, bit) ^ wanted) as u32) << (bit - self.ranges[owner].start);
        }
    }

    /// Bits can spell a label that the variable lacks, which is forbidden.
    pub fn cell(&self, network: &Network, leaf: usize, labels: &[u32]) -> u64 {
        let (variables, label) = (self.variables(leaf), |variable: usize| labels[variable] as usize);
        if variables.iter().any(|&variable| label(variable) >= network.size(variable)) {
            return self.cap;
        }
        let own = match self.leaves[leaf].0 {
            Source::Arc(variable, arc) => network.row(arc, label(variable))[label(arc.other as usize)].into(),
            Source::Factor(factor) => network.factor_sum(factor, labels),
            Source::Nothing => 0,
        };
        let carried = variables.iter().filter(|&&variable| self.carriers[variable] == leaf);
        let sum =
            carried.fold(own, |sum, &variable| sum + i128::from(network.unary(variable, label(variable))));
        if sum < network.top.into() { (sum as Units / self.quantum) as u64 } else { self.cap }
    }
}

/// Whether a variable has two values, whose costs are the same in the mean over its neighbours' values. With spins for
/// labels, the sum then has no linear term in this one.
fn is_level(network: &Network, variable: usize) -> bool {
    let twice_mean = |label: usize| {
        let entries = network.arcs(variable).iter().flat_map(|&arc| network.row(arc, label));
        2 * i128::from(network.unary(variable, label)) + entries.map(|&entry| i128::from(entry)).sum::<i128>()
    };
    network.size(variable) == 2 && twice_mean(0) == twice_mean(1)
}
