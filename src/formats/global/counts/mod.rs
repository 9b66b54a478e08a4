//! Bounds on how many variables take certain values, with prices for missing them.

mod counter;
mod read;

use std::ops::Range;

use super::parameters::Amount;
use super::rewriter::Rewriter;
use crate::base::{Grow, Result, ensure};
use crate::model::{Relation, Span};
use counter::Counter;

pub struct Counts {
    members: Vec<usize>,
    /// The largest domain of a member.
    widest: usize,
    values: Vec<usize>,
    counts: Vec<Count>,
    growth: Growth,
    total: Total,
}

#[derive(Clone)]
struct Count {
    /// Where its values are in the shared list, in rising order.
    values: Range<usize>,
    part: Part,
    low: i64,
    high: i64,
    /// The prices of a shortage and of an excess.
    under: Amount,
    over: Amount,
}

/// The members that count.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    All,
    First,
    Second,
    /// The first half, less the second.
    Difference,
}

/// How the cost grows with the distance from the bounds.
#[derive(Clone, Copy, PartialEq)]
enum Growth {
    Flat,
    Linear,
    Square,
    /// toulbar2 defines no soft form, so the price must forbid.
    Undefined,
}

/// What is paid, of the cost of all shortages and that of all excesses.
#[derive(Clone, Copy, PartialEq)]
enum Total {
    Sum,
    /// The larger. All prices are then the same, and the growth is linear.
    Larger,
    /// The same, where that is known to be the first.
    Shortage,
    /// No assignment meets the bounds, so none has a distance to one that does.
    Impossible,
}

impl Count {
    fn new(values: Range<usize>, part: Part, [low, high]: [i64; 2], [under, over]: [Amount; 2]) -> Self {
        Self { values, part, low, high, under, over }
    }

    /// The shortage and the excess at `sum`.
    fn gaps(&self, sum: i64) -> [i64; 2] {
        [(self.low - sum).max(0), (sum - self.high).max(0)]
    }
}

impl Counts {
    pub fn add_to(&self, rewriter: &mut Rewriter<'_>) -> Result<()> {
        if self.total == Total::Impossible {
            return rewriter.add_row(&[], Span::new(Relation::AtLeast, 1));
        }
        let (room, are_different) = (rewriter.room, self.are_different(rewriter.room));
        if are_different && !rewriter.has_rows {
            rewriter.draft.add_all_different(&self.members)?;
        }
        let mut soft = Vec::new();
        for count in &self.counts {
            let [least, most] = self.reach(count.part, are_different);
            let under = (count.low > least).then_some(count.under);
            let over = (count.high < most).then_some(count.over);
            let bound = |price: Option<Amount>, bound: i64| (price >= Some(room)).then_some(bound.into());
            if let bounds @ ((Some(_), _) | (_, Some(_))) = (bound(under, count.low), bound(over, count.high))
            {
                let span =
                    Span { low: bounds.0.unwrap_or(-Span::OPEN), high: bounds.1.unwrap_or(Span::OPEN) };
                self.add_row(rewriter, count, span)?;
            }
            let over = over.filter(|_| self.total != Total::Shortage);
            let [under, over] = [under, over].map(|price| price.filter(|&price| price < room).unwrap_or(0));
            if under.max(over) > 0 {
                soft.try_push(Count { under, over, ..count.clone() })?;
            }
        }
        if soft.is_empty() { Ok(()) } else { self.add_soft(rewriter, &soft) }
    }

    /// Whether no value may be taken twice.
    fn are_different(&self, room: Amount) -> bool {
        let is_single = |count: &Count| count.part == Part::All && count.values.len() == 1;
        let forbids_two = |count: &Count| count.high <= 1 && count.over >= room;
        self.members.len() > 1
            && self.counts.len() == self.widest
            && self.values.iter().all(|&value| value < self.widest)
            && self.counts.iter().all(|count| is_single(count) && forbids_two(count))
    }

    /// The least and the greatest sum of a count. A bound outside those needs no row.
    fn reach(&self, part: Part, are_different: bool) -> [i64; 2] {
        let all = self.members.len() as i64;
        match part {
            _ if are_different => [(self.members.len() == self.widest).into(), 1],
            Part::All => [0, all],
            Part::First | Part::Second => [0, all / 2],
            Part::Difference => [-all / 2, all / 2],
        }
    }

    fn sign(&self, part: Part, position: usize) -> i64 {
        match (part, position < self.members.len() / 2) {
            (Part::First, false) | (Part::Second, true) => 0,
            (Part::Difference, false) => -1,
            _ => 1,
        }
    }

