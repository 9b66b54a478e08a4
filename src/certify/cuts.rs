//! Inequalities that hold for every assignment. A cut is only named, in the model's own values, and is spelled out here.
//! So any words name a true inequality or none, at any node.

use crate::base::{Grow, Result};
use crate::model::Model;
use crate::node::{Inside, Node, SETTLED};

/// The most variables in a clique.
pub(crate) const MOST_MEMBERS: usize = 64;
/// The most values in a clique of conflicts.
pub(crate) const MOST_CONFLICTS: usize = 128;
/// A cut's first word holds its family in this many low bits and the highest, and between those the number of its other words.
const FAMILY_BITS: u32 = 2;
const HIGHEST_BIT: u32 = u32::BITS - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// Each word is twice a value, plus 1 if its indicator is to differ from the next one's. A value that the model lacks
    /// is never taken. Around a cycle, indicators differ an even number of times, so an odd plan fails somewhere.
    Cycle,
    /// Each word is a variable. With more variables than labels, some pairs have the same label.
    Clique,
    /// Two values with one label. If both are taken, their variables have the same label.
    Label,
    /// Values in rising order. Those that are taken are at most one more than the pairs of them. So where each pair
    /// is forbidden, at most one is taken.
    Conflict,
    /// Each word is a variable. If each has the label of the next, the last has that of the first.
    Partition,
    /// Two variables, and then labels in rising order. If the first takes one of those and the second does not, their
    /// labels differ.
    Split,
}

impl Family {
    const ALL: [Self; 6] =
        [Self::Cycle, Self::Clique, Self::Label, Self::Conflict, Self::Partition, Self::Split];
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut<'a> {
    pub family: Family,
    pub words: &'a [u32],
}

impl Cut<'_> {
    /// For a cycle, a value that no model has.
    pub const NEVER: u32 = u32::MAX / 2;

    /// The fewest pairs of the same label among `members` variables with `labels` between them: they are spread evenly.
    pub fn least_pairs(members: usize, labels: usize) -> usize {
        let (each, fuller) = (members / labels, members % labels);
        labels * (each * each.saturating_sub(1) / 2) + fuller * each
    }
}

/// A list of cuts with a weight for each.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cuts {
    pub words: Vec<u32>,
    pub weights: Vec<f64>,
}

impl Cuts {
    pub fn clear(&mut self) {
        self.words.clear();
        self.weights.clear();
    }

    /// Adds a cut, or changes nothing.
    pub fn push(&mut self, cut: Cut<'_>, weight: f64) -> Result<()> {
        self.words.make_room(1 + cut.words.len())?;
        self.weights.try_push(weight)?;
        let (high, low) = (cut.family as u32 >> FAMILY_BITS, cut.family as u32 % (1 << FAMILY_BITS));
        self.words.push(high << HIGHEST_BIT | (cut.words.len() as u32) << FAMILY_BITS | low);
        self.words.extend_from_slice(cut.words);
        Ok(())
    }

    /// It ends at the first word that starts no cut.
    pub fn iter(&self) -> impl Iterator<Item = (Cut<'_>, f64)> {
        let mut rest = &self.words[..];
        self.weights.iter().map_while(move |&weight| {
            let (first, later) = rest.split_first()?;
            let number = (first >> HIGHEST_BIT << FAMILY_BITS) + first % (1 << FAMILY_BITS);
            let family = *Family::ALL.get(number as usize)?;
            let words;
            (words, rest) = later.split_at_checked(((first % (1 << HIGHEST_BIT)) >> FAMILY_BITS) as usize)?;
            Some((Cut { family, words }, weight))
        })
    }
}

/// Something that is 0 or 1 in each assignment of a node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    /// One of the node's values is taken.
    Value(usize),
    /// Just one of two values is taken: one of a link's first variable, and one of its second.
    Differ { link: usize, values: [usize; 2] },
    /// The same for two values inside a factor.
    Apart(Inside),
    /// Both of two values of a link are taken.
    Both { link: usize, values: [usize; 2] },
    /// A link's variables have the same label.
    Same { link: usize },
}

