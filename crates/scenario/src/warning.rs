use std::fmt;

/// Something in a scenario's keys that may not mean what was intended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// A key was given but changes nothing.
    NoEffect {
        /// The key.
        key: &'static str,
        /// Why it changes nothing.
        reason: String,
    },
    /// `speed.period` was given with no rule, and was taken to ask for the `ondemand` governor.
    ImpliedGovernor,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoEffect { key, reason } => write!(f, "`{key}` has no effect: {reason}"),
            Self::ImpliedGovernor => f.write_str(
                "`speed.period` with no rule means the `ondemand` governor; give `speed.levels` or \
                 `speed.rule` for a rule that looks at the job count once a period",
            ),
        }
    }
}
