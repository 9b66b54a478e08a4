//! The ledger and the proofs that it combines, against brute force; and what a search that is wrong can get past them.

mod attempts;
mod contraction;
mod cover;
mod cut;
mod hosting;
mod methods;
mod parts;
mod postponed;
mod reduced;
mod rows;
mod stamps;
mod trail;
