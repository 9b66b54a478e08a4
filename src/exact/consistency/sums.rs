//! The sums that each row can still have, kept up to date as values go, and the values that those rule out.
//!
//! A product is *open* while both its values are live and neither is taken. Once one is taken, it becomes part of the
//! other's weight. A row's reach adds up the reaches of its members' weights, and what its open products can add.

use super::cells::Cells;
use crate::base::{Grow, Result};
use crate::exact::domains::{Domains, Free, Pending};
use crate::exact::rows::{Member, Rows};
use crate::model::Span;

/// The work of a visit to a member, to a term and to a product.
const MEMBER_STEPS: usize = 6;
const TERM_STEPS: usize = 2;
const PRODUCT_STEPS: usize = 4;

/// A member dwarfs another if its spread is over this many times as great.
const DWARFING: u64 = 4;

/// How a term stands.
#[derive(Clone, Copy, Debug, Default)]
struct Load {
    weight: i64,
    /// The sums of its open products that are negative, and of those that are positive.
    fall: i64,
    rise: i64,
    /// Whether it has no open product, since it is known to be taken or not.
    is_closed: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark([usize; 4]);

#[derive(Debug, Default)]
pub(in crate::exact) struct Sums {
    /// For each row, its least and its greatest sum; for each member, its least and its greatest weight; and the terms.
    reaches: Cells<[i128; 2]>,
    ends: Cells<[i64; 2]>,
    loads: Cells<Load>,
    /// For each row, whether every assignment of the live values meets it; and those that are so, in order.
    pub is_spent: Vec<bool>,
    spent: Vec<u32>,
    /// The members in the scope, from the start of their row's range and by falling spread, and how many each row has.
    ranked: Vec<u32>,
    counts: Vec<u32>,
    /// For each row, 1 plus its dead ends; and for each free variable, the sum of those of its rows that are not spent.
    weights: Vec<u32>,
    pub degrees: Vec<u64>,
    /// The rows that may rule out a value.
    pub(super) stale: Pending,
    pub(super) culprit: Option<usize>,
    pub(super) work: usize,
}

impl Sums {
    pub(super) fn attach(&mut self, rows: &Rows, variables: usize) -> Result<()> {
        self.forget_trails();
        self.reaches.values.try_resize(rows.len(), [0; 2])?;
        self.ends.values.try_resize(rows.members.len(), [0; 2])?;
        self.loads.values.try_resize(rows.terms.len(), Load::default())?;
        self.spent.make_room(rows.len()).and(self.stale.attach(rows.len()))?;
        self.ranked.try_resize(rows.members.len(), 0).and(self.counts.try_resize(rows.len(), 0))?;
        self.is_spent.refill(rows.len(), false).and(self.weights.refill(rows.len(), 1))?;
        self.degrees.refill(variables, 0)
    }

    pub(super) fn forget_trails(&mut self) {
        self.reaches.trail.clear();
        self.ends.trail.clear();
        self.loads.trail.clear();
        self.spent.clear();
    }

    pub(super) fn trail_bytes(&self) -> usize {
        self.reaches.trail_bytes() + self.ends.trail_bytes() + self.loads.trail_bytes()
    }

    /// Readies the rows of a variable of the scope, which has all its values. Those outside the scope have their `labels`.
    pub(super) fn open(
        &mut self,
        rows: &Rows,
        variable: usize,
        (domains, free): (&Domains, &Free),
        labels: &[u32],
    ) {
        self.degrees[variable] = 0;
        for row in rows.of(variable) {
            self.degrees[variable] += u64::from(self.weights[row]);
            if self.stale.has(row) {
                continue;
            }
            self.stale.push(row);
            let fixed = |variable: u32| (!free.has(variable)).then(|| labels[variable as usize]);
            let (start, mut reach, mut count) = (rows.member_range(row).start, [0; 2], 0);
            for &number in &rows.ranked[rows.member_range(row)] {
                let member = &rows.members[number as usize];
                let added = match fixed(member.variable) {
                    Some(label) => {
                        member.terms().for_each(|term| self.loads.values[term].is_closed = true);
                        [rows.find(member, label).map_or(0, |term| rows.added(term, fixed)); 2]
                    }
                    None => {
                        (self.ranked[start + count], count) = (number, count + 1);
                        self.open_member(rows, number as usize, domains, fixed)
                    }
                };
                reach = [reach[0] + added[0], reach[1] + added[1]];
                let products: usize = member.terms().map(|term| 1 + rows.partners(term).len()).sum();
                self.work += MEMBER_STEPS + TERM_STEPS * products;
            }
            (self.reaches.values[row], self.counts[row], self.is_spent[row]) = (reach, count as u32, false);
        }
    }

