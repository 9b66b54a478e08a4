//! The rows of a network, laid out by variable so that a search can follow each change.

mod diagram;

use std::cmp::Reverse;
use std::ops::Range;

pub(super) use self::diagram::Weaver;
use crate::base::{Grow, Result, Watch};
use crate::model::Span;
use crate::node::{Node, NodeRow};

/// The work of laying out a term, or one end of a product.
const TERM_WORK: usize = 60;

/// A variable as one of its rows sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub variable: u32,
    pub row: u32,
    /// No choice of its label changes the sum by more.
    pub(super) spread: u64,
    terms: (u32, u32),
}

impl Member {
    /// In rising order of label. Any other label adds nothing.
    #[inline(always)]
    pub(super) fn terms(&self) -> Range<usize> {
        self.terms.0 as usize..self.terms.1 as usize
    }
}

/// A value that has a coefficient in a row, or is part of a product there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub label: u32,
    pub member: u32,
    pub coefficient: i64,
    partners: (u32, u32),
}

/// A product as one of its terms sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Partner {
    pub term: u32,
    pub coefficient: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub span: Span,
    /// The greatest of its members.
    pub spread: u64,
    pub has_products: bool,
    members: (u32, u32),
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub(super) headers: Vec<Header>,
    /// Row by row, in rising order of variable.
    pub(super) members: Vec<Member>,
    /// The numbers of each row's members, those with the greatest spread first.
    pub(super) ranked: Vec<u32>,
    pub(super) terms: Vec<Term>,
    partners: Vec<Partner>,
    /// The numbers of the members, variable by variable.
    occurrences: Vec<u32>,
    starts: Vec<u32>,
    /// For each of the node's values, its variable, and its term in the last row that has it.
    places: Vec<(u32, u32)>,
    /// For each of the node's variables, whether it is in a row.
    is_bound: Vec<bool>,
    values: Vec<(u32, i64)>,
}

