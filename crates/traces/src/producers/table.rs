//! One entry for each producer. The first that fits a file is taken, so the particular come before the general.
//! docs/logs.md lists what each entry was checked against.

use super::{Producer, Sign::*, UNKNOWN};
use crate::{
    Format::{Sacct, Swf, WebLog},
    options::Stamp::End,
    values::{Kind, number::is_whole},
};

/// Requests to a web server name their client as `host`, so the usual names of a server would mislead.
const NO_SERVER: Option<&[&str]> = Some(&[]);

#[rustfmt::skip]
pub(super) const PRODUCERS: &[Producer] = &[
    Producer {
        name: "Standard Workload Format", signs: &[Format(Swf)], time: &["submit_time"], size: &["run_time"],
        units: &[("s", &["wait_time", "run_time", "average_cpu_time", "requested_time", "think_time"])],
        server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "Slurm's sacct", signs: &[Format(Sacct), Columns(&["time.submission", "time.elapsed"])],
        time: &["Submit", "time.submission"], size: &["Elapsed", "ElapsedRaw", "time.elapsed"],
        units: &[("s", &["Elapsed", "ElapsedRaw", "CPUTimeRAW", "time.elapsed"]), ("min", &["TimelimitRaw"])],
        server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "Envoy", signs: &[Columns(&["start_time", "duration", "response_flags"]), Columns(&["start_time", "duration", "upstream_host"])],
        time: &["start_time"], latency: &["duration", "upstream_service_time"],
        units: &[("ms", &["duration", "upstream_service_time"])], server: Some(&["upstream_host"]), ..UNKNOWN
    },
    Producer {
        name: "HAProxy", signs: &[Columns(&["frontend", "server", "Tw", "Tc"])],
        time: &["time"], latency: &["Ta", "Tt", "Tr"], units: &[("ms", &["Tq", "Tw", "Tc", "Tr", "Ta", "Tt"])],
        server: Some(&["server"]), ..UNKNOWN
    },
    Producer {
        name: "Traefik", signs: &[Spelled(&["StartUTC", "Duration"]), Spelled(&["StartLocal", "Duration"]), Columns(&["OriginDuration", "Duration"])],
        time: &["StartUTC", "StartLocal"], stamp: End, latency: &["Duration", "OriginDuration"],
        units: &[("ns", &["Duration", "OriginDuration", "Overhead"])], server: Some(&["ServiceAddr"]), ..UNKNOWN
    },
    Producer {
        name: "Traefik", signs: &[Added("duration", is_milliseconds)],
        time: &["time"], size: &["bytes"], latency: &["duration"], server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "Caddy", signs: &[Columns(&["ts", "duration", "request.method"]), Columns(&["ts", "duration", "request.uri"]), Holds("logger", "http.log.access")],
        time: &["ts"], stamp: End, latency: &["duration"], units: &[("s", &["duration"])], server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "nginx",
        signs: &[
            Added("msec", is_epoch_to_the_millisecond), Added("request_time", is_seconds_to_the_millisecond),
            Columns(&["referer", "rt"]), Columns(&["referer", "urt"]), Columns(&["referer", "request_time"]),
            Columns(&["referer", "upstream_response_time"]),
        ],
        time: &["msec", "time"], stamp: End, size: &["bytes"], latency: NGINX_TIMES, units: &[("s", NGINX_TIMES)],
        server: Some(&["upstream_addr", "ua"]), ..UNKNOWN
    },
    Producer {
        name: "nginx",
        signs: &[
            Columns(&["request_time", "msec"]), Columns(&["request_time", "time_local"]), Columns(&["request_time", "time_iso8601"]),
            Columns(&["request_time", "remote_addr"]), Columns(&["request_time", "body_bytes_sent"]), Columns(&["upstream_response_time"]),
        ],
        time: &["msec", "time_iso8601", "time_local"], stamp: End, latency: NGINX_TIMES, units: &[("s", NGINX_TIMES)],
        server: Some(&["upstream_addr", "hostname"]), ..UNKNOWN
    },
    Producer {
        name: "Apache", signs: &[LastAdded("%D", is_microseconds), Columns(&["referer", "D"])],
        time: &["time"], size: &["bytes"], latency: &["%D", "D"], units: &[("us", &["%D", "D"])], server: NO_SERVER, ..UNKNOWN
    },
    Producer { signs: &[Format(WebLog)], time: &["time"], size: &["bytes"], server: NO_SERVER, ..UNKNOWN },
    // The W3C's draft has time-taken in seconds, but Microsoft's servers write milliseconds.
    Producer {
        name: "HTTP.sys", signs: &[Comment("Microsoft HTTP API"), Comment("Microsoft HTTP Server API")],
        stamp: End, latency: &["time-taken"], units: &[("ms", &["time-taken"])], server: W3C_SERVER, ..UNKNOWN
    },
    Producer {
        name: "IIS", signs: &[Comment("Internet Information Services"), Columns(&["sc-win32-status", "time-taken"])],
        stamp: End, latency: &["time-taken"], units: &[("ms", &["time-taken"])], server: W3C_SERVER, ..UNKNOWN
    },
    Producer {
        name: "W3C extended log", signs: &[Columns(&["time", "time-taken"])],
        stamp: End, latency: &["time-taken"], units: &[("s", &["time-taken"])], server: W3C_SERVER, ..UNKNOWN
    },
    Producer {
        name: "AWS Application Load Balancer",
        signs: &[Fields(&[
            ("type", is_text), ("time", is_instant), ("elb", is_text), ("client", is_address), ("target", is_address),
            ("request_processing_time", is_number), ("target_processing_time", is_number), ("response_processing_time", is_number),
        ])],
        time: &["time"], stamp: End, latency: &["target_processing_time"], units: &[("s", &["target_processing_time"])],
        server: Some(&["target"]), ..UNKNOWN
    },
    // The jmeter.properties that comes with it stamps the start. Its `Latency` is the time to the first byte.
    Producer {
        name: "JMeter",
        signs: &[
            Spelled(&["timeStamp", "elapsed"]), Columns(&["timeStamp", "elapsed", "responseCode"]),
            Columns(&["timeStamp", "elapsed", "threadName"]),
            Fields(&[
                ("timeStamp", is_epoch_in_milliseconds), ("elapsed", is_whole), ("label", is_text), ("responseCode", |_| true),
                ("responseMessage", is_text), ("threadName", is_text), ("dataType", |cell| cell == b"text" || cell == b"bin"),
            ]),
        ],
        time: &["timeStamp"], latency: &["elapsed", "Latency"],
        units: &[("ms", &["timeStamp", "elapsed", "Latency", "Connect", "IdleTime"])], server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "Gatling", signs: &[Columns(&["record", "group", "name", "start", "end", "status"])],
        time: &["start"], latency: &["end - start"], units: &[("ms", &["start", "end"])], ..UNKNOWN
    },
    Producer {
        name: "k6", signs: &[Columns(&["type", "metric", "data.time", "data.value"])],
        rows: &[("type", "Point"), ("metric", "http_req_duration")],
        time: &["data.time"], stamp: End, latency: &["data.value"], units: &[("ms", &["data.value"])], server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "k6", signs: &[Columns(&["metric_name", "timestamp", "metric_value"])], rows: &[("metric_name", "http_req_duration")],
        time: &["timestamp"], stamp: End, latency: &["metric_value"], units: &[("ms", &["metric_value"])], server: NO_SERVER, ..UNKNOWN
    },
    Producer {
        name: "vegeta",
        signs: &[
            Columns(&["timestamp", "latency", "bytes_out", "bytes_in", "code"]),
            Fields(&[("timestamp", is_epoch_in_nanoseconds), ("code", is_status), ("latency", is_whole), ("bytes_out", is_whole), ("bytes_in", is_whole)]),
        ],
        time: &["timestamp"], latency: &["latency"], units: &[("ns", &["timestamp", "latency"])], ..UNKNOWN
    },
    Producer {
        name: "hey", signs: &[Columns(&["response-time", "DNS+dialup", "offset"])],
        time: &["offset"], latency: &["response-time"], units: &[("s", &["offset", "response-time"])], ..UNKNOWN
    },
    Producer {
        name: "Mooncake", signs: &[Columns(&["timestamp", "input_length", "output_length", "hash_ids"])],
        time: &["timestamp"], units: &[("ms", &["timestamp"])], ..UNKNOWN
    },
    // Each of `itls` is a list of the gaps between tokens, and is read as their sum.
    Producer {
        name: "vLLM's bench serve", signs: &[Columns(&["input_lens", "output_lens", "ttfts"])],
        time: &["start_times"], ttft: &["ttfts"], latency: &["latencies", "e2els", "ttfts + itls"],
        units: &[("s", &["start_times", "ttfts", "itls", "latencies", "e2els"])], ..UNKNOWN
    },
    Producer {
        name: "vLLM's request statistics", signs: &[Columns(&["queued_ts", "first_token_ts", "last_token_ts"])],
        queued: &["queued_ts"], ttft: &["first_token_ts - queued_ts"], latency: &["last_token_ts - queued_ts"], ..UNKNOWN
    },
    Producer {
        name: "nvidia-smi --query-gpu",
        signs: &[Columns(&["power.draw"]), Columns(&["power.draw.instant"]), Columns(&["power.draw.average"])],
        frequency: &["clocks.current.sm", "clocks.sm", "clocks.current.graphics", "clocks.gr", "clocks.applications.graphics"],
        power: &["power.draw", "power.draw.instant", "power.draw.average"], utilisation: &["utilization.gpu"],
        server: Some(&["index", "uuid", "pci.bus_id", "serial"]), ..UNKNOWN
    },
    Producer {
        name: "nvidia-smi dmon", signs: &[Columns(&["gpu", "pwr"])],
        frequency: &["pclk"], power: &["pwr"], utilisation: &["sm"], units: &[("W", &["pwr"]), ("MHz", &["pclk", "mclk"])],
        server: Some(&["gpu"]), ..UNKNOWN
    },
];

