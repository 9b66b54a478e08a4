//! Reading up to eight digits at once. A loop over them would mispredict the length of most numbers.

/// As many as a word of the machine holds.
pub const AT_ONCE: usize = 8;

const EACH_BYTE: u64 = u64::MAX / 0xff;

/// The value of the digits that start `bytes`, and their count.
#[inline(always)]
pub fn leading(bytes: &[u8; AT_ONCE]) -> (u64, usize) {
    let digits = u64::from_le_bytes(*bytes) ^ (EACH_BYTE * u64::from(b'0'));
    // The top bit of a byte is set where it passes 9. A carry out of one spoils only those after it.
    let others = (digits.wrapping_add(EACH_BYTE * (0x7f - 9)) | digits) & (EACH_BYTE * 0x80);
    let count = others.trailing_zeros() / u8::BITS;
    let aligned = digits.unbounded_shl(u64::BITS - u8::BITS * count);
    let twos = (aligned.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_other_byte_ends_the_digits_at_any_place() {
        for text in [*b"90817263", *b"99999999", *b"00000001"] {
            for (count, stop) in (0..=AT_ONCE).flat_map(|count| (0..=u8::MAX).map(move |stop| (count, stop)))
            {
                let mut bytes = text;
                bytes.iter_mut().skip(count).take(1).for_each(|byte| *byte = stop);
                let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit());
                let value = digits.clone().fold(0, |value, digit| 10 * value + u64::from(digit - b'0'));
                assert_eq!(leading(&bytes), (value, digits.count()));
            }
        }
    }
}
