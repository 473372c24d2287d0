//! What a backward pass adds up.

/// What a backward pass gathers. Divided by the sum of `times`, these are the steady state's figures.
#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    /// The time with each count of jobs, from the floor up, all above the threshold (A).
    pub times: Vec<f64>,
    pub work: f64,
    pub slowdown: f64,
    /// The rate at which a job becomes the largest.
    pub new_largest: f64,
    pub largest_size: f64,
    pub responses: Vec<Response>,
    /// If the lowest row was suspended for the smaller sizes: a bound on the share of time in which that was wrong.
    pub suspended_bias: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Response {
    pub size: f64,
    pub time: f64,
    /// The part of `time` that comes from the lowest row, which is wrong if rows below it were dropped.
    pub at_floor: f64,
}

impl Totals {
    pub fn new(sizes: &[f64]) -> Self {
        let responses = sizes.iter().map(|&size| Response { size, time: 0.0, at_floor: 0.0 }).collect();
        Self { times: vec![1.0], responses, ..Self::default() }
    }

    pub fn response(&mut self, size: f64) -> Option<&mut Response> {
        let index = self.responses.binary_search_by(|response| response.size.total_cmp(&size)).ok()?;
        Some(&mut self.responses[index])
    }

    pub fn scale(&mut self, factor: f64) {
        let figures = [&mut self.work, &mut self.slowdown, &mut self.new_largest, &mut self.largest_size];
        let responses =
            self.responses.iter_mut().flat_map(|response| [&mut response.time, &mut response.at_floor]);
        self.times.iter_mut().chain(figures).chain(responses).for_each(|value| *value *= factor);
    }
}
