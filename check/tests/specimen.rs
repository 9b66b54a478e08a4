//! Random models as text, with their totals worked out apart from both the solver and the checker.

use std::fmt::Write;

use lowbound::{Bounder, Model, Options};
use lowbound_check::{Decimal, Verdict};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::Random;

/// Costs count hundredths.
pub const ONE: i64 = 100;

/// A scope, and a cost for each tuple, with the last variable changing fastest. `None` forbids.
pub type Function = (Vec<usize>, Vec<Option<i64>>);
/// A coefficient, and the variables with the label that each must have.
type Product = (i64, Vec<(usize, usize)>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Tables,
    Factors,
    Potts,
    Conflicts,
    Components,
    Squares,
    Cut,
    Qubo,
    Permutation,
    Rows,
}

pub const KINDS: [Kind; 10] = {
    use Kind::*;
    [Tables, Factors, Potts, Conflicts, Components, Squares, Cut, Qubo, Permutation, Rows]
};

#[derive(Clone, Debug, Default)]
pub struct Specimen {
    pub format: &'static str,
    pub text: String,
    pub sizes: Vec<usize>,
    pub maximises: bool,
    pub functions: Vec<Function>,
    /// Each sum is at least its number.
    rows: Vec<(Vec<Product>, i64)>,
    top: Option<i64>,
}

fn tuples(sizes: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    (0..sizes.iter().product()).map(move |mut code: usize| {
        let mut tuple = sizes.clone();
        tuple.iter_mut().rev().for_each(|label| (*label, code) = (code % *label, code / *label));
        tuple
    })
}

fn some_of(variables: usize, count: usize, random: &mut Random) -> Vec<usize> {
    let mut all = Vec::from_iter(0..variables);
    all.shuffle(random);
    all.truncate(count);
    all
}

fn decimal(hundredths: i64) -> String {
    format!("{:.2}", hundredths as f64 / ONE as f64)
}

pub fn hundredths(number: Decimal) -> i64 {
    let scaled = number.units * i128::from(ONE);
    assert_eq!(scaled % 10i128.pow(number.places), 0, "{number}");
    (scaled / 10i128.pow(number.places)) as i64
}

impl Specimen {
    /// It has about `2^bits` assignments.
    pub fn draw(kind: Kind, bits: usize, random: &mut Random) -> Self {
        let size = match kind {
            Kind::Tables | Kind::Factors | Kind::Potts | Kind::Components => random.random_range(2..=4),
            Kind::Squares => 8,
            Kind::Permutation => {
                (2..).find(|&size| size as f64 * (size as f64).log2() > bits as f64).unwrap()
            }
            _ => 2,
        };
        let count =
            if kind == Kind::Permutation { size } else { (bits as f64 / (size as f64).log2()) as usize };
        let mut specimen = Self { sizes: vec![size; count.max(2)], ..Self::default() };
        match kind {
            Kind::Cut | Kind::Qubo => specimen.draw_quadratic(kind == Kind::Cut, random),
            Kind::Permutation => specimen.draw_qap(random),
            Kind::Rows => specimen.draw_opb(random),
            _ => specimen.draw_wcsp(kind, random),
        }
        specimen
    }

    pub fn add(&mut self, scope: &[usize], mut cost: impl FnMut(&[usize]) -> Option<i64>) {
        let costs = tuples(scope.iter().map(|&own| self.sizes[own]).collect()).map(|tuple| cost(&tuple));
        self.functions.push((scope.to_vec(), costs.collect()));
    }

