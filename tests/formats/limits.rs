//! Small files that ask for too much, and damaged ones.

use lowbound::ErrorKind::{Limit, Parse};
use lowbound::Format::{Cfn, Lp, Matrix, MaxCut, Opb, Qpbo, Qubo, Uai, Wcsp};
use lowbound::{Format, Model};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::encodings::{COMPRESSORS, bzip2, gzip, xz};
use crate::{SAMPLES, assert_refused, read};

#[test]
fn declared_counts_are_not_trusted() {
    for (format, text) in [
        (Wcsp, "m 2000000000 2 0 9 2 2"),
        (Wcsp, "m 1 2 99999999999999999999 9 2"),
        (Wcsp, "m 1 2 1 9 2 1 0 0 2000000000"),
        (Uai, "MARKOV 2000000000 2"),
        (Uai, "MARKOV 1 2 2000000000"),
        (Uai, "MARKOV 2 1000000 1000000 1 2 0 1 1000000000000 1"),
        (Qpbo, "2 2000000000"),
        (MaxCut, "%%MatrixMarket matrix coordinate real general\n2 2 2000000000"),
        (Matrix, "%%MatrixMarket matrix array real general\n1000000 1000000"),
    ] {
        assert_refused(format, text, Parse, "found the end of the file");
    }
}

#[test]
fn a_small_file_cannot_imply_a_huge_model() {
    for (format, text) in [
        (MaxCut, "2000000000 0"),
        (Qpbo, "-16000000 0"),
        (Qubo, "p qubo 0 16000000 0 0"),
        (MaxCut, "p edge 16000000 0"),
        (Matrix, "%%MatrixMarket matrix array real general\n16000000 16000000"),
        (Opb, "min: 1 x2000000000;"),
        (Wcsp, "m 5 2 0 9 1000000 1000000 1000000 1000000 1000000"),
        (Wcsp, "m 2 2 1 9 8000 8000 2 0 1 0 1 0 1 5"),
        (Wcsp, "m 2 2 1 9 -1000000 -1000000 2 0 1 -1 >= 0 0"),
        (Cfn, "[[m <9] [8000 8000] [[[0 1] 1 []]]]"),
        (Cfn, "[[m <9] [8000 8000] [[[0 1] disj [1 1 1]]]]"),
    ] {
        assert_refused(format, text, Limit, "for a file of this size");
    }
}

#[test]
fn the_terms_that_a_file_implies_count_too() {
    let rows = "k >= 1\n".repeat(99);
    let text = format!("min\nst\n{rows}bounds k <= 999999\ngen k\nend");
    let spelled = Model::read_bytes(text.as_bytes(), Lp, None).unwrap().to_bytes().unwrap_err();
    assert!(spelled.kind() == Limit && spelled.to_string().contains("rows expand past"), "{spelled}");
    for function in ["2 0 1 -1 alldiff\n", "2 0 1 -1 alldiff 1 0\n"] {
        let text = format!("m 2 2 99 9 999999 999999\n{}", function.repeat(99));
        assert_refused(Wcsp, text, Limit, "rows expand past");
    }
}

#[test]
fn a_shared_table_is_stored_once_but_summing_it_counts() {
    let file = |variables: usize, second: fn(usize) -> usize| {
        let users: String = (2..=2000).map(|user| format!("2 0 {} 0 -1\n", second(user))).collect();
        format!("m {variables} 300 2000 9\n{}\n-2 0 1 0 1 0 1 5\n{users}", "300 ".repeat(variables))
    };
    assert_eq!(read(Wcsp, file(2001, |user| user)).variables(), 2001);
    assert_refused(Wcsp, file(2, |_| 1), Limit, "the tables and rows expand past");
}

#[test]
fn decompression_is_limited() {
    assert_refused(Wcsp, bzip2(&vec![b' '; 4 << 20]).repeat(20), Limit, "unpacks to more than");
    assert_refused(Wcsp, gzip(&gzip(b"m 0 0 0 1")), Limit, "compressed twice");

    // The first block header follows the 12 bytes of the stream's, and ends with its checksum.
    let mut bytes = xz(b"m 0 0 0 1");
    let length = 4 * usize::from(bytes[12]);
    let (header, checksum) = bytes[12..][..length + 4].split_at_mut(length);
    let dictionary = header.windows(2).position(|filter| filter == [0x21, 1]).unwrap() + 2;
    header[dictionary] = 38;
    checksum.copy_from_slice(&crc32fast::hash(header).to_le_bytes());
    assert_refused(Wcsp, bytes, Limit, "dictionary");
}

#[test]
fn brackets_do_not_nest() {
    assert_refused(Cfn, "[".repeat(1 << 20), Parse, "line 1");
}

/// A reader that searched the rest of the text again at each of these would not finish.
#[test]
fn what_is_never_closed_is_passed_once() {
    for part in ["[ 1234567890 1234567890", r#"\""#] {
        assert_refused(
            Cfn,
            format!(r#"{{"note": [{}"#, part.repeat(1 << 19)),
            Parse,
            "found the end of the file",
        );
    }
}

#[test]
fn damaged_files_give_a_model_or_an_error() {
    let words = "0 1 2 3 -1 -2 1e300 -1e-400 9223372036854775807 -9223372036854775808 18446744073709551616 \
                 inf [ ] \" // # g = sdisj \0 \n";
    let words: Vec<&str> = words.split(' ').collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (format, text) in SAMPLES {
        let mut accepted = 0;
        for round in 0..3000 {
            let mut bytes = COMPRESSORS.get(round % 100).map_or(text.into(), |pack| pack(text.as_bytes()));
            for _ in 0..random.random_range(1..3) {
                let start = random.random_range(0..bytes.len());
                let end = bytes.len().min(start + random.random_range(0..3));
                bytes.splice(start..end, words.choose(&mut random).unwrap().bytes());
            }
            let _ = Format::from_content(&bytes);
            if let Ok(model) = Model::read_bytes(&bytes, format, None) {
                let total = model.evaluate(&vec![0; model.variables()]);
                accepted += usize::from(total.inspect(|total| assert!(!total.to_f64().is_nan())).is_ok());
            }
        }
        assert!((1..3000).contains(&accepted), "{format:?}: {accepted} accepted");
    }
}
