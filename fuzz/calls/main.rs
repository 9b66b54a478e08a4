//! Any sequence of C calls on a small model, with every claim checked by brute force after every call.
#![no_main]

#[macro_use]
mod c;
mod check;
mod costs;

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};

use c::Handle;
use lowbound_fuzz::{Costs, Entry, Exact, Oracle, Source, Table};

const MOST_CALLS: usize = 40;
const OPTIONS: [(&CStr, &[&CStr]); 12] = [
    (c"relaxation", &[c"auto", c"orthogonal", c"bcd", c"lasserre", c"lp", c"dnn", c"cycles"]),
    (c"rank", &[c"default", c"1", c"2", c"5", c"17", c"49"]),
    (c"sweeps", &[c"default", c"0", c"1", c"7", c"40"]),
    (c"tolerance", &[c"default", c"0", c"1", c"1e-9"]),
    (c"target", &[c"default", c"0", c"-50", c"1e300", c"-inf"]),
    (c"time_limit", &[c"default", c"0", c"1e300"]),
    (c"roundings", &[c"1", c"0", c"3", c"default", c"18446744073709551615"]),
    (c"nodes", &[c"default", c"0", c"1", c"4"]),
    (c"gap", &[c"default", c"0"]),
    (c"memory_limit", &[c"default", c"0", c"6000", c"15000", c"40000", c"400000", c"18446744073709551615"]),
    (c"threads", &[c"1", c"1", c"1", c"2"]),
    (c"seed", &[c"0", c"1", c"18446744073709551615"]),
];

thread_local!(static POLLS_LEFT: Cell<u32> = const { Cell::new(0) });

extern "C" fn stop(_: *mut c_void, bound: f64) -> i32 {
    assert!(!bound.is_nan());
    i32::from(POLLS_LEFT.replace(POLLS_LEFT.get().saturating_sub(1)) == 0)
}

struct Session<'a> {
    source: Source<'a>,
    oracle: Oracle,
    costs: Costs,
    bounder: Handle,
    snapshot: Handle,
    domains: Vec<bool>,
    stack: Vec<Vec<bool>>,
    cutoff: Exact,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut source = Source(bytes);
    let (oracle, costs) = source.model();
    let (model, mut bounder, mut snapshot) = (costs::model(&oracle, &mut source), null_mut(), null_mut());
    call!(lowbound_bounder_new(model, &mut bounder));
    call!(lowbound_model_free(model));
    call!(lowbound_snapshot_new(&mut snapshot));
    call!(lowbound_bounder_set_stop_callback(bounder, Some(stop), null_mut()));
    let (domains, stack) = (vec![true; oracle.values()], Vec::new());
    let mut session =
        Session { source, oracle, costs, bounder, snapshot, domains, stack, cutoff: Exact::Forbidden };
    for _ in 0..MOST_CALLS {
        let before = session.bound();
        let may_fall = session.step();
        assert!(may_fall || session.bound() >= before, "the bound fell");
        session.check_node();
        if session.source.0.is_empty() {
            break;
        }
    }
    call!(lowbound_bounder_free(bounder));
    call!(lowbound_snapshot_free(snapshot));
});

