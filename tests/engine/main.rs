//! The bounder and the search, against brute force on seeded random models.

mod calls;
mod effort;
mod search;
mod specimen;
mod sweeps;
