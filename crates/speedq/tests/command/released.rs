//! Files that the first release wrote. They must open in every later one, so never regenerate them.
//!
//! Each stored sweep lacks its last row, as if it had been killed. That it resumes shows that its fingerprint is
//! unchanged, since a file with another is refused.

use serde_json::Value;

use crate::{Folder, assert_close, column, metric, numbers};

#[test]
fn stored_files_of_format_1_still_open() {
    let folder = Folder::new();
    folder.write("result.json", include_str!("stored/result-1.json"));
    assert_close(metric(&folder.json("solve result.json"), "cost"), 81.324045, 1e-8);

    let stored = include_str!("stored/sweep-1.csv");
    folder.write("sweep.csv", stored);
    folder.write("t.csv", "time,size\n0,2\n1,1\n");
    folder.text("sweep simulate --trace t.csv --scheduler fcfs --vary speed.value=1,2,4 --out sweep.csv");
    assert!(folder.read("sweep.csv").starts_with(stored));
    assert_eq!(crate::numbers(&folder.read("sweep.csv"), "response"), [2.0, 0.75, 0.375]);
}

fn with_inputs() -> Folder {
    let folder = Folder::new();
    folder.write("t.csv", "time,size\n0,2\n1,1\n1.5,0.5\n6,1\n9,0.25\n9.5,2\n");
    folder.write("p.csv", "MHz,W\nidle,1\n500,2\n1000,5\n1500,11\n");
    folder
}

const MODEL: &str =
    "solve --load 0.5 --scheduler ps --set speed.levels=0.6,1 --vary speed.levels.1=0.5:0.8:0.1";

#[test]
fn every_kind_of_stored_sweep_resumes_to_what_the_release_would_have_found() {
    let on_files = "--trace t.csv --processor p.csv";
    let cases = [
        (include_str!("stored/sweep-1-model.csv"), MODEL.to_owned(), 2.2222222222222223),
        (
            include_str!("stored/sweep-1-table.csv"),
            format!("simulate {on_files} --scheduler fb --vary speed.value=500_MHz,1000_MHz,1500_MHz"),
            1.4583333333333333,
        ),
        (
            include_str!("stored/sweep-1-governor.csv"),
            format!(
                "simulate {on_files} --set speed.period=0.5 --vary speed.rule=ondemand,schedutil,coupled"
            ),
            5.229166666666667,
        ),
        (
            include_str!("stored/sweep-1-optimize.csv"),
            "optimize --load 0.4 --scheduler ps --processor p.csv --set optimize.levels=3 \
             --vary optimize.limit.response=2,3,4"
                .to_owned(),
            3.750000000000001,
        ),
    ];
    for (stored, arguments, last_response) in cases {
        let folder = with_inputs();
        folder.write("sweep.csv", stored);
        let words = arguments.split_whitespace().map(|word| word.replace("_MHz", " MHz"));
        let run = crate::finish(folder.command("sweep --out sweep.csv").args(words));
        assert_eq!(run.status, 0, "{arguments}: {}", run.stderr);
        assert_eq!(run.stderr.contains("governors had other defaults"), arguments.contains("ondemand"));
        let resumed = folder.read("sweep.csv");
        assert!(resumed.starts_with(stored) && resumed.lines().count() == stored.lines().count() + 1);
        assert_close(*numbers(&resumed, "response").last().unwrap(), last_response, 1e-9);
    }
}

#[test]
fn a_new_key_makes_another_sweep() {
    let folder = Folder::new();
    folder.write("sweep.csv", include_str!("stored/sweep-1-model.csv"));
    folder.fails(&format!("sweep {MODEL} --cores 2 --out sweep.csv"), 2, "another sweep");
}

#[test]
fn a_sweep_that_was_killed_before_its_first_row_starts_again() {
    let folder = Folder::new();
    let header = include_str!("stored/sweep-1-model.csv").split_inclusive('\n').next().unwrap();
    folder.write("sweep.csv", header);
    folder.fails("sweep solve --vary arrivals.load=0.5 --out sweep.csv", 2, "another sweep");
    folder.text(&format!("sweep {MODEL} --out sweep.csv"));
    assert_eq!(folder.read("sweep.csv"), folder.text(&format!("sweep {MODEL}")));
}

#[test]
fn a_stored_shard_merges_with_a_new_one() {
    let folder = Folder::new();
    folder.write("1.csv", include_str!("stored/sweep-1-shard.csv"));
    folder.text("sweep solve --load 0.5 --vary scheduler=ps,fcfs,srpt --shard 2/2 --out 2.csv");
    let merged = folder.text("merge 1.csv 2.csv");
    assert_eq!(column(&merged, "scheduler"), ["ps", "fcfs", "srpt"]);
    assert_close(column(&merged, "p90")[1].parse().unwrap(), 2.0 * 10.0_f64.ln(), 1e-12);
}

#[test]
fn a_stored_result_runs_again_with_the_keys_that_it_had() {
    let folder = Folder::new();
    let run_again = |command: &str, text: &str| {
        folder.write("result.json", text);
        let (stored, again): (Value, _) = (serde_json::from_str(text).unwrap(), folder.json(command));
        assert_eq!(again["scenario"], stored["scenario"]);
        (stored, again)
    };
    // It keeps the governor's period and threshold, though the defaults are others.
    run_again("simulate result.json", include_str!("stored/result-1-governor.json"));
    let (stored, again) = run_again("optimize result.json", include_str!("stored/result-1-optimum.json"));
    assert_close(metric(&again, "cost"), metric(&stored, "cost"), 1e-9);
}
