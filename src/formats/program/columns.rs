//! What each variable of a program becomes in the model.

use super::exact::Exact;
use super::wide::Splitter;
use super::{Interval, Program, Term, blame};
use crate::base::limits::{MAX_DOMAIN, MAX_INTEGER_DOMAIN};
use crate::base::{Cost, Grow, Result, ensure, filled};
use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::{Words, quoted};
use crate::model::{Digits, Origin, Relation, Unit, Values};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Continuous,
    Integer,
    Binary,
}

/// A variable as the file has it.
pub struct Column<'a> {
    pub name: &'a [u8],
    /// Of its first mention.
    pub place: usize,
    pub kind: Kind,
    pub bounds: Interval,
    /// Whether the file has stated its lower bound, and its upper one.
    pub stated: [bool; 2],
}

/// How a format would have given what a variable lacks.
pub struct Advice {
    pub to_be_whole: &'static str,
    pub to_be_bounded: &'static str,
}

#[derive(Clone, Copy)]
pub enum Role {
    Variable(Variable),
    Constant(Exact),
    /// Continuous, and in at most one term, which is a linear one of a row. It only widens what that row allows.
    Slack,
    /// A wide integer, which its digits replace in every term.
    Split,
}

/// A variable of the model, whose value `k` stands for `first + k`.
#[derive(Clone, Copy)]
pub struct Variable {
    pub index: usize,
    pub first: i64,
}

impl Variable {
    pub fn number(self, value: usize) -> i128 {
        i128::from(self.first) + value as i128
    }
}

/// The variable of a column, if that has just the values 0 and 1.
#[inline(always)]
pub fn binary(column: Option<u32>, roles: &[Role], draft: &Draft) -> Option<usize> {
    match roles[column? as usize] {
        Role::Variable(Variable { index, first: 0 }) if draft.builder.shape().size(index) == 2 => Some(index),
        _ => None,
    }
}

/// How many terms have a column.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Uses {
    pub in_objective: usize,
    pub in_rows: usize,
    /// Of both those.
    pub in_products: usize,
}

impl Uses {
    pub fn suit_a_slack(self) -> bool {
        self.in_objective + self.in_products == 0 && self.in_rows <= 1
    }
}

impl Term {
    /// Its coefficient times its constants, and its variables. It must have no slack.
    #[inline(always)]
    pub fn resolved(&self, roles: &[Role]) -> Result<(Exact, [Option<Variable>; 2])> {
        let (mut coefficient, mut variables) = (self.coefficient, [None; 2]);
        for &column in self.factors.iter().flatten() {
            match roles[column as usize] {
                Role::Variable(variable) => variables[usize::from(variables[0].is_some())] = Some(variable),
                Role::Constant(number) => coefficient = coefficient.times(number)?,
                Role::Slack | Role::Split => {}
            }
        }
        Ok((coefficient, variables))
    }
}

impl<'a> Column<'a> {
    pub fn new(name: &'a [u8], place: usize) -> Self {
        let bounds = Interval { low: Some(Exact::ZERO), high: None };
        Self { name, place, kind: Kind::Continuous, bounds, stated: [false; 2] }
    }

    /// Replaces the bounds that `relation` speaks of.
    pub fn state(&mut self, relation: Relation, bound: Option<Exact>) {
        self.bounds.set(relation, bound);
        self.stated[0] |= relation != Relation::AtMost;
        self.stated[1] |= relation != Relation::AtLeast;
    }

    /// The one number that its bounds allow, if it is continuous.
    pub fn constant(&self) -> Option<Exact> {
        self.bounds.low.filter(|_| self.kind == Kind::Continuous && self.bounds.low == self.bounds.high)
    }

    /// The least and the greatest whole number within its bounds. An open side gives the end of the type.
    pub fn whole_bounds(&self) -> Result<(i128, i128)> {
        let low = self.bounds.low.map_or(Ok(i128::MIN), |low| low.ceil(0))?;
        let high = self.bounds.high.map_or(Ok(i128::MAX), |high| high.floor(0))?;
        Ok(if self.kind == Kind::Binary { (low.max(0), high.min(1)) } else { (low, high) })
    }

