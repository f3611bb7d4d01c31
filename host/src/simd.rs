//! Which vector instructions to use, found out at run time.

use std::sync::LazyLock;

use fearless_simd::Level;
pub use fearless_simd::Simd;

/// A set of vector instructions that this machine can run. Every set gives the same bits.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(pub Token);

/// Proof that the instructions are there. Each variant is one more copy of every kernel.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(fearless_simd::Avx512),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    /// WebAssembly cannot ask at run time, so this takes `-C target-feature=+simd128`. Such a
    /// module runs nowhere else, and is smaller without the portable copy.
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(fearless_simd::WasmSimd128),
    #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
    Portable(fearless_simd::Fallback),
}

impl Instructions {
    /// Every set that this machine can run, from the best to the portable one.
    pub fn available() -> Vec<Self> {
        let level = Level::new();
        let tokens = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx512().map(Token::Avx512),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().map(Token::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Token::Neon),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            level.as_wasm_simd128().map(Token::Simd128),
            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            Some(Token::Portable(fearless_simd::Fallback::new())),
        ];
        let _ = level;
        tokens.into_iter().flatten().map(Self).collect()
    }

    /// The fastest set that this machine can run. It is found once, as a row's summary may ask.
    pub fn best() -> Self {
        static BEST: LazyLock<Instructions> = LazyLock::new(|| Instructions::available()[0]);
        *BEST
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Token::Avx512(_) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Token::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Token::Neon(_) => "neon",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Token::Simd128(_) => "simd128",
            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            Token::Portable(_) => "portable",
        }
    }
}

/// Compiles `$body` once for each set of instructions, with `$simd` as its token, and runs the
/// chosen copy. What it calls must be `#[inline(always)]` to get those instructions too.
#[macro_export]
macro_rules! vectorize {
    ($instructions:expr, $simd:ident => $body:expr) => {{
        use $crate::simd::Token;
        match $instructions.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Token::Avx512($simd) => $crate::vectorize!(@ $simd, $body),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Token::Avx2($simd) => $crate::vectorize!(@ $simd, $body),
            #[cfg(target_arch = "aarch64")]
            Token::Neon($simd) => $crate::vectorize!(@ $simd, $body),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Token::Simd128($simd) => $crate::vectorize!(@ $simd, $body),
            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            Token::Portable($simd) => $crate::vectorize!(@ $simd, $body),
        }
    }};
    (@ $simd:ident, $body:expr) => {
        $crate::simd::Simd::vectorize($simd, #[inline(always)] || $body)
    };
}
