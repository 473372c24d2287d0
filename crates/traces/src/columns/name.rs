//! What a column's name says about it.

use super::vocabulary::{
    AMOUNT, ARRIVAL, DELAY, END, FREQUENCY, GAP, IDLE, MOMENT, POWER, START, TIMED, WORK,
};
use crate::values::units::{Dimension, Unit};

#[derive(Debug, Clone, Default)]
pub(crate) struct Name {
    /// As written; empty if the column has none.
    pub text: String,
    /// In lower case and without accents, the unit left out.
    words: Vec<String>,
    pub unit: Option<Unit>,
    /// Whether it seems to give a unit of time that is not a known one, such as `(m)` or `100ns`.
    pub has_odd_unit: bool,
    /// Whether it is something divided by a frequency or a power, such as `Score/MHz`.
    pub is_ratio: bool,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ").replace("\"\"", "\"");
        let mut words = words(&text);
        let has_odd_unit = has_odd_unit(&words, &text);
        let found = unit_among(&words, &text);
        let is_ratio = found.is_some_and(|(place, unit)| is_divisor(&words, place, unit, &text));
        let unit = found.filter(|_| !has_odd_unit && !is_ratio).map(|(place, unit)| {
            words.remove(place);
            // A row of units may repeat the unit in the name.
            words.pop_if(|word| Unit::named(word) == Some(unit));
            words.pop_if(|word| word == "in");
            unit
        });
        Self { text, words, unit, has_odd_unit, is_ratio }
    }

    /// Whether any word of the name is in `vocabulary`.
    pub fn has(&self, vocabulary: &str) -> bool {
        self.words.iter().any(|word| is_in(word, vocabulary))
    }

    /// Whether the name has words, and all of them are in the `vocabularies`.
    pub fn is_only(&self, vocabularies: &[&str]) -> bool {
        !self.words.is_empty()
            && self.words.iter().all(|word| vocabularies.iter().any(|known| is_in(word, known)))
    }

    pub fn is_percentage(&self) -> bool {
        self.text.contains('%') || self.has("percent pct")
    }

    /// The name's last part, if points part it as they do nested keys.
    pub fn leaf(&self) -> Self {
        Self::new(self.text.rsplit('.').next().unwrap_or_default())
    }

    pub fn unit_of(&self, dimension: Dimension) -> Option<Unit> {
        self.unit.filter(|unit| unit.dimension == dimension)
    }

    /// Whether this is a name that a header would have, and not a sentence from a title.
    pub fn is_known(&self) -> bool {
        let vocabularies = [ARRIVAL, MOMENT, START, END, GAP, WORK, AMOUNT, DELAY, FREQUENCY, POWER, IDLE];
        self.words.len() <= 3 && (self.unit.is_some() || vocabularies.iter().any(|known| self.has(known)))
    }

    /// Whether the two names are the same but for their units.
    pub fn has_words_of(&self, other: &Self) -> bool {
        self.words == other.words
    }

    /// The same, whatever parts the words. Names that are only a unit, such as `MHz`, must have one dimension.
    pub fn is_but_for_units(&self, other: &Self) -> bool {
        let dimensions = self.unit.zip(other.unit).map(|(this, that)| this.dimension == that.dimension);
        self.words.concat() == other.words.concat() && (!self.words.is_empty() || dimensions == Some(true))
    }

    /// Whether `other` is this name but for case, accents, punctuation and a unit that it leaves off.
    pub fn resembles(&self, other: &Self) -> bool {
        !self.words.is_empty()
            && self.words.concat() == other.words.concat()
            && other.unit.is_none_or(|unit| self.unit == Some(unit))
    }
}

fn is_in(word: &str, vocabulary: &str) -> bool {
    vocabulary.split(' ').any(|known| known == word)
}

/// Splits at punctuation, and at capitals inside a word unless they belong to a unit such as `mW` or `MHz`.
fn words(text: &str) -> Vec<String> {
    let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
    let mut words = Vec::new();
    for mut part in text.split(|c: char| !c.is_alphanumeric() && !is_accent(c)).take(50) {
        while !part.is_empty() && words.len() < 50 {
            let turns = part.char_indices().skip(1).zip(part.chars());
            let mut turns = turns.filter(|((_, next), last)| last.is_lowercase() && next.is_uppercase());
            let end =
                turns.next().filter(|_| Unit::named(part).is_none()).map_or(part.len(), |((at, _), _)| at);
            let mut word: String =
                part[..end].to_lowercase().chars().filter(|&c| !is_accent(c)).map(unaccented).collect();
            let unit = glued_unit(&word).map(|at| word.split_off(at));
            words.extend([word].into_iter().chain(unit));
            part = &part[end..];
        }
    }
    words
}

