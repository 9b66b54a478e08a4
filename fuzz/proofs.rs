//! Any bytes as a model and a proof for the checker. It must not panic, and what it accepts must agree with brute force.
//!
//! The first line names the format, and the proof starts at its magic word.
#![no_main]

use lowbound::{Model, Sense};
use lowbound_check::{Decimal, check};

const MOST_ASSIGNMENTS: usize = 4096;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((name, rest)) =
        bytes.split_at_checked(bytes.iter().take_while(|&&byte| byte != b'\n').count() + 1)
    else {
        return;
    };
    let format = String::from_utf8_lossy(name.trim_ascii());
    let (text, proof) =
        rest.split_at(rest.windows(8).position(|word| word == b"lowproof").unwrap_or(rest.len()));
    let Ok(verdict) = check(text, &format, proof) else { return };
    // The solver's reader and its exact totals share no code with the checker.
    let Ok(model) = Model::read_bytes(text, format.parse().unwrap(), None) else { return };
    let count = model.domain_sizes().fold(1, usize::saturating_mul);
    let sign = if model.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let real = |number: Decimal| number.to_string().parse::<f64>().unwrap();
    let (bound, mut cost) =
        (verdict.bound.map_or(f64::INFINITY, |bound| sign * real(bound)), verdict.cost.map(real));
    for mut code in (0..count).take_while(|_| count <= MOST_ASSIGNMENTS) {
        let mut labels: Vec<usize> = model.domain_sizes().collect();
        labels.iter_mut().for_each(|label| (*label, code) = (code % *label, code / *label));
        let total = model.evaluate(&labels).unwrap().to_f64();
        let error = if total.is_finite() { 1e-15 * (1.0 + total.abs()) } else { 0.0 };
        let is_assumed_out = verdict.assumed.iter().any(|&(variable, label)| labels[variable] == label);
        assert!(
            is_assumed_out || sign * total + error >= bound,
            "{labels:?} costs {total}, against {verdict}"
        );
        cost = cost.filter(|cost| (cost - total).abs() > error);
    }
    assert!(cost.is_none() || count > MOST_ASSIGNMENTS, "no assignment has the cost of {verdict}");
});