    /// Returns what it adds to the reach. An open product counts at its later member.
    fn open_member(
        &mut self,
        rows: &Rows,
        number: usize,
        domains: &Domains,
        fixed: impl Fn(u32) -> Option<u32>,
    ) -> [i128; 2] {
        let mut open = [0; 2];
        for term in rows.members[number].terms() {
            let mut load = Load { weight: rows.terms[term].coefficient, ..Load::default() };
            for partner in rows.partners(term) {
                let (fall, rise) = (partner.coefficient.min(0), partner.coefficient.max(0));
                match fixed(rows.variable(partner.term)) {
                    Some(label) if label == rows.terms[partner.term as usize].label => {
                        load.weight += partner.coefficient;
                    }
                    Some(_) => {}
                    None => {
                        (load.fall, load.rise) = (load.fall + fall, load.rise + rise);
                        if (partner.term as usize) < term {
                            open = [open[0] + fall, open[1] + rise];
                        }
                    }
                }
            }
            self.loads.values[term] = load;
        }
        self.ends.values[number] = self.find_ends(rows, &rows.members[number], domains);
        [0, 1].map(|side| i128::from(open[side]) + i128::from(self.ends.values[number][side]))
    }

    pub(super) fn mark(&self) -> Mark {
        Mark([self.reaches.trail.len(), self.ends.trail.len(), self.loads.trail.len(), self.spent.len()])
    }

    pub(super) fn undo(&mut self, rows: &Rows, Mark([reaches, ends, loads, spent]): Mark) {
        self.work += self.reaches.undo(reaches) + self.ends.undo(ends) + self.loads.undo(loads);
        while let Some(&row) = self.spent[spent..].last() {
            self.spent.pop();
            self.is_spent[row as usize] = false;
            self.add_to_degrees(rows, row as usize, self.weights[row as usize].into());
        }
    }

    /// Adds weight to the row that led to a dead end.
    pub(super) fn blame(&mut self, rows: &Rows) {
        if let Some(row) = self.culprit.take().filter(|&row| self.weights[row] < u32::MAX) {
            self.weights[row] += 1;
            self.add_to_degrees(rows, row, i64::from(!self.is_spent[row]));
        }
    }

    /// The members of a row that were in the scope when it was opened.
    #[inline(always)]
    pub fn members<'a>(&'a self, rows: &'a Rows, row: usize) -> impl Iterator<Item = &'a Member> {
        let own = &self.ranked[rows.member_range(row).start..][..self.counts[row] as usize];
        own.iter().map(|&number| &rows.members[number as usize])
    }

    /// The heaviest free member of a variable's first live row, if the variable is dwarfed in all such rows.
    pub fn dwarfing(&self, rows: &Rows, variable: usize, free: &Free) -> Option<usize> {
        let own = rows.occurrences(variable).iter().map(|&number| &rows.members[number as usize]);
        let mut heavier = own.filter(|own| !self.is_spent[own.row as usize]).map(|own| {
            let heaviest = self.members(rows, own.row as usize).find(|other| free.has(other.variable))?;
            (heaviest.spread / DWARFING > own.spread).then_some(heaviest.variable as usize)
        });
        heavier.next()?.filter(|_| heavier.all(|other| other.is_some()))
    }

    #[inline]
    fn add_to_degrees(&mut self, rows: &Rows, row: usize, change: i64) {
        for &number in &self.ranked[rows.member_range(row).start..][..self.counts[row] as usize] {
            let degree = &mut self.degrees[rows.members[number as usize].variable as usize];
            *degree = degree.wrapping_add_signed(change);
        }
        self.work += self.counts[row] as usize;
    }

