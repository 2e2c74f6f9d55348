//! The choice of instruction set.

use std::cell::Cell;
use std::sync::OnceLock;

use pulp::{Arch, WithSimd};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Isa {
    name: &'static str,
    arch: Arch,
}

thread_local! {
    static ACTIVE: Cell<Option<Isa>> = const { Cell::new(None) };
}

impl Isa {
    const PORTABLE: Self = Self { name: "portable", arch: Arch::Scalar };

    /// Every instruction set that can run here, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let vector = [
            pulp::x86::V4::try_new().map(|simd| Self { name: "avx512", arch: Arch::V4(simd) }),
            pulp::x86::V3::try_new().map(|simd| Self { name: "avx2", arch: Arch::V3(simd) }),
        ];
        #[cfg(target_arch = "aarch64")]
        let vector = [pulp::aarch64::Neon::try_new()
            .map(|simd| Self { name: "neon", arch: Arch::Neon(simd) })];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
        let vector: [Option<Self>; 0] = [];
        vector.into_iter().flatten().chain([Self::PORTABLE])
    }

    /// The one in use: the fastest, unless `GRAAL_SIMD` names another that is available.
    #[inline]
    pub fn active() -> Self {
        ACTIVE.get().unwrap_or_else(Self::choose)
    }

    #[cold]
    fn choose() -> Self {
        static CHOSEN: OnceLock<Isa> = OnceLock::new();
        let chosen = *CHOSEN.get_or_init(|| {
            let wanted = std::env::var("GRAAL_SIMD").unwrap_or_default();
            let named = Self::available().find(|isa| isa.name == wanted);
            named.or_else(|| Self::available().next()).unwrap_or(Self::PORTABLE)
        });
        chosen.activate();
        chosen
    }

    /// Makes this thread use `self` from now on, so that tests can compare the paths.
    pub fn activate(self) {
        ACTIVE.set(Some(self));
    }

    /// `avx512`, `avx2`, `neon` or `portable`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Runs `kernel`, compiled for this instruction set as far as it is inlined. It is a closure
    /// with no arguments, or a [`WithSimd`] that uses the vector operations of `pulp` 0.22.
    #[inline(always)]
    pub fn run<K: WithSimd>(self, kernel: K) -> K::Output {
        self.arch.dispatch(kernel)
    }
}

/// Runs a closure that is marked `#[inline(always)]` with the active instruction set.
///
/// The bound makes it `FnOnce` alone. Any other closure is called through a shim, which the compiler
/// may leave out of line, and so without the instructions.
#[doc(hidden)]
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    Isa::active().run(kernel)
}
