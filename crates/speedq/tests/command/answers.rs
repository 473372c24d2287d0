use crate::{Folder, assert_close, metric};

#[test]
fn the_best_frequencies_replay_to_the_figures_claimed() {
    let folder = Folder::new();
    let optimum = folder.json("optimize frequencies.toml --set optimize.holdout=0");
    let replay = folder
        .json(&format!("simulate frequencies.toml --set speed.levels={}", optimum["best"]["speed.levels"]));
    assert_eq!(replay["metrics"], optimum["metrics"]);
    assert!(metric(&replay, "p99") <= 0.6);
    let top_speed = folder.json("simulate frequencies.toml");
    assert!(metric(&replay, "energy_per_job") < metric(&top_speed, "energy_per_job"));
}

#[test]
fn a_person_sees_frequencies_baselines_and_the_held_out_end() {
    let text =
        Folder::new().text("optimize --trace requests.csv --load 0.4 --processor v100.csv --limit p99=0.6");
    for words in [
        "MHz",
        "top speed, fcfs",
        "best single speed",
        "schedutil",
        "last 1,200 jobs",
        "20% more",
        " J",
        " ms",
    ] {
        assert!(text.contains(words), "no {words:?} in\n{text}");
    }
}

const REQUESTS: &str = "optimize --trace requests.csv --load 0.4 --processor v100.csv";

#[test]
fn an_slo_is_a_limit_with_a_confidence_and_its_answer_leads_with_the_decision() {
    let folder = Folder::new();
    let slo = format!("{REQUESTS} --scheduler ps --slo p95=1");
    let spelled_out = format!("{REQUESTS} --scheduler ps --limit p95=1 --set optimize.confidence=0.95");
    assert_eq!(folder.json(&slo), folder.json(&spelled_out));
    assert_eq!(folder.json(&format!("{slo} --set optimize.confidence=0.8"))["assurance"]["confidence"], 0.8);
    let text = folder.text(&slo).replace('\n', " ");
    let order = [
        "The best single frequency",
        "Jobs present",
        "No policy could save",
        "95% confidence",
        "(Linux, CPU)",
    ];
    assert!(order.map(|words| text.find(words).expect(words)).is_sorted(), "{text}");
}

#[test]
fn of_two_limits_on_one_metric_the_tighter_is_kept() {
    for flags in [
        "--limit p99=600ms --limit p99=2",
        "--slo p99=2,p99=0.6",
        "--limit p99=0.6 --set optimize.limit.p99=2",
    ] {
        let optimum = Folder::new().json(&format!("{REQUESTS} --set optimize.levels=1 {flags}"));
        assert_eq!(optimum["limits"]["p99"], 0.6, "{flags}");
    }
}

#[test]
fn a_question_without_an_answer_keeps_its_warnings() {
    let folder = Folder::new();
    folder.write(
        "tokens.csv",
        (0..50).fold("time,size\n".to_owned(), |text, job| text + &format!("{job},500\n")),
    );
    let question = "optimize --trace tokens.csv --processor v100.csv --limit p99=2 --set run.jobs=9";
    for words in ["backlog keeps growing", "bytes, tokens", "`run.jobs` has no effect"] {
        folder.fails(question, 3, words);
    }
}

#[test]
fn frequencies_are_printed_in_a_unit_that_people_read() {
    let folder = Folder::new();
    folder.write("hertz.csv", "frequency_hz,watts\n1956000000,1\n3204000000,5\n");
    let text =
        folder.text("optimize --trace requests.csv --load 0.2 --processor hertz.csv --limit response=9");
    assert!(text.contains("1956 MHz") && !text.contains("000000"), "{text}");
}

#[test]
fn it_says_when_scaling_gains_nothing() {
    // Jobs that never meet leave nothing to scale with.
    let folder = Folder::new();
    folder.write(
        "sparse.csv",
        (0..200).fold("time,size\n".to_owned(), |text, job| text + &format!("{},1\n", job * 10)),
    );
    let text = folder.text("optimize --trace sparse.csv --processor v100.csv --limit response=1.2");
    assert!(
        text.replace('\n', " ").contains("gains nothing over one speed here: a constant 1237 MHz"),
        "{text}"
    );
}

#[test]
fn a_result_runs_again_from_anywhere_to_the_same_result() {
    let (folder, elsewhere) = (Folder::new(), Folder::new());
    let commands = [
        ("solve", "two-levels.toml"),
        ("solve", "retrial.toml"),
        ("simulate", "cluster.toml --set run.jobs=1e5"),
        ("simulate", "--trace requests.csv --load 0.5 --processor m1.csv --set speed.rule=coupled"),
        ("optimize", "frequencies.toml"),
        ("optimize", "--load 0.7 --set optimize.levels=3"),
        ("validate", "coupled.toml"),
        ("inspect", "frequencies.toml"),
    ];
    for (command, arguments) in commands {
        let first = folder.json(&format!("{command} {arguments}"));
        for stored in [&first["scenario"], &first] {
            elsewhere.write("again.json", stored.to_string());
            let mut again = elsewhere.json(&format!("{command} again.json"));
            // A warning names a file as it was given.
            again["warnings"] = first["warnings"].clone();
            assert_eq!(again, first, "{command} {arguments}");
        }
    }
}

#[test]
fn no_result_depends_on_the_number_of_threads() {
    let folder = Folder::new();
    for command in [
        "simulate coupled.toml",
        "optimize frequencies.toml",
        "sweep simulate cluster.toml --vary run.jobs=9e4,1e4,3e4",
    ] {
        let [one, three] =
            [1, 3].map(|threads| folder.text(&format!("{command} --json --threads {threads}")));
        assert_eq!(one, three, "{command}");
    }
}

#[test]
fn flags_go_over_the_file() {
    let result =
        Folder::new().json("solve coupled.toml --load 0.75 --scheduler ps --set speed.rule=constant");
    assert_close(metric(&result, "response"), 4.0, 1e-12);
}

#[test]
fn sizes_that_cannot_be_seconds_get_a_warning() {
    let folder = Folder::new();
    assert!(folder.run("inspect --trace requests.csv").stderr.contains("--load"));
    assert_eq!(folder.run("inspect --trace requests.csv --load 0.4").stderr, "");
}

#[test]
fn a_replay_says_that_it_does_not_stop_at_a_job_count() {
    let result = Folder::new().json("simulate --trace requests.csv --load 0.4 --set run.jobs=100");
    assert_eq!(result["run"]["jobs"], 4000);
    assert!(result["warnings"].to_string().contains("`run.jobs` has no effect"));
}

#[test]
fn validate_checks_a_scenario_or_draws_its_own() {
    let folder = Folder::new();
    let one = folder.json("validate coupled.toml");
    assert_eq!((&one["agrees"], &one["method"]), (&true.into(), &"threshold".into()));
    assert_eq!(folder.json("validate --random 3")["cases"].as_array().unwrap().len(), 3);
    // The heavy-traffic formula is about 22% too high at this load.
    let wrong = folder.run("validate --load 0.9 --method heavy-traffic --set run.jobs=2e6");
    assert!(wrong.status == 1 && wrong.stdout.contains("DISAGREE"), "{}", wrong.stdout);
}

#[test]
fn an_installed_copy_has_its_examples_schema_and_completions() {
    let folder = Folder::new();
    assert_eq!(folder.text("example two-levels"), folder.read("two-levels.toml"));
    assert_eq!(folder.text("example").lines().count(), std::fs::read_dir("examples").unwrap().count());
    assert!(folder.text("schema").contains("\"switch_time\""));
    assert!(folder.text("completions zsh").contains("--processor"));
}
