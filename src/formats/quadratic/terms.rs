//! Weights on pairs of two-valued variables, held until all are known, and then made into tables.

use crate::base::{Cost, Grow, Result, filled};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::words::Words;
use crate::kernel::{make_ready, sort_by_pair};
use crate::model::Values;

/// A weight is stored once, and its tables too, as long as it keeps one of this many slots. Most files have few.
const RECENT: usize = 4096;
const NO_TABLE: u32 = u32::MAX;

/// What a weight `w` on variables `i` and `j` adds. If those are one variable, it is `w x_i`, or nothing in a cut.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// `w x_i x_j`, with the values 0 and 1.
    Binary,
    /// The same, with +1 and -1.
    Spin,
    /// `w` where the values differ.
    Cut,
}

/// One of the weights that [`Terms`] has stored.
#[derive(Clone, Copy, Default)]
pub struct Weight(u32);

impl Weight {
    pub const ZERO: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
pub struct Term {
    pub first: u32,
    pub second: u32,
    weight: Weight,
    /// For messages.
    place: u32,
}

impl Term {
    #[inline(always)]
    pub fn pair(&self) -> (u32, u32) {
        (self.first.min(self.second), self.first.max(self.second))
    }

    pub fn place(&self) -> usize {
        self.place as usize
    }
}

pub struct Terms {
    pub list: Vec<Term>,
    weights: Vec<Decimal>,
    recent: Vec<u32>,
    /// Whether a term on two variables stands for both halves of a symmetric matrix, and so counts twice.
    pub are_halves: bool,
    /// Whether the total is a gain. That of a cut always is.
    pub are_gains: bool,
    /// Whether fractions on one pair reach the model one by one, as the snapshots of qpbo and maxcut files expect.
    pub keeps_addends: bool,
    /// For each weight, its table once that is made.
    tables: Vec<u32>,
}

impl Terms {
    /// With room for the terms that are `expected`.
    pub fn new(expected: usize) -> Result<Self> {
        let (mut list, mut weights) = (Vec::new(), filled(1, Decimal::ZERO)?);
        make_ready(&mut list, expected).and_then(|()| make_ready(&mut weights, expected))?;
        Ok(Self {
            list,
            weights,
            recent: filled(RECENT, 0)?,
            are_halves: false,
            are_gains: false,
            keeps_addends: false,
            tables: Vec::new(),
        })
    }

    /// The variables count from 0.
    #[inline(always)]
    pub fn push(&mut self, first: usize, second: usize, weight: Decimal, place: usize) -> Result<()> {
        let weight = self.store(weight)?;
        self.list((first, second), weight, place)
    }

    /// Adds two weights on one pair, as one term if their sum is short, and as none if that is 0.
    #[inline(always)]
    pub fn push_sum(&mut self, pair: (usize, usize), weights: [Weight; 2], place: usize) -> Result<()> {
        let [one, other] = weights.map(|weight| self.weights[weight.0 as usize]);
        match one.plus(other) {
            Some(sum) if sum.is_zero() => Ok(()),
            Some(sum) => self.push(pair.0, pair.1, sum, place),
            None => weights.iter().try_for_each(|&weight| self.list(pair, weight, place)),
        }
    }

    #[inline(always)]
    fn list(&mut self, (first, second): (usize, usize), weight: Weight, place: usize) -> Result<()> {
        let place = place.try_into().unwrap_or(u32::MAX);
        self.list.try_push(Term { first: first as u32, second: second as u32, weight, place })
    }

    #[inline(always)]
    pub fn weight(&self, term: &Term) -> Decimal {
        self.value(term.weight)
    }

    #[inline(always)]
    pub fn value(&self, weight: Weight) -> Decimal {
        self.weights[weight.0 as usize]
    }

    #[inline(always)]
    pub fn store(&mut self, weight: Decimal) -> Result<Weight> {
        // Short numbers seldom share a slot.
        let scale = (weight.exponent as u64).wrapping_mul(RECENT as u64 / 3);
        let slot = &mut self.recent
            [(weight.digits << 1 | u64::from(weight.negative)).wrapping_add(scale) as usize % RECENT];
        if !self.weights[*slot as usize].is_same(weight) {
            *slot = self.weights.len() as u32;
            self.weights.try_push(weight)?;
        }
        Ok(Weight(*slot))
    }

    /// Brings the terms of each pair together, in the file's order.
    pub fn sort(&mut self, variables: usize) -> Result<()> {
        sort_by_pair(&mut self.list, variables, Term::pair)
    }

