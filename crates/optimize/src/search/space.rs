use crate::Error;

const MOST_UNIFORM: usize = 32;

/// The policies to choose among: a speed for each level, within bounds and never decreasing.
#[derive(Clone, Debug, PartialEq)]
pub struct Space {
    /// Each level's bounds, which never decrease either. A fixed level has both the same.
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    /// The speeds that free levels may take, rising; `None` is any.
    pub(crate) choices: Option<Vec<f64>>,
    /// The last level must be above this, and the score may grow without bound near it.
    pub(crate) load: f64,
    /// A speed of about the right size, where a scan starts.
    pub(crate) typical: f64,
    /// Whether the upper bounds only stand in for infinity.
    pub(crate) open_above: bool,
}

impl Space {
    /// `levels` levels, each with any speed from `min` to `max`.
    pub fn continuous(levels: usize, min: f64, max: f64) -> Result<Self, Error> {
        if levels == 0 || !(min > 0.0 && min <= max && max.is_finite()) {
            return Err(Error::InvalidInput(format!(
                "a search needs at least one level and finite bounds with 0 < min <= max, \
                 not {levels} levels from {min} to {max}"
            )));
        }
        Ok(Self {
            lower: vec![min; levels],
            upper: vec![max; levels],
            choices: None,
            load: 0.0,
            typical: min.sqrt() * max.sqrt(),
            open_above: false,
        })
    }

    /// `levels` levels, each with one of `speeds`, which may come in any order.
    pub fn discrete(levels: usize, speeds: &[f64]) -> Result<Self, Error> {
        let mut speeds = speeds.to_vec();
        speeds.sort_by(f64::total_cmp);
        speeds.dedup();
        let (Some(&min), Some(&max)) = (speeds.first(), speeds.last()) else {
            return Err(Error::InvalidInput("there are no speeds to choose among".into()));
        };
        Ok(Self { choices: Some(speeds), ..Self::continuous(levels, min, max)? })
    }

    /// This space with `level`, counted from 0, held at `speed`, which may lie outside the bounds.
    pub fn fixed(self, level: usize, speed: f64) -> Result<Self, Error> {
        self.all_fixed(&[(level, speed)])
    }

    pub(crate) fn all_fixed(mut self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        for &(level, speed) in fixed {
            if level >= self.levels() || !(speed > 0.0 && speed.is_finite()) {
                return Err(Error::InvalidInput(format!(
                    "level {} of {} cannot be fixed at {speed}",
                    level.saturating_add(1),
                    self.levels()
                )));
            }
            (self.lower[level], self.upper[level]) = (speed, speed);
        }
        let no_speed = |level: usize| {
            Error::InvalidInput(format!(
                "levels never decrease, so the fixed levels and the bounds leave no speed for level {}",
                level + 1
            ))
        };
        let free: Vec<bool> = (0..self.levels()).map(|level| self.is_free(level)).collect();
        order_bounds(&mut self.lower, &mut self.upper);
        for level in (0..self.levels()).filter(|&level| free[level] && self.choices.is_some()) {
            let within = self.choices_within(level);
            let (&min, &max) = within.first().zip(within.last()).ok_or_else(|| no_speed(level))?;
            (self.lower[level], self.upper[level]) = (min, max);
        }
        match (0..self.levels()).find(|&level| self.lower[level] > self.upper[level]) {
            Some(level) => Err(no_speed(level)),
            None => Ok(self),
        }
    }

    /// The number of levels.
    pub fn levels(&self) -> usize {
        self.lower.len()
    }

    pub(crate) fn is_discrete(&self) -> bool {
        self.choices.is_some()
    }

    pub(crate) fn is_free(&self, level: usize) -> bool {
        self.lower[level] < self.upper[level]
    }

    /// The highest speed of any level.
    pub(crate) fn top(&self) -> f64 {
        self.upper[self.levels() - 1]
    }

    /// The speed that `level` must stay above.
    pub(crate) fn pole(&self, level: usize) -> f64 {
        if level + 1 == self.levels() { self.load } else { 0.0 }
    }

