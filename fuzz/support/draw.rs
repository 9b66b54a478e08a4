//! Turning the fuzzer's bytes into choices, costs and models.

use crate::{Entry, Oracle, Table};

const MOST_ASSIGNMENTS: usize = 200;
/// Three-valued variables that are enough to make the relaxation sparse.
const BALLAST: usize = 140;

/// The bytes that are left. Past their end, every choice is the first.
pub struct Source<'a>(pub &'a [u8]);

impl Source<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count.max(1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A model, and the stream that its costs came from.
    pub fn model(&mut self) -> (Oracle, Costs) {
        let mut costs =
            Costs { state: self.byte().into(), style: self.byte(), forbidden: self.pick(&[0, 0, 3, 20]) };
        let (largest, uniform, count) =
            (self.pick(&[2, 3, 4, 9]), self.below(2) == 0, self.pick(&[7, 5, 4, 3, 2, 1, 0]));
        let mut sizes = Vec::new();
        while sizes.len() < count && sizes.iter().product::<usize>() * largest <= MOST_ASSIGNMENTS {
            sizes.push(if uniform { largest } else { 1 + costs.below(largest) });
        }
        let (density, potts) = (self.pick(&[8, 5, 2, 12]), self.below(4) == 1);
        let unary =
            sizes.iter().map(|&size| if potts { vec![Entry::Whole(0); size] } else { costs.list(size) });
        let (mut unary, mut tables): (Vec<_>, _) = (unary.collect(), Vec::new());
        for (high, low) in (0..sizes.len()).flat_map(|high| (0..high).map(move |low| (high, low))) {
            for _ in 0..(density + costs.below(8)) / 8 {
                let (first, second) = if costs.below(2) == 0 { (high, low) } else { (low, high) };
                tables.push(Table {
                    first,
                    second,
                    entries: costs.table(sizes[first], sizes[second], potts),
                });
            }
        }
        let free = sizes.len();
        if self.byte() == 255 {
            let entries: Vec<Entry> = (0..9).map(|at| Entry::Whole(i64::from(at % 4 != 0))).collect();
            let link = |at: usize| Table {
                first: free + at,
                second: free + (at + 1) % BALLAST,
                entries: entries.clone(),
            };
            tables.extend((0..BALLAST).map(link));
            unary.resize(free + BALLAST, vec![Entry::Whole(0); 3]);
        }
        let mut oracle = Oracle::new(costs.finite(), unary, tables, free);
        oracle.constraints = self.constraints(&sizes);
        (oracle, costs)
    }
}

/// A seeded stream of costs in one style.
pub struct Costs {
    state: u64,
    style: u8,
    /// How many of 64 costs forbid.
    forbidden: usize,
}

impl Costs {
    fn bits(&mut self) -> u64 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state ^ self.state >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.bits() >> 32) as usize % count
    }

    fn finite(&mut self) -> Entry {
        let (fraction, small) = (self.bits() as i64 as f64 / (1u64 << 63) as f64, self.below(7) as i64 - 3);
        let scale = [1e290, 1e200, 1e100, 1e12, 1.0, 1e-9, 1e-300, 1e-320];
        let own = scale[usize::from(self.style / 8 % 8)];
        match self.style % 8 {
            0 => Entry::Whole((fraction * 100.0) as i64),
            1 => Entry::Whole(3 * (small & 1)),
            2 => Entry::Real(fraction * own),
            3 => Entry::Real(fraction * if small == 0 { own } else { 1.0 }),
            4 => Entry::Whole((small << 61) + (fraction * 50.0) as i64),
            // Large costs that cancel exactly leave the small ones to decide.
            5 => Entry::Real(small.signum() as f64 * scale[self.below(5)]),
            6 => Entry::Real(own * (1.0 - fraction.abs() * 1e-14)),
            _ if small > 0 => Entry::Whole(self.bits() as i64 >> self.below(64) & !1),
            _ => Entry::Real(fraction * scale[self.below(8)]),
        }
    }

    pub fn one(&mut self) -> Entry {
        if self.below(64) < self.forbidden { Entry::Whole(i64::MAX) } else { self.finite() }
    }

    pub fn list(&mut self, len: usize) -> Vec<Entry> {
        (0..len).map(|_| self.one()).collect()
    }

    pub fn table(&mut self, rows: usize, columns: usize, potts: bool) -> Vec<Entry> {
        let pair = [self.one(), self.one()];
        let entry =
            |at: usize| if potts { pair[usize::from(at / columns != at % columns)] } else { self.one() };
        (0..rows * columns).map(entry).collect()
    }
}
