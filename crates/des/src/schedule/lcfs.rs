//! Last come, first served, with preemption. Jobs that arrive together are equals, and go in input order.

use super::ranked::{Ranked, Ranking};
use crate::job::JobInfo;

pub(crate) type Lcfs<J> = Ranked<J, Latest>;

#[derive(Clone, Default)]
pub(crate) struct Latest;

impl Ranking for Latest {
    fn on_arrival(job: JobInfo) -> f64 {
        -job.arrival
    }
}
