//! A proof counts only in the ledger that it was made for.

use crate::Cost;
use crate::base::unwatched;
use crate::certify::tests::duals::check;
use crate::certify::tests::sample::{Costs, Sample};
use crate::certify::{Checker, Dual};
use crate::state::{Cover, Ledger};

fn root() -> Ledger {
    Ledger::new(&Sample::new(0, Costs::Whole, &[3; 4], 1).model()).unwrap()
}

/// The ledgers all have the same history, so a count of states alone could not tell them apart.
#[test]
fn no_ledger_takes_the_proof_of_another() {
    let (first, stranger) = (root(), root());
    let (fork, sibling) = (first.fork().unwrap(), first.fork().unwrap());
    let (inner, grandchild) = (first.beside(stranger.model()).unwrap(), fork.fork().unwrap());
    let mut ledgers = [first, stranger, fork, sibling, inner, grandchild];
    for ledger in &mut ledgers {
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
    }
    let mut checker = Checker::default();
    for maker in 0..ledgers.len() {
        let on_node = check(&mut checker, &ledgers[maker], Dual::Zero).unwrap();
        let on_domains = Cover::new(&ledgers[maker]).unwrap().0.proved();
        for (taker, ledger) in ledgers.iter_mut().enumerate() {
            assert_eq!([ledger.record(on_node), ledger.record(on_domains)], [taker == maker; 2]);
            assert_eq!(ledger.bound() > Cost::LOWEST, taker <= maker);
        }
    }
}

#[test]
fn a_ledger_does_not_inherit_the_stamps_of_one_that_is_gone() {
    let first = root();
    let proved = Cover::new(&first.fork().unwrap()).unwrap().0.proved();
    assert!(!first.fork().unwrap().record(proved));
}

#[test]
fn the_bound_of_a_fork_stays_with_it() {
    let mut first = root();
    let mut fork = first.fork().unwrap();
    let proved = fork.page_seal.prove((-1000).into());
    assert!(fork.record(proved) && !first.record(proved));
    assert!(first.bound() == Cost::LOWEST && fork.bound() > Cost::LOWEST);
}
