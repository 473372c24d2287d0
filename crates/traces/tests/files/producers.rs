//! The same three requests as each producer writes them, and logs that do not mean what they seem to.

use crate::{assert_clean, assert_jobs, assert_refused, assert_says, assert_warned, cases, try_read};

/// One request, in the forms that logs use.
struct Request {
    start: f64,
    end: f64,
    seconds: f64,
    ms: u64,
    us: u64,
    ns: u64,
}

const EPOCH: f64 = 1_750_000_000.0;

/// They never overlap, so each latency is a size.
fn log(header: &str, line: impl Fn(Request) -> String) -> String {
    let request = |(start, seconds): (f64, f64)| {
        let ms = (seconds * 1e3) as u64;
        Request { start, end: start + seconds, seconds, ms, us: ms * 1000, ns: ms * 1_000_000 }
    };
    [(0.0, 1.0), (2.0, 3.0), (7.0, 2.0)]
        .map(request)
        .into_iter()
        .fold(header.into(), |text, each| text + &line(each) + "\n")
}

fn iso(seconds: f64) -> String {
    format!("2025-04-02T08:00:{seconds:06.3}Z")
}

fn combined(seconds: f64, added: String) -> String {
    format!(
        "192.0.2.1 - - [02/Apr/2025:08:00:{seconds:02} +0000] \"GET / HTTP/1.1\" 200 512 \"-\" \"curl 8\" {added}"
    )
}

fn milliseconds(seconds: f64) -> u64 {
    ((EPOCH + seconds) * 1e3) as u64
}

#[track_caller]
fn assert_producer(name: &str, latency: &str, file: String) {
    for key in ["latency", "size"] {
        let read =
            try_read(&file, &format!("{key}={latency}")).unwrap_or_else(|error| panic!("{error}\nin {file}"));
        let found = (read.source.producer, read.trace.arrivals(), read.trace.sizes());
        assert_eq!(found, (Some(name), &[0.0, 2.0, 7.0][..], &[1.0, 3.0, 2.0][..]), "in {file}");
        assert_eq!(read.warnings.iter().any(|warning| warning.contains("is a latency")), key == "size");
    }
}

