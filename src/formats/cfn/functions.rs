//! Parsing the functions of a cfn file.

use super::fields::Fields;
use super::globals;
use super::goal::{FORBIDDEN, Goal, Units};
use super::network::{Body, Function, Network, Variables, Waiting};
use super::tokens::{Syntax, Tokens, closes, opens};
use super::variables::Names;
use crate::base::{Grow, Result, ensure};
use crate::formats::draft::{Draft, PAIR, Scope};
use crate::formats::formula::Formula;
use crate::formats::global::{self, Global};
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::unexpected;
use crate::model;

struct Parser<'p, 'r, 'a> {
    tokens: &'p mut Tokens<'r, 'a>,
    draft: &'p mut Draft,
    goal: &'p mut Goal,
    names: &'p mut Names<'a>,
    costs: Vec<Units>,
    larger: Vec<model::Function>,
    waiting: Vec<Waiting>,
    /// Of the function being read.
    variables: Vec<usize>,
    /// The formulas that toulbar2 reads the other way round.
    reversed: Tally,
}

/// The five fields that a function can have.
type FunctionFields = Fields<5>;

#[derive(Clone, Copy)]
enum Layout<'a> {
    Dense,
    /// With its default cost.
    Sparse(Units),
    Borrowed,
    /// With its keyword.
    Formula(&'a [u8]),
}

pub fn read<'a>(
    tokens: &mut Tokens<'_, 'a>,
    draft: &mut Draft,
    goal: &mut Goal,
    names: &mut Names<'a>,
) -> Result<Network<'a>> {
    tokens.open()?;
    let (costs, larger, waiting, variables, reversed) = Default::default();
    let mut parser = Parser { tokens, draft, goal, names, costs, larger, waiting, variables, reversed };
    let mut functions = Vec::new();
    loop {
        // toulbar2 needs no closing brackets.
        let Some(token) = parser.tokens.next() else {
            let (words, message) =
                (&parser.tokens.words, "the list of functions is not closed, so the file may be cut short");
            parser.draft.warn(words, words.place(), message);
            break;
        };
        if closes(token) {
            break;
        }
        let (name, place) = (if opens(token) { &[] } else { token }, parser.tokens.words.place());
        let parsed = parser.function(name);
        let (scope, body) = parsed.map_err(|error| error.at(Function::title(name, functions.len())))?;
        functions.try_push(Function { name, place, scope, body })?;
    }
    parser.reversed.warn(parser.tokens.words, parser.draft, |count| {
        format!(
            "the file has {} with `<=` or `<`, read as toulbar2's manual defines them, but its cfn reader turns them \
             round; `>=` or `>` on the swapped scope, with the constant negated, means the same to both",
            counted(count, "formula")
        )
    });
    let Parser { costs, larger, waiting, .. } = parser;
    Ok(Network { variables: draft.variables(), functions, costs, larger, waiting })
}

impl<'a> Parser<'_, '_, 'a> {
    fn function(&mut self, name: &[u8]) -> Result<(Variables, Body<'a>)> {
        if !name.is_empty() {
            self.tokens.open()?;
        }
        let mut fields = Fields::find(self.tokens, ["scope", "defaultcost", "type", "costs", "params"])?;
        fields.enter(self.tokens, "scope")?;
        self.read_variables()?;
        let mut buffer = Vec::new();
        let layout = match self.layout(&mut fields)? {
            Layout::Formula(keyword) => match Global::named(keyword) {
                Some(kind) => {
                    fields.enter(self.tokens, "params")?;
                    let reader = (&mut *self.tokens, &mut *self.names, &mut *self.goal);
                    let found = globals::read(reader, self.draft, (keyword, kind), &self.variables)?;
                    let waiting = found.as_ref().map(|_| self.waiting.len());
                    found.map_or(Ok(()), |found| self.waiting.try_push(found))?;
                    fields.close(self.tokens)?;
                    return Ok((Variables::Few(Scope::EMPTY), Body::Global { waiting }));
                }
                None => Layout::Formula(self.tokens.meaning(keyword, &mut buffer)?),
            },
            other => other,
        };
        let start = self.costs.len();
        let is_larger = self.variables.len() > PAIR;
        let mut few = self.variables.iter().filter(|_| !is_larger);
        let scope = few.try_fold(Scope::EMPTY, |scope, &next| self.draft.widen(scope, next))?;
        let variables = if is_larger { Variables::Many(self.larger.len()) } else { Variables::Few(scope) };
        match layout {
            _ if is_larger => self.larger(layout)?,
            Layout::Dense => self.dense(scope.entries())?,
            Layout::Sparse(default) => self.sparse(&scope, default)?,
            Layout::Formula(keyword) => self.formula(&scope, keyword, &mut fields)?,
            Layout::Borrowed => {}
        }
        let body = match layout {
            Layout::Borrowed => Body::Borrowed { from: self.tokens.token("a list of costs")? },
            _ => Body::Own { start, end: self.costs.len() },
        };
        fields.close(self.tokens).map(|()| (variables, body))
    }

