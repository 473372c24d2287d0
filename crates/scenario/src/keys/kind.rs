use serde_json::Value;

use super::guesses::advice_on_word;
use super::units::{hertz, percentage, seconds, watts};
use crate::Error;

/// Numbers other than 0 must lie in this range, so that products of a few of them stay finite.
const SMALLEST: f64 = 1e-30;
const LARGEST: f64 = 1e30;

/// What a key may hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A number above 0.
    Positive,
    /// A number of 0 or more.
    NonNegative,
    /// A number from the first to the second. If that is at most 1, it may be a percentage.
    Between(f64, f64),
    /// A whole number from the first to the second.
    Whole(u64, u64),
    /// A time of 0 or more: a number, or text with a unit such as `"500 ms"`.
    Duration,
    /// A number above 0, or one of a processor's frequencies such as `"1380 MHz"`.
    Speed,
    /// True or false.
    Flag,
    /// Any text; a whole number is taken as its digits.
    Text,
    /// A file's path. In a scenario file it is relative to that file.
    Path,
    /// One of some words, in any case.
    Choice(Vec<&'static str>),
    /// A list; a lone value is a list of one.
    List(Box<Kind>),
    /// What either of two kinds may hold.
    Either(Box<Kind>, Box<Kind>),
    /// A time above 0: a number, or text with a unit such as `"20 ms"`.
    PositiveDuration,
    /// A power of 0 or more: a number, or text with a unit such as `"36 W"`.
    Power,
    /// A share of 0 or more: a number, or a percentage such as `"70%"`.
    Share,
    /// Work per unit time, above 0, or a percentage of what all cores can serve at speed 1.
    Load,
}

impl Kind {
    pub(super) fn choice(words: &[&'static str]) -> Self {
        Self::Choice(words.to_vec())
    }

    /// What is allowed, as the end of a sentence that starts "it must be".
    pub fn allowed(&self) -> String {
        match self {
            Self::Positive => "a number above 0".into(),
            Self::NonNegative => "a number of 0 or more".into(),
            Self::Between(low, high) => format!("a number from {low} to {high}"),
            Self::Whole(low, high) if *high > 1_000_000_000 => format!("a whole number of {low} or more"),
            Self::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Self::Duration => "a time of 0 or more, such as 0.5 or \"500 ms\"".into(),
            Self::Speed => "a number above 0, or a table's frequency such as \"1380 MHz\"".into(),
            Self::PositiveDuration => "a number above 0, or a time such as \"20 ms\"".into(),
            Self::Power => "a number of 0 or more, or a power such as \"36 W\"".into(),
            Self::Share => "a number of 0 or more, or a percentage".into(),
            Self::Load => "a number above 0, or a percentage of all cores such as \"70%\"".into(),
            Self::Flag => "true or false".into(),
            Self::Text => "text".into(),
            Self::Path => "a path".into(),
            Self::Choice(words) if words.len() == 1 => words[0].into(),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::List(kind) => format!("a list, each entry {}", kind.allowed()),
            Self::Either(first, second) => format!("{}, or {}", first.allowed(), second.allowed()),
        }
    }

    /// The value in its one canonical form, or an error that says what `key` allows.
    pub(crate) fn check(&self, key: &str, value: &Value) -> Result<Value, Error> {
        if let Self::List(kind) = self {
            let entries = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let check = |entry| kind.canonical(entry).ok_or_else(|| self.refusal(key, entry));
            return entries.iter().map(check).collect();
        }
        self.canonical(value).ok_or_else(|| self.refusal(key, value))
    }

    fn refusal(&self, key: &str, value: &Value) -> Error {
        let shown: String = value.to_string().chars().take(60).collect();
        let extreme =
            value.as_f64().is_some_and(|number| number > 0.0 && !(SMALLEST..=LARGEST).contains(&number));
        let range = if extreme { format!(" (within {SMALLEST:e} to {LARGEST:e})") } else { String::new() };
        let advice = value.as_str().and_then(|typed| advice_on_word(key, typed));
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        Error::about(key, format!("must be {}{range}, not {shown}{advice}", self.allowed()))
    }

    fn canonical(&self, value: &Value) -> Option<Value> {
        let amount =
            |number: f64| (number == 0.0 || (SMALLEST..=LARGEST).contains(&number)).then_some(number + 0.0);
        match (self, value) {
            (Self::Either(first, second), _) => first.canonical(value).or_else(|| second.canonical(value)),
            (Self::Speed, Value::String(text)) if hertz(text).is_some() => Some(value.clone()),
            (Self::Duration | Self::PositiveDuration, Value::String(text)) => {
                self.canonical(&seconds(text)?.into())
            }
            (Self::Power, Value::String(text)) => self.canonical(&watts(text)?.into()),
            (Self::Share | Self::Speed | Self::Between(_, ..=1.0), Value::String(text)) => {
                self.canonical(&percentage(text)?.into())
            }
            // It stays a percentage until the number of cores is known.
            (Self::Load, Value::String(text)) => {
                self.canonical(&percentage(text)?.into()).map(|_| value.clone())
            }
            (Self::Positive | Self::PositiveDuration | Self::Speed | Self::Load, _) => {
                amount(value.as_f64()?).filter(|&n| n > 0.0).map(Value::from)
            }
            (Self::NonNegative | Self::Duration | Self::Power | Self::Share, _) => {
                amount(value.as_f64()?).map(Value::from)
            }
            (Self::Between(low, high), _) => {
                value.as_f64().filter(|n| (low..=high).contains(&n)).map(Value::from)
            }
            (Self::Whole(low, high), _) => {
                whole(value).filter(|n| (low..=high).contains(&n)).map(Value::from)
            }
            (Self::Flag, Value::Bool(_)) => Some(value.clone()),
            (Self::Text | Self::Path, Value::String(text)) if !text.is_empty() => Some(value.clone()),
            (Self::Text, Value::Number(_)) => whole(value).map(|number| number.to_string().into()),
            (Self::Choice(words), Value::String(text)) => {
                let typed = text.trim().replace('_', "-");
                words
                    .iter()
                    .find(|word| word.replace('_', "-").eq_ignore_ascii_case(&typed))
                    .map(|&word| word.into())
            }
            _ => None,
        }
    }

    /// The value that text from a command line stands for. Quotes and a list's brackets may be left off.
    pub fn parse(&self, text: &str) -> Value {
        let trimmed = text.trim();
        let unquoted = ['"', '\''].iter().find_map(|&quote| trimmed.strip_prefix(quote)?.strip_suffix(quote));
        match self {
            Self::Text | Self::Path | Self::Choice(_) => unquoted.unwrap_or(text).into(),
            Self::List(kind) => {
                let inner =
                    trimmed.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(trimmed);
                inner.trim().split_terminator(',').map(|entry| kind.parse(entry)).collect()
            }
            _ => {
                let digits = trimmed.replace('_', "");
                let flag = trimmed.to_lowercase().parse::<bool>().ok().map(Value::from);
                let number =
                    || digits.parse::<f64>().ok().filter(|number| number.is_finite()).map(Value::from);
                let integer = || digits.parse::<u64>().ok().map(Value::from);
                flag.or_else(integer).or_else(number).unwrap_or_else(|| unquoted.unwrap_or(trimmed).into())
            }
        }
    }
}

fn whole(value: &Value) -> Option<u64> {
    // Above 2^53 a float no longer says which whole number was meant.
    let exact = |number: &f64| number.fract() == 0.0 && (0.0..=9e15).contains(number);
    value.as_u64().or_else(|| value.as_f64().filter(exact).map(|number| number as u64))
}
