//! A scheduler, and a shadow queue whose count sets the speed of both.

use super::{Discipline, Status, Step, Stretch};
use crate::float::{greater, lesser};
use crate::job::{Numbered, Usage};
use crate::tolerance::Tolerance;

/// The least work until a change that does not come, and until one that does. Looking it up takes no branch.
static LEAST_WORK: [f64; 2] = [f64::INFINITY, 0.0];

/// The two do the same work, so they empty together.
#[derive(Clone)]
pub(crate) struct Shadowed<R, S> {
    real: Side<R>,
    shadow: Side<S>,
    /// Whether the last change was the real scheduler's.
    real_changed: bool,
}

#[derive(Clone)]
struct Side<S> {
    scheduler: S,
    count: usize,
    step: Step,
}

impl<R: Discipline, S: Discipline<Job = R::Job>> Shadowed<R, S> {
    pub fn new(real: R, shadow: S) -> Self {
        Self {
            real: Side { scheduler: real, count: 0, step: Step::NONE },
            shadow: Side { scheduler: shadow, count: 0, step: Step::NONE },
            real_changed: false,
        }
    }

    /// Makes the shadow's next change.
    #[inline(always)]
    fn change_shadow(&mut self, stretch: Stretch) {
        let shadow = &mut self.shadow;
        shadow.count -=
            usize::from(shadow.scheduler.complete(Stretch { work: shadow.step.work, ..stretch }).is_some());
        while shadow.scheduler.also_done(stretch.tolerance).is_some() {
            shadow.count -= 1;
        }
    }

    #[inline(always)]
    fn serve_shadow(&mut self, stretch: Stretch) {
        if !R::Job::TIES || self.shadow.count > 0 {
            self.shadow.scheduler.serve(stretch);
        } else {
            self.shadow.scheduler.rest(stretch.time);
        }
    }

    /// Once the real queue is empty, all that the shadow can hold is rounding error and jobs of size 0.
    #[inline(always)]
    fn count_departure(&mut self, job: Option<R::Job>, tolerance: Tolerance) -> Option<R::Job> {
        self.real.count -= usize::from(job.is_some());
        if self.real.count == 0 {
            self.drain_shadow(tolerance);
        }
        job
    }

    #[inline(always)]
    fn drain_shadow(&mut self, tolerance: Tolerance) {
        while self.shadow.count > 0 {
            self.shadow.step = self.shadow.scheduler.next();
            self.change_shadow(Stretch { work: 0.0, time: 0.0, tolerance });
        }
    }
}

impl<R: Discipline + Clone, S: Discipline<Job = R::Job> + Clone> Discipline for Shadowed<R, S> {
    type Job = R::Job;

    #[inline(always)]
    fn admit(&mut self, job: R::Job, tolerance: Tolerance) {
        self.shadow.scheduler.admit(job.clone(), tolerance);
        self.real.scheduler.admit(job, tolerance);
        self.shadow.count += 1;
        self.real.count += 1;
    }

    #[inline(always)]
    fn next(&mut self) -> Step {
        let real = self.real.scheduler.next();
        let mut shadow = self.shadow.scheduler.next();
        // Without ties, the shadow's last job needs no event of its own: it leaves with the last real one.
        let has_event = self.shadow.count > usize::from(!R::Job::TIES);
        shadow.work = greater(shadow.work, LEAST_WORK[usize::from(has_event)]);
        let kept = |step: Step| if R::Job::TIES { step } else { Step { whole: 0.0, ..step } };
        (self.real.step, self.shadow.step) = (kept(real), kept(shadow));
        Step {
            work: lesser(shadow.work, real.work),
            whole: if shadow.work < real.work { shadow.whole } else { real.whole },
        }
    }

    #[inline(always)]
    fn serve(&mut self, stretch: Stretch) {
        self.real.scheduler.follow_shadow(stretch.work / self.shadow.count.max(1) as i64 as f64);
        self.real.scheduler.serve(stretch);
        self.serve_shadow(stretch);
    }

    #[inline(always)]
    fn complete(&mut self, stretch: Stretch) -> Option<R::Job> {
        self.real.scheduler.follow_shadow(stretch.work / self.shadow.count.max(1) as i64 as f64);
        let shadow_is_first = self.shadow.step.work < self.real.step.work;
        let reaches = |step: Step| R::Job::TIES && stretch.reaches(step);
        self.real_changed = !shadow_is_first || reaches(self.real.step);
        if shadow_is_first || reaches(self.shadow.step) {
            self.change_shadow(stretch);
        } else {
            self.serve_shadow(stretch);
        }
        if self.real_changed {
            let job = self.real.scheduler.complete(Stretch { work: self.real.step.work, ..stretch });
            return self.count_departure(job, stretch.tolerance);
        }
        // Serving no work would still commit the scheduler to its choice.
        if !R::Job::TIES || stretch.time > 0.0 {
            self.real.scheduler.serve(stretch);
        }
        None
    }

    #[inline(always)]
    fn also_done(&mut self, tolerance: Tolerance) -> Option<R::Job> {
        let job = if self.real_changed { self.real.scheduler.also_done(tolerance) } else { None };
        self.count_departure(job, tolerance)
    }

    #[inline(always)]
    fn rest(&mut self, time: f64) {
        self.real.scheduler.rest(time);
        self.shadow.scheduler.rest(time);
    }

    fn charge(&mut self, usage: Usage) {
        self.real.scheduler.charge(usage);
    }

    fn list(&self, jobs: &mut Vec<(u64, f64)>) {
        self.real.scheduler.list(jobs);
    }

    #[inline(always)]
    fn status(&self) -> Status {
        let real = self.real.scheduler.status();
        let timer = real.timer.or_sooner(self.shadow.scheduler.status().timer);
        Status { shadow_jobs: Some(self.shadow.count), timer, ..real }
    }
}
