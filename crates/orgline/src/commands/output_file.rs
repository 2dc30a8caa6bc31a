//! A file that appears whole or not at all.

use crate::{
    failure::{Failure, Result},
    terminal::Out,
};
use orgline_engine::ExportFormat;
use std::{fs::File, io::Write, path::Path};
use tempfile::NamedTempFile;

/// Where an export or a report goes: the file that `--output` names, or standard output.
pub(super) struct Destination<'a>(Option<OutputFile<'a>>);

impl<'a> Destination<'a> {
    pub(super) fn path(output: Option<&Path>) -> Option<&Path> {
        output.filter(|path| *path != Path::new("-"))
    }

    pub(super) fn format_by_name(output: Option<&Path>) -> Option<ExportFormat> {
        output?.extension()?.to_str()?.parse().ok()
    }

    /// Made before the work, so that a file that cannot be written fails at once.
    pub(super) fn new(output: Option<&'a Path>, format: ExportFormat, out: &Out) -> Result<Destination<'a>> {
        let path = Destination::path(output);
        if format == ExportFormat::Xlsx && path.is_none() && out.is_terminal() {
            return Err(Failure::new("a workbook is not text; name a file with --output"));
        }
        path.map(OutputFile::create).transpose().map(Destination)
    }

    pub(super) fn write(self, bytes: &[u8], out: &mut Out) -> Result {
        match self.0 {
            Some(mut file) => file.write(bytes).and_then(|()| file.finish()),
            None => out.file(bytes),
        }
    }
}

pub(super) struct OutputFile<'a> {
    path: &'a Path,
    sink: Sink,
}

enum Sink {
    /// Beside the final name, and readable by its owner alone, because it holds personal data.
    Partial(NamedTempFile),
    /// A device or a pipe, which a rename would replace.
    Special(File),
}

impl<'a> OutputFile<'a> {
    pub(super) fn create(path: &'a Path) -> Result<OutputFile<'a>> {
        let sink = if path.metadata().is_ok_and(|found| !found.is_file()) {
            File::options().write(true).open(path).map(Sink::Special)
        } else {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let partial = || tempfile::Builder::new().prefix(".orgline-").suffix(".partial").tempfile_in(folder);
            folder.metadata().and_then(|_| partial()).map(Sink::Partial)
        };
        Ok(OutputFile { path, sink: sink.map_err(Failure::file("write", path))? })
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result {
        let file = match &mut self.sink {
            Sink::Partial(partial) => partial.as_file_mut(),
            Sink::Special(file) => file,
        };
        file.write_all(bytes).map_err(Failure::file("write", self.path))
    }

    pub(super) fn finish(self) -> Result {
        let Sink::Partial(partial) = self.sink else { return Ok(()) };
        let finished = partial.as_file().sync_all().and_then(|()| Ok(partial.persist(self.path)?));
        finished.map(drop).map_err(Failure::file("write", self.path))
    }
}
