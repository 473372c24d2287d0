use traces::ErrorKind;

use crate::{assert_clean, assert_jobs, assert_refused, assert_warned, cases, read};

/// The clean jobs under another header, with a third column.
fn under(header: &str) -> String {
    format!("{header}\n0,2,7\n1.5,0.5,9\n4,3.5,8\n")
}

cases! { assert_clean:
    an_id_is_no_size(under("t,x,request_id"), "");
    a_status_is_no_size(under("Timestamp,ServiceTime,StatusCode"), "");
    work_is_preferred_to_latency(under("time,service_time,latency"), "");
    a_submission_is_preferred_to_a_start(under("submit_time,runtime,start_time"), "");
    an_estimate_is_no_size(under("arrival,size,estimated_size"), "");
    the_size_may_come_first("work,when\n2,0\n0.5,1.5\n3.5,4\n", "");
    unknown_names("foo,bar\n0,2\n1.5,0.5\n4,3.5\n", "");
    time_beside_a_timestamp("timestamp,time\n1700000000,2\n1700000001.5,0.5\n1700000004,3.5\n", "");
    names_in_any_case(under("A,Größe,C"), "time=a; size=GRÖßE");
    names_with_loose_accents(under("arrive\u{301}e,dure\u{301}e,c"), "time=arrivée; size=durée");
    names_without_their_unit(under("t0 (s),Run Time (s),c"), "time=t0; size=run_time");
    numbers_for_names(under("a,b,c"), "time=1; size=2");
    names_with_operators(under("a,time-taken,c"), "time=a; size=2*time-taken - time-taken");
    units_in_many_spellings("arrivalMs,Duration [µs]\n0,2e6\n1500,5e5\n4000,35e5\n", "");
    units_in_words("time in milliseconds,cpu_nanos\n0,2e9\n1500,5e8\n4000,35e8\n", "");
    a_rate_is_no_unit("arrival,tokens_per_ms\n0,2\n1.5,0.5\n4,3.5\n", "");
    the_time_unit_spares_the_size("arrival,size\n0,2\n1500,0.5\n4000,3.5\n", "time_unit=ms");
    the_time_unit_holds_for_a_difference("start,end\n0,2000\n1500,2000\n4000,7500\n", "time_unit=ms");
    the_time_unit_spares_other_differences("t,all_tokens,old_tokens\n0,3,1\n1500,1.5,1\n4000,4.5,1\n", "time_unit=ms; size=all_tokens - old_tokens");
    each_end_has_its_unit("start_ms,end_us\n0,2e6\n1500,2e6\n4000,75e5\n", "size=end_us-start_ms");
    a_difference_by_number("0 2\n1.5 2\n4 7.5\n", "size=2 - 1");
    a_difference_of_dates("Start Time,End Time\n2025-03-01T10:00:00Z,2025-03-01T11:00:02+01:00\n\
        2025-03-01T10:00:01.5Z,2025-03-01T10:00:02Z\n2025-03-01T10:00:04Z,2025-03-01T10:00:07.5Z\n", "");
    arrivals_from_ends("end,duration_ms\n2,2000\n2,500\n7.5,3500\n", "time=end - duration_ms");
    gaps_by_number("3,2\n1.5,0.5\n2.5,3.5\n", "gaps=true");
    units_without_a_break("arrivalms,durationus\n0,2e6\n1500,5e5\n4000,35e5\n", "");
    units_in_front("ms_since_start,us_elapsed\n0,2e6\n1500,5e5\n4000,35e5\n", "");
    units_in_german("Zeit in Millisekunden;Dauer\n0;2\n1500;0,5\n4000;3,5\n", "");
    what_a_time_is_subtracted_from_is_a_time("sent,response\n0,2000\n1500,2000\n4000,7500\n", "time=sent; size=response - sent; time_unit=ms");
    the_time_unit_spares_a_difference_of_lengths("t,latency,wait\n0,3,1\n1500,1.5,1\n4000,4.5,1\n", "size=latency - wait; time_unit=ms");
    the_time_unit_spares_a_difference_of_work("t,work,done\n0,3,1\n1500,1.5,1\n4000,4.5,1\n", "time=t; size=work - done; time_unit=ms");
    seconds_and_microseconds("tv_sec,tv_usec,size\n1700000000,250000,2\n1700000001,750000,0.5\n1700000004,250000,3.5\n", "");
    a_date_and_a_twelve_hour_clock("date,time,size\n2025-03-01,11:59:58 PM,2\n2025-03-01,11:59:59.5 PM,0.5\n2025-03-02,12:00:02 AM,3.5\n", "");
    a_compact_date_and_a_clock("date,time,size\n20250228,23:59:58,2\n20250228,23:59:59.5,0.5\n20250301,00:00:02,3.5\n", "");
}