impl Session<'_> {
    /// Makes one call. True if the bound may fall.
    fn step(&mut self) -> bool {
        let (bounder, choice) = (self.bounder, self.source.below(20));
        match choice {
            0..6 => self.work(choice),
            6 | 7 => {
                let (name, values) = self.source.pick(&OPTIONS);
                let value = self.source.pick(values);
                call!(lowbound_bounder_set_option(bounder, name.as_ptr(), value.as_ptr()));
            }
            8 => self.set_cutoff(),
            9 => {
                call!(lowbound_bounder_push(bounder));
                self.stack.push(self.domains.clone());
            }
            10 => {
                let status = status!(lowbound_bounder_pop(bounder));
                assert_eq!(status, if self.stack.is_empty() { c::ERROR_STATE } else { c::OK });
                return self.stack.pop().map(|domains| self.domains = domains).is_some();
            }
            11 => {
                let (free, odds) = (self.oracle.start(self.oracle.free), self.source.pick(&[1000, 10, 4]));
                self.domains[..free].fill_with(|| self.costs.below(odds) > 0);
                let flags: Vec<u8> = self.domains.iter().map(|&allowed| 7 * u8::from(allowed)).collect();
                call!(lowbound_bounder_set_domains(bounder, flags.as_ptr(), flags.len()));
                return true;
            }
            12 => call!(lowbound_bounder_save(bounder, self.snapshot)),
            13 => self.restore_through_bytes(),
            14 => self.misuse(),
            _ => return self.oracle.free > 0 && self.change_variable(choice),
        }
        false
    }

    fn work(&mut self, choice: usize) {
        POLLS_LEFT.set(self.source.pick(&[8, 0, 1, 2, 30]));
        let (bounder, count, mut outcome) = (self.bounder, self.source.pick(&[1, 0, 5, 20]), 0);
        match choice {
            0 | 1 => call!(lowbound_bounder_run(bounder, &mut outcome)),
            2 => call!(lowbound_bounder_sweep(bounder, count, &mut outcome)),
            3 => call!(lowbound_bounder_solve(bounder, &mut outcome)),
            4 => call!(lowbound_bounder_round(bounder)),
            _ => self.check_value_bounds(),
        }
        self.check_outcome(outcome);
    }

    fn set_cutoff(&mut self) {
        let (best, bound, drawn) = (self.best_cost(), self.bound(), self.costs.one());
        let reals =
            [best, best.next_up(), best.next_down(), bound.next_up(), f64::INFINITY, f64::NEG_INFINITY];
        let (real, whole) =
            (Entry::Real(self.source.pick(&reals)), Entry::Whole((best as i64).saturating_add(1)));
        let cutoff = self.source.pick(&[real, whole, drawn]);
        match cutoff {
            Entry::Whole(i64::MIN) => return,
            Entry::Whole(whole) => call!(lowbound_bounder_set_cutoff_i64(self.bounder, whole)),
            Entry::Real(real) => call!(lowbound_bounder_set_cutoff(self.bounder, real)),
        }
        self.cutoff = cutoff.into();
    }

    fn restore_through_bytes(&mut self) {
        let mut size = 0;
        call!(lowbound_snapshot_size(self.snapshot, &mut size));
        let mut bytes = vec![0; size];
        call!(lowbound_snapshot_encode(self.snapshot, bytes.as_mut_ptr(), size));
        call!(lowbound_snapshot_decode(self.snapshot, bytes.as_ptr(), size));
        call!(lowbound_bounder_restore(self.bounder, self.snapshot));
    }

    /// True if costs changed.
    fn change_variable(&mut self, choice: usize) -> bool {
        let variable = self.source.below(self.oracle.free);
        let (start, size) = (self.oracle.start(variable), self.oracle.size(variable));
        let value = self.source.below(size);
        match choice {
            15 => {
                call!(lowbound_bounder_fix(self.bounder, variable as i32, value as i32));
                (0..size).for_each(|other| self.domains[start + other] &= other == value);
            }
            16 | 17 => {
                call!(lowbound_bounder_remove(self.bounder, variable as i32, value as i32));
                self.domains[start + value] = false;
            }
            18 => self.check_interchangeable(variable, value),
            _ => self.change_costs(variable),
        }
        choice > 18
    }

    fn change_costs(&mut self, first: usize) {
        let (bounder, second) = (self.bounder, self.source.below(self.oracle.free));
        let columns = if first == second { 1 } else { self.oracle.size(second) };
        let drawn = self.costs.table(self.oracle.size(first), columns, self.source.below(3) == 1);
        // One call takes costs of one type.
        let ((wholes, reals), len) = (costs::by_type(&drawn), drawn.len());
        let is_whole = reals.iter().all(|&real| real == 0.0);
        let entry = |at: usize| if is_whole { Entry::Whole(wholes[at]) } else { Entry::Real(reals[at]) };
        let (entries, row, column) = ((0..len).map(entry).collect(), first as i32, second as i32);
        match (first == second, is_whole) {
            (true, true) => call!(lowbound_bounder_set_unary_i64(bounder, row, wholes.as_ptr(), len)),
            (true, false) => call!(lowbound_bounder_set_unary(bounder, row, reals.as_ptr(), len)),
            (_, true) => call!(lowbound_bounder_set_pairwise_i64(bounder, row, column, wholes.as_ptr(), len)),
            (_, false) => call!(lowbound_bounder_set_pairwise(bounder, row, column, reals.as_ptr(), len)),
        }
        if first == second {
            (self.oracle.unary[first], self.oracle.constant) = (entries, self.costs.one());
            match self.oracle.constant {
                Entry::Whole(whole) => call!(lowbound_bounder_set_constant_i64(bounder, whole)),
                Entry::Real(real) => call!(lowbound_bounder_set_constant(bounder, real)),
            }
        } else {
            self.oracle
                .tables
                .retain(|table| ![(first, second), (second, first)].contains(&(table.first, table.second)));
            self.oracle.tables.push(Table { first, second, entries });
        }
        self.oracle.forget_totals();
    }

    /// A call that must be refused, with a message, and change nothing.
    fn misuse(&mut self) {
        let (bounder, len, before) = (self.bounder, self.domains.len(), self.bound());
        let outside = self.source.pick(&[-1, i32::MIN, i32::MAX, self.oracle.unary.len() as i32]);
        let size = self.oracle.unary.first().map_or(0, Vec::len);
        let (mut flags, mut reals) = (vec![0; len + 1], vec![f64::NAN; len + 1]);
        let status = match self.source.below(10) {
            0 => status!(lowbound_bounder_fix(bounder, outside, 0)),
            1 => status!(lowbound_bounder_remove(bounder, 0, size as i32)),
            2 => status!(lowbound_bounder_set_domains(bounder, flags.as_ptr(), len + 1)),
            3 => status!(lowbound_bounder_set_domains(bounder, null(), len.max(1))),
            4 => status!(lowbound_bounder_set_unary(bounder, 0, reals.as_ptr(), size)),
            5 => status!(lowbound_bounder_set_pairwise(bounder, 0, outside, reals.as_ptr(), size)),
            6 => status!(lowbound_bounder_set_cutoff(bounder, f64::NAN)),
            7 => status!(lowbound_bounder_value_bounds(bounder, reals.as_mut_ptr(), len + 1)),
            8 => status!(lowbound_bounder_twins(bounder, outside, 0, flags.as_mut_ptr(), size)),
            _ => status!(lowbound_bounder_run(bounder, null_mut())),
        };
        assert_eq!((status, self.bound()), (c::ERROR_ARGUMENT, before));
        let mut message = vec![1; 2 + self.source.below(100)];
        call!(lowbound_bounder_message(bounder, message.as_mut_ptr(), message.len()));
        assert!(message[0] != 0 && message.contains(&0));
    }
}
