//! A server, and the one step that takes it from event to event.
//!
//! The step is generic over who is served ([`Discipline`]), how fast ([`Controller`]) and what is measured
//! ([`Recorder`]). Whatever a combination lacks, such as a timer, is a constant there and compiles away.

use std::hint::cold_path;

use scenario::Monitor;

use crate::clock::{Due, Instant};
use crate::control::{Controller, ServerState};
use crate::float::{greater, lesser};
use crate::job::{JobLike, Numbered};
use crate::record::{Activity, Recorder};
use crate::schedule::{Discipline, Step, Stretch};
use crate::tolerance::Tolerance;

/// After jobs have been [admitted](Self::admit) or time has passed, it must [plan](Self::plan) before any more
/// time passes.
#[derive(Clone)]
pub(crate) struct Server<S, C> {
    clock: Instant,
    jobs: usize,
    work: f64,
    /// The scheduler's next change, and the time until then. That is infinite while no work is done.
    step: Step,
    until_change: f64,
    /// When the busy period began, and the jobs that have left in it.
    busy_since: f64,
    busy_jobs: u64,
    controller: C,
    scheduler: S,
}

/// Why a server cannot go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Cancelled,
    /// A user's scheduler or speed rule has given nonsense.
    FaultyPart,
    /// Jobs are left, but no event is to come.
    NeverServed,
}

/// The events between two looks at whether the run has been cancelled.
pub(crate) const LOOK_EVERY: u64 = 1 << 16;

/// The time up to a server's next event, or to some limit if that comes first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub time: f64,
    /// Whether it ends at the limit. Events of the server's own may come at that instant too.
    pub reaches_limit: bool,
}

impl<S: Discipline, C: Controller> Server<S, C> {
    /// An empty server at time 0.
    pub fn new(scheduler: S, controller: C) -> Self {
        Self {
            clock: Instant::default(),
            jobs: 0,
            work: 0.0,
            step: Step::NONE,
            until_change: f64::INFINITY,
            busy_since: 0.0,
            busy_jobs: 0,
            controller,
            scheduler,
        }
    }

    pub fn clock(&self) -> Instant {
        self.clock
    }

    /// Reads the clock as `now`, which it equals up to rounding.
    pub fn set_clock(&mut self, now: Instant) {
        self.clock = now;
    }

    pub fn jobs(&self) -> usize {
        self.jobs
    }

    /// The unfinished work at a time before the next event.
    #[inline(always)]
    pub fn work_at(&self, time: Instant) -> f64 {
        greater(self.work - self.activity().rate() * time.since(self.clock), 0.0)
    }

    pub fn scheduler(&self) -> &S {
        &self.scheduler
    }

    /// What the server does until its next event.
    #[inline(always)]
    pub fn activity(&self) -> Activity {
        let (setting, mode) = (self.controller.setting(), self.controller.mode());
        let (follows_count, status) = (self.controller.follows_count(), self.scheduler.status());
        Activity { setting, follows_count, mode, busy: self.is_busy(), jobs: self.jobs, status }
    }

    #[inline(always)]
    fn is_busy(&self) -> bool {
        self.jobs > 0 && !self.scheduler.status().vacant && self.controller.is_awake()
    }

    /// Whether a user's scheduler or speed rule has given nonsense.
    #[inline(always)]
    pub fn is_faulty(&self) -> bool {
        (S::Job::IS_WHOLE && self.until_change.is_nan()) || self.controller.setting().speed.is_nan()
    }

    #[inline(always)]
    fn state(&self, busy: bool) -> ServerState {
        let jobs = self.scheduler.status().shadow_jobs.unwrap_or(self.jobs);
        ServerState {
            time: self.clock.time(),
            jobs,
            work: self.work,
            speed: self.controller.setting().speed,
            busy,
        }
    }

    /// Takes in a job. The server must have been run up to its arrival.
    #[inline(always)]
    pub fn admit(&mut self, job: S::Job) {
        let (arrival, size) = (job.info().arrival, job.info().size);
        if self.jobs == 0 {
            self.busy_since = arrival;
        }
        self.clock = Instant::of_arrival(arrival);
        (self.jobs, self.work) = (self.jobs + 1, self.work + size);
        self.scheduler.admit(job, Tolerance::at(arrival).at_speed(self.controller.setting().speed));
        self.controller.job_arrived();
    }

    /// Chooses whom to serve, and how fast. Everything at this instant must have happened.
    #[inline(always)]
    pub fn plan(&mut self, recorder: &mut impl Recorder<S::Job>) {
        self.step = self.scheduler.next();
        let state = self.state(self.is_busy());
        self.controller.choose(&state);
        recorder.choose_speed(self.controller.setting().speed.to_bits() != state.speed.to_bits());
        let pace = self.controller.setting().pace;
        self.until_change = if self.activity().is_working() { self.step.work * pace } else { f64::INFINITY };
    }

    /// Drops the last plan, once it has been carried out. The parts of it that no step used are then never computed.
    pub fn forget_plan(&mut self) {
        (self.step, self.until_change) = (Step::NONE, f64::INFINITY);
    }

    #[inline(always)]
    fn change(&self) -> Due {
        let whole =
            if self.activity().is_working() { self.step.whole * self.controller.setting().pace } else { 0.0 };
        Due { time: self.until_change, whole }
    }

