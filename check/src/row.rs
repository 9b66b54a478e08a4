//! A sum of values and of products of two, between two sides.

use crate::Result;
use crate::domains::{Domains, distinct};
use crate::number::{Cost, bounded, divide_up, divisor};

/// Two values in rising order, and what is added if both are taken. A linear term has one value twice.
pub type Term = ([usize; 2], Cost);

/// A sign and a number: the sum times that sign is the number or more.
pub type Side = (Cost, Cost);

/// Its terms are distinct and not 0. Those on the same variables stand together.
pub struct Row {
    pub terms: Vec<Term>,
    pub variables: Vec<usize>,
    pub low: Option<Cost>,
    pub high: Option<Cost>,
}

fn owners(domains: &Domains, term: &Term) -> [usize; 2] {
    term.0.map(|value| domains.owner(value))
}

fn merged(domains: &Domains, mut terms: Vec<Term>) -> Result<Vec<Term>> {
    terms.iter_mut().for_each(|term| term.0.sort_unstable());
    terms.retain(|&([one, other], _)| one == other || domains.owner(one) != domains.owner(other));
    terms.sort_unstable_by_key(|term| (owners(domains, term), term.0));
    terms.iter().try_fold(0, |sum: Cost, term| bounded(sum.checked_add(term.1.abs())))?;
    let alike = terms.chunk_by(|one, next| one.0 == next.0);
    let sums = alike.map(|own| (own[0].0, own.iter().map(|term| term.1).sum()));
    Ok(sums.filter(|term| term.1 != 0).collect())
}

impl Row {
    pub fn new(domains: &Domains, terms: Vec<Term>, [low, high]: [Option<Cost>; 2]) -> Result<Self> {
        let terms = merged(domains, terms)?;
        let variables = distinct(terms.iter().flat_map(|term| owners(domains, term)));
        Ok(Self { terms, variables, low, high })
    }

    /// The same row without the variables that add one number whatever their value.
    pub fn without_constants(mut self, domains: &Domains) -> Result<Self> {
        let mut kept = Vec::new();
        for own in self.terms.chunk_by(|one, next| owners(domains, one) == owners(domains, next)) {
            let ([one, other], coefficient) = own[0];
            if one == other
                && own.len() == domains.size(domains.owner(one))
                && own.iter().all(|term| term.1 == coefficient)
            {
                [self.low, self.high] = [self.low, self.high].map(|side| side.map(|side| side - coefficient));
            } else {
                kept.extend(own);
            }
        }
        Self::new(domains, kept, [self.low, self.high])
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        [self.low.map(|low| (1, low)), self.high.map(|high| (-1, -high))].into_iter().flatten()
    }

    pub fn is_linear(&self) -> bool {
        self.terms.iter().all(|term| term.0[0] == term.0[1])
    }

    pub fn holds(&self, is_taken: impl Fn(usize) -> bool) -> bool {
        let taken = self.terms.iter().filter(|term| is_taken(term.0[0]) && is_taken(term.0[1]));
        let sum: Cost = taken.map(|term| term.1).sum();
        self.sides().all(|(sign, least)| sign * sum >= least)
    }

    /// The same inequality as a side, with no linear term on a first value and no common divisor.
    pub fn normal_form(&self, domains: &Domains, (sign, mut least): Side) -> Result<(Vec<Term>, Cost)> {
        let mut terms = Vec::new();
        for &([one, other], coefficient) in &self.terms {
            if one == other && domains.label(one) == 0 {
                least -= sign * coefficient;
                let others = domains.values(domains.owner(one)).skip(1);
                terms.extend(others.map(|value| ([value; 2], -sign * coefficient)));
            } else {
                terms.push(([one, other], sign * coefficient));
            }
        }
        let mut terms = merged(domains, terms)?;
        let divisor = divisor(terms.iter().map(|term| term.1));
        terms.iter_mut().for_each(|term| term.1 /= divisor);
        Ok((terms, divide_up(least, divisor)))
    }

    /// Whether a side is out of reach, or no multiple of the divisor lies between the two.
    pub fn is_impossible(&self, domains: &Domains, losses: &mut [Cost]) -> Result<bool> {
        let leasts = self.sides().map(|side| self.normal_form(domains, side).map(|form| form.1));
        let is_crossed = self.sides().count() == 2 && leasts.sum::<Result<Cost>>()? > 0;
        Ok(is_crossed || self.sides().any(|side| self.room(domains, side, losses) < 0))
    }

    /// Returns by how much the case can pass a side at most, and writes how much of that each live value of the row's
    /// variables loses. Without products, the losses of different variables add up.
    pub fn room(&self, domains: &Domains, (sign, least): Side, losses: &mut [Cost]) -> Cost {
        let is_free = |value: usize| domains.is_free(domains.owner(value));
        let is_open = |&([one, other], _): &Term| one != other && is_free(one) && is_free(other);
        let is_live = |term: &&Term| term.0.iter().all(|&value| domains.is_live(value));
        self.variables.iter().for_each(|&variable| losses[domains.values(variable)].fill(0));
        for &([one, other], coefficient) in self.terms.iter().filter(is_live).filter(|term| !is_open(term)) {
            losses[if is_free(one) { one } else { other }] -= sign * coefficient;
        }
        let mut room = -least;
        for &variable in &self.variables {
            let lowest = domains.live_values(variable).map(|value| losses[value]).min().unwrap_or(0);
            domains.live_values(variable).for_each(|value| losses[value] -= lowest);
            room -= lowest;
        }
        let pairs = self.terms.chunk_by(|one, next| owners(domains, one) == owners(domains, next));
        for pair in pairs.filter(|pair| is_open(&pair[0])) {
            let live = pair.iter().filter(is_live);
            let most = live.clone().fold(0, |most, term| most.max(sign * term.1));
            room += most;
            for value in owners(domains, &pair[0]).into_iter().flat_map(|own| domains.live_values(own)) {
                let own = live.clone().filter(|term| term.0.contains(&value));
                losses[value] += most - own.fold(0, |most, term| most.max(sign * term.1));
            }
        }
        room
    }
}