/// The indicator of one of the model's values at a node.
#[derive(Clone, Copy, Debug)]
pub(super) enum Indicator {
    Fixed(bool),
    Free { variable: u32, value: u32 },
}

/// One cut at a node: `constant`, plus each term times its sign, is never negative.
#[derive(Debug, Default)]
pub(crate) struct Spelling {
    pub constant: i64,
    pub terms: Vec<(Term, i8)>,
    indicators: Vec<Indicator>,
}

impl Spelling {
    /// A cut holds whatever values the settled variables take, so it holds for the node's choices.
    pub fn load(&mut self, model: &Model, node: &Node) -> Result<()> {
        self.indicators.refill(model.values(), Indicator::Fixed(false))?;
        for (variable, (&place, &choice)) in node.places.iter().zip(&node.choices).enumerate() {
            if place == SETTLED {
                self.indicators[model.shape.start(variable) + choice] = Indicator::Fixed(true);
                continue;
            }
            for (value, name) in node.values(place as usize).zip(node.model_values(model, place as usize)) {
                self.indicators[name] = Indicator::Free { variable: place, value: value as u32 };
            }
        }
        Ok(())
    }

    /// False if the words name no cut, or one on a pair that has no table or small factor.
    pub fn spell(&mut self, model: &Model, node: &Node, cut: Cut<'_>) -> Result<bool> {
        self.terms.clear();
        self.constant = 0;
        self.terms.make_room(2 * cut.words.len() + cut.words.len().min(MOST_CONFLICTS).pow(2))?;
        let spelled = match cut.family {
            Family::Cycle => self.cycle(node, cut.words),
            Family::Clique => self.clique(model, node, cut.words),
            Family::Label => self.label(model, node, cut.words),
            Family::Conflict => self.conflict(node, cut.words),
            Family::Partition => self.partition(model, node, cut.words),
            Family::Split => self.split(model, node, cut.words),
        };
        Ok(spelled.is_some())
    }

    fn cycle(&mut self, node: &Node, words: &[u32]) -> Option<()> {
        let mut changes = 0;
        for (word, next) in words.iter().zip(words.iter().skip(1).chain(words.first())) {
            changes += i64::from(word % 2);
            let ends = [word, next].map(|word| self.indicator(*word as usize / 2));
            self.add_difference(node, ends, if word % 2 == 1 { -1 } else { 1 })?;
        }
        self.constant += changes - 1;
        (changes % 2 == 1).then_some(())
    }

    fn clique(&mut self, model: &Model, node: &Node, members: &[u32]) -> Option<()> {
        if members.len() > MOST_MEMBERS || members.iter().any(|&member| member as usize >= model.variables())
        {
            return None;
        }
        let labels = members.iter().map(|&member| model.shape.size(member as usize)).max()?;
        self.constant -= Cut::least_pairs(members.len(), labels) as i64;
        for (place, &one) in members.iter().enumerate() {
            members[..place]
                .iter()
                .try_for_each(|&other| self.add_same(model, node, [one as usize, other as usize], 1))?;
        }
        Some(())
    }

    fn label(&mut self, model: &Model, node: &Node, words: &[u32]) -> Option<()> {
        let &[first, second] = words else { return None };
        let (one, other) = (model.shape.locate(first as usize)?, model.shape.locate(second as usize)?);
        self.constant += 1;
        words.iter().for_each(|&value| self.add(self.indicator(value as usize), -1));
        self.add_same(model, node, [one.0, other.0], 1).filter(|()| one.1 == other.1)
    }

    fn partition(&mut self, model: &Model, node: &Node, path: &[u32]) -> Option<()> {
        let (&first, &last) = path.first().zip(path.last())?;
        self.constant += path.len() as i64 - 2;
        self.add_same(model, node, [first as usize, last as usize], 1)?;
        path.windows(2)
            .try_for_each(|step| self.add_same(model, node, [step[0] as usize, step[1] as usize], -1))
    }

