//! The order in which jobs are served, and what follows from it.

named_enum! {
    /// The order in which jobs are served.
    Scheduler, "a scheduler" {
        /// Shortest remaining processing time first.
        Srpt = "srpt",
        /// First come, first served.
        Fcfs = "fcfs",
        /// Processor sharing.
        Ps = "ps",
        /// Shortest job first, without preemption.
        Sjf = "sjf",
        /// Longest remaining processing time first.
        Lrpt = "lrpt",
        /// Fair sojourn protocol: in the order in which jobs finish under PS.
        Fsp = "fsp",
        /// Least attained service first; also called SETF and FB.
        Las = "las",
        /// Practical size-based scheduler: FSP on estimated sizes, with late jobs sharing the server.
        Psbs = "psbs",
        /// Last come, first served. A newcomer preempts the job in service, which later resumes.
        Lcfs = "lcfs",
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Property {
    UsesSizes,
    SupportsCores,
    Blocks,
    BlocksOnEstimates,
    Symmetric,
}

impl Scheduler {
    fn has(self, property: Property) -> bool {
        use Property::*;
        let properties: &[Property] = match self {
            Self::Srpt => &[UsesSizes, SupportsCores, BlocksOnEstimates],
            Self::Fcfs => &[SupportsCores, Blocks],
            Self::Ps => &[SupportsCores, Symmetric],
            Self::Sjf => &[UsesSizes, SupportsCores, Blocks],
            Self::Lrpt => &[UsesSizes, Blocks],
            Self::Fsp => &[UsesSizes, BlocksOnEstimates],
            Self::Las => &[],
            Self::Psbs => &[UsesSizes],
            Self::Lcfs => &[Symmetric],
        };
        properties.contains(&property)
    }

    /// Whether the scheduler needs to be told job sizes.
    pub fn uses_sizes(self) -> bool {
        self.has(Property::UsesSizes)
    }

    /// Whether it can run a server with more than one core.
    pub fn supports_cores(self) -> bool {
        self.has(Property::SupportsCores)
    }

    /// Whether one large job can keep all later ones waiting. `estimated` says that it is told only estimates,
    /// so that a job may run for long after it was thought to be done.
    pub fn lets_large_jobs_block(self, estimated: bool) -> bool {
        self.has(Property::Blocks) || (estimated && self.has(Property::BlocksOnEstimates))
    }

    /// Whether it is a symmetric discipline. With Poisson arrivals, the law of the job count then depends on the
    /// sizes only through their mean, and a job's mean response time is proportional to its size.
    pub fn is_symmetric(self) -> bool {
        self.has(Property::Symmetric)
    }

    /// Whether, with Poisson arrivals, the job count has the law of a birth-and-death process. That is so for a
    /// symmetric discipline, and with `memoryless` sizes for any that does not look at them.
    pub fn gives_birth_death(self, memoryless: bool) -> bool {
        self.is_symmetric() || (memoryless && !self.uses_sizes())
    }
}
