//! The spellings of a number, and what each shows about the decimal mark.

use super::{
    Cursor,
    decimal::{Decimal, MOST_DIGITS},
    units::Unit,
};
use crate::text::{readable, trim};

/// A decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    /// `12`: the same under either mark.
    None,
    /// `1.5` or `1,234,567`: a number under this mark only.
    Shows(Mark),
    /// `1.234`: this mark is either the decimal mark or a thousands mark. The value assumes the first.
    Either(Mark),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Number {
    pub value: Decimal,
    pub evidence: Evidence,
}

#[inline]
pub(crate) fn parse(cell: &[u8]) -> Option<Number> {
    plain(cell).or_else(|| scientific(cell)).or_else(|| elaborate(cell))
}

/// Digits with at most one mark: nearly every number in nearly every file.
#[inline(always)]
pub(crate) fn plain(cell: &[u8]) -> Option<Number> {
    let mut digits = 0_u64;
    let whole = take_digits(cell, &mut digits);
    let (decimals, evidence) = match &cell[whole..] {
        [] => (0, Evidence::None),
        [mark @ (b'.' | b','), fraction @ ..]
            if !fraction.is_empty() && take_digits(fraction, &mut digits) == fraction.len() =>
        {
            let mark = if *mark == b'.' { Mark::Point } else { Mark::Comma };
            let either = fraction.len() == 3 && (1..=3).contains(&whole) && cell[0] != b'0';
            (fraction.len(), if either { Evidence::Either(mark) } else { Evidence::Shows(mark) })
        }
        _ => return None,
    };
    let value = Decimal::new(i128::from(digits), -(decimals as i32));
    let zeros = || cell.iter().take_while(|byte| b"0.,".contains(byte)).filter(|&&byte| byte == b'0').count();
    let fits = whole + decimals <= 19 || decimals < 30 && whole + decimals - zeros() <= 19;
    (whole > 0 && fits).then_some(Number { value, evidence })
}

/// Appends the digits at the start of `text` to `value`, four at a time, and returns how many there were.
#[inline(always)]
pub(super) fn take_digits(text: &[u8], value: &mut u64) -> usize {
    let mut count = 0;
    while let Some(four) = text[count..].first_chunk() {
        let digits = u32::from_le_bytes(*four) ^ 0x3030_3030;
        // Adding 0x76 sets the top bit of a byte that is above 9.
        if (digits.wrapping_add(0x7676_7676) | digits) & 0x8080_8080 != 0 {
            break;
        }
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff;
        *value = value.wrapping_mul(10_000).wrapping_add(u64::from((pairs & 0xff) * 100 + (pairs >> 16)));
        count += 4;
    }
    while let Some(digit @ 0..=9) = text.get(count).map(|byte| byte.wrapping_sub(b'0')) {
        *value = value.wrapping_mul(10).wrapping_add(u64::from(digit));
        count += 1;
    }
    count
}

/// `1.500000000000000000e+00`, as NumPy writes every number.
fn scientific(cell: &[u8]) -> Option<Number> {
    let [mantissa @ .., b'e' | b'E', sign @ (b'+' | b'-'), tens, ones] = cell else { return None };
    let (mut number, exponent) = (plain(mantissa)?, super::integer(&[*tens, *ones])? as i32);
    number.value.exponent += if *sign == b'-' { -exponent } else { exponent };
    if let Evidence::Either(mark) = number.evidence {
        number.evidence = Evidence::Shows(mark);
    }
    Some(number)
}

