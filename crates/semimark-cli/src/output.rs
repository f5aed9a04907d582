//! Where a command's product goes. A file is written whole or not at all, and never over an input.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use same_file::{Handle, is_same_file};
use semimark::{Error, Source};

use crate::arguments::ModelFile;
use crate::printer::Printer;

/// The longest chain of symbolic links that is followed.
const LINKS: usize = 40;

/// An error of the user's that has no place in a source.
pub fn refusal(message: String) -> Error {
    io::Error::other(message).into()
}

fn cannot_write(path: &Path, why: impl fmt::Display) -> Error {
    refusal(format!("cannot write {}: {why}", path.display()))
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file, or else standard output.
pub struct Destination<'a>(Option<&'a Path>);

impl<'a> Destination<'a> {
    /// Refuses a path that cannot or must not be written, before any work is done.
    pub fn new(
        path: Option<&'a Path>,
        model: &ModelFile,
        sources: &[Source],
    ) -> Result<Destination<'a>, Error> {
        let Some(path) = path.filter(|path| !is_standard_stream(path)) else {
            return Ok(Destination(None));
        };
        let Ok(existing) = fs::metadata(path) else {
            return match folder_of(&resolved(path)).is_dir() {
                true => Ok(Destination(Some(path))),
                false => Err(cannot_write(path, "its folder does not exist")),
            };
        };
        let names = |stream: io::Result<Handle>| matches!((stream, Handle::from_path(path)), (Ok(stream), Ok(file)) if stream == file);
        let is_input = || {
            let mut files = sources.iter().flat_map(Source::imports).chain([model.file.clone()]);
            files.any(|file| file.is_file() && is_same_file(file, path).unwrap_or(false))
                || (is_standard_stream(&model.file) && names(Handle::stdin()))
        };
        match () {
            () if existing.is_dir() => Err(cannot_write(path, "it is a folder")),
            () if existing.is_file() && is_input() => {
                Err(cannot_write(path, "it is an input of this command"))
            }
            // As `/dev/stdout` is, when that is a file to which the shell appends.
            () if existing.is_file() && names(Handle::stdout()) => Ok(Destination(None)),
            () if existing.permissions().readonly() => Err(cannot_write(path, "it is read-only")),
            () => Ok(Destination(Some(path))),
        }
    }

    pub fn write(&self, bytes: &[u8], printer: &Printer) -> Result<(), Error> {
        let Some(path) = self.0 else {
            printer.bytes(bytes);
            return Ok(());
        };
        printer.uninterrupted(|| replace(path, bytes)).map_err(|error| cannot_write(path, error))
    }

    pub fn write_lines(&self, text: String, printer: &Printer) -> Result<(), Error> {
        self.write((text + "\n").as_bytes(), printer)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a path names through its symbolic links, whether or not that exists.
fn resolved(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(LINKS).last().unwrap_or_default()
}

/// Writes beside the file and then renames, so that a failure leaves what was there.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = match fs::metadata(path) {
        // A device or a pipe cannot be replaced, and holds nothing to lose.
        Ok(existing) if !existing.is_file() => return fs::write(path, bytes),
        Ok(existing) => Some(existing),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = resolved(path);
    let create = |path: &Path| fs::File::create_new(path);
    let mut file =
        tempfile::Builder::new().prefix(".semimark").make_in(folder_of(&path), create)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
