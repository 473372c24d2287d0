//! A sweep as a plot for each metric.

mod labels;

use report::{Axis, Page, Plot, Series, Table, number};
use scenario::{Metric, Value};

use super::units::title;
use crate::{Row, SweepTable};
use labels::Labels;

/// More lines cannot be told apart, and more rows belong in the CSV.
const MOST_LINES: usize = 12;
const MOST_ROWS: usize = 500;

pub(crate) fn page(table: &SweepTable) -> Page {
    let keys: Vec<&str> =
        table.columns().iter().map(String::as_str).take_while(|&column| column != "status").collect();
    let mut page = Page::new(format!("Sweep over {}", keys.join(", ")));
    if let Some(grid) = Grid::new(table, &keys) {
        if grid.lines.len() > MOST_LINES {
            page.paragraph(format!("The plots show the first {MOST_LINES} of {} lines.", grid.lines.len()));
        }
        page.paragraph("Error bars, where there are any, are 95% intervals.");
        let is_figure = |column: &&String| {
            column.starts_with("best.")
                || *column == "largest_gap"
                || table.columns().contains(&format!("{column}_error"))
        };
        page.plots(table.columns().iter().filter(is_figure).filter_map(|column| grid.plot(column)));
    }
    let shown = |column: &&String| {
        !column.ends_with("_error") && *column != "sweep" && table.rows().any(|row| row.get(column).is_some())
    };
    let columns: Vec<_> = table.columns().iter().filter(shown).collect();
    let mut rows = Table::new(columns.iter().copied());
    for row in table.rows().take(MOST_ROWS) {
        rows.row(columns.iter().map(|column| text(row, column)));
    }
    let count = table.rows().count();
    let mut details =
        Page::new(if count > MOST_ROWS { format!("The first {MOST_ROWS} rows") } else { "The rows".into() });
    details.table(rows);
    page.details(details);
    table.warnings().into_iter().for_each(|warning| _ = page.warning(warning));
    page
}

fn numeric(row: &Row, column: &str) -> Option<f64> {
    row.get(column)?.as_f64()
}

fn text(row: &Row, column: &str) -> String {
    match row.get(column) {
        Some(Value::String(text)) => text.clone(),
        _ => numeric(row, column).map(|value| number::compact(value, 6)).unwrap_or_default(),
    }
}

fn heading(column: &str) -> String {
    match (column.strip_prefix("response_at_"), column.strip_prefix("best.")) {
        (Some(size), _) => format!("Mean response at size {size}"),
        (_, Some(key)) => format!("The best {key}"),
        _ => column.parse::<Metric>().map_or(column, |metric| title(metric)).to_owned(),
    }
}

/// Whether the values are a range in equal steps, which belongs on a linear axis however wide it is.
fn is_evenly_spaced(mut values: Vec<f64>) -> bool {
    values.sort_by(f64::total_cmp);
    values.dedup();
    values.windows(3).all(|three| three[2] - three[1] < 1.5 * (three[1] - three[0]))
}

/// The rows as lines: one key runs along the axis, and each combination of the others is a line.
struct Grid<'a> {
    along: &'a str,
    labels: Labels,
    /// The values of that key, if they are not numbers.
    categories: Option<Vec<String>>,
    lines: Vec<(String, Vec<&'a Row>)>,
}

impl<'a> Grid<'a> {
    fn new(table: &'a SweepTable, keys: &[&'a str]) -> Option<Self> {
        let distinct = |key: &str| {
            let mut seen = std::collections::HashSet::new();
            table
                .rows()
                .map(|row| text(row, key))
                .filter(|value| seen.insert(value.clone()))
                .collect::<Vec<_>>()
        };
        let is_numeric = |key: &str| table.rows().all(|row| numeric(row, key).is_some());
        let along = *keys.iter().rev().max_by_key(|key| (is_numeric(key), distinct(key).len()))?;
        let mut lines: Vec<(String, Vec<&Row>)> = Vec::new();
        let mut places = std::collections::HashMap::new();
        for row in table.rows() {
            let others =
                keys.iter().filter(|&&key| key != along).map(|key| format!("{key} = {}", text(row, key)));
            let place = *places.entry(others.collect::<Vec<_>>().join(", ")).or_insert_with_key(|name| {
                lines.push((name.clone(), Vec::new()));
                lines.len() - 1
            });
            lines[place].1.push(row);
        }
        Some(Self {
            along,
            labels: Labels::of(table),
            categories: (!is_numeric(along)).then(|| distinct(along)),
            lines,
        })
    }

    fn position(&self, row: &Row) -> Option<f64> {
        match &self.categories {
            Some(names) => names.iter().position(|name| *name == text(row, self.along)).map(|at| at as f64),
            None => numeric(row, self.along),
        }
    }

    fn plot(&self, column: &str) -> Option<Plot> {
        let lines = || self.lines.iter().take(MOST_LINES);
        lines().flat_map(|line| &line.1).find_map(|row| numeric(row, column))?;
        let series = lines().map(|(name, rows)| {
            let mut placed: Vec<_> =
                rows.iter().filter_map(|&row| Some((self.position(row)?, row))).collect();
            placed.sort_by(|a, b| a.0.total_cmp(&b.0));
            let points = placed.iter().map(|&(x, row)| (x, numeric(row, column).unwrap_or(f64::NAN)));
            let errors =
                placed.iter().map(|&(_, row)| numeric(row, &format!("{column}_error")).unwrap_or(0.0));
            match self.categories {
                Some(_) => Series::bars(name, points).errors(errors),
                None => Series::line(name, points).markers().patterned().errors(errors),
            }
        });
        let values = |column| lines().flat_map(|line| &line.1).filter_map(move |row| numeric(row, column));
        let label = self.labels.key(self.along);
        let x = match &self.categories {
            Some(names) => Axis::categories(label, names),
            None if is_evenly_spaced(values(self.along).collect()) => Axis::linear(label),
            None => Axis::suiting(label, values(self.along)),
        };
        let y = Axis::suiting(self.labels.figure(column), values(column));
        Some(Plot::new(x, y).title(heading(column)).all_series(series))
    }
}
