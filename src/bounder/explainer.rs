//! What explanations keep from one to the next.

use crate::relaxations::Losses;
use crate::schedule::Freeing;

#[derive(Debug, Default)]
pub(super) struct Explainer {
    pub freeing: Freeing,
    pub losses: Losses,
    /// For each of the host's values: what allowing it may cost, and whether it is in the widest domains and in those on trial.
    pub host_losses: Vec<f64>,
    pub widest: Vec<bool>,
    pub trial: Vec<bool>,
    /// The variables that can be freed, the cheapest first, each with its loss.
    pub decisions: Vec<(f64, usize)>,
}
