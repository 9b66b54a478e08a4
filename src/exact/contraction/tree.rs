//! A tree of contractions, what it costs, and the rotations that anneal it (Kalachev, Panteleev and Yung, 2021).

use super::leaves::Leaves;
use super::pair;
use super::pass::Pairs;
use crate::base::{Grow, Random, Result, Sets, filled};

const WORD_BITS: usize = u64::BITS as usize;
/// The work of a rotation, beside one for each word of a set.
const ROTATION_WORK: usize = 25;

#[derive(Debug, Default)]
pub(super) struct Tree {
    /// For each tensor past the leaves, the two that it is made from. The last is the root.
    pairs: Pairs,
    leaves: usize,
    /// A tensor of more bits is a burden.
    pub most_rank: u32,
    /// For each tensor, the set of its bits, of this many words.
    words: usize,
    sets: Vec<u64>,
    /// For each pair, how many bits its two tensors have between them, and how many its result keeps.
    counts: Vec<(u32, u32)>,
    scratch: Vec<u64>,
    /// The tensors past the leaves, each before its parts.
    descent: Vec<usize>,
}

/// A tree as an order for bucket elimination, the tuples of its buckets, and the cells that it holds at once, at most.
pub(super) struct Unrolled {
    pub order: Vec<u32>,
    pub tuples: f64,
    pub cells: f64,
}

impl Tree {
    pub fn bytes(leaves: &Leaves) -> usize {
        2 * leaves.len() * size_of::<u64>() * (leaves.bit_count().div_ceil(WORD_BITS) + 4)
    }

    /// Joins the tensors that have each of the `variables` in turn.
    pub fn eliminating(leaves: &Leaves, variables: &[u32]) -> Result<Self> {
        let (mut turns, mut members, mut pairs) = (filled(variables.len(), 0)?, Vec::new(), Vec::new());
        variables.iter().enumerate().for_each(|(turn, &variable)| turns[variable as usize] = turn);
        for leaf in 0..leaves.len() {
            leaves
                .variables(leaf)
                .iter()
                .try_for_each(|&variable| members.try_push((turns[variable], leaf)))?;
        }
        members.sort_unstable();
        let (mut groups, mut tensors) = (Sets::new(leaves.len())?, Vec::new());
        (0..leaves.len()).try_for_each(|leaf| tensors.try_push(leaf))?;
        let shared = members.windows(2).filter(|two| two[0].0 == two[1].0).map(|two| [two[0].1, two[1].1]);
        // In the end, all that is left is joined to the first leaf.
        for two in shared.chain((0..leaves.len()).map(|leaf| [0, leaf])) {
            let pair = two.map(|leaf| tensors[groups.root(leaf)]);
            if pair[0] != pair[1] {
                tensors[groups.join(two[0], two[1])] = leaves.len() + pairs.len();
                pairs.try_push(pair)?;
            }
        }
        Self::of(leaves, pairs)
    }

    fn of(leaves: &Leaves, pairs: Pairs) -> Result<Self> {
        let words = leaves.bit_count().div_ceil(WORD_BITS);
        let mut tree = Self { pairs, leaves: leaves.len(), words, ..Self::default() };
        tree.scratch.refill(tree.words, 0).and(tree.counts.refill(tree.pairs.len(), (0, 0)))?;
        tree.descent.make_room(tree.pairs.len())?;
        tree.measure(leaves, &[]).map(|_| tree)
    }

    fn root(&self) -> usize {
        self.leaves + self.pairs.len() - 1
    }

    /// Lists the tensors past the leaves, and shows each to `visit` before it reads its parts.
    #[inline(always)]
    fn descend(&mut self, mut visit: impl FnMut(&mut Self, usize)) {
        self.descent.clear();
        self.descent.push(self.root());
        for place in 0..self.pairs.len() {
            let tensor = self.descent[place];
            visit(self, tensor);
            let parts = self.pairs[tensor - self.leaves].into_iter().filter(|&part| part >= self.leaves);
            self.descent.extend(parts);
        }
    }

