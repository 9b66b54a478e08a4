//! The checker's readers give each assignment its true total, and refuse what they do not know.

use lowbound::Format;
use lowbound_check::check;
use rand::RngExt;

use crate::script::assemble;
use crate::seeds;
use crate::specimen::{KINDS, Specimen, hundredths};

/// The total of an assignment, by a proof of a bound that no total here is below.
fn total(text: &[u8], format: &str, (sizes, labels): (&[usize], &[usize])) -> lowbound_check::Result<i64> {
    let (values, labels) =
        (sizes.iter().sum::<usize>(), String::from_iter(labels.iter().map(|own| format!("{own} "))));
    let script = format!("1 {} {values} +8 0 Assignment {labels} Goal -999999999 0 Dual End", sizes.len());
    check(text, format, &assemble(&script)[..]).map(|verdict| hundredths(verdict.cost.unwrap()))
}

#[test]
fn every_format_gives_the_true_totals() {
    for (seed, mut random) in seeds(200) {
        let specimen = Specimen::draw(KINDS[seed as usize % 10], 7, &mut random);
        let mut texts = vec![(specimen.text.clone().into_bytes(), specimen.format)];
        if !specimen.has_products() {
            texts.push((Vec::new(), "cfn"));
            specimen.model().write(Format::Cfn, &mut texts[1].0).unwrap();
        }
        for (text, format) in texts.iter().cycle().take(40) {
            let labels = Vec::from_iter(specimen.sizes.iter().map(|&size| random.random_range(0..size)));
            let read = total(text, format, (&specimen.sizes, &labels));
            let read =
                read.inspect_err(|error| assert!(error.ends_with("it is infeasible"), "{seed} {error}"));
            assert_eq!(read.ok(), specimen.total(&labels), "{seed} {format}");
        }
    }
}

#[test]
fn the_less_common_forms_are_read() {
    let cases = [
        ("wcsp", "s 3 2 2 99\n2 2 2\n-2 0 1 4 1\n1 0 7\n2 2 1 0 -1", &[2; 3][..], &[0, 0, 1][..], 1100),
        ("wcsp", "s 1 2 1 99\r\n2\r\n1 0 0 2\r\n1 5\r\n1 6\r\n", &[2], &[1], 600),
        (
            "maxcut",
            "\u{feff}# a loop\n2 5\n1 1 9\n1 2 1e-1\n2 1 2.50\n1 2 -.5\n1 2 .5",
            &[2; 2],
            &[0, 1],
            260,
        ),
        ("qpbo", "-2 -2\n1 1 -0.5\n1 2 3", &[2; 2], &[1, 0], -550),
        ("qap", "2 17\n0 1\n2 0\n0 3\n5 0", &[2; 2], &[1, 0], 1100),
        ("opb", "* #variable= 3\nmax: +2 x1 x1 -1.5 ~x2 x1 +7 x1 ~x1;\n", &[2; 3], &[1, 0, 1], 50),
        ("opb", "+1 x1 +1 ~x2 = 2;", &[2; 2], &[1, 0], 0),
    ];
    for (format, text, sizes, labels, expected) in cases {
        assert_eq!(total(text.as_bytes(), format, (sizes, labels)), Ok(expected), "{text}");
    }
}

#[test]
fn what_is_not_known_is_refused_with_its_line() {
    for (format, text, reason) in [
        ("wcsp", "s 2 2 1 9\n2 2\n2 0 1 -1 >= 1 1", "line 3: expected a cost from 0 up"),
        ("wcsp", "s 2 2 1 9\n2 2\n2 0 2 0 0", "line 3: a variable is out of range"),
        ("wcsp", "s 2 2 1 9\n2 2\n2 0 0 0 0", "a variable twice"),
        ("wcsp", "s 1 2 1 9\n2\n1 0 0 1\n2 1", "line 4: a value is out of range"),
        ("wcsp", "s 1 2 0 9\n2\n1 0 0 0", "expected the end"),
        ("wcsp", "s 1 2 0 9\n99999999999", "the limit of 8388608 values"),
        ("wcsp", "s 2 2 1 9\n9000 9000\n2 0 1 0 0", "the tables pass the limit"),
        ("maxcut", "2 2\n1 2 1", "the file ends"),
        ("maxcut", "2 1\n0 1 1", "line 2: expected a variable"),
        ("qpbo", "1 1\n1 1 1e-29", "28 places"),
        ("qap", "2\n1 2 3 4 5 6 7 0.5", "a whole number"),
        ("opb", "min: +1 x1;\n+0.5 x1 >= 1;", "line 2: a row has a fraction"),
        ("opb", "soft: 3;", "a term or a relation"),
        ("cfn", "{problem: {}}", "expected \"problem\""),
        ("opb", "* #variable= 1\rmin: -1 x1 ;\r", "CR alone"),
        ("opb", "* #constraint= 2\n+1 x1 >= 1 ;", "the count of rows"),
        ("cfn", r#"{"problem":{"name":"model","mustbe":"<9"},"variables":{//"a":2}"#, "a plain name"),
        (
            "cfn",
            r#"{"problem":{"name":"model","mustbe":"<9"},"variables":{},"functions":{#"f":"#,
            "a plain name",
        ),
        ("uai", "MARKOV", "the format `uai` is none of"),
    ] {
        let error = check(text.as_bytes(), format, &b""[..]).unwrap_err();
        assert!(error.starts_with("the model: ") && error.contains(reason), "{text}: {error}");
    }
}