    fn split(&mut self, model: &Model, node: &Node, words: &[u32]) -> Option<()> {
        let (ends, labels) = words.split_first_chunk::<2>()?;
        let ends = ends.map(|end| end as usize);
        self.constant += 1;
        self.add_same(model, node, ends, -1).filter(|()| labels.is_sorted_by(|low, high| low < high))?;
        for (variable, sign) in ends.into_iter().zip([-1, 1]) {
            for value in labels.iter().filter_map(|&label| model.shape.values(variable).nth(label as usize)) {
                self.add(self.indicator(value), sign);
            }
        }
        Some(())
    }

    fn conflict(&mut self, node: &Node, values: &[u32]) -> Option<()> {
        if values.len() > MOST_CONFLICTS || !values.is_sorted_by(|one, next| one < next) {
            return None;
        }
        self.constant += 1;
        for (place, &value) in values.iter().enumerate() {
            let own = self.indicator(value as usize);
            self.add(own, -1);
            for &earlier in &values[..place] {
                self.add_product(node, [self.indicator(earlier as usize), own])?;
            }
        }
        Some(())
    }

    /// Adds whether two indicators are both 1. They are of different values, in rising order.
    fn add_product(&mut self, node: &Node, ends: [Indicator; 2]) -> Option<()> {
        match ends {
            [Indicator::Fixed(false), _] | [_, Indicator::Fixed(false)] => {}
            [Indicator::Fixed(true), other] | [other, Indicator::Fixed(true)] => self.add(other, 1),
            [Indicator::Free { variable: one, .. }, Indicator::Free { variable: other, .. }]
                if one == other => {}
            [
                Indicator::Free { variable: one, value: first },
                Indicator::Free { variable: other, value: second },
            ] => {
                let (link, values) =
                    (node.link(one as usize, other as usize)?, [first as usize, second as usize]);
                self.terms.push((Term::Both { link, values }, 1));
            }
        }
        Some(())
    }

    pub(super) fn indicator(&self, value: usize) -> Indicator {
        self.indicators.get(value).copied().unwrap_or(Indicator::Fixed(false))
    }

    fn add(&mut self, indicator: Indicator, sign: i8) {
        match indicator {
            Indicator::Fixed(is_taken) => self.constant += i64::from(sign) * i64::from(is_taken),
            Indicator::Free { value, .. } => self.terms.push((Term::Value(value as usize), sign)),
        }
    }

    /// Adds whether two indicators differ.
    fn add_difference(&mut self, node: &Node, ends: [Indicator; 2], sign: i8) -> Option<()> {
        match ends {
            [Indicator::Fixed(false), other] | [other, Indicator::Fixed(false)] => self.add(other, sign),
            [Indicator::Fixed(true), other] | [other, Indicator::Fixed(true)] => {
                self.constant += i64::from(sign);
                self.add(other, -sign);
            }
            [
                Indicator::Free { variable: one, value: first },
                Indicator::Free { variable: other, value: second },
            ] => {
                let (one, other, values) =
                    (one as usize, other as usize, [first.min(second) as usize, first.max(second) as usize]);
                let inside = || {
                    let (factor, layers) = node.common_factor(one, other).filter(|_| one != other)?;
                    let labels =
                        [first - node.values(one).start as u32, second - node.values(other).start as u32];
                    Some(Term::Apart(Inside {
                        factor,
                        members: [0, 1].map(|end| (layers[end], labels[end])),
                    }))
                };
                self.terms.push((
                    node.link(one, other).map(|link| Term::Differ { link, values }).or_else(inside)?,
                    sign,
                ));
            }
        }
        Some(())
    }

    /// Adds whether two of the model's variables have the same label.
    fn add_same(&mut self, model: &Model, node: &Node, [one, other]: [usize; 2], sign: i8) -> Option<()> {
        match [(one, *node.places.get(one)?), (other, *node.places.get(other)?)] {
            [(settled, SETTLED), (other, _)] | [(other, _), (settled, SETTLED)] => {
                let value = model.shape.values(other).nth(node.choices[settled]);
                self.add(self.indicator(value.unwrap_or(usize::MAX)), sign);
            }
            [(_, one), (_, other)] => {
                self.terms.push((Term::Same { link: node.link(one as usize, other as usize)? }, sign))
            }
        }
        Some(())
    }
}
