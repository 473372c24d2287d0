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

impl<J: JobLike, C: Controller> VirtualServer<J, C> {
    pub fn new(controller: C) -> Self {
        Self { server: Server::new(Ps::default(), controller) }
    }
}

/// The work that a job present throughout has got, and whether any job has finished.
struct Progress(f64, bool);

impl<J> Recorder<J> for Progress {
    #[inline(always)]
    fn spend(&mut self, activity: &Activity, time: f64, _: f64) {
        if activity.is_working() {
            self.0 += time * activity.speed() / activity.jobs as i64 as f64;
        }
    }

    #[inline(always)]
    fn depart(&mut self, _: J, _: f64) {
        self.1 = true;
    }
}

impl<J: JobLike, C: Controller> VirtualQueue for VirtualServer<J, C> {
    #[inline(always)]
    fn admit(&mut self, job: JobInfo) {
        self.server.admit(J::new(JobInfo { size: job.estimate, ..job }, Default::default));
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.server.jobs() == 0
    }

    #[inline(always)]
    fn due(&mut self) -> Due {
        self.server.plan(&mut Progress(0.0, false));
        self.server.due()
    }

    #[inline(always)]
    fn pass(&mut self, time: f64) -> (f64, bool) {
        let mut progress = Progress(0.0, false);
        // It stops early only if the user's rule is at fault, which the real server finds out for itself.
        let _ = self.server.run_for(time, &mut progress, None);
        (progress.0, progress.1)
    }
}
