//! A temporary file. On Linux it has no name, so that not even Ctrl-C or a crash leaves it behind.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

const PREFIX: &str = ".sag-";

pub(crate) struct Scratch {
    pub(crate) file: File,
    name: Name,
}

enum Name {
    Given(TempPath),
    /// The folder that it is in, and the link by which only this process reaches it.
    #[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has files without a name"))]
    None(PathBuf, PathBuf),
}

impl Scratch {
    /// It has those of the Unix `permissions` that the umask allows.
    pub(crate) fn new(folder: &Path, permissions: u32) -> io::Result<Scratch> {
        #[cfg(target_os = "linux")]
        if let Some(scratch) = Scratch::unnamed(folder, permissions) {
            return Ok(scratch);
        }
        let mut builder = Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(permissions));
        let (file, path) = builder.prefix(PREFIX).tempfile_in(folder)?.into_parts();
        Ok(Scratch { file, name: Name::Given(path) })
    }

    /// Not every file system can do this, and `/proc` may be missing.
    #[cfg(target_os = "linux")]
    fn unnamed(folder: &Path, permissions: u32) -> Option<Scratch> {
        use std::os::fd::AsRawFd;

        use rustix::fs::{OFlags, open};

        let file = open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, permissions.into()).ok()?;
        let link = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        link.exists().then(|| Scratch { file: file.into(), name: Name::None(folder.to_owned(), link) })
    }

    /// Where this process can open it.
    pub(crate) fn path(&self) -> &Path {
        match &self.name {
            Name::Given(path) => path,
            Name::None(_, link) => link,
        }
    }

    /// Puts it in the place of `target`, in one step.
    pub(crate) fn persist(self, target: &Path) -> io::Result<()> {
        let named = match self.name {
            Name::Given(path) => path,
            // A link cannot replace a file.
            Name::None(folder, link) => {
                Builder::new().prefix(PREFIX).make_in(folder, |name| give_name(&link, name))?.into_temp_path()
            }
        };
        named.persist(target).map_err(|it| it.error)
    }
}

#[cfg(target_os = "linux")]
fn give_name(link: &Path, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    Ok(linkat(CWD, link, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn give_name(link: &Path, name: &Path) -> io::Result<()> {
    std::fs::hard_link(link, name)
}