    /// Finds the bits of each tensor, without the `sliced` ones. Returns the work.
    pub fn measure(&mut self, leaves: &Leaves, sliced: &[usize]) -> Result<usize> {
        let words = self.words;
        self.sets.refill((self.root() + 1) * words, 0)?;
        for leaf in 0..self.leaves {
            for bit in leaves.bits(leaf).filter(|bit| !sliced.contains(bit)) {
                self.sets[leaf * words + bit / WORD_BITS] |= 1 << (bit % WORD_BITS);
            }
        }
        self.descend(|_, _| {});
        for &tensor in self.descent[1..].iter().rev() {
            let [one, other] = self.pairs[tensor - self.leaves];
            for word in 0..words {
                self.sets[tensor * words + word] =
                    self.sets[one * words + word] | self.sets[other * words + word];
            }
        }
        for &tensor in &self.descent {
            let ([one, other], mut counts) = (self.pairs[tensor - self.leaves], (0, 0));
            for word in 0..words {
                let [first, second, kept] = [one, other, tensor].map(|own| self.sets[own * words + word]);
                self.sets[one * words + word] = first & (second | kept);
                self.sets[other * words + word] = second & (first | kept);
                counts = (counts.0 + (first & second | kept).count_ones(), counts.1 + kept.count_ones());
            }
            self.counts[tensor - self.leaves] = counts;
        }
        Ok(4 * self.pairs.len() * (ROTATION_WORK + words))
    }

    /// For each byte of a cell.
    pub fn work(&self) -> f64 {
        self.counts.iter().map(|&(span, rank)| pair::work(span, rank)).sum()
    }

    /// The most cells that a pass holds at once. It puts first the part that this is least for.
    pub fn peak(&mut self, leaves: &Leaves, sliced: &[usize]) -> Result<f64> {
        // For each tensor: its cells, and the most that its making holds. The leaves are held throughout.
        let mut cells = filled(self.root() + 1, (0.0, 0.0))?;
        for &tensor in self.descent.iter().rev() {
            let (pair, rank) = (&mut self.pairs[tensor - self.leaves], self.counts[tensor - self.leaves].1);
            let spare = |part: usize| cells[part].1 - cells[part].0;
            if spare(pair[0]) < spare(pair[1]) {
                pair.reverse();
            }
            let ([first, second], size) = (pair.map(|part| cells[part]), pair::power(rank));
            cells[tensor] = (size, (first.0 + (second.0 + size).max(second.1)).max(first.1));
        }
        let rank = |leaf| leaves.bits(leaf).filter(|bit| !sliced.contains(bit)).count() as u32;
        Ok(cells[self.root()].1 + (0..self.leaves).map(|leaf| pair::power(rank(leaf))).sum::<f64>())
    }

    /// The work of a pair, which counts again for each slice that would make its result fit.
    #[inline(always)]
    fn burden(&self, span: u32, rank: u32) -> f64 {
        pair::work(span, rank) * pair::power(rank.saturating_sub(self.most_rank))
    }

    /// The bit of the results that most of the burden depends on, so that slicing it repeats least.
    pub fn busiest_bit(&self) -> Result<Option<usize>> {
        let mut shares = filled(self.words * WORD_BITS, 0.0)?;
        for (tensor, &(span, rank)) in (self.leaves..).zip(&self.counts) {
            for word in 0..self.words {
                let mut bits = self.sets[tensor * self.words + word];
                while bits != 0 {
                    shares[word * WORD_BITS + bits.trailing_zeros() as usize] += self.burden(span, rank);
                    bits &= bits - 1;
                }
            }
        }
        Ok((0..shares.len())
            .filter(|&bit| shares[bit] > 0.0)
            .max_by(|&a, &b| shares[a].total_cmp(&shares[b])))
    }

    /// Tries a rotation at each tensor. One that multiplies the work of its two pairs by `r` is made with the probability
    /// `r` to the power `-coldness`. Returns the work.
    pub fn sweep(&mut self, coldness: f32, random: &mut Random) -> usize {
        let mut ratios = [0.0; 64];
        let count = ratios.len() as f32;
        for (place, ratio) in ratios.iter_mut().enumerate() {
            *ratio = f64::from(((place as f32 + random.uniform()) / count).powf(-1.0 / coldness));
        }
        // A closure that could be called twice would go through a shim, which lacks this CPU's instruction to count bits.
        let own = &mut *self;
        crate::kernel::arch().dispatch(
            #[inline(always)]
            || {
                let whole = own;
                whole.descend(
                    #[inline(always)]
                    |tree, tensor| {
                        let draw = random.next_u32() as usize;
                        tree.rotate(tensor, draw, ratios[(draw >> 2) % ratios.len()])
                    },
                )
            },
        );
        (self.pairs.len() + ratios.len()) * (ROTATION_WORK + self.words)
    }

