//! Weights on pairs of two-valued variables, held until all are known, and then made into tables.

use crate::base::{Cost, Grow, Result, filled};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::words::Words;
use crate::model::Values;

/// A weight is stored once, and its tables too, as long as it keeps one of this many slots. Most files have few.
const RECENT_BITS: u32 = 10;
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

#[derive(Clone, Copy, Default)]
pub struct Term {
    pub first: u32,
    pub second: u32,
    weight: u32,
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
    /// For each weight, its table and that of twice the weight, once they are made.
    tables: Vec<[u32; 2]>,
}

impl Terms {
    pub fn new() -> Result<Self> {
        Ok(Self {
            list: Vec::new(),
            weights: filled(1, Decimal::ZERO)?,
            recent: filled(1 << RECENT_BITS, 0)?,
            are_halves: false,
            are_gains: false,
            keeps_addends: false,
            tables: Vec::new(),
        })
    }

    /// The variables count from 0.
    #[inline(always)]
    pub fn push(&mut self, first: usize, second: usize, weight: Decimal, place: usize) -> Result<()> {
        let (weight, place) = (self.store(weight)?, place.try_into().unwrap_or(u32::MAX));
        self.list.try_push(Term { first: first as u32, second: second as u32, weight, place })
    }

    pub fn weight(&self, term: &Term) -> Decimal {
        self.weights[term.weight as usize]
    }

    #[inline(always)]
    fn store(&mut self, weight: Decimal) -> Result<u32> {
        let key = (weight.digits << 1 | u64::from(weight.negative)) ^ (weight.exponent as u64) << 48;
        let slot =
            &mut self.recent[(key.wrapping_mul(crate::base::SPLIT_MIX_STEP) >> (64 - RECENT_BITS)) as usize];
        if self.weights[*slot as usize] != weight {
            *slot = self.weights.len() as u32;
            self.weights.try_push(weight)?;
        }
        Ok(*slot)
    }

    /// Brings the terms of each pair together, in the file's order. Two passes of a counting sort do that.
    pub fn sort(&mut self, variables: usize) -> Result<()> {
        if self.list.is_sorted_by_key(Term::pair) {
            return Ok(());
        }
        let (mut sorted, mut starts) = (filled(self.list.len(), Term::default())?, Vec::new());
        let keys: [fn(&Term) -> u32; 2] = [|term| term.pair().1, |term| term.pair().0];
        for key in keys {
            if self.list.is_sorted_by_key(key) {
                continue;
            }
            starts.refill(variables + 1, 0u32)?;
            self.list.iter().for_each(|term| starts[key(term) as usize + 1] += 1);
            (1..variables).for_each(|variable| starts[variable] += starts[variable - 1]);
            for term in &self.list {
                let next = &mut starts[key(term) as usize];
                sorted[*next as usize] = *term;
                *next += 1;
            }
            std::mem::swap(&mut self.list, &mut sorted);
        }
        Ok(())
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
        draft
            .builder
            .expect_pairs(list.len().min(draft.variables().saturating_mul(draft.variables()) / 2))?;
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
        let (weight, twice) = match run {
            [only] => (only.weight, false),
            [one, other] if self.weight(one) == self.weight(other) => (one.weight, true),
            _ => match self.sum(run) {
                Some(sum) => (self.store(sum)?, false),
                // The builder adds these up, in the order of their tables.
                None => {
                    return run.iter().try_for_each(|term| {
                        let table = self.table(term.weight, false, draft, form)?;
                        draft.builder.connect(first, second, table)
                    });
                }
            },
        };
        if self.tables.len() <= weight as usize {
            self.tables.try_resize(self.weights.len(), [NO_TABLE; 2])?;
        }
        if self.tables[weight as usize][usize::from(twice)] == NO_TABLE {
            self.tables[weight as usize][usize::from(twice)] = self.table(weight, twice, draft, form)?;
        }
        draft.builder.connect(first, second, self.tables[weight as usize][usize::from(twice)])
    }

    fn sum(&self, run: &[Term]) -> Option<Decimal> {
        let mut weights = run.iter().map(|term| self.weight(term));
        weights.try_fold(Decimal::ZERO, |sum, next| {
            sum.plus(next).filter(|_| next.exponent >= 0 || !self.keeps_addends)
        })
    }

    /// What a weight costs at the two values of a variable, or where two spins or sides agree and differ.
    #[inline(always)]
    fn costs(&self, weight: u32, draft: &mut Draft, form: Form) -> Result<[Cost; 2]> {
        let weight = self.weights[weight as usize];
        let weight = if self.are_gains { -weight } else { weight };
        let cost = draft.cost(weight)?;
        Ok(if form == Form::Spin { [cost, draft.cost(-weight)?] } else { [Cost::ZERO, cost] })
    }

    fn table(&self, weight: u32, twice: bool, draft: &mut Draft, form: Form) -> Result<u32> {
        let mut costs = self.costs(weight, draft, form)?;
        let doubled = |costs: [Cost; 2]| costs.map(|cost| cost.plus(cost));
        if self.are_halves {
            costs = doubled(costs);
            costs[0].checked().and(costs[1].checked())?;
        }
        let [low, high] = if twice { doubled(costs) } else { costs };
        draft.builder.store_binary(if form == Form::Binary {
            [low, low, low, high]
        } else {
            [low, high, high, low]
        })
    }
}

#[inline(always)]
fn runs(list: &[Term]) -> impl Iterator<Item = &[Term]> {
    list.chunk_by(|one, other| one.pair() == other.pair())
}
