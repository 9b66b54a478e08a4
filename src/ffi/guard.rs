//! Crossing between the host's code and ours: panics stay on our side, and each keeps its floating-point mode.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use super::float_mode::{self, Mode};

thread_local! {
    /// The host's floating-point mode, while this thread runs our code.
    static HOST_MODE: Cell<Option<Mode>> = const { Cell::new(None) };
}

/// Runs `body` for the host. A panic comes back as its text.
pub(super) fn enter<T>(body: impl FnOnce() -> T) -> Result<T, String> {
    silence_our_panics();
    leave_host_mode();
    let result = panic::catch_unwind(AssertUnwindSafe(|| apart(body)));
    resume_host_mode();
    result.map_err(|payload| match payload.downcast::<String>() {
        Ok(text) => *text,
        Err(payload) => payload.downcast_ref::<&str>().copied().unwrap_or_default().to_owned(),
    })
}

/// Runs a callback of the host's from inside [`enter`]. `callback` must do no arithmetic of its own.
pub(super) fn call_host<T>(callback: impl FnOnce() -> T) -> T {
    resume_host_mode();
    let result = apart(callback);
    leave_host_mode();
    result
}

fn leave_host_mode() {
    HOST_MODE.set(Some(float_mode::get()));
    // SAFETY: this is the default mode.
    unsafe { float_mode::set(float_mode::DEFAULT) };
}

fn resume_host_mode() {
    if let Some(mode) = HOST_MODE.take() {
        // SAFETY: the mode came from `get`, and control passes to the host with no arithmetic on the way.
        unsafe { float_mode::set(mode) };
    }
}

/// Keeps the compiler from moving the arithmetic of `body` across a change of mode.
#[inline(never)]
fn apart<T>(body: impl FnOnce() -> T) -> T {
    std::hint::black_box(body)()
}

/// Rust prints a panic before it can be caught, and only the hook can prevent that. The shared library has a
/// hook of its own. A Rust host may share it, so its panics go on to the hook that was there before.
fn silence_our_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    // Not a `Once`: a child that is forked while another thread is in one would wait for ever.
    static CLAIMED: AtomicBool = AtomicBool::new(false);
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();

    // Changing the hook while unwinding would itself panic.
    if CLAIMED.load(Relaxed) || thread::panicking() || CLAIMED.swap(true, Relaxed) {
        return;
    }
    PREVIOUS.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| {
        let on_worker = || thread::current().name().is_some_and(|name| name.starts_with("lowbound"));
        if let Some(previous) = PREVIOUS.get().filter(|_| HOST_MODE.get().is_none() && !on_worker()) {
            previous(info);
        }
    }));
}
