//! A logarithm whose error is known. Rust leaves that of `ln` unspecified. Below, `u` is 2^-53.

/// `ln 2` in two parts. The first ends in 21 zero bits, so its product with any exponent is exact.
const LN_2: (f64, f64) = (0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10);

/// The natural logarithm `l` of a normal positive number, to within `5u |l| + 6u`.
///
/// It is the platform's own whenever the series confirms that. A snapshot's fingerprint covers every bit of these
/// costs, and release 1.0 took them from the platform.
#[inline]
#[expect(clippy::disallowed_methods, reason = "the series checks it")]
pub fn checked_ln(number: f64) -> f64 {
    confirmed(number.ln(), series(number))
}

#[inline]
fn confirmed(proposed: f64, known: f64) -> f64 {
    if (proposed - known).abs() <= 2.0 * f64::EPSILON * (1.0 + known.abs()) { proposed } else { known }
}

/// The logarithm `l` from the four operations alone, to within `u |l| + 1.9u`.
///
/// With `number = 2^k m` and `s = (m - 1) / (m + 1)`, it is `k ln 2 + 2 (s + s³/3 + s⁵/5 + ...)`. Here `|s| < 0.172`
/// and `|ln m| < 0.347`. The two roundings in `s` cost `0.72u`, the higher terms and those left out `0.15u`, and
/// the last additions `0.25u` twice and `u |l|`.
#[inline]
fn series(number: f64) -> f64 {
    let exponent = number.to_bits().wrapping_sub(std::f64::consts::FRAC_1_SQRT_2.to_bits()) as i64 >> 52;
    let mantissa = f64::from_bits(number.to_bits().wrapping_sub((exponent << 52) as u64));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    // Three terms at a time keep the chain of dependent operations short.
    let three =
        |power: f64| (2.0 / power + square * (2.0 / (power + 2.0))) + square * square * (2.0 / (power + 4.0));
    let sixth = square * square * square;
    let higher = square * (three(3.0) + sixth * (three(9.0) + sixth * three(15.0)));
    exponent as f64 * LN_2.0 + (exponent as f64 * LN_2.1 + (2.0 * ratio + ratio * higher))
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_rational::BigRational;
    use num_traits::{Float, Signed, ToPrimitive, Zero};
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    const BITS: usize = 200;

    /// `-ln(1 - x) = x + x²/2 + ...` in fixed point, for `x` up to one half.
    fn minus_ln_of_one_less(x: &BigInt) -> BigInt {
        let powers = std::iter::successors(Some(x.clone()), |power| Some((power * x) >> BITS));
        powers.take_while(|power| !power.is_zero()).zip(1u32..).map(|(power, index)| power / index).sum()
    }

    /// In units of `u`.
    fn error(number: f64, logarithm: f64) -> f64 {
        let ((mantissa, exponent, _), one) = (number.integer_decode(), BigInt::from(1) << BITS);
        let exact = minus_ln_of_one_less(&(&one >> 1)) * (exponent + 53)
            - minus_ln_of_one_less(&(&one - (BigInt::from(mantissa) << (BITS - 53))));
        let error = BigRational::new(exact, one) - BigRational::from_float(logarithm).unwrap();
        error.abs().to_f64().unwrap() * 2.0 / f64::EPSILON
    }

    #[test]
    fn the_errors_are_within_their_bounds_even_if_the_platform_is_wrong() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let root = std::f64::consts::FRAC_1_SQRT_2;
        let edges = [f64::MIN_POSITIVE, f64::MAX, 1.0, 1.0f64.next_down(), 2.0, root, root.next_down()];
        let drawn = (0..2000).map(|index| match index % 2 {
            0 => random.random_range(0.3..3.0),
            _ => f64::from_bits(random.random_range(f64::MIN_POSITIVE.to_bits()..f64::MAX.to_bits())),
        });
        for number in drawn.chain(edges) {
            let known = series(number);
            assert!(error(number, known) <= known.abs() + 1.9, "{number:e}");
            for wrong in
                [known + 3e-16, known * (1.0 - 4e-16), known * (1.0 + 2e-15), known - 2e-15, f64::NAN]
            {
                assert!(error(number, confirmed(wrong, known)) <= 5.0 * known.abs() + 6.0, "{number:e}");
            }
            #[expect(clippy::disallowed_methods, reason = "snapshots of release 1.0 need these very bits")]
            let platform = number.ln();
            assert_eq!(checked_ln(number), platform);
        }
    }
}
