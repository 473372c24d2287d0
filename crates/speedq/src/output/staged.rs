//! A file that has no name until it is whole, so that nothing is left behind however the process ends.

use std::fs::{File, Permissions};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

pub(crate) struct Staged {
    pub(super) file: File,
    target: PathBuf,
    /// Those of the file that it replaces.
    permissions: Option<Permissions>,
}

impl Staged {
    pub(super) fn new(target: PathBuf, permissions: Option<Permissions>) -> io::Result<Self> {
        let file = linkable(folder(&target)).or_else(|_| tempfile::tempfile_in(folder(&target)))?;
        Ok(Self { file, target, permissions })
    }

    /// Gives the file a hidden name, for no longer than it takes to rename it: only a rename replaces a file whole.
    pub(super) fn commit(mut self) -> io::Result<()> {
        let settle = |file: &File| {
            self.permissions.clone().map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
            file.sync_all()
        };
        settle(&self.file)?;
        let mut hidden = tempfile::Builder::new();
        hidden.prefix(".speedq-");
        let named = match hidden.make_in(folder(&self.target), |path| link(&self.file, path)) {
            Ok(linked) => linked.into_temp_path(),
            Err(_) => {
                let mut copy = hidden.make_in(folder(&self.target), |path| File::create_new(path))?;
                self.file.rewind()?;
                io::copy(&mut self.file, copy.as_file_mut())?;
                settle(copy.as_file())?;
                copy.into_temp_path()
            }
        };
        named.persist(&self.target).map_err(|failure| failure.error)
    }
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

/// A file without a name that can be given one later. Only Linux has these, and not on every file system.
#[cfg(target_os = "linux")]
fn linkable(folder: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    Ok(open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666))?.into())
}

#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, linkat};
    Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn linkable(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
