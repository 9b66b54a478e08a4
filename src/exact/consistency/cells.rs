//! State that a search can take back.

/// Values with a trail.
#[derive(Debug, Default)]
pub(super) struct Cells<T> {
    pub values: Vec<T>,
    pub trail: Vec<(usize, T)>,
}

impl<T: Copy> Cells<T> {
    /// The trail has room.
    #[inline(always)]
    pub fn set(&mut self, index: usize, value: T) {
        self.trail.push((index, std::mem::replace(&mut self.values[index], value)));
    }

    /// Returns the number of changes that it took back.
    #[inline]
    pub fn undo(&mut self, mark: usize) -> usize {
        let count = self.trail.len() - mark;
        for (index, value) in self.trail.drain(mark..).rev() {
            self.values[index] = value;
        }
        count
    }

    #[inline(always)]
    pub fn trail_bytes(&self) -> usize {
        size_of_val(&self.trail[..])
    }
}

impl Cells<i64> {
    #[inline(always)]
    pub fn add(&mut self, index: usize, change: i64) {
        self.set(index, self.values[index] + change);
    }
}
