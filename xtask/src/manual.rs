//! Runs the Rust blocks of the manual as doctests. Written by `cargo xtask docs`.

#[cfg(doctest)]
#[doc = include_str!("../../docs/architecture.md")]
mod architecture {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/extending.md")]
mod extending {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/optimizer.md")]
mod optimizer {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/scenario.md")]
mod scenario {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/validation.md")]
mod validation {}
