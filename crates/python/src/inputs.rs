//! Scenario keys, and the traces and tables that Python holds in memory.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use speedq::scenario::{self, Value};
use speedq::traces::{Reader, RequestReading, Values};
use speedq::{Conditions, ProfileReading};

use crate::error::{Exception, Result};

pub fn parse_json<T: serde::de::DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| Exception(PyValueError::new_err(cause.to_string())))
}

/// Keys that remember their file and line, for messages.
#[pyclass(frozen, module = "speedq._native")]
pub struct Settings(pub scenario::Settings);

#[pymethods]
impl Settings {
    #[new]
    fn new(json: &str) -> Result<Self> {
        Ok(Self(scenario::Settings::new().with("", parse_json::<Value>(json)?)))
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Result<Self> {
        Ok(Self(py.detach(|| speedq::read_scenario(&path))?))
    }

    fn overlaid(&self, later: &Self) -> Self {
        Self(self.0.clone().overlaid(&later.0))
    }

    fn has(&self, key: &str) -> bool {
        self.0.has(key)
    }
}

/// A trace, a table and a profile to use in place of those that the keys name.
#[pyclass(frozen, module = "speedq._native")]
#[derive(Clone)]
pub struct Inputs {
    trace: Option<Arc<Trace>>,
    table: Option<Arc<PyBackedBytes>>,
    profile: Option<Arc<PyBackedBytes>>,
}

#[derive(FromPyObject)]
enum Trace {
    File(PyBackedBytes),
    Columns(Vec<(String, Column)>),
}

enum Column {
    Floats(Vec<f64>),
    Integers(Vec<i64>),
    Instants(Vec<i64>),
    Durations(Vec<i64>),
    Texts(Vec<String>),
}

#[pymethods]
impl Inputs {
    #[new]
    fn new(trace: Option<Trace>, table: Option<PyBackedBytes>, profile: Option<PyBackedBytes>) -> Self {
        Self { trace: trace.map(Arc::new), table: table.map(Arc::new), profile: profile.map(Arc::new) }
    }
}

impl Inputs {
    pub fn load(&self, settings: scenario::Settings) -> std::result::Result<speedq::Problem, speedq::Error> {
        let reader = Reader::new(&settings.checked()?)?;
        let table = self.table.as_ref().map(|file| reader.processor_from(&file[..], "the processor table"));
        let table = table.transpose()?;
        let profile =
            self.profile.as_ref().map(|file| ProfileReading::from_stream(&reader, &file[..], "the profile"));
        let profile = profile.transpose()?;
        let trace = self.trace.as_deref().map(|trace| match trace {
            _ if profile.is_some() || settings.has("inference.profile") => {
                Ok(trace.requests(&reader, false)?.trace)
            }
            Trace::File(file) => reader.trace_from(&file[..], TRACE),
            Trace::Columns(columns) => reader.trace_from_columns(&named(columns)),
        });
        speedq::Problem::load_with_profile(settings, trace.transpose()?, table, profile)
    }

    /// The same for `fit`, with the contents of a log of power.
    pub fn load_benchmark(
        &self,
        settings: scenario::Settings,
        conditions: &Conditions,
        power: Option<&[u8]>,
    ) -> std::result::Result<speedq::Problem, speedq::Error> {
        let reader = Reader::new(&settings.checked()?)?;
        let power = power.map(|file| reader.power_log_from(file, "the power log")).transpose()?;
        let requests = self.trace.as_deref().map(|trace| trace.requests(&reader, true)).transpose()?;
        speedq::Problem::load_benchmark(settings, conditions, requests, power)
    }
}

const TRACE: &str = "the trace";

impl Trace {
    fn requests(
        &self,
        reader: &Reader,
        timed: bool,
    ) -> std::result::Result<RequestReading, speedq::traces::Error> {
        match self {
            Self::File(file) => reader.requests_from(&file[..], TRACE, timed),
            Self::Columns(columns) => reader.requests_from_columns(&named(columns), timed),
        }
    }
}

fn named(columns: &[(String, Column)]) -> Vec<(&str, Values<'_>)> {
    columns.iter().map(|(name, column)| (&name[..], column.values())).collect()
}

impl Column {
    fn values(&self) -> Values<'_> {
        match self {
            Self::Floats(values) => Values::Floats(values),
            Self::Integers(values) => Values::Integers(values),
            Self::Instants(values) => Values::Instants(values),
            Self::Durations(values) => Values::Durations(values),
            Self::Texts(values) => Values::Texts(values),
        }
    }
}

/// A list of texts, or NumPy's letter for a kind of number with the numbers' bytes. NumPy itself is not needed.
impl FromPyObject<'_, '_> for Column {
    type Error = PyErr;

    fn extract(column: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let Ok((kind, bytes)) = column.extract::<(char, PyBackedBytes)>() else {
            return column.extract().map(Self::Texts);
        };
        let words = bytes.as_chunks().0.iter().copied();
        let integers = || words.clone().map(i64::from_ne_bytes).collect();
        match kind {
            'f' => Ok(Self::Floats(words.map(f64::from_ne_bytes).collect())),
            'i' => Ok(Self::Integers(integers())),
            'M' => Ok(Self::Instants(integers())),
            'm' => Ok(Self::Durations(integers())),
            _ => Err(PyValueError::new_err(format!("{kind:?} is not a kind of column"))),
        }
    }
}
