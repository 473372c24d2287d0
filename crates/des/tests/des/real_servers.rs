//! Estimates, switching, hysteresis, governors and several servers.

use des::{MetricLog, Sample, Simulator};
use proptest::prelude::*;
use proptest::sample::select;
use scenario::{Inputs, Metric, Processor, Scenario, Trace};

use crate::support::*;

#[test]
fn an_underestimated_job_keeps_the_server_under_srpt_but_not_under_psbs() {
    let trace = Trace::new(vec![0.0, 2.0], vec![10.0, 1.0], Some(vec![1.0, 1.0])).unwrap();
    let under = |name: &str| departures(&on_trace(trace.clone(), &format!("scheduler = '{name}'")));
    assert_eq!(under("srpt"), [10.0, 11.0]);
    // The second job is late at 3, and then shares the server.
    assert_eq!(under("psbs"), [11.0, 5.0]);
}

#[test]
fn lognormal_estimates_have_median_one_and_the_given_sigma() {
    let trace = des::draw_trace(&model("arrivals.load = 0.5; sizes.estimate_sigma = 0.7"), 50_000).unwrap();
    let errors: Vec<_> =
        trace.estimates().unwrap().iter().zip(trace.sizes()).map(|(told, size)| (told / size).ln()).collect();
    let moment = |order| errors.iter().map(|error| error.powi(order)).sum::<f64>() / 50_000.0;
    assert_close(&[moment(1), moment(2)], &[0.0, 0.49], 0.025);
}

#[test]
fn a_pause_draws_the_power_of_the_new_speed() {
    let scenario = replay_of(
        &[(0.0, 4.0), (1.0, 2.0)],
        "scheduler = 'fcfs'; speed.levels = [1, 2]; speed.switch_time = 0.5",
    );
    assert_eq!(departures(&scenario), [3.0, 5.5]);
    assert_close(
        &[value(&scenario, Metric::EnergyPerJob), value(&scenario, Metric::SpeedChanges)],
        &[(1.0 + 8.0 + 2.5) / 2.0, 2.0 / 5.5],
        1e-12,
    );
}

#[test]
fn hysteresis_holds_the_fast_level_until_the_lower_threshold() {
    let scenario = replay_of(
        &[(0.0, 2.0), (0.0, 2.0), (1.0, 2.0)],
        "scheduler = 'fcfs'; speed = { levels = [1, 2], up = [3], down = [1] }",
    );
    assert_eq!(departures(&scenario), [1.5, 2.5, 4.5]);
    assert_close(&outcome(&scenario).levels, &[3.0 / 4.5, 1.5 / 4.5], 1e-12);
}

fn samples(scenario: &Scenario, interval: f64) -> Vec<Sample> {
    let mut samples = Vec::new();
    let mut log = MetricLog::new(interval, |sample: &Sample| {
        samples.push(*sample);
        Ok(())
    });
    Simulator::new(scenario).observer(&mut log).observe().unwrap();
    samples
}

#[test]
fn samples_fall_at_fixed_instants_after_the_events_there() {
    let rows = samples(
        &replay_of(&[(0.0, 3.0), (1.0, 2.0), (6.0, 2.0)], "scheduler = 'fcfs'; speed.levels = [1, 2]"),
        1.0,
    );
    assert_eq!(rows.iter().map(|row| row.jobs).collect::<Vec<_>>(), [1, 2, 1, 1, 0, 0, 1, 1, 0]);
    assert_eq!(
        rows.iter().map(|row| row.work).collect::<Vec<_>>(),
        [3.0, 4.0, 2.0, 1.0, 0.0, 0.0, 2.0, 1.0, 0.0]
    );
    assert_eq!((rows[1].time, rows[1].speed, rows[1].power), (1.0, 2.0, 4.0));
}

