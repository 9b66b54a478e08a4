//! The matrix product, the sweeps and the proof, under criterion and in CPU time: `cargo bench --bench kernels`.

// The product is private to the library, so its module is compiled again here, with the one that it needs.
#[allow(unused)]
#[path = "../src/base/mod.rs"]
mod base;
#[allow(unused)]
#[path = "../src/kernel/mod.rs"]
mod kernel;
mod support;

use std::hint::black_box;

use criterion::{Criterion, SamplingMode, Throughput};
use kernel::{Aligned, Mode, Product, Real, Strided};
use pulp::{Arch, Simd, WithSimd};
use support::{DENSE_SIZES, cpu_time, loaded_bounder, time_sweeps};

struct Multiply<'a, T>(Product<'a, T>, &'a mut [T]);

impl<T: Real> WithSimd for Multiply<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.0.write_with(simd, Mode::Replace, self.1, self.0.columns);
    }
}

/// The name of the variant, without its fields.
fn name(arch: Arch) -> String {
    format!("{arch:?}").chars().take_while(char::is_ascii_alphanumeric).collect()
}

/// On each instruction set that this CPU has. An element of the throughput is one floating-point operation.
fn product<T: Real + Default + From<u8>>(criterion: &mut Criterion, [rows, depth, columns]: [usize; 3]) {
    let [left, right, mut out] = [rows * depth, depth * columns, rows * columns].map(|len| {
        let mut items = Aligned::<T>::default();
        items.reset(len).unwrap();
        items.iter_mut().enumerate().for_each(|(at, item)| *item = T::from(at as u8));
        items
    });
    let left = Strided { items: &left[..], down: depth, across: 1 };
    let product = Product { left, right: &right, right_stride: columns, rows, columns, depth };

    let precision = std::any::type_name::<T>();
    let mut group = criterion.benchmark_group(format!("product/{precision}/{rows}x{depth}x{columns}"));
    group.throughput(Throughput::Elements((2 * rows * depth * columns) as u64));
    let mut archs = kernel::every_arch();
    archs.dedup_by_key(|arch| name(*arch));
    for arch in archs {
        group.bench_function(name(arch), |bencher| {
            bencher.iter_custom(|count| {
                let start = cpu_time();
                (0..count).for_each(|_| arch.dispatch(Multiply(black_box(product), black_box(&mut out))));
                cpu_time() - start
            });
        });
    }
}

/// A name, and the arguments of [`loaded_bounder`].
fn models() -> impl Iterator<Item = (String, [usize; 3])> {
    let dense = DENSE_SIZES.map(|(variables, values)| ("dense", [variables, values, variables]));
    let named = |(kind, shape): (_, [_; 3])| (format!("{kind}/{}x{}", shape[0], shape[1]), shape);
    dense.into_iter().chain([("sparse", [5000, 4, 9])]).map(named)
}

fn sweeps(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sweep");
    group.sampling_mode(SamplingMode::Flat);
    for (name, [variables, values, reach]) in models() {
        let mut bounder = loaded_bounder(variables, values, reach).unwrap();
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|count| time_sweeps(&mut bounder, count).unwrap());
        });
    }
}

/// One successful proof at converged vectors: the multipliers, the matrix and its Cholesky factorisation.
fn proofs(criterion: &mut Criterion) {
    let successes = |bounder: &lowbound::Bounder| {
        bounder.statistics().factorizations - bounder.statistics().failed_factorizations
    };
    let mut group = criterion.benchmark_group("proof");
    group.sampling_mode(SamplingMode::Flat).sample_size(20);
    for (name, [variables, values, reach]) in models() {
        let mut bounder = loaded_bounder(variables, values, reach).unwrap();
        bounder.sweep(300).unwrap();
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|count| {
                let (start, before) = (cpu_time(), successes(&bounder));
                for _ in 0..count {
                    bounder.sweep(0).unwrap();
                }
                // A call may prove several levels, on its way to the best.
                (cpu_time() - start).mul_f64(count as f64 / (successes(&bounder) - before) as f64)
            });
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    // The shapes of a dense gradient and of a Cholesky update.
    product::<f32>(&mut criterion, [1000, 1000, 32]);
    product::<f64>(&mut criterion, [64, 64, 1000]);
    sweeps(&mut criterion);
    proofs(&mut criterion);
    criterion.final_summary();
}
