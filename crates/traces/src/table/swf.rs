//! Recognises the Standard Workload Format.

use super::{
    header::Header,
    layout::{Layout, Trial},
    noise,
};
use crate::values::Kind;

/// The fields of the Standard Workload Format, version 2.2.
const FIELDS: &str = "job_number submit_time wait_time run_time allocated_processors average_cpu_time \
    used_memory requested_processors requested_time requested_memory status user_id group_id executable_number \
    queue_number partition_number preceding_job_number think_time";

pub(super) const WIDTH: usize = 18;

/// Whether the text starts with the format's own comments.
pub(super) fn is_declared(head: &[u8]) -> bool {
    let labels = ["Version:", "Computer:", "Installation:", "MaxJobs:", "MaxProcs:", "UnixStartTime:"];
    let is_label =
        |line: &[u8]| labels.iter().any(|label| noise::uncommented(line).starts_with(label.as_bytes()));
    noise::lines(head).take(20).any(|line| line.starts_with(b";") && is_label(line))
}

/// Whether the first lines are records with fields of a site's own after the standard's, whose commas or bars would
/// pass for the separator.
pub(super) fn is_extended(head: &[u8]) -> bool {
    let standard = |line: &[u8]| {
        let mut fields = line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
        let number = |field: &[u8]| std::str::from_utf8(field).ok()?.parse::<f64>().ok();
        let numbers = fields.by_ref().take(WIDTH).map(number).collect::<Option<Vec<f64>>>();
        numbers.filter(|_| fields.next().is_some())
    };
    let lines = noise::lines(head).filter(|line| line[0] != b';').take(5);
    let Some(records) = lines.map(standard).collect::<Option<Vec<_>>>() else { return false };
    // -1 stands for what is unknown. Where all is known, jobs are numbered in order of submission, and have a status.
    let follows = |pair: &[Vec<f64>]| {
        pair[1][0] == pair[0][0] + 1.0 && pair[1][1] >= pair[0][1] && [0.0, 1.0, 5.0].contains(&pair[1][10])
    };
    !records.is_empty() && records.iter().all(|record| record.contains(&-1.0))
        || records.len() > 2 && records.windows(2).all(follows)
}

pub(super) fn fits(head: &[u8], layout: &Layout, trial: &Trial) -> bool {
    let declared = is_declared(head);
    let has_record = trial.rows.iter().take(5).any(|(row, kinds)| {
        let has_signs = declared || head.starts_with(b";") || row.iter().any(|cell| cell == b"-1");
        // Some simulators add fields of their own at the end.
        (kinds.len() == WIDTH || declared && kinds.len() > WIDTH)
            && kinds[..WIDTH].iter().all(|&kind| kind == Kind::Number)
            && has_signs
    });
    // Names in a comment are only a reminder of the standard's.
    has_record && layout.header.lines.is_empty() && layout.splitter.delimiter.usual_mark().is_none()
}

/// The standard's names, for rows that were found to be laid out as in `found`.
pub(super) fn header(found: &Header) -> Header {
    let mut names: Vec<Vec<u8>> = FIELDS.split_whitespace().map(Vec::from).collect();
    names.extend((WIDTH..found.width).map(|index| format!("field{}", index + 1).into_bytes()));
    // A line with a number in it is a damaged record, and not a title.
    let first_line = if found.doubtful_title.is_none() { found.first_line } else { 0 };
    Header { width: names.len(), names, first_line, ..Header::default() }
}
