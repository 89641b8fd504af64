//! Output files that appear whole or not at all.
//!
//! The bytes go to a temporary file beside the target, which is renamed over it at the end. Until
//! then an earlier file of that name is untouched. On Linux the temporary file has no name, so not
//! even a kill leaves anything behind. Devices and pipes cannot be replaced, and are written to.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

/// An unbuffered file that takes its name only on [`commit`](Self::commit).
#[derive(Debug)]
pub(crate) struct AtomicFile {
    file: File,
    /// The file to replace; none for a device or pipe.
    target: Option<PathBuf>,
    /// The temporary name, while the file has one.
    temporary: Option<PathBuf>,
}

impl AtomicFile {
    /// Starts the file that will be `path`. It is refused if that is one of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        let is_regular = existing.as_ref().is_none_or(fs::Metadata::is_file);
        if is_regular && inputs.iter().any(|input| is_same_file(path, input)) {
            return Err(io::Error::other("this file is an input, and would be overwritten"));
        }
        let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
        if !is_regular || descriptors.iter().any(|start| path.starts_with(start)) {
            let file = OpenOptions::new().append(true).open(path)?;
            return Ok(Self { file, target: None, temporary: None });
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // Through a symbolic link, it is the linked file that gets replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (file, temporary) = match target.parent().and_then(unnamed::create) {
            Some(file) => (file, None),
            None => with_temporary_name(&target, |name| File::create_new(name))?,
        };
        let output = Self { file, target: Some(target), temporary };
        if let Some(metadata) = existing {
            output.file.set_permissions(metadata.permissions())?;
        }
        Ok(output)
    }

    /// Writes a whole file.
    pub fn write(path: &Path, inputs: &[&Path], contents: &[u8]) -> io::Result<()> {
        let mut output = Self::create(path, inputs)?;
        output.write_all(contents)?;
        output.commit()
    }

    /// Another handle to write through.
    pub fn handle(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// Puts the file in its place. Dropping it instead discards it.
    pub fn commit(mut self) -> io::Result<()> {
        let Some(target) = self.target.take() else { return Ok(()) };
        if self.temporary.is_none() {
            self.temporary =
                with_temporary_name(&target, |name| unnamed::link(&self.file, name))?.1;
        }
        self.temporary.iter().try_for_each(|temporary| fs::rename(temporary, &target))?;
        self.temporary = None;
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            // There is nobody left to tell, and the file does not have the target's name.
            let _ = fs::remove_file(temporary);
        }
    }
}

/// Tries names beside `target` until `create` finds one free.
fn with_temporary_name<T>(
    target: &Path,
    create: impl Fn(&Path) -> io::Result<T>,
) -> io::Result<(T, Option<PathBuf>)> {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    loop {
        let (process, count) = (std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let name = target.with_file_name(OsString::from(format!(".cdsat-{process}-{count}.tmp")));
        match create(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return Ok((result?, Some(name))),
        }
    }
}

/// Whether two paths lead to one existing file.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).map(|metadata| (metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    let identity = fs::canonicalize;
    matches!((identity(a), identity(b)), (Ok(a), Ok(b)) if a == b)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, PathBuf, io};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_commit_replaces_a_file_and_never_an_input() {
        let folder = std::env::temp_dir().join(format!("cdsat-atomic-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        let path = folder.join("out");
        AtomicFile::write(&path, &[], b"first").unwrap();
        AtomicFile::create(&path, &[]).unwrap().write_all(b"abandoned").unwrap();
        assert!(AtomicFile::write(&path, &[&folder.join("./out")], b"input").is_err());
        assert_eq!(fs::read(&path).unwrap(), b"first");
        AtomicFile::write(&path, &[], b"second").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"second");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        fs::remove_dir_all(folder).unwrap();
    }
}