    fn weight(&self, count: &Count, position: usize, value: usize) -> i64 {
        let is_counted = self.values[count.values.clone()].binary_search(&value).is_ok();
        if is_counted { self.sign(count.part, position) } else { 0 }
    }

    /// The costs of the shortage and of the excess at `sum`. At least one is 0.
    fn costs(&self, count: &Count, sum: i64) -> [Amount; 2] {
        let [shortage, excess] = count.gaps(sum).map(|gap| match self.growth {
            Growth::Flat => gap.min(1),
            Growth::Square => gap * gap,
            Growth::Linear | Growth::Undefined => gap,
        });
        [count.under.saturating_mul(shortage.into()), count.over.saturating_mul(excess.into())]
    }

    fn add_row(&self, rewriter: &mut Rewriter<'_>, count: &Count, span: Span) -> Result<()> {
        let (values, mut terms) = (&self.values[count.values.clone()], Vec::new());
        let held = |size: usize| &values[..values.partition_point(|&value| value < size)];
        // A member with no term takes time too.
        let length = self.members.iter().map(|&member| held(rewriter.size(member)).len().max(1)).sum();
        rewriter.draft.hold_row(length)?;
        for (position, &member) in self.members.iter().enumerate() {
            let sign = self.sign(count.part, position);
            let mut counted = held(rewriter.size(member)).iter().filter(|_| sign != 0);
            counted.try_for_each(|&value| terms.try_push((member, value, sign)))?;
        }
        rewriter.add_row(&terms, span)
    }

    fn add_soft(&self, rewriter: &mut Rewriter<'_>, soft: &[Count]) -> Result<()> {
        ensure!(
            self.growth != Growth::Undefined,
            Unsupported,
            "its cost is too low to forbid, which `sgcckp` needs"
        );
        match rewriter.small_table(&self.members) {
            Some(entries) => {
                let steps = soft.len() * self.members.len();
                rewriter.add_table(&self.members, (entries, steps), |values| self.price(soft, values))
            }
            None if self.total == Total::Larger => self.add_larger(rewriter, soft),
            None => soft.iter().try_for_each(|count| self.add_counter(rewriter, count)),
        }
    }

    fn price(&self, soft: &[Count], values: &[usize]) -> Amount {
        let [under, over] = soft.iter().fold([0; 2], |[under, over]: [Amount; 2], count| {
            let sum = values.iter().enumerate().map(|(at, &value)| self.weight(count, at, value)).sum();
            let costs = self.costs(count, sum);
            [under.saturating_add(costs[0]), over.saturating_add(costs[1])]
        });
        if self.total == Total::Larger { under.max(over) } else { under.saturating_add(over) }
    }

    fn add_counter(&self, rewriter: &mut Rewriter<'_>, count: &Count) -> Result<()> {
        // A sum that only rises needs no states past the point where each step costs the same.
        let (cap, overflow) = match self.growth {
            _ if count.part == Part::Difference => (i64::MAX, 0),
            _ if count.over == 0 => (count.low, 0),
            Growth::Flat => (count.high + 1, 0),
            Growth::Linear => (count.high, count.over),
            _ => (i64::MAX, 0),
        };
        let weight = &|position, value| self.weight(count, position, value);
        let last_cost = &|sum| self.costs(count, sum).into_iter().sum();
        Counter { weight, cap, overflow, last_cost }.add_to(rewriter, &self.members).map(drop)
    }

    /// Each count pays its shortage. One more counter reads their sums, and pays what the excesses have beyond that.
    fn add_larger(&self, rewriter: &mut Rewriter<'_>, soft: &[Count]) -> Result<()> {
        let (cap, overflow, mut sums, mut offsets) = (i64::MAX, 0, Vec::new(), Vec::new());
        for count in soft {
            let weight = &|position, value| self.weight(count, position, value);
            let last_cost = &|sum| self.costs(count, sum)[0];
            let (sum, offset) =
                Counter { weight, cap, overflow, last_cost }.add_to(rewriter, &self.members)?;
            sums.try_push(sum).and(offsets.try_push(offset))?;
        }
        let weight = &|position: usize, state: usize| {
            let [shortage, excess] = soft[position].gaps(offsets[position] + state as i64);
            excess - shortage
        };
        let price = soft[0].under.max(soft[0].over);
        let last_cost = &|sum: i64| price.saturating_mul(sum.max(0).into());
        Counter { weight, cap, overflow, last_cost }.add_to(rewriter, &sums).map(drop)
    }
}
