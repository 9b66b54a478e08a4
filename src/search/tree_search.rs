//! The subsolvers that branch.
//!
//! One tree has only the LP and depth-first branch and bound at its nodes. The other has the relaxation that leads at the
//! root, and takes the components one by one. Which is faster shows only when they run, so both do.

use super::components::Components;
use super::frontier::Tolerance;
use super::tree::Tree;
use crate::base::{Cause, Cost, Result};
use crate::relaxations::Call;
use crate::schedule::parameters::{DEPTH_FIRST_SETUPS, OUTDONE_LP, RESTART_GAIN, ROWS_CLOSED, TREE_GAIN};
use crate::schedule::{Bid, Effort, Threads, gain, lag};
use crate::state::Parts;
use crate::subsolvers::{Outline, Step, Subsolver, Tools, copy_work};

/// A tree that is likely to end takes the root's memory if less than one part in this many of the limit is free.
const TREE_PARTS: usize = 2;
/// The warm starts of an outline's leaves may take one part in this many of the limit.
const OUTLINE_PARTS: usize = 8;

pub(super) struct TreeSearch<'p> {
    pub most_nodes: u64,
    /// That for the first tree to follow, and then that of the last.
    pub outline: Option<Outline>,
    is_cheap: bool,
    components: Option<Components<'p>>,
    tree: Option<Tree>,
    planted: Planted,
    /// Of the present tree.
    work: u64,
    /// The count of fallbacks when the search began.
    fallbacks: u64,
    /// Whether memory has been short since. The root may then not have compared the relaxations.
    is_cramped: bool,
    is_done: bool,
}

/// How the root stood when a tree was planted.
#[derive(Clone, Copy)]
struct Planted {
    leader: Cause,
    is_cramped: bool,
    bound: Cost,
    values: usize,
}

impl<'p> TreeSearch<'p> {
    pub fn best_first(parts: Option<&'p Parts>, call: &mut Call<'_>) -> Result<Self> {
        let components = parts.map(|parts| Components::new(parts, call)).transpose()?.flatten();
        let planted = Planted { leader: Cause::Lp, is_cramped: false, bound: Cost::LOWEST, values: 0 };
        let fallbacks = call.shared.statistics.fallbacks;
        Ok(Self {
            fallbacks,
            is_cramped: false,
            most_nodes: 0,
            outline: None,
            is_cheap: false,
            components,
            tree: None,
            planted,
            work: 0,
            is_done: false,
        })
    }

    /// It is planted at once, so that its bound is its own.
    pub fn depth_first(tools: &mut Tools, call: &mut Call<'_>) -> Result<Self> {
        let mut search = Self { most_nodes: u64::MAX, is_cheap: true, ..Self::best_first(None, call)? };
        if search.has_two_trees(call) {
            search.plant(tools, call)?;
        }
        Ok(search)
    }

    /// Passes on what idle threads have found since its last step, and its counts.
    pub fn finish(&mut self, call: &mut Call<'_>) -> Result<()> {
        let result = self.grow(call, 0);
        self.fell(call);
        result
    }

    fn fell(&mut self, call: &mut Call<'_>) {
        if let Some(tree) = self.tree.take() {
            self.outline = tree.fell(&mut call.shared.statistics);
        }
    }

    /// Grows the present tree for about `work`, and drops it once it is complete.
    fn grow(&mut self, call: &mut Call<'_>, work: u64) -> Result<()> {
        let limits = (work, self.nodes_left(call));
        let Some(tree) = &mut self.tree else { return Ok(()) };
        let is_complete = match &mut self.components {
            Some(components) => {
                components.updated_piece(call)?.map_or(Ok(()), |piece| tree.adopt(piece))?;
                tree.grow(call, limits, |news, call| components.take(news, call))?
            }
            None => {
                tree.adopt(&call.ledger)?;
                tree.grow(call, limits, |news, call| {
                    news.give(&mut call.ledger);
                    Ok(())
                })?
            }
        };
        if is_complete {
            self.fell(call);
            self.is_done = self.components.as_mut().and_then(|components| components.piece.take()).is_none();
        }
        Ok(())
    }

    /// A named relaxation, or a limit on nodes, is meant for every node.
    fn has_two_trees(&self, call: &Call<'_>) -> bool {
        call.is_auto() && call.options.nodes.is_none() && !self.is_cramped
    }

    fn nodes_left(&self, call: &Call<'_>) -> u64 {
        self.most_nodes.saturating_sub(call.watch.progress.nodes)
    }

    /// `None` unless it has a tree on the whole root.
    fn bound(&self) -> Option<Cost> {
        self.tree.as_ref().filter(|_| self.components.is_none()).map(Tree::bound)
    }

    /// The gaps of components add up, but their trees do not multiply. Tables say nothing of what a branch under rows gains.
    fn width(&self, tools: &Tools, call: &Call<'_>) -> f64 {
        if self.components.is_some() || tools.solves_rows() { 1.0 } else { tools.root.width(call) }
    }

