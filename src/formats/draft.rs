//! The model that a reader fills, and how much a file of a given size may ask of it.

use ndarray::ArrayView2;

use super::decimal::Decimal;
use crate::base::limits::{BASE_IMPLIED_ENTRIES, IMPLIED_PER_STORED_BYTE, LARGEST_IMPLIED_SHARE};
use crate::base::{Cost, Error, ErrorKind, Grow, Result, copied, ensure, filled};
use crate::model::{
    Digits, Function, Model, ModelBuilder, Relation, SharedTable, Source, Span, Term, other_sizes,
};

/// Weights with more decimal places count as real numbers: so fine a grid would round no bound up.
const MAX_GRID_PLACES: u32 = 9;
/// From this power of ten up, rounding a number to a double moves it by about 1 or more.
const COARSE_EXPONENT: i64 = 15;

/// The variables of a function, of which there are at most two.
#[derive(Clone, Copy)]
pub struct Scope {
    arity: u8,
    variables: [u32; 2],
    /// 1 where there is no variable.
    sizes: [u32; 2],
}

impl Scope {
    pub const EMPTY: Self = Self { arity: 0, variables: [0; 2], sizes: [1; 2] };

    pub fn arity(&self) -> usize {
        self.arity.into()
    }

    pub fn variable(&self, position: usize) -> usize {
        self.variables[position] as usize
    }

    pub fn size(&self, position: usize) -> usize {
        self.sizes[position] as usize
    }

    pub fn entries(&self) -> usize {
        self.size(0).saturating_mul(self.size(1))
    }

    pub fn repeats_variable(&self) -> bool {
        self.arity == 2 && self.variables[0] == self.variables[1]
    }

    /// The index in the table of one tuple. `value_of` gives the value of each variable in turn.
    #[inline(always)]
    pub fn tuple(&self, mut value_of: impl FnMut(usize) -> Result<usize>) -> Result<usize> {
        (0..self.arity()).try_fold(0, |index, position| {
            let (variable, size) = (self.variable(position), self.size(position));
            let value = value_of(variable)?;
            ensure!(
                value < size,
                Parse,
                "value {value} is out of range: variable {variable} has {size} values"
            );
            Ok(index * size + value)
        })
    }

    pub fn variables(&self) -> Vec<usize> {
        (0..self.arity()).map(|position| self.variable(position)).collect()
    }

    pub fn sizes(&self) -> Vec<usize> {
        (0..self.arity()).map(|position| self.size(position)).collect()
    }

    /// Checks that a table written for `owner` fits here.
    pub fn check_fits(&self, owner: &Self) -> Result<()> {
        let fits = (self.arity, self.sizes) == (owner.arity, owner.sizes);
        if fits { Ok(()) } else { Err(other_sizes(&owner.sizes(), &self.sizes())) }
    }
}

/// The most variables of a [`Scope`]. A function of more is a [`Function`].
pub const PAIR: usize = 2;

/// Where a model's edits start from, if they need the costs as the file wrote them.
pub enum Written {
    Unneeded,
    Same,
    Apart(Box<[Draft; 1]>),
}

pub struct Draft {
    pub builder: ModelBuilder,
    pub written: Written,
    pub source: Source,
    /// The table being read, with the last variable of its scope changing fastest.
    pub table: Vec<Cost>,
    /// The most decimal places of any cost, or `None` if some cost is not a short decimal.
    pub places: Option<u32>,
    has_coarse_costs: bool,
    /// Those of three or more variables, which wait for the evidence, and its pairs of a variable and a value.
    functions: Vec<Function>,
    pub observed: Vec<(usize, usize)>,
    /// Whether wide integers may become digits. If any has, `integers` lists each variable of the file.
    pub may_split: bool,
    pub integers: Vec<Digits>,
    /// How many entries the file may imply without writing them, and how many it has.
    allowed: usize,
    implied: usize,
}

impl Draft {
    pub fn new(stored_bytes: usize, text_bytes: usize) -> Self {
        let earned = stored_bytes.saturating_mul(IMPLIED_PER_STORED_BYTE).saturating_add(text_bytes);
        let allowed = earned.saturating_add(BASE_IMPLIED_ENTRIES);
        Self::allowing(allowed)
    }

    fn allowing(allowed: usize) -> Self {
        let (builder, written) = (ModelBuilder::new(), Written::Unneeded);
        let (source, table, functions, observed) = Default::default();
        Self {
            builder,
            written,
            source,
            table,
            functions,
            observed,
            may_split: false,
            integers: Vec::new(),
            places: Some(0),
            has_coarse_costs: false,
            allowed,
            implied: 0,
        }
    }