    #[inline(always)]
    fn timer(&self) -> Due {
        self.controller.timer().or_sooner(self.scheduler.status().timer)
    }

    /// The server's own next event.
    #[inline(always)]
    pub fn due(&self) -> Due {
        self.change().or_sooner(self.timer())
    }

    /// The interval up to the next event, or to a limit that is `gap` away.
    #[inline(always)]
    pub fn interval(&self, gap: f64) -> Interval {
        let due = self.due();
        let tolerance = if S::Job::TIES { Tolerance::at(self.clock.time() + gap).of(due.whole) } else { 0.0 };
        let is_before = due.time < gap - tolerance;
        Interval { time: if is_before { due.time } else { greater(gap, 0.0) }, reaches_limit: !is_before }
    }

    /// Runs for an [`interval`](Self::interval), and makes every event that comes at its end happen.
    #[inline(always)]
    pub fn run(&mut self, time: f64, recorder: &mut impl Recorder<S::Job>) {
        let tolerance = Tolerance::at(self.clock.time() + time);
        let completes = if S::Job::TIES {
            self.change().comes_within(time, tolerance)
        } else {
            self.until_change <= time
        };
        self.advance(time, completes, recorder);
    }

    /// Plans and runs from event to event for `gap`, and stops short of planning at its end. If `gap` is infinite,
    /// it runs until the last job leaves.
    #[inline(always)]
    pub fn run_for(
        &mut self,
        mut gap: f64,
        recorder: &mut impl Recorder<S::Job>,
        monitor: Option<&Monitor>,
    ) -> Result<(), Stop> {
        // Nearly every event is clear of all others by this much, and is spared the tests for ties.
        let margin = Tolerance::most_at(self.clock.time() + gap);
        let is_clear =
            |time: f64, other: f64| if S::Job::TIES { time + margin < other } else { time < other };
        let mut own_events = 0_u64;
        loop {
            self.plan(recorder);
            let (change, timer) = (self.until_change, self.timer().time);
            if !self.activity().is_working() {
                // The same test as the next. Apart, each is compiled knowing whether any work is done.
                if (!S::Job::TIES && timer == f64::INFINITY) || is_clear(gap, timer) {
                    self.advance(gap, false, recorder);
                    return Ok(());
                }
            } else if is_clear(gap, lesser(timer, change)) {
                self.advance(gap, false, recorder);
                return Ok(());
            }
            let change_is_next =
                if S::Job::TIES { is_clear(change, lesser(timer, gap)) } else { !is_clear(timer, change) };
            if self.activity().is_working() && change_is_next {
                self.advance(change, true, recorder);
                gap -= change;
                // Only a user's scheduler can go on changing without end.
                if !S::Job::IS_WHOLE {
                    continue;
                }
            } else if self.is_faulty() {
                return Err(Stop::FaultyPart);
            } else if !S::Job::TIES || is_clear(timer, lesser(gap, change)) {
                self.advance(timer, false, recorder);
                gap -= timer;
            } else {
                cold_path();
                let Interval { time, reaches_limit } = self.interval(gap);
                if time == f64::INFINITY {
                    return Err(Stop::NeverServed);
                }
                self.run(time, recorder);
                if reaches_limit || (gap == f64::INFINITY && self.jobs == 0) {
                    return Ok(());
                }
                gap -= time;
            }
            own_events += 1;
            if own_events.is_multiple_of(LOOK_EVERY) && monitor.is_some_and(Monitor::is_cancelled) {
                return Err(Stop::Cancelled);
            }
        }
    }

    /// The step. If it `completes`, the scheduler's change comes at its end.
    #[inline(always)]
    fn advance(&mut self, time: f64, completes: bool, recorder: &mut impl Recorder<S::Job>) {
        let activity = self.activity();
        let (speed, state) = (activity.setting.speed, self.state(activity.busy));
        let work = if completes { self.step.work } else { time * activity.speed() };
        let done = work * activity.status.busy_cores;
        recorder.spend(&activity, time, self.work - 0.5 * done);
        if let Some(usage) = recorder.usage(&activity, time) {
            self.scheduler.charge(usage);
        }
        (self.clock, self.work) = (self.clock.after(time), self.work - done);
        let tolerance = Tolerance::at(self.clock.time());
        self.controller.elapse(time, tolerance, &state);
        let stretch = Stretch { work, time, tolerance: tolerance.at_speed(speed) };
        match (completes, activity.busy) {
            (true, _) => self.complete(stretch, recorder),
            (false, true) => self.scheduler.serve(stretch),
            (false, false) => self.scheduler.rest(time),
        }
    }

    #[inline(always)]
    fn complete(&mut self, stretch: Stretch, recorder: &mut impl Recorder<S::Job>) {
        let mut finished = self.scheduler.complete(stretch);
        if finished.is_none() {
            finished = self.scheduler.also_done(stretch.tolerance);
        }
        while let Some(job) = finished {
            let response = self.clock.since_arrival(job.info().arrival);
            recorder.depart(job, response);
            (self.jobs, self.busy_jobs) = (self.jobs - 1, self.busy_jobs + 1);
            self.controller.jobs_left(self.jobs == 0);
            if self.jobs == 0 {
                self.work = 0.0;
                recorder.end_busy_period(
                    std::mem::take(&mut self.busy_jobs),
                    self.clock.since_arrival(self.busy_since),
                );
            }
            finished = self.scheduler.also_done(stretch.tolerance);
        }
    }
}