    /// How likely it is to be the faster tree, by how much of the LP's gap the root's relaxations have closed.
    fn promise(&self, tools: &Tools, call: &Call<'_>) -> f64 {
        let closed = match tools.root.leader {
            Cause::Lp => 0.0,
            _ if call.ceiling().is_finite() => tools.root.closed(tools.root.bound, call),
            // With no assignment there is no gap to judge by.
            _ => 0.5,
        };
        let closed = if tools.leans_on_rows() { ROWS_CLOSED.max(closed) } else { closed };
        let left = 1.0 - closed;
        let has_raised =
            self.bound().is_some_and(|own| own > self.planted.bound && own >= call.ledger.bound());
        match self.is_cheap {
            _ if has_raised || self.components.is_some() || !self.has_two_trees(call) => 1.0,
            true => left * left * left,
            false => closed * closed,
        }
    }

    /// Whether root bounding has passed the tree with another relaxation or by far, or has made the root much smaller.
    fn is_outdated(&self, tools: &Tools, call: &Call<'_>) -> bool {
        let (root, is_new) = (tools.root, tools.root.leader != self.planted.leader);
        if self.is_cramped != self.planted.is_cramped {
            return true;
        }
        let Some(own) = self.bound() else { return is_new };
        let is_passed = call.ledger.model().settle(root.bound) >= own
            && if is_new {
                !self.is_cheap
            } else {
                root.work > self.work && lag(own, root.bound, call.ceiling()) > RESTART_GAIN
            };
        is_passed
            || (call.ledger.node().labels.len() as f64) < (1.0 - RESTART_GAIN) * self.planted.values as f64
    }

    fn plant(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        let (is_cramped, is_alone) = (self.is_cramped, !self.has_two_trees(call));
        let (model, is_first) = (call.ledger.model(), self.planted.values == 0);
        let outline = self.outline.take().filter(|_| is_first).and_then(|outline| outline.reused(model));
        let new = || Outline::new(model, call.options.memory_limit / OUTLINE_PARTS);
        let outline = outline.or_else(|| (tools.precedent.is_repricing && !self.is_cheap).then(new));
        self.work = 0;
        let leader = if self.is_cheap { Cause::Lp } else { tools.root.leader };
        let effort = &mut if self.is_cheap {
            Effort::cheap()
        } else {
            Effort::new(Some(leader).filter(|_| !is_cramped))
        };
        if leader != Cause::Lp && !is_cramped && tools.root.closed(tools.root.bound, call) >= OUTDONE_LP {
            effort.rest_lp(call.ledger.node().labels.len());
        }
        self.planted = Planted {
            leader,
            is_cramped,
            bound: call.ledger.bound(),
            values: call.ledger.node().labels.len(),
        };
        if let Some(components) = &mut self.components
            && components.advance(call)?
        {
            let piece = components.piece.as_ref().map(|piece| &piece.ledger);
            self.tree = Tree::new(piece, Tolerance::Absolute(components.slack), effort, None, call)?;
        }
        // Without room beside the other tree, it tries again once that has given way.
        if self.tree.is_none() && (is_alone || call.shared.statistics.fallbacks == self.fallbacks) {
            self.components = None;
            tools.save(call)?;
            self.tree = Tree::new(None, Tolerance::Relative(call.ledger.gap()), effort, outline, call)?;
            self.is_done = self.tree.is_none() && is_alone;
        }
        Ok(())
    }
}

impl Subsolver for TreeSearch<'_> {
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        self.is_cramped |= call.shared.statistics.fallbacks > self.fallbacks || lacks_room(call);
        if self.is_cheap && !self.has_two_trees(call) {
            return self.finish(call).map(|()| None);
        }
        if self.is_cheap && tools.blend.rules_out(Cause::Lp, call)? {
            return Ok(None);
        }
        let width = self.width(tools, call);
        let expects = TREE_GAIN * self.promise(tools, call) / (width * width);
        let lag = self.bound().map_or(0.0, |own| lag(own, call.ledger.bound(), call.ceiling()));
        // The first node of a new tree can take as much work as the root has had.
        let is_new = !self.is_cheap
            && self.components.is_none()
            && (self.planted.values == 0 || self.is_outdated(tools, call));
        let needs = if is_new && tools.root.leader != Cause::Lp { tools.root.work } else { 0 };
        let needs = needs.max(DEPTH_FIRST_SETUPS.1 * copy_work(&call.ledger));
        let bid = Bid { needs, expects, lag, is_essential: true, threads: Threads::Any, ..Bid::default() };
        Ok((!self.is_done && self.nodes_left(call) > 0).then_some(bid))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        call.enter(Cause::Branching);
        if lacks_room(call) && self.width(tools, call) == 1.0 {
            tools.make_room(call)?;
        }
        if self.is_outdated(tools, call) {
            self.fell(call);
        }
        let (end, before) = (call.watch.effort().saturating_add(work), self.bound());
        while call.watch.effort() < end && !(self.is_done || call.is_over()) && self.nodes_left(call) > 0 {
            if self.tree.is_none() {
                self.plant(tools, call)?;
            }
            if self.tree.is_none() {
                break;
            }
            self.grow(call, end.saturating_sub(call.watch.effort()).max(1))?;
        }
        self.work += work;
        Ok(before.zip(self.bound()).map_or(0.0, |(before, after)| gain(before, after, call.ceiling())))
    }

    fn meanwhile(&mut self, call: &mut Call<'_>, step: Step<'_>) -> Result<f64> {
        match &mut self.tree {
            Some(tree) if call.options.threads > 1 => tree.grow_meanwhile(call, step),
            _ => step(call),
        }
    }
}

fn lacks_room(call: &Call<'_>) -> bool {
    call.shared.claims.account.optional().room() < call.options.memory_limit / TREE_PARTS
}
