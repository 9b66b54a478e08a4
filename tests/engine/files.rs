//! A specimen as a file of each format.

use std::fmt::Display;

use lowbound::{Format, Model};

use crate::draw::Kind;
use crate::number::Number;
use crate::specimen::{Specimen, Term};
use crate::{Random, pick};

fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| format!("{item} ")).collect()
}

/// A weight for uai, from the number that was drawn.
fn weight(number: Number) -> f64 {
    (-number.cost().to_f64()).exp()
}

/// A logarithm is irrational, so the oracle takes the reader's rounding of it.
fn energy(number: Number) -> Number {
    let text = format!("MARKOV 0 1 0 1 {:e}", weight(number));
    Number::Real(
        Model::read_bytes(text.as_bytes(), Format::Uai, None).unwrap().evaluate(&[]).unwrap().to_f64(),
    )
}

fn times(factor: i64, number: Number) -> Number {
    let Number::Decimal(units, places) = number else { return number };
    Number::Decimal(factor * units, places)
}

impl Specimen {
    /// Changes the terms into ones that the format can express, and gives it a top if it has one.
    pub fn fit(&mut self, format: Format, random: &mut Random) {
        let least_arity = match format {
            Format::MaxCut => 2,
            Format::Qpbo => 1,
            _ => 0,
        };
        self.terms.retain(|term| term.scope.len() >= least_arity);
        for term in &mut self.terms {
            let first = term.numbers[0];
            let fitted = term.numbers.iter().map(|&number| match number {
                Number::Decimal(units, 0) if format == Format::Wcsp => Number::whole(units.abs()),
                _ => number,
            });
            let numbers = match (format, term.scope.len()) {
                (Format::Qpbo, 1) => [0, 1].map(|factor| times(factor, first)).to_vec(),
                (Format::Qpbo, _) => [0, 0, 0, 2].map(|factor| times(factor, first)).to_vec(),
                (Format::MaxCut, _) => [0, 1, 1, 0].map(|factor| times(factor, first)).to_vec(),
                _ => fitted.collect(),
            };
            *term = Term::new(&term.scope, numbers);
            if format == Format::Uai {
                term.exact = term.numbers.iter().map(|&number| energy(number).exact()).collect();
            }
        }
        if matches!(format, Format::Wcsp | Format::Cfn) {
            let places = if let Kind::Decimal(places) = self.costs.kind { places } else { 0 };
            let optimum = self
                .optima(&self.root())
                .best
                .units(places)
                .filter(|&units| units < 1 << 62)
                .unwrap_or(1 << 62);
            self.top = Number::Decimal(optimum + pick(&[0, 1, 1, 20, 200, 1 << 55], random), places);
        }
        // In wcsp, an entry from the top up is how a file forbids.
        for term in self.terms.iter_mut().filter(|_| format == Format::Wcsp) {
            let top = self.top.exact();
            let forbid = |&number: &Number| if number.exact() < top { number } else { Number::Forbidden };
            *term = Term::new(&term.scope, term.numbers.iter().map(forbid).collect());
        }
    }

    pub fn text(&self, format: Format) -> String {
        let (variables, sizes, count) = (self.sizes.len(), spaced(&self.sizes), self.terms.len());
        let each = |write: &dyn Fn(&Term) -> String| {
            self.terms.iter().map(|term| write(term) + "\n").collect::<String>()
        };
        let scope = |term: &Term| format!("{} {}", term.scope.len(), spaced(&term.scope));
        // The entry at `index` is `factor` times the weight.
        let listed = |term: &Term, index: usize, factor: usize| {
            let (first, last) = (term.scope[0] + 1, term.scope[term.scope.len() - 1] + 1);
            let Number::Decimal(units, places) = term.numbers[index] else { unreachable!() };
            format!("{first} {last} {}", self.signed(Number::Decimal(units / factor as i64, places)))
        };
        match format {
            Format::Wcsp => {
                format!(
                    "m {variables} 9 {count} {}\n{sizes}\n{}",
                    self.top,
                    each(&|term| scope(term) + &self.tuples(term))
                )
            }
            Format::Cfn => {
                let costs = |term: &Term| spaced(term.numbers.iter().map(|&number| self.signed(number)));
                let functions = each(&|term| format!("[[{}] [{}]]", spaced(&term.scope), costs(term)));
                let direction = if self.maximises { '>' } else { '<' };
                format!("[[m {direction}{}] [{sizes}] [{functions}]]", self.signed(self.top))
            }
            Format::Uai | Format::Lg => {
                let entry = |&number: &Number| match number {
                    _ if format == Format::Uai => format!("{:e}", weight(number)),
                    Number::Forbidden => "-inf".to_owned(),
                    _ => (-number).to_string(),
                };
                let tables = each(&|term| {
                    format!("{} {}", term.numbers.len(), spaced(term.numbers.iter().map(entry)))
                });
                format!("MARKOV {variables} {sizes} {count}\n{}{tables}", each(&scope))
            }
            Format::Qpbo => {
                let terms = each(&|term| listed(term, term.numbers.len() - 1, term.scope.len()));
                format!("{variables} {}{count}\n{terms}", if self.maximises { "-" } else { "" })
            }
            Format::MaxCut => format!("{variables} {count}\n{}", each(&|term| listed(term, 1, 1))),
            _ => unreachable!("{format:?} is never drawn"),
        }
    }

    /// The default cost, which forbids, and the tuples of a wcsp function.
    fn tuples(&self, term: &Term) -> String {
        let columns = term.scope.last().map_or(1, |&variable| self.sizes[variable]);
        let allowed = term.numbers.iter().enumerate().filter(|entry| *entry.1 != Number::Forbidden);
        let tuple =
            |(at, cost)| format!("{}{cost}", spaced(&[at / columns, at % columns][2 - term.scope.len()..]));
        format!("{} {} {}", self.top, allowed.clone().count(), spaced(allowed.map(tuple)))
    }
}
