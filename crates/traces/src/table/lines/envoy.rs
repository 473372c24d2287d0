//! Envoy's default access log, and the longer one that Istio gives it:
//! `[start] "request" code flags received sent duration upstream-time "forwarded" "agent" "id" "authority" "upstream"`.

use super::{Grammar, Line, is_whole};
use crate::table::{
    Row,
    logfmt::{unquoted, words},
};

pub(super) const DEFAULT: Grammar = Grammar {
    names: "start_time request response_code response_flags bytes_received bytes_sent duration upstream_service_time \
        x_forwarded_for user_agent request_id authority upstream_host",
    split: |line, row| split(line, row, 0),
    is_mixed: true,
};

pub(super) const ISTIO: Grammar = Grammar {
    names: "start_time request response_code response_flags response_code_details connection_termination_details \
        upstream_transport_failure_reason bytes_received bytes_sent duration upstream_service_time x_forwarded_for \
        user_agent request_id authority upstream_host upstream_cluster",
    split: |line, row| split(line, row, 3),
    is_mixed: true,
};

/// `details` is the number of fields between the flags and the bytes.
fn split(line: &[u8], row: &mut Row, details: usize) -> Line {
    let mut fields = words(line);
    let (Some([b'[', time @ .., b']']), Some([b'"', request @ .., b'"'])) = (fields.next(), fields.next())
    else {
        return Line::Unknown;
    };
    row.push(time);
    row.push(request);
    fields.take(if details == 0 { 11 } else { 12 + details }).for_each(|field| row.push(unquoted(field)));
    let is_count = |column: usize| is_whole(row.cell(column + details));
    let has_duration = is_count(6) || row.cell(6 + details) == b"-";
    let is_entry =
        is_whole(row.cell(2)) && !is_whole(row.cell(3)) && is_count(4) && is_count(5) && has_duration;
    if is_entry && time.contains(&b'T') { Line::Entry } else { Line::Unknown }
}
