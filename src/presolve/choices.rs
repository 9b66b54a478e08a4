//! Finding the rows that let at most one of their binary variables be hot, and merging those variables.

use std::cmp::Reverse;

use super::coding::{Coding, Member};
use crate::base::{Grow, Result, filled};
use crate::kernel::Pauses;
use crate::model::{Model, Row, Shape, Term};
use crate::node::row_work;

/// Nothing is merged into a wider domain, or in a model that has one. So a recoded table has at most 2^20 entries.
const MOST_LABELS: usize = 1024;
/// Two variables that may both be cold are better left binary, with one forbidden pair.
const LEAST_LABELS_WITH_NONE: usize = 4;
const NO_ROW: usize = usize::MAX;

/// A row that two hot values break.
#[derive(Clone, Copy)]
struct Choice {
    row: usize,
    /// 1 if the hot values raise the row's sum, and -1 if they lower it.
    sign: i128,
    members: usize,
    /// Whether the row holds with no hot value.
    has_none: bool,
}

impl Choice {
    fn of(shape: &Shape, (index, row): (usize, Row<'_>), sign: i128) -> Option<Self> {
        if !row.products.is_empty() || row.terms.iter().any(|term| shape.size(term.variable as usize) != 2) {
            return None;
        }
        let (mut all_cold, mut members) = (0, 0);
        let (mut least, mut second, mut greatest) = (i128::MAX, i128::MAX, 0);
        for [zero, one] in row.by_variable().map(|terms| coefficients(terms, sign)) {
            all_cold += zero.min(one);
            let rise = (one - zero).abs();
            if rise > 0 {
                (least, second) = (least.min(rise), second.min(least.max(rise)));
                (greatest, members) = (greatest.max(rise), members + 1);
            }
        }
        let room = if sign > 0 { row.span.high } else { -row.span.low } - all_cold;
        let choice = Self { row: index, sign, members, has_none: row.span.contains(sign * all_cold) };
        let labels = if choice.has_none { LEAST_LABELS_WITH_NONE } else { 2 }..=MOST_LABELS;
        // A row that rules out a hot value by itself is left to propagation.
        (labels.contains(&choice.labels()) && greatest <= room && least + second > room).then_some(choice)
    }

    fn labels(self) -> usize {
        self.members + usize::from(self.has_none)
    }

    fn members(self, model: &Model) -> impl Iterator<Item = Member> {
        model.rows.get(self.row).by_variable().filter_map(move |terms| {
            let [zero, one] = coefficients(terms, self.sign);
            (zero != one)
                .then(|| Member { variable: terms[0].variable as usize, hot: usize::from(one > zero) })
        })
    }
}

/// Of the two values of one variable, times `sign`.
fn coefficients(terms: &[Term], sign: i128) -> [i128; 2] {
    let mut both = [0; 2];
    terms.iter().for_each(|term| both[term.label as usize] = sign * i128::from(term.coefficient));
    both
}

/// The rows that need a hot value come first, and then the longest.
async fn find(model: &Model, pauses: &mut Pauses) -> Result<Vec<Choice>> {
    let mut choices = Vec::new();
    if model.domain_sizes().all(|size| size <= MOST_LABELS) {
        for row in (0..model.rows.len()).map(|index| (index, model.rows.get(index))) {
            pauses.spend(row_work(row.1)).await;
            if let Some(choice) = [1, -1].into_iter().find_map(|sign| Choice::of(&model.shape, row, sign)) {
                choices.try_push(choice)?;
            }
        }
    }
    choices.sort_unstable_by_key(|choice| (choice.has_none, Reverse(choice.members), choice.row));
    Ok(choices)
}

/// Merges the variables of disjoint choices, if it `may_merge`. All variables stay in the order of their first members.
/// `None` if it may merge, and finds nothing to.
pub(super) async fn code(model: &Model, may_merge: bool, pauses: &mut Pauses) -> Result<Option<Coding>> {
    let choices = if may_merge { find(model, pauses).await? } else { Vec::new() };
    if may_merge && choices.is_empty() {
        return Ok(None);
    }
    let mut is_taken = filled(model.variables(), false)?;
    // An all-different constraint compares labels, so its variables keep theirs.
    let declared = model.rows.groups().iter().flat_map(|group| model.rows.members(group));
    declared.for_each(|variable| is_taken[variable] = true);
    let (mut owners, mut crossings) = (filled(model.variables(), None)?, filled(model.variables(), NO_ROW)?);
    for choice in &choices {
        let variables = || choice.members(model).map(|member| member.variable);
        if variables().any(|variable| is_taken[variable]) {
            variables().for_each(|variable| crossings[variable] = crossings[variable].min(choice.row));
        } else {
            variables().for_each(|variable| (is_taken[variable], owners[variable]) = (true, Some(choice)));
        }
    }
    let (mut coding, mut members) = (Coding::new(model.variables())?, Vec::new());
    let mut components = model.joined_by_tables()?;
    let roots = components.roots();
    for (variable, owner) in owners.into_iter().enumerate() {
        let Some(choice) = owner else {
            coding.push(&[Member { variable, hot: 0 }], model.shape.size(variable))?;
            continue;
        };
        if choice.members(model).next().is_some_and(|first| first.variable == variable) {
            members.clear();
            members.make_room(choice.members)?;
            members.extend(choice.members(model));
            // Each column of an assignment problem then has one label, however its variables are numbered, and so has
            // each colour of a Potts model.
            members.sort_unstable_by_key(|&Member { variable, .. }| {
                (crossings[variable], model.pairs.neighbours(variable).is_empty(), roots[variable], variable)
            });
            coding.push(&members, choice.labels())?;
        }
    }
    Ok((!may_merge || coding.merges_any()).then_some(coding))
}