cases! { assert_producer:
    nginx_with_request_time("nginx", "request_time", log("", |r| combined(r.end, format!("{:.3}", r.seconds))));
    nginx_with_msec("nginx", "11", log("", |r| combined(0.0, format!("{:.3} {:.3}", EPOCH + r.end, r.seconds))));
    nginx_with_the_upstream_time_first("nginx", "request_time", log("", |r| combined(r.end, format!("{:.3} {:.3}", r.seconds / 2.0, r.seconds))));
    nginx_with_keys("nginx", "rt", log("", |r| combined(r.end, format!("rt={:.3} urt=\"-\"", r.seconds))));
    nginx_with_a_retry("nginx", "urt", log("", |r| combined(r.end, format!("urt=\"0.250, - : {:.3}\"", r.seconds - 0.25))));
    nginx_json("nginx", "request_time", log("", |r| format!(r#"{{"msec":"{:.3}","request_time":"{:.3}"}}"#, EPOCH + r.end, r.seconds)));
    apache("Apache", "10", log("", |r| combined(r.start, r.us.to_string())));
    apache_with_bytes_in_and_out("Apache", "%D", log("", |r| combined(r.start, format!("431 5120 {}", r.us))));
    apache_common("Apache", "8", log("", |r| combined(r.start, r.us.to_string()).replace("\"-\" \"curl 8\" ", "")));
    apache_converted_by_the_user("Apache", "$10/1e6", log("", |r| combined(r.start, r.us.to_string())));
    caddy("Caddy", "duration", log("", |r| format!(r#"{{"ts":{},"logger":"http.log.access.log0","duration":{},"size":2}}"#, EPOCH + r.end, r.seconds)));
    traefik_json("Traefik", "Duration", log("", |r| format!(r#"{{"Duration":{},"StartUTC":"{}","time":"{}"}}"#, r.ns, iso(r.start), iso(r.end))));
    traefik_common("Traefik", "duration", log("", |r| combined(r.start, format!("7 \"web@file\" \"http://10.0.0.1\" {}ms", r.ms))));
    envoy("Envoy", "duration", log("", |r| format!(r#"[{}] "GET / HTTP/2" 200 - 0 512 {} - "-" "curl 8" "a1" "shop" "10.0.0.1:80""#, iso(r.start), r.ms)));
    istio("Envoy", "duration", log("", |r| format!(r#"[{}] "GET / HTTP/2" 200 - via_upstream - "-" 0 512 {} 1 "-" "curl 8" "a1" "shop" "10.0.0.1:80" inbound|80|| -"#, iso(r.start), r.ms)));
    haproxy_http("HAProxy", "Ta", log("", |r| format!("Apr  2 08:00:59 lb haproxy[7]: 192.0.2.1:4 [02/Apr/2025:08:00:{:06.3}] web app/s1 0/0/1/9/{} 200 116 - - ---- 1/1/1/1/0 0/0 \"GET / HTTP/1.1\"", r.start, r.ms)));
    haproxy_tcp("HAProxy", "Tt", log("", |r| format!("192.0.2.1:4 [02/Apr/2025:08:00:{:06.3}] web app/s1 1/0/{} 113 -- 1/1/1/1/0 0/0", r.start, r.ms)));
    w3c("W3C extended log", "time-taken", log("#Version: 1.0\n#Fields: date time time-taken\n", |r| format!("2025-04-02 08:00:{:02} {}", r.end, r.seconds)));
    iis("IIS", "time-taken (ms)", log("#Software: Microsoft Internet Information Services 10.0\n#Fields: date time time-taken\n", |r| format!("2025-04-02 08:00:{:02} {}", r.end, r.ms)));
    http_sys("HTTP.sys", "time-taken", log("#Software: Microsoft HTTP Server API 2.0\n#Fields: date time time-taken\n", |r| format!("2025-04-02 08:00:{:02} {}", r.end, r.ms)));
    a_load_balancer("AWS Application Load Balancer", "7", log("", |r| format!("https {} app/x 192.0.2.1:2817 10.0.0.1:80 0.001 {:.3} 0.000 200 200 \"GET / HTTP/1.1\"", iso(r.end), r.seconds)));
    jmeter("JMeter", "elapsed", log("timeStamp,elapsed,label,bytes,Latency\n", |r| format!("{},{},home,512,9", milliseconds(r.start), r.ms)));
    jmeter_converted_by_the_user("JMeter", "0.001*elapsed", log("timeStamp,elapsed\n", |r| format!("{},{}", milliseconds(r.start), r.ms)));
    jmeter_without_a_header("JMeter", "2", log("", |r| format!("{},{},home,200,OK,Users 1-1,text,true,512,9", milliseconds(r.start), r.ms)));
    gatling_3("Gatling", "end - start", log("RUN\tshop.Basic\tbasic\t1749999999100\t \t3.9.0\n", |r| format!("USER\tbuyers\tSTART\t1749999999980\nREQUEST\t\tcart\t{}\t{}\tOK\t ", milliseconds(r.start), milliseconds(r.end))));
    gatling_2("Gatling", "end - start", log("", |r| format!("buyers\t7\tREQUEST\t\tcart\t{0}\t{0}\t{1}\t{1}\tKO\tlate", milliseconds(r.start), milliseconds(r.end))));
    k6_json("k6", "data.value", log("{\"type\":\"Metric\",\"data\":{\"type\":\"trend\"},\"metric\":\"http_req_duration\"}\n", |r| {
        let point = |(metric, value)| format!(r#"{{"metric":"{metric}","type":"Point","data":{{"time":"{}","value":{value}}}}}"#, iso(r.end));
        [("http_reqs", 1), ("http_req_duration", r.ms)].map(point).join("\n")
    }));
    k6_csv("k6", "metric_value", log("metric_name,timestamp,metric_value\n", |r| format!("data_sent,{0},80\nhttp_req_duration,{0},{1}", EPOCH + r.end, r.ms)));
    vegeta_json("vegeta", "latency", log("", |r| format!(r#"{{"code":200,"timestamp":"{}","latency":{},"bytes_out":0,"bytes_in":5}}"#, iso(r.start), r.ns)));
    vegeta_csv("vegeta", "3", log("", |r| format!("{}000000,200,{},0,5,,b2s=,,0", milliseconds(r.start), r.ns)));
    hey("hey", "response-time", log("response-time,DNS+dialup,status-code,offset\n", |r| format!("{},0.0011,200,{}", r.seconds, r.start)));
}

#[test]
fn a_web_log_keeps_its_bytes_as_the_size_and_says_what_its_times_are() {
    let nginx = log("", |r| combined(r.end, format!("{:.3}", r.seconds)));
    let read = assert_jobs(nginx, "", &[0.0, 4.0, 8.0], &[512.0; 3]);
    assert_says(&read.warnings[0], &["nginx stamps the end", "--latency request_time"]);
    let unknown = log("", |r| combined(r.start, format!("took={}", r.seconds)));
    assert_says(&try_read(unknown, "latency=took").unwrap().warnings[0], &["--stamp"]);
}

#[test]
fn a_line_from_a_logger_may_be_stamped_at_its_end() {
    let lines = log("", |r| format!(r#"{{"time":"{}","duration_ms":{},"msg":"done"}}"#, iso(r.end), r.ms));
    assert_says(&try_read(&lines, "latency=duration_ms").unwrap().warnings[0], &["logger", "--stamp"]);
    assert_eq!(try_read(&lines, "latency=duration_ms; stamp=end").unwrap().trace.arrivals(), [0.0, 2.0, 7.0]);
}

#[test]
fn one_very_quick_request_does_not_hide_apache() {
    let lines: Vec<_> = (0..20).map(|at| combined(at.into(), (9 + 1000 * at).to_string())).collect();
    assert_eq!(try_read(lines.join("\n"), "latency=%D").unwrap().trace.sizes()[..2], [9e-6, 1009e-6]);
}

#[test]
fn a_request_that_haproxy_gave_to_no_server_is_no_work() {
    let line = |start: f64, route: &str, timers: &str| {
        format!(
            "192.0.2.1:4 [02/Apr/2025:08:00:{start:06.3}] web {route} {timers} 200 116 - - ---- \"GET /\""
        )
    };
    let served = log("", |r| line(r.start, "app/s1", &format!("0/0/1/9/{}", r.ms)));
    let read = try_read(served + &line(8.0, "web/<NOSRV>", "-1/-1/-1/-1/50000"), "latency=Ta").unwrap();
    assert_eq!(read.trace.sizes(), [1.0, 3.0, 2.0]);
    assert_says(&read.warnings[0], &["skipped"]);
}

#[test]
fn mooncake_counts_milliseconds() {
    let line = |r: Request| {
        format!(r#"{{"timestamp":{},"input_length":9,"output_length":4,"hash_ids":[0,1]}}"#, r.start * 1e3)
    };
    assert_jobs(log("", line), "size=output_length", &[0.0, 2.0, 7.0], &[4.0; 3]);
}

#[test]
fn a_value_to_drop_that_no_row_has_gets_a_warning() {
    let file = log("time,size,kind\n", |r| format!("{},{},get", r.start, r.seconds)) + "9,1,health\n";
    assert!(try_read(&file, "where=kind!=health").unwrap().warnings.is_empty());
    assert_says(&try_read(&file, "where=kind!=helth").unwrap().warnings[0], &["helth", "none was dropped"]);
}

#[test]
fn slurm_json_has_its_state_in_a_list() {
    let job = |submit: u32, elapsed: u32, state: &str| {
        let time = format!(r#""submission":{submit},"start":9,"elapsed":{elapsed},"total":{{"seconds":1}}"#);
        format!(r#"{{"job_id":{submit},"state":{{"current":["{state}"]}},"time":{{{time}}}}}"#)
    };
    let jobs = [job(5, 30, "COMPLETED"), job(6, 0, "CANCELLED"), job(7, 0, "PENDING"), job(8, 10, "FAILED")];
    let read = assert_jobs(
        format!(r#"{{"jobs":[{}],"errors":[]}}"#, jobs.join(",")),
        "",
        &[0.0, 3.0],
        &[30.0, 10.0],
    );
    assert_eq!((read.left_out, read.size_has_unit), (2, true));
}

cases! { assert_clean:
    one_host_of_two("time,host,size\n0,a,2\n1,b,9\n1.5,a,0.5\n4,a,3.5\n5,b,9\n", "where=host=a");
    any_of_two_values_and_not_a_third("time,run,kind,size\n0,1,x,2\n1,2,y,9\n1.5,2.0,x,0.5\n3,3,x,9\n4,1,x,3.5\n", "where=run=1,run=2,kind!=y");
    rows_beyond_the_first_thousands(format!("time,kind,size\n{}0,b,2\n1.5,b,0.5\n4,b,3.5\n", "0,a,text\n".repeat(5000)), "where=kind=b");
    several_hosts_for_several_servers("time,host,size\n0,a,2\n1.5,b,0.5\n4,a,3.5\n", "servers.count=2");
    a_delay_is_no_arrival("timestamp,arrival_delay_s,size\n1760000000,0.1,2\n1760000001.5,0.2,0.5\n1760000004,0.3,3.5\n", "");
    nor_are_small_numbers_beside_dates("timestamp,arrival_offset,size\n1760000000,3,2\n1760000001.5,1,0.5\n1760000004,2,3.5\n", "");
    an_epoch_is_no_size("arrival,response_time,value\n0,1760000003,2\n1.5,1760000002,0.5\n4,1760000009,3.5\n", "");
    an_empty_service("timestamp,service,value\n0,,2\n1.5,,0.5\n4,,3.5\n", "");
    a_service_by_name("timestamp,service,value\n0,cart,2\n1.5,cart,0.5\n4,pay,3.5\n", "");
    a_unit_beside_each_value("timestamp,value,unit\n0,2,s\n1.5,500,ms\n4,3500000,microseconds\n", "");
    a_unit_in_the_name_and_under_it("time,work_ms\ns,ms\n0,2000\n1.5,500\n4,3500\n", "size=work_ms");
    a_unit_in_json(log_of_values("ms"), "size=work.value");
    a_commented_header_above_units("# arrival work\n# ms ms\n0 2000\n1500 500\n4000 3500\n", "");
    a_commented_header_above_types("#fields\tts\tuid\tbody_len\n#types\ttime\tstring\tcount\n0\ta\t2\n1.5\tb\t0.5\n4\tc\t3.5\n", "");
    swf_with_fields_of_its_own("1 0 5 2 4 1 9 4 60 9 1 7 1 1 -1 1 1 1 {3,4} a\n2 1.5 5 0.5 4 1 9 4 60 9 1 7 1 1 -1 1 1 1 {3,4} a b\n\
        3 4 5 3.5 4 1 9 4 60 9 1 7 1 1 -1 1 1 1 {3} a\n", "");
}

fn log_of_values(unit: &str) -> String {
    let record =
        |(time, value)| format!("{{\"start\":{time},\"work\":{{\"value\":{value},\"unit\":\"{unit}\"}}}}\n");
    [(0.0, 2000), (1.5, 500), (4.0, 3500)].map(record).concat()
}

cases! { assert_warned:
    a_value_that_is_nearly_the_one_asked_for("time,host,size\n0,a,2\n1,a.,9\n1.5,A,0.5\n4,a,3.5\n", "where=host=a", &["line 3", "spelling"]);
    a_dash_is_a_missing_size("arrival,size\n0,2\n1,-\n1.5,0.5\n4,3.5\n", "", &["line 3", "skipped"]);
    an_empty_duration("timestamp,duration,value\n0,,2\n1.5,,0.5\n4,,3.5\n", "", &["duration", "empty"]);
}

cases! { assert_refused:
    several_metrics("time,metric,value\n0,took,2\n0,sent,80\n1,took,3\n1,sent,80\n", "", &["--where metric=took"]);
    no_such_value("time,host,size\n0,a,2\n1,b,9\n", "where=host=c", &["\"c\"", "\"a\", \"b\""]);
    no_such_column("time,host,size\n0,a,2\n", "where=hots=a", &["--where", "host"]);
    no_condition("time,host,size\n0,a,2\n", "where=host", &["COLUMN=VALUE"]);
    two_epochs("1750000000000,1750000000200\n1750000001500,1750000002000\n", "", &["$2 - $1"]);
    a_unit_that_is_no_time("timestamp,value,unit\n0,2,s\n1,500,bytes\n", "", &["line 3", "--where"]);
    every_column_of_numbers_is_offered("ts,elapsed,request tokens,response tokens\n0,1,100,20\n", "", &["response tokens"]);
    a_damaged_gatling_record("REQUEST\t\ta\t1750000000000\t1750000000200\tOK\t \nREQUEST\t\ta\t17500", "", &["line 2"]);
}

#[test]
fn pooled_rows_are_pointed_out_wherever_they_start() {
    let rows = |host: &str, from: u32| {
        (from..from + 3000).map(|time| format!("{time},{host},1\n")).collect::<String>()
    };
    let joined = format!("time,host,size\n{}{}", rows("a", 0), rows("b", 3000));
    assert_says(&try_read(joined, "load=0.5").unwrap().warnings[0], &["several servers", "--where host=a"]);
    let events = "time,request_id,event,size\n0,a,begun,1\n1,a,over,1\n2,b,begun,1\n3,b,over,1\n";
    assert_says(&try_read(events, "").unwrap().warnings[0], &["several rows", "--where event=begun"]);
}

#[test]
fn sizes_that_cannot_be_work_are_pointed_out() {
    assert_says(&try_read("ts,size\n0,0\n1,0\n", "").unwrap().warnings[0], &["0 in every row"]);
    let epochs = try_read("a,b\n0,1750000000\n1,1750000003\n", "size=b").unwrap();
    assert_says(&epochs.warnings[0], &["since 1970"]);
}
