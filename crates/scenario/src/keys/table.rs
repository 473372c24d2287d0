use super::Kind::{self, *};
use super::{Key, LAWS, MAX_CORES, MAX_LEVELS, RULES, for_reading, is_within, key};
use crate::{Counted, Dispatch, Evaluator, Metric, RetrialKind, Scheduler, SearchMethod};

const MAX_SERVERS: u64 = 1_000_000;
const MAX_JOBS: u64 = 1_000_000_000_000_000;

fn list(of: Kind) -> Kind {
    List(Box::new(of))
}

#[rustfmt::skip]
pub(super) fn all() -> Vec<Key> {
    let schedulers = [Scheduler::NAMES, &["setf", "fb"]].concat();
    let reading = |section| for_reading().iter().filter(move |key| is_within(&key.name, section)).cloned();
    let mut keys = vec![
        key("scheduler", Kind::choice(&[&schedulers[..], &["all"]].concat()), "Who is served; default `srpt`. `setf` and `fb` are `las`. `all` has `optimize` rank them"),
        key("arrivals.rate", Positive, "Jobs per unit time, each job of a batch counted"),
        key("arrivals.load", Load, "The rate times the mean size, instead of `rate`"),
    ];
    keys.extend(law("arrivals.gaps", "the time between arrivals; default `exponential` (Poisson)", "; follows from the rate if that is given"));
    keys.extend(law("arrivals.batch", "the jobs per arrival, on 1, 2, …; `batch = 3` is short for always 3", ""));
    keys.extend(law("sizes", "job sizes, as time at speed 1; default `exponential`", "; default 1"));
    keys.extend([
        key("sizes.tasks", Flag, "A size counts exponential tasks of mean 1; default false"),
        key("sizes.estimate_sigma", Between(0.0, 10.0), "Schedulers are told the size times a lognormal error of median 1 and this σ; default 0"),
    ]);
    keys.extend(reading("trace"));
    keys.extend([
        key("trace.load", Load, "Scales the sizes so that their sum over the time from first to last arrival is this"),
        key("speed.rule", Kind::choice(&RULES.iter().map(|rule| rule.0).collect::<Vec<_>>()), "Default: the rule whose keys are given, else `constant` (`levels` under `optimize`)"),
        key("speed.value", Speed, "`constant`: the speed; default 1"),
        key("speed.levels", list(Speed), "`levels`: the speed with 1, 2, … jobs, the last also with more. `hysteresis`: its speeds"),
        key("speed.prompt", Speed, "An inference server's speed while any request present has yet to get its first token; default: the rule's"),
        key("speed.scale", Positive, "`coupled`: the speed is `scale` · jobs^(1/`alpha`); by default the inverse of the power function"),
        key("speed.alpha", Between(0.1, 1000.0), "`coupled`: the root taken of the job count"),
        key("speed.min", NonNegative, "`random` and the governors: the lowest speed; default the table's, else 0.1 of `max` for a governor"),
        key("speed.max", Positive, "`random` and the governors: the highest speed; default 1 for a governor or a table"),
        key("speed.up", list(Whole(2, MAX_JOBS)), "`hysteresis`: the job count at which each level gives way to the next; default 2, 3, …"),
        key("speed.down", list(Whole(0, MAX_JOBS)), "`hysteresis`: the job count at which each level is returned to; default one below `up`"),
        key("speed.period", Duration, "A rule that counts jobs looks at the count only at multiples of this; default 0, for always. A governor's sampling period; default 8 ms for `ondemand` and 4 ms for `schedutil`"),
        key("speed.delay", Duration, "What a rule that counts jobs asks for takes effect this much later, and work goes on meanwhile; default 0"),
        key("speed.up_threshold", Between(0.01, 1.0), "`ondemand`: the busy share above which it goes to top speed; default 0.95"),
        key("speed.headroom", Between(1.0, 100.0), "`schedutil`: speed over utilisation; default 1.25"),
        key("speed.half_life", Duration, "`schedutil`: the half-life of past utilisation; default 32 ms"),
        key("speed.shadow", Kind::choice(&schedulers), "The rule counts the jobs of a shadow: a second queue that gets the same jobs and runs this scheduler"),
        key("speed.switch_time", Duration, "No work is done for this long after each change of speed; default 0"),
        key("power.coefficient", Positive, "Power is `coefficient` · speed^`exponent`; default 1"),
        key("power.exponent", Between(0.1, 20.0), "Default 2"),
    ]);
    keys.extend(reading("power"));
    keys.extend([
        key("power.idle", Power, "Power while on and not serving; default the table's, else 0"),
        key("power.idle_share", Share, "The same, as a share of the power at the speed for one job, with every core busy"),
        key("power.setup", Power, "Power during setup; default the table's idle power, else 0"),
        key("power.setup_share", Share, "The same, as a share of the power with one job"),
        key("sleep.setup_rate", Positive, "An empty server turns off, and needs an exponential setup of this rate"),
        key("sleep.deactivation_rate", Positive, "It turns off after an exponential wait of this rate; by default at once"),
        key("retrial.rate", Positive, "A job that finds the server taken joins an orbit and retries at this rate"),
        key("retrial.kind", Kind::choice(RetrialKind::NAMES), "Whether the rate is per job (`linear`, the default) or for the whole orbit"),
        key("servers.count", Whole(1, MAX_SERVERS), "Equal servers, each with its own queue and speed; default 1. Loads and results are totals"),
        key("servers.dispatch", Kind::choice(Dispatch::NAMES), "How jobs are spread over them; default `random`"),
        key("servers.cores", Whole(1, MAX_CORES as u64), "The cores of each server, which share its queue and its clock; default 1. A job uses at most one, and a power is that with all of them busy"),
    ]);
    keys.extend(reading("inference"));
    keys.extend([
        key("inference.step_tokens", Whole(1, 1_000_000_000), "The most tokens in a step (vLLM's `max_num_batched_tokens`); default 2048"),
        key("inference.max_requests", Whole(1, 1_000_000_000), "The most requests running (vLLM's `max_num_seqs`); default 256"),
        key("inference.cache_tokens", Whole(1, MAX_JOBS), "The size of the KV cache, in tokens; default no limit"),
        key("cost.holding", NonNegative, "Cost is `holding` · mean count + `energy` · mean power; default 1"),
        key("cost.energy", NonNegative, "Default 1"),
        key("cost.count", Kind::choice(Counted::NAMES), "What is counted; default `jobs`"),
        key("run.precision", Between(1e-6, 0.5), "Simulate until the relative half-width is this; default 0.01"),
        key("run.max_jobs", Whole(1, MAX_JOBS), "The budget in jobs for reaching that precision; default 2e8"),
        key("run.jobs", Whole(1, MAX_JOBS), "Simulate this many jobs instead"),
        key("run.seed", Whole(0, u64::MAX), "The seed; default 1"),
        key("run.sizes", list(PositiveDuration), "Job sizes whose mean response time is wanted"),
        key("run.max_queue", Whole(1, 1_000_000_000), "A simulation of a model gives up at this many jobs present; default 2e6"),
        key("optimize.free", list(Whole(1, MAX_LEVELS as u64)), "The levels that may change, from 1; default all"),
        key("optimize.min", NonNegative, "The lowest speed to try; default the table's, else just above 0"),
        key("optimize.max", Positive, "The highest speed to try; default the table's, else the top given level, else no bound"),
        key("optimize.step", Positive, "Search a grid of this spacing"),
        key("optimize.levels", Either(Box::new(Whole(1, MAX_LEVELS as u64)), Box::new(Kind::choice(&["any"]))), "How many levels to choose when the scenario gives none, or `any`: each speed may begin at any count. Default 8, but `any` with `optimize.confidence`, with cores and on an inference server"),
        key("optimize.confidence", Between(0.5, 0.999), "Choose a policy whose limits can be expected, with this confidence, to hold on more traffic like the trace"),
        key("optimize.holdout", Between(0.0, 0.95), "The share of a trace's jobs, at its end, kept out of the search; default 0.3"),
        key("optimize.method", Kind::choice(SearchMethod::NAMES), "How to search; default `auto`"),
        key("optimize.evaluator", Kind::choice(Evaluator::NAMES), "How to judge a policy; default `auto`"),
        key("optimize.servers", list(Whole(1, MAX_SERVERS)), "The numbers of servers to choose among; default just `servers.count`"),
        key("optimize.hysteresis", Flag, "Also try separate thresholds up and down; default true if `speed.switch_time` is above 0 and no rule or levels are given"),
    ]);
    keys.extend(Metric::in_reading_order().map(|metric| {
        let kind = if metric.is_time() { Duration } else if metric == Metric::Power { Power } else { NonNegative };
        key(&format!("optimize.limit.{metric}"), kind, &format!("Minimise energy per job with `{metric}` at most this"))
    }));
    keys
}

fn law(section: &str, of: &str, mean_default: &str) -> Vec<Key> {
    let names: Vec<_> = LAWS.iter().map(|law| law.0).collect();
    let parameter = |name: &str, kind, note: &str| {
        let laws: Vec<_> = LAWS.iter().filter(|law| law.1.contains(&name)).map(|law| law.0).collect();
        key(&format!("{section}.{name}"), kind, &format!("For {}{note}", laws.join(", ")))
    };
    let is_time = section != "arrivals.batch";
    let (positive, from_zero) = if is_time { (PositiveDuration, Duration) } else { (Positive, NonNegative) };
    vec![
        key(&format!("{section}.law"), Kind::choice(&names), &format!("The law of {of}")),
        parameter("mean", positive.clone(), mean_default),
        parameter("shape", Positive, ""),
        parameter("scv", Positive, ": the variance over the squared mean"),
        parameter("min", from_zero.clone(), ""),
        parameter("max", positive, ""),
        parameter("values", list(from_zero), ""),
        parameter("probabilities", list(NonNegative), "; equal by default"),
    ]
}