    /// Reads a function of three or more variables. The network's costs get each of its costs too.
    fn larger(&mut self, layout: Layout<'_>) -> Result<()> {
        if let Layout::Formula(keyword) = layout {
            return Err(global::unsupported(keyword));
        }
        let mut function = model::Function::on(self.draft.builder.shape(), &self.variables)?;
        let start = self.costs.len();
        match layout {
            Layout::Formula(_) | Layout::Borrowed => {}
            Layout::Dense => {
                function.check_tuples(function.entries())?;
                self.dense(function.entries())?;
                self.draft.table.clear();
                self.draft.table.make_room(function.entries())?;
                self.draft.table.extend(self.costs[start..].iter().map(|&units| self.goal.cost(units)));
                function.fill(&self.draft.table)?;
            }
            Layout::Sparse(default) => {
                self.tokens.open()?;
                function.default = self.goal.cost(default);
                self.costs.try_push(default)?;
                while let Some(mut token) = self.tokens.item()? {
                    function.push(|variable| self.value(variable, &mut token))?;
                    let units = self.goal.units(token, self.tokens.words)?;
                    self.costs.try_push(units)?;
                    function.set_last_cost(self.goal.cost(units));
                }
                ensure!(!function.sort()?, Parse, "a tuple is listed twice");
            }
        }
        self.larger.try_push(function)
    }

    fn read_variables(&mut self) -> Result<()> {
        self.tokens.open()?;
        self.variables.clear();
        while let Some(token) = self.tokens.item()? {
            self.variables.try_push(self.names.variable(token, self.tokens.words.place())?)?;
        }
        Ok(())
    }

    /// Reads up to the value of `costs`, or past the keyword.
    fn layout(&mut self, fields: &mut FunctionFields) -> Result<Layout<'a>> {
        let tokens = &mut *self.tokens;
        let (is_sparse, is_formula) = match (tokens.syntax, tokens.peek(0)) {
            (Syntax::Bare, [b'0'..=b'9' | b'+' | b'-' | b'.', ..]) => (true, false),
            (Syntax::Bare, first) => (false, !opens(first) && opens(tokens.peek(1))),
            _ => (fields.has(tokens, "defaultcost"), fields.has(tokens, "type")),
        };
        if is_formula {
            fields.enter(tokens, "type")?;
            return tokens.token("the type of the function").map(Layout::Formula);
        }
        if is_sparse {
            fields.enter(tokens, "defaultcost")?;
            let default = self.goal.units(tokens.token("a default cost")?, tokens.words)?;
            return fields.enter(tokens, "costs").map(|()| Layout::Sparse(default));
        }
        fields.enter(tokens, "costs")?;
        Ok(if opens(tokens.peek(0)) { Layout::Dense } else { Layout::Borrowed })
    }

    fn dense(&mut self, needed: usize) -> Result<()> {
        self.tokens.open()?;
        let start = self.costs.len();
        loop {
            let units = if let Some(number) = self.tokens.number() {
                self.goal.units_of(number, self.tokens.words)?
            } else {
                let Some(token) = self.tokens.item()? else { break };
                self.goal.units(token, self.tokens.words)?
            };
            self.costs.try_push(units)?;
        }
        let count = self.costs.len() - start;
        ensure!(count == needed, Parse, "the table has {count} costs, but its variables need {needed}");
        Ok(())
    }

    /// Reads the value in `token`, and puts the next token there.
    #[inline]
    fn value(&mut self, variable: usize, token: &mut &'a [u8]) -> Result<usize> {
        let value = self.names.value(variable, token)?;
        *token = self.tokens.token("the rest of a tuple")?;
        Ok(value)
    }

    fn sparse(&mut self, scope: &Scope, default: Units) -> Result<()> {
        self.tokens.open()?;
        let start = self.append(scope, default)?;
        while let Some(mut token) = self.tokens.item()? {
            let index = scope.tuple(|variable| self.value(variable, &mut token))?;
            let entry = &mut self.costs[start + index];
            ensure!(*entry == default, Parse, "a tuple is listed twice");
            *entry = self.goal.units(token, self.tokens.words)?;
        }
        Ok(())
    }

    fn formula(&mut self, scope: &Scope, keyword: &[u8], fields: &mut FunctionFields) -> Result<()> {
        let mut opened = false;
        // The keyword is judged before the parameters, whose layout differs for global functions.
        let formula = Formula::read(keyword, scope, || {
            if !std::mem::replace(&mut opened, true) {
                fields.enter(self.tokens, "params")?;
                self.tokens.open()?;
            }
            self.tokens.token("a parameter")
        })?;
        if let Some(token) = self.tokens.item()? {
            return Err(unexpected(token, "the end of the parameters"));
        }
        if keyword.starts_with(b"<") {
            self.reversed.note(self.tokens.words.place());
        }
        let plain = self.goal.places == 0 && !self.goal.maximise;
        ensure!(plain, Parse, "a formula needs a minimisation whose bound has no decimal places");
        let start = self.append(scope, FORBIDDEN)?;
        for (entry, cost) in self.costs[start..].iter_mut().zip(formula.costs(scope)) {
            ensure!(cost < Some(FORBIDDEN.into()), Limit, "a cost of the formula passes 64 bits");
            *entry = cost.map_or(FORBIDDEN, |cost| cost as Units);
        }
        Ok(())
    }

    /// Appends a table that costs `default` everywhere, and says where it starts.
    fn append(&mut self, scope: &Scope, default: Units) -> Result<usize> {
        // It counts twice, being held here and in the model.
        self.draft.imply(scope)?;
        self.draft.imply(scope)?;
        let start = self.costs.len();
        self.costs.try_resize(start + scope.entries(), default)?;
        Ok(start)
    }
}
