//! From a scheduler's name to its type.

use scenario::Scheduler as Name;

use super::cores::OnCores;
use super::fcfs::Fcfs;
use super::fsp::{Fsp, Psbs, TheShadow};
use super::lcfs::Lcfs;
use super::levelled::{Las, Lrpt};
use super::ps::ShortPs;
use super::sjf::Sjf;
use super::srpt::Srpt;
use super::{Discipline, Ps, Shadowed, VirtualQueue};
use crate::job::JobLike;

/// Makes something of a scheduler whose type it can see, so that the kernel is compiled for that type.
pub(crate) trait Builder<J> {
    type Output;

    fn build(self, scheduler: impl Discipline<Job = J> + Clone) -> Self::Output;
}

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub cores: usize,
    /// Whether every estimate is known to be the size.
    pub true_sizes: bool,
    /// Whether each job's usage is wanted.
    pub observed: bool,
}

/// Any built-in scheduler, or `None` if there is none of that name for these options.
pub(crate) fn named<J: JobLike, V: VirtualQueue, B: Builder<J>>(
    name: Name,
    options: Options,
    virtual_queue: impl FnOnce() -> V,
    builder: B,
) -> Option<B::Output> {
    Some(match (name, options.cores) {
        (Name::Sjf, 1) => builder.build(Sjf::default()),
        (Name::Lcfs, 1) => builder.build(Lcfs::default()),
        (Name::Las, 1) => builder.build(Las::<J>::new(options.observed)),
        (Name::Lrpt, 1) => builder.build(Lrpt::new(options.observed)),
        (Name::Fsp, 1) => builder.build(Fsp::new(virtual_queue())),
        (Name::Psbs, 1) => builder.build(Psbs::new(virtual_queue())),
        _ => return common(name, options, builder),
    })
}

/// The schedulers that real servers use, which are worth a compiled kernel for each kind of controller.
pub(crate) fn common<J: JobLike, B: Builder<J>>(
    name: Name,
    options: Options,
    builder: B,
) -> Option<B::Output> {
    let Options { cores, true_sizes, .. } = options;
    Some(match (name, cores) {
        (Name::Ps, 1) => builder.build(Ps::<J>::default()),
        (Name::Srpt, 1) => builder.build(Srpt::default()),
        (Name::Fcfs, 1) => builder.build(Fcfs::default()),
        (Name::Ps, 2..) => builder.build(Ps::on_cores(cores)),
        (Name::Fcfs, 2..) => builder.build(OnCores::new(Fcfs::default(), cores)),
        (Name::Sjf, 2..) => builder.build(OnCores::new(Sjf::default(), cores)),
        (Name::Srpt, 2..) => builder.build(OnCores::new(Sjf::default(), cores).preemptive(true_sizes)),
        _ => return None,
    })
}

/// The schedulers that the papers run on a PS shadow, each with that shadow. Sizes must be known, and nobody observes.
pub(crate) fn on_ps_shadow<J: JobLike, B: Builder<J>>(name: Name, builder: B) -> Option<B::Output> {
    // Neither queue is often long, since the speed rises with its count.
    let shadow = ShortPs::default();
    Some(match name {
        Name::Srpt => builder.build(Shadowed::new(Srpt::default(), shadow)),
        Name::Fcfs => builder.build(Shadowed::new(Fcfs::default(), shadow)),
        Name::Sjf => builder.build(Shadowed::new(Sjf::default(), shadow)),
        Name::Las => builder.build(Shadowed::new(Las::<J, 32>::new(false), shadow)),
        Name::Lrpt => builder.build(Shadowed::new(Lrpt::new(false), shadow)),
        Name::Fsp => builder.build(Shadowed::new(Fsp::new(TheShadow), shadow)),
        _ => return None,
    })
}
