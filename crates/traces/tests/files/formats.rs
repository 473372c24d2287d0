use traces::Format;

use crate::{assert_clean, assert_jobs, assert_refused, assert_says, cases};

pub const SWF: &str = "; Version: 2.2\n; MaxProcs: 240\n;\n\
    1 10 5 100 8 99.5 -1 8 200 -1 1 1 1 -1 -1 1 -1 -1\n\
    1 10 5 60 8 -1 -1 8 200 -1 2 1 1 -1 -1 1 -1 -1\n\
    1 -1 9 40 8 -1 -1 8 200 -1 3 1 1 -1 -1 1 -1 -1\n\
    2 20 5 -1 8 -1 -1 8 200 -1 5 1 1 -1 -1 1 -1 -1\n\
    3 40 0 7 2 -1 -1 2 300 -1 0 1 1 -1 -1 1 -1 -1\n";

pub const SACCT: &str = "JobID|JobName|Submit|Start|Elapsed|State|\n\
    7|\"a, b|2025-03-01T10:00:00|2025-03-01T10:00:05|1-00:00:10|COMPLETED|\n\
    7.batch|batch|2025-03-01T10:00:05|2025-03-01T10:00:05|1-00:00:10|COMPLETED|\n\
    8_1|c|2025-03-01T10:01:00|2025-03-01T10:02:00|01:30|FAILED|\n\
    8_[2-9]|c|2025-03-01T10:01:00|Unknown|00:00:00|PENDING|\n\
    9|d|2025-03-01T10:05:00|None|00:00:00|CANCELLED by 1000|\n\
    10|e|2025-03-01T10:06:00|2025-03-01T10:07:00|00:00:00|CANCELLED by 1000|\n";

pub const SACCT_FIXED: &str = "\
JobID           JobName  Partition              Submit    Elapsed      State
------------ ---------- ---------- ------------------- ---------- ----------
7                 a b c      debug 2025-03-01T10:00:00 1-00:00:10  COMPLETED
7.batch           batch            2025-03-01T10:00:05 1-00:00:10  COMPLETED
12345678_100          c      debug 2025-03-01T10:01:00   00:01:30 CANCELLED+
12345678_10+     python            2025-03-01T10:02:00   00:01:30  CANCELLED
9                     d      debug 2025-03-01T10:05:00   00:00:00    PENDING
";

pub const WEB_LOG: &str = r#"192.0.2.1 - - [10/Oct/2025:13:55:36 -0700] "GET /a\" 200 7 HTTP/1.1" 200 3000 "-" "x" 0.25 rt=2
example.org:443 2001:db8::1 - frank n [10/Oct/2025:20:55:38 +0000] "-" 304 - "-" "y \"z\" [1]" 0.5 rt=3
192.0.2.3 - - [10/Oct/2025:13:55:40 -0700] "GET /"b" c" 200 1000 "-" "agent (x; y)" 1.000 rt=4
"#;

pub const LOGFMT: &str = "ts=2025-03-01T10:00:00Z msg=\"a duration=9s \\\"\" duration=2s status=200\n\
    ts=2025-03-01T10:00:01.5Z duration=500ms status=200\n\
    status=500 duration=3.5s ts=2025-03-01T10:00:04Z\n";

#[test]
fn standard_workload_format() {
    for file in [SWF, SWF.split_once(";\n").unwrap().1, &SWF.replace(' ', "\t")] {
        let read = assert_jobs(file, "", &[0.0, 30.0], &[100.0, 7.0]);
        assert_eq!((read.source.format, read.skipped, read.left_out), (Format::Swf, 1, 2));
        assert!(read.size_has_unit);
    }
    let read = assert_jobs(SWF, "estimate=requested_time; size=4", &[0.0, 30.0], &[100.0, 7.0]);
    assert_eq!(read.trace.estimates(), Some(&[200.0, 300.0][..]));
}

#[test]
fn sacct_leaves_out_steps_and_jobs_that_never_started() {
    let commas = SACCT.replace("\"a, b", "a").replace('|', ",");
    let late = SACCT.replace("CANCELLED by 1000", "DEADLINE");
    for (file, left_out) in
        [(SACCT, 4), (&late, 4), (&SACCT.replace("|\n", "\n"), 4), (&commas, 4), (SACCT_FIXED, 3)]
    {
        let read = assert_jobs(file, "strict=true", &[0.0, 60.0], &[86_410.0, 90.0]);
        assert_eq!((read.source.format, read.skipped, read.left_out), (Format::Sacct, 0, left_out));
        assert_eq!(read.warnings, [""; 0]);
    }
}

#[test]
fn sacct_without_elapsed_uses_start_and_end() {
    let file = "JobID|Submit|Start|End\n1|2025-03-01T10:00:00|2025-03-01T10:00:05|2025-03-01T10:01:00\n\
        2|2025-03-01T10:00:01|2025-03-01T10:00:05|Unknown\n";
    assert_eq!(assert_jobs(file, "", &[0.0], &[55.0]).skipped, 1);
}