    /// The speeds that `level` of a discrete space may take, rising.
    pub(crate) fn choices_at(&self, level: usize) -> &[f64] {
        if self.is_free(level) { self.choices_within(level) } else { &self.lower[level..=level] }
    }

    fn choices_within(&self, level: usize) -> &[f64] {
        let choices = self.choices.as_deref().unwrap_or_default();
        let start = choices.partition_point(|&speed| speed < self.lower[level]);
        let end = choices.partition_point(|&speed| speed <= self.upper[level]);
        &choices[start..end.max(start)]
    }

    /// The number of policies in a discrete space, or at least 1e100.
    pub(crate) fn policies(&self) -> f64 {
        // For each speed of the latest level, the number of ways to reach it.
        let mut ways = vec![(0.0, 1.0)];
        for level in 0..self.levels() {
            let (mut earlier, mut sum) = (ways.into_iter().peekable(), 0.0_f64);
            let reach = |&speed: &f64| {
                while let Some((_, count)) = earlier.next_if(|&(before, _)| before <= speed) {
                    sum += count;
                }
                (speed, sum)
            };
            ways = self.choices_at(level).iter().map(reach).collect();
            if sum > 1e100 {
                break;
            }
        }
        ways.iter().map(|way| way.1).sum()
    }

    /// A policy of this space that is close to `speeds`.
    pub(crate) fn nearest(&self, speeds: &[f64]) -> Vec<f64> {
        let mut floor: f64 = 0.0;
        let place = |(level, &speed): (usize, &f64)| {
            floor = speed.max(floor).clamp(self.lower[level], self.upper[level]);
            if self.is_discrete() {
                let gap = |choice: &f64| (choice - floor).abs();
                let choices = self.choices_at(level).iter().copied();
                floor = choices.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(floor);
            }
            floor
        };
        speeds.iter().enumerate().map(place).collect()
    }

    /// The policy of this space that is closest to one speed at every level.
    pub(crate) fn uniform(&self, speed: f64) -> Vec<f64> {
        self.nearest(&vec![speed; self.levels()])
    }

    /// Policies of one speed across a discrete space, fastest first.
    pub(crate) fn uniform_policies(&self) -> Vec<Vec<f64>> {
        let choices = self.choices.as_deref().unwrap_or_default();
        let speeds = choices.iter().rev().step_by(choices.len().div_ceil(MOST_UNIFORM).max(1));
        speeds.map(|&speed| self.uniform(speed)).collect()
    }

    /// This space with free levels confined to `speeds_to_try`, or to their bounds where those are tighter.
    pub(crate) fn among(&self, speeds_to_try: &[f64]) -> Result<Self, Error> {
        let bounded =
            |level| speeds_to_try.iter().map(move |speed| speed.clamp(self.lower[level], self.upper[level]));
        let speeds: Vec<f64> = (0..self.levels()).flat_map(bounded).collect();
        Self { choices: Self::discrete(1, &speeds)?.choices, ..self.clone() }.all_fixed(&[])
    }

    /// This space, none of whose levels is fixed, with another number of them.
    pub(crate) fn with_levels(&self, levels: usize) -> Self {
        Self { lower: vec![self.lower[0]; levels], upper: vec![self.top(); levels], ..self.clone() }
    }

    /// The space with one level for each run of equal `speeds`.
    pub(crate) fn tied_as(&self, speeds: &[f64]) -> Self {
        let starts = (0..speeds.len()).filter(|&level| level == 0 || speeds[level - 1] < speeds[level]);
        let ends = (0..speeds.len()).filter(|&level| speeds.get(level + 1) != Some(&speeds[level]));
        Self {
            lower: ends.map(|level| self.lower[level]).collect(),
            upper: starts.map(|level| self.upper[level]).collect(),
            ..self.clone()
        }
    }
}

/// Narrows bounds to what speeds that never decrease can reach.
pub(super) fn order_bounds(lower: &mut [f64], upper: &mut [f64]) {
    for level in 1..lower.len() {
        lower[level] = lower[level].max(lower[level - 1]);
    }
    for level in (1..upper.len()).rev() {
        upper[level - 1] = upper[level - 1].min(upper[level]);
    }
}