#[test]
fn ondemand_follows_the_load_of_the_last_period() {
    let keys = "speed = { rule = 'ondemand', period = 1, min = 0.2, max = 1 }";
    // A fully busy period at 0.2 asks for the top speed. The next is half busy, which asks for 0.6.
    let jobs = [(0.0, 0.7), (2.0, 0.3), (1e9 + 0.5, 1e9)];
    // Long idle, the third job gets 0.1 done in half a period, then 0.6 in a whole one, then runs at the top.
    assert_close(&departures(&replay_of(&jobs, keys)), &[1.5, 2.5, 2e9 + 1.3], 1e-14);
    let table = Processor::new(vec![(2.0, 1.0), (7.5, 5.0), (10.0, 9.0)], None, 0.0).unwrap();
    let inputs = Inputs::new(Trace::new(vec![0.0, 2.0], vec![0.7, 0.3], None).unwrap(), table);
    assert_close(&departures(&Scenario::new(&settings(keys), inputs).unwrap()), &[1.5, 2.4], 1e-12);
}

#[test]
fn governors_choose_a_frequency_as_the_kernel_does() {
    // The speeds are measured, and the frequencies are 0.4, 0.6 and 1 of the top one.
    let rows = vec![(400.0, 1.0, 0.8), (600.0, 2.0, 0.9), (1000.0, 3.0, 1.0)];
    let speed_at = |time: usize, first_size: f64, rule: &str| {
        let table = Processor::with_throughput(rows.clone(), None, 0.0).unwrap().0;
        let inputs = Inputs::new(Trace::new(vec![0.0, 1.0], vec![first_size, 9.0], None).unwrap(), table);
        let keys = settings(&format!("speed = {{ period = 1, {rule} }}"));
        samples(&Scenario::new(&keys, inputs).unwrap(), 1.0)[time].speed
    };
    // Busy for 10%, 50% and 90% of the period, it asks for 460, 700 and 940 and takes the closest.
    assert_eq!([0.08, 0.4, 0.72].map(|size| speed_at(1, size, "rule = 'ondemand'")), [0.8, 0.9, 1.0]);
    // Always busy, it asks for 1.25 times the frequency, not the speed: 500, and then 750.
    let schedutil = "rule = 'schedutil', half_life = 0.001";
    assert_eq!([0, 1, 2].map(|time| speed_at(time, 9.0, schedutil)), [0.8, 0.9, 1.0]);
}

#[test]
fn schedutil_keeps_its_headroom_over_the_decaying_utilisation() {
    let scenario = replay_of(
        &[(0.0, 30.0)],
        "speed = { rule = 'schedutil', period = 1, half_life = 1, headroom = 2, min = 0.125 }",
    );
    // The utilisation moves half way to the speed in each period, and the speed is twice it.
    let speeds: Vec<_> = samples(&scenario, 1.0).iter().map(|row| row.speed).take(5).collect();
    assert_close(&speeds, &[0.125, 0.125, 0.1875, 0.28125, 0.421_875], 1e-12);
    // Under a steady stream of small jobs it is busy 1/headroom of the time.
    let steady = "arrivals.rate = 4000; arrivals.gaps.law = 'deterministic'; sizes = { law = 'deterministic', mean = 1e-4 }";
    let idle = value(&model(&format!("{steady}; speed.rule = 'schedutil'; run.jobs = 300000")), Metric::Idle);
    assert!((idle - 0.2).abs() < 0.003, "{idle}");
}

/// Ondemand as the kernel's documentation has it, with every period stepped through and no shortcut.
#[derive(Clone)]
struct PlainOndemand {
    until_sample: f64,
    busy_time: f64,
    speed: f64,
}

impl des::SpeedRule for PlainOndemand {
    fn speed(&mut self, _: &des::ServerState, _: &mut des::Random) -> f64 {
        self.speed
    }

    fn elapse(&mut self, time: f64, state: &des::ServerState) {
        self.until_sample -= time;
        self.busy_time += if state.busy { time } else { 0.0 };
    }

    fn timer(&self, _: &des::ServerState) -> Option<f64> {
        Some(self.until_sample)
    }

    fn wake(&mut self) {
        let load = self.busy_time / 0.25;
        *self = Self {
            until_sample: 0.25,
            busy_time: 0.0,
            speed: if load > 0.8 { 1.0 } else { 0.4 + 0.6 * load },
        };
    }
}

