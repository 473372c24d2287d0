use crate::{assert_clean, assert_jobs, assert_refused, assert_warned, cases, read};

pub const LINES: &str = "{\"arrival\": 0, \"size\": 2, \"tags\": [1, {\"size\": \"]\"}]}\n\n\
    {\"size\": 5e-1, \"arrival\": 1.5}\r\n{\"arrival\": \"4\", \"si\\u007ae\": \"3.5\", \"note\": \"\\\"}\"}";
pub const WRAPPED: &str = r#"{"count": 3, "errors": [], "page": {"jobs": [{"t": 0, "size": 2}, {"t": 1.5, "size": 0.5}, {"t": 4, "size": 3.5}]}}"#;
pub const BY_COLUMNS: &str = r#"{"arrival":{"0":0.0,"1":1.5,"2":4.0},"size":{"0":2.0,"1":0.5,"2":3.5}}"#;

cases! { assert_clean:
    json_lines(LINES, "");
    an_array("[\n {\n  \"t\": 0,\n  \"size\": 2\n },\n {\"t\": 1.5, \"size\": 0.5}, {\"t\": 4, \"size\": 3.5},\n]\n", "");
    objects_one_after_another("{\n\"t\": 0,\n\"size\": 2\n}\n{\"t\": 1.5, \"size\": 0.5}{\"t\": 4, \"size\": 3.5}", "");
    an_array_of_arrays("[[0, 2], [1.5, 0.5], [4, 3.5]]", "");
    lines_of_arrays_with_a_header("[\"size\", \"t\"]\n[2, 0]\n[0.5, 1.5]\n[3.5, 4]\n", "");
    records_inside_an_object(WRAPPED, "");
    lists_by_column(r#"{"name": "x", "arrival": [0, 1.5, 4], "size": [2, 0.5, 3.5]}"#, "");
    pandas_by_columns(BY_COLUMNS, "");
    pandas_by_index(r#"{"0":{"arrival":0,"size":2},"1":{"arrival":1.5,"size":0.5},"2":{"arrival":4,"size":3.5}}"#, "");
    pandas_split(r#"{"columns":["size","arrival"],"index":[0,1,2],"data":[[2,0],[0.5,1.5],[3.5,4]]}"#, "");
    pandas_table(r#"{"schema":{"fields":[{"name":"t"}]},"data":[{"index":0,"t":0,"x":2},{"index":1,"t":1.5,"x":0.5},{"index":2,"t":4,"x":3.5}]}"#, "");
    prometheus(r#"{"status":"success","data":{"resultType":"matrix","result":[{"metric":{"job":"a"},
        "values":[[1700000000,"2"],[1700000001.5,"0.5"],[1700000004,"3.5"]]}]}}"#, "");
    durations_in_nested_strings(r#"[{"timestamp":"2025-03-01T10:00:00Z","httpRequest":{"duration":"2s","status":200}},
        {"timestamp":"2025-03-01T10:00:01.500Z","httpRequest":{"duration":"0.500s","status":200}},
        {"timestamp":"2025-03-01T10:00:04Z","httpRequest":{"duration":"3.500s","status":200}}]"#, "size=duration");
    a_title_and_a_fence(format!("Export of May\n```json\n{LINES}\n```"), "");
    mongodb(r#"{"_id": {"$oid": "5f"}, "ts": {"$date": "2025-03-01T10:00:00Z"}, "size": {"$numberInt": "2"}}
        {"ts": {"$date": "2025-03-01T10:00:01.5Z"}, "size": 0.5} {"ts": {"$date": "2025-03-01T10:00:04Z"}, "size": 3.5}"#, "");
}

cases! { assert_warned:
    missing_sizes(format!("{LINES}\n{{\"arrival\": 5, \"size\": null}}\n{{\"arrival\": 6, \"size\": NaN}}\n{{\"arrival\": 7}}"), "", &["line 5", "3 rows"]);
}

cases! { assert_refused:
    an_empty_array("[]", "", &["no jobs"]);
    a_cut_line(format!("{LINES}\n{{\"arrival\": 5, \"si"), "", &["line 5", "JSON"]);
    a_cut_line_in_the_middle(format!("{{\"arrival\": 5, \"size\": 1\n{LINES}"), "", &["line 1", "JSON"]);
    a_cut_array("[{\"t\": 0, \"size\": 1},\n{\"t\": 1, \"size\": 1}", "", &["line 2", "]"]);
    single_quotes("{'t': 0, 'size': 1}", "", &["line 1", "double quotes"]);
    a_boolean("[\n{\"t\": 0, \"size\": 1},\n{\"t\": 1,\n\"size\": true}]", "", &["line 4", "true"]);
    a_list_for_a_size("{\"t\": 0, \"size\": 1}\n{\"t\": 1, \"size\": [1]}", "", &["line 2", "[1]"]);
    an_object_for_a_size("{\"t\": 0, \"size\": 1}\n{\"t\": 1, \"size\": {\"a\": 1}}", "size=size", &["line 2", "size"]);
    a_repeated_key("{\"t\": 0, \"size\": 1}\n{\"t\": 1, \"size\": 1, \"size\": 2}", "", &["line 2", "1 and 2"]);
    uneven_arrays("[[0, 1],\n[1]]", "", &["line 2"]);
    uneven_columns("{\"t\": [0, 1], \"size\": [1]}", "", &["size", "rows"]);
    two_lists("{\"a\": [{\"t\": 0}], \"b\": [{\"t\": 0}]}", "", &["\"a\"", "\"b\""]);
}

#[test]
fn one_record_is_a_trace() {
    assert_jobs(r#"{"t": 1, "size": 2, "a": [1], "b": [2, 3]}"#, "", &[0.0], &[2.0]);
    assert_jobs(r#"{"t": 1, "size": 2, "spans": [{"id": 1}]}"#, "", &[0.0], &[2.0]);
}

#[test]
fn records_are_whole_wherever_the_buffer_ends() {
    let records: Vec<String> =
        (0..60_000).map(|job| format!("{{\"t\": {job}, \"size\": {}}}", job * 7)).collect();
    for file in [format!("[{}]", records.join(",")), records.join("\r\n")] {
        let trace = read(&file, "").trace;
        assert!((0..60_000).map(f64::from).eq(trace.arrivals().iter().copied()));
        assert!((0..60_000).map(|job| f64::from(job * 7)).eq(trace.sizes().iter().copied()));
    }
    assert_refused(records.join("\r\n") + "\r\nx", "", &["line 60001"]);
}