    /// An empty draft for the same file, with an allowance of its own.
    pub fn afresh(&self) -> Self {
        Self { may_split: self.may_split, ..Self::allowing(self.allowed) }
    }

    /// One that has the same variables and rows.
    pub fn without_costs(&self) -> Result<Self> {
        let (mut draft, shape) = (self.afresh(), self.builder.shape());
        (0..self.variables()).try_for_each(|variable| draft.add_variables(1, shape.size(variable)))?;
        draft.builder.copy_rows(&self.builder)?;
        Ok(draft)
    }

    pub fn variables(&self) -> usize {
        self.builder.shape().variables()
    }

    pub fn add_variables(&mut self, count: usize, size: usize) -> Result<()> {
        let values = count.saturating_mul(size).saturating_add(self.builder.shape().total_values());
        let (variables, most) = (count.saturating_add(self.variables()), self.largest_part());
        ensure!(
            values <= most,
            Limit,
            "{variables} variables with {values} values pass the limit of {most} values for a file of this size"
        );
        self.builder.add_alike_variables(count, size)
    }

    /// `scope`, which has at most one variable, and one more.
    #[inline]
    pub fn widen(&self, mut scope: Scope, variable: usize) -> Result<Scope> {
        scope.sizes[scope.arity()] = self.builder.shape().checked_size(variable)? as u32;
        scope.variables[scope.arity()] = variable as u32;
        scope.arity += 1;
        Ok(scope)
    }

    /// Reads the `arity` variables of a function, which are at most a [`PAIR`].
    #[inline]
    pub fn scope(&self, arity: usize, mut variable: impl FnMut() -> Result<usize>) -> Result<Scope> {
        (0..arity).try_fold(Scope::EMPTY, |scope, _| self.widen(scope, variable()?))
    }

    /// The same for any more.
    pub fn function(&self, arity: usize, mut variable: impl FnMut() -> Result<usize>) -> Result<Function> {
        Function::check_arity(arity)?;
        let mut variables = filled(arity, 0)?;
        variables.iter_mut().try_for_each(|place| variable().map(|variable| *place = variable))?;
        Function::on(self.builder.shape(), &variables)
    }

    /// Adds a function whose tuples are in order.
    pub fn add_function(&mut self, function: Function) -> Result<()> {
        self.hold::<Function>(1)?;
        self.hold::<f64>(function.bytes() / size_of::<f64>())?;
        self.functions.try_push(function)
    }

    /// Gives the builder each function. If it `slices`, that is without the variables that are observed or have one value.
    fn commit_functions(&mut self, slices: bool) -> Result<()> {
        self.observed.sort_unstable();
        for whole in std::mem::take(&mut self.functions) {
            let fixed = |variable| match self.observed.binary_search_by_key(&variable, |pair| pair.0) {
                _ if !slices => None,
                Ok(place) => Some(self.observed[place].1),
                Err(_) => (self.builder.shape().size(variable) == 1).then_some(0),
            };
            let variables = copied(&whole.variables)?;
            let is_sliced = variables.iter().any(|&variable| fixed(variable).is_some());
            let added = if is_sliced { whole.slice(fixed) } else { Ok(whole) }.and_then(|slice| {
                self.spend(slice.checked_size()?)?;
                self.builder.keep_function(slice)
            });
            added.map_err(|error| error.at(format_args!("the function of variables {variables:?}")))?;
        }
        Ok(())
    }

    /// Accounts for a table that the file implies, by a default or a formula, before it is made.
    pub fn imply(&mut self, scope: &Scope) -> Result<()> {
        let (entries, most) = (scope.entries(), self.largest_part());
        ensure!(
            entries <= most,
            Limit,
            "a table of {entries} entries passes the limit of {most} for a file of this size"
        );
        self.spend(entries)
    }

    /// The most entries of one implied table, and the most values in all.
    pub fn largest_part(&self) -> usize {
        self.allowed / LARGEST_IMPLIED_SHARE
    }

    /// How many more entries the file may imply.
    pub fn allowance_left(&self) -> usize {
        self.allowed.saturating_sub(self.implied)
    }

    #[inline]
    fn spend(&mut self, entries: usize) -> Result<()> {
        self.implied = self.implied.saturating_add(entries);
        ensure!(
            self.implied <= self.allowed,
            Limit,
            "the tables and rows expand past {} entries, the limit for a file of this size",
            self.allowed
        );
        Ok(())
    }

