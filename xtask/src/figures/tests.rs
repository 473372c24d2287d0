use std::collections::BTreeSet;
use std::fs;

use report::{Axis, Plot};
use scenario::Estimate;
use tempfile::TempDir;

use super::*;

/// To accept a change: `cargo xtask figures --accept`.
#[test]
fn numbers_match_their_snapshots() {
    let experiments = choose(SUBJECTS, None).unwrap();
    let measure = |experiment: &Experiment| (experiment.measure)(Effort::Quick)?.to_csv(4);
    let tables: Vec<_> = experiments.par_iter().map(|(_, experiment)| measure(experiment)).collect();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        for ((_, experiment), table) in experiments.iter().zip(tables) {
            insta::assert_snapshot!(experiment.name, table.expect(experiment.name));
        }
    });
}

#[test]
fn names_and_titles_are_unique() {
    let experiments = SUBJECTS.iter().flat_map(|subject| subject.experiments);
    let mut names: Vec<&str> = SUBJECTS.iter().flat_map(|subject| [subject.folder, subject.title]).collect();
    names.extend(experiments.flat_map(|experiment| [experiment.name, experiment.title]));
    let mut seen = BTreeSet::new();
    assert_eq!(names.into_iter().find(|name| !seen.insert(*name)), None);
}

const THIRDS: Experiment = Experiment {
    name: "thirds",
    title: "Thirds",
    figures: "Figure 1",
    parameters: "None.",
    measure: |_| Data::compute(grid(1.0, 2.0, 1.0), |x| Ok(Row::new().with("x", x).with("y", x / 3.0))),
    present: |data| {
        Findings::new(Plot::new(Axis::linear("x"), Axis::linear("y")).series(data.line("", "x", "y")))
            .claim("Below 1", "", data.all(|row| row["y"] < 1.0))
            .claim("Below 1/2", "", data.all(|row| row["y"] < 0.5))
    },
};

const TOYS: &[Subject] = &[Subject {
    folder: "toys",
    title: "Toys",
    paper: None,
    introduction: "",
    experiments: &[THIRDS, Experiment { name: "again", title: "Again", ..THIRDS }],
}];

/// What `--check` says after an edit to a fresh copy of one file.
fn check_after(file: &str, edit: impl Fn(String) -> Option<String>) -> Result<(), String> {
    let root = TempDir::new().unwrap();
    update(TOYS, root.path(), None, false).unwrap();
    let path = root.path().join(file);
    let before = fs::read_to_string(&path).unwrap_or_default();
    let after = edit(before.clone());
    assert_ne!(after, Some(before), "the edit did nothing");
    after.map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text)).unwrap();
    let verdict = update(TOYS, root.path(), None, true).map_err(|error| error.to_string());
    update(TOYS, root.path(), None, false).unwrap();
    update(TOYS, root.path(), None, true).expect("regenerating mends it");
    verdict
}

#[test]
fn check_finds_what_is_stale_missing_or_left_over() {
    let replace = |file, from, to| check_after(file, |text| Some(text.replace(from, to))).unwrap_err();
    assert!(replace("toys/thirds.csv", "0.6666667", "0.6667").ends_with("thirds.csv: differs at line 3"));
    assert!(replace("toys/thirds.csv", "2,0.6666667\n", "").ends_with("thirds.csv: differs at line 3"));
    assert!(replace("toys/thirds.svg", ">0.5<", ">0.6<").contains("thirds.svg: differs"));
    assert!(replace("toys/thirds.svg", ">0.5<", ">5e-1<").contains("thirds.svg: differs"));
    assert!(replace("toys/thirds.csv", "2,0.6", "2.0,0.6").ends_with("thirds.csv: differs at line 3"));
    assert!(replace("toys/README.md", "**Does not hold**", "Holds").contains("README.md: differs"));
    assert!(replace("README.md", "1 of 2", "2 of 2").contains("README.md: differs"));
    assert!(check_after("toys/again.svg", |_| None).unwrap_err().ends_with("again.svg: missing"));
    assert!(check_after("toys/old.csv", |_| Some("x".into())).unwrap_err().ends_with("old.csv: left over"));
}

#[test]
fn check_allows_for_another_platform() {
    let replace = |file, from, to| check_after(file, |text| Some(text.replace(from, to)));
    assert_eq!(replace("toys/thirds.csv", "0.6666667", "0.6666666"), Ok(()));
    assert_eq!(replace("toys/thirds.svg", "H700", "H699.9"), Ok(()));
    assert_eq!(replace("README.md", "\n", "\r\n"), Ok(()));
}

#[test]
fn one_experiment_leaves_the_rest_of_the_gallery_alone() {
    let root = TempDir::new().unwrap();
    update(TOYS, root.path(), Some("again"), false).unwrap();
    assert!(!root.path().join("toys/thirds.csv").exists());
    update(TOYS, root.path(), Some("thirds"), false).unwrap();
    update(TOYS, root.path(), None, true).unwrap();
    let gallery = fs::read_to_string(root.path().join("README.md")).unwrap();
    assert!(gallery.contains("[Again](toys/README.md#again) | new | 1 of 2 | Below 1/2 |"));
    let unknown = update(TOYS, root.path(), Some("third"), false).unwrap_err();
    assert!(unknown.to_string().ends_with("toys: thirds, again"));
}

#[test]
fn agreement_fails_when_a_point_is_far_off() {
    let agrees = |simulated| {
        let data =
            Data::from_iter([Row::new().with("exact", 1.0).with("simulated", Estimate::new(simulated, 0.1))]);
        Findings::new(report::Figure::new([])).agreement("", &data, "exact", "simulated").claims[0].holds
    };
    assert_eq!([1.2, 0.7].map(agrees), [true, false]);
}