    fn pairs(&self, density: f64, random: &mut Random) -> Vec<[usize; 2]> {
        let all = (0..self.sizes.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
        all.filter(|_| random.random_bool(density)).collect()
    }

    fn draw_wcsp(&mut self, kind: Kind, random: &mut Random) {
        let (count, most) = (self.sizes.len(), [2, 10, 1000][random.random_range(0..3)]);
        let (density, forbids) = (random.random_range(0.3..1.0), [0.0, 0.0, 0.15][random.random_range(0..3)]);
        let any =
            |random: &mut Random| (!random.random_bool(forbids)).then(|| ONE * random.random_range(0..most));
        if matches!(kind, Kind::Tables | Kind::Factors) {
            self.sizes[0] = random.random_range(1..=3);
        }
        for variable in (0..count).filter(|_| !matches!(kind, Kind::Potts | Kind::Squares)) {
            match kind {
                Kind::Conflicts => {
                    self.add(&[variable], |x| Some(ONE * (1 - x[0] as i64) * (1 + variable as i64 % 3)))
                }
                _ => self.add(&[variable], |_| Some(ONE * random.random_range(0..most))),
            }
        }
        for pair in self.pairs(density, random) {
            let (weight, repels) = (ONE * random.random_range(1..most), random.random_bool(0.7));
            let square = |x: &[usize]| {
                (x[0] as i64 + [1, -1][usize::from(repels)] * x[1] as i64 - weight / ONE % 7).pow(2)
            };
            match kind {
                Kind::Potts => self.add(&pair, |x| Some(weight * i64::from((x[0] == x[1]) == repels))),
                Kind::Conflicts if repels => self.add(&pair, |x| (x != [1, 1]).then_some(0)),
                Kind::Squares => self.add(&pair, |x| Some(ONE * square(x))),
                Kind::Components if pair[0] % 3 != pair[1] % 3 => {}
                Kind::Tables | Kind::Components => self.add(&pair, |_| any(random)),
                Kind::Factors if !repels => self.add(&pair, |_| any(random)),
                _ => {}
            }
        }
        for _ in (0..count).filter(|_| kind == Kind::Factors) {
            let scope = some_of(count, random.random_range(0..=4), random);
            self.add(&scope, |_| if random.random_bool(0.5) { Some(0) } else { any(random) });
        }
        self.top = Some(ONE * if random.random_bool(0.2) { most * count as i64 } else { 1 << 40 });
        self.write_wcsp();
    }

    /// Writes its functions, which must have whole costs from 0 up.
    pub fn write_wcsp(&mut self) {
        let (top, list) =
            (self.top.unwrap() / ONE, |all: &[usize]| String::from_iter(all.iter().map(|n| format!("{n} "))));
        self.format = "wcsp";
        self.text =
            format!("s {} 8 {} {top}\n{}\n", self.sizes.len(), self.functions.len(), list(&self.sizes));
        for (scope, costs) in &self.functions {
            let number = |cost: &Option<i64>| cost.map_or(top, |cost| cost / ONE);
            let all = tuples(scope.iter().map(|&own| self.sizes[own]).collect()).zip(costs);
            let listed = Vec::from_iter(all.filter(|own| *own.1 != costs[0]));
            writeln!(self.text, "{} {}{} {}", scope.len(), list(scope), number(&costs[0]), listed.len())
                .unwrap();
            listed.iter().for_each(|own| writeln!(self.text, "{}{}", list(&own.0), number(own.1)).unwrap());
        }
    }

    fn draw_quadratic(&mut self, is_cut: bool, random: &mut Random) {
        let (count, are_spins, unit) =
            (self.sizes.len(), random.random_bool(0.5), [1, ONE][random.random_range(0..2)]);
        let mut pairs = self.pairs(random.random_range(0.3..1.0), random);
        pairs.extend((0..count).filter(|_| !is_cut).map(|own| [own; 2]).chain([[0, 1]]));
        (self.format, self.maximises) =
            if is_cut { ("maxcut", true) } else { ("qpbo", random.random_bool(0.5)) };
        let minus = |flag: bool| if flag && !is_cut { "-" } else { "" };
        self.text = format!("{}{count} {}{}\n", minus(are_spins), minus(self.maximises), pairs.len());
        let value = move |label: usize| if are_spins { 1 - 2 * label as i64 } else { label as i64 };
        for [one, other] in pairs {
            let weight = unit * random.random_range(-5..=9);
            writeln!(self.text, "{} {} {}", other + 1, one + 1, decimal(weight)).unwrap();
            match (is_cut, one == other) {
                (true, _) => self.add(&[one, other], |x| Some(weight * i64::from(x[0] != x[1]))),
                (_, true) => self.add(&[one], |x| Some(weight * value(x[0]))),
                _ => self.add(&[one, other], |x| Some(2 * weight * value(x[0]) * value(x[1]))),
            }
        }
    }

    fn draw_qap(&mut self, random: &mut Random) {
        let size = self.sizes.len();
        let entries = Vec::from_iter((0..2 * size * size).map(|_| random.random_range(0..6)));
        (self.format, self.text) = ("qap", format!("{size}\n"));
        for line in entries.chunks(size) {
            writeln!(self.text, "{}", Vec::from_iter(line.iter().map(i64::to_string)).join(" ")).unwrap();
        }
        for (from, to) in (0..size * size).map(|at| (at / size, at % size)) {
            let cost =
                |here, there: usize| ONE * entries[from * size + to] * entries[(size + here) * size + there];
            match from == to {
                true => self.add(&[from], |x| Some(cost(x[0], x[0]))),
                false => self.add(&[from, to], |x| (x[0] != x[1]).then(|| cost(x[0], x[1]))),
            }
        }
    }

    fn draw_opb(&mut self, random: &mut Random) {
        let count = self.sizes.len();
        let sum = |terms: usize, degree: usize, random: &mut Random| {
            Vec::<Product>::from_iter((0..terms).map(|_| {
                let scope = some_of(count, random.random_range(1..=degree), random);
                let literals =
                    scope.into_iter().map(|own| (own, usize::from(random.random_bool(0.8)))).collect();
                (random.random_range(1..7) * [1, 1, -1][random.random_range(0..3)], literals)
            }))
        };
        let written = |sum: &[Product]| {
            let literal = |own: &(usize, usize)| format!("{}x{} ", ["~", ""][own.1], own.0 + 1);
            String::from_iter(
                sum.iter().map(|own| format!("{:+} {}", own.0, String::from_iter(own.1.iter().map(literal)))),
            )
        };
        let mut objective = sum(4 * count, random.random_range(1..=3), random);
        objective.extend((0..count).map(|own| (1, vec![(own, 1)])));
        (self.format, self.text) = ("opb", format!("min: {};\n", written(&objective)));
        for (coefficient, literals) in objective {
            let (scope, labels): (Vec<_>, Vec<_>) = literals.into_iter().unzip();
            self.add(&scope, |x| Some(ONE * coefficient * i64::from(x == labels)));
        }
        let planted = Vec::from_iter((0..count).map(|_| random.random_range(0..2)));
        for _ in 0..random.random_range(1..=4) {
            let mut row =
                sum(random.random_range(1..=count), 1 + usize::from(random.random_bool(0.2)), random);
            if random.random_bool(0.3) {
                row = some_of(count, count / 2, random).into_iter().map(|own| (1, vec![(own, 1)])).collect();
            }
            let (side, relation) =
                (value(&row, &planted) + i64::from(random.random_bool(0.1)), random.random_range(0..3));
            writeln!(self.text, "{}{} {side} ;", written(&row), [">=", "=", "<="][relation]).unwrap();
            self.rows.extend(
                (relation > 0).then(|| (row.iter().map(|own| (-own.0, own.1.clone())).collect(), -side)),
            );
            self.rows.extend((relation < 2).then_some((row, side)));
        }
    }

    /// `None` if it is infeasible.
    pub fn total(&self, labels: &[usize]) -> Option<i64> {
        let cost = |own: &Function| own.1[own.0.iter().fold(0, |at, &v| at * self.sizes[v] + labels[v])];
        let total = self.functions.iter().map(cost).sum::<Option<i64>>()?;
        let holds = self.rows.iter().all(|(row, least)| value(row, labels) >= *least);
        (holds && self.top.is_none_or(|top| total < top)).then_some(total)
    }

    /// The totals of the feasible assignments with none of some labels, the best first.
    pub fn totals(&self, without: &[(usize, usize)]) -> Vec<i64> {
        let all =
            tuples(self.sizes.clone()).filter(|labels| without.iter().all(|own| labels[own.0] != own.1));
        let mut totals = Vec::from_iter(all.filter_map(|labels| self.total(&labels)));
        totals.sort_unstable_by_key(|&total| self.sign() * total);
        totals
    }

    /// Only OPB holds such rows as they are.
    pub fn has_products(&self) -> bool {
        self.rows.iter().any(|row| row.0.iter().any(|term| term.1.len() > 1))
    }

    pub fn sign(&self) -> i64 {
        if self.maximises { -1 } else { 1 }
    }

    pub fn bears_out(&self, verdict: &Verdict) -> bool {
        let holds =
            |&best: &i64| verdict.bound.is_some_and(|own| self.sign() * (best - hundredths(own)) >= 0);
        self.totals(&verdict.assumed).first().is_none_or(holds)
            && verdict.cost.is_none_or(|cost| self.totals(&[]).contains(&hundredths(cost)))
    }

    pub fn model(&self) -> Model {
        Model::read_bytes(self.text.as_bytes(), self.format.parse().unwrap(), None).unwrap()
    }

    pub fn bounder(&self, relaxation: &str) -> Bounder {
        let (mut bounder, mut options) = (Bounder::new(&self.model()).unwrap(), Options::default());
        options.set("relaxation", relaxation).unwrap();
        bounder.set_options(options).unwrap();
        bounder
    }

    pub fn check(&self, proof: &[u8]) -> lowbound_check::Result<Verdict> {
        lowbound_check::check(self.text.as_bytes(), self.format, proof)
    }
}

fn value(sum: &[Product], labels: &[usize]) -> i64 {
    sum.iter().filter(|term| term.1.iter().all(|own| labels[own.0] == own.1)).map(|term| term.0).sum()
}
