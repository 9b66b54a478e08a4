//! A wide integer as a sum of 0/1 digits.

use std::ops::Range;

/// Where a variable of a host lies among those of the engines.
///
/// A wide one has digits that count up from its origin, and others that count down. With the origin at the number that
/// is nearest to 0, no term of a sum cancels another. If there are both kinds, a last digit of weight 0 says which may be 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digits {
    /// The first of the engines' variables.
    pub start: usize,
    pub size: usize,
    /// The value at which all digits are 0, or `None` for a variable that is not split.
    pub origin: Option<usize>,
}

fn length(most: usize) -> usize {
    (usize::BITS - most.leading_zeros()) as usize
}

/// Powers of two, and first of all what they lack of `most`. So their sums are just the numbers up to that.
fn weights(most: usize) -> impl Iterator<Item = usize> + Clone {
    (0..length(most)).rev().map(move |place| (1 << place).min(most + 1 - (1 << place)))
}

/// The digits of `number`. The first is 1 only if the others cannot make it.
fn labels(number: usize, most: usize) -> impl Iterator<Item = usize> {
    let first = 1 << length(most).saturating_sub(1);
    let bits = if number < first { number } else { first + number - (most + 1 - first) };
    (0..length(most)).rev().map(move |place| bits >> place & 1)
}

impl Digits {
    /// How far it can go up from its origin, and how far down.
    fn reach(self) -> [usize; 2] {
        self.origin.map_or([0; 2], |origin| [self.size - 1 - origin, origin])
    }

    /// Whether its last digit is a sign, which is 1 for down.
    pub fn is_signed(self) -> bool {
        !self.reach().contains(&0)
    }

    pub fn variables(self) -> Range<usize> {
        let digits = self.reach().map(length).iter().sum::<usize>() + usize::from(self.is_signed());
        self.start..self.start + if self.origin.is_some() { digits } else { 1 }
    }

    /// What each digit but the sign adds to the origin.
    pub fn weights(self) -> impl Iterator<Item = i64> + Clone {
        let [up, down] = self.reach().map(weights);
        up.map(|weight| weight as i64).chain(down.map(|weight| -(weight as i64)))
    }

    /// What its variables take to stand for `value`. Other digits may give the same value.
    pub fn encode(self, value: usize) -> impl Iterator<Item = usize> {
        let ([up, down], origin) = (self.reach(), self.origin.unwrap_or(value));
        let sign = self.is_signed().then_some(usize::from(value < origin));
        let last = if self.origin.is_some() { sign } else { Some(value) };
        labels(value.saturating_sub(origin), up).chain(labels(origin.saturating_sub(value), down)).chain(last)
    }

    /// Its value, where `label` gives that of each of the engines' variables.
    pub fn decode(self, label: impl Fn(usize) -> usize) -> usize {
        let Some(origin) = self.origin else { return label(self.start) };
        let terms = self.weights().zip(self.variables()).map(|(weight, digit)| weight * label(digit) as i64);
        (origin as i64 + terms.sum::<i64>()) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_make_every_value_and_no_other() {
        for (size, origin) in (2..40).flat_map(|size| (0..size).map(move |origin| (size, origin))) {
            let digits = Digits { start: 0, size, origin: Some(origin) };
            for value in 0..size {
                let labels: Vec<_> = digits.encode(value).collect();
                assert_eq!(labels.len(), digits.variables().len());
                assert_eq!(digits.decode(|digit| labels[digit]), value);
            }
            let mut choices = 0..1usize << digits.variables().len();
            assert!(choices.all(|bits| digits.decode(|digit| bits >> digit & 1) < size));
        }
    }
}
