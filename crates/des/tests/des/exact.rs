//! Seeded property tests on small traces that are full of ties.

use des::{Event, Observer, Simulator};
use num_traits::ToPrimitive;
use proptest::prelude::*;
use proptest::sample::select;
use scenario::{Metric, Scenario, Trace};

use crate::naive::{self, Exact, Policy};
use crate::support::{
    ON_CORES, SCHEDULERS, assert_close, departures, on_trace, outcome, records, seeded, settings, value,
};

/// Gap before, size and estimate of each job, in units of 1/`per_second`.
#[derive(Clone, Debug)]
struct Case {
    jobs: Vec<[i64; 3]>,
    per_second: i64,
    /// Added to the second gap, so that the clock is coarse for the rest.
    delay: i64,
}

fn cases(least_size: i64, estimated: bool) -> impl Strategy<Value = Case> {
    let job = (0..4_i64, least_size..6, 1..6_i64)
        .prop_map(move |(gap, size, guess)| [gap, size, if estimated { guess } else { size }]);
    let lengths = prop_oneof![9 => 1..14_usize, 1 => 40..50_usize];
    (
        lengths.prop_flat_map(move |length| vec![job.clone(); length]),
        select(&[1, 10, 1000][..]),
        select(&[0, 100_000][..]),
    )
        .prop_map(|(jobs, per_second, delay)| Case { jobs, per_second, delay })
}

/// Speeds, in tenths.
fn levels() -> impl Strategy<Value = &'static [i64]> {
    const LEVELS: &[&[i64]] = &[&[10], &[7], &[10, 20, 40], &[3, 7, 11], &[20, 10, 15]];
    select(LEVELS)
}

fn floats<'a>(values: impl IntoIterator<Item = &'a Exact>) -> Vec<f64> {
    values.into_iter().map(|value| value.to_f64().unwrap()).collect()
}

impl Case {
    fn in_seconds(&self, units: i64) -> Exact {
        Exact::new(units.into(), self.per_second.into())
    }

    fn exact_jobs(&self) -> Vec<[Exact; 3]> {
        let mut now = -self.jobs[0][0];
        let job = |(place, &[gap, size, estimate]): (usize, &[i64; 3])| {
            now += gap + if place == 1 { self.delay } else { 0 };
            [now, size, estimate].map(|units| self.in_seconds(units))
        };
        self.jobs.iter().enumerate().map(job).collect()
    }

    fn policy(
        &self,
        scheduler: &'static str,
        shadow: Option<&'static str>,
        tenths: &[i64],
        pause: i64,
    ) -> Policy {
        let levels = tenths.iter().map(|&level| Exact::new(level.into(), 10.into())).collect();
        Policy {
            scheduler,
            shadow,
            levels,
            switch_time: self.in_seconds(pause),
            cores: 1,
            period: self.in_seconds(0),
            delay: self.in_seconds(0),
        }
    }

    fn scenario(&self, policy: &Policy) -> Scenario {
        let jobs = self.exact_jobs();
        let column = |index: usize| floats(jobs.iter().map(|job| &job[index]));
        let keys = format!(
            "scheduler = {:?}; speed.levels = {:?}; speed.switch_time = {:?}; speed.period = {:?}; \
             speed.delay = {:?}; servers.cores = {}; {}",
            policy.scheduler,
            floats(&policy.levels),
            policy.switch_time.to_f64().unwrap(),
            policy.period.to_f64().unwrap(),
            policy.delay.to_f64().unwrap(),
            policy.cores,
            policy.shadow.map(|shadow| format!("speed.shadow = {shadow:?}")).unwrap_or_default(),
        );
        on_trace(Trace::new(column(0), column(1), Some(column(2))).unwrap(), &keys)
    }

