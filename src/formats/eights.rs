//! Reading eight bytes at once. A loop over them would mispredict the length of most words.

/// As many as a word of the machine holds.
pub const AT_ONCE: usize = 8;

const EACH_BYTE: u64 = u64::MAX / 0xff;

/// The value of the digits that start `bytes`, and their count.
#[inline(always)]
pub fn leading_digits(bytes: &[u8; AT_ONCE]) -> (u64, usize) {
    let digits = u64::from_le_bytes(*bytes) ^ (EACH_BYTE * u64::from(b'0'));
    // The top bit of a byte is set where it passes 9. A carry out of one spoils only those after it.
    let others = (digits.wrapping_add(EACH_BYTE * (0x7f - 9)) | digits) & (EACH_BYTE * 0x80);
    let count = others.trailing_zeros() / u8::BITS;
    let aligned = digits.unbounded_shl(u64::BITS - u8::BITS * count);
    let twos = (aligned.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

/// The count of the ASCII letters, digits and underscores that start `bytes`.
#[inline(always)]
pub fn leading_letters(bytes: &[u8; AT_ONCE]) -> usize {
    // The top bit of a byte tells, for those under 128. A carry out of any other spoils only those after it.
    let within = |bytes: u64, first: u8, last: u8| {
        let from = |least: u8| bytes.wrapping_add(EACH_BYTE * u64::from(0x80 - least));
        from(first) & !from(last + 1)
    };
    let bytes = u64::from_le_bytes(*bytes);
    let fits = within(bytes | (EACH_BYTE * 0x20), b'a', b'z')
        | within(bytes, b'0', b'9')
        | within(bytes, b'_', b'_');
    (((!fits | bytes) & (EACH_BYTE * 0x80)).trailing_zeros() / u8::BITS) as usize
}

/// The length of the start of `text` that has no `mark`, no blank and no control character.
#[inline(always)]
pub fn length_before(mark: u8, text: &[u8]) -> usize {
    // The top bit of the first byte that is under `limit` is set, and that of no earlier one.
    let under = |bytes: u64, limit: u8| bytes.wrapping_sub(EACH_BYTE * u64::from(limit)) & !bytes;
    let mut length = 0;
    while let Some(&bytes) = text[length..].first_chunk() {
        let bytes = u64::from_le_bytes(bytes);
        let found =
            (under(bytes, b' ' + 1) | under(bytes ^ (EACH_BYTE * u64::from(mark)), 1)) & (EACH_BYTE * 0x80);
        if found != 0 {
            return length + (found.trailing_zeros() / u8::BITS) as usize;
        }
        length += AT_ONCE;
    }
    length + text[length..].iter().take_while(|&&byte| byte > b' ' && byte != mark).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_byte_at_any_place_is_judged_as_a_loop_would() {
        for text in [*b"90817263", *b"99999999", *b"00000001"] {
            for (count, stop) in (0..=AT_ONCE).flat_map(|count| (0..=u8::MAX).map(move |stop| (count, stop)))
            {
                let mut bytes = text;
                bytes.iter_mut().skip(count).take(1).for_each(|byte| *byte = stop);
                let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit());
                let value = digits.clone().fold(0, |value, digit| 10 * value + u64::from(digit - b'0'));
                assert_eq!(leading_digits(&bytes), (value, digits.count()));
                let plain = bytes.iter().take_while(|&&byte| byte > b' ' && byte != b';');
                assert_eq!(length_before(b';', &bytes), plain.count());
                let letters = bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_');
                assert_eq!(leading_letters(&bytes), letters.count());
            }
        }
    }
}
