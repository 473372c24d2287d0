//! The virtual queue of FSP and PSBS. It is a server like any other, with its own governor, pauses and setups.

use crate::clock::Due;
use crate::control::Controller;
use crate::job::JobInfo;
use crate::kernel::Server;
use crate::record::{Activity, Recorder};
use crate::schedule::{Ps, VirtualQueue};

#[derive(Clone)]
pub(crate) struct VirtualServer<C> {
    is_planned: bool,
    server: Server<Ps<JobInfo>, C>,
}

impl<C: Controller> VirtualServer<C> {
    pub fn new(controller: C) -> Self {
        Self { is_planned: false, server: Server::new(Ps::default(), controller) }
    }

    #[inline(always)]
    fn plan(&mut self) {
        if !self.is_planned {
            self.server.plan();
        }
    }
}

/// The work that a job present throughout has got, and whether any job has finished.
struct Progress(f64, bool);

impl Recorder<JobInfo> for Progress {
    #[inline(always)]
    fn spend(&mut self, activity: &Activity, time: f64, _: f64, _: bool) {
        self.0 += time * activity.speed() / activity.jobs.max(1) as i64 as f64;
    }

    #[inline(always)]
    fn depart(&mut self, _: JobInfo, _: f64) {
        self.1 = true;
    }
}

impl<C: Controller> VirtualQueue for VirtualServer<C> {
    #[inline(always)]
    fn admit(&mut self, job: JobInfo) {
        self.server.admit(JobInfo { size: job.estimate, ..job });
        self.is_planned = false;
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.server.jobs() == 0
    }

    #[inline(always)]
    fn due(&mut self) -> Due {
        self.plan();
        self.is_planned = true;
        self.server.due()
    }

    #[inline]
    fn pass(&mut self, mut time: f64) -> (f64, bool) {
        let mut progress = Progress(0.0, false);
        loop {
            self.plan();
            let interval = self.server.interval(time);
            self.server.run(interval.time, &mut progress);
            (self.is_planned, time) = (false, time - interval.time);
            if interval.reaches_limit {
                return (progress.0, progress.1);
            }
        }
    }
}
