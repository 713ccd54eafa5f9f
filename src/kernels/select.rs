//! Choosing an instruction set that this CPU can run.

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
