use std::io::Read;
use std::process::Stdio;

use crate::Folder;

#[test]
fn bad_input_exits_2_with_its_place_and_cause() {
    let folder = Folder::new();
    folder.write("typo.toml", "[arrivals]\nrat = 1\n");
    folder.write("word.csv", "arrival,size\n0,2\n1,long\n");
    let cases = [
        ("solve typo.toml", "typo.toml, line 2: unknown key `arrivals.rat`; did you mean `arrivals.rate`?"),
        ("simulate --trace word.csv --size size --json", "line 3"),
        ("solve absent.toml", "absent.toml"),
        ("solve", "no arrivals"),
        ("solve --load -1", "`arrivals.load` must be a number above 0"),
        ("solve --load 0.5 --set rate", "KEY=VALUE"),
        ("optimize --load 0.5 --limit p98=1", "did you mean"),
        ("simulate frequencies.toml --set speed.value=0.5", "1380 MHz"),
        ("simulate - --trace -", "only one input"),
        ("solve --load 0.5 --report nowhere/page.html", "nowhere"),
        ("inspect", "nothing to inspect"),
        ("example two", "two-levels.toml"),
        ("validate --random 2 --load 0.5", "--random"),
        ("solve --threads 0", "--threads"),
    ];
    for (arguments, message) in cases {
        folder.fails(arguments, 2, message);
        assert_eq!(folder.run(arguments).stdout, "");
    }
}

#[test]
fn a_question_without_an_answer_exits_3() {
    let folder = Folder::new();
    folder.fails("solve --load 1.5", 3, "unstable");
    folder.fails("simulate --load 1.5", 3, "unstable");
    folder.fails("solve cluster.toml", 3, "simulate");
    folder.fails("validate cluster.toml", 3, "no exact answer");
    folder.fails("optimize frequencies.toml --limit response=1ms", 3, "response");
}

#[test]
fn a_closed_pipe_is_not_an_error() {
    let folder = Folder::new();
    for arguments in [
        "simulate --load 0.5 --jobs-out -",
        "sweep solve --scheduler ps --vary arrivals.rate=0.0001:0.9:0.0001",
    ] {
        let mut child =
            folder.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_estimate_so_far() {
    let folder = Folder::new();
    let child = folder
        .command("simulate --load 0.5 --set run.jobs=1e13 --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &result["run"]["stop"]), (Some(130), &"cancelled".into()));
    crate::assert_close(crate::metric(&result, "idle"), 0.5, 0.05);
}

#[test]
fn a_newcomers_first_guess_is_taken_for_what_it_means() {
    let folder = Folder::new();
    let pairs = [
        (
            "solve --rate 0.7 --speeds 0.5,1 --scheduler FIFO",
            "solve --set arrivals.rate=0.7 --set speed.levels=0.5,1 --scheduler fcfs",
        ),
        (
            "solve --load 50% --cores 4 --servers 2 --speed 2 --scheduler ps",
            "solve --load 4 --set cores=4 --set servers.count=2 --set speed.value=2 --scheduler ps",
        ),
        (
            "optimize --load 0.5 --scheduler ps --limit mean<2",
            "optimize --load 0.5 --scheduler ps --limit response=2",
        ),
        ("sweep --vary load=0.2,0.4", "sweep --vary arrivals.load=0.2,0.4"),
        (
            "sweep --trace requests.csv --vary load=0.2,0.4",
            "sweep --trace requests.csv --vary trace.load=0.2,0.4",
        ),
        ("simulate --trace requests.csv --rate 0.01", "simulate --trace requests.csv --set trace.rate=0.01"),
    ];
    for (guess, proper) in pairs {
        assert_eq!(folder.text(guess), folder.text(proper), "{guess}");
    }
}

#[test]
fn a_log_in_place_of_the_scenario_is_pointed_to_its_flag() {
    let folder = Folder::new();
    folder.write("export", "time\tsize\n0\t1\n");
    folder.write("packed.gz", [0x1f, 0x8b, 0x08, 0x00, 0xff, 0xfe]);
    for name in ["requests.csv", "export", "packed.gz"] {
        folder.fails(&format!("simulate {name}"), 2, &format!("`--trace {name}`"));
    }
    folder.write("slip.toml", "arrivals.rate = 0,5");
    folder.fails("simulate slip.toml", 2, "decimal point");
    folder.fails("simulate absent.csv", 2, "cannot be read");
}
