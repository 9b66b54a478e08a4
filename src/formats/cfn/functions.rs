//! Parsing the functions of a cfn file.

use super::network::{Body, Function, Network, Variables};
use super::tokens::{Tokens, closes, opens};
use super::variables::Names;
use super::{FORBIDDEN, Goal, Units, globals};
use crate::base::{Grow, Result, ensure};
use crate::formats::draft::{Draft, PAIR, Scope};
use crate::formats::formula::Formula;
use crate::formats::global::{self, Global};
use crate::formats::words::unexpected;
use crate::model;

struct Parser<'p, 'r, 'a> {
    tokens: &'p mut Tokens<'r, 'a>,
    draft: &'p mut Draft,
    goal: &'p Goal,
    names: &'p Names<'a>,
    costs: Vec<Units>,
    larger: Vec<model::Function>,
    /// Of the function being read.
    variables: Vec<usize>,
}

#[derive(PartialEq)]
enum Layout {
    Dense,
    Sparse,
    Borrowed,
    Formula,
}

pub fn read<'a>(
    tokens: &mut Tokens<'_, 'a>,
    draft: &mut Draft,
    goal: &Goal,
    names: &Names<'a>,
) -> Result<Network<'a>> {
    tokens.tag("`functions`")?;
    tokens.open()?;
    let (costs, larger, variables) = Default::default();
    let mut parser = Parser { tokens, draft, goal, names, costs, larger, variables };
    let mut functions = Vec::new();
    // Published files end without the closing brackets.
    while let Some(token) = parser.tokens.next().filter(|token| !closes(token)) {
        let (name, place) = (if opens(token) { &[] } else { token }, parser.tokens.words.place());
        let parsed = parser.function(name);
        let (scope, body) = parsed.map_err(|error| error.at(Function::title(name, functions.len())))?;
        functions.try_push(Function { name, place, scope, body })?;
    }
    Ok(Network { functions, costs: parser.costs, larger: parser.larger })
}

impl<'a> Parser<'_, '_, 'a> {
    fn function(&mut self, name: &[u8]) -> Result<(Variables, Body<'a>)> {
        if !name.is_empty() {
            self.tokens.open()?;
        }
        self.read_variables()?;
        let layout = self.layout();
        if layout == Layout::Formula {
            let keyword = self.tokens.peek(self.tokens.tagged.into());
            if let Some(kind) = Global::named(keyword) {
                self.keyword()?;
                let price =
                    globals::read((self.tokens, self.names, self.goal), self.draft, kind, &self.variables)?;
                return self
                    .tokens
                    .close()
                    .map(|()| (Variables::Few(Scope::EMPTY), Body::Constraint { keyword, price }));
            }
        }
        let start = self.costs.len();
        let is_larger = self.variables.len() > PAIR;
        let mut few = self.variables.iter().filter(|_| !is_larger);
        let scope = few.try_fold(Scope::EMPTY, |scope, &next| self.draft.widen(scope, next))?;
        let variables = if is_larger { Variables::Many(self.larger.len()) } else { Variables::Few(scope) };
        match layout {
            _ if is_larger => self.larger(&layout)?,
            Layout::Dense => self.dense(scope.entries())?,
            Layout::Sparse => self.sparse(&scope)?,
            Layout::Formula => self.formula(&scope)?,
            Layout::Borrowed => {}
        }
        let mut body = Body::Own { start, end: self.costs.len() };
        if layout == Layout::Borrowed {
            self.tokens.tag("`costs`")?;
            body = Body::Borrowed { from: self.tokens.token("a list of costs")? };
        }
        self.tokens.close()?;
        Ok((variables, body))
    }

