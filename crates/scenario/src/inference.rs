//! An LLM server, which runs many requests at once, in steps.

use crate::{Error, Profile, Tokens, Trace};

/// The limits on what is in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Batching {
    /// The most tokens in a step; at least 1.
    pub step_tokens: u64,
    /// The most requests running; at least 1.
    pub max_requests: usize,
    /// The size of the KV cache, if it has a limit. Each request fits in it by itself.
    pub cache_tokens: Option<u64>,
}

/// What makes each server of a scenario an inference server.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inference {
    /// The time and power of a step at each frequency.
    pub profile: Profile,
    /// The limits on a step.
    pub batching: Batching,
    /// The speed, in place of the rule's, while any request present has yet to get its first token.
    pub prompt_speed: Option<f64>,
}

impl Tokens {
    /// The prompt and the output.
    pub fn total(self) -> u64 {
        u64::from(self.prompt) + u64::from(self.output)
    }

    /// The most that the request has in the cache: all but its last token, which no step reads.
    pub fn cached(self) -> u64 {
        self.total().saturating_sub(1)
    }
}

/// The same requests, arriving `factor` times as fast.
pub(crate) fn at_rate(trace: &Trace, tokens: &[Tokens], factor: f64) -> Result<Trace, Error> {
    Trace::of_requests(trace.arrivals().iter().map(|arrival| arrival / factor).collect(), tokens.to_vec())
}
