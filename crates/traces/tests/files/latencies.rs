//! Sizes from latencies, against a server that is stepped from event to event.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use traces::{Concern, TraceConcern, TraceReading};

use crate::{assert_jobs, assert_refused, assert_says, try_read};

/// Poisson arrivals and exponential sizes of mean 1, at this load per core.
fn jobs(count: usize, cores: usize, load: f64) -> Vec<(f64, f64)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut now, mut draw) = (0.0, move || -(1.0 - random.random::<f64>()).ln());
    let next = |_| {
        now += draw() / (load * cores as f64);
        (now, draw())
    };
    (0..count).map(next).collect()
}

/// Each job's latency, from the remaining work of every job present.
fn serve(jobs: &[(f64, f64)], cores: usize, scheduler: &str) -> Vec<f64> {
    let (mut latencies, mut present) = (vec![0.0; jobs.len()], Vec::<(usize, f64)>::new());
    let (mut now, mut next) = (0.0, 0);
    while next < jobs.len() || !present.is_empty() {
        let count = present.len();
        let share = |place: usize| match scheduler {
            "ps" => (cores as f64 / count as f64).min(1.0),
            _ => f64::from(place < cores),
        };
        let ends = present.iter().enumerate().map(|(place, job)| (job.1 / share(place), place));
        let (to_end, ending) = ends.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0));
        let to_arrival = jobs.get(next).map_or(f64::INFINITY, |job| job.0 - now);
        let step = to_end.min(to_arrival);
        present.iter_mut().enumerate().for_each(|(place, job)| job.1 -= step * share(place));
        now += step;
        if to_end <= to_arrival {
            let job = present.remove(ending).0;
            latencies[job] = now - jobs[job].0;
        } else {
            present.push((next, jobs[next].1));
            next += 1;
        }
    }
    latencies
}

