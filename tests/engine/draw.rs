//! Drawing a specimen: its graph, its costs, and the file that holds it.

use lowbound::Format;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::number::{MOST_PLACES, Number};
use crate::specimen::{Specimen, Term};
use crate::{Random, constraints, pick};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Any graph with a few hundred assignments.
    Small,
    /// Up to four bands of up to twelve variables, and some variables with no table, all numbered at random.
    Parts,
    /// One long band with gaps, where some tables tie a variable to another, and some values are far too dear.
    Sparse,
    /// Like `Small` or `Rows`, with functions of three to five variables.
    Functions,
    /// Like `Small`, with any linear rows, and now and then an all-different constraint.
    Rows,
    /// Binary variables under one-hot and at-most-one rows.
    OneHot,
    /// Variables that must all differ, with about as many values.
    Permutation,
}

impl Shape {
    pub const CONSTRAINED: [Self; 3] = [Self::Rows, Self::OneHot, Self::Permutation];

    fn is_constrained(self) -> bool {
        Self::CONSTRAINED.contains(&self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Ties,
    /// Up to 100 units of this many decimal places, of either sign.
    Decimal(u32),
    /// Integers near 2^58 that differ in their lowest bits.
    Huge,
    /// Below this in magnitude.
    Real(f64),
    /// About 1e-9 beside about 1e12.
    BadlyScaled,
    /// Small costs, under offsets of 1e100 and 1e50 that cancel.
    Cancelling,
    /// Of either sign and any size.
    Wild,
}

/// How a specimen's costs are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub kind: Kind,
    /// This share of the entries is `penalty`, which forbids or all but does.
    pub penalised: f64,
    pub penalty: Number,
}

impl Costs {
    fn draw(format: Option<Format>, random: &mut Random) -> Self {
        use Kind::*;
        let kind = match format {
            Some(Format::Wcsp) => pick(&[Ties, Decimal(0)], random),
            Some(Format::Cfn) => pick(&[Ties, Decimal(0), Decimal(1), Decimal(2), Decimal(9)], random),
            Some(Format::Uai) => Real(5.0),
            Some(_) => Decimal(pick(&[0, 2, MOST_PLACES], random)),
            None => {
                let real = Real(pick(&[1.0, 1e-240, 1e250], random));
                pick(
                    &[Ties, Decimal(0), Decimal(0), Huge, real, Real(4.0), BadlyScaled, Cancelling, Wild],
                    random,
                )
            }
        };
        let penalty = match (format, kind) {
            (Some(Format::Qpbo | Format::MaxCut), Decimal(places)) => Number::Decimal(10_000, places),
            _ if format == Some(Format::Uai) || random.random_bool(0.3) => Number::Forbidden,
            (Some(_), Decimal(places)) => {
                Number::Decimal(pick(&[300, 10_000, 1 << 50, 6_000_000_001_000_000_000], random), places)
            }
            (Some(_), _) => Number::whole(9000),
            (None, _) => pick(&[Number::whole(100_000), Number::Real(1e15), Number::Real(1.1e40)], random),
        };
        Self { kind, penalised: pick(&[0.0, 0.0, 0.05, 0.3, 0.5], random), penalty }
    }

    pub fn are_on_grid(self) -> bool {
        let is_vast = matches!(self.penalty, Number::Real(penalty) if penalty > 1e19);
        matches!(self.kind, Kind::Ties | Kind::Decimal(..MOST_PLACES) | Kind::Huge) && !is_vast
    }

    fn ordinary(self, random: &mut Random) -> Number {
        let fraction = random.random_range(-1.0..1.0);
        match self.kind {
            Kind::Ties => Number::whole(random.random_range(0..2) * 3),
            Kind::Decimal(places) => Number::Decimal(random.random_range(-100..100), places),
            Kind::Huge => Number::whole((random.random_range(0..2) << 58) + random.random_range(0..50)),
            Kind::Real(scale) => Number::Real(fraction * scale),
            Kind::BadlyScaled => Number::Real(fraction * if random.random_bool(0.2) { 1e12 } else { 1e-9 }),
            Kind::Cancelling => Number::Real(fraction),
            Kind::Wild => {
                Number::Real(pick(&[fraction, 1.0, -1.0], random) * pick(&[1e100, 1e50, 1.0, 1e-60], random))
            }
        }
    }

