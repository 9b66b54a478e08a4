//! The thread's floating-point control register.
//!
//! Hosts set flush-to-zero (linking with `-ffast-math` does), change the rounding direction or unmask traps.
//! The proofs assume none of these.

pub(super) use register::{DEFAULT, Mode, get, set};

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    /// MXCSR.
    pub type Mode = u32;
    /// Round to nearest, keep subnormals, mask every trap.
    pub const DEFAULT: Mode = 0x1f80;

    pub fn get() -> Mode {
        let mut mode = 0;
        // SAFETY: the instruction writes four bytes, to `mode`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
        mode
    }

    /// # Safety
    /// `mode` is `DEFAULT` or came from `get`, and Rust code does arithmetic only under `DEFAULT`.
    pub unsafe fn set(mode: Mode) {
        // SAFETY: the instruction reads four bytes, from `mode`, whose reserved bits are clear.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// FPCR.
    pub type Mode = u64;
    /// Round to nearest, keep subnormals, mask every trap.
    pub const DEFAULT: Mode = 0;

    pub fn get() -> Mode {
        let mode;
        // SAFETY: reading the register has no effect.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode, options(nostack, preserves_flags)) };
        mode
    }

    /// # Safety
    /// `mode` is `DEFAULT` or came from `get`, and Rust code does arithmetic only under `DEFAULT`.
    pub unsafe fn set(mode: Mode) {
        // SAFETY: user code may write the register, and the reserved bits of `mode` are clear.
        unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack)) };
    }
}

/// Elsewhere the host must call in the default mode.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Mode = u8;
    pub const DEFAULT: Mode = 0;

    pub fn get() -> Mode {
        DEFAULT
    }

    /// # Safety
    /// It does nothing.
    pub unsafe fn set(_mode: Mode) {}
}
