//! The part of `lowbound.h` that the target calls. A C `size_t` is a `usize`, and every status an `i32`.

use std::ffi::{c_char, c_void};

// The symbols are the library's.
use lowbound as _;

pub type Handle = *mut c_void;
pub type Stop = extern "C" fn(context: *mut c_void, bound: f64) -> i32;

pub const OK: i32 = 0;
pub const ERROR_ARGUMENT: i32 = 1;
pub const ERROR_STATE: i32 = 2;
pub const PRUNED: i32 = 1;
pub const OPTIMAL: i32 = 3;
pub const INFEASIBLE: i32 = 4;
pub const AT_MOST: i32 = 1;
pub const AT_LEAST: i32 = 2;
pub const EQUAL: i32 = 3;

macro_rules! declare {
    ($($name:ident($($argument:ty),*);)*) => {
        unsafe extern "C" { $(pub fn $name($(_: $argument),*) -> i32;)* }
    };
}

declare! {
    lowbound_model_new(*mut Handle);
    lowbound_model_free(Handle);
    lowbound_model_add_variables(Handle, *const i32, usize);
    lowbound_model_add_constant(Handle, f64);
    lowbound_model_add_constant_i64(Handle, i64);
    lowbound_model_add_unary(Handle, i32, *const f64, usize);
    lowbound_model_add_unary_i64(Handle, i32, *const i64, usize);
    lowbound_model_add_pairwise(Handle, i32, i32, *const f64, usize);
    lowbound_model_add_pairwise_i64(Handle, i32, i32, *const i64, usize);
    lowbound_model_add_sparse(Handle, i32, i32, f64, *const i32, *const i32, *const f64, usize);
    lowbound_model_share_table_i64(Handle, i32, i32, *const i64, usize, *mut i32);
    lowbound_model_add_shared(Handle, i32, i32, i32);
    lowbound_model_add_row(Handle, *const i32, *const i32, *const i64, usize, i32, i64);
    lowbound_model_add_row_f64(Handle, *const i32, *const i32, *const f64, usize, i32, f64);
    lowbound_model_add_quadratic_row(
        Handle, *const i32, *const i32, *const i32, *const i32, *const i64, usize, i32, i64
    );
    lowbound_model_set_row_tolerance(Handle, f64);
    lowbound_model_add_all_different(Handle, *const i32, usize);
    lowbound_bounder_new(Handle, *mut Handle);
    lowbound_bounder_free(Handle);
    lowbound_bounder_message(Handle, *mut c_char, usize);
    lowbound_bounder_set_option(Handle, *const c_char, *const c_char);
    lowbound_bounder_set_domains(Handle, *const u8, usize);
    lowbound_bounder_fix(Handle, i32, i32);
    lowbound_bounder_remove(Handle, i32, i32);
    lowbound_bounder_push(Handle);
    lowbound_bounder_pop(Handle);
    lowbound_bounder_set_cutoff(Handle, f64);
    lowbound_bounder_set_cutoff_i64(Handle, i64);
    lowbound_bounder_set_constant(Handle, f64);
    lowbound_bounder_set_constant_i64(Handle, i64);
    lowbound_bounder_set_unary(Handle, i32, *const f64, usize);
    lowbound_bounder_set_unary_i64(Handle, i32, *const i64, usize);
    lowbound_bounder_set_pairwise(Handle, i32, i32, *const f64, usize);
    lowbound_bounder_set_pairwise_i64(Handle, i32, i32, *const i64, usize);
    lowbound_bounder_set_stop_callback(Handle, Option<Stop>, *mut c_void);
    lowbound_bounder_run(Handle, *mut i32);
    lowbound_bounder_sweep(Handle, u64, *mut i32);
    lowbound_bounder_round(Handle);
    lowbound_bounder_solve(Handle, *mut i32);
    lowbound_bounder_bound(Handle, *mut f64);
    lowbound_bounder_bound_i64(Handle, *mut i64);
    lowbound_bounder_value_bounds(Handle, *mut f64, usize);
    lowbound_bounder_live_values(Handle, *mut u8, usize);
    lowbound_bounder_branch(Handle, *mut i32, *mut i32);
    lowbound_bounder_probabilities(Handle, *mut f64, usize);
    lowbound_bounder_twins(Handle, i32, i32, *mut u8, usize);
    lowbound_bounder_best_cost(Handle, *mut f64);
    lowbound_bounder_best_assignment(Handle, *mut i32, usize);
    lowbound_bounder_save(Handle, Handle);
    lowbound_bounder_restore(Handle, Handle);
    lowbound_snapshot_new(*mut Handle);
    lowbound_snapshot_free(Handle);
    lowbound_snapshot_size(Handle, *mut usize);
    lowbound_snapshot_encode(Handle, *mut u8, usize);
    lowbound_snapshot_decode(Handle, *const u8, usize);
}

/// The status of a call.
macro_rules! status {
    ($name:ident($($argument:expr),*)) => {
        // SAFETY: every handle that the target passes is live or null, and every array has the length given.
        unsafe { $crate::c::$name($($argument),*) }
    };
}

/// A call that must succeed.
macro_rules! call {
    ($name:ident($($argument:expr),*)) => {{
        let status = status!($name($($argument),*));
        assert_eq!(status, $crate::c::OK, stringify!($name))
    }};
}
