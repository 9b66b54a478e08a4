//! The ways in which one text can be stored.

use std::io::Write;
use std::path::Path;

use lowbound::{ErrorKind, Format, Model};

use crate::{SAMPLES, assert_refused, read, totals};

pub fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn xz(text: &[u8]) -> Vec<u8> {
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

type Compressor = fn(&[u8]) -> Vec<u8>;
pub const COMPRESSORS: [Compressor; 3] = [gzip, xz, bzip2];

#[test]
fn every_way_of_saving_a_file_gives_the_same_model() {
    for (format, text) in SAMPLES {
        let marked = format!("\u{feff}{text}");
        let mut variants: Vec<Vec<u8>> =
            ["\r\n", "\r", " \n\n"].map(|end| text.replace('\n', end).into()).into();
        variants.extend([&text.replace(' ', "\t"), text.trim_end(), &marked].map(Vec::from));
        for text in [text, &marked] {
            variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for compress in COMPRESSORS {
            let (head, tail) = marked.as_bytes().split_at(9);
            variants.extend([
                compress(text.as_bytes()),
                [compress(head), compress(b""), compress(tail)].concat(),
            ]);
        }
        let expected = totals(&read(format, text));
        variants.iter().for_each(|variant| assert_eq!(totals(&read(format, variant)), expected));
    }
}

#[test]
fn lines_are_counted_with_any_ending() {
    for end in ["\n", "\r\n", "\r"] {
        assert_refused(Format::Qpbo, ["1 1", "", "x"].join(end), ErrorKind::Parse, "line 3:");
    }
}

#[test]
fn a_cut_archive_is_refused_even_if_its_text_is_whole() {
    for compress in COMPRESSORS {
        let bytes = compress(b"2 1\n1 2 3\n");
        assert_refused(Format::MaxCut, &bytes[..bytes.len() - 3], ErrorKind::Parse, "cannot unpack");
    }
}

#[test]
fn padding_after_an_archive_is_skipped_and_other_bytes_are_refused() {
    let text = b"2 1\n1 2 3\n";
    for padding in [&[0][..], &[0; 10_000], b"\n", b"\r\n\x1a"] {
        for compress in [gzip, bzip2] {
            let bytes = [&compress(&text[..5]), &compress(&text[5..]), padding].concat();
            assert_eq!(totals(&read(Format::MaxCut, bytes)), [0.0, 3.0, 3.0, 0.0]);
        }
    }
    // The xz format has padding of its own: zeros, four at a time.
    assert_eq!(totals(&read(Format::MaxCut, [xz(text), vec![0; 512]].concat())), [0.0, 3.0, 3.0, 0.0]);
    for compress in COMPRESSORS {
        let damaged = [compress(text), vec![0], compress(b"\n")[1..].to_vec()].concat();
        assert_refused(Format::MaxCut, damaged, ErrorKind::Parse, "cannot unpack");
    }
}

#[test]
fn text_is_not_mistaken_for_an_archive() {
    assert_eq!(read(Format::Wcsp, "BZh91 1 2 0 9 2").variables(), 1);
}

#[test]
fn the_suffix_names_the_format() {
    for (name, format) in [
        ("a.wcsp", Some(Format::Wcsp)),
        ("a.b.CFN.GZ", Some(Format::Cfn)),
        ("a.LG.xz", Some(Format::Lg)),
        ("a.uai.bz2", Some(Format::Uai)),
        ("a.lp.xz", Some(Format::Lp)),
        ("a.dat", None),
        ("a.uai/b", None),
        ("qpbo", None),
        ("a.gz", None),
    ] {
        assert_eq!(Format::from_path(Path::new(name)), format, "{name}");
    }
}

#[test]
fn errors_name_the_file_at_fault() {
    let folder = tempfile::tempdir().unwrap();
    let (graph, evidence) = (folder.path().join("graph.txt"), folder.path().join("seen"));
    let failure = |format, evidence| Model::read_file(&graph, format, evidence).unwrap_err();
    assert_eq!(failure(None, None).kind(), ErrorKind::Io);
    std::fs::write(&graph, "2 1\n1 2 3\n").unwrap();
    std::fs::write(&evidence, "1 7 0").unwrap();
    assert!(failure(None, None).to_string().contains("--format maxcut"));
    assert!(failure(Some(Format::Uai), None).to_string().contains("graph.txt: line 1:"));
    assert!(failure(Some(Format::MaxCut), Some(&evidence)).to_string().contains("seen: line 1:"));
}