cases! { assert_warned:
    gaps_by_name("interarrival,service\n3,2\n1,NA\n0.5,0.5\n2.5,3.5\n", "", &["gaps"]);
    the_flag_overrules_the_header("arrival_ms,size\n0,2\n1.5,0.5\n4,3.5\n", "time_unit=s", &["--time-unit", "ms"]);
    an_end_before_its_start("start,end\n0,2\n1,0\n1.5,2\n4,7.5\n", "", &["line 3", "skipped"]);
    an_unknown_scale("arrival,duration (100 ns)\n0,2\n1.5,0.5\n4,3.5\n", "", &["100 ns", "ignored"]);
    a_difference_that_may_not_be_of_times("t,a,b\n0,0,2000\n1500,0,500\n4000,0,3500\n", "size=b - a; time_unit=ms", &["two times"]);
    a_clock_without_its_date("date,time,size\n2025-03-01,10:00:00,2\n2025-03-02,10:00:01.5,0.5\n2025-03-03,10:00:04,3.5\n", "time=time", &["date + time"]);
    a_start_of_minus_one("submit,start,end\n0,1,3\n1,-1,9\n1.5,3,3.5\n4,4,7.5\n", "", &["line 3", "skipped"]);
    a_start_in_1970("submit,start,end\n0,1e9,1000000002\n1,0,1e9\n1.5,1e9,1000000000.5\n4,1e9,1000000003.5\n", "", &["line 3", "skipped"]);
    a_unit_converted_twice("t,run_ms\n0,2e6\n1.5,5e5\n4,35e5\n", "size=run_ms/1000", &["run_ms", "already"]);
}

cases! { assert_refused:
    two_sizes(under("time,InputTokens,OutputTokens"), "", &["InputTokens", "OutputTokens", "--size"]);
    a_duration_and_bytes(under("time,duration_ms,bytes"), "", &["duration_ms", "bytes"]);
    bytes_and_a_difference(under("start,end,bytes"), "", &["bytes", "end - start"]);
    two_times(under("created,size,timestamp"), "", &["created", "timestamp", "--time"]);
    three_columns_and_no_header("0,2,7\n1,3,8\n", "", &["--time"]);
    no_time("id,size\n1,2\n2,3\n", "", &["--time"]);
    a_time_that_comes_second("5 1\n2 2\n7 3\n1 4\n3 5\n", "", &["--time"]);
    a_misspelt_name(under("arrival,size,c"), "size=sise", &["sise", "arrival", "size"]);
    a_number_too_high(under("arrival,size,c"), "size=4", &["1 to 3"]);
    a_name_and_no_header("0,2\n", "size=size", &["no header"]);
    a_repeated_name(under("arrival,size,size"), "size=size", &["2", "3"]);
    a_product_of_columns(under("t,a,b"), "size=a*b", &["linear"]);
    a_division_by_zero(under("t,a,b"), "size=a/0", &["finite"]);
    an_unfinished_sum(under("t,a,b"), "size=a +", &["expected"]);
    a_date_for_a_size("t,u\n0,2025-03-01\n", "size=u", &["dates"]);
    an_unknown_unit(under("t,a,b"), "time_unit=fortnight", &["trace.time_unit", "ms"]);
    a_missing_estimate("t,size,guess\n0,1,\n", "estimate=guess", &["line 2", "estimate"]);
    a_job_number_is_no_time("job,size\n1,2\n2,3\n", "", &["--time"]);
    only_ends("end,duration\n2,2\n3,1\n", "", &["end - duration"]);
    an_unreadable_clock_beside_a_date("date,time,size\n2025-03-01,noon,2\n", "", &["line 2", "noon"]);
}

#[test]
fn sums_are_linear() {
    for (formula, size) in [
        ("0.5*a + b*2", 8.0),
        ("(a + b)/2 + 1", 4.5),
        ("-b + 1e1*A", 37.0),
        ("25e-2 * `a` - 0.5", 0.5),
        ("0.5*2 + 3", 5.0),
        ("2×a + -1*b", 5.0),
        ("$2 + 3", 7.0),
        ("0.25", 0.25),
    ] {
        assert_jobs("t,a,b\n0,4,3\n", &format!("size={formula}"), &[0.0], &[size]);
    }
}

#[test]
fn a_missing_term_makes_the_sum_missing() {
    assert_eq!(assert_jobs("t,a,b\n0,9,-1\n1,2,3\n2,,4\n", "size=a+b", &[0.0], &[5.0]).skipped, 2);
}

#[test]
fn estimates_follow_their_jobs() {
    let read = read("arrival,size,guess\n1,2,20\n0,3,30\n2,NA,NA\n", "estimate=guess");
    assert_eq!(read.trace.estimates(), Some(&[30.0, 20.0][..]));
}

#[test]
fn the_reading_says_what_was_used() {
    let bare = read(under("Arrival,Bytes,id"), "");
    assert_eq!((&*bare.time, &*bare.size, bare.size_has_unit), ("Arrival", "Bytes", false));
    assert!(read(under("t,run_ms,id"), "").size_has_unit);
    assert_eq!(assert_refused(under("t,a,b"), "", &[]).kind(), ErrorKind::Ambiguous);
}