/// `$request_time` and `$upstream_response_time`, and the keys that nginx's own guides give them.
const NGINX_TIMES: &[&str] = &["request_time", "rt", "upstream_response_time", "urt"];
const W3C_SERVER: Option<&[&str]> = Some(&["s-computername", "s-ip"]);

/// The digits before the point, of a number with three after it.
fn whole_seconds(cell: &[u8]) -> Option<usize> {
    let (whole, fraction) = cell.split_at_checked(cell.len().checked_sub(4)?)?;
    (is_whole(whole) && is_whole(fraction.strip_prefix(b".")?)).then_some(whole.len())
}

fn is_epoch_to_the_millisecond(cell: &[u8]) -> bool {
    whole_seconds(cell) == Some(10)
}

fn is_seconds_to_the_millisecond(cell: &[u8]) -> bool {
    whole_seconds(cell).is_some_and(|digits| digits < 7)
}

fn is_epoch_in_milliseconds(cell: &[u8]) -> bool {
    is_whole(cell) && cell.len() == 13
}

fn is_epoch_in_nanoseconds(cell: &[u8]) -> bool {
    is_whole(cell) && cell.len() == 19
}

/// Hardly a request is served in under 10 µs, while `%T`, in seconds, is mostly a single digit.
fn is_microseconds(cell: &[u8]) -> bool {
    is_whole(cell) && (2..=10).contains(&cell.len())
}

fn is_milliseconds(cell: &[u8]) -> bool {
    cell.strip_suffix(b"ms").is_some_and(is_whole)
}

/// vegeta writes 0 where there was no response.
fn is_status(cell: &[u8]) -> bool {
    cell == b"0" || is_whole(cell) && cell.len() == 3
}

fn is_address(cell: &[u8]) -> bool {
    cell.contains(&b':') && is_text(cell)
}

fn is_text(cell: &[u8]) -> bool {
    Kind::of(cell) == Kind::Text
}

fn is_number(cell: &[u8]) -> bool {
    Kind::of(cell) == Kind::Number
}

fn is_instant(cell: &[u8]) -> bool {
    Kind::of(cell) == Kind::Instant
}
