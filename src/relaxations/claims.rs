//! What each part of a bounder holds of its memory account.

use crate::base::{Account, Claim};

#[derive(Debug)]
pub(crate) struct Claims {
    pub account: Account,
    /// The node, the LP and local search, without which no call can work.
    pub work: Claim,
    /// A low-rank relaxation: what it keeps for each link, its matrices, and the factor of its proof.
    pub links: Claim,
    pub matrices: Claim,
    pub factor: Claim,
    pub dnn: Claim,
    pub cycles: Claim,
    pub simplex: Claim,
    pub assignment: Claim,
    pub convex: Claim,
    /// The exact methods: their copy of the node, the trail of a depth-first search, and the tables of an elimination.
    pub network: Claim,
    pub trail: Claim,
    pub buckets: Claim,
    /// Local search: the same two for large neighbourhoods, the copy of the tables, and the replicas of spins.
    pub walk_network: Claim,
    pub walk_trail: Claim,
    pub fields: Claim,
    pub replicas: Claim,
    /// The warm starts of pushed nodes, or the one that a fork has taken over.
    pub warm: Claim,
}

impl Claims {
    pub fn new(account: &Account) -> Self {
        Self {
            account: account.clone(),
            work: account.needed(),
            links: account.optional(),
            matrices: account.optional(),
            factor: account.optional(),
            dnn: account.optional(),
            cycles: account.optional(),
            simplex: account.optional(),
            assignment: account.optional(),
            convex: account.optional(),
            network: account.optional(),
            trail: account.optional(),
            buckets: account.optional(),
            walk_network: account.optional(),
            walk_trail: account.optional(),
            fields: account.optional(),
            replicas: account.optional(),
            warm: account.optional(),
        }
    }
}
