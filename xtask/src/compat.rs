//! `cargo xtask compat`: checks that programs written against the last release still compile.
//!
//! The release's own tree is such a program, and a large one. It is taken from git, and each of its packages is renamed
//! and made to depend on today's crates. Its tests, examples, benchmarks and experiments then use today's API, and so do
//! its libraries where they call each other. Its Python tests are checked against today's annotations.
//!
//! Nothing is run: the tests in `crates/speedq/tests/command/` open the files
//! that the release stored.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::python;
use crate::shell::{self, cargo, command, root, run};

/// The commit of the release that later ones must stay compatible with.
const RELEASE: &str = "a2dfa6a";

pub fn check(with_python: bool) -> Result<()> {
    let tree = shell::target()?.join("compat");
    extract(&tree)?;
    edit(&tree.join("Cargo.toml"), |manifest| with_todays_crates(manifest, root()))?;
    for package in fs::read_dir(tree.join("crates"))? {
        edit(&package?.path().join("Cargo.toml"), renamed)?;
    }
    // Today's versions of the dependencies have been compiled already, and are shared through the build folder.
    fs::copy(root().join("Cargo.lock"), tree.join("Cargo.lock"))?;
    let mut compile = cargo("check --quiet --workspace --all-targets");
    run(compile.current_dir(&tree).env("CARGO_TARGET_DIR", shell::target()?))
        .with_context(|| format!("code that compiled against release {RELEASE} does not compile today"))?;
    if with_python {
        check_python(&tree)?;
    }
    eprintln!("the code of release {RELEASE} compiles against today's");
    Ok(())
}

/// The release's Python tests pass wrong values on purpose, so the faults that count are those on lines that had none
/// against the release's own package.
fn check_python(tree: &Path) -> Result<()> {
    let place = |fault: &str| fault.split(": error:").next().map(String::from);
    let known: Vec<_> = python::faults_in_tests(tree)?.iter().map(|fault| place(fault)).collect();
    let package = tree.join("python/speedq");
    fs::remove_dir_all(&package)?;
    fs::create_dir(&package)?;
    for entry in fs::read_dir(root().join("python/speedq"))? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let mut faults = python::faults_in_tests(tree)?;
    faults.retain(|fault| !known.contains(&place(fault)));
    ensure!(
        faults.is_empty(),
        "Python calls that release {RELEASE} took are refused today:\n{}",
        faults.join("\n")
    );
    Ok(())
}

fn extract(tree: &Path) -> Result<()> {
    let found = command("git").args(["cat-file", "-e", &format!("{RELEASE}^{{commit}}")]).output();
    ensure!(
        found.is_ok_and(|output| output.status.success()),
        "this check takes release {RELEASE} from git's history, and cannot find it. Run it in a full clone; \
         `git fetch --unshallow` completes a shallow one"
    );
    if tree.exists() {
        fs::remove_dir_all(tree)?;
    }
    fs::create_dir_all(tree)?;
    let archive = tree.join("release.tar");
    run(command("git").args(["archive", RELEASE, "--output"]).arg(&archive))?;
    run(command("tar").args(["-xf", "release.tar"]).current_dir(tree))
}

fn edit(path: &Path, change: impl Fn(&str) -> Result<String>) -> Result<()> {
    let changed = change(&fs::read_to_string(path)?).with_context(|| format!("in {}", path.display()))?;
    Ok(fs::write(path, changed)?)
}

/// The workspace's manifest, with each of its own crates taken from under `root`.
fn with_todays_crates(manifest: &str, root: &Path) -> Result<String> {
    const OWN: &str = "path = \"crates/";
    // Otherwise the release would be checked against itself, and could not fail.
    ensure!(manifest.contains(OWN), "no dependency on the workspace's own crates was found");
    let root = root.to_str().context("the path is not Unicode")?.replace('\\', "/");
    Ok(manifest.replace(OWN, &format!("path = \"{root}/crates/")))
}

/// A package's manifest, with the package and its library renamed, so that their old names stand for today's crate.
fn renamed(manifest: &str) -> Result<String> {
    let name = manifest.split('"').nth(1).context("the package has no name")?;
    let manifest =
        manifest.replacen(&format!("name = \"{name}\""), &format!("name = \"released-{name}\""), 1);
    // Nothing depends on the bindings, so they have no counterpart to be replaced by.
    if name == "speedq-python" {
        return Ok(manifest);
    }
    ensure!(manifest.contains("\n[dependencies]\n"), "the package has no dependencies to add to");
    Ok(manifest.replacen("[lib]\nname = \"", "[lib]\nname = \"released_", 1).replacen(
        "\n[dependencies]\n",
        &format!("\n[dependencies]\n{name}.workspace = true\n"),
        1,
    ))
}
