//! Hints about memory that is about to be used.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use crate::base::{Grow, Result};

/// Starts to load `items` into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    const LINE: usize = 64;
    items.chunks(LINE / size_of::<T>()).for_each(|line| prefetch_line(line.as_ptr()));
}

#[inline(always)]
pub(super) fn prefetch_line<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, which takes any address and has no visible effect.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// Makes room for `extra` more items, most of which are about to be written.
pub(crate) fn make_ready<T>(items: &mut Vec<T>, extra: usize) -> Result<()> {
    items.make_room(extra).map(|()| prepare(&mut items.spare_capacity_mut()[..extra]))
}

/// Says that `memory` is about to be written in full, since one fault for each page can take as long as a whole
/// bound. It is only a hint, and its failure is ignored.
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
    for (advice, wanted) in
        [(libc::MADV_HUGEPAGE, len >= HUGE_PAGE), (libc::MADV_POPULATE_WRITE, len <= MOST_FILLED)]
    {
        if wanted && len > 0 {
            // SAFETY: the range lies within `memory`, which is borrowed mutably, and neither advice changes its contents.
            unsafe { libc::madvise(start.add(skipped).cast(), len, advice) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prepare<T>(_: &mut [MaybeUninit<T>]) {}
