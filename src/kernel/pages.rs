//! Getting fresh memory from the system in large steps. One fault for each page can take as long as a whole bound.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

/// Says that `memory` is about to be written in full. It is only a hint, and its failure is ignored.
#[cfg(target_os = "linux")]
pub(super) fn prepare<T>(memory: &mut [MaybeUninit<T>]) {
    /// A multiple of every page size.
    const ALIGNMENT: usize = 64 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    /// Filling more at once would delay a stop.
    const MOST_FILLED: usize = 8 << 20;

    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(ALIGNMENT);
    let len = size_of_val(memory).saturating_sub(skipped) / ALIGNMENT * ALIGNMENT;
    for (advice, wanted) in [(libc::MADV_HUGEPAGE, len >= HUGE_PAGE), (libc::MADV_POPULATE_WRITE, len <= MOST_FILLED)] {
        if wanted && len > 0 {
            // SAFETY: the range lies within `memory`, which is borrowed mutably, and neither advice changes its contents.
            unsafe { libc::madvise(start.add(skipped).cast(), len, advice) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prepare<T>(_: &mut [MaybeUninit<T>]) {}