#[test]
fn ondemand_skips_only_the_samples_that_change_nothing() {
    let trace = des::draw_trace(&model("arrivals.load = 0.4"), 2000).unwrap();
    let scenario =
        on_trace(trace, "speed = { rule = 'ondemand', period = 0.25, up_threshold = 0.8, min = 0.4 }");
    let plain = PlainOndemand { until_sample: 0.25, busy_time: 0.0, speed: 0.4 };
    let (want, got) =
        (Simulator::new(&scenario).speed_rule(plain).run().unwrap(), des::simulate(&scenario).unwrap());
    let figures = |run: &des::Simulation| {
        [Metric::Response, Metric::Power].map(|metric| run.outcome.metrics[&metric].value)
    };
    assert_close(&figures(&got), &figures(&want), 1e-5);
    assert!(2 * got.run.events < want.run.events);
}

#[test]
fn hysteresis_against_its_markov_chain() {
    // Slow with 0, 1 or 2 jobs, fast with 2 or more. Balance, relative to the weight of 2 jobs and slow:
    let (rate, slow, fast) = (0.8_f64, 0.5, 2.0);
    let one = (rate + slow) / rate;
    let (none, ratio) = (one * slow / rate, rate / fast);
    let (two, three) = (ratio, ratio * (1.0 + ratio));
    let (at_slow, at_fast) = (one + 1.0, two + three / (1.0 - ratio));
    let total = none + at_slow + at_fast;
    let jobs = one + 2.0 * (1.0 + two) + three * (3.0 + ratio / (1.0 - ratio)) / (1.0 - ratio);
    let power = at_slow * slow * slow + at_fast * fast * fast;
    assert_model(
        "scheduler = 'ps'; arrivals.rate = 0.8; speed = { levels = [0.5, 2], up = [3], down = [1] }",
        &[
            (Metric::Jobs, jobs / total),
            (Metric::Power, power / total),
            (Metric::SpeedChanges, 2.0 * rate / total),
        ],
    );
}

#[test]
fn dispatchers_against_theory() {
    let keys = |dispatch| {
        format!(
            "scheduler = 'fcfs'; arrivals.rate = 2.4; servers = {{ count = 4, dispatch = '{dispatch}' }}; power.idle = 0.5"
        )
    };
    assert_model(
        &keys("random"),
        &[(Metric::Jobs, 6.0), (Metric::JobsVariance, 15.0), (Metric::Power, 3.2), (Metric::Idle, 0.4)],
    );
    // Least work is one central queue, so Erlang's C formula applies.
    let waiting = 2.4_f64.powi(4) / 24.0 / 0.4;
    let waits = waiting / (waiting + 1.0 + 2.4 + 2.88 + 2.304);
    assert_model(&keys("least-work"), &[(Metric::Response, 1.0 + waits / 1.6)]);
    // Under round robin each server gets Erlang gaps.
    let ratio = (0..200).fold(0.5_f64, |ratio, _| (2.4 / (3.4 - ratio)).powi(4));
    assert_model(&keys("round-robin"), &[(Metric::Response, 1.0 / (1.0 - ratio))]);
    // Of a thousand servers one is always free.
    assert_model(
        "arrivals.rate = 700; servers = { count = 1000, dispatch = 'shortest-queue' }",
        &[(Metric::Response, 1.0), (Metric::Jobs, 700.0)],
    );
}

#[test]
fn more_servers_than_can_be_simulated_are_refused() {
    let run = |keys: &str| {
        Simulator::new(&model(&format!("arrivals.load = 5000; {keys}"))).observed_jobs(10).observe()
    };
    for keys in ["servers.count = 1000000; run.jobs = 10", "servers.count = 10001"] {
        assert!(matches!(run(keys), Err(des::Error::Unsupported { .. })), "{keys}");
    }
    assert!(run("servers.count = 10001; run.jobs = 10").is_ok() && run("servers.count = 10000").is_ok());
}

