//! A linear sum of columns, as in `0.001*ContextTokens + 0.02*GeneratedTokens` or `(end - start)/1000`.

use crate::{
    columns::{self, Column},
    error::{Error, Result, quoted},
    limits,
};

#[derive(Debug, Clone, Default)]
pub(super) struct Formula {
    /// Each column with its coefficient.
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

impl Formula {
    /// `flag` is where the user wrote `text`.
    pub fn parse(text: &str, columns: &[Column], flag: &str) -> Result<Self> {
        let text = text.trim().replace('\u{2212}', "-").replace('×', "*");
        // A name may hold any of the operators, as "time-taken" and "Duration (ms)" do.
        if text.parse::<usize>().is_ok() || !columns::named(columns, &text).is_empty() {
            return Ok(Self::column(columns::find(columns, &text, flag)?.index));
        }
        if text.len() > 4096 {
            return Err(Error::too_large(&format!("{flag} is longer than"), "4096 characters"));
        }
        let by_number = !text.contains(|c: char| c.is_alphabetic() && c != 'e' || "$`\"'".contains(c))
            && !text.split(|c: char| !c.is_alphanumeric() && c != '.').any(|word| word.starts_with('e'));
        let mut parser = Parser { whole: &text, rest: &text, columns, flag, by_number };
        let formula = parser.sum(0)?;
        if !parser.rest.trim().is_empty() {
            return Err(parser.fault("+ or -"));
        }
        if !formula.terms.iter().map(|term| term.1).chain([formula.constant]).all(f64::is_finite) {
            return Err(Error::setting(format!("{flag} {} has a factor that is not finite", quoted(&text))));
        }
        Ok(formula)
    }

    fn column(index: usize) -> Self {
        Self { terms: vec![(index, 1.0)], constant: 0.0 }
    }

    fn scaled(mut self, by: impl Fn(f64) -> f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = by(term.1));
        Self { constant: by(self.constant), ..self }
    }
}

/// The columns that a formula takes for itself. What is subtracted may serve again, as the start does in "end - start".
pub(super) fn taken<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<usize> {
    formulas
        .into_iter()
        .flat_map(|formula| &formula.terms)
        .filter(|term| term.1 >= 0.0)
        .map(|term| term.0)
        .collect()
}

/// A column as a formula spells it.
pub(super) fn spelled(column: &Column, columns: &[Column]) -> String {
    match column.reference(columns) {
        name if name.parse::<usize>().is_ok() || name.contains('`') => format!("${}", column.index + 1),
        name if name.starts_with(char::is_alphabetic) && name.chars().all(is_name_character) => name,
        name => format!("`{name}`"),
    }
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || "_.@".contains(c)
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
    columns: &'a [Column],
    flag: &'a str,
    /// In a formula without names, such as `0.5*2 + 3`, the last whole number of each product is a column.
    by_number: bool,
}

impl Parser<'_> {
    fn fault(&self, expected: &str) -> Error {
        let place = if self.rest.is_empty() { "its end".into() } else { quoted(self.rest) };
        let (flag, whole) = (self.flag, quoted(self.whole));
        Error::setting(format!(
            "{flag} {whole} is not a column or a linear sum of columns: expected {expected} at {place}"
        ))
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self, depth: usize) -> Result<Formula> {
        if depth > limits::NESTING {
            return Err(Error::too_large(&format!("{} is nested deeper than", self.flag), limits::NESTING));
        }
        let mut sum = Formula::default();
        for count in 0.. {
            let sign = if self.eat('-') { -1.0 } else { 1.0 };
            if sign > 0.0 && !self.eat('+') && count > 0 {
                break;
            }
            let sign = if self.eat('-') { -sign } else { sign };
            let product = self.product(depth)?.scaled(|factor| sign * factor);
            sum.terms.extend(product.terms);
            sum.constant += product.constant;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Formula> {
        let mut factors = vec![self.factor(depth)?];
        let mut divisor = 1.0;
        loop {
            if self.eat('*') {
                factors.push(self.factor(depth)?);
            } else if self.eat('/') {
                let (factor, _) = self.factor(depth)?;
                if !factor.terms.is_empty() {
                    return Err(self.not_linear());
                }
                divisor *= factor.constant;
            } else {
                break;
            }
        }
        if self.by_number
            && factors.iter().all(|(factor, _)| factor.terms.is_empty())
            && let Some((factor, _)) = factors.iter_mut().rfind(|(_, is_whole)| *is_whole)
        {
            *factor = self.column(&factor.constant.to_string())?;
        }
        factors.sort_by_key(|(factor, _)| factor.terms.len());
        let (last, _) = factors.pop().unwrap_or_default();
        if factors.iter().any(|(factor, _)| !factor.terms.is_empty()) {
            return Err(self.not_linear());
        }
        let coefficient: f64 = factors.iter().map(|(factor, _)| factor.constant).product();
        Ok(last.scaled(|factor| factor * coefficient / divisor))
    }

    fn not_linear(&self) -> Error {
        let (flag, whole) = (self.flag, quoted(self.whole));
        Error::setting(format!(
            "{flag} {whole} is not a linear sum: a column may be multiplied or divided by numbers only"
        ))
    }

    fn column(&self, name: &str) -> Result<Formula> {
        Ok(Formula::column(columns::find(self.columns, name, self.flag)?.index))
    }

    /// A factor, and whether it is written as a whole number.
    fn factor(&mut self, depth: usize) -> Result<(Formula, bool)> {
        if self.eat('(') {
            let inner = self.sum(depth + 1)?;
            return if self.eat(')') { Ok((inner, false)) } else { Err(self.fault("a closing bracket")) };
        }
        if let Some(quote) = ['`', '"', '\''].into_iter().find(|&quote| self.eat(quote)) {
            let (name, rest) = self.rest.split_once(quote).ok_or_else(|| self.fault("a closing quote"))?;
            self.rest = rest;
            return Ok((self.column(name)?, false));
        }
        let is_numbered = self.eat('$');
        let text = self.rest;
        // The longest start that ends before an operator and means something.
        let ends =
            text.match_indices(['+', '-', '*', '/', ')']).map(|(at, _)| at).take(12).chain([text.len()]);
        let parts: Vec<&str> = ends.map(|end| text[..end].trim_end()).collect();
        let number = |part: &str| {
            part.parse::<f64>().ok().filter(|_| part.starts_with(|c: char| c == '.' || c.is_ascii_digit()))
        };
        let means = |part: &&&str| number(part).is_some() || !columns::named(self.columns, part).is_empty();
        let part = *parts.iter().rfind(means).unwrap_or(&parts[0]);
        if part.is_empty() {
            return Err(self.fault("a column or a number"));
        }
        self.rest = &text[part.len()..];
        match number(part).filter(|_| !is_numbered) {
            Some(constant) => Ok((Formula { terms: Vec::new(), constant }, part.parse::<usize>().is_ok())),
            None => Ok((self.column(part)?, false)),
        }
    }
}