    /// The terms of each pair in turn, once they are sorted.
    pub fn runs(&self) -> impl Iterator<Item = &[Term]> {
        runs(&self.list)
    }

    /// Adds them to a draft that has their variables.
    pub fn add_to(mut self, draft: &mut Draft, form: Form, words: &mut Words<'_>) -> Result<()> {
        self.sort(draft.variables())?;
        self.are_gains |= form == Form::Cut;
        if self.are_gains {
            draft.builder.set_maximised();
        }
        if form == Form::Spin {
            draft.source.names.values = Values::Spins;
        }
        let list = std::mem::take(&mut self.list);
        let pairs = 1 + list.windows(2).filter(|both| both[0].pair() != both[1].pair()).count();
        let tables = pairs.min(self.weights.len());
        draft.builder.expect(pairs, tables, if form == Form::Binary { 4 * tables } else { 2 * tables })?;
        for run in runs(&list) {
            self.add_run(run, draft, form).inspect_err(|_| words.return_to(run[0].place()))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn add_run(&mut self, run: &[Term], draft: &mut Draft, form: Form) -> Result<()> {
        let (first, second) = (run[0].pair().0 as usize, run[0].pair().1 as usize);
        if first == second {
            for term in run.iter().filter(|_| form != Form::Cut) {
                let costs = self.costs(term.weight, draft, form)?;
                draft.builder.add_unary(first, &costs)?;
            }
            return Ok(());
        }
        let weight = match run {
            [only] => only.weight,
            _ => match self.sum(run) {
                Some(sum) => self.store(sum)?,
                None => return self.add_addends(run, (first, second), draft, form),
            },
        };
        let slot = weight.0 as usize;
        if self.tables.len() <= slot {
            self.tables.try_resize(self.weights.len(), NO_TABLE)?;
        }
        if self.tables[slot] == NO_TABLE {
            self.tables[slot] = self.table(self.costs(weight, draft, form)?, draft, form)?;
        }
        draft.builder.connect(first, second, self.tables[slot])
    }

    #[inline(always)]
    fn sum(&self, run: &[Term]) -> Option<Decimal> {
        let mut sum = self.weight(&run[0]);
        for term in &run[1..] {
            let next = self.weight(term);
            (!self.keeps_addends || (sum.fits_places(0) && next.fits_places(0))).then_some(())?;
            sum = sum.plus(next)?;
        }
        Some(sum)
    }

    /// For the terms of a pair whose sum is no short decimal.
    fn add_addends(
        &self,
        run: &[Term],
        (first, second): (usize, usize),
        draft: &mut Draft,
        form: Form,
    ) -> Result<()> {
        let mut total = [Cost::ZERO; 2];
        for (number, term) in (1..).zip(run) {
            let costs = self.costs(term.weight, draft, form)?;
            total = [total[0].plus(costs[0]), total[1].plus(costs[1])];
            // Off any grid, a sum in 106 bits will do. The builder adds tables exactly, in their order, and slowly.
            if number == run.len() || self.keeps_addends || draft.places.is_some() {
                let table = self.table(std::mem::take(&mut total), draft, form)?;
                draft.builder.connect(first, second, table)?;
            }
        }
        Ok(())
    }

    /// What a weight costs at the two values of a variable, or where two spins or sides agree and differ.
    #[inline(always)]
    fn costs(&self, weight: Weight, draft: &mut Draft, form: Form) -> Result<[Cost; 2]> {
        let weight = self.weights[weight.0 as usize];
        let weight = if self.are_gains { -weight } else { weight };
        let cost = draft.cost(weight)?;
        Ok(if form == Form::Spin { [cost, draft.cost(-weight)?] } else { [Cost::ZERO, cost] })
    }

    #[inline(always)]
    fn table(&self, [mut low, mut high]: [Cost; 2], draft: &mut Draft, form: Form) -> Result<u32> {
        if self.are_halves {
            (low, high) = (low.doubled().checked()?, high.doubled().checked()?);
        }
        draft.builder.store_binary(if form == Form::Binary {
            [low, low, low, high]
        } else {
            [low, high, high, low]
        })
    }
}

/// As many as a text has lines, if those are short.
pub fn most_in(text: &[u8]) -> usize {
    const SHORT_LINE: usize = "123 456 1\n".len();
    text.len() / SHORT_LINE
}

#[inline(always)]
fn runs(list: &[Term]) -> impl Iterator<Item = &[Term]> {
    list.chunk_by(|one, other| one.pair() == other.pair())
}
