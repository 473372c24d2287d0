//! Which scheduler the equations are for.

/// The schedulers that the threshold method covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Discipline {
    /// Shortest remaining processing time. A newcomer never preempts an equal.
    Srpt,
    /// Least attained service. Equals share the server.
    Las,
}
