use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::table::whole_lines;
use super::{Shard, SweepTable, points_in};
use crate::Error;

/// The parts of a sweep, put together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// Every row found. If none is missing, it is the table of an unsharded run.
    pub table: SweepTable,
    /// The points that no part has.
    pub missing_points: Vec<usize>,
    /// The shards that would have had them.
    pub missing_shards: Vec<Shard>,
}

/// Reads the CSV files of a sweep's shards. Files from different sweeps are refused.
pub fn merge(parts: &[impl AsRef<Path>]) -> Result<Merged, Error> {
    let mut merged: Option<(SweepTable, &Path)> = None;
    for path in parts.iter().map(AsRef::as_ref) {
        let bytes = fs::read(path).map_err(|cause| Error::cannot("read", path, &cause))?;
        // A shard that was killed as it started leaves an empty file, and its points are reported as missing.
        if bytes.is_empty() {
            continue;
        }
        let part = SweepTable::parse(whole_lines(&bytes), path)?;
        match &mut merged {
            _ if part.rows.is_empty() => {}
            None => merged = Some((part, path)),
            Some((all, _)) if all.id() == part.id() => {
                all.shard = all.shard.or(part.shard);
                // A later release may have written more figures.
                if part.columns.len() > all.columns.len() {
                    all.columns = part.columns;
                }
                all.rows.extend(part.rows);
            }
            Some((_, first)) => {
                let (first, path) = (first.display(), path.display());
                return Err(Error::bad_input(format!("{path} is from another sweep than {first}")));
            }
        }
    }
    let (mut table, _) = merged.ok_or_else(|| Error::bad_input("the parts hold no rows"))?;
    let points = table.id().and_then(points_in).unwrap_or_default();
    let missing_points: Vec<_> = (1..=points).filter(|&point| table.row(point).is_none()).collect();
    let split = table.shard.take();
    let shards: BTreeSet<_> =
        missing_points.iter().filter_map(|&point| Some(split?.holding(point))).collect();
    Ok(Merged { table, missing_points, missing_shards: shards.into_iter().collect() })
}

impl Merged {
    /// Says what is missing, if anything is.
    pub fn shortfall(&self) -> Option<String> {
        let (missing, found) = (self.missing_points.len(), self.table.rows.len());
        let shards = match self.missing_shards.as_slice() {
            [] => String::new(),
            shards => format!("; run these shards again: {}", listed(shards)),
        };
        let points = listed(&self.missing_points);
        (missing > 0)
            .then(|| format!("{missing} of {} points are missing ({points}){shards}", missing + found))
    }
}

fn listed(items: &[impl ToString]) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<_> = items.iter().take(SHOWN).map(ToString::to_string).collect();
    shown.join(", ") + if items.len() > SHOWN { ", …" } else { "" }
}
