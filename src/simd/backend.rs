//! The instruction sets that the kernels are built for, and the choice among them.

use super::{Job, Single, Vectorised};
use crate::error::{Error, Result, fail, quoted};
use std::ffi::CStr;
use std::fmt;
use std::str::FromStr;

/// An instruction set that the kernels run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// One lane, on any processor.
    Scalar,
    /// Two lanes, on 64-bit Arm.
    Neon,
    /// Four lanes, on x86-64 with AVX2 and FMA.
    Avx2,
    /// Eight lanes, on x86-64 with AVX-512 F, DQ and VL.
    Avx512,
}

impl Backend {
    const ALL: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar];

    /// The back ends that this processor has, the widest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|b| b.is_present()).collect()
    }

    /// The number of doubles in one vector.
    pub fn lanes(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Neon => 2,
            Self::Avx2 => 4,
            Self::Avx512 => 8,
        }
    }

    /// The back end for work that fills at most `lanes`. Narrower vectors are stored faster, and take
    /// less of the cache.
    #[inline(always)]
    pub(crate) fn narrowed(self, lanes: usize) -> Self {
        match self {
            Self::Avx512 if lanes <= 4 => Self::Avx2,
            _ => self,
        }
    }

    /// Whether a routine takes about twice as long on these vectors as on half of them. That is measured
    /// for AVX-512 on AMD's Zen 4 and on Intel's Ice Lake servers.
    pub(crate) fn is_slow_when_wide(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx512 {
            use std::arch::x86_64::__cpuid;
            // A hypervisor makes the question slow.
            static IS_SLOW: once_cell::race::OnceBool = once_cell::race::OnceBool::new();
            #[allow(unused_unsafe, reason = "older compilers need it")]
            return IS_SLOW.get_or_init(|| {
                // SAFETY: every x86-64 processor has these two leaves.
                let (vendor, version) = unsafe { (__cpuid(0).ebx, __cpuid(1).eax) };
                let family = (version >> 8 & 0xf) + (version >> 20 & 0xff);
                let model = (version >> 4 & 0xf) | (version >> 12 & 0xf0);
                let processor = (&vendor.to_le_bytes(), family, model);
                matches!(processor, (b"Auth", 0x19, _) | (b"Genu", 6, 0x6a | 0x6c))
            });
        }
        false
    }

    pub(crate) fn c_name(self) -> &'static CStr {
        match self {
            Self::Scalar => c"scalar",
            Self::Neon => c"neon",
            Self::Avx2 => c"avx2",
            Self::Avx512 => c"avx512",
        }
    }

    #[inline]
    fn is_present(self) -> bool {
        match self {
            Self::Scalar => true,
            #[cfg(target_arch = "aarch64")]
            Self::Neon => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512vl")
            }
            _ => false,
        }
    }

    /// Runs `job` on this back end's lanes, or on one lane if the processor lacks them.
    #[inline]
    pub(crate) fn dispatch<R: Vectorised, J: Job<R>>(self, job: J) -> J::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 if self.is_present() => job.run::<R::On<super::vectors::Avx512>>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 if self.is_present() => job.run::<R::On<super::vectors::Avx2>>(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => job.run::<R::On<super::vectors::Neon>>(),
            _ => job.run::<R::On<Single>>(),
        }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        if !self.is_present() {
            let widest = Self::available()[0];
            fail!(
                Unsupported,
                "this processor has no {self} back end; its widest is {widest}"
            );
        }
        Ok(self)
    }

    /// The one that `BORNITE_BACKEND` names, or else the widest.
    pub(crate) fn from_environment() -> Result<Self> {
        match std::env::var_os("BORNITE_BACKEND") {
            Some(name) if !name.is_empty() => (name.to_string_lossy().parse())
                .and_then(Self::checked)
                .map_err(|e| Error::new(e.status(), format!("BORNITE_BACKEND: {e}"))),
            _ => Ok(Self::available()[0]),
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.c_name().to_string_lossy())
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let matches = |b: &Self| b.to_string().eq_ignore_ascii_case(name.trim());
        match Self::ALL.into_iter().find(matches) {
            Some(backend) => Ok(backend),
            None => fail!(
                InvalidValue,
                "unknown back end {}; the names are avx512, avx2, neon and scalar",
                quoted(name)
            ),
        }
    }
}
