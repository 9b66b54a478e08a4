//! A dense sweep beside this core's f32 peak, as one JSON object for each model: `cargo bench --bench peak`.

mod support;

use std::hint::black_box;

use pulp::Simd;
use support::{DENSE_SIZES, cpu_time, loaded_bounder, time_sweeps};

/// The two measurements take turns, so that both meet the same clock speeds. The best of each is reported.
const ROUNDS: usize = 15;
const SWEEPS: u64 = 20;
const STEPS: usize = 4_000_000;

/// Floating-point operations a second, on the instruction set that the library would choose.
#[pulp::with_simd(peak = pulp::Arch::new())]
#[inline(always)]
fn peak_with<S: Simd>(simd: S) -> f64 {
    if S::REGISTER_COUNT >= 32 { fused_rate::<S, 24>(simd) } else { fused_rate::<S, 12>(simd) }
}

/// `CHAINS` independent sums stay in registers, and hide the latency of the multiply-add.
#[inline(always)]
fn fused_rate<S: Simd, const CHAINS: usize>(simd: S) -> f64 {
    let (factor, term) = black_box((simd.splat_f32s(0.5), simd.splat_f32s(1.0)));
    let start = cpu_time();
    let mut sums = black_box([term; CHAINS]);
    for _ in 0..STEPS {
        for sum in &mut sums {
            *sum = simd.mul_add_e_f32s(*sum, factor, term);
        }
    }
    black_box(sums);
    (2 * STEPS * CHAINS * S::F32_LANES) as f64 / (cpu_time() - start).as_secs_f64()
}

fn main() -> lowbound::Result<()> {
    for (variables, values) in DENSE_SIZES {
        let mut bounder = loaded_bounder(variables, values, variables)?;
        let (mut best_peak, mut seconds) = (0.0, f64::INFINITY);
        for _ in 0..ROUNDS {
            best_peak = peak().max(best_peak);
            seconds = seconds.min(time_sweeps(&mut bounder, SWEEPS)?.as_secs_f64() / SWEEPS as f64);
        }
        let rank = bounder.statistics().rank;
        println!(
            r#"{{"variables": {variables}, "values": {values}, "rank": {rank}, "seconds": {seconds}, "peak": {best_peak}}}"#
        );
    }
    Ok(())
}
