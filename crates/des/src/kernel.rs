//! A server, and the one step that takes it from event to event.
//!
//! The step is generic over who is served ([`Discipline`]), how fast ([`Controller`]) and what is measured
//! ([`Recorder`]). Whatever a combination lacks, such as a timer, is a constant there and compiles away.

use std::hint::select_unpredictable;
use std::mem;

use crate::clock::{Due, Instant};
use crate::control::{Controller, Mode, ServerState};
use crate::float::{greater, lesser};
use crate::job::JobLike;
use crate::record::{Activity, Recorder};
use crate::schedule::{Discipline, Step, Stretch};
use crate::tolerance::Tolerance;

/// After jobs have been [admitted](Self::admit) or time has passed, it must [plan](Self::plan) before any more
/// time passes.
#[derive(Clone)]
#[repr(C)] // Keeps the fields that every event uses side by side.
pub(crate) struct Server<S, C> {
    clock: Instant,
    jobs: usize,
    work: f64,
    /// The scheduler's next change, and the time until then. That is infinite while no work is done.
    step: Step,
    until_change: f64,
    /// Whether the server is on and has a job to serve, though it may be paused.
    busy: bool,
    /// The speed that was set when time last passed.
    last_speed: f64,
    /// When the busy period began, and the jobs that it has had.
    busy_since: f64,
    busy_jobs: u64,
    controller: C,
    scheduler: S,
}

/// What is clearly next at a server that is doing work. Knowing it spares the step the tests for ties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    Arrival,
    /// A departure that leaves other jobs behind.
    Departure,
    /// Any other change of the scheduler's.
    Change,
    Timer,
    /// The end of a busy period, two events at one instant, or anything at a server that is doing no work.
    Other,
}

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
            busy: false,
            last_speed: controller.setting().speed,
            busy_since: 0.0,
            busy_jobs: 0,
            controller,
            scheduler,
        }
    }

    #[inline(always)]
    pub fn clock(&self) -> Instant {
        self.clock
    }

    /// Reads the clock as `now`, which it equals up to rounding.
    #[inline(always)]
    pub fn set_clock(&mut self, now: Instant) {
        self.clock = now;
    }

    #[inline(always)]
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
        self.activity_if(self.busy, self.controller.mode())
    }

    #[inline(always)]
    fn activity_if(&self, busy: bool, mode: Mode) -> Activity {
        Activity {
            setting: *self.controller.setting(),
            mode,
            busy,
            jobs: self.jobs,
            status: self.scheduler.status(),
        }
    }

    /// Whether a user's scheduler or speed rule has given nonsense.
    #[inline(always)]
    pub fn is_faulty(&self) -> bool {
        self.until_change.is_nan() || self.controller.setting().speed.is_nan()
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
            (self.busy_since, self.busy_jobs) = (arrival, 0);
        }
        self.clock = Instant::of_arrival(arrival);
        (self.jobs, self.busy_jobs, self.work) = (self.jobs + 1, self.busy_jobs + 1, self.work + size);
        self.scheduler.admit(job, Tolerance::at(arrival).at_speed(self.controller.setting().speed));
        self.controller.job_arrived();
    }

    /// Chooses whom to serve, and how fast. Everything at this instant must have happened.
    #[inline(always)]
    pub fn plan(&mut self) {
        self.step = self.scheduler.next();
        self.busy = self.jobs > 0 && !self.scheduler.status().vacant && self.controller.is_awake();
        self.controller.choose(&self.state(self.busy));
        let pace = self.controller.setting().pace;
        self.until_change = if self.activity().is_working() { self.step.work * pace } else { f64::INFINITY };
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
        let is_before = due.time < gap - Tolerance::at(self.clock.time() + gap).of(due.whole);
        Interval { time: if is_before { due.time } else { greater(gap, 0.0) }, reaches_limit: !is_before }
    }

    /// Runs for an [`interval`](Self::interval), and makes every event that comes at its end happen.
    #[inline(always)]
    pub fn run(&mut self, time: f64, recorder: &mut impl Recorder<S::Job>) {
        let completes = self.change().comes_within(time, Tolerance::at(self.clock.time() + time));
        self.advance(self.activity(), time, completes, recorder);
    }

    /// What comes next, if the next arrival is at the given time. It takes no branch that depends on that.
    #[inline(always)]
    pub fn next_event(&self, arrival: f64) -> Event {
        let (gap, change, timer) = (self.clock.until(arrival), self.until_change, self.timer().time);
        let margin = Tolerance::at(arrival).most();
        let is_last = self.jobs == 1;
        let own = select_unpredictable(is_last, Event::Other, Event::Departure);
        let own = select_unpredictable(self.step.departs, own, Event::Change);
        let event = select_unpredictable(change + margin < lesser(timer, gap), own, Event::Other);
        let event = select_unpredictable(timer + margin < lesser(gap, change), Event::Timer, event);
        let event = select_unpredictable(gap + margin < lesser(timer, change), Event::Arrival, event);
        select_unpredictable(self.activity().is_working(), event, Event::Other)
    }

    /// The same as [`run`](Self::run) up to an event that [`next_event`](Self::next_event) found to be clearly next.
    #[inline(always)]
    pub fn run_to(&mut self, event: Event, arrival: f64, recorder: &mut impl Recorder<S::Job>) {
        let (time, completes) = match event {
            Event::Arrival => (self.clock.until(arrival), false),
            Event::Timer => (self.timer().time, false),
            _ => (self.until_change, true),
        };
        self.advance(self.activity_if(true, Mode::On), time, completes, recorder);
    }

    /// The step. If it `completes`, the scheduler's change comes at its end.
    #[inline(always)]
    fn advance(
        &mut self,
        activity: Activity,
        time: f64,
        completes: bool,
        recorder: &mut impl Recorder<S::Job>,
    ) {
        let (speed, state) = (activity.setting.speed, self.state(activity.busy));
        let work = if completes { self.step.work } else { time * activity.speed() };
        let done = work * activity.status.busy_cores;
        let is_new_speed = speed.to_bits() != mem::replace(&mut self.last_speed, speed).to_bits();
        recorder.spend(&activity, time, self.work - 0.5 * done, is_new_speed);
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
            self.jobs -= 1;
            self.controller.jobs_left(self.jobs == 0);
            if self.jobs == 0 {
                self.work = 0.0;
                recorder.end_busy_period(self.busy_jobs, self.clock.since_arrival(self.busy_since));
            }
            finished = self.scheduler.also_done(stretch.tolerance);
        }
    }
}