#[test]
fn a_running_job_is_pointed_out() {
    let read = assert_jobs("JobID|Submit|ElapsedRaw|State\n1|1700000000|5|RUNNING\n", "", &[0.0], &[5.0]);
    assert_says(&read.warnings[0], &["line 2", "running"]);
}

#[test]
fn web_logs() {
    let arrivals = [0.0, 2.0, 4.0];
    let read = assert_jobs(WEB_LOG, "", &arrivals, &[3000.0, 0.0, 1000.0]);
    assert_eq!((read.source.format, read.size_has_unit), (Format::WebLog, false));
    assert_jobs(WEB_LOG, "size=10; stamp=start", &arrivals, &[0.25, 0.5, 1.0]);
    assert_jobs(WEB_LOG, "size=rt; stamp=start", &arrivals, &[2.0, 3.0, 4.0]);
}

cases! { assert_clean:
    logfmt(LOGFMT, "");
    a_load_balancer_log("https 2025-03-01T10:00:00.000000Z app/x 192.0.2.1:2817 2.000 200 \"GET / HTTP/1.1\" \"curl 8, x\"\n\
        https 2025-03-01T10:00:01.500000Z app/x 192.0.2.1:2817 0.500 200 \"GET /a,b HTTP/1.1\" \"-\"\n\
        https 2025-03-01T10:00:04.000000Z app/x 192.0.2.1:2817 3.500 200 \"GET / HTTP/1.1\" \"-\"\n", "size=5");
}

cases! { assert_refused:
    a_short_swf_record(format!("{SWF}4 50 0 7\n"), "", &["line 9", "18"]);
    default_sacct_fields("JobID|JobName|State|ExitCode\n1|a|COMPLETED|0:0\n", "", &["Submit", "--format"]);
    a_duration_cut_by_its_width(SACCT_FIXED.replace("1-00:00:10", "10-00:00:+"), "", &["line 3", "10-00:00:+"]);
    only_pending_jobs("JobID|Submit|Elapsed|State\n1|2025-03-01T10:00:00|00:00|PENDING\n", "", &["no jobs"]);
    a_foreign_line_in_a_log(format!("{WEB_LOG}restarting\n"), "", &["line 4", "restarting"]);
    a_word_for_bytes(WEB_LOG.replace("3000", "many"), "", &["line 1", "many"]);
}

#[test]
fn sacct_is_known_by_its_cells_when_it_has_no_header() {
    let rows = SACCT.split_once('\n').unwrap().1.replace('"', "");
    let read = assert_jobs(rows, "time=3; size=5", &[0.0, 60.0], &[86_410.0, 90.0]);
    assert_says(&read.warnings.join("\n"), &["Slurm", "(4)"]);
}

#[test]
fn sacct_json_leaves_out_jobs_that_never_started() {
    let file = r#"{"meta": {}, "errors": [], "jobs": [{"time": {"elapsed": 5, "start": 1700000009, "submission": 1700000000}},
        {"time": {"elapsed": 0, "start": 0, "submission": 1700000001}}]}"#;
    assert_eq!(assert_jobs(file, "", &[0.0], &[5.0]).left_out, 1);
}

#[test]
fn sacct_with_too_few_fields_is_pointed_out() {
    let read = assert_jobs("JobID|Submit|Elapsed\n1|1700000000|00:00:00\n", "", &[0.0], &[0.0]);
    assert_says(&read.warnings[0], &["line 2", "State"]);
}

#[test]
fn swf_may_have_a_title_names_and_more_fields() {
    let names = "; job submit wait run procs cpu mem rp rt rm status uid gid exe queue part prec think\n";
    for file in [format!("My log\n{SWF}"), SWF.replace(";\n", names), SWF.replace(" -1\n", " -1 7\n")] {
        assert_jobs(file, "", &[0.0, 30.0], &[100.0, 7.0]);
    }
    assert_refused("; Version: 2.2\n; Computer: x\n", "", &["no jobs"]);
}

#[test]
fn swf_parts_count_when_no_line_sums_them_up() {
    let file = SWF.replace("1 10 5 100 8 99.5 -1 8 200 -1 1 1 1 -1 -1 1 -1 -1\n", "");
    assert_says(
        &assert_jobs(file, "", &[0.0, 30.0], &[60.0, 7.0]).warnings.join("\n"),
        &["line 4", "checkpointed"],
    );
}

#[test]
fn web_logs_in_other_shapes() {
    let tabs = WEB_LOG.replace("] \"", "]\t\"").replace("\" 304 ", "\"\t-\t");
    for file in [format!("Access log of 10 October\n{WEB_LOG}"), tabs, WEB_LOG.replace(" - - [", " [")] {
        assert_jobs(file, "", &[0.0, 2.0, 4.0], &[3000.0, 0.0, 1000.0]);
    }
}
