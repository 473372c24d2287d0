//! Which requests are in each step: continuous batching with chunked prompts and a KV cache. It knows no time.
//!
//! Two facts keep the work for a step independent of the size of the batch. A request whose prompt is cut short
//! has used up the step, so at most one running request is not decoding, and it is the newest. And every running
//! request gets a token in every step, so the step in which a decoding request leaves is known beforehand.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use scenario::{Batching, Tokens};

/// What happens to a request.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Admitted,
    Evicted,
    FirstToken,
    Departed,
}

/// The next step, which may repeat with a longer context.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The requests in it.
    pub running: usize,
    /// Those that decode.
    pub decoding: usize,
    /// Their cached tokens.
    pub context: u64,
    pub prompt_tokens: u64,
    /// How many such steps can run before the batch changes, unless a request arrives. At least 1.
    pub repeats: u32,
}

/// A request with tokens to compute before it gets its next one.
#[derive(Clone, Copy, Debug)]
struct Prefill {
    request: u32,
    /// The output that it had when it was evicted.
    made: u32,
    cached: u64,
    left: u64,
}

/// The earliest to leave is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Decoding {
    last_step: u64,
    request: u32,
}

#[derive(Debug)]
pub(super) struct Batch<'a> {
    tokens: &'a [Tokens],
    step_tokens: u64,
    max_requests: usize,
    cache_tokens: u64,
    waiting: VecDeque<Prefill>,
    decoding: BinaryHeap<Reverse<Decoding>>,
    /// The cached tokens of all the decoding requests.
    context: u64,
    /// The requests whose prompts end in the planned step.
    catching_up: Vec<Prefill>,
    /// The request whose prompt does not, and its tokens in that step.
    chunked: Option<(Prefill, u64)>,
    steps_done: u64,
}

impl<'a> Batch<'a> {
    /// Each request must fit in the cache by itself, which a checked scenario ensures.
    pub fn new(tokens: &'a [Tokens], batching: Batching) -> Self {
        Self {
            tokens,
            step_tokens: batching.step_tokens,
            max_requests: batching.max_requests,
            cache_tokens: batching.cache_tokens.unwrap_or(u64::MAX),
            waiting: VecDeque::new(),
            decoding: BinaryHeap::new(),
            context: 0,
            catching_up: Vec::new(),
            chunked: None,
            steps_done: 0,
        }
    }

    /// Requests must join in the order of their numbers.
    #[inline]
    pub fn join(&mut self, request: u32) {
        self.waiting.push_back(self.prefill(request, 0));
    }

    fn prefill(&self, request: u32, made: u32) -> Prefill {
        Prefill { request, made, cached: 0, left: self.length(request, made) }
    }

    /// A request's prompt and the first `made` tokens of its output.
    fn length(&self, request: u32, made: u32) -> u64 {
        u64::from(self.tokens[request as usize].prompt) + u64::from(made)
    }

    /// Chooses the next step. Some request must be present.
    #[inline]
    pub fn plan(&mut self, tell: &mut impl FnMut(Event, u32)) -> Step {
        let evicted = self.make_room(tell);
        let decoding = self.decoding.len();
        let budget = self.step_tokens - decoding as u64;
        let (mut room, mut used) = (budget, self.context + decoding as u64);
        let mut next = self.chunked.take().map(|(prefill, _)| prefill);
        while room > 0 {
            let prefill = match (next.take(), self.waiting.front()) {
                (Some(prefill), _) => prefill,
                (None, Some(&head))
                    if !evicted
                        && decoding + self.catching_up.len() < self.max_requests
                        && used + head.left <= self.cache_tokens =>
                {
                    self.waiting.pop_front();
                    tell(Event::Admitted, head.request);
                    head
                }
                (None, _) => break,
            };
            let taken = prefill.left.min(room);
            (room, used) = (room - taken, used + prefill.cached + taken);
            if taken == prefill.left {
                self.catching_up.push(prefill);
            } else {
                self.chunked = Some((prefill, taken));
            }
        }
        Step {
            running: decoding + self.catching_up.len() + usize::from(self.chunked.is_some()),
            decoding,
            context: self.context,
            prompt_tokens: budget - room,
            repeats: if evicted || !self.catching_up.is_empty() { 1 } else { self.repeats(used, room) },
        }
    }

    /// For a step that leaves `used` tokens in the cache and `room` in the budget.
    #[inline]
    fn repeats(&self, used: u64, room: u64) -> u32 {
        let mut repeats = self.decoding.peek().map_or(u64::MAX, |next| next.0.last_step - self.steps_done);
        if let Some((prefill, chunk)) = self.chunked {
            repeats = repeats.min((prefill.left - 1) / chunk);
        }
        let (free, per_step) = (self.cache_tokens - used, self.step_tokens - room);
        if (repeats - 1).saturating_mul(per_step) > free {
            repeats = 1 + free / per_step;
        }
        u32::try_from(repeats).unwrap_or(u32::MAX)
    }

    /// Evicts the newest requests until the next step fits in the cache, and says whether it had to.
    #[inline]
    fn make_room(&mut self, tell: &mut impl FnMut(Event, u32)) -> bool {
        let waiting = self.waiting.len();
        let decoding = self.decoding.len() as u64;
        if let Some((prefill, _)) = self.chunked {
            let chunk = prefill.left.min(self.step_tokens - decoding);
            if self.context + decoding + prefill.cached + chunk > self.cache_tokens {
                self.chunked = None;
                self.evict(prefill.request, prefill.made, tell);
            }
        }
        while self.context + self.decoding.len() as u64 > self.cache_tokens
            && let Some(&Reverse(newest)) = self.decoding.iter().max_by_key(|each| each.0.request)
        {
            self.decoding.retain(|each| each.0 != newest);
            let made =
                self.tokens[newest.request as usize].output - (newest.last_step - self.steps_done) as u32;
            self.context -= self.length(newest.request, made) - 1;
            self.evict(newest.request, made, tell);
        }
        self.waiting.len() > waiting
    }

    #[cold]
    fn evict(&mut self, request: u32, made: u32, tell: &mut impl FnMut(Event, u32)) {
        self.waiting.push_front(self.prefill(request, made));
        tell(Event::Evicted, request);
    }

    /// Ends the planned step, taken `steps` times, which is at most its `repeats`.
    #[inline]
    pub fn finish(&mut self, steps: u32, tell: &mut impl FnMut(Event, u32)) {
        let steps = u64::from(steps);
        self.steps_done += steps;
        self.context += steps * self.decoding.len() as u64;
        while let Some(Prefill { request, made, .. }) = self.catching_up.pop() {
            if made == 0 {
                tell(Event::FirstToken, request);
            }
            self.decode(request, made + 1);
        }
        if let Some((prefill, chunk)) = &mut self.chunked {
            prefill.cached += steps * *chunk;
            prefill.left -= steps * *chunk;
            // An evicted request that lacks only its latest token is where it was: it decodes.
            if let Prefill { request, made: made @ 1.., left: 1, .. } = *prefill {
                self.chunked = None;
                self.decode(request, made);
            }
        }
        while let Some(&Reverse(Decoding { last_step, request })) = self.decoding.peek()
            && last_step == self.steps_done
        {
            self.decoding.pop();
            self.context -= self.length(request, self.tokens[request as usize].output) - 1;
            tell(Event::Departed, request);
        }
    }

    fn decode(&mut self, request: u32, made: u32) {
        let left = self.tokens[request as usize].output - made;
        self.decoding.push(Reverse(Decoding { last_step: self.steps_done + u64::from(left), request }));
        self.context += self.length(request, made) - 1;
    }
}