    /// Accounts for `count` items that are no table, as the entries that would take the same memory.
    #[inline]
    pub fn hold<T>(&mut self, count: usize) -> Result<()> {
        self.spend(count.saturating_mul(size_of::<T>().div_ceil(size_of::<f64>())))
    }

    /// Accounts for a row that the file implies.
    pub fn hold_row(&mut self, terms: usize) -> Result<()> {
        self.hold::<Term>(terms).and(self.hold::<(usize, Span)>(1))
    }

    /// Adds a row, unless it is plain without its terms whether it holds.
    pub fn add_row(&mut self, terms: &[(usize, usize, i64)], span: Span) -> Result<()> {
        match terms {
            [] if span.contains(0) => Ok(()),
            [_, ..] if span.low <= span.high => self.builder.add_span(terms, span),
            _ => self.forbid_all(),
        }
    }

    pub fn add_all_different(&mut self, variables: &[usize]) -> Result<()> {
        let sizes = variables.iter().map(|&variable| self.builder.shape().size(variable));
        let (terms, rows) = (sizes.clone().sum(), sizes.max().unwrap_or(0));
        self.hold::<Term>(terms).and(self.hold::<(usize, Span)>(rows))?;
        self.builder.add_all_different(variables)
    }

    /// Makes every assignment infeasible. It takes a row, since a host can replace any cost.
    pub fn forbid_all(&mut self) -> Result<()> {
        self.builder.add_span(&[], Span::new(Relation::AtLeast, 1))
    }

    /// Starts a table that costs `default` everywhere.
    #[inline]
    pub fn fill(&mut self, scope: &Scope, default: Cost) -> Result<()> {
        self.imply(scope)?;
        self.table.refill(scope.entries(), default)
    }

    /// Adds the table to the model.
    pub fn commit(&mut self, scope: &Scope) -> Result<()> {
        match scope.arity {
            0 => self.builder.add_constant(self.table[0]),
            1 => self.builder.add_unary(scope.variable(0), &self.table),
            _ => self.builder.add_pairwise(scope.variable(0), scope.variable(1), view(&self.table, scope)?),
        }
    }

    /// Stores the table, which is on two variables, for [`Draft::reuse`].
    pub fn share(&mut self, scope: &Scope) -> Result<SharedTable> {
        // A pair in the other order takes a transposed copy.
        self.spend(scope.entries())?;
        self.builder.share_table(view(&self.table, scope)?)
    }

    pub fn reuse(&mut self, scope: &Scope, table: SharedTable) -> Result<()> {
        self.builder.add_shared(scope.variable(0), scope.variable(1), table)
    }

    /// A number of the file as a cost that is not above it.
    #[inline(always)]
    pub fn cost(&mut self, number: Decimal) -> Result<Cost> {
        let Some((cost, places)) = number.to_cost() else {
            self.places = None;
            self.has_coarse_costs |=
                number.exponent + i64::from(number.digits.max(1).ilog10()) >= COARSE_EXPONENT;
            return Cost::from(number.below().max(f64::MIN)).checked();
        };
        self.places = self.places.filter(|_| places <= MAX_GRID_PLACES).map(|most| most.max(places));
        Ok(cost)
    }

    pub fn finish(mut self) -> Result<Model> {
        // A slice can share a table with an edit, which would hide which costs are still as written.
        let slices = matches!(self.written, Written::Unneeded);
        let mut source = std::mem::take(&mut self.source);
        let coarse = "some large numbers are too long to keep, and are rounded; bounds hold, but a cost can be too good";
        source.warnings.extend(self.has_coarse_costs.then(|| coarse.to_owned()));
        Ok(self.build(slices)?.read_from(source))
    }

    fn build(mut self, slices: bool) -> Result<Model> {
        self.commit_functions(slices)?;
        let summed = self.builder.entries_to_sum();
        self.spend(summed)?;
        self.builder.set_decimal_places(self.places.unwrap_or(0));
        let model = self.builder.build()?;
        Ok(match self.written {
            Written::Unneeded => model,
            Written::Same => model.clone().written_as(model),
            Written::Apart(boxed) => {
                let [draft] = *boxed;
                model.written_as(draft.build(slices)?)
            }
        })
    }
}

fn view<'a>(table: &'a [Cost], scope: &Scope) -> Result<ArrayView2<'a, Cost>> {
    ArrayView2::from_shape((scope.size(0), scope.size(1)), table)
        .map_err(|error| Error::new(ErrorKind::Parse, error.to_string()))
}