    /// Costs for variables of these sizes. Only tables are often penalised, so that most models are feasible.
    pub fn numbers(self, sizes: &[usize], potts: bool, random: &mut Random) -> Vec<Number> {
        let share = self.penalised * [0.0, 0.1, 1.0][sizes.len().min(2)];
        let mut one = || if random.random_bool(share) { self.penalty } else { self.ordinary(random) };
        let pair = [one(), one()];
        let entry = |at: usize| match *sizes {
            [_, columns] if potts => pair[usize::from(at / columns != at % columns)],
            [_] if potts => pair[0],
            [_, _, _, ..] if potts => pair[usize::from(at % 7 == 3)],
            _ => one(),
        };
        (0..sizes.iter().product()).map(entry).collect()
    }
}

/// The sizes of the variables in the oracle's order, and the pairs of them that have a table.
fn graph(shape: Shape, binary: bool, random: &mut Random) -> (Vec<usize>, Vec<[usize; 2]>) {
    if shape.is_constrained() {
        let (sizes, density) = (constraints::sizes(shape, random), pick(&[0.0, 0.15, 0.5, 1.0], random));
        let pairs = (0..sizes.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        return (sizes, pairs.filter(|_| random.random_bool(density)).collect());
    }
    let (mut sizes, mut pairs) = (Vec::new(), Vec::new());
    let widest: &[usize] = if shape == Shape::Small { &[2, 2, 3, 4, 7] } else { &[2, 3, 4] };
    let (largest, uniform) = (if binary { 2 } else { pick(widest, random) }, binary || random.random());
    for _ in 0..if shape == Shape::Parts { random.random_range(1..=4) } else { 1 } {
        let (count, reach, density) = match shape {
            Shape::Sparse => {
                (random.random_range(12..30), 64usize.ilog(largest) as usize, pick(&[0.4, 0.7, 1.0], random))
            }
            Shape::Small => (600usize.ilog(largest) as usize, usize::MAX, pick(&[0.15, 0.5, 1.0], random)),
            _ => (random.random_range(5..=12), 64usize.ilog(largest) as usize, pick(&[0.7, 1.0], random)),
        };
        let (start, count) =
            (sizes.len(), if random.random_bool(0.1) { random.random_range(0..3) } else { count });
        let isolated = if shape == Shape::Parts { random.random_range(0..3) } else { 0 };
        sizes.extend(
            (0..count + isolated).map(|_| if uniform { largest } else { random.random_range(1..=largest) }),
        );
        for second in start..start + count {
            let close = second.saturating_sub(reach).max(start)..second;
            pairs.extend(close.filter(|_| random.random_bool(density)).map(|first| [first, second]));
        }
    }
    (sizes, pairs)
}

impl Specimen {
    pub fn draw(seed: u64, shape: Shape) -> (Self, Random) {
        use Format::*;
        let mut random = Random::seed_from_u64(seed);
        let has_functions = shape == Shape::Functions;
        let shape = if has_functions {
            pick(&[Shape::Small, Shape::Small, Shape::Rows, Shape::OneHot], &mut random)
        } else {
            shape
        };
        let format = (!shape.is_constrained() && !has_functions && random.random_bool(0.45))
            .then(|| pick(&[Wcsp, Cfn, Cfn, Cfn, Uai, Lg, Qpbo, MaxCut], &mut random));
        let (ordered, pairs) = graph(shape, matches!(format, Some(Qpbo | MaxCut)), &mut random);
        let (mut order, mut sizes): (Vec<usize>, _) = ((0..ordered.len()).collect(), ordered.clone());
        order.shuffle(&mut random);
        order.iter().zip(ordered).for_each(|(&variable, size)| sizes[variable] = size);

        let mut scopes: Vec<Vec<usize>> =
            (0..sizes.len()).map(|variable| vec![variable]).chain([vec![]]).collect();
        scopes.extend(pairs.iter().map(|pair| pair.map(|step| order[step]).to_vec()));
        for _ in (0..4).take_while(|_| has_functions && sizes.len() > 2) {
            let (mut scope, arity) = (order.clone(), random.random_range(3..=5));
            scope.shuffle(&mut random);
            scope.truncate(arity);
            scopes.extend(random.random_bool(0.6).then_some(scope));
        }
        let repeated: Vec<_> = scopes.iter().filter(|_| random.random_bool(0.1)).cloned().collect();
        scopes.extend(repeated.into_iter().map(|scope| scope.into_iter().rev().collect()));

        let (costs, potts) = (Costs::draw(format, &mut random), random.random_bool(0.25));
        let maximises = format == Some(MaxCut) || (matches!(format, Some(Cfn | Qpbo)) && random.random());
        let maximises = maximises || (format.is_none() && seed % 5 == 4);
        let (top, is_on_grid) = (Number::Forbidden, costs.are_on_grid());
        let mut specimen = Self {
            sizes,
            terms: Vec::new(),
            constraints: Vec::new(),
            order,
            top,
            maximises,
            format,
            costs,
            is_on_grid,
        };
        for scope in &scopes {
            let numbers =
                costs.numbers(&specimen.sizes_of(scope), potts && random.random_bool(0.99), &mut random);
            specimen.terms.push(Term::new(scope, numbers));
        }
        if shape == Shape::Sparse && format.is_none() {
            specimen.add_structure(&scopes, &mut random);
        }
        if costs.kind == Kind::Cancelling {
            specimen.add_offsets(&scopes, &mut random);
        }
        if shape.is_constrained() {
            specimen.constrain(shape, &mut random);
        }
        if let Some(format) = format {
            specimen.fit(format, &mut random);
        }
        (specimen, random)
    }

    pub fn sizes_of(&self, scope: &[usize]) -> Vec<usize> {
        scope.iter().map(|&variable| self.sizes[variable]).collect()
    }

    /// Makes some pairs functional, and gives some values a penalty that others dominate.
    fn add_structure(&mut self, scopes: &[Vec<usize>], random: &mut Random) {
        for scope in scopes {
            let mut numbers = vec![Number::whole(0); self.sizes_of(scope).iter().product()];
            match self.sizes_of(scope)[..] {
                [size] if size > 1 && random.random_bool(0.2) => {
                    numbers[random.random_range(0..size)] = self.costs.penalty
                }
                [_, columns] if random.random_bool(0.08) => {
                    numbers.fill(Number::Forbidden);
                    numbers
                        .chunks_mut(columns)
                        .for_each(|row| row[random.random_range(0..columns)] = Number::whole(0));
                }
                _ => continue,
            }
            self.terms.push(Term::new(scope, numbers));
        }
    }

    /// The offsets fall on one scope, where they cancel as the model is built, or else on scopes of their own.
    fn add_offsets(&mut self, scopes: &[Vec<usize>], random: &mut Random) {
        let shared = random.random_bool(0.5).then(|| pick(scopes, random));
        for offset in [1e100, 1e50, -1e100, -1e50] {
            let scope = shared.clone().unwrap_or_else(|| pick(&scopes[..=self.sizes.len()], random));
            self.terms
                .push(Term::new(&scope, vec![Number::Real(offset); self.sizes_of(&scope).iter().product()]));
        }
    }
}
