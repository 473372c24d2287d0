//! The defaults of Linux's governors, for a kernel with the default tick of 4 ms (`CONFIG_HZ=250`).

/// `cpufreq_governor.c` samples at the driver's transition delay, but at most once in two ticks.
pub(crate) const ONDEMAND_PERIOD: f64 = 0.008;
/// `MICRO_FREQUENCY_UP_THRESHOLD` in `cpufreq_ondemand.c`, which applies wherever idle time is counted finely.
pub(crate) const UP_THRESHOLD: f64 = 0.95;
/// The scheduler calls `cpufreq_schedutil.c` at every tick of a busy core. Its rate limit, which is 1 ms unless the
/// driver says otherwise, is shorter than that.
pub(crate) const SCHEDUTIL_PERIOD: f64 = 0.004;
/// The factor C of `get_next_freq` in `cpufreq_schedutil.c`.
pub(crate) const HEADROOM: f64 = 1.25;
/// That of the scheduler's load tracking (PELT).
pub(crate) const HALF_LIFE: f64 = 0.032;