    /// Brings the rows of a variable that has lost values up to date. False if one can no longer hold.
    #[inline]
    pub(super) fn follow(&mut self, rows: &Rows, variable: usize, domains: &Domains) -> Result<bool> {
        let own = rows.occurrences(variable);
        self.reaches.trail.make_room(own.len())?;
        self.work += own.len();
        for number in own.iter().map(|&number| number as usize) {
            let row = rows.members[number].row as usize;
            if self.is_spent[row] {
                continue;
            }
            let (mut reach, has_products) = (self.reaches.values[row], rows.headers[row].has_products);
            if has_products {
                self.close_terms(rows, &rows.members[number], domains, &mut reach)?;
            }
            self.refresh(rows, number, domains, &mut reach)?;
            if has_products || reach != self.reaches.values[row] {
                self.reaches.set(row, reach);
                match self.room(rows, row) {
                    Some(room) if room < 0 => return Ok(false),
                    Some(room) if room < rows.headers[row].spread.into() => self.stale.push(row),
                    _ => {}
                }
            }
        }
        Ok(true)
    }

    /// How far the sum can move from the ends of its reach, which is negative if the row is broken. `None` if it is spent.
    #[inline(always)]
    fn room(&mut self, rows: &Rows, row: usize) -> Option<i128> {
        let (span, [low, high]) = (rows.headers[row].span, self.reaches.values[row]);
        if span.low <= low && high <= span.high {
            self.is_spent[row] = true;
            self.spent.push(row as u32);
            self.add_to_degrees(rows, row, -i64::from(self.weights[row]));
            return None;
        }
        let room = (span.high - low).min(high - span.low);
        self.culprit = if room < 0 { Some(row) } else { self.culprit };
        Some(room)
    }

    /// Closes the open products of the values that a member has lost or taken.
    fn close_terms(
        &mut self,
        rows: &Rows,
        member: &Member,
        domains: &Domains,
        reach: &mut [i128; 2],
    ) -> Result<()> {
        let variable = member.variable as usize;
        for term in member.terms() {
            let (load, is_live) = (self.loads.values[term], domains.has(variable, rows.terms[term].label));
            if load.is_closed || (is_live && domains.size(variable) > 1) {
                continue;
            }
            self.loads.trail.make_room(1 + rows.partners(term).len())?;
            self.loads.set(term, Load { weight: load.weight, fall: 0, rise: 0, is_closed: true });
            *reach = [reach[0] - i128::from(load.fall), reach[1] - i128::from(load.rise)];
            self.work += PRODUCT_STEPS * rows.partners(term).len();
            for partner in rows.partners(term) {
                let (other, product) = (self.loads.values[partner.term as usize], partner.coefficient);
                if other.is_closed {
                    continue;
                }
                let (fall, rise) = (other.fall - product.min(0), other.rise - product.max(0));
                let weight = other.weight + if is_live { product } else { 0 };
                self.loads.set(partner.term as usize, Load { weight, fall, rise, is_closed: false });
                if is_live {
                    self.refresh(rows, rows.terms[partner.term as usize].member as usize, domains, reach)?;
                }
            }
        }
        Ok(())
    }

    /// Gives a member the ends of its live values, and adds their change to its row's `reach`.
    #[inline(always)]
    fn refresh(
        &mut self,
        rows: &Rows,
        number: usize,
        domains: &Domains,
        reach: &mut [i128; 2],
    ) -> Result<()> {
        let (old, new) = (self.ends.values[number], self.find_ends(rows, &rows.members[number], domains));
        self.work += MEMBER_STEPS + TERM_STEPS * rows.members[number].terms().len();
        if new != old {
            self.ends.trail.make_room(1)?;
            self.ends.set(number, new);
            *reach = [0, 1].map(|side| reach[side] + i128::from(new[side]) - i128::from(old[side]));
        }
        Ok(())
    }

