//! What an exact [`Method`] proves about a ledger's domains. It ignores the rows that it cannot read as factors, so what
//! it finds may be infeasible.
//!
//! It keeps its own copy of the node on which it started, so that what it has learned outlasts a narrowing.

use super::ledger::Ledger;
use crate::base::{Cost, Grow, Result, Watch, copied, filled};
use crate::certify::{Proved, Seal};
use crate::exact::{Event, Method, Network};
use crate::node::Messages;

/// A row may pass the size of a clause by this many branches. On larger counts and knapsacks, cores are long and slow to find.
const SPARE_BRANCHES: usize = 256;

#[derive(Debug)]
pub(crate) struct Attempt<M> {
    network: Network,
    method: M,
    /// The ledger's domains, and the least bound of the values there that the node left out.
    seal: Seal,
    excluded: Cost,
    /// For each free variable of the model: its number, the network's variable that decides it, and where the labels that
    /// it then takes start.
    members: Vec<(usize, usize, usize)>,
    images: Vec<u32>,
    assignment: Vec<usize>,
}

impl<M: Method> Attempt<M> {
    /// On the ledger's node, for totals below its goal. `None` if the method cannot take it within `most_bytes`, or `watch` stops.
    pub fn new(
        ledger: &Ledger,
        messages: Option<Messages<'_>>,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        let (node, mut network) = (ledger.node(), Network::default());
        if !(ledger.has_choices() && network.build((ledger.model(), node), messages, ledger.goal(), watch)?) {
            return Ok(None);
        }
        if M::READS_FACTORS {
            network.restate_rows((usize::MAX, SPARE_BRANCHES), watch)?;
        }
        let mut labels = filled(network.len(), u32::MAX)?;
        ledger.best().into_iter().for_each(|best| network.read_assignment(node, best, &mut labels));
        let Some(method) = M::new(&network, labels, most_bytes, watch)? else { return Ok(None) };
        let (mut members, mut images) = (Vec::new(), Vec::new());
        for (member, &variable) in node.variables.iter().enumerate() {
            let (home, mut values) = network.images(node, member);
            members.try_push((variable as usize, home, images.len()))?;
            values.try_for_each(|value| images.try_push(value.map_or(0, |value| node.labels[value])))?;
        }
        let (seal, excluded, assignment) = (ledger.page_seal, ledger.excluded(), copied(&node.choices)?);
        Ok(Some(Self { network, method, seal, excluded, members, images, assignment }))
    }

    /// Goes on below the ledger's goal for about this much `work`. After an error it must be dropped.
    pub fn search(
        &mut self,
        ledger: &Ledger,
        (work, most_bytes): (u64, usize),
        watch: &mut Watch<'_>,
    ) -> Result<Event> {
        self.method.lower_top(self.network.units(ledger.model().grid.threshold(ledger.goal())));
        let event =
            self.method.search(&self.network, (watch.work().saturating_add(work), most_bytes), watch)?;
        for &(variable, home, start) in self.members.iter().take_while(|_| event == Event::Found) {
            self.assignment[variable] = self.images[start + self.method.labels()[home] as usize] as usize;
        }
        Ok(event)
    }

    /// The last that was found.
    pub fn assignment(&self) -> &[usize] {
        &self.assignment
    }

    pub fn needs(&self) -> Option<u64> {
        self.method.needs()
    }

    /// What the method takes.
    pub fn bytes(&self) -> usize {
        self.method.bytes()
    }

    pub fn proved(&self) -> Proved<'static> {
        self.seal.prove(self.network.total(self.method.bound()).min(self.excluded))
    }
}
