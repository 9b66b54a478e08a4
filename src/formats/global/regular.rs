//! The `regular` family: the values of the variables spell a word of an automaton.

use super::parameters::{Amount, INFINITE, Parameters};
use super::rewriter::{Layers, Move, Rewriter};
use crate::base::limits::MAX_DOMAIN;
use crate::base::{Grow, Result, copied, ensure, filled};
use crate::formats::draft::Draft;

/// Each list is in order, and has only what is not forbidden.
pub struct Automaton {
    members: Vec<usize>,
    states: usize,
    starts: Vec<(usize, Amount)>,
    ends: Vec<(usize, Amount)>,
    /// A state, the next state, and the value between them.
    transitions: Vec<([usize; 3], Amount)>,
    /// Of taking a transition on another value than its own.
    price: Amount,
    /// Whether the metric is `edit`, which is read only as a constraint.
    edits: bool,
    /// Whether some transition led to a state past the last.
    has_carry: bool,
}

impl Automaton {
    pub fn read<'a, P: Parameters<'a>>(
        from: &mut P,
        draft: &Draft,
        keyword: &[u8],
        scope: &[usize],
    ) -> Result<Self> {
        let is_weighted = keyword == b"wregular";
        let (edits, price) = if is_weighted {
            (false, INFINITE)
        } else {
            let metric = from.metric(if keyword == b"sregular" { &["var", "edit"] } else { &["var"] })?;
            (metric == "edit", from.field("cost")?.price()?)
        };
        let states = from.field("nb_states")?.index("the number of states")?;
        ensure!(states <= MAX_DOMAIN, Limit, "{states} states pass the limit of {MAX_DOMAIN}");
        let checked = |state: usize| {
            ensure!(state < states, Parse, "state {state} is out of range: the automaton has {states}");
            Ok(state)
        };
        let state = |from: &mut P| checked(from.index("a state")?);
        let (mut starts, mut ends, mut transitions) = (Vec::new(), Vec::new(), Vec::new());
        for (tag, list) in [("starts", &mut starts), ("ends", &mut ends)] {
            from.field(tag)?.list(|from| {
                if is_weighted {
                    from.group(|from| list.try_push((state(from)?, from.cost()?)))
                } else {
                    list.try_push((state(from)?, 0))
                }
            })?;
        }
        // With none, toulbar2 lets `wregular` start anywhere, and the others nowhere.
        ensure!(!starts.is_empty(), Unsupported, "an automaton with no initial state is not supported");
        let narrowest = scope.iter().map(|&variable| draft.builder.shape().size(variable)).min().unwrap_or(0);
        let mut has_carry = false;
        from.field("transitions")?.list(|from| {
            from.group(|from| {
                let (before, value, after) =
                    (state(from)?, from.index("a value index")?, from.index("a state")?);
                // toulbar2's `wregular` carries a state past the last into the value, and one of its examples has that.
                let carried = value.saturating_add(after / states);
                let carries = is_weighted && after >= states && carried < narrowest;
                has_carry |= carries;
                let (value, after) =
                    if carries { (carried, after % states) } else { (value, checked(after)?) };
                transitions.try_push(([before, after, value], if is_weighted { from.cost()? } else { 0 }))
            })
        })?;
        tidy(&mut starts).and(tidy(&mut ends)).and(tidy(&mut transitions))?;
        Ok(Self { members: copied(scope)?, states, starts, ends, transitions, price, edits, has_carry })
    }

    /// At most 0, and at most the cost of any part of a path.
    pub fn least(&self) -> Amount {
        fn least<T>(list: &[(T, Amount)]) -> Amount {
            list.iter().fold(0, |least, item| least.min(item.1))
        }
        least(&self.starts) + least(&self.ends) + least(&self.transitions) * self.members.len() as Amount
    }

    pub fn add_to(&self, rewriter: &mut Rewriter<'_>) -> Result<()> {
        if self.has_carry {
            rewriter.carries.note(rewriter.place);
        }
        let is_hard = self.price >= rewriter.room;
        ensure!(is_hard || !self.edits, Unsupported, "its cost is too low to forbid, which `edit` needs");
        let paths = Paths { automaton: self, price: if is_hard { INFINITE } else { self.price } };
        let Some(entries) = rewriter.small_table(&self.members) else {
            return rewriter.add_chain(&self.members, &paths).map(drop);
        };
        let steps = (self.members.len() + 2) * (self.states + self.transitions.len());
        let mut buffers = [filled(self.states, 0)?, filled(self.states, 0)?];
        rewriter.add_table(&self.members, (entries, steps), |word| paths.cheapest(word, &mut buffers))
    }
}

fn tidy<T: Ord>(list: &mut Vec<(T, Amount)>) -> Result<()> {
    list.sort_unstable();
    list.dedup();
    let is_clear = list.windows(2).all(|pair| pair[0].0 != pair[1].0);
    ensure!(is_clear, Parse, "a state or a transition is listed with two costs");
    list.retain(|item| item.1 != INFINITE);
    Ok(())
}

fn cost_of(list: &[(usize, Amount)], state: usize) -> Amount {
    list.binary_search_by_key(&state, |item| item.0).map_or(INFINITE, |at| list[at].1)
}

/// A negative cost must not make an infinite one finite.
fn plus(a: Amount, b: Amount) -> Amount {
    if a.max(b) == INFINITE { INFINITE } else { a + b }
}

/// An automaton whose price is infinite if it forbids.
struct Paths<'p> {
    automaton: &'p Automaton,
    price: Amount,
}

impl Paths<'_> {
    fn cheapest(&self, word: &[usize], [reached, next]: &mut [Vec<Amount>; 2]) -> Amount {
        reached.iter_mut().enumerate().for_each(|(state, cost)| *cost = self.first_cost(state));
        for &letter in word {
            next.fill(INFINITE);
            for &([before, after, value], cost) in &self.automaton.transitions {
                let step = if value == letter { cost } else { self.price };
                next[after] = next[after].min(plus(reached[before], step));
            }
            std::mem::swap(reached, next);
        }
        self.automaton.ends.iter().map(|&(state, cost)| plus(reached[state], cost)).min().unwrap_or(INFINITE)
    }

    /// The pairs of states between which any value can pass, at the price.
    fn links(&self) -> impl Iterator<Item = [usize; 3]> {
        let priced = if self.price == INFINITE { &[][..] } else { &self.automaton.transitions };
        priced.chunk_by(|a, b| a.0[..2] == b.0[..2]).map(|alike| alike[0].0)
    }
}

impl Layers for Paths<'_> {
    fn states(&self, _: usize) -> usize {
        self.automaton.states
    }

    fn first_cost(&self, state: usize) -> Amount {
        cost_of(&self.automaton.starts, state)
    }

    fn last_cost(&self, state: usize) -> Amount {
        cost_of(&self.automaton.ends, state)
    }

    fn most_moves(&self, _: usize, size: usize) -> usize {
        self.links().count().saturating_mul(size).saturating_add(self.automaton.transitions.len())
    }

    fn moves(&self, _: usize, size: usize, mut visit: impl FnMut(Move, Amount) -> Result<()>) -> Result<()> {
        for [before, after, _] in self.links() {
            (0..size).try_for_each(|value| visit([before, value, after], self.price))?;
        }
        let mut possible = self.automaton.transitions.iter().filter(|transition| transition.0[2] < size);
        possible.try_for_each(|&([before, after, value], cost)| visit([before, value, after], cost))
    }
}
