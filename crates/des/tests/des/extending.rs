//! Parts from outside the crate get the same statistics as those inside.

use std::io;

use des::{
    Effort, Error, Job, JobLog, NewJob, Priority, QueueLog, QueueState, Random, ServerState, Simulator,
};
use scenario::Metric;

use crate::support::{assert_close, assert_covers, model, outcome, replay_of};

/// Processor sharing, written the obvious way.
#[derive(Clone, Default)]
struct Sharing(Vec<Job>);

impl des::Scheduler for Sharing {
    fn admit(&mut self, job: Job) {
        self.0.push(job);
    }

    fn work_to_next_change(&mut self) -> f64 {
        self.0.iter().map(Job::remaining).fold(f64::INFINITY, f64::min) * self.0.len() as f64
    }

    fn serve(&mut self, effort: Effort) {
        let each = effort.share(1.0 / self.0.len() as f64);
        self.0.iter_mut().for_each(|job| job.receive(each));
    }

    fn take_finished(&mut self) -> Option<Job> {
        self.0.iter().position(Job::is_done).map(|place| self.0.remove(place))
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.0.iter()
    }
}

#[derive(Clone)]
struct Root;

impl des::SpeedRule for Root {
    fn speed(&mut self, state: &ServerState, _: &mut Random) -> f64 {
        (state.jobs.max(1) as f64).sqrt()
    }
}

#[test]
fn a_scheduler_rule_and_power_model_match_their_built_in_equals() {
    let common = "arrivals.load = 1.2; speed.alpha = 2; run.jobs = 200000";
    let want = outcome(&model(&format!("{common}; scheduler = 'ps'; speed.scale = 1; power.exponent = 3")));
    let scenario = model(&common.replace("speed.alpha = 2", "speed.value = 0.1"));
    let own = Simulator::new(&scenario)
        .scheduler(Sharing::default())
        .speed_rule(Root)
        .power_model(|speed: f64| speed.powi(3));
    let got = own.run().unwrap().outcome;
    for metric in [Metric::Response, Metric::Power, Metric::P99, Metric::Work] {
        assert_close(&[got.metrics[&metric].value], &[want.metrics[&metric].value], 1e-6);
    }
}

/// Poisson arrivals of exponential jobs, half of them urgent.
#[derive(Clone)]
struct TwoClasses;

impl des::Workload for TwoClasses {
    fn next_job(&mut self, random: &mut Random) -> NewJob {
        NewJob::new(random.exponential(), random.exponential() / 0.6).with_data(random.uniform() <= 0.5)
    }
}

struct UrgentResponses(Vec<f64>);

impl des::Observer for UrgentResponses {
    fn departure(&mut self, record: &des::JobRecord, job: &Job) -> io::Result<()> {
        self.0.extend((job.data() == Some(&true)).then_some(record.response));
        Ok(())
    }
}

#[test]
fn urgent_jobs_do_not_notice_the_others() {
    let (scenario, mut urgent) = (model("arrivals.rate = 5; run.jobs = 200000"), UrgentResponses(Vec::new()));
    let by_class = Priority::new(|job: &Job| if job.data() == Some(&true) { 0.0 } else { 1.0 });
    let run = Simulator::new(&scenario)
        .workload(TwoClasses)
        .scheduler(by_class)
        .observer(&mut urgent)
        .run()
        .unwrap();
    assert_covers(run.outcome.metrics[&Metric::Response], 2.5);
    assert_close(&[urgent.0.iter().sum::<f64>() / urgent.0.len() as f64], &[1.0 / 0.7], 0.03);
}

#[derive(Clone)]
struct Fixed(f64);

impl des::SpeedRule for Fixed {
    fn speed(&mut self, _: &ServerState, _: &mut Random) -> f64 {
        self.0
    }
}

/// Serves its jobs but never lets one go.
#[derive(Clone, Default)]
struct Hoarding(Sharing);

impl des::Scheduler for Hoarding {
    fn admit(&mut self, job: Job) {
        self.0.admit(job);
    }

    fn work_to_next_change(&mut self) -> f64 {
        self.0.work_to_next_change()
    }

    fn serve(&mut self, effort: Effort) {
        self.0.serve(effort);
    }

    fn take_finished(&mut self) -> Option<Job> {
        None
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.0.jobs()
    }
}

#[test]
fn a_faulty_part_ends_the_run_with_an_error() {
    let scenario = replay_of(&[(0.0, 1.0), (2.0, 1.0)], "");
    for speed in [f64::NAN, -1.0, 0.0] {
        assert!(matches!(
            Simulator::new(&scenario).speed_rule(Fixed(speed)).run(),
            Err(Error::Faulty { .. })
        ));
    }
    assert!(matches!(
        Simulator::new(&scenario).scheduler(Hoarding::default()).run(),
        Err(Error::Faulty { .. })
    ));
    let mut closed = JobLog::new(|_: &des::JobRecord| Err(io::ErrorKind::BrokenPipe.into()));
    assert!(matches!(Simulator::new(&scenario).observer(&mut closed).run(), Err(Error::Observer(_))));
}

#[test]
fn the_queue_log_has_a_row_for_each_instant() {
    let mut rows = Vec::new();
    let mut log = QueueLog::new(|row: &QueueState| {
        rows.push((row.time, row.remaining.clone()));
        Ok(())
    });
    Simulator::new(&replay_of(&[(0.0, 4.0), (1.0, 1.0), (2.0, 2.0)], "")).observer(&mut log).run().unwrap();
    assert_eq!(
        rows,
        [(0.0, vec![4.0]), (1.0, vec![3.0, 1.0]), (2.0, vec![3.0, 2.0]), (4.0, vec![3.0]), (7.0, vec![])]
    );
}

/// Jobs of size 1 and 2 in pairs, each told to be the size of the other.
#[derive(Clone)]
struct Misjudged(bool);

impl des::Workload for Misjudged {
    fn next_job(&mut self, _: &mut Random) -> NewJob {
        self.0 = !self.0;
        if self.0 {
            NewJob::new(1.0, 0.0).with_estimate(2.0)
        } else {
            NewJob::new(2.0, 10.0).with_estimate(1.0)
        }
    }
}

#[test]
fn a_scheduler_goes_by_the_estimate_that_a_workload_gives() {
    let scenario = model("arrivals.rate = 1; scheduler = 'sjf'; run.jobs = 10000");
    let run = Simulator::new(&scenario).workload(Misjudged(false)).run().unwrap();
    // The larger job goes first, so the two take 2 and 3. By their true sizes they would take 1 and 3.
    assert_close(&[run.outcome.metrics[&Metric::Response].value], &[2.5], 0.002);
}