    /// Checks the job log, which comes through boxed parts, and the metrics, which may come through compiled ones.
    fn check(&self, policy: &Policy) {
        let (scenario, want) = (self.scenario(policy), naive::replay(&self.exact_jobs(), policy));
        let (got, outcome) = (records(&scenario), outcome(&scenario));
        let responses: Vec<_> = want.iter().map(|job| &job.departure - &job.arrival).collect();
        let (responses, energies) = (floats(&responses), floats(want.iter().map(|job| &job.energy)));
        let column = |of: fn(&des::JobRecord) -> f64| got.iter().map(of).collect::<Vec<_>>();
        assert_close(&column(|job| job.response), &responses, 1e-9);
        assert_close(&column(|job| job.energy), &energies, 1e-9);
        assert_close(&column(|job| job.service), &floats(want.iter().map(|job| &job.service)), 1e-9);
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        assert_close(&[outcome.metrics[&Metric::Response].value], &[mean(&responses)], 1e-9);
        if scenario.speed().switch_time == 0.0 {
            assert_close(&[outcome.metrics[&Metric::EnergyPerJob].value], &[mean(&energies)], 1e-9);
        }
    }
}

/// The job count after each event.
#[derive(Default)]
struct Counts(Vec<(f64, usize)>);

impl Observer for Counts {
    fn event(&mut self, event: &Event<'_>) -> std::io::Result<()> {
        let remaining = event.remaining();
        assert_eq!(remaining.len(), event.jobs);
        assert!((remaining.iter().sum::<f64>() - event.work).abs() < 1e-9);
        self.0.push((event.time, event.jobs));
        Ok(())
    }
}

impl Counts {
    fn of(scenario: &Scenario) -> Self {
        let mut counts = Self::default();
        Simulator::new(scenario).observer(&mut counts).observe().unwrap();
        counts
    }

