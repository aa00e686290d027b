//! Shields a computation from the host's floating-point traps, rounding mode and flush-to-zero.

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub type Word = u32;
    /// MXCSR without its six sticky flags.
    pub const CONTROL: Word = !0x3f;
    /// Every exception masked, round to nearest, subnormals kept.
    pub const DEFAULT: Word = 0x1f80;

    #[inline(always)]
    pub fn read() -> Word {
        let mut word = 0;
        // SAFETY: stores four bytes in a local.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
        word
    }

    #[inline(always)]
    pub fn write(word: Word) {
        // SAFETY: the word is the state that Rust assumes, or the one that the host had.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Word = u64;
    /// The trap, rounding and flush-to-zero bits of FPCR.
    pub const CONTROL: Word = 0x01c0_9f00;
    pub const DEFAULT: Word = 0;

    #[inline(always)]
    pub fn read() -> Word {
        let word;
        // SAFETY: reads a register that user code may read.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack, preserves_flags)) };
        word
    }

    #[inline(always)]
    pub fn write(word: Word) {
        // SAFETY: the word is the state that Rust assumes, or the one that the host had.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub type Word = u32;
    pub const CONTROL: Word = 1;
    pub const DEFAULT: Word = 0;

    pub fn read() -> Word {
        DEFAULT
    }

    pub fn write(_: Word) {}
}

struct Restore(register::Word);

impl Drop for Restore {
    fn drop(&mut self) {
        register::write(self.0);
    }
}

/// A call that is not inlined keeps the arithmetic between the two writes.
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Runs arithmetic on made-up numbers with traps off. On x86-64 it also leaves the caller's flags as they
/// were.
pub(super) fn unnoticed<T>(work: impl FnOnce() -> T) -> T {
    let _restore = Restore(register::read());
    register::write(register::DEFAULT);
    apart(work)
}

/// Runs `work` with floating-point traps off and default rounding, then restores the caller's
/// settings. Every function of the C ABI does this itself.
#[inline]
pub fn without_traps<T>(work: impl FnOnce() -> T) -> T {
    let host = register::read();
    let _restore = (host & register::CONTROL != register::DEFAULT).then(|| {
        register::write(register::DEFAULT);
        Restore(host)
    });
    apart(work)
}
