//! Results for people to look at: build a [`Page`] once, then print it or save it as HTML.
//!
//! ```
//! use report::{Axis, Page, Plot, Series, Table, number};
//!
//! let mut table = Table::new(["Metric", "Value"]);
//! table.row(["Mean jobs", &number::with_error(1.28261, 0.00312)]);
//!
//! let law = (0..10).map(|jobs| (f64::from(jobs), 0.5_f64.powi(jobs + 1)));
//! let plot = Plot::new(Axis::linear("Jobs present"), Axis::linear("Share of time"))
//!     .series(Series::bars("", law));
//!
//! let mut page = Page::new("One server at load 0.5");
//! page.table(table).heading("Job count").plot(plot);
//!
//! assert!(page.to_text().contains("Mean jobs  1.2826 ± 0.0031"));
//! assert!(page.to_html().contains("<svg"));
//! ```
//!
//! | To make | Use |
//! |---|---|
//! | Terminal output, an HTML file, a notebook cell | [`Page`], holding [`Table`]s, [`Plot`]s and a [`Timeline`] |
//! | An SVG file | [`Plot::to_svg`], or a [`Figure`] of several panels |
//! | A CSV file | [`CsvWriter`], or [`csv_line`] for one row |
//! | A rounded number | [`number`], and [`Unit`] for seconds, joules and watts |
//!
//! Every string passed in is treated as plain text. It cannot become markup in HTML or SVG, an escape
//! sequence in a terminal, or a formula in a spreadsheet. The one exception is that a page in HTML sets what lies
//! between two backticks in a fixed-width font. Drawing never fails, whatever the numbers, and
//! the same input always gives the same bytes.

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = write!($out, $($format)*);
    }};
}

mod csv;
mod escape;
mod html;
pub mod number;
mod page;
mod plot;
mod table;
mod terminal;
mod timeline;
mod unit;

pub use crate::csv::{Cell, CsvWriter, csv_line};
pub use page::Page;
pub use plot::{Axis, Figure, Plot, Series};
pub use table::Table;
pub use timeline::{Frame, Timeline};
pub use unit::Unit;