/// Where the unit starts in a word such as `durationms` or `freqmhz`.
fn glued_unit(word: &str) -> Option<usize> {
    let is_measure =
        |stem: &str| TIMED.iter().chain(&[FREQUENCY, POWER, IDLE]).any(|known| is_in(stem, known));
    (3..word.len().min(20).saturating_sub(1)).find(|&at| {
        word.split_at_checked(at).is_some_and(|(stem, unit)| Unit::named(unit).is_some() && is_measure(stem))
    })
}

fn has_odd_unit(words: &[String], text: &str) -> bool {
    let is_time_unit = |word: &str| Unit::of(Dimension::Time, word).is_some();
    let is_scale = |digits: &str| ["10", "100", "1000"].contains(&digits);
    let is_scaled = |word: &String| {
        let (digits, unit) = word.split_at(word.bytes().take_while(u8::is_ascii_digit).count());
        is_scale(digits) && is_time_unit(unit)
    };
    let [.., before, last] = words else { return false };
    // In a code page other than the one assumed, the first letter of µs is something else.
    let is_garbled =
        text.ends_with([')', ']']) && last.chars().count() == 2 && last.ends_with('s') && !is_time_unit(last);
    is_in(last, "m ticks jiffies cs weeks")
        || last == "d" && !text.ends_with([')', ']'])
        || is_scaled(last)
        || is_scale(before) && is_time_unit(last) && text.ends_with([')', ']'])
        || is_garbled && !last.is_ascii()
}

fn unaccented(letter: char) -> char {
    let families = [
        ("àáâãäå", 'a'),
        ("ç", 'c'),
        ("èéêë", 'e'),
        ("ìíîï", 'i'),
        ("ñ", 'n'),
        ("òóôõö", 'o'),
        ("ùúûü", 'u'),
    ];
    families.iter().find(|(family, _)| family.contains(letter)).map_or(letter, |(_, plain)| *plain)
}

/// In "Score/MHz" and "Perf/W" the unit divides, but "f/MHz" is a physicist's way to give one.
fn is_divisor(words: &[String], place: usize, unit: Unit, text: &str) -> bool {
    let measured = match unit.dimension {
        Dimension::Frequency => FREQUENCY,
        Dimension::Power => POWER,
        _ => return false,
    };
    let is_measured = words.iter().any(|word| is_in(word, measured) || is_in(word, IDLE))
        || words[..place].iter().all(|word| is_in(word, "core cpu gpu sm package"));
    let after_slash = text.to_lowercase().replace("/ ", "/").contains(&format!("/{}", words[place]));
    let has_two_units = place > 0 && Unit::named(&words[place - 1]).is_some();
    after_slash && (has_two_units || !is_measured)
}

fn unit_among(words: &[String], text: &str) -> Option<(usize, Unit)> {
    let is_bracketed =
        |word: &str| ["(", "["].iter().any(|open| text.to_lowercase().contains(&format!("{open}{word}")));
    let (place, unit) = words.iter().enumerate().rev().find_map(|(place, word)| {
        let unit = Unit::named(word)?;
        let (is_last, is_alone) = (place + 1 == words.len(), words.len() == 1);
        let plausible = match (unit.symbol, word.as_str()) {
            _ if is_bracketed(word) => true,
            // nginx's $msec is in seconds. The others name parts of a date.
            (_, "msec" | "day" | "hour" | "heure" | "minute" | "min" | "us") if is_alone => false,
            (_, "ps" | "d" | "day" | "a" | "j") => false,
            ("W", _) => is_last || word.len() > 1,
            ("us", "us") => is_last || words.iter().any(|word| TIMED.iter().any(|known| is_in(word, known))),
            ("s" | "min" | "h" | "d" | "V", _) if word.len() < 4 => is_last && !is_alone,
            _ => true,
        };
        plausible.then_some((place, unit))
    })?;
    // In "bytes/s" and "tokens_per_sec" the unit divides, but "time/s" is a physicist's way to give one.
    let before = place.checked_sub(1).map_or("", |before| words[before].as_str());
    let is_timed = TIMED.iter().any(|known| is_in(before, known));
    let divides = ["per", "of"].contains(&before) || text.contains('/') && !is_timed && !before.is_empty();
    (unit.dimension != Dimension::Time && before != "per" || !divides).then_some((place, unit))
}
