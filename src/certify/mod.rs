//! Proofs. Whatever a relaxation proposes, what comes out of here holds in exact arithmetic.

mod cholesky;
mod layout;
mod linear;
mod multipliers;
mod ordering;
mod quadratic;
mod split;
#[cfg(test)]
#[allow(clippy::disallowed_methods)]
mod tests;
mod values;

pub(crate) use linear::LinearProof;
pub(crate) use quadratic::QuadraticProof;
pub(crate) use split::Split;
