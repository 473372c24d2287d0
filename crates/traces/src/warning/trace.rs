//! Doubts about what a log's rows mean as jobs.

use super::RowCount;

/// A doubt about what a log's rows mean as jobs. Cells and columns are given as the message shows them.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the blanks in each message")]
pub enum TraceConcern {
    /// Rows have no size, latency or token count.
    #[error("{0} skipped for a missing or negative size; --strict refuses such rows")]
    Skipped(RowCount),
    /// Requests to an inference server have no tokens.
    #[error("{0} skipped for having no output tokens, or a missing count; --strict refuses such rows")]
    NoTokens(RowCount),
    /// Rows are not in order of time.
    #[error("{0} came out of order, so the jobs were sorted by time")]
    OutOfOrder(RowCount),
    /// One time is decades from the rest.
    #[error("this time is {years:.0} years {side} {others} others: is it a placeholder, or in another unit?")]
    StrayTime { years: f64, side: &'static str, others: usize },
    /// The time column is named as gaps.
    #[error("{column} was read as the gaps between arrivals; if it is not, set trace.gaps=false")]
    Gaps { column: String },
    /// A date is used without the time of day beside it, or the other way round.
    #[error("{column} is only half of the time: --time \"{both}\" uses both halves")]
    HalfOfTime { column: String, both: String },
    /// Numbers such as `105958` may be times of day.
    #[error("{column} was read as a number; if it is a time of day, write it as 10:59:58")]
    CompactClock { column: String },
    /// Epoch times have been rounded, as a spreadsheet does.
    #[error("{column} has lost its last digits, as in {cell}: export the times in full")]
    LostDigits { column: String, cell: String },
    /// `trace.time_unit` was applied to a difference of columns that may not be times.
    #[error(
        "{end} and {start} were taken for two times, so their difference is in {unit}; if they are not, scale it \
         with a factor or with --load"
    )]
    DifferenceOfTimes { end: String, start: String, unit: &'static str },
    /// The size is a latency.
    #[error(
        "the size ({size}) is a latency, which includes the wait for other requests and so overstates the work; \
         --latency {argument} recovers the sizes from it (give --cores too)"
    )]
    LatencyAsSize { size: String, argument: String },
    /// The size is a duration, and durations overlap as latencies do.
    #[error(
        "the size ({size}) was taken as each job's own work; if it is a latency, which includes the wait for other requests, \
         use --latency {argument} instead (give --cores too)"
    )]
    DurationAsSize { size: String, argument: String },
    /// The size is a point in time.
    #[error(
        "{column} holds times since 1970, such as {cell}, and no sizes: subtract the start, as in --latency \
         \"end - start\", or choose another --size"
    )]
    EpochAsSize { column: String, cell: String },
    /// The column that is named as the size is empty.
    #[error("{blank} is empty, so {column} was taken for the size; --size settles it")]
    BlankSize { blank: String, column: String },
    /// No job has any work.
    #[error("the size ({size}) is 0 in every row: choose another column with --size")]
    ZeroSizes { size: String },
    /// The log stamps the end of each request, and no length of time was given to take off.
    #[error(
        "{producer} stamps the end of each request, and the size is not a time, so ends were read as arrivals; \
         --latency {latency} takes each request's time off, and --stamp start accepts them as they are"
    )]
    EndsAsArrivals { producer: &'static str, latency: String },
    /// The time column may hold the end of each request.
    #[error(
        "{column} was read as the start of each request, but {why}; say which it is with --stamp start or \
         --stamp end"
    )]
    MayBeEnds { column: String, why: &'static str },
    /// The clock is too coarse for the jobs.
    #[error(
        "the times are whole multiples of {tick}, so {share:.0}% of the jobs share an instant with an earlier one, \
         and these false bursts overstate the waits; log finer times, or use --set trace.spread=true to place each \
         at random within its tick"
    )]
    CoarseClock { tick: String, share: f64 },
    /// The rows come from several servers.
    #[error(
        "{column} names several servers ({values}), whose requests were pooled as those of one; keep one with \
         --where {example}, or set servers.count"
    )]
    SeveralServers { column: String, values: String, example: String },
    /// A request seems to have several rows.
    #[error(
        "{column} shows several rows for each request ({values}), and each row was counted as a job; keep one \
         kind of row with --where {example}"
    )]
    SeveralRows { column: String, values: String, example: String },
    /// Under `fcfs`, requests left before they could have had a core.
    #[error(
        "the log does not fit a server with {cores} core(s) under fcfs: {count} of {jobs} requests ended while \
         older ones still held every core, and got size 0; give more --cores, or --set trace.served_by=ps"
    )]
    Overtaking { count: usize, jobs: usize, cores: usize },
    /// Under `ps`, no short request ever passed a long one.
    #[error(
        "the log does not fit a server that shares {cores} core(s): {waited} requests found every core taken, yet \
         almost none passed the older ones; try --set trace.served_by=fcfs"
    )]
    NoOvertaking { waited: usize, cores: usize },
    /// The recovered sizes depend on how many requests were present, as true sizes would not.
    #[error(
        "the log does not fit a server with {cores} core(s): requests that found it crowded come out {ratio:.2} \
         times the size of the others; {advice}"
    )]
    SizesFollowCount { ratio: f64, cores: usize, advice: &'static str },
    /// The server described would never have been idle.
    #[error(
        "the log does not fit a server with {cores} core(s): {present:.1} requests are present on average, so it \
         would never be idle; give its --cores, keep one server with --where, or check the unit of --latency \
         (\"COLUMN/1000\" for ms)"
    )]
    NeverIdle { present: f64, cores: usize },
    /// Sizes are recovered for one server, and the scenario has several.
    #[error(
        "the sizes were recovered as if one server with {cores} core(s) had served the whole log, whatever \
         servers.count is; if it pools several, keep one with --where"
    )]
    RecoveredForOneServer { cores: usize },
    /// Slurm's job steps cannot be told from jobs.
    #[error("without a JobID column, job steps count as jobs: add it, or run sacct -X")]
    StepsHidden,
    /// Only the cells showed that the file is Slurm's.
    #[error(
        "this looks like Slurm's accounts, so job steps and jobs that never started were left out ({count})"
    )]
    SeemsSlurm { count: u64 },
    /// Slurm jobs have not ended.
    #[error("{0} had a job still running, whose size is its time so far")]
    StillRunning(RowCount),
    /// Slurm's fields are too few or too narrow to tell a job from a step.
    #[error(
        "{0} counted as a job, but may be a step or never have started: run sacct -P with JobID, Start and State"
    )]
    MayBeSteps(RowCount),
    /// SWF lines repeat part of a job that has a line for the whole.
    #[error("{0} left out as part of a checkpointed job (status 2 to 4)")]
    PartsLeftOut(RowCount),
    /// SWF lines hold part of a job that has no line for the whole.
    #[error("{0} held part of a checkpointed job (status 2 to 4), and counted as a job")]
    PartsCounted(RowCount),
    /// SWF lines have no submit time.
    #[error("{0} left out for an unknown submit time")]
    NoSubmitTime(RowCount),
}
