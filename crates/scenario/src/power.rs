use crate::Processor;

/// The power that a serving server draws at each speed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PowerCurve {
    /// `coefficient` · speed^`exponent`.
    Formula {
        /// The power at speed 1.
        coefficient: f64,
        /// The exponent (α).
        exponent: f64,
    },
    /// A real processor, which has only the speeds in its table.
    Table(Processor),
}

impl PowerCurve {
    /// The power while serving at `speed`. A table gives that of its nearest speed at or above.
    pub fn at(&self, speed: f64) -> f64 {
        match self {
            Self::Formula { coefficient, exponent } => coefficient * libm::pow(speed, *exponent),
            Self::Table(table) => table.power()[table.index_at_or_above(speed)],
        }
    }

    /// The speed that a server runs at when asked for `speed`: a table's nearest at or above, or its top.
    pub fn available(&self, speed: f64) -> f64 {
        self.table().map_or(speed, |table| table.at_or_above(speed))
    }

    /// The processor, if the curve is a table.
    pub fn table(&self) -> Option<&Processor> {
        match self {
            Self::Table(table) => Some(table),
            Self::Formula { .. } => None,
        }
    }
}

/// The power of one server in each of its states. A server that is off draws none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Power {
    /// While serving, with every core busy.
    pub curve: PowerCurve,
    /// While on and not serving. A share has been worked out for the scenario's speed rule.
    pub idle: f64,
    /// During setup, likewise.
    pub setup: f64,
}

impl Power {
    /// The power at `speed` with `busy_cores` of `cores` busy. It rises in a straight line from the idle power to
    /// the curve's.
    pub fn drawn(&self, speed: f64, busy_cores: usize, cores: usize) -> f64 {
        self.share_of(self.curve.at(speed), busy_cores, cores)
    }

    /// Like [`drawn`](Self::drawn), given `full`, the power with every core busy.
    pub fn share_of(&self, full: f64, busy_cores: usize, cores: usize) -> f64 {
        match busy_cores {
            0 => self.idle,
            busy if busy >= cores => full,
            busy => self.idle + busy as f64 / cores as f64 * (full - self.idle),
        }
    }
}

named_enum! {
    /// What the holding cost is charged on.
    Counted, "something to count" {
        /// All jobs present.
        Jobs = "jobs",
        /// All tasks present.
        Tasks = "tasks",
        /// The jobs in the retrial orbit.
        Orbit = "orbit",
    }
}

/// The weights that trade delay against energy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The cost per unit time of each thing counted (c1).
    pub holding: f64,
    /// The cost of a unit of energy (c2).
    pub energy: f64,
    /// What is counted.
    pub count: Counted,
}

impl Cost {
    /// The cost per unit time of a mean count and a mean power.
    pub fn of(&self, count: f64, power: f64) -> f64 {
        self.holding * count + self.energy * power
    }
}
