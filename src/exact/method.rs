//! What the searches of a whole network have in common.

use super::backtrack::Event;
use super::network::{Network, Units};
use crate::base::{Result, Watch};
use crate::model::Model;
use crate::node::Node;

/// It looks for ever better assignments below a top, and can be left after any step.
pub(crate) trait Method: Sized {
    /// Its start takes about this many times the work of making the network.
    const SET_UP_COPIES: u64;

    /// Whether it gains by rows that are restated as factors. It ignores all others.
    const READS_FACTORS: bool;

    /// False if it is plain that it cannot take a node, where only costs below `room` can be paid.
    fn may_suit(_model: &Model, _node: &Node, _room: f64) -> bool {
        true
    }

    /// It may try the values of some `labels` first, where they are in range. `None` if it cannot take the network within
    /// `most_bytes`, or `watch` stops.
    fn new(
        network: &Network,
        labels: Vec<u32>,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>>;

    fn bytes(&self) -> usize;

    /// No sum is less.
    fn bound(&self) -> Units;

    /// If its bound moves only when it ends, the work that it expects to need for that.
    fn needs(&self) -> Option<u64> {
        None
    }

    fn lower_top(&mut self, top: Units);

    /// Goes on until the watch has counted the first limit, or its bytes pass the second. After an error it must be dropped.
    fn search(&mut self, network: &Network, limits: (u64, usize), watch: &mut Watch<'_>) -> Result<Event>;

    /// After [`Event::Found`], the assignment.
    fn labels(&self) -> &[u32];
}
