//! The settings that steer reading, in the form that the readers use.

use encoding_rs::Encoding;
use scenario::{Settings, Value};

use crate::{
    Format,
    error::{Error, Result, quoted},
    table::Delimiter,
    values::{
        date::Order,
        number::Mark,
        units::{Dimension, Unit},
    },
};

/// How a file is spelled, as far as the user has said.
#[derive(Debug, Clone, Default)]
pub(crate) struct FileOptions {
    pub format: Option<Format>,
    pub encoding: Option<&'static Encoding>,
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Mark>,
    pub strict: bool,
    /// The settings that name columns, in lower case. They help to tell a header from a title.
    pub wanted: Vec<String>,
    /// `trace` or `power`: the keys that steer the reading of this file.
    pub section: Section,
    pub conditions: Vec<Condition>,
    pub sheet: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Section {
    #[default]
    Trace,
    Power,
}

impl Section {
    pub fn name(self) -> &'static str {
        if self == Self::Trace { "trace" } else { "power" }
    }
}

/// `COLUMN=VALUE` or `COLUMN!=VALUE`.
#[derive(Debug, Clone)]
pub(crate) struct Condition {
    pub column: String,
    pub value: String,
    pub is_negated: bool,
}

/// What a log's time marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stamp {
    Start,
    End,
}

/// The server whose latencies a log holds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LoggedServer {
    pub cores: usize,
    /// Whether it served the oldest requests first, instead of sharing its cores.
    pub is_fcfs: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct TraceOptions {
    pub file: FileOptions,
    pub time: Option<String>,
    pub size: Option<String>,
    pub estimate: Option<String>,
    pub time_unit: Option<Unit>,
    pub gaps: Option<bool>,
    pub date_order: Option<Order>,
    pub latency: Option<String>,
    pub prompt: Option<String>,
    pub output: Option<String>,
    pub ttft: Option<String>,
    pub stamp: Option<Stamp>,
    pub cores: Option<usize>,
    pub is_fcfs: Option<bool>,
    /// Whether the scenario has several servers, or chooses their number.
    pub has_many_servers: bool,
    /// `trace.spread`; set to false, it accepts a coarse clock as it is.
    pub spread: Option<bool>,
    pub seed: u64,
    pub rate: Option<f64>,
    pub load: Option<f64>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct ProcessorOptions {
    pub file: FileOptions,
    pub frequency: Option<String>,
    pub power: Option<String>,
    pub idle: Option<String>,
    pub throughput: Option<String>,
    pub runtime: Option<String>,
    pub frequency_unit: Option<Unit>,
    pub power_unit: Option<Unit>,
}

impl FileOptions {
    fn new(settings: &Settings, section: Section, columns: &[Option<String>]) -> Result<Self> {
        let key = |name: &str| format!("{}.{name}", section.name());
        let conditions = settings.get(&key("where")).and_then(Value::as_array).into_iter().flatten();
        let conditions = conditions.filter_map(Value::as_str).map(|text| Condition::new(text, &key("where")));
        Ok(Self {
            format: parsed(settings, &key("format"), "a format", Format::named)?,
            encoding: parsed(settings, &key("encoding"), "an encoding such as windows-1251", encoding)?,
            delimiter: parsed(settings, &key("delimiter"), "one ASCII mark, tab or space", Delimiter::named)?,
            decimal: mark(settings, &key("decimal")),
            strict: flag(settings, "trace.strict").unwrap_or(false),
            wanted: columns.iter().flatten().map(|text| text.to_lowercase()).collect(),
            section,
            conditions: conditions.collect::<Result<_>>()?,
            sheet: settings.text(&key("sheet")),
        })
    }

    /// Where the user writes a condition.
    pub fn where_flag(&self) -> &'static str {
        if self.section == Section::Trace { "--where" } else { "power.where" }
    }
}

impl Condition {
    fn new(text: &str, key: &str) -> Result<Self> {
        let usage =
            || Error::setting(format!("`{key}` needs COLUMN=VALUE, such as host=web1, not {}", quoted(text)));
        let (column, value) =
            text.split_once('=').filter(|parts| !parts.0.trim().is_empty()).ok_or_else(usage)?;
        let value = value.strip_prefix('=').unwrap_or(value).trim();
        let unquoted = ['"', '\''].iter().find_map(|&quote| value.strip_prefix(quote)?.strip_suffix(quote));
        Ok(Self {
            column: column.trim_end_matches('!').trim().into(),
            value: unquoted.unwrap_or(value).into(),
            is_negated: column.ends_with('!'),
        })
    }
}