/// The log that such a server writes: a line as each request ends, stamped then.
fn log(jobs: &[(f64, f64)], cores: usize, scheduler: &str) -> String {
    let latencies = serve(jobs, cores, scheduler);
    let mut rows: Vec<_> =
        jobs.iter().zip(latencies).map(|(job, latency)| (job.0 + latency, latency)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows.iter()
        .fold("ts,took\n".into(), |text: String, (end, latency)| text + &format!("{end:.12},{latency:.12}\n"))
}

fn recover(log: &str, cores: usize, scheduler: &str) -> TraceReading {
    try_read(log, &format!("latency=took; stamp=end; served_by={scheduler}; servers.cores={cores}")).unwrap()
}

fn concerns(read: &TraceReading) -> Vec<&TraceConcern> {
    let all = read.typed_warnings.iter().map(traces::Warning::concern);
    all.filter_map(|concern| if let Concern::Trace(concern) = concern { Some(concern) } else { None })
        .collect()
}

#[test]
fn the_true_sizes_are_recovered_without_a_warning() {
    for (cores, scheduler) in [1, 3, 16].into_iter().flat_map(|cores| [(cores, "ps"), (cores, "fcfs")]) {
        let jobs = jobs(4000, cores, 0.8);
        let read = recover(&log(&jobs, cores, scheduler), cores, scheduler);
        for (job, (arrival, size)) in jobs.iter().zip(read.trace.arrivals().iter().zip(read.trace.sizes())) {
            assert!(
                (job.0 - jobs[0].0 - arrival).abs() < 1e-9 && (job.1 - size).abs() < 1e-8,
                "{cores} {scheduler}"
            );
        }
        assert_eq!(read.warnings, [""; 0], "{cores} {scheduler}");
    }
}

#[test]
fn a_log_that_does_not_fit_the_server_is_pointed_out() {
    use TraceConcern::{NeverIdle, NoOvertaking, Overtaking, SizesFollowCount};
    let of = |cores, scheduler, load| log(&jobs(4000, cores, load), cores, scheduler);
    assert!(matches!(concerns(&recover(&of(1, "ps", 0.6), 1, "fcfs"))[..], [Overtaking { .. }]));
    assert!(matches!(concerns(&recover(&of(1, "fcfs", 0.6), 1, "ps"))[..], [NoOvertaking { .. }]));
    assert!(matches!(concerns(&recover(&of(8, "ps", 0.7), 1, "ps"))[..], [NeverIdle { .. }]));
    assert!(
        matches!(concerns(&recover(&of(4, "ps", 0.5), 2, "ps"))[..], [&SizesFollowCount { ratio, .. }] if ratio < 1.0)
    );
    assert!(
        matches!(concerns(&recover(&of(2, "ps", 0.7), 8, "ps"))[..], [&SizesFollowCount { ratio, .. }] if ratio > 1.0)
    );
}

#[test]
fn a_crowd_that_never_thins_takes_no_quadratic_time() {
    // All arrive at once, and the k-th to leave has been served for 1/n + 1/(n-1) + ... + 1/(n-k+1).
    let count = 200_000;
    let log = (1..=count).fold(String::from("ts,took\n"), |text, end| text + &format!("0,{end}\n"));
    let read = try_read(log, "time=ts; latency=took").unwrap();
    let harmonic: f64 = (1..=count).map(|k| f64::from(k).recip()).sum();
    assert!((read.trace.sizes()[count as usize - 1] - harmonic).abs() < 1e-6);
}

#[test]
fn a_latency_stays_a_size_with_a_warning_that_no_load_silences() {
    for name in ["latency", "response_time", "request_time", "took"] {
        let read = assert_jobs(format!("timestamp,{name}\n0,2\n1,3\n"), "load=0.5", &[0.0, 1.0], &[2.0, 3.0]);
        assert_says(&read.warnings[0], &[&format!("--latency {name}")]);
    }
    let durations = |gap: u32| {
        (0..6).fold(String::from("ts,duration\n"), |text, job| text + &format!("{},2\n", job * gap))
    };
    assert_says(&try_read(durations(1), "").unwrap().warnings[0], &["--latency duration"]);
    assert_eq!(try_read(durations(2), "").unwrap().warnings, [""; 0]);
}

#[test]
fn an_end_stamp_has_its_duration_taken_off() {
    // As floats, 0.3 - 0.1 is less than 0.4 - 0.2, which would put the second row first.
    let read =
        assert_jobs("end,service\n0,0\n0.4,0.2\n0.3,0.1\n", "stamp=end", &[0.0, 0.2, 0.2], &[0.0, 0.2, 0.1]);
    assert!(read.stamped_at_end);
    assert_refused("ts,bytes\n1,500\n", "stamp=end", &["--latency"]);
    assert_says(&try_read("end,service\n1,1\n2,1\n", "time=end").unwrap().warnings[0], &["--stamp end"]);
}

#[test]
fn keys_that_contradict_each_other_are_refused() {
    assert_refused("ts,a,b\n1,2,3\n", "size=a; latency=b", &["--size", "--latency"]);
    assert_refused("ts,size\n1,2\n", "served_by=fcfs", &["--latency"]);
    assert_refused("ts,size\n1,2\n", "prompt=size", &["--profile"]);
    assert_refused("ts,size\n1,2\n1,3\n", "rate=5", &["trace.rate", "one instant"]);
}

#[test]
fn spreading_whole_seconds_gives_poisson_arrivals_back() {
    let rows = jobs(20_000, 10, 1.0).into_iter().map(|job| format!("{},0.05\n", job.0 as u64));
    let file: String = ["ts,service\n".to_owned()].into_iter().chain(rows).collect();
    let coarse = try_read(&file, "load=0.5").unwrap();
    assert!(coarse.trace.gap_scv() > 8.0);
    assert_says(&coarse.warnings[0], &["a second", "trace.spread"]);
    assert_eq!(try_read(&file, "spread=false").unwrap().warnings, [""; 0]);

    let [first, again, other] =
        [1, 1, 2].map(|seed| try_read(&file, &format!("spread=true; run.seed={seed}")).unwrap());
    assert!(first.trace == again.trace && first.trace != other.trace && first.warnings.is_empty());
    // The SCV of 20,000 exponential gaps has a standard error of 0.014.
    assert!((first.trace.gap_scv() - 1.0).abs() < 0.06, "{}", first.trace.gap_scv());
    let moves =
        first.trace.arrivals().iter().zip(coarse.trace.arrivals()).map(|(spread, whole)| spread - whole);
    assert!(moves.into_iter().all(|shift| shift.abs() < 1.0));
}

#[test]
fn a_rate_stretches_the_times_after_the_sizes_are_recovered() {
    // The two share the core from 1 to 3.
    let read = try_read("ts,took\n0,4\n1,2\n", "latency=took; rate=0.25").unwrap();
    assert_eq!((read.trace.arrivals(), read.trace.sizes()), (&[0.0, 8.0][..], &[3.0, 1.0][..]));
}
