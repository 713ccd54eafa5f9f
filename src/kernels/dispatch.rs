//! The CPU dispatch: which instruction sets this CPU has, and running code that is compiled for one.
//!
//! All of hufz's own choices go through a [`Kernel`], so `--kernel` governs them all.

use std::fmt;

/// An instruction set that hufz has kernels for. All of them write the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// x86-64 with AVX-512 VBMI2: Ice Lake, Zen 4 and later.
    Avx512,
    /// x86-64 with AVX2 and BMI2: Haswell, Zen and later.
    Avx2,
    /// 64-bit ARM.
    Neon,
    /// Safe Rust for any CPU.
    Portable,
}

impl InstructionSet {
    /// Every instruction set, fastest first.
    pub const ALL: &[Self] = &[Self::Avx512, Self::Avx2, Self::Neon, Self::Portable];

    /// The name that `hufz --kernel` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Portable => "portable",
        }
    }

    /// Whether the CPU has every feature that this set's kernels enable.
    fn is_supported(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_supported()
                    && has!("avx512f")
                    && has!("avx512bw")
                    && has!("avx512vl")
                    && has!("avx512vbmi")
                    && has!("avx512vbmi2")
                    && has!("avx512vpopcntdq")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => {
                has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt")
            }
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            Self::Portable => true,
            _ => false,
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The kernels of one instruction set. Holding a value proves that this CPU can run them.
///
/// ```
/// use hufz::{InstructionSet, Kernel};
///
/// let portable = Kernel::new(InstructionSet::Portable)?;
/// assert!(Kernel::available().any(|kernel| kernel == portable));
/// # Ok::<(), hufz::UnsupportedKernel>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kernel(InstructionSet);

impl Kernel {
    /// The kernels for `instruction_set`.
    ///
    /// # Errors
    /// If this CPU lacks it.
    pub fn new(instruction_set: InstructionSet) -> Result<Self, UnsupportedKernel> {
        if instruction_set.is_supported() {
            Ok(Self(instruction_set))
        } else {
            Err(UnsupportedKernel(instruction_set))
        }
    }

    /// Every kernel that this CPU can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        InstructionSet::ALL.iter().filter_map(|&set| Self::new(set).ok())
    }

    /// The instruction set that these kernels use.
    pub const fn instruction_set(self) -> InstructionSet {
        self.0
    }

    /// Whether these are the AVX2 kernels, on a CPU that also has carry-less multiplication of
    /// 256-bit vectors: Zen 3, and Intel's since Alder Lake.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn is_avx2_with_clmul(self) -> bool {
        self.0 == InstructionSet::Avx2 && is_x86_feature_detected!("vpclmulqdq")
    }
}

/// The fastest kernel that this CPU can run.
impl Default for Kernel {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self(InstructionSet::Portable))
    }
}

/// The CPU lacks the instruction set that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this CPU cannot run the {0} kernel")]
pub struct UnsupportedKernel(InstructionSet);

/// Evaluates `$work` in a copy that is compiled for `$kernel`'s instruction set.
///
/// - `specialize!(kernel, work)` lets the compiler vectorise safe code. Only what is inlined gains,
///   so the functions that `work` calls are `#[inline(always)]`. A debug build vectorises nothing,
///   so it has one copy, and takes half the time to compile.
/// - `specialize!(kernel, |isa| work)` also gives `work` the code that is written by hand for the
///   instruction set. As a value, `isa` implements [`Vectors`](super::Vectors). As a path, it is the
///   module with the Huffman kernels, as in `isa::merge`.
///
/// It is a macro and not a method, so that a profile shows the work under its caller's name.
macro_rules! specialize {
    ($kernel:expr, |$isa:ident| $work:expr $(,)?) => {{
        #[allow(unsafe_code, unused_unsafe, unused_imports)]
        match $crate::kernels::Kernel::instruction_set($kernel) {
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::InstructionSet::Avx512 => $crate::kernels::specialize!(
                @copy avx512 as $isa, Avx2, $work,
                "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt"
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::InstructionSet::Avx2 => $crate::kernels::specialize!(
                @copy avx2 as $isa, Avx2, $work, "avx2,bmi1,bmi2,lzcnt,popcnt"
            ),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            $crate::kernels::InstructionSet::Neon => $crate::kernels::specialize!(
                @copy neon as $isa, Portable, $work, "neon"
            ),
            _ => $crate::kernels::specialize!(@copy portable as $isa, Portable, $work),
        }
    }};
    (@copy $module:ident as $isa:ident, $vectors:ident, $work:expr $(, $features:literal)?) => {{
        use $crate::kernels::$module as $isa;
        #[inline(never)]
        $(#[target_feature(enable = $features)])?
        fn $module<R>(work: impl FnOnce($crate::kernels::$vectors) -> R) -> R {
            work($crate::kernels::$vectors::new())
        }
        let work = $crate::kernels::once(
            #[inline(always)]
            |#[allow(unused_variables)] $isa: $crate::kernels::$vectors| $work,
        );
        // SAFETY: a `Kernel` exists only for an instruction set whose features the CPU has.
        unsafe { $module(work) }
    }};
    ($kernel:expr, $work:expr $(,)?) => {{
        #[cfg(not(debug_assertions))]
        let result = $crate::kernels::specialize!($kernel, |_isa| $work);
        #[cfg(debug_assertions)]
        let result = {
            let _: $crate::kernels::Kernel = $kernel;
            $crate::kernels::once(|()| $work)(())
        };
        result
    }};
}

pub(crate) use specialize;

/// Tells the compiler that `work` runs once, so that its result may borrow from what it captures.
#[inline(always)]
pub(crate) fn once<T, R, Work: FnOnce(T) -> R>(work: Work) -> Work {
    work
}
