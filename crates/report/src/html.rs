//! A page as HTML.

use crate::escape::{by_line, markup, prose};
use crate::page::{Block, Page, shown};
use crate::plot::{self, Plot, Size};
use crate::table::{Table, split_error};

const STYLE: &str = include_str!("assets/page.css");

/// Tells the browser to refuse every request, so that the page behaves the same offline.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub(crate) fn document(page: &Page) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{title}</title>
</head>
<body class="sq-body">
<main>
{content}</main>
</body>
</html>
"#,
        title = markup(&page.title),
        content = fragment(page),
    )
}

pub(crate) fn fragment(page: &Page) -> String {
    let mut out = format!("<div class=\"sq-page\">\n<style>\n{STYLE}{}\n</style>\n", plot::dark_style());
    if !page.title.is_empty() {
        put!(out, "<h1>{}</h1>\n", prose(&page.title));
    }
    for warning in &page.warnings {
        put!(out, "<p class=\"sq-warning\" role=\"note\"><b>Warning:</b> {}</p>\n", prose(warning));
    }
    write_blocks(&mut out, &page.blocks);
    out + "</div>\n"
}

fn write_blocks(out: &mut String, blocks: &[Block]) {
    for block in shown(blocks, |_| true) {
        match block {
            Block::Heading(text) => put!(out, "<h2>{}</h2>\n", prose(text)),
            Block::Paragraph(text) => put!(out, "<p>{}</p>\n", by_line(text, prose)),
            Block::Code(text) => put!(out, "<pre>{}</pre>\n", by_line(text, markup)),
            Block::Facts(facts) => write_facts(out, "sq-facts", facts),
            Block::Headlines(facts) => write_facts(out, "sq-headlines", facts),
            Block::Table(table) => write_table(out, table),
            Block::Plots(plots) => write_plots(out, plots),
            Block::Timeline(timeline) => timeline.write_html(out),
            Block::Details { summary, content } => {
                put!(out, "<details>\n<summary>{}</summary>\n", prose(summary));
                write_blocks(out, &content.blocks);
                out.push_str("</details>\n");
            }
        }
    }
}

fn write_facts(out: &mut String, class: &str, facts: &[(String, String)]) {
    put!(out, "<dl class=\"{class}\">\n");
    for (name, value) in facts {
        put!(out, "<div><dt>{}</dt><dd>{}</dd></div>\n", prose(name), prose(value));
    }
    out.push_str("</dl>\n");
}

/// How a column is laid out.
#[derive(Clone, Copy)]
enum Column {
    Text,
    Numbers,
    /// Two cells, value and error, so that the `±` signs line up.
    Estimates,
}

fn write_table(out: &mut String, table: &Table) {
    let kind = |index| match table.is_numeric(index) {
        false => Column::Text,
        true if table.column(index).all(|cell| split_error(cell).1.is_empty()) => Column::Numbers,
        true => Column::Estimates,
    };
    let columns: Vec<Column> = (0..table.header.len()).map(kind).collect();
    out.push_str("<div class=\"sq-scroll\"><table>\n");
    if table.header.iter().any(|name| !name.is_empty()) {
        out.push_str("<thead><tr>");
        for (name, column) in table.header.iter().zip(&columns) {
            let attributes = match column {
                Column::Text => "",
                Column::Numbers => " class=\"sq-number\"",
                Column::Estimates => " class=\"sq-pair\" colspan=\"2\"",
            };
            put!(out, "<th{attributes}>{}</th>", prose(name));
        }
        out.push_str("</tr></thead>\n");
    }
    out.push_str("<tbody>\n");
    for row in &table.rows {
        out.push_str(if row.highlighted { "<tr class=\"sq-highlight\">" } else { "<tr>" });
        for (cell, column) in row.cells.iter().zip(&columns) {
            match column {
                Column::Text => put!(out, "<td>{}</td>", prose(cell)),
                Column::Numbers => put!(out, "<td class=\"sq-number\">{}</td>", markup(cell)),
                Column::Estimates => {
                    let (value, error) = split_error(cell);
                    put!(out, "<td class=\"sq-number sq-value\">{}</td>", markup(value));
                    put!(out, "<td class=\"sq-error\">{}</td>", markup(error));
                }
            }
        }
        out.push_str("</tr>\n");
    }
    out.push_str("</tbody>\n</table></div>\n");
}

fn write_plots(out: &mut String, plots: &[Plot]) {
    let (class, size) = if plots.len() == 1 { ("sq-wide", Size::WIDE) } else { ("sq-panels", Size::PANEL) };
    put!(out, "<div class=\"sq-scroll {class}\">\n");
    for plot in plots {
        out.push_str(&plot::inline_svg(plot, size));
    }
    out.push_str("</div>\n");
}
