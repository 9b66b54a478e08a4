//! The rule of listings: how far past the optimum the next pass should look.

/// It aims at this many times the assignments that it needs, since falling short costs a whole pass.
const SURPLUS: f64 = 1.5;
/// The count within a distance of the optimum is taken to grow with a power of that distance in this range.
const POWERS: (f64, f64) = (1.0, 20.0);

/// `told` assignments lie within the last of `distances`, and half of them within the first. Returns the distance that
/// should hold `wanted` more, unless these say nothing.
pub(crate) fn widen(distances: [f64; 2], told: u64, wanted: u64) -> Option<f64> {
    let [half, whole] = distances;
    let power = (1.0 / (whole / half).log2()).clamp(POWERS.0, POWERS.1);
    let growth = SURPLUS * (1.0 + wanted as f64 / told as f64);
    (0.0 < half && half < whole).then(|| whole * growth.powf(1.0 / power))
}
