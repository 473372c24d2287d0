//! The virtual queue of FSP and PSBS. It is a server like any other, with its own governor, pauses and setups.

use crate::clock::Due;
use crate::control::Controller;
use crate::job::{JobInfo, JobLike};
use crate::kernel::Server;
use crate::record::{Activity, Recorder};
use crate::schedule::{Ps, VirtualQueue};

#[derive(Clone)]
pub(crate) struct VirtualServer<J, C> {
    server: Server<Ps<J>, C>,
}

impl<J: JobLike, C: Controller + Clone> VirtualServer<J, C> {
    pub fn new(controller: C) -> Self {
        Self { server: Server::new(Ps::default(), controller) }
    }
}

/// Measures nothing.
impl<J> Recorder<J> for () {
    fn spend(&mut self, _: &Activity, _: f64, _: f64) {}

    fn depart(&mut self, _: J, _: f64) {}
}

impl<J: JobLike, C: Controller + Clone> VirtualQueue for VirtualServer<J, C> {
    #[inline(always)]
    fn admit(&mut self, job: JobInfo) {
        self.server.admit(J::new(JobInfo { size: job.estimate, ..job }, Default::default));
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.server.jobs() == 0
    }

    #[inline(always)]
    fn catch_up(&mut self, time: f64) -> f64 {
        let level = self.server.scheduler().level();
        // It stops early only if the user's rule is at fault, which the real server finds out for itself.
        let _ = self.server.run_for(time, &mut (), None);
        self.server.forget_plan();
        self.server.scheduler().level() - level
    }

    #[inline(always)]
    fn plan(&mut self) -> Due {
        self.server.plan(&mut ());
        self.server.due()
    }

    #[inline(always)]
    fn run(&mut self, time: f64) -> (f64, bool) {
        let (level, jobs) = (self.server.scheduler().level(), self.server.jobs());
        self.server.run(time, &mut ());
        self.server.forget_plan();
        (self.server.scheduler().level() - level, self.server.jobs() < jobs)
    }
}
