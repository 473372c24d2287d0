use std::fs::{self, File};

use crate::{Folder, finish, metric};

#[test]
fn a_scenario_may_come_from_windows_or_from_standard_input() {
    let folder = Folder::new();
    let text = format!("\u{feff}{}", folder.read("two-levels.toml").replace('\n', "\r\n"));
    folder.write("wide.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let piped = finish(folder.command("solve -").stdin(File::open(folder.path("wide.toml")).unwrap()));
    assert_eq!(
        [piped.stdout, folder.text("solve wide.toml")],
        [(); 2].map(|()| folder.text("solve two-levels.toml"))
    );
}

#[test]
fn paths_in_a_file_are_relative_to_it() {
    let folder = Folder::new();
    fs::create_dir(folder.path("runs")).unwrap();
    folder.write("runs/q.toml", "trace.file = 'requests.csv'");
    folder.write("runs/requests.csv", "time,size\n0,1\n5,3\n");
    assert_eq!(metric(&folder.json("simulate runs/q.toml"), "response"), 2.0);
}

#[test]
fn no_output_overwrites_an_input_under_any_name() {
    let folder = Folder::new();
    fs::hard_link(folder.path("requests.csv"), folder.path("link.csv")).unwrap();
    for arguments in [
        "simulate frequencies.toml --jobs-out ./requests.csv",
        "simulate frequencies.toml --queue-out link.csv",
        "optimize frequencies.toml --report v100.csv",
        "solve coupled.toml --report coupled.toml",
        "sweep coupled.toml --vary run.seed=1 --out coupled.toml",
        "merge m1.csv --out m1.csv",
    ] {
        folder.fails(arguments, 2, "will not be overwritten");
    }
    let piped = finish(
        folder
            .command("simulate --trace - --jobs-out link.csv")
            .stdin(File::open(folder.path("link.csv")).unwrap()),
    );
    assert_eq!(piped.status, 2);
    folder.fails("simulate --load 0.5 --jobs-out a.csv --metrics-out ./a.csv", 2, "two outputs");
    speedq::examples::ALL.iter().for_each(|example| assert_eq!(folder.read(example.name), example.text));
}

#[test]
fn a_failed_run_leaves_earlier_results_whole_and_no_litter() {
    let folder = Folder::new();
    ["jobs.csv", "page.html"].iter().for_each(|name| folder.write(name, "earlier"));
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    folder.fails("simulate --load 2 --jobs-out jobs.csv --report page.html", 3, "unstable");
    assert_eq!(
        (folder.read("jobs.csv"), folder.read("page.html"), count()),
        ("earlier".into(), "earlier".into(), before)
    );
}
