//! Keys that steer the reading of a trace or a processor table.

use super::{Key, Kind, key};

pub(super) fn keys() -> Vec<Key> {
    let mut keys = vec![
        key(
            "trace.file",
            Kind::Path,
            "A trace to replay, instead of `arrivals` and `sizes`; `-` is standard input",
        ),
        key("trace.time", Kind::Text, "The column of arrival times: a name in any case, or a number from 1"),
        key("trace.size", Kind::Text, "The column of sizes, or a linear sum of columns"),
        key(
            "trace.latency",
            Kind::Text,
            "Instead of a size: the column, or sum, with each request's time from arrival to departure",
        ),
        key(
            "trace.served_by",
            Kind::choice(&["ps", "fcfs"]),
            "How the server that logged those latencies shared its `servers.cores`; default `ps`",
        ),
        key(
            "trace.stamp",
            Kind::choice(&["start", "end"]),
            "Whether the time is that of a request's start or its end; default: the producer's, else `start`",
        ),
        key("trace.where", conditions(), "Keep only the rows with `COLUMN=VALUE`, or with `COLUMN!=VALUE`"),
        key(
            "trace.spread",
            Kind::Flag,
            "Place each arrival at random, by `run.seed`, within the tick of a coarse clock; default false",
        ),
        key("trace.rate", Kind::Positive, "Stretches the times so that jobs over span is this"),
        key("trace.prompt", Kind::Text, "For an inference server: the column, or sum, of prompt tokens"),
        key("trace.output", Kind::Text, "The same for output tokens"),
        key(
            "trace.ttft",
            Kind::Text,
            "For `fit`: the column, or sum, with each request's time to its first token",
        ),
        key("trace.estimate", Kind::Text, "The size that the scheduler is told, given as `trace.size` is"),
        key("trace.time_unit", Kind::Text, "The unit of numeric times, such as `ms`; default: the header's"),
        key(
            "trace.gaps",
            Kind::Flag,
            "The time column holds the gaps between arrivals; default: by its name",
        ),
        key("trace.strict", Kind::Flag, "Refuse rows with a missing size, and make no guesses"),
        key("trace.date_order", Kind::choice(&["dmy", "mdy", "ymd"]), "The order of day, month and year"),
        key(
            "trace.format",
            Kind::choice(&["delimited", "json", "swf", "sacct", "weblog", "logfmt"]),
            "The trace's format; default: found from its content",
        ),
    ];
    keys.extend(spelling("trace", "trace"));
    keys.extend([
        key("power.table", Kind::Path, "A processor table, instead of `coefficient` and `exponent`"),
        key(
            "power.frequency_column",
            Kind::Text,
            "The table's column of frequencies: a name, or a number from 1",
        ),
        key("power.power_column", Kind::Text, "The table's column of power"),
        key("power.idle_column", Kind::Text, "The table's column of idle power"),
        key(
            "power.throughput_column",
            Kind::Text,
            "The table's column of measured throughput; a speed is then the throughput over the greatest",
        ),
        key(
            "power.runtime_column",
            Kind::Text,
            "Instead, its column of measured run time; a speed is then the least run time over the run time",
        ),
        key(
            "power.where",
            conditions(),
            "Keep only the table's rows with `COLUMN=VALUE`, or with `COLUMN!=VALUE`",
        ),
        key("power.frequency_unit", Kind::Text, "The unit of the table's frequencies; default: the header's"),
        key("power.power_unit", Kind::Text, "The unit of the table's power; default: the header's, else `W`"),
    ]);
    keys.extend(spelling("power", "table"));
    keys.push(key(
        "inference.profile",
        Kind::Path,
        "A table of step times and power at each frequency; makes the server an inference server",
    ));
    keys
}

fn conditions() -> Kind {
    Kind::List(Box::new(Kind::Text))
}

/// The keys that say how a file is spelled. Each is found from the content unless it is given.
fn spelling(section: &str, file: &str) -> [Key; 4] {
    [
        ("decimal", Kind::choice(&["point", "comma"]), "decimal mark"),
        ("delimiter", Kind::Text, "separator: a character, `tab` or `space`"),
        ("encoding", Kind::Text, "encoding, such as `windows-1251` or `shift_jis`"),
        ("sheet", Kind::Text, "sheet, if it is a workbook: a name, or a number from 1"),
    ]
    .map(|(name, kind, meaning)| key(&format!("{section}.{name}"), kind, &format!("The {file}'s {meaning}")))
}