/// Signs, exponents, thousands marks and long runs of digits.
fn elaborate(cell: &[u8]) -> Option<Number> {
    // Spreadsheets keep a number as text with ="1" or a leading apostrophe.
    let cell = match cell {
        [b'=', b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] | [b'\'', inner @ ..] => inner,
        _ => cell,
    };
    if !cell.is_ascii() {
        let ascii = |c: char| match c {
            '\u{2212}' | '\u{2013}' => Some(b'-'),
            '\u{2019}' => Some(b'\''),
            '０'..='９' | '．' => Some((c as u32 - 0xfee0) as u8),
            c if c.is_whitespace() => Some(b' '),
            c => c.is_ascii().then_some(c as u8),
        };
        return elaborate(&readable(cell).chars().map(ascii).collect::<Option<Vec<u8>>>()?);
    }
    let mut text = Cursor(cell);
    let negative = cell.starts_with(b"-");
    text.eat(b"+-");
    let body = text.take_while(|byte| byte.is_ascii_digit() || b".,' _".contains(byte));
    let mut exponent = None;
    if text.eat(b"eE") {
        let sign = if text.0.starts_with(b"-") { -1 } else { 1 };
        text.eat(b"+-");
        exponent = Some(sign * text.integer()?.min(9999) as i32);
    }
    if !text.0.is_empty() {
        return None;
    }
    let mut number = match (under(Mark::Point, body), under(Mark::Comma, body)) {
        (None, None) => return None,
        (Some(value), None) => Number { value, evidence: Evidence::Shows(Mark::Point) },
        (None, Some(value)) => Number { value, evidence: Evidence::Shows(Mark::Comma) },
        (Some(point), Some(comma)) if point == comma => Number { value: point, evidence: Evidence::None },
        (Some(point), Some(comma)) => {
            let (value, mark) =
                if body.contains(&b'.') { (point, Mark::Point) } else { (comma, Mark::Comma) };
            Number {
                value,
                evidence: if exponent.is_some() { Evidence::Shows(mark) } else { Evidence::Either(mark) },
            }
        }
    };
    number.value.exponent += exponent.unwrap_or(0);
    if negative {
        number.value = number.value.negated();
    }
    Some(number)
}

/// The value of digits and marks, if they make a number with this decimal mark.
fn under(mark: Mark, body: &[u8]) -> Option<Decimal> {
    let mark = if mark == Mark::Point { b'.' } else { b',' };
    let (whole, fraction) = match body.iter().position(|&byte| byte == mark) {
        Some(at) => (&body[..at], &body[at + 1..]),
        None => (body, &[][..]),
    };
    if whole.len() + fraction.len() == 0 || body.len() > 1000 || !fraction.iter().all(u8::is_ascii_digit) {
        return None;
    }
    if let Some(&separator) = whole.iter().find(|byte| !byte.is_ascii_digit()) {
        let groups: Vec<&[u8]> = whole.split(|&byte| byte == separator).collect();
        let [first, middle @ .., last] = &groups[..] else { return None };
        // India groups by two above the thousands.
        let even =
            |size: usize| middle.iter().all(|group| group.len() == size) && (1..=size).contains(&first.len());
        let grouped = last.len() == 3 && (even(3) || separator == b',' && even(2)) && first[0] != b'0';
        if !grouped || !groups.iter().all(|group| group.iter().all(u8::is_ascii_digit)) {
            return None;
        }
    }
    let mut value = Decimal::new(0, -(fraction.len() as i32));
    let mut kept = 0;
    for digit in whole.iter().chain(fraction).filter(|byte| byte.is_ascii_digit()) {
        if kept < MOST_DIGITS {
            value.digits = value.digits * 10 + i128::from(digit - b'0');
            kept += usize::from(value.digits != 0);
        } else {
            value.exponent += 1;
        }
    }
    Some(value)
}

/// Whether a cell is digits and nothing else.
pub(crate) fn is_whole(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// A number followed by a unit, as in `1.5 GHz` or `20ms`.
pub(crate) fn with_unit(cell: &[u8]) -> Option<(Number, Unit)> {
    let end = cell.iter().rposition(u8::is_ascii_digit)? + 1;
    Some((parse(&cell[..end])?, Unit::named(&readable(trim(&cell[end..])))?))
}
