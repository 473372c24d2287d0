//! Result files that never replace an input, and never replace an earlier result with half a new one.

mod staged;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use staged::Staged;

/// A file that appears under its name only when it is committed.
pub(crate) enum OutputFile {
    Staged(Staged),
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
    Stdout,
}

impl OutputFile {
    /// `-` is standard output.
    pub(crate) fn create(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        Self::stage(path).map_err(|cause| Error::cannot("write", path, &cause))
    }

    fn stage(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) || path.starts_with("/dev/stdout") {
            return File::options().append(true).open(path).map(Self::Direct);
        }
        Staged::new(resolve(path)?, earlier.map(|earlier| earlier.permissions())).map(Self::Staged)
    }

    pub(crate) fn commit(mut self) -> Result<(), Error> {
        self.flush()?;
        if let Self::Staged(staged) = self {
            staged.commit()?;
        }
        Ok(())
    }

    pub(crate) fn commit_text(mut self, text: &str) -> Result<(), Error> {
        self.write_all(text.as_bytes())?;
        self.commit()
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Staged(Staged { file, .. }) | Self::Direct(file) => file.write(bytes),
            Self::Stdout => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Self::Stdout = self { io::stdout().flush() } else { Ok(()) }
    }
}

/// The file that a path leads to through any links, whether or not it exists yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|missing| {
        let path = std::path::absolute(path)?;
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(missing)?;
        Ok(folder.canonicalize()?.join(name))
    })
}

/// Refuses an output that is an input or another output, under any name.
pub(crate) fn check_distinct(outputs: &[&Path], inputs: &[PathBuf]) -> Result<(), Error> {
    for (index, &output) in outputs.iter().enumerate() {
        if inputs.iter().any(|input| is_input(output, input)) {
            return Err(Error::bad_input(format!(
                "{} is an input, and will not be overwritten",
                output.display()
            )));
        }
        let is_device = fs::metadata(output).is_ok_and(|found| !found.is_file());
        let target = resolve(output).ok();
        if !is_device
            && target.is_some()
            && outputs[..index].iter().any(|other| resolve(other).ok() == target)
        {
            return Err(Error::bad_input(format!("{} is given for two outputs", output.display())));
        }
    }
    Ok(())
}

fn is_input(output: &Path, input: &Path) -> bool {
    // Opening a pipe to compare it would block.
    if !output.is_file() {
        return false;
    }
    let input = match input {
        _ if input == Path::new("-") => same_file::Handle::stdin(),
        _ if input.is_file() => same_file::Handle::from_path(input),
        _ => return false,
    };
    matches!((input, same_file::Handle::from_path(output)), (Ok(input), Ok(output)) if input == output)
}
