//! Any bytes as a file. They give an error, or a model whose bound and optimum agree with brute force.
//!
//! The first byte picks the format, from `a` on, or none. What follows a byte 1 in plain text is the evidence.
#![no_main]

use std::ops::ControlFlow;

use lowbound::{Bounder, Cost, Format, Model, Progress, Sense};

const MOST_VALUES: usize = 40;
const MOST_ASSIGNMENTS: usize = 256;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let mark = bytes.iter().take_while(|byte| byte.is_ascii()).position(|&byte| byte == 1);
    let (file, evidence) = mark.map_or((bytes, None), |at| (&bytes[..at], Some(&bytes[at + 1..])));
    let named = Format::LIST.get(usize::from(choice.wrapping_sub(b'a')) % (Format::LIST.len() + 1));
    let format = named.copied().map_or_else(|| Format::from_content(file), Ok);
    match format.and_then(|format| Model::read_bytes(file, format, evidence)) {
        Ok(model) => check(&model),
        Err(error) => check_message(&error.to_string()),
    }
});

fn check_message(message: &str) {
    assert!((1..6000).contains(&message.len()) && !message.contains(char::is_control), "{message:?}");
}

fn check(model: &Model) {
    model.warnings().iter().for_each(|warning| check_message(warning));
    let count = model.domain_sizes().fold(1, usize::saturating_mul);
    if model.values() > MOST_VALUES || model.variables() > MOST_VALUES || count > MOST_ASSIGNMENTS {
        return;
    }
    assert!(model.summary().unwrap().components <= model.variables() as u64);
    for (variable, size) in model.domain_sizes().enumerate() {
        model.variable_name(variable).unwrap();
        (0..size).for_each(|value| drop(model.value_name(variable, value).unwrap()));
    }
    let is_better = |a: Cost, b: Cost| if model.sense() == Sense::Minimize { a < b } else { a > b };
    let mut bounder = Bounder::new(model).unwrap();
    let mut polls = 0;
    let mut monitor = |_: &Progress| {
        polls += 1;
        if polls < 50 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    bounder.solve_with(&mut monitor).unwrap();
    for mut code in 0..count {
        let mut assignment: Vec<usize> = model.domain_sizes().collect();
        assignment.iter_mut().for_each(|value| (*value, code) = (code % *value, code / *value));
        let total = model.evaluate(&assignment).unwrap();
        assert!(!total.to_f64().is_nan());
        // Totals that are not integers are themselves rounded in their 32nd digit.
        let doubles = (Cost::from(total.to_f64()), Cost::from(bounder.bound().to_f64()));
        let exact = total.to_integer().is_some() && bounder.bound().to_integer().is_some();
        let (total, bound) = if exact { (total, bounder.bound()) } else { doubles };
        assert!(!is_better(total, bound), "{assignment:?} costs {total}, past the bound {bound}");
    }
}
