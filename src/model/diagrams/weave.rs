//! Adding a diagram: its leaves, and then its layers from the last one up.

use super::{Branch, Diagram, Diagrams, Header, Layer, NOWHERE, Reach};
use crate::base::limits::MAX_BRANCHES;
use crate::base::{Grow, Result, ensure};

impl<C: Copy> Diagrams<C> {
    pub fn begin(&mut self) -> Result<()> {
        self.firsts.try_resize(self.firsts.len().max(1), 0)?;
        let [layers, leaves, inner] =
            [self.layers.len(), self.costs.len(), self.firsts.len() - 1].map(|at| (at as u32, at as u32));
        self.headers.try_push(Header { layers, leaves, inner, root: 0, forbids: false })
    }

    #[inline(always)]
    fn header(&mut self) -> &mut Header {
        let last = self.headers.len() - 1;
        &mut self.headers[last]
    }

    /// The one that is being added.
    #[inline(always)]
    pub fn last(&self) -> Diagram<'_, C> {
        self.get(self.len() - 1)
    }

    #[inline]
    pub fn add_leaf(&mut self, cost: C) -> Result<u32> {
        self.costs.try_push(cost)?;
        let leaves = &mut self.header().leaves;
        leaves.1 += 1;
        Ok(leaves.1 - leaves.0 - 1)
    }

    /// Adds a state with some `(label, state)`, in rising order of label. With none that leads anywhere, it is `NOWHERE`.
    #[inline]
    pub fn add_state(&mut self, branches: impl Iterator<Item = (u32, u32)>) -> Result<u32> {
        let start = self.branches.len();
        for (label, to) in branches.filter(|branch| branch.1 != NOWHERE) {
            self.branches.try_push(Branch { label, to })?;
        }
        if self.branches.len() == start {
            return Ok(NOWHERE);
        }
        self.firsts.try_push(self.branches.len() as u32)?;
        let Header { leaves, inner, .. } = self.header();
        inner.1 += 1;
        Ok(leaves.1 - leaves.0 + inner.1 - inner.0 - 1)
    }

    /// Takes back the last states.
    #[inline]
    pub fn drop_states(&mut self, count: usize) {
        self.header().inner.1 -= count as u32;
        self.firsts.truncate(self.firsts.len() - count);
        self.branches.truncate(self.firsts[self.firsts.len() - 1] as usize);
    }

    /// Makes a layer of the states since the last one. If its variable changes nothing, it is left out, and the `names`
    /// of its states become those of the states that they lead to.
    pub fn end_layer(
        &mut self,
        (variable, size, origin): (usize, usize, usize),
        names: impl FnOnce(&dyn Fn(u32) -> u32),
    ) -> Result<()> {
        let diagram = self.last();
        let states =
            diagram.layers.last().map_or(diagram.costs.len(), |below| below.states().end)..diagram.states();
        let is_complete = diagram.span(states.clone()).len() == states.len() * size;
        let is_level = |state| diagram.branches(state).windows(2).all(|pair| pair[0].to == pair[1].to);
        if is_complete && states.clone().all(is_level) {
            names(&|state| if state == NOWHERE { state } else { diagram.branches(state as usize)[0].to });
            self.drop_states(states.len());
            return Ok(());
        }
        ensure!(
            self.branches.len().max(self.slots + size) <= MAX_BRANCHES,
            Limit,
            "the recoded functions pass the limit of {MAX_BRANCHES} branches in all"
        );
        let (variable, states) = (variable as u32, (states.start as u32, states.end as u32));
        let (slot, origin) = (self.slots as u32, origin as u32);
        self.layers.try_push(Layer { variable, size: size as u32, slot, origin, states })?;
        self.slots += size;
        self.header().layers.1 += 1;
        self.header().forbids |= !is_complete;
        Ok(())
    }

    /// Ends the diagram. If its `root` is `NOWHERE`, it has one leaf of the cost `forbidden`.
    pub fn end(&mut self, mut root: u32, forbidden: C) -> Result<()> {
        if root == NOWHERE {
            self.discard();
            root = self.begin().and_then(|()| self.add_leaf(forbidden))?;
            self.header().forbids = true;
        }
        self.header().root = root;
        let first = self.header().layers.0 as usize;
        self.layers[first..].reverse();
        self.most_states = self.most_states.max(self.last().states());
        Ok(())
    }

    /// Takes back the last diagram.
    pub fn discard(&mut self) {
        let (states, slots) =
            (self.last().firsts.len() - 1, self.last().layers.iter().map(|layer| layer.size));
        self.slots -= slots.sum::<u32>() as usize;
        self.drop_states(states);
        if let Some(Header { layers, leaves, .. }) = self.headers.pop() {
            self.layers.truncate(layers.0 as usize);
            self.costs.truncate(leaves.0 as usize);
        }
    }

    /// Adds a diagram on some `layers` of another, with a leaf for each tuple that has a cost. The last changes fastest.
    pub fn add_tree(
        &mut self,
        layers: &[Layer],
        costs: impl Iterator<Item = Option<C>>,
        (states, forbidden): (&mut Vec<u32>, C),
    ) -> Result<()> {
        self.begin()?;
        states.clear();
        for cost in costs {
            states.try_push(cost.map_or(Ok(NOWHERE), |cost| self.add_leaf(cost))?)?;
        }
        for layer in layers.iter().rev() {
            let size = layer.size as usize;
            for place in 0..states.len() / size {
                states[place] = self.add_state((0..).zip(states[place * size..][..size].iter().copied()))?;
            }
            states.truncate(states.len() / size);
            self.end_layer((layer.variable as usize, size, layer.origin()), |rename| {
                states.iter_mut().for_each(|state| *state = rename(*state));
            })?;
        }
        self.end(states[0], forbidden)
    }

    /// Adds the part of a `source` that has been [reached](Reach::find), with no state that leads nowhere. For each of
    /// its variables, `size` counts the live labels and `rank` numbers one.
    pub fn add_part<S: Copy>(
        &mut self,
        (source, reach): (Diagram<'_, S>, &mut Reach),
        (size, rank): (impl Fn(usize) -> usize, impl Fn(usize, u32) -> Option<u32>),
        (cost, forbidden): (impl Fn(S) -> C, C),
    ) -> Result<()> {
        let mut images = std::mem::take(&mut reach.images);
        images.try_resize(images.len().max(source.states()), NOWHERE)?;
        self.begin()?;
        for leaf in reach.layer(source.layers.len()) {
            images[leaf] = self.add_leaf(cost(source.costs[leaf]))?;
        }
        for (index, layer) in source.layers.iter().enumerate().rev() {
            let variable = layer.variable as usize;
            for state in reach.layer(index) {
                let image =
                    |branch: &Branch| Some((rank(variable, branch.label)?, images[branch.to as usize]));
                images[state] = self.add_state(source.branches(state).iter().filter_map(image))?;
            }
            self.end_layer((variable, size(variable), layer.slots().start), |rename| {
                reach.layer(index).for_each(|state| images[state] = rename(images[state]));
            })?;
        }
        let root = images[source.root];
        reach.images = images;
        self.end(root, forbidden)
    }
}
