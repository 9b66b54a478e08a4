//! Which recoded variable stands for which of the given ones.

use super::postsolve::Postsolve;
use crate::base::{Grow, Result, filled};
use crate::model::Shape;

/// A given variable within a recoded one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub variable: usize,
    /// Among several members, the value that at most one of them takes. The other is its *cold* value.
    pub hot: usize,
}

/// A recoded variable is a given one, or is *merged* from several binary ones. Label `i` of a merged variable makes
/// member `i` hot and the others cold. A last label may leave them all cold.
#[derive(Debug)]
pub(crate) struct Coding {
    pub shape: Shape,
    pub(super) postsolve: Postsolve,
    members: Vec<Member>,
    starts: Vec<usize>,
    /// For each given variable, its recoded one and its place among the members.
    homes: Vec<(usize, usize)>,
}

impl Coding {
    /// For this many given variables, each of which must then be pushed once.
    pub(super) fn new(variables: usize) -> Result<Self> {
        let (homes, mut members) = (filled(variables, (0, 0))?, Vec::new());
        members.make_room(variables)?;
        Ok(Self {
            shape: Shape::default(),
            postsolve: Postsolve::default(),
            members,
            starts: filled(1, 0)?,
            homes,
        })
    }

    pub(super) fn push(&mut self, members: &[Member], size: usize) -> Result<()> {
        for (place, &member) in members.iter().enumerate() {
            self.homes[member.variable] = (self.shape.variables(), place);
            self.members.try_push(member)?;
            if members.len() > 1 {
                self.postsolve.merge(member.variable, member.hot, members[0].variable, place)?;
            }
        }
        self.postsolve.keep(members[0].variable)?;
        self.starts.try_push(self.members.len())?;
        self.shape.extend([size].into_iter())
    }

    /// If not, the variables and the values keep their numbers.
    pub fn merges_any(&self) -> bool {
        self.shape.variables() < self.homes.len()
    }

    pub fn is_merged(&self, recoded: usize) -> bool {
        self.members(recoded).len() > 1
    }

    pub fn members(&self, recoded: usize) -> &[Member] {
        &self.members[self.starts[recoded]..self.starts[recoded + 1]]
    }

    /// The recoded variable of a given one.
    pub fn home(&self, variable: usize) -> usize {
        self.homes[variable].0
    }

    /// The value of a given variable when its recoded one has `label`.
    pub fn value(&self, variable: usize, label: usize) -> usize {
        let (recoded, place) = self.homes[variable];
        match self.members(recoded) {
            [_] => label,
            members if label == place => members[place].hot,
            members => 1 - members[place].hot,
        }
    }

    /// The value from which a given variable's costs are measured. Each of its others comes from just one label.
    pub(super) fn base(&self, variable: usize) -> usize {
        let (recoded, place) = self.homes[variable];
        if self.is_merged(recoded) { 1 - self.members(recoded)[place].hot } else { 0 }
    }

    /// The labels that take a given variable off its base.
    pub(super) fn departures(&self, variable: usize) -> std::ops::Range<usize> {
        let (recoded, place) = self.homes[variable];
        if self.is_merged(recoded) { place..place + 1 } else { 1..self.shape.size(recoded) }
    }

    /// The given variable that a label takes off its base, and the value that it gets.
    pub(super) fn departure(&self, recoded: usize, label: usize) -> Option<(usize, usize)> {
        match self.members(recoded) {
            [only] => (label > 0).then_some((only.variable, label)),
            members => members.get(label).map(|member| (member.variable, member.hot)),
        }
    }

    /// Writes the labels of a given assignment. False if it has none, since it breaks a row that merged variables.
    pub(super) fn encode(&self, assignment: &[usize], labels: &mut [usize]) -> bool {
        (0..self.shape.variables()).all(|recoded| {
            let members = self.members(recoded);
            let hot = members.iter().position(|member| assignment[member.variable] == member.hot);
            let label =
                if let [only] = members { assignment[only.variable] } else { hot.unwrap_or(members.len()) };
            labels[recoded] = label;
            label < self.shape.size(recoded)
                && members
                    .iter()
                    .all(|member| self.value(member.variable, label) == assignment[member.variable])
        })
    }

    /// Writes a flag for each recoded value: whether all the `given` values that it stands for are `allowed`.
    pub(super) fn encode_domains(&self, given: &Shape, allowed: &[bool], out: &mut [bool]) {
        for recoded in 0..self.shape.variables() {
            let (members, flags) = (self.members(recoded), &mut out[self.shape.values(recoded)]);
            if let [only] = members {
                flags.copy_from_slice(&allowed[given.values(only.variable)]);
                continue;
            }
            let allows_hot = |member: &Member| allowed[given.start(member.variable) + member.hot];
            let must_be_hot = |member: &Member| !allowed[given.start(member.variable) + 1 - member.hot];
            let forced = members.iter().filter(|member| must_be_hot(member)).count();
            flags.fill(forced == 0);
            for (flag, member) in flags.iter_mut().zip(members) {
                *flag = allows_hot(member) && forced == usize::from(must_be_hot(member));
            }
        }
    }

    /// Writes for each `given` value the `join` of the answers for the recoded values that stand for it.
    /// Joining `neutral` changes nothing.
    pub(super) fn spread<T: Copy>(
        &self,
        given: &Shape,
        answer: impl Fn(usize) -> T,
        (neutral, join): (T, impl Fn(T, T) -> T),
        out: &mut [T],
    ) {
        for recoded in 0..self.shape.variables() {
            let (members, values) = (self.members(recoded), self.shape.values(recoded));
            if let [only] = members {
                given.values(only.variable).zip(values).for_each(|(to, from)| out[to] = answer(from));
                continue;
            }
            // A member is cold under the labels before its own, and under those after.
            let mut before = neutral;
            for (member, value) in members.iter().zip(values.clone()) {
                let both = &mut out[given.values(member.variable)];
                (both[member.hot], both[1 - member.hot]) = (answer(value), before);
                before = join(before, both[member.hot]);
            }
            let mut after = values.skip(members.len()).map(&answer).fold(neutral, &join);
            for member in members.iter().rev() {
                let both = &mut out[given.values(member.variable)];
                both[1 - member.hot] = join(both[1 - member.hot], after);
                after = join(after, both[member.hot]);
            }
        }
    }
}
