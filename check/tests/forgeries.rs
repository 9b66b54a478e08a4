//! One forgery for each safeguard. It claims what is false, and is refused for the stated reason alone.

use lowbound_check::check;

use crate::script::assemble;

/// A format, a text, and the header of its proofs, whose unit is 1.
type Model = (&'static str, &'static str, &'static str);

/// Two variables that cost 1 if they differ, and 2 if both are 1. The optimum is 0, at 0 0.
const PAIR: Model = ("wcsp", "p 2 2 1 9\n2 2\n2 0 1 1 2\n0 0 0\n1 1 2", "1 2 4 +0 0");
/// Three variables that cost 1 but for 0 0 0, and a fourth that costs nothing.
const TRIPLE: Model = ("wcsp", "t 4 2 1 9\n2 2 2 2\n3 0 1 2 1 1\n0 0 0 0", "1 4 8 +0 0");
/// Each variable costs 1, and two of the three are needed. The optimum is 2.
const COVER: Model = ("opb", "min: +1 x1 +1 x2 +1 x3 ;\n+1 x1 +1 x2 +1 x3 >= 2 ;", "1 3 6 +0 0");
const COVER_ROW: &str = "Row 3  1 1 +1  3 3 +1  5 5 +1";
/// The optimum is 1, at 0 0 1.
const PRODUCT: Model = ("opb", "min: +1 x1 +1 x2 +1 x3 ;\n+1 x1 x2 +1 x3 >= 1 ;", "1 3 6 +0 0");
const PRODUCT_ROW: &str = "Row 2  1 3 +1  5 5 +1  1 +1 0";
/// Two variables of three values that differ, where label 2 costs 1. The optimum is 0.
const SPARE: Model =
    ("wcsp", "s 2 3 3 9\n3 3\n2 0 1 0 3\n0 0 9\n1 1 9\n2 2 9\n1 0 0 1\n2 1\n1 1 0 1\n2 1", "1 2 6 +0 0");
/// Two variables that are alone, and cost their labels.
const APART: Model = ("wcsp", "a 2 2 2 9\n2 2\n1 0 0 1\n1 1\n1 1 0 1\n1 1", "1 2 4 +0 0");

fn verdict((format, text, header): Model, steps: &str) -> String {
    let proof = assemble(&format!("{header} {steps} End"));
    check(text.as_bytes(), format, &proof[..]).map_or_else(|error| error, |verdict| verdict.to_string())
}

#[track_caller]
fn refuses(model: Model, steps: &str, reason: &str) {
    let verdict = verdict(model, steps);
    assert!(verdict.contains(reason) && !verdict.contains("verified"), "{steps}: {verdict}");
}

#[track_caller]
fn proves(model: Model, steps: &str, bound: &str) {
    assert_eq!(verdict(model, steps).lines().next().unwrap(), format!("bound {bound} (verified)"), "{steps}");
}

#[test]
fn a_case_closes_only_at_the_goal() {
    proves(PAIR, "Goal +0 0 Dual Close", "0");
    refuses(
        PAIR,
        "Goal +1 0 Dual Close",
        "step 3 (Close), at byte 17: the bound lacks 1 * 2^0 of the goal 1",
    );
    refuses(PAIR, "Goal +0 0 Close", "the bound is missing");
    refuses(PAIR, "Goal +1 0 Dual", "the open root's bound lacks 1");
    refuses(PAIR, "Goal +1 0 Dual Split 0 1 1", "the open root's bound lacks 1");
    refuses(PAIR, "Goal +1 0 Dual Split 0 1 1 Close Close", "the bound lacks 1");
    refuses(PAIR, "Goal +0 0 Dual Close Close", "every case is closed");
    proves(PAIR, "Goal +0 0 Dual Close Goal +2 0", "0");
}

#[test]
fn what_holds_in_one_case_ends_with_it() {
    refuses(PAIR, "Goal +1 0 Split 0 1 1 Dual Close Remove 0 0 1 0", "no dual holds");
    refuses(PAIR, "Goal +1 0 Dual Split 0 1 1 Dual Close Remove 0 0 1 0", "no dual holds");
    refuses(PAIR, "Goal +1 0 Dual Split 0 1 1 Close Remove 1 0 1 0", "label 0 of variable 1 lacks 1");
    refuses(APART, "Goal +1 0 Dual Split 0 1 1 Remove 1 0 1 0 Close Close", "the bound lacks 1");
    refuses(PAIR, "Dual Split 0 1 1 Integrality +1 +0 0", "a term must follow a dual");
    refuses(APART, "Dual Split 0 1 1 FromTable 0 1 0", "no such table");
}

#[test]
fn a_value_goes_only_at_the_goal() {
    proves(PAIR, "Goal +1 0 Dual Remove 0 0 1 1 Goal +0 0", "0");
    refuses(PAIR, "Goal +1 0 Dual Remove 0 0 2 1 0 Close", "label 0 of variable 0 lacks 1");
    refuses(TRIPLE, "Factor 3 0 1 2 Goal +1 0 Dual Remove 0 1 2 1 0 Close", "label 0 of variable 0 lacks 1");
    refuses(TRIPLE, "Factor 3 0 1 2 Goal +1 0 Dual Remove 3 1 1 1", "the factor lacks the variable");
    refuses(COVER, &format!("{COVER_ROW} 1 +2 0 Goal +3 0 Dual Split 0 0 0 Propagate Close"), "lacks 1");
}

#[test]
fn a_message_keeps_every_total() {
    refuses(PAIR, "Goal +1 0 Dual FromTable 0 1 2  0 +1 +0  1 +1 +0 Close", "lacks 1");
    refuses(PAIR, "Goal +1 0 Dual Remove 0 0 0 FromTable 0 1 2  0 +1 +0  1 +1 +0 Close", "lacks 1");
    refuses(TRIPLE, "Factor 3 0 1 2 Dual FromFactor 3 0 1 0 +1 +0", "the factor lacks the variable");
    refuses(TRIPLE, "Factor 3 0 1 3", "no function on these variables");
    refuses(PAIR, "Dual FromTable 0 0 0", "variable 0 twice");
}

#[test]
fn a_row_is_the_models_own() {
    proves(COVER, &format!("{COVER_ROW} 1 +2 0 Goal +2 0 Dual Multiples 0 1 0 +1 +0"), "2");
    proves(COVER, "Row 3  0 0 +2  2 2 +2  4 4 +2  0 1 +2 Goal +2 0 Dual Multiples 0 1 0 -1 -1", "2");
    proves(COVER, "Row 3  1 1 +2  3 3 +2  5 5 +2  1 +3 0 Goal +0 0 Dual", "0");
    refuses(COVER, &format!("{COVER_ROW} 1 +3 0"), "no such row");
    refuses(COVER, &format!("{COVER_ROW} 0 1 +2"), "no such row");
    refuses(COVER, "Row 3  1 1 +2  3 3 +2  5 5 +2  1 +5 0", "no such row");
    refuses(COVER, "Row 3  0 0 +1  2 2 +1  4 4 +1  0 1 +0", "no such row");
    refuses(COVER, "Row 1  1 1 +1  1 +1 0", "no such row");
    refuses(COVER, &format!("{COVER_ROW} 1 +2 0 Dual Multiples 0 1 0 -1 +0"), "lacks the side");
}

#[test]
fn a_row_with_products_is_not_taken_for_linear() {
    refuses(PRODUCT, &format!("{PRODUCT_ROW} Dual Multiples 0 1 2 +1 +0"), "has products");
    refuses(PRODUCT, &format!("{PRODUCT_ROW} Dual Conflicts 0"), "has products");
    refuses(PRODUCT, &format!("{PRODUCT_ROW} Dual Eliminate 3 0 1 2  0 0 1 0 3 0 1 2"), "has products");
    refuses(PRODUCT, &format!("{PRODUCT_ROW} Goal +3 0 Dual Split 2 0 0 Propagate Close"), "lacks 1");
}

#[test]
fn a_group_differs_and_may_have_labels_to_spare() {
    refuses(PAIR, "Group 2 0 1", "can have the same label");
    refuses(SPARE, "Group 2 0 0", "can have the same label");
    refuses(SPARE, "Group 2 0 1 Goal +1 0 Dual Multiples 2 1 0 +1 +0", "lacks the side");
    refuses(SPARE, "Group 2 0 1 Goal +1 0 Dual Close", "lacks 1");
    refuses(SPARE, "Group 2 0 1 Goal +1 0 Split 0 0 1 Split 1 0 1 Dual Close", "lacks 1");
    refuses(SPARE, "Group 2 0 1 Split 0 0 1 Split 1 0 1 Dual Multiples 2 1 0 +1 +0", "lacks the side");
}

#[test]
fn no_term_is_negative() {
    refuses(PAIR, "Goal +1 0 Dual Integrality -1 +0 1 0 +2", "the weight is negative");
    // Each of these subtracts a little, which must count as a whole unit.
    refuses(PAIR, "Goal +0 0 Dual Squares -8 1 1 0 +1", "lacks 1");
    refuses(PAIR, "Goal +0 0 Dual Integrality +1 -8 1 0 +2", "lacks 1");
    // (1 - x - y)^2 is 1 at 1 1 only with its product counted twice.
    refuses(PAIR, "Goal +2 0 Split 0 1 1 Split 1 1 1 Dual Squares +0 1 3 0 +1 2 -1 4 -1 Close", "lacks 1");
    // Two values of one variable are never taken together.
    refuses(APART, "Goal +0 0 Dual Squares +0 1 2 1 +1 2 -1 Squares +0 1 2 2 +1 1 -1", "lacks 2");
    refuses(PAIR, &format!("Dual Squares +0 1 1 0 +{}", 1u64 << 59), "passes 2^58");
    refuses(
        COVER,
        &format!("{COVER_ROW} 1 +2 0 Goal +3 0 Dual Conflicts 0 Eliminate 3 0 1 2  3 0 1 0 2 1 2 0 0"),
        "lacks 1",
    );
}

#[test]
fn elimination_counts_each_function_once() {
    let all = format!("{COVER_ROW} 1 +2 0 Goal +9 0 Dual Eliminate 3 0 1 2  0 0 1 0 3 0 1 2");
    proves(COVER, &format!("{all} Goal +2 0"), "2");
    refuses(COVER, &format!("{all} Goal +3 0"), "lacks 1");
    refuses(APART, "Goal +2 0 Split 0 1 1 Dual Eliminate 2 1 1  0 0 0 Close", "lacks 1");
    refuses(PAIR, "Goal +2 0 Split 0 1 1 Dual Eliminate 1 1  2 0 1 1 0  0 0 Close", "lacks 1");
    let twice = "Factor 3 0 1 2 Goal +2 0 Split 0 1 1 Dual Eliminate 2 1 2  0  1 0 2 1 2  0 Close";
    refuses(TRIPLE, twice, "lacks 1");
    refuses(PAIR, "Dual Eliminate 1 0  1 0 1  0 0", "not in the order");
    refuses(TRIPLE, "Factor 3 0 1 2 Dual Eliminate 1 3  0  1 0 1 3  0", "foreign variable");
    refuses(TRIPLE, "Factor 3 0 1 2 Dual Eliminate 1 0  0  1 0 4 0 0 0 0  0", "the length of a list");
}

#[test]
fn a_part_stands_alone_and_pays_for_its_gap() {
    proves(APART, "Assignment 0 0 Goal +0 0 Dual Part 1 0 Close Close", "0");
    proves(APART, "Assignment 1 1 Goal +1 0 Dual Part 1 0 Close Close", "0");
    refuses(APART, "Part 1 0", "no assignment has been given");
    refuses(PAIR, "Assignment 1 1 Goal +1 0 Dual Part 1 0", "crosses its edge");
    refuses(TRIPLE, "Assignment 1 1 1 1 Goal +1 0 Dual Part 1 0", "crosses its edge");
    refuses(COVER, "Assignment 1 1 0 Part 1 0", "crosses its edge");
    refuses(APART, "Assignment 1 1 Goal +1 0 Dual Remove 1 0 1 1 Part 1 0", "not in the case");
    refuses(APART, "Assignment 1 1 Split 0 1 1 Part 1 0", "a split or a part is open");
}

#[test]
fn an_assignment_is_feasible() {
    refuses(COVER, "Assignment 1 0 0", "infeasible");
    refuses(SPARE, "Assignment 1 1", "infeasible");
    refuses(("wcsp", "a 2 2 2 2\n2 2\n1 0 1 0\n1 1 1 0", "1 2 4 +0 0"), "Assignment 0 0", "infeasible");
    refuses(PAIR, "Assignment 2 0", "a label is 2");
}

#[test]
fn rounding_goes_against_the_claim() {
    let tenths = "2 2\n1 1 -0.3\n2 2 -0.3";
    refuses(("qpbo", tenths, "1 2 4 +1 0"), "Goal -5 1 Dual", "lacks");
    proves(("qpbo", tenths, "1 2 4 +9 0"), "Goal -6 1 Dual", "-0.6");
    // Totals are multiples of 0.3, and no more is known of them.
    proves(("qpbo", tenths, "1 2 4 +9 0"), "Goal -8 1 Dual", "-0.6");
    refuses(("wcsp", "a 2 2 2 9\n2 2\n1 0 1 1\n1 2\n1 1 1 0", "1 2 4 -1 0"), "Goal +3 0 Dual", "lacks");
    refuses(APART, "Dual Split 0 1 1 Split 1 1 1 Close", "lacks 1");
}

#[test]
fn a_proof_for_a_node_says_so_first() {
    let node = (PAIR.0, PAIR.1, "1 2 4 +0 1 0");
    assert_eq!(verdict(node, "Goal +1 0 Dual"), "at a node: bound 1 (verified)\nwithout 0=0");
}

#[test]
fn the_frame_of_a_proof_is_checked() {
    refuses((PAIR.0, PAIR.1, "2 2 4 +0 0"), "", "it has version 2");
    refuses((PAIR.0, PAIR.1, "1 3 4 +0 0"), "", "a model of 3 variables");
    refuses((PAIR.0, PAIR.1, "1 2 4 +5000 0"), "", "the exponent 5000");
    refuses((PAIR.0, PAIR.1, "1 2 4 +100 0"), "", "passes 2^100");
    refuses(PAIR, "Goal +0 0 Dual End", "the trailer is wrong");
    refuses(PAIR, "19", "step 1 (unknown), at byte 13");
    refuses(PAIR, &format!("Row {}", u64::MAX), "the length of a list");
    refuses(PAIR, &format!("Goal {} 0", u128::MAX), "over 15 bytes");
    refuses(PAIR, &"Split 0 0 1 ".repeat((1 << 20) + 1), "splits are open");
}

#[test]
fn an_elimination_past_the_memory_limit_is_refused() {
    let pairs = Vec::from_iter((0..40).flat_map(|one| (0..one).map(move |other| (other, one))));
    let text = String::from_iter(pairs.iter().map(|pair| format!("{} {} 1\n", pair.0 + 1, pair.1 + 1)));
    let order = String::from_iter((0..40).map(|variable| format!("{variable} ")));
    let tables = String::from_iter(pairs.iter().map(|pair| format!("{} {} ", pair.0, pair.1)));
    let model = ("maxcut", &*format!("40 780\n{text}").leak(), "1 40 80 +0 0");
    refuses(model, &format!("Dual Eliminate 40 {order} 780 {tables} 0 0"), "its tables pass");
}
