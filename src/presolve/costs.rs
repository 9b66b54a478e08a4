//! The costs of a recoded model. Every sum is exact, so each assignment keeps its total.
//!
//! A label takes at most one given variable off its [base](Coding::base). So a cost is that of all the bases, plus
//! what each of one or two departures changes, plus what two change together. A `Sum` counts its forbidden terms,
//! which lets them be taken out again like any others.

use super::allowance::Allowance;
use super::assembly::Assembly;
use super::coding::Coding;
use crate::base::{Cost, Grow, Result, filled};
use crate::kernel::Pauses;
use crate::model::{Model, Sum};
use crate::node::STORED_ENTRY_BYTES;

/// The work of listing and sorting a tie, and that of an exact sum for one entry.
const TIE_WORK: usize = 50;
const SUM_WORK: usize = 100;

/// A given table as one recoded variable sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tie {
    /// The recoded variable of `far`.
    other: usize,
    near: usize,
    far: usize,
    edge: u32,
}

impl Tie {
    fn is_beside(&self, next: &Self) -> bool {
        self.other == next.other
    }
}

#[derive(Clone, Copy)]
pub(super) struct Costs<'a> {
    pub model: &'a Model,
    pub coding: &'a Coding,
}

impl Costs<'_> {
    /// Whether the allowance has room for the tables of the merged variables.
    pub async fn fit(self, allowance: &mut Allowance, pauses: &mut Pauses) -> Result<bool> {
        let (shape, mut ties) = (&self.coding.shape, Vec::new());
        for first in 0..shape.variables() {
            self.list_later_ties(first, &mut ties)?;
            pauses.spend(TIE_WORK * ties.len()).await;
            let others = ties.chunk_by(Tie::is_beside).map(|run| run[0].other);
            let mut summed = others.filter(|&second| self.is_summed(first, second));
            if !summed.all(|second| allowance.take(shape.size(first) * shape.size(second))) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds every cost, and forbids the `barred` values.
    pub async fn add_to(self, assembly: &mut Assembly<'_>, barred: &[bool]) -> Result<()> {
        self.model.constant_terms().try_for_each(|term| assembly.builder.add_to_constant(term))?;
        let (shape, tables) = (&self.coding.shape, &self.model.pairs.tables);
        let (mut ties, mut copies, mut layers) = (Vec::new(), filled(tables.len(), None)?, Vec::new());
        for first in 0..shape.variables() {
            for (value, sum) in shape.values(first).zip(self.unary(first, barred)) {
                sum.terms().try_for_each(|term| assembly.builder.add_to_value(value, term))?;
            }
            self.list_later_ties(first, &mut ties)?;
            assembly.pauses.spend(SUM_WORK * shape.size(first) + TIE_WORK * ties.len()).await;
            for run in ties.chunk_by(Tie::is_beside) {
                let second = run[0].other;
                if self.is_summed(first, second) {
                    let entries = shape.size(first) * shape.size(second);
                    assembly.pauses.spend(SUM_WORK * entries).await;
                    self.sum_tables(first, run, &mut layers)?;
                    for layer in layers.chunks(entries) {
                        assembly.expect_table(entries, STORED_ENTRY_BYTES).await;
                        assembly.builder.add_table(first, second, layer)?;
                    }
                    continue;
                }
                // Variables that are not merged keep their order, so the table keeps its way round.
                for addend in self.model.summed_tables(run[0].edge) {
                    let (id, copy) = (addend.table, &mut copies[addend.table as usize]);
                    let entries = tables.get(id).whole().filter(|_| copy.is_none()).map_or(0, <[f64]>::len);
                    assembly.expect_table(entries, STORED_ENTRY_BYTES).await;
                    let id = copy.map_or_else(|| assembly.builder.copy_table(tables, id), Ok)?;
                    assembly.builder.connect(first, second, *copy.insert(id))?;
                }
            }
        }
        Ok(())
    }

    /// The cost of each label of a recoded variable: that of its members, and of the tables between them.
    pub fn unary(self, recoded: usize, barred: &[bool]) -> impl Iterator<Item = Sum> {
        let Self { model, coding } = self;
        let own = move |variable, value| model.unary_terms(model.shape.start(variable) + value);
        let within = move |variable| self.ties(variable).filter(move |tie| tie.other == recoded);
        let mut bases = Sum::default();
        for variable in coding.members(recoded).iter().map(|member| member.variable) {
            let base = coding.base(variable);
            let later = within(variable).filter(|tie| tie.far > variable);
            bases = bases.plus(own(variable, base)).plus(later.flat_map(|tie| self.beside_base(tie, base)));
        }
        barred[coding.shape.values(recoded)].iter().enumerate().map(move |(label, is_barred)| {
            let mut sum = bases.clone().plus(is_barred.then_some(Cost::FORBIDDEN));
            if let Some((variable, value)) = coding.departure(recoded, label) {
                sum = sum.plus(own(variable, value)).minus(own(variable, coding.base(variable)));
                within(variable).for_each(|tie| self.depart(tie, value, &mut sum));
            }
            sum
        })
    }

    fn is_summed(self, first: usize, second: usize) -> bool {
        self.coding.is_merged(first) || self.coding.is_merged(second)
    }

    fn ties(self, near: usize) -> impl Iterator<Item = Tie> {
        self.model.pairs.neighbours(near).iter().map(move |next| {
            let far = next.variable as usize;
            Tie { other: self.coding.home(far), near, far, edge: next.edge }
        })
    }

    /// Sorted by their other variable.
    fn list_later_ties(self, recoded: usize, ties: &mut Vec<Tie>) -> Result<()> {
        ties.clear();
        let all = self.coding.members(recoded).iter().flat_map(|member| self.ties(member.variable));
        all.filter(|tie| tie.other > recoded).try_for_each(|tie| ties.try_push(tie))?;
        ties.sort_unstable();
        Ok(())
    }

    fn entry(self, tie: Tie, near: usize, far: usize) -> impl Iterator<Item = Cost> {
        self.model.pair_terms(tie.edge, move |variable| if variable == tie.near { near } else { far })
    }

    fn beside_base(self, tie: Tie, near: usize) -> impl Iterator<Item = Cost> {
        self.entry(tie, near, self.coding.base(tie.far))
    }

    /// Adds what a table changes when its near variable alone leaves its base for `value`.
    fn depart(self, tie: Tie, value: usize, sum: &mut Sum) {
        self.beside_base(tie, value).for_each(|term| sum.add(term));
        self.beside_base(tie, self.coding.base(tie.near)).for_each(|term| sum.subtract(term));
    }

    /// For each label of a recoded variable, what it alone changes in the tables of its `ties`.
    fn changes(self, recoded: usize, ties: impl Iterator<Item = Tie>) -> Result<Vec<Sum>> {
        let mut sums = filled(self.coding.shape.size(recoded), Sum::default())?;
        for tie in ties {
            for label in self.coding.departures(tie.near) {
                self.depart(tie, self.coding.value(tie.near, label), &mut sums[label]);
            }
        }
        Ok(sums)
    }

    /// Writes tables that add up to the given ones between `first` and another recoded variable. There are several
    /// if an entry has more digits than one cost holds.
    fn sum_tables(self, first: usize, ties: &[Tie], layers: &mut Vec<Cost>) -> Result<()> {
        let (Self { model, coding }, second) = (self, ties[0].other);
        let bases: Sum = ties.iter().flat_map(|&tie| self.beside_base(tie, coding.base(tie.near))).collect();
        let turned =
            ties.iter().map(|tie| Tie { other: first, near: tie.far, far: tie.near, edge: tie.edge });
        let (rows, columns) = (self.changes(first, ties.iter().copied())?, self.changes(second, turned)?);
        let entries = rows.len() * columns.len();
        layers.refill(entries, Cost::ZERO)?;
        for (row, mut line) in rows.into_iter().enumerate() {
            line.add_sum(&bases);
            for (column, change) in columns.iter().enumerate() {
                let mut sum = line.clone();
                sum.add_sum(change);
                if let Some(((near, down), (far, across))) =
                    coding.departure(first, row).zip(coding.departure(second, column))
                    && let Some(edge) = model.pairs.find(near, far)
                {
                    let (tie, base) = (Tie { other: second, near, far, edge }, coding.base(near));
                    sum = sum.plus(self.entry(tie, down, across)).minus(self.entry(tie, base, across));
                    sum = sum.minus(self.beside_base(tie, down)).plus(self.beside_base(tie, base));
                }
                for (layer, term) in sum.terms().enumerate() {
                    layers.try_resize(layers.len().max((layer + 1) * entries), Cost::ZERO)?;
                    layers[layer * entries + row * columns.len() + column] = term;
                }
            }
        }
        Ok(())
    }
}