    pub fn is_loose(&self) -> bool {
        self.kind == Kind::Continuous && self.constant().is_none()
    }

    /// Whether its numbers are not yet finitely many.
    pub fn is_open(&self) -> bool {
        self.is_loose() || (self.kind == Kind::Integer && self.bounds.low.and(self.bounds.high).is_none())
    }

    fn continuous_role(&self, uses: Uses, advice: &Advice, draft: &mut Draft) -> Result<Role> {
        if let Some(number) = self.constant() {
            return Ok(Role::Constant(number));
        }
        if let Interval { low: Some(low), high: Some(high) } = self.bounds
            && high < low
        {
            draft.forbid_all()?;
        }
        ensure!(
            uses.suit_a_slack(),
            Unsupported,
            "it is continuous, and neither fixed nor the slack of one row, and no rows of whole variables hold it \
             against the objective; if it is whole, {}",
            advice.to_be_whole
        );
        Ok(Role::Slack)
    }

    /// The first number of its variable, and how many there are.
    fn domain(&self, advice: &Advice, most: usize) -> Result<(i64, usize)> {
        let (low, high) = self.whole_bounds()?;
        // A binary keeps both its values when it is fixed, so that an index is the number that it stands for.
        if low > high || (low >= 0 && high <= 1) {
            return Ok((0, 2));
        }
        for (side, bound) in [("lower", self.bounds.low), ("upper", self.bounds.high)] {
            ensure!(
                bound.is_some(),
                Unsupported,
                "it is an integer with no {side} bound, and none follows from the rows; {}",
                advice.to_be_bounded
            );
        }
        ensure!(
            high.abs_diff(low) < most as u128,
            Limit,
            "it has more than {most} values; give it tighter bounds"
        );
        ensure!(i64::try_from(low).and(i64::try_from(high)).is_ok(), Limit, "its bounds pass 64 bits");
        Ok((low as i64, (high - low) as usize + 1))
    }

    fn add_variable(&self, first: i64, size: usize, draft: &mut Draft) -> Result<Variable> {
        let ((low, high), index) = (self.whole_bounds()?, draft.variables());
        draft.add_variables(1, size)?;
        if (first, size) == (0, 2) {
            let cost = |number| if (low..=high).contains(&number) { Cost::ZERO } else { Cost::FORBIDDEN };
            draft.builder.add_unary(index, &[cost(0), cost(1)])?;
        }
        Ok(Variable { index, first })
    }
}

/// The next whole number above a long `bound`, if the row `x <= bound` would allow it.
fn whole_just_above(bound: Exact, tolerance: Exact) -> Option<Exact> {
    let whole = Exact::whole(bound.ceil(0).ok()?).ok()?;
    let scale = bound.abs().plus_up(whole.abs()).and_then(|sum| sum.plus_up(Exact::ONE)).ok()?;
    let reach = scale.times_up(tolerance).and_then(|margin| bound.plus_up(margin)).ok()?;
    (bound.origin() != Origin::Short && bound < whole && whole <= reach).then_some(whole)
}

impl Program<'_, '_> {
    pub fn uses(&self) -> Result<Vec<Uses>> {
        let mut uses = filled(self.columns.len(), Uses::default())?;
        let of_rows =
            self.rows.iter().flat_map(|row| &self.terms[row.terms.clone()]).map(|term| (term, true));
        for (term, in_row) in self.objective.iter().map(|term| (term, false)).chain(of_rows) {
            for &column in term.factors.iter().flatten() {
                let uses = &mut uses[column as usize];
                *if in_row { &mut uses.in_rows } else { &mut uses.in_objective } += 1;
                uses.in_products += usize::from(term.factors[1].is_some());
            }
        }
        Ok(uses)
    }

    pub fn is_slack(&self, column: usize, uses: &[Uses]) -> bool {
        self.columns[column].kind == Kind::Continuous && uses[column].suit_a_slack()
    }

