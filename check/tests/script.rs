//! Proofs written by hand. A script has the names of steps, whole numbers from 0 up, and signed ones with their sign.

const STEPS: &str = "End Goal Row Group Factor Assignment Split Part Close Propagate Remove Eliminate \
    Dual FromTable FromFactor Multiples Integrality Squares Conflicts";

pub fn push(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// The script starts after the magic word, and ends before the trailer.
pub fn assemble(script: &str) -> Vec<u8> {
    let mut bytes = b"lowproof".to_vec();
    for word in script.split_whitespace() {
        let number = match STEPS.split(' ').position(|step| step == word) {
            Some(code) => code as u128,
            None if word.starts_with(['+', '-']) => {
                word.parse().map(|n: i128| (n << 1 ^ n >> 127) as u128).unwrap()
            }
            None => word.parse().expect(word),
        };
        push(&mut bytes, number);
    }
    [&bytes[..], b"proofend"].concat()
}

/// The numbers between the magic word and the trailer.
pub fn numbers(proof: &[u8]) -> Vec<u128> {
    let groups = proof[8..proof.len() - 8].split_inclusive(|&byte| byte < 0x80);
    groups.map(|bytes| bytes.iter().rfold(0, |number, byte| number << 7 | u128::from(byte & 0x7f))).collect()
}