    #[inline(always)]
    fn find_ends(&self, rows: &Rows, member: &Member, domains: &Domains) -> [i64; 2] {
        let (variable, mut ends, mut listed) = (member.variable as usize, [i64::MAX, i64::MIN], 0);
        for (term, load) in rows.terms[member.terms()].iter().zip(&self.loads.values[member.terms()]) {
            if domains.has(variable, term.label) {
                (ends, listed) = ([ends[0].min(load.weight), ends[1].max(load.weight)], listed + 1);
            }
        }
        if listed < domains.size(variable) { [ends[0].min(0), ends[1].max(0)] } else { ends }
    }

    /// Relaxes a side of a row, which has the `name` of twice the row, plus 1 for the lower side. It passes `add` the
    /// weights of the free variables' labels, and returns a limit on their sum. `None` if the side cannot break.
    ///
    /// An open product that would lower that sum counts half at each value, and any other counts nothing.
    #[inline]
    pub(super) fn linear_side(
        &self,
        rows: &Rows,
        name: usize,
        free: &Free,
        mut add: impl FnMut(usize, u32, f64) -> Result<()>,
    ) -> Result<Option<f64>> {
        let (row, end) = (name / 2, name % 2);
        let (span, reach) = (rows.headers[row].span, self.reaches.values[row]);
        if span.contains(reach[1 - end]) {
            return Ok(None);
        }
        // Sums are doubled, so that the halves are whole.
        let (mut rest, sign) = (2 * ([span.high, span.low][end] - reach[end]), [0.5, -0.5][end]);
        for &number in &self.ranked[rows.member_range(row).start..][..self.counts[row] as usize] {
            let member = &rows.members[number as usize];
            if free.has(member.variable) {
                rest += 2 * i128::from(self.ends.values[number as usize][end]);
                for (term, load) in rows.terms[member.terms()].iter().zip(&self.loads.values[member.terms()])
                {
                    let open = [load.fall, load.rise][end];
                    rest += i128::from(open);
                    let doubled = 2 * i128::from(load.weight) + i128::from(open);
                    add(member.variable as usize, term.label, sign * to_double(doubled))?;
                }
            }
        }
        Ok(Some(sign * to_double(rest)))
    }

    /// Removes each value that leaves a row's span out of reach, and queues its variable. False if the row cannot hold.
    pub(super) fn revise(
        &mut self,
        (rows, row): (&Rows, usize),
        (domains, free): (&mut Domains, &Free),
        shrunk: &mut Pending,
    ) -> bool {
        let room = if self.is_spent[row] { None } else { self.room(rows, row) };
        let Some(room) = room else { return true };
        let (span, [low, high]) = (rows.headers[row].span, self.reaches.values[row]);
        for &number in &self.ranked[rows.member_range(row).start..][..self.counts[row] as usize] {
            let member = &rows.members[number as usize];
            self.work += 1;
            if room < 0 || room >= member.spread.into() {
                break;
            } else if !free.has(member.variable) {
                continue;
            }
            // Whichever value it takes closes the products of the others.
            let (loads, variable) = (&self.loads.values[member.terms()], member.variable as usize);
            let [fall, rise] =
                loads.iter().fold([0; 2], |sums, load| [sums[0] + load.fall, sums[1] + load.rise]);
            let [least, most] = self.ends.values[number as usize];
            let others =
                [low - i128::from(least) - i128::from(fall), high - i128::from(most) - i128::from(rise)];
            let allowed = Span { low: span.low - others[1], high: span.high - others[0] };
            self.work += MEMBER_STEPS + TERM_STEPS * loads.len();
            if allowed.contains(least.into()) && allowed.contains(most.into()) {
                continue;
            }
            self.work += 2 * TERM_STEPS * domains.size(variable);
            let fits = |label: u32| {
                let load = rows.find(member, label).map_or(Load::default(), |term| self.loads.values[term]);
                i128::from(load.weight + load.fall) <= allowed.high
                    && i128::from(load.weight + load.rise) >= allowed.low
            };
            if domains.retain(variable, fits) {
                self.culprit = Some(row);
                shrunk.push(variable);
                if domains.size(variable) == 0 {
                    return false;
                }
            }
        }
        room >= 0
    }
}

/// The nearest. The conversion from 128 bits is a slow call.
#[inline(always)]
fn to_double(number: i128) -> f64 {
    #[cold]
    fn wide(number: i128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| wide(number), |narrow| narrow as f64)
}
