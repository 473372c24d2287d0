//! The method's files import only from their own floor or a lower one, and never in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const FLOORS: [&str; 3] = ["stepping", "equations", "accuracy"];

/// The modules that a file on `floor` names by a path, each as `floor::module`.
fn imports(text: &str, floor: &str) -> BTreeSet<String> {
    let code =
        text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let code = code.replace("super::", &format!("crate::threshold::{floor}::"));
    let module = |path: &str| {
        let words = path.split(|c: char| !(c.is_alphanumeric() || c == '_')).filter(|word| !word.is_empty());
        words.take(2).collect::<Vec<_>>().join("::")
    };
    code.split("crate::threshold::").skip(1).map(module).collect()
}

#[test]
fn imports_lead_only_downwards() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/threshold");
    let mut placed = BTreeSet::new();
    for floor in FLOORS {
        let files = fs::read_dir(root.join(floor)).unwrap().map(|entry| entry.unwrap().path());
        let mut left: BTreeMap<_, _> = files
            .map(|path| {
                let name = format!("{floor}::{}", path.file_stem().unwrap().to_str().unwrap());
                (name, imports(&fs::read_to_string(path).unwrap(), floor))
            })
            .collect();
        assert!(left.values().any(|imports| !imports.is_empty()));
        while !left.is_empty() {
            let ready = left.iter().find(|(_, imports)| imports.is_subset(&placed));
            let name =
                ready.unwrap_or_else(|| panic!("a circle or an upward import among {left:#?}")).0.clone();
            left.remove(&name);
            placed.insert(name);
        }
    }
}
