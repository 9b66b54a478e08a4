//! Threads that share one model.

use std::sync::Barrier;

use lowbound::{Cost, Model};

use crate::models::{Band, RELAXATIONS, bounder};
use crate::record::Record;

const THREADS: usize = 8;
const BAND: Band = Band::complete(12, 3);

fn work(model: &Model, index: usize) -> (Record, Cost, Vec<usize>) {
    let mut bounder = bounder(model, |options| {
        (options.relaxation, options.sweeps, options.seed) =
            (RELAXATIONS[index % RELAXATIONS.len()], Some(40), index as u64);
    });
    if index % 2 == 1 {
        bounder.set_pairwise(index, 0, BAND.table(index, index + 1).view()).unwrap();
    }
    bounder.run().unwrap();
    let (record, bound) = (Record::of(&bounder), bounder.bound());
    bounder.solve().unwrap();
    (record, bound, bounder.best().unwrap().1.to_vec())
}

#[test]
fn eight_threads_on_one_model_get_the_very_bits_that_they_get_alone() {
    let (shared, start) = (&BAND.model(), &Barrier::new(THREADS));
    std::thread::scope(|scope| {
        let spawn = |index| {
            scope.spawn(move || {
                start.wait();
                work(shared, index)
            })
        };
        for (index, thread) in (0..THREADS).map(spawn).collect::<Vec<_>>().into_iter().enumerate() {
            assert_eq!(thread.join().unwrap(), work(&BAND.model(), index));
        }
    });
}
