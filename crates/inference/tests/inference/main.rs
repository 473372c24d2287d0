//! The inference server against a naive one, against arithmetic, and its fit against known profiles.

mod engine;
mod fit;
mod naive;
mod power;
mod support;
mod survey;
