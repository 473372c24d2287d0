//! An inference server that takes each step in turn and looks at every request in it. It shares no code with the crate.

use std::collections::VecDeque;

use scenario::{ProfileRow, Tokens};

pub type Request = (f64, Tokens);

#[derive(Clone, Debug)]
pub struct Server {
    pub rows: Vec<ProfileRow>,
    /// Indices into `rows`.
    pub levels: Vec<usize>,
    pub prompt_clock: Option<usize>,
    pub step_tokens: u64,
    pub max_requests: usize,
    pub cache_tokens: u64,
    pub period: f64,
    pub delay: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Run {
    pub first: Vec<f64>,
    pub last: Vec<f64>,
    pub service: Vec<f64>,
    pub energy: Vec<f64>,
    /// The start, length and watts of each.
    pub steps: Vec<(f64, f64, f64)>,
    pub evictions: u64,
}

impl Server {
    pub fn at(row: ProfileRow) -> Self {
        Self {
            rows: vec![row],
            levels: vec![0],
            prompt_clock: None,
            step_tokens: 2048,
            max_requests: 256,
            cache_tokens: u64::MAX,
            period: 0.0,
            delay: 0.0,
        }
    }

    pub fn serve(&self, requests: &[Request]) -> Run {
        self.serve_with(requests, || 1.0)
    }

    /// Each step takes `jitter()` times as long as the profile says.
    pub fn serve_with(&self, requests: &[Request], mut jitter: impl FnMut() -> f64) -> Run {
        let count = requests.len();
        let (never, zeros) = (vec![f64::INFINITY; count], vec![0.0; count]);
        let mut run = Run {
            first: never.clone(),
            last: never,
            service: zeros.clone(),
            energy: zeros,
            ..Run::default()
        };
        let mut known: Vec<u64> = requests.iter().map(|request| request.1.prompt.into()).collect();
        let (mut cached, mut made) = (vec![0; count], vec![0; count]);
        let (mut waiting, mut running) = (VecDeque::new(), Vec::<usize>::new());
        let (mut now, mut arrived) = (0.0_f64, 0);
        while arrived < count || !waiting.is_empty() || !running.is_empty() {
            if waiting.is_empty() && running.is_empty() {
                now = now.max(requests[arrived].0);
            }
            while arrived < count && requests[arrived].0 <= now {
                waiting.push_back(arrived);
                arrived += 1;
            }
            let mut used: u64 = running.iter().map(|&each| cached[each]).sum();
            let (mut room, mut plan, evictions) = (self.step_tokens, Vec::new(), run.evictions);
            while let Some(&next) = running.get(plan.len()).filter(|_| room > 0) {
                let take = room.min(known[next] - cached[next]);
                if used + take <= self.cache_tokens {
                    plan.push((next, take));
                    (room, used) = (room - take, used + take);
                } else {
                    let newest = running.pop().unwrap();
                    used -= std::mem::take(&mut cached[newest]);
                    waiting.push_front(newest);
                    run.evictions += 1;
                }
            }
            while let Some(&next) = waiting.front() {
                let is_full =
                    room == 0 || running.len() == self.max_requests || used + known[next] > self.cache_tokens;
                if is_full || run.evictions > evictions {
                    break;
                }
                let take = room.min(known[next]);
                running.extend(waiting.pop_front());
                plan.push((next, take));
                (room, used) = (room - take, used + take);
            }

            let row = &self.rows[self.clock(now, requests, &run)];
            let (mut milliseconds, mut watts) = (row.step_ms, row.power_w);
            for &(each, take) in &plan {
                if made[each] > 0 && cached[each] + 1 == known[each] {
                    milliseconds += row.decode_token_ms + row.context_token_ms * cached[each] as f64;
                } else {
                    milliseconds += row.prompt_token_ms * take as f64;
                    watts = row.prompt_power_w;
                }
            }
            let length = jitter() * milliseconds / 1e3;
            run.steps.push((now, length, watts));
            now += length;
            for &(each, take) in &plan {
                run.service[each] += length;
                run.energy[each] += length * watts / plan.len() as f64;
                cached[each] += take;
                if cached[each] == known[each] {
                    (known[each], made[each]) = (known[each] + 1, made[each] + 1);
                    run.first[each] = run.first[each].min(now);
                    if made[each] == requests[each].1.output {
                        run.last[each] = now;
                        running.retain(|&other| other != each);
                    }
                }
            }
        }
        run
    }

    fn clock(&self, now: f64, requests: &[Request], run: &Run) -> usize {
        if self.levels.len() == 1 && self.prompt_clock.is_none() {
            return self.levels[0];
        }
        let late = now - self.delay;
        let look = if self.period > 0.0 { (late / self.period).floor() * self.period } else { late };
        let still_before =
            |ends: &[f64]| requests.iter().zip(ends).filter(|(r, end)| r.0 <= look && look < **end).count();
        match self.prompt_clock {
            Some(clock) if still_before(&run.first) > 0 => clock,
            _ => self.levels[still_before(&run.last).clamp(1, self.levels.len()) - 1],
        }
    }
}