/// Each server's jobs and work just before `time`, from replays of the jobs that it had been sent by then.
fn backlogs(sent: &[Vec<(f64, f64)>], time: f64, keys: &str) -> Vec<(usize, f64)> {
    let backlog = |jobs: &Vec<(f64, f64)>| {
        let since = time - jobs.first()?.0;
        let rows = samples(&replay_of(jobs, keys), if since > 0.0 { since } else { 1e9 });
        rows.get(usize::from(since > 0.0)).map(|row| (row.jobs, row.work))
    };
    sent.iter().map(|jobs| backlog(jobs).unwrap_or_default()).collect()
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn dispatchers_choose_the_first_best_server(
        jobs in proptest::collection::vec((0..3_u8, 1..12_u8), 30),
        name in select(&SCHEDULERS[..]),
        by_work in any::<bool>(),
    ) {
        let mut now = -f64::from(jobs[0].0);
        let jobs: Vec<_> = jobs.iter().map(|&(gap, size)| { now += f64::from(gap); (now, f64::from(size)) }).collect();
        let keys = format!("scheduler = '{name}'; speed.levels = [0.5, 2, 1.25]");
        let dispatch = if by_work { "least-work" } else { "shortest-queue" };
        let mut sent = vec![Vec::new(); 5];
        for record in records(&replay_of(&jobs, &format!("{keys}; servers = {{ count = 5, dispatch = '{dispatch}' }}"))) {
            let loads: Vec<_> = backlogs(&sent, record.arrival, &keys).iter().map(|&(jobs, work)| if by_work { work } else { jobs as f64 }).collect();
            let least = loads.iter().copied().fold(f64::INFINITY, f64::min);
            prop_assert_eq!(Some(record.server), loads.iter().position(|&load| load <= least + 1e-9));
            sent[record.server].push((record.arrival, record.size));
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Whatever is combined, every job leaves once, gets all its work, and Little's law holds.
    #[test]
    fn features_combine(
        name in select(&SCHEDULERS[..]),
        shadow in select(&SCHEDULERS[..]),
        rule in select(&["value = 1", "levels = [0.5, 2]", "alpha = 2", "levels = [0.5, 2], up = [3], down = [0]",
            "rule = 'random', min = 0, max = 3", "rule = 'ondemand', period = 0.3", "rule = 'schedutil', period = 0.3, half_life = 1"][..]),
        on in any::<[bool; 8]>(),
    ) {
        let retrial = on[0] && on[1];
        let shadowed = on[0] && !retrial && !rule.contains("rule");
        let parts = [
            (true, format!("arrivals.load = 0.6; run.jobs = 300; speed = {{ {rule}{}{} }}",
                if shadowed { format!(", shadow = '{shadow}'") } else { String::new() },
                if on[2] { ", switch_time = 0.05" } else { "" })),
            (true, if retrial { "retrial.rate = 2".into() } else { format!("scheduler = '{name}'") }),
            (on[3], "sizes.law = 'geometric'; sizes.mean = 3; sizes.tasks = true".into()),
            (on[4], "sizes.estimate_sigma = 1".into()),
            (on[5], "sleep = { setup_rate = 1, deactivation_rate = 1 }".into()),
            (on[6], "servers = { count = 3, dispatch = 'least-work' }".into()),
            (on[7], "arrivals.batch = 2".into()),
        ];
        let scenario = model(&parts.iter().filter(|part| part.0).map(|part| part.1.as_str()).collect::<Vec<_>>().join(";"));
        let (jobs, mut areas) = (records(&scenario), Areas::default());
        Simulator::new(&scenario).observer(&mut areas).observe().unwrap();
        prop_assert!(jobs.iter().map(|job| job.id).eq(0..300));
        let totals = [jobs.iter().map(|job| job.size).sum(), jobs.iter().map(|job| job.response).sum()];
        assert_close(&[areas.speed, areas.jobs], &totals, 1e-9);
    }
}

/// The integrals of speed and job count over time, from the events of up to three servers.
#[derive(Default)]
struct Areas {
    speed: f64,
    jobs: f64,
    last: [[f64; 3]; 3],
}

impl des::Observer for Areas {
    fn event(&mut self, event: &des::Event<'_>) -> std::io::Result<()> {
        let now = [event.time, event.speed, event.jobs as f64];
        let [since, speed, jobs] = std::mem::replace(&mut self.last[event.server], now);
        self.speed += speed * (event.time - since);
        self.jobs += jobs * (event.time - since);
        Ok(())
    }
}
