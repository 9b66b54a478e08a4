//! Telling a format by its content.

use lowbound::ErrorKind::{Argument, Unsupported};
use lowbound::Format::{self, Cfn, Coo, Edges, Lp, MaxCut, Mps, Opb, Qpbo, Qs, Qubo, Wcnf, Wcsp};
use lowbound::Model;

use crate::encodings::gzip;
use crate::{SAMPLES, totals};

#[test]
fn content_that_leaves_no_doubt_needs_no_format() {
    for (format, text) in [
        (Wcsp, "m 2 2 0 9\n2 2\n"),
        (Cfn, "# c\n[[m <9] [2] []]"),
        (Cfn, r#"{"problem": {"mustbe": "\u003c9"}}"#),
        (Lp, "\\ c\nMaximize\n x\nBinary\n x\nEnd\n"),
        (Lp, "\n\nSubject To\n r: x >= 1\nBinary\n x\nEnd"),
        (Mps, "*SENSE:Maximize\nNAME          m\nROWS\n N  OBJ\nCOLUMNS\nENDATA\n"),
        (Mps, "ROWS\r\n N obj\r\nCOLUMNS\r\n x obj 1\r\nENDATA"),
        (Wcnf, "c c\np cnf 1 1\n1 0\n"),
        (Wcnf, "3 -1 0\n4 2 0\n"),
        (Wcnf, "h 1 2 0\n"),
        (Opb, "* c\nmin: x;"),
        (Opb, "* #variable= 1\nx1 >= 1;"),
        (Qpbo, "-2 1\n1 2 1\n"),
        (Qubo, "c c\np qubo 0 1 0 0\n"),
        (Qs, "# c\n# ObjectiveOffset 0\n1 0\n"),
        (Coo, "# vartype=SPIN\n0 1 1\n"),
        (Edges, "a b {}\n"),
        (Edges, "Source;Target\n1;2\n"),
        (MaxCut, "p edge 1 0\n"),
        (MaxCut, "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 1\n"),
    ] {
        assert_eq!(Format::from_content(text.as_bytes()), Ok(format), "{text}");
        assert_eq!(Format::from_content(&gzip(text.as_bytes())), Ok(format));
    }
}

#[test]
fn any_other_is_described_with_the_flags_that_read_it() {
    for (text, advice) in [
        ("3 2\n1 2 1\n2 3 1\n", "use --format maxcut for a graph to cut, or --format qpbo"),
        ("2 2\n1 1 1\n1 2 1\n", "use --format qpbo for a quadratic form"),
        ("2 3 9\n1 2 1\n1 2 1\n1 2 1\n", "use --format maxcut"),
        ("0 0 1.5\n0 1 2\n1 1 1\n1 2 1\n", "use --format coo"),
        ("4 3 9\n4 1 2\n3 2 5\n1 2 1\n", "use --format edges"),
        ("1 2 0\n2 3 0\n3 4 0\n4 5 0\n5 6 0\n", "use --format edges"),
        ("a b\nb c\nc d\n", "use --format edges"),
        ("1.5 2 0\n0 1 1\n0 0 1\n", "a square matrix: use --format matrix"),
        (",a,b\na,1,2\nb,3,4\n", "a square matrix"),
        (
            "1 2 0\n0 3 1\n0 0 1\n",
            "quadratic form, or --format maxcut for that of a graph to cut, or --format edges",
        ),
        ("2\n0 1\n1 0\n0 2\n2 0\n", "use --format qap"),
        ("MARKOV\n1\n2\n0\n", "use --format uai if its entries are weights, or --format lg"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 1\n", "or --format matrix"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1\n", "or --format matrix"),
        ("", "one of wcsp, cfn,"),
    ] {
        let error = Format::from_content(text.as_bytes()).unwrap_err();
        assert!(error.kind() == Argument && error.to_string().contains(advice), "{text}: {error}");
    }
}

/// Read in another format, a sample is refused with advice, gives a warning or means the same.
#[test]
fn a_wrong_format_is_never_taken_in_silence() {
    for (format, text) in
        SAMPLES.into_iter().filter(|sample| Format::from_content(sample.1.as_bytes()).is_ok())
    {
        assert_eq!(Format::from_content(text.as_bytes()), Ok(format));
        let right = totals(&crate::read(format, text));
        // Matrix Market holds a graph or a QUBO, as the user says.
        let is_right = |other| other == format || (other == Format::Matrix && text.starts_with("%%"));
        for &other in Format::LIST.iter().filter(|&&other| !is_right(other)) {
            match Model::read_bytes(text.as_bytes(), other, None) {
                Ok(model) => {
                    assert!(!model.warnings().is_empty() || totals(&model) == right, "{other:?}: {text}")
                }
                Err(error) => {
                    assert!(error.to_string().contains(&format!("--format {}", format.name())), "{error}")
                }
            }
        }
    }
}

#[test]
fn a_known_format_that_is_not_read_is_named_whatever_it_is_read_as() {
    for (bytes, name) in [
        (&b"<?xml version='1.0'?>\n<graphml xmlns=\"g\">\n"[..], "GraphML"),
        (b"<?xml version='1.0'?>\n<gexf xmlns=\"g\">\n", "GEXF"),
        (b"<?xml version='1.0'?>\n<BIF VERSION=\"0.3\">\n", "XMLBIF"),
        (b"graph [\n  node [\n    id 0\n  ]\n]\n", "GML"),
        (b"Creator \"igraph\"\ngraph\n[\n]\n", "GML"),
        (b"*Vertices 2\n*Edges\n1 2 3\n", "Pajek"),
        (b"strict graph {\n1 -- 2;\n}\n", "DOT"),
        (b"#-c\n# GMT Fri\n# \n0 1 2\n1\n", "adjacency list"),
        (br#"{"nodes": [{"id": "<a>"}], "edges": []}"#, "node-link JSON"),
        (br#"{"type": "BinaryQuadraticModel", "offset": 0}"#, "dimod's JSON"),
        (b"network \"n\" {\n}\nvariable a {\n}\n", "BIF"),
        (b"\nnet {\n}\nnode a {\n}\n", "Hugin"),
        (b"/* lp_solve */\nmax: 3 a + 2 b;\nr1: a + b <= 1;\nbin a, b;\n", "lp_solve"),
        (b"max: 3 a + 2 b;\nr1: a + b <= 1;\nint a, b;\n", "lp_solve"),
        (b"max: 3 a + 2 b;\nr1: a + b <= 1;\n", "lp_solve"),
        (b"g3 1 1 0\t# problem m\n 2 1 1 0 0\t# vars, constraints, objectives\n", "AMPL"),
        (b"DIMODBQM\x02\x00", "dimod's binary"),
        (b"\x93NUMPY\x01\x00", "npy"),
        (b"PK\x03\x04\x14\x00arr_0.npy", "npz"),
        (b"PK\x03\x04\x14\x00xl/workbook.xml", "xlsx"),
        (b"PK\x03\x04\x14\x00m.lp", "zip"),
        (&gzip(b"\x80\x05\x95"), "pickle"),
    ] {
        let read = Format::LIST.iter().map(|&format| Model::read_bytes(bytes, format, None).map(drop));
        let by_content =
            Format::from_content(bytes).and_then(|format| Model::read_bytes(bytes, format, None));
        for result in read.chain([by_content.map(drop)]) {
            let error = result.expect_err(name);
            assert!(error.kind() == Unsupported && error.to_string().contains(name), "{name}: {error}");
        }
    }
}