impl Rows {
    /// What the rows of a node take here, and in a search but for its trail.
    pub(super) fn bytes(node: &Node) -> usize {
        const ROW_BYTES: usize = 320;
        const ENTRY_BYTES: usize = 224;
        const VALUE_BYTES: usize = 32;
        if node.rows.is_empty() {
            return 0;
        }
        ROW_BYTES * node.rows.len() + ENTRY_BYTES * node.rows.size() + VALUE_BYTES * node.labels.len()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    #[inline(always)]
    pub(super) fn member_range(&self, row: usize) -> Range<usize> {
        self.headers[row].members.0 as usize..self.headers[row].members.1 as usize
    }

    #[inline(always)]
    pub fn members(&self, row: usize) -> &[Member] {
        &self.members[self.member_range(row)]
    }

    /// The numbers of a variable's members.
    #[inline(always)]
    pub(super) fn occurrences(&self, variable: usize) -> &[u32] {
        match self.starts.get(variable..variable + 2) {
            Some(&[start, end]) => &self.occurrences[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The rows of a variable.
    #[inline(always)]
    pub fn of(&self, variable: usize) -> impl ExactSizeIterator<Item = usize> {
        self.occurrences(variable).iter().map(|&member| self.members[member as usize].row as usize)
    }

    #[inline(always)]
    pub(super) fn partners(&self, term: usize) -> &[Partner] {
        &self.partners[self.terms[term].partners.0 as usize..self.terms[term].partners.1 as usize]
    }

    #[inline(always)]
    pub(super) fn find(&self, member: &Member, label: u32) -> Option<usize> {
        let place = self.terms[member.terms()].binary_search_by_key(&label, |term| term.label);
        Some(member.terms().start + place.ok()?)
    }

    #[inline(always)]
    pub(super) fn variable(&self, term: u32) -> u32 {
        self.members[self.terms[term as usize].member as usize].variable
    }

    /// What a term adds once it is taken, with its products with the earlier variables whose `label` is known.
    #[inline]
    pub(super) fn added(&self, term: usize, label: impl Fn(u32) -> Option<u32>) -> i128 {
        let earlier = self.partners(term).iter().filter(|partner| (partner.term as usize) < term);
        let taken = earlier.filter(|partner| {
            label(self.variable(partner.term)) == Some(self.terms[partner.term as usize].label)
        });
        taken.map(|partner| partner.coefficient).chain([self.terms[term].coefficient]).map(i128::from).sum()
    }

    /// Whether some labels of all the variables meet a row.
    pub fn allows(&self, row: usize, labels: &[u32]) -> bool {
        let members = self.members(row).iter();
        let taken = members.filter_map(|member| self.find(member, labels[member.variable as usize]));
        let sum = taken.map(|term| self.added(term, |variable| Some(labels[variable as usize]))).sum();
        self.headers[row].span.contains(sum)
    }

    /// Whether one of the node's variables is in a row.
    pub(super) fn bind(&self, variable: usize) -> bool {
        self.is_bound.get(variable) == Some(&true)
    }

    /// Takes the rows of a node, for now on its own variables.
    pub(super) fn load(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.headers.clear();
        self.members.clear();
        self.ranked.clear();
        self.terms.clear();
        self.partners.clear();
        self.places.clear();
        self.is_bound.clear();
        if node.rows.is_empty() {
            return Ok(());
        }
        self.is_bound.refill(node.len(), false).and(self.headers.make_room(node.rows.len()))?;
        self.places.make_room(node.labels.len())?;
        for (variable, values) in (0..).zip(node.blocks()) {
            self.places.extend(values.map(|_| (variable, 0)));
        }
        for row in node.rows.iter() {
            watch.spend_on_set_up(TERM_WORK * (row.terms.len() + 2 * row.products.len()))?;
            self.add(node, row)?;
        }
        Ok(())
    }

    fn add(&mut self, node: &Node, row: NodeRow<'_>) -> Result<()> {
        let (first_member, first_term) = (self.members.len(), self.terms.len());
        self.values.assign(row.terms)?;
        self.values.make_room(2 * row.products.len())?;
        self.values.extend(row.products.iter().flat_map(|product| product.values).map(|value| (value, 0)));
        self.values.sort_unstable();
        for alike in self.values.chunk_by(|a, b| a.0 == b.0) {
            let (value, term) = (alike[0].0 as usize, self.terms.len() as u32);
            let variable = self.places[value].0;
            if self.members[first_member..].last().is_none_or(|last| last.variable != variable) {
                let row = self.headers.len() as u32;
                self.members.try_push(Member { variable, row, spread: 0, terms: (term, term) })?;
            }
            let (member, label) = (self.members.len() - 1, value - node.values(variable as usize).start);
            (self.members[member].terms.1, self.places[value].1) = (term + 1, term);
            self.is_bound[variable as usize] = true;
            let coefficient = alike.iter().map(|own| own.1).sum();
            self.terms.try_push(Term {
                label: label as u32,
                member: member as u32,
                coefficient,
                partners: (0, 0),
            })?;
        }
        self.add_products(row, first_term)?;
        for member in first_member..self.members.len() {
            self.members[member].spread = self.spread(&self.members[member]);
            self.ranked.try_push(member as u32)?;
        }
        let spread = |member: &u32| self.members[*member as usize].spread;
        self.ranked[first_member..].sort_unstable_by_key(|member| (Reverse(spread(member)), *member));
        self.headers.try_push(Header {
            span: row.open_span(),
            spread: self.ranked.get(first_member).map_or(0, spread),
            has_products: !row.products.is_empty(),
            members: (first_member as u32, self.members.len() as u32),
        })
    }

    /// Lists each product at both its terms.
    fn add_products(&mut self, row: NodeRow<'_>, first_term: usize) -> Result<()> {
        let ends = row.products.iter().flat_map(|product| {
            let [one, other] = product.values.map(|value| self.places[value as usize].1);
            [(one, other), (other, one)]
                .map(|(own, term)| (own as usize, Partner { term, coefficient: product.coefficient }))
        });
        ends.clone().for_each(|end| self.terms[end.0].partners.1 += 1);
        let mut start = self.partners.len() as u32;
        for term in &mut self.terms[first_term..] {
            (term.partners, start) = ((start, start), start + term.partners.1);
        }
        self.partners.try_resize(start as usize, Partner::default())?;
        for (own, partner) in ends {
            self.partners[self.terms[own].partners.1 as usize] = partner;
            self.terms[own].partners.1 += 1;
        }
        Ok(())
    }

    fn spread(&self, member: &Member) -> u64 {
        let own = self.terms[member.terms()].iter().map(|term| term.coefficient);
        let (low, high) = own.fold((0, 0), |(low, high), next| (next.min(low), next.max(high)));
        let products = member.terms().flat_map(|term| self.partners(term));
        products.fold(high.abs_diff(low), |sum, next| sum.saturating_add(next.coefficient.unsigned_abs()))
    }

    /// Gives the variables the numbers of a `place` that keeps their order, and lists where each of them occurs.
    pub(super) fn index(&mut self, variables: usize, place: impl Fn(usize) -> usize) -> Result<()> {
        // Counts sit two places up, so that filling moves each start into its own place.
        self.starts.refill(if self.headers.is_empty() { 0 } else { variables + 2 }, 0)?;
        for member in &mut self.members {
            member.variable = place(member.variable as usize) as u32;
            self.starts[member.variable as usize + 2] += 1;
        }
        (2..self.starts.len()).for_each(|variable| self.starts[variable] += self.starts[variable - 1]);
        self.occurrences.refill(self.members.len(), 0)?;
        for (number, member) in (0..).zip(&self.members) {
            let next = &mut self.starts[member.variable as usize + 1];
            self.occurrences[*next as usize] = number;
            *next += 1;
        }
        Ok(())
    }
}
