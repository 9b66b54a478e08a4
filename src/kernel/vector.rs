//! Operations on rows of `f32` whose length is a multiple of 16, for code that is compiled for one `Simd`.

use pulp::Simd;

#[inline(always)]
pub(crate) fn lanes<S: Simd>(row: &[f32]) -> &[S::f32s] {
    S::as_simd_f32s(row).0
}

#[inline(always)]
pub(crate) fn lanes_mut<S: Simd>(row: &mut [f32]) -> &mut [S::f32s] {
    S::as_mut_simd_f32s(row).0
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, x: &[f32], y: &[f32]) -> f32 {
    let mut sum = simd.splat_f32s(0.0);
    for (&x, &y) in lanes::<S>(x).iter().zip(lanes::<S>(y)) {
        sum = simd.mul_add_e_f32s(x, y, sum);
    }
    simd.reduce_sum_f32s(sum)
}

/// The first lane of a register that is not zero, or the number of lanes.
#[inline(always)]
pub(crate) fn first_nonzero<S: Simd>(bytes: S::u8s) -> usize {
    let ((words, rest), mut first) = (bytemuck::bytes_of(&bytes).as_chunks::<8>(), S::U8_LANES);
    for (at, &word) in words.iter().enumerate().rev() {
        let word = u64::from_le_bytes(word);
        first =
            std::hint::select_unpredictable(word == 0, first, 8 * at + word.trailing_zeros() as usize / 8);
    }
    // Only the portable register is no whole number of words.
    rest.iter().position(|&byte| byte != 0).unwrap_or(first)
}

/// `out += a * x`
#[inline(always)]
pub(crate) fn add_scaled<S: Simd>(simd: S, out: &mut [f32], a: f32, x: &[f32]) {
    let a = simd.splat_f32s(a);
    for (out, &x) in lanes_mut::<S>(out).iter_mut().zip(lanes::<S>(x)) {
        *out = simd.mul_add_e_f32s(a, x, *out);
    }
}

/// `out = a * x + b * y`
#[inline(always)]
pub(crate) fn combine<S: Simd>(simd: S, out: &mut [f32], a: f32, x: &[f32], b: f32, y: &[f32]) {
    let (a, b) = (simd.splat_f32s(a), simd.splat_f32s(b));
    for ((out, &x), &y) in lanes_mut::<S>(out).iter_mut().zip(lanes::<S>(x)).zip(lanes::<S>(y)) {
        *out = simd.mul_add_e_f32s(a, x, simd.mul_f32s(b, y));
    }
}

/// `out = x`, without the call that `copy_from_slice` makes.
#[inline(always)]
pub(crate) fn copy<S: Simd>(simd: S, out: &mut [f32], x: &[f32]) {
    // Adding zero keeps the compiler from turning the loop back into that call.
    let zero = simd.splat_f32s(0.0);
    for (out, &x) in lanes_mut::<S>(out).iter_mut().zip(lanes::<S>(x)) {
        *out = simd.add_f32s(x, zero);
    }
}

/// Runs `$body` with `$width` bound to a constant for the common widths, so that loops over a row unroll.
macro_rules! with_width {
    ($width:ident = $value:expr => $body:expr) => {
        match $value {
            16 => {
                let $width = 16;
                $body
            }
            32 => {
                let $width = 32;
                $body
            }
            64 => {
                let $width = 64;
                $body
            }
            $width => $body,
        }
    };
}
pub(crate) use with_width;

/// Runs `$body` with `$shape` bound to constants for the common tables, so that loops over one unroll.
macro_rules! with_shape {
    ($shape:pat = $value:expr => $body:expr) => {
        match $value {
            (2, 2) => {
                let $shape = (2usize, 2usize);
                $body
            }
            (3, 3) => {
                let $shape = (3usize, 3usize);
                $body
            }
            $shape => $body,
        }
    };
}
pub(crate) use with_shape;
