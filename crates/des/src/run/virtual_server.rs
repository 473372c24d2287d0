//! The virtual queue of FSP and PSBS. It is a server like any other, with its own governor, pauses and setups.

use std::marker::PhantomData;

use crate::clock::{Due, Instant};
use crate::control::Controller;
use crate::job::{Data, JobInfo, JobLike, Numbered};
use crate::kernel::Server;
use crate::record::{Activity, Recorder};
use crate::schedule::{Ps, VirtualQueue};

/// `J` is the real server's job. The queue is short, and needs fewer `SLOTS`, if the speed rises with its count.
#[derive(Clone)]
pub(crate) struct VirtualServer<J, C, const SLOTS: usize = 32> {
    server: Server<Ps<VirtualJob<J>, false, SLOTS>, C>,
}

/// Nothing is measured in the virtual queue, and equals leave it together, so a job is only a size.
#[derive(Clone, Default)]
struct VirtualJob<J> {
    size: f64,
    real: PhantomData<J>,
}

impl<J: JobLike> Numbered for VirtualJob<J> {
    const TIES: bool = J::TIES;

    fn number(&self) -> u64 {
        0
    }
}

impl<J: JobLike> JobLike for VirtualJob<J> {
    fn new(info: JobInfo, _: impl FnOnce() -> (f64, Option<Data>)) -> Self {
        Self { size: info.estimate, real: PhantomData }
    }

    fn info(&self) -> JobInfo {
        JobInfo { size: self.size, estimate: self.size, ..JobInfo::default() }
    }
}

impl<J: JobLike, C: Controller + Clone, const SLOTS: usize> VirtualServer<J, C, SLOTS> {
    pub fn new(controller: C) -> Self {
        Self { server: Server::new(Ps::default(), controller) }
    }
}

/// Measures nothing.
impl<J> Recorder<J> for () {
    fn spend(&mut self, _: &Activity, _: f64, _: f64) {}

    fn depart(&mut self, _: J, _: f64) {}
}

impl<J: JobLike, C: Controller + Clone, const SLOTS: usize> VirtualQueue for VirtualServer<J, C, SLOTS> {
    #[inline(always)]
    fn admit(&mut self, job: JobInfo) {
        self.server.admit(VirtualJob::new(job, Default::default));
        self.server.set_clock(Instant::of_arrival(job.arrival));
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