    /// Moves a long bound of an integer out to the next whole number, if that is within the tolerance of rows. A writer
    /// gives `0.3 / 0.1` as 2.9999999999999996.
    pub fn round_long_bounds(&mut self, words: &Words<'_>) -> Result<()> {
        let (tolerance, mut moved) =
            (Exact::of_double(self.draft.builder.row_tolerance())?, Tally::default());
        for column in self.columns.iter_mut().filter(|column| column.kind != Kind::Continuous) {
            let (low, high) = (&mut column.bounds.low, &mut column.bounds.high);
            if let Some(whole) = low.and_then(|low| whole_just_above(-low, tolerance)) {
                *low = Some(-whole);
                moved.note(column.place);
            }
            if let Some(whole) = high.and_then(|high| whole_just_above(high, tolerance)) {
                *high = Some(whole);
                moved.note(column.place);
            }
        }
        moved.warn(words, self.draft, |count| {
            let bounds = counted(count, "bound");
            format!("a whole number is taken for {bounds} of integers, since the difference is within the row tolerance")
        });
        Ok(())
    }

    /// Gives each column its role, adds the whole ones to the draft in their order, and splits those that are wide.
    pub fn add_variables(&mut self, advice: &Advice, words: &mut Words<'_>) -> Result<Vec<Role>> {
        let (mut roles, mut splitter) = (Vec::new(), self.splitter()?);
        let uses = self.uses()?;
        // Such a variable is refused first, since it may be all that keeps a makespan from its grid.
        let obstacle = (0..uses.len()).find(|&index| {
            self.columns[index].is_open() && uses[index].in_objective == 0 && !self.is_slack(index, &uses)
        });
        for index in obstacle.into_iter().chain(0..uses.len()) {
            let Column { name, place, kind, .. } = self.columns[index];
            let role = match kind {
                Kind::Continuous => self.columns[index].continuous_role(uses[index], advice, self.draft),
                _ => self.whole_role(index, advice, &mut splitter),
            };
            let title = || format!("variable {}", quoted(name));
            roles.try_push(role.map_err(|error| blame(words, place, title(), error))?)?;
        }
        let sums = self.sums_of_digits(&splitter, &mut roles)?;
        if sums.is_empty() {
            self.draft.integers = Vec::new();
        }
        self.substitute(&sums, words).map(|()| roles)
    }

    fn whole_role(&mut self, index: usize, advice: &Advice, splitter: &mut Splitter) -> Result<Role> {
        let most = if self.draft.may_split { MAX_INTEGER_DOMAIN } else { MAX_DOMAIN };
        let ((first, size), start) = (self.columns[index].domain(advice, most)?, self.draft.variables());
        let (role, digits) = if size > splitter.widest {
            (Role::Split, self.add_digits(splitter, index, first, size)?)
        } else {
            let variable = self.columns[index].add_variable(first, size, self.draft)?;
            (Role::Variable(variable), Digits { start, size, origin: None })
        };
        self.draft.integers.try_push(digits)?;
        let values = match self.units.get(&(index as u32)).filter(|unit| !unit.is_one()) {
            Some(&unit) => self.multiples(unit, first, digits)?,
            None => Values::From(first),
        };
        // The second column of a continuous variable.
        let name = self.columns[index].name;
        let longer = (index >= self.names.len()).then(|| [name, b"+"].concat());
        self.draft.source.names.push(Some(longer.as_deref().unwrap_or(name)), values).map(|()| role)
    }

    /// Names the values of a variable that counts units from `first`.
    fn multiples(&mut self, unit: Unit, first: i64, digits: Digits) -> Result<Values> {
        let names = &mut self.draft.source.names;
        if digits.origin.is_some() {
            return names.count_in(unit).map(|()| Values::From(first));
        }
        let start = names.stored();
        for value in 0..digits.size {
            names.store(unit.name(first + value as i64)?.as_bytes())?;
        }
        Ok(Values::Listed(start))
    }
}
