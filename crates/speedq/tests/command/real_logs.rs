//! What the commands make of latencies, labels and doubtful files.

use crate::{Folder, assert_close, metric, numbers};

/// Two requests share one core from 1 to 3, so their sizes are 3 and 1. On two cores they are 4 and 2.
const OVERLAP: &str = "ts,host,took\n3,a,2\n4,a,4\n9,b,1\n";

#[test]
fn a_replay_at_speed_1_gives_back_the_logged_latencies() {
    let folder = Folder::new();
    folder.write("t.csv", OVERLAP);
    let flags = "--trace t.csv --latency took --stamp end --where host=a --scheduler ps";
    let jobs = folder.text(&format!("simulate {flags} --jobs-out -"));
    assert_eq!((numbers(&jobs, "size"), numbers(&jobs, "departure")), (vec![1.0, 3.0], vec![3.0, 4.0]));

    let result = folder.json(&format!("simulate {flags} --set speed.value=0.5"));
    folder.write("again.json", result["scenario"].to_string());
    assert_close(metric(&folder.json("simulate again.json"), "response"), metric(&result, "response"), 0.0);
    assert_eq!(folder.json("inspect again.json --size took")["trace"]["mean_size"], 3.0);
}

#[test]
fn a_point_of_a_sweep_reads_the_log_as_a_single_run_would() {
    let folder = Folder::new();
    folder.write("t.csv", OVERLAP);
    let flags = "simulate --trace t.csv --latency took --stamp end --set trace.spread=true --scheduler ps --set speed.value=0.5";
    let swept = numbers(&folder.text(&format!("sweep {flags} --vary run.seed=1,2")), "response");
    let single = [1, 2].map(|seed| metric(&folder.json(&format!("{flags} --seed {seed}")), "response"));
    assert!(swept == single && single[0] != single[1], "{swept:?} {single:?}");
}

#[test]
fn conditions_add_up_and_go_to_the_table_if_there_is_no_trace() {
    let folder = Folder::new();
    folder.write("p.csv", "card,app,MHz,W\n0,x,500,1\n0,y,500,2\n1,x,500,3\n1,y,500,4\n");
    for flags in ["--where card=1 --where app=x", "--set power.where=card=1 --set power.where=app=x"] {
        assert_eq!(folder.json(&format!("inspect --processor p.csv {flags}"))["processor"]["power"][0], 3.0);
    }
}

#[test]
fn nothing_is_optimised_where_there_is_no_power_or_no_work() {
    let folder = Folder::new();
    folder.write("p.csv", "MHz,W\n500,0\n900,0\n");
    folder.write("t.csv", "arrival,size\n0,0\n1,0\n");
    folder.fails("optimize --load 0.5 --processor p.csv", 2, "power is 0 at every frequency");
    folder.fails("optimize --trace t.csv --processor v100.csv", 2, "every size in the trace is 0");
}

#[test]
fn what_can_never_pay_depends_on_the_idle_power() {
    // A unit of work costs 24 and 18 J at the two speeds, but 12 J at both above an idle power of 6 W.
    let folder = Folder::new();
    folder.write("p.csv", "GHz,W\n1,12\n2,18\n");
    assert!(folder.run("inspect --processor p.csv").stderr.contains("1 GHz can never pay"));
    assert_eq!(folder.run("inspect --processor p.csv --set power.idle=6").stderr, "");
    assert_eq!(folder.run("solve --load 0.5 --processor p.csv").stderr, "");
}

#[test]
fn an_absurd_load_comes_with_the_unit_that_would_explain_it() {
    let folder = Folder::new();
    folder.write("t.csv", "arrival,service\n0,200000\n1,300000\n");
    assert!(
        folder.run("inspect --trace t.csv").stderr.contains("us, --size '(service)/1000000' makes it 0.500")
    );
    assert_eq!(folder.json("inspect --trace t.csv --size (service)/1000000")["trace"]["load"], 0.5);
    folder.write("t.csv", "arrival,service\n0,0.2\n1000000,0.3\n");
    assert!(folder.run("inspect --trace t.csv").stderr.contains("--time-unit us"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_is_terminated_leaves_no_file_behind() {
    let folder = Folder::new();
    let names = || std::fs::read_dir(folder.path("")).unwrap().count();
    folder.write("jobs.csv", "earlier");
    let before = names();
    let mut run = folder
        .command("simulate --load 0.5 --set run.jobs=1e9 --jobs-out jobs.csv --report r.html")
        .spawn()
        .unwrap();
    let written = || {
        let counts = std::fs::read_to_string(format!("/proc/{}/io", run.id())).unwrap();
        counts.lines().find_map(|line| line.strip_prefix("wchar: ")).unwrap().parse::<u64>().unwrap()
    };
    let start = std::time::Instant::now();
    while written() < 100_000 && start.elapsed().as_secs() < 20 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let was_writing = written() >= 100_000;
    std::process::Command::new("sh").args(["-c", &format!("kill -TERM {}", run.id())]).status().unwrap();
    assert!(!run.wait().unwrap().success() && was_writing);
    assert_eq!((names(), folder.read("jobs.csv")), (before, "earlier".into()));
}

#[test]
fn latencies_get_advice_of_their_own_on_units_and_on_cores() {
    let folder = Folder::new();
    let rows: String = (0..50).map(|at| format!("{at},900\n")).collect();
    folder.write("t.csv", format!("time,took\n{rows}"));
    let warnings = folder.json("inspect --trace t.csv --latency took")["warnings"].to_string();
    assert!(warnings.contains("divide --latency") && !warnings.contains("--size"), "{warnings}");

    let sweep =
        folder.run("sweep simulate --trace t.csv --latency took/1000 --scheduler ps --vary cores=1,2");
    assert!(sweep.stderr.contains("--jobs-out"), "{}", sweep.stderr);
}