    /// Reads a function of three or more variables. The network's costs get each of its costs too.
    fn larger(&mut self, layout: &Layout) -> Result<()> {
        if *layout == Layout::Formula {
            return Err(global::unsupported(self.keyword()?));
        }
        let mut function = model::Function::on(self.draft.builder.shape(), &self.variables)?;
        let (start, goal) = (self.costs.len(), self.goal);
        match layout {
            Layout::Formula | Layout::Borrowed => {}
            Layout::Dense => {
                function.check_tuples(function.entries())?;
                self.dense(function.entries())?;
                self.draft.table.clear();
                self.draft.table.make_room(function.entries())?;
                self.draft.table.extend(self.costs[start..].iter().map(|&units| goal.cost(units)));
                function.fill(&self.draft.table)?;
            }
            Layout::Sparse => {
                let default = self.default()?;
                function.default = goal.cost(default);
                self.costs.try_push(default)?;
                while let Some(mut token) = self.tokens.item()? {
                    function.push(|variable| self.value(variable, &mut token))?;
                    self.costs.try_push(goal.units(token)?)?;
                    function.set_last_cost(goal.cost(self.costs[self.costs.len() - 1]));
                }
                ensure!(!function.sort()?, Parse, "a tuple is listed twice");
            }
        }
        self.larger.try_push(function)
    }

    fn read_variables(&mut self) -> Result<()> {
        self.tokens.tag("`scope`")?;
        self.tokens.open()?;
        self.variables.clear();
        while let Some(token) = self.tokens.item()? {
            self.variables.try_push(self.names.variable(token)?)?;
        }
        Ok(())
    }

    fn layout(&self) -> Layout {
        let (first, second) = (self.tokens.peek(0), || self.tokens.peek(1));
        match (self.tokens.tagged, first) {
            (true, b"defaultcost") | (false, [b'0'..=b'9' | b'+' | b'-' | b'.', ..]) => Layout::Sparse,
            (true, b"type") => Layout::Formula,
            (true, _) if opens(second()) => Layout::Dense,
            (false, _) if opens(first) => Layout::Dense,
            (false, _) if opens(second()) => Layout::Formula,
            _ => Layout::Borrowed,
        }
    }

    fn keyword(&mut self) -> Result<&'a [u8]> {
        self.tokens.tag("`type`")?;
        self.tokens.token("the type of the function")
    }

    fn dense(&mut self, needed: usize) -> Result<()> {
        self.tokens.tag("`costs`")?;
        self.tokens.open()?;
        let start = self.costs.len();
        while let Some(token) = self.tokens.item()? {
            self.costs.try_push(self.goal.units(token)?)?;
        }
        let count = self.costs.len() - start;
        ensure!(count == needed, Parse, "the table has {count} costs, but its variables need {needed}");
        Ok(())
    }

    /// Reads up to the first tuple.
    fn default(&mut self) -> Result<Units> {
        self.tokens.tag("`defaultcost`")?;
        let default = self.goal.units(self.tokens.token("a default cost")?)?;
        self.tokens.tag("`costs`")?;
        self.tokens.open().map(|()| default)
    }

    /// Reads the value in `token`, and puts the next token there.
    #[inline]
    fn value(&mut self, variable: usize, token: &mut &'a [u8]) -> Result<usize> {
        let value = self.names.value(variable, token)?;
        *token = self.tokens.token("the rest of a tuple")?;
        Ok(value)
    }

    fn sparse(&mut self, scope: &Scope) -> Result<()> {
        let default = self.default()?;
        let start = self.append(scope, default)?;
        while let Some(mut token) = self.tokens.item()? {
            let index = scope.tuple(|variable| self.value(variable, &mut token))?;
            let entry = &mut self.costs[start + index];
            ensure!(*entry == default, Parse, "a tuple is listed twice");
            *entry = self.goal.units(token)?;
        }
        Ok(())
    }

    fn formula(&mut self, scope: &Scope) -> Result<()> {
        let keyword = self.keyword()?;
        let mut opened = false;
        // The keyword is judged before the parameters, whose layout differs for global functions.
        let formula = Formula::read(keyword, scope, || {
            if !std::mem::replace(&mut opened, true) {
                self.tokens.tag("`params`")?;
                self.tokens.open()?;
            }
            self.tokens.token("a parameter")
        })?;
        if let Some(token) = self.tokens.item()? {
            return Err(unexpected(token, "the end of the parameters"));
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
