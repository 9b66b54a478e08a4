//! An allocator that counts each thread's requests, and can refuse its large ones.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What this thread has done since the start of [`watched`].
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub allocations: u64,
    /// Bytes taken less bytes given back, and the most that this has been.
    pub held: isize,
    pub peak: isize,
    pub refused: u64,
    large: u64,
}

/// Of the requests for at least `bytes`, numbered from 0, refuses `count` from the `first` on.
#[derive(Clone, Copy, Debug)]
pub struct Shortage {
    pub bytes: usize,
    pub first: u64,
    pub count: u64,
}

pub const PLENTY: Shortage = Shortage { bytes: usize::MAX, first: 0, count: 0 };
const UNUSED: Usage = Usage { allocations: 0, held: 0, peak: 0, refused: 0, large: 0 };

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(UNUSED) };
    static SHORTAGE: Cell<Shortage> = const { Cell::new(PLENTY) };
}

pub fn watched<T>(shortage: Shortage, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(UNUSED);
    SHORTAGE.set(shortage);
    let result = work();
    SHORTAGE.set(PLENTY);
    (result, USAGE.get())
}

/// Counts a request to turn a block of `old` bytes into one of `new`. False if it is refused.
fn grants(old: usize, new: usize) -> bool {
    let (mut usage, shortage) = (USAGE.get(), SHORTAGE.get());
    let large = new > old && new >= shortage.bytes && !std::thread::panicking();
    let refused =
        large && usage.large.checked_sub(shortage.first).is_some_and(|index| index < shortage.count);
    usage.large += u64::from(large);
    usage.refused += u64::from(refused);
    usage.allocations += u64::from(new > 0);
    usage.held += if refused { 0 } else { new as isize - old as isize };
    usage.peak = usage.peak.max(usage.held);
    USAGE.set(usage);
    !refused
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each request goes to the system's allocator unchanged, or fails with null as the trait allows.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        if grants(0, layout.size()) { unsafe { System.alloc(layout) } } else { std::ptr::null_mut() }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !grants(layout.size(), size) {
            return std::ptr::null_mut();
        }
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        grants(layout.size(), 0);
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}