impl TraceOptions {
    pub fn new(settings: &Settings) -> Result<Self> {
        let columns = ["time", "size", "estimate", "latency", "prompt", "output", "ttft"]
            .map(|name| settings.text(&format!("trace.{name}")));
        let file = FileOptions::new(settings, Section::Trace, &columns)?;
        let [time, size, estimate, latency, prompt, output, ttft] = columns;
        let named = settings.text("trace.date_order");
        let mut orders = [Order::Dmy, Order::Mdy, Order::Ymd].into_iter();
        let date_order = orders.find(|order| named.as_deref() == Some(order.name()));
        let time_unit = unit(settings, "trace.time_unit", Dimension::Time)?;
        let whole = |key: &str| settings.get(key).and_then(Value::as_u64);
        let number = |key: &str| settings.get(key).and_then(Value::as_f64);
        Ok(Self {
            file,
            time,
            size,
            estimate,
            time_unit,
            gaps: flag(settings, "trace.gaps"),
            date_order,
            latency,
            prompt,
            output,
            ttft,
            stamp: settings
                .text("trace.stamp")
                .map(|name| if name == "end" { Stamp::End } else { Stamp::Start }),
            cores: whole("servers.cores").map(|cores| cores as usize),
            is_fcfs: settings.text("trace.served_by").map(|name| name == "fcfs"),
            has_many_servers: whole("servers.count").is_some_and(|count| count > 1)
                || settings.has("optimize.servers"),
            spread: flag(settings, "trace.spread"),
            seed: whole("run.seed").unwrap_or(1),
            rate: number("trace.rate"),
            load: number("trace.load"),
        })
    }

    pub fn server(&self) -> LoggedServer {
        LoggedServer { cores: self.cores.unwrap_or(1), is_fcfs: self.is_fcfs.unwrap_or(false) }
    }
}

impl ProcessorOptions {
    pub fn new(settings: &Settings) -> Result<Self> {
        let columns = ["frequency", "power", "idle", "throughput", "runtime"]
            .map(|name| settings.text(&format!("power.{name}_column")));
        let mut file = FileOptions::new(settings, Section::Power, &columns)?;
        // With no trace in sight, --decimal can only be meant for the table.
        if !settings.has("trace.file") {
            file.decimal = file.decimal.or(mark(settings, "trace.decimal"));
        }
        let [frequency, power, idle, throughput, runtime] = columns;
        if throughput.is_some() && runtime.is_some() {
            return Err(Error::setting(
                "`power.throughput_column` and `power.runtime_column` are alternatives: give only one",
            ));
        }
        let frequency_unit = unit(settings, "power.frequency_unit", Dimension::Frequency)?;
        let power_unit = unit(settings, "power.power_unit", Dimension::Power)?;
        Ok(Self { file, frequency, power, idle, throughput, runtime, frequency_unit, power_unit })
    }
}

fn parsed<T>(
    settings: &Settings,
    key: &str,
    allowed: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>> {
    let refusal = |text: &str| Error::setting(format!("`{key}` must be {allowed}, not {}", quoted(text)));
    settings.text(key).map(|text| parse(&text).ok_or_else(|| refusal(&text))).transpose()
}

fn flag(settings: &Settings, key: &str) -> Option<bool> {
    settings.get(key).and_then(Value::as_bool)
}

fn mark(settings: &Settings, key: &str) -> Option<Mark> {
    settings.text(key).map(|name| if name == Mark::Comma.name() { Mark::Comma } else { Mark::Point })
}

fn unit(settings: &Settings, key: &str, dimension: Dimension) -> Result<Option<Unit>> {
    parsed(settings, key, &format!("one of {}", Unit::symbols(dimension)), |name| {
        Unit::of(dimension, name.trim())
    })
}

/// An encoding by its web label, or by the name that Python and Windows give it.
fn encoding(name: &str) -> Option<&'static Encoding> {
    let label = match name.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}