    /// Exchanges a part of `outer` with a part of its other part, unless that multiplies their work by over `most_ratio`.
    #[inline(always)]
    fn rotate(&mut self, outer: usize, draw: usize, most_ratio: f64) {
        let (upper, words) = (outer - self.leaves, self.words);
        let side = (draw & 1) ^ usize::from(self.pairs[upper][draw & 1] < self.leaves);
        let (inner, sinking) = (self.pairs[upper][side], self.pairs[upper][side ^ 1]);
        let Some(lower) = inner.checked_sub(self.leaves) else { return };
        let (staying, rising) = (self.pairs[lower][draw >> 1 & 1], self.pairs[lower][!draw >> 1 & 1]);
        let set = |tensor: usize| &self.sets[tensor * words..][..words];
        let (stays, sinks, rises, kept) = (set(staying), set(sinking), set(rising), set(outer));
        let (mut lower_span, mut rank, mut upper_span) = (0, 0, 0);
        for (word, set) in self.scratch[..words].iter_mut().enumerate() {
            let joined = stays[word] | sinks[word];
            *set = joined & (rises[word] | kept[word]);
            lower_span += joined.count_ones();
            rank += set.count_ones();
            upper_span += (*set | rises[word]).count_ones();
        }
        let (old, kept) = ([self.counts[lower], self.counts[upper]], self.counts[upper].1);
        // The upper result is the same either way.
        let before = self.burden(old[0].0, old[0].1) + pair::work(old[1].0, 0);
        if self.burden(lower_span, rank) + pair::work(upper_span, 0) <= most_ratio * before {
            self.sets[inner * words..][..words].copy_from_slice(&self.scratch);
            (self.pairs[lower], self.pairs[upper]) = ([staying, sinking], [inner, rising]);
            (self.counts[lower], self.counts[upper]) = ((lower_span, rank), (upper_span, kept));
        }
    }

    /// The order in which some `pairs` sum the `variables`.
    pub fn unrolled(leaves: &Leaves, pairs: Pairs, variables: usize) -> Result<Unrolled> {
        let (mut tree, mut turns, mut order) = (Self::of(leaves, pairs)?, filled(variables, 0)?, Vec::new());
        for (tensor, parts) in (tree.leaves..).zip(&tree.pairs) {
            for word in 0..tree.words {
                let [part, kept] = [parts[0], tensor].map(|own| tree.sets[own * tree.words + word]);
                let mut summed = part & !kept;
                while summed != 0 {
                    turns[leaves.owner(word * WORD_BITS + summed.trailing_zeros() as usize)] = tensor;
                    summed &= summed - 1;
                }
            }
        }
        (0..variables as u32).try_for_each(|variable| order.try_push(variable))?;
        order.sort_unstable_by_key(|&variable| (turns[variable as usize], variable));
        // A pair that sums several bits becomes as many buckets, each half the size of the last.
        let buckets = tree.counts.iter().filter(|own| own.0 > own.1).map(|own| pair::power(own.0));
        let (tuples, widest) = (2.0 * buckets.clone().sum::<f64>(), buckets.fold(0.0, f64::max));
        Ok(Unrolled { order, tuples, cells: tree.peak(leaves, &[])? + widest })
    }

    /// The pairs, numbered again so that each comes straight after the tensors below it.
    pub fn in_order(&self) -> Result<Pairs> {
        let (mut numbers, mut stack, mut pairs) =
            (filled(self.root() + 1, 0)?, filled(1, self.root())?, Vec::new());
        let mut next = self.root() + 1;
        while let Some(tensor) = stack.pop() {
            numbers[tensor] = tensor;
            if let Some(&parts) = tensor.checked_sub(self.leaves).map(|pair| &self.pairs[pair]) {
                next -= 1;
                numbers[tensor] = next;
                pairs.try_push(parts)?;
                parts.into_iter().try_for_each(|part| stack.try_push(part))?;
            }
        }
        pairs.reverse();
        pairs.iter_mut().for_each(|parts| *parts = parts.map(|part| numbers[part]));
        Ok(pairs)
    }
}
