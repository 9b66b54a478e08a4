//! The bytes of a proof. `docs/proofs.md` defines them.

use crate::base::{Grow, power_of_two, unit_for};

/// In the order of their codes.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    End,
    Goal,
    Row,
    Group,
    Factor,
    Assignment,
    Split,
    Part,
    Close,
    Propagate,
    Remove,
    Eliminate,
    Dual,
    FromTable,
    FromFactor,
    Multiples,
    Integrality,
    Squares,
    Conflicts,
}

/// The most bytes of one number.
const LONGEST: usize = 19;
/// The most squares in one step, and the bits of its largest coefficient.
pub(super) const MOST_SQUARES: usize = 128;
const COEFFICIENT_BITS: i32 = 55;

/// One of the model's values, or `None` for the constant 1.
pub(super) type Member = Option<usize>;

/// No method fails. It notes what went wrong, for whoever takes the bytes.
#[derive(Debug, Default)]
pub(crate) struct Steps {
    pub(super) bytes: Vec<u8>,
    /// The greatest cost that a checker has room for, and whether one has passed it.
    pub(super) range: f64,
    pub(super) is_out_of_range: bool,
    pub(super) lacks_memory: bool,
}

/// For a power of two that is a normal double.
pub(super) fn exponent_of(power: f64) -> i32 {
    (power.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32 + f64::MIN_EXP - 2
}

impl Steps {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.is_out_of_range = false;
    }

    pub(super) fn extend(&mut self, bytes: &[u8]) {
        match self.bytes.make_room(bytes.len()) {
            Ok(()) => self.bytes.extend_from_slice(bytes),
            Err(_) => self.lacks_memory = true,
        }
    }

    #[inline]
    fn unsigned(&mut self, mut number: u128) -> &mut Self {
        if self.bytes.capacity() - self.bytes.len() < LONGEST && self.bytes.make_room(LONGEST).is_err() {
            self.lacks_memory = true;
            return self;
        }
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
        self
    }

    #[inline]
    pub fn step(&mut self, step: Step) -> &mut Self {
        self.number(step as usize)
    }

    #[inline]
    pub fn number(&mut self, number: usize) -> &mut Self {
        self.unsigned(number as u128)
    }

    #[inline]
    pub fn signed(&mut self, number: impl Into<i128>) -> &mut Self {
        let number = number.into();
        self.unsigned((number << 1 ^ number >> 127) as u128)
    }

    pub fn list(&mut self, numbers: impl Iterator<Item = usize> + Clone) -> &mut Self {
        self.number(numbers.clone().count());
        numbers.fold(self, Self::number)
    }

    pub(super) fn member(&mut self, member: Member) -> &mut Self {
        self.number(member.map_or(0, |value| value + 1))
    }

    /// The cost of some `units`, whose size is a power of two.
    #[inline]
    pub fn units(&mut self, units: i64, unit: f64) -> &mut Self {
        self.binary(units, exponent_of(unit), units as f64 * unit)
    }

    #[inline]
    pub fn real(&mut self, cost: f64) -> &mut Self {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let mantissa = if cost.is_normal() {
            (cost.to_bits() % (1 << FRACTION_BITS) + (1 << FRACTION_BITS)) as i64
        } else {
            0
        };
        self.binary(
            if cost < 0.0 { -mantissa } else { mantissa },
            exponent_of(cost.abs()) - FRACTION_BITS as i32,
            cost,
        )
    }

    #[inline]
    fn binary(&mut self, mantissa: i64, exponent: i32, cost: f64) -> &mut Self {
        self.is_out_of_range |= !(..=self.range).contains(&cost.abs());
        match mantissa.trailing_zeros() {
            i64::BITS => self.number(0),
            zeros => self.signed(mantissa >> zeros).signed(exponent + zeros as i32),
        }
    }

    /// Moves costs to some labels of a variable, from its table with another or from a factor.
    pub(super) fn messages(
        &mut self,
        (step, variable, source): (Step, usize, usize),
        costs: impl Iterator<Item = (u32, f64)> + Clone,
    ) {
        let costs = costs.filter(|own| own.1 != 0.0);
        if let count @ 1.. = costs.clone().count() {
            self.step(step).number(variable).number(source).number(count);
            costs.for_each(|(label, cost)| _ = self.number(label as usize).real(cost));
        }
    }

    /// Subtracts the squares of `depth` sums, times a power of two. `entry` takes a sum and a place among the `members`.
    pub(super) fn squares(
        &mut self,
        (weight, depth): (f64, usize),
        members: impl ExactSizeIterator<Item = Member>,
        entry: impl Fn(usize, usize) -> f64,
    ) {
        let entries = (0..depth).flat_map(|sum| (0..members.len()).map(move |place| (sum, place)));
        let largest = entries.fold(0.0, |largest, (sum, place)| entry(sum, place).abs().max(largest));
        self.is_out_of_range |= !(..=self.range).contains(&(largest * largest * weight));
        if largest.is_normal() && !self.is_out_of_range {
            let unit = unit_for(largest, COEFFICIENT_BITS);
            self.step(Step::Squares)
                .signed(2 * exponent_of(unit) + exponent_of(weight))
                .number(depth)
                .number(members.len());
            let scale = power_of_two(-exponent_of(unit));
            for (place, member) in members.enumerate() {
                (0..depth).fold(self.member(member), |steps, sum| {
                    steps.signed((entry(sum, place) * scale).round() as i64)
                });
            }
        }
    }
}