    fn just_after(&self, time: f64) -> usize {
        self.0[self.0.partition_point(|&(other, _)| other <= time + 1e-9) - 1].1
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_scheduler_agrees_with_exact_arithmetic(case in cases(0, false), levels in levels()) {
        SCHEDULERS.iter().for_each(|name| case.check(&case.policy(name, None, levels, 0)));
    }

    #[test]
    fn also_on_estimates(case in cases(1, true), levels in levels()) {
        ["srpt", "sjf", "lrpt", "fsp", "psbs"].iter().for_each(|name| case.check(&case.policy(name, None, levels, 0)));
    }

    #[test]
    fn also_with_shadows_and_pauses(
        case in prop_oneof![cases(1, false), cases(1, true)],
        levels in levels(),
        names in [select(&SCHEDULERS[..]), select(&SCHEDULERS[..])],
        shadow in select(&["ps", "ps", "fcfs", "sjf", "srpt", "las", "lrpt"][..]),
    ) {
        for name in names {
            case.check(&case.policy(name, Some(shadow), levels, 0));
            case.check(&case.policy(name, Some(shadow), levels, 1));
            case.check(&case.policy(name, None, levels, 1));
        }
    }

    #[test]
    fn also_on_cores(case in prop_oneof![cases(0, false), cases(1, true)], levels in levels(), cores in 2..5_usize, pause in 0..2_i64) {
        // Larger jobs, so that the cores are all taken.
        let jobs = case.jobs.iter().map(|&[gap, size, estimate]| [gap, size * cores as i64, estimate * cores as i64]);
        let case = Case { jobs: jobs.collect(), ..case };
        ON_CORES.iter().for_each(|name| case.check(&Policy { cores, ..case.policy(name, None, levels, pause) }));
    }

    #[test]
    fn also_with_a_period_and_a_delay(
        case in prop_oneof![cases(1, false), cases(1, true)],
        levels in levels(),
        name in select(&SCHEDULERS[..]),
        (period, delay, pause) in (0..4_i64, 0..5_i64, 0..2_i64),
    ) {
        // The naive replay takes every look in turn, so its clock must not be long.
        let case = Case { delay: case.delay.min(50), ..case };
        let lagging = |policy| Policy { period: case.in_seconds(period), delay: case.in_seconds(delay), ..policy };
        case.check(&lagging(case.policy(name, None, levels, pause)));
        case.check(&lagging(case.policy(name, Some("ps"), levels, pause)));
        ON_CORES.iter().for_each(|name| case.check(&lagging(Policy { cores: 2, ..case.policy(name, None, levels, pause) })));
    }

    #[test]
    fn work_is_conserved(case in cases(1, false), levels in levels()) {
        let total = case.jobs.iter().map(|job| job[1]).sum::<i64>() as f64 / case.per_second as f64;
        let at_one_speed = |name| value(&case.scenario(&case.policy(name, None, &[7], 0)), Metric::Work);
        for name in SCHEDULERS {
            let run = des::simulate(&case.scenario(&case.policy(name, None, levels, 0))).unwrap();
            assert_close(&[run.outcome.metrics[&Metric::Speed].value * run.run.time], &[total], 1e-9);
            assert_close(&[at_one_speed(name)], &[at_one_speed("fcfs")], 1e-9);
        }
    }

    #[test]
    fn at_one_speed_srpt_never_holds_more_jobs(case in cases(0, false)) {
        let counts = |name| Counts::of(&case.scenario(&case.policy(name, None, &[7], 0)));
        let srpt = counts("srpt");
        for other in SCHEDULERS.map(counts) {
            prop_assert!(srpt.0.iter().chain(&other.0).all(|&(time, _)| srpt.just_after(time) <= other.just_after(time)));
        }
    }

    #[test]
    fn fsp_on_a_shadow_ps_is_never_later_than_ps(case in cases(0, false), levels in levels()) {
        let times = |name, shadow| departures(&case.scenario(&case.policy(name, shadow, levels, 0)));
        prop_assert!(times("fsp", Some("ps")).iter().zip(times("ps", None)).all(|(fsp, ps)| *fsp <= ps + 1e-9));
    }

    #[test]
    fn psbs_is_fsp_when_no_job_can_be_late(case in cases(0, false), levels in levels(), pause in 0..2_i64) {
        for (shadow, levels) in [(None, &[7][..]), (Some("ps"), levels)] {
            let times = |name| departures(&case.scenario(&case.policy(name, shadow, levels, pause)));
            assert_close(&times("psbs"), &times("fsp"), 1e-12);
        }
    }

    #[test]
    fn compiled_and_boxed_parts_give_the_same_figures(case in cases(0, false), levels in levels(), pause in 0..3_i64, lags in any::<bool>()) {
        for name in SCHEDULERS {
            let mut scenario = case.scenario(&case.policy(name, None, levels, pause)).with("power.idle", 0.3).unwrap();
            let mut rule = Thresholds { levels, up: [2, 3], down: [1, 2], level: 0 };
            if lags && levels.len() == 3 {
                (rule.up, rule.down) = ([2, 5], [0, 2]);
                scenario = scenario.with_settings(&settings("speed = { rule = 'hysteresis', up = [2, 5], down = [0, 2] }")).unwrap();
            }
            let (fast, general) = (outcome(&scenario), Simulator::new(&scenario).speed_rule(rule).run().unwrap().outcome);
            for (metric, estimate) in &fast.metrics {
                prop_assert!((estimate.value - general.metrics[metric].value).abs() <= 1e-9 * (1.0 + estimate.value), "{} {}", name, metric);
            }
            for (fast, general) in [(fast.levels, general.levels), (fast.occupancy, general.occupancy)] {
                let share = |shares: &[f64], place: usize| shares.get(place).copied().unwrap_or(0.0);
                prop_assert!((0..64).all(|place| (share(&fast, place) - share(&general, place)).abs() < 1e-9), "{}", name);
            }
        }
    }
}

/// Levels, with or without hysteresis, as a rule of the user's own, which is always boxed and recorded in full.
#[derive(Clone)]
struct Thresholds {
    levels: &'static [i64],
    up: [usize; 2],
    down: [usize; 2],
    level: usize,
}

impl des::SpeedRule for Thresholds {
    fn speed(&mut self, state: &des::ServerState, _: &mut des::Random) -> f64 {
        let at_least = self.up.iter().filter(|&&up| state.jobs >= up).count();
        let at_most = self.down.iter().filter(|&&down| state.jobs > down).count();
        self.level = self.level.clamp(at_least, at_most).min(self.levels.len() - 1);
        self.levels[self.level] as f64 / 10.0
    }

    fn level(&self) -> Option<usize> {
        Some(self.level)
    }
}
