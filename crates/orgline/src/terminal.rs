//! Everything that reaches the terminal passes through here, so that users' text cannot steer it.

use crate::failure::Result;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;
use std::{
    fmt::{self, Display},
    io::{self, BufWriter, IsTerminal, Stdout, Write},
    sync::{Mutex, PoisonError},
    time::Duration,
};
use unicode_width::UnicodeWidthStr;

/// The most that a column of a table is padded to.
const WIDEST: usize = 80;

/// Control characters, line separators, and the marks that reorder the text around them.
fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escape(text: &str, mut spell: impl FnMut(char, &mut String)) -> String {
    let mut safe = String::with_capacity(text.len());
    text.chars().for_each(|c| if steers(c) { spell(c, &mut safe) } else { safe.push(c) });
    safe
}

/// One line of text, with each steering character spelled out.
fn harmless(text: impl Display) -> String {
    escape(&text.to_string(), |c, safe| safe.extend(c.escape_default()))
}

/// Compact JSON. `serde_json` escapes only the ASCII controls below the space.
pub(crate) fn harmless_json(value: &Value) -> String {
    escape(&value.to_string(), |c, safe| safe.push_str(&format!("\\u{:04x}", c as u32)))
}

#[derive(Clone, Copy)]
pub(crate) enum Tone {
    Plain = 0,
    Strong = 1,
    Faint = 2,
    Removed = 31,
    Added = 32,
    Changed = 33,
}

/// Standard output: buffered, and coloured when a person is reading.
pub(crate) struct Out {
    sink: BufWriter<Stdout>,
    colour: bool,
}

impl Out {
    pub(crate) fn new() -> Out {
        Out { sink: BufWriter::new(io::stdout()), colour: wants_colour(&io::stdout()) }
    }

    /// Part of a line.
    pub(crate) fn part(&mut self, tone: Tone, text: impl Display) -> Result<&mut Out> {
        match tone as u8 {
            code @ 1.. if self.colour => write!(self.sink, "\x1b[{code}m{}\x1b[0m", harmless(text))?,
            _ => self.sink.write_all(harmless(text).as_bytes())?,
        }
        Ok(self)
    }

    pub(crate) fn end(&mut self) -> Result {
        Ok(self.sink.write_all(b"\n")?)
    }

    pub(crate) fn line(&mut self, text: impl Display) -> Result {
        self.part(Tone::Plain, text)?.end()
    }

    /// One line of JSON.
    pub(crate) fn json(&mut self, value: &Value) -> Result {
        Ok(writeln!(self.sink, "{}", harmless_json(value))?)
    }

    /// A file's bytes: as they are for a program, and made harmless for a terminal.
    pub(crate) fn file(&mut self, bytes: &[u8]) -> Result {
        if !self.is_terminal() {
            return self.raw(bytes);
        }
        String::from_utf8_lossy(bytes).lines().try_for_each(|line| self.line(line))
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.sink.get_ref().is_terminal()
    }

    /// Bytes that hold no user's text, or that go to no terminal.
    pub(crate) fn raw(&mut self, bytes: impl AsRef<[u8]>) -> Result {
        Ok(self.sink.write_all(bytes.as_ref())?)
    }

    /// Rows under a header, in columns as wide as their widest cell.
    pub(crate) fn table<const N: usize>(&mut self, header: [&str; N], rows: Vec<[String; N]>) -> Result {
        self.rows(&header.map(String::from), &rows)
    }

    /// The same, for any number of columns.
    pub(crate) fn rows(&mut self, header: &[String], rows: &[impl AsRef<[String]>]) -> Result {
        let rows = [header].into_iter().chain(rows.iter().map(AsRef::as_ref));
        let rows: Vec<Vec<String>> = rows.map(|row| row.iter().map(harmless).collect()).collect();
        // One long cell would push the columns after it off every line.
        let width_of = |at: usize| {
            rows.iter().filter_map(|row| row.get(at)).map(|cell| cell.width()).filter(|it| *it <= WIDEST).max()
        };
        let widths: Vec<usize> = (0..header.len()).map(|at| width_of(at).unwrap_or(0)).collect();
        for (place, row) in rows.iter().enumerate() {
            let pad = |(cell, width): (&String, &usize)| {
                format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width()) + 2))
            };
            let line: String = row.iter().zip(&widths).map(pad).collect();
            self.part(if place == 0 { Tone::Strong } else { Tone::Plain }, line.trim_end())?.end()?;
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Result {
        Ok(self.sink.flush()?)
    }
}

pub(crate) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    stream.is_terminal() && set("NO_COLOR").is_none() && set("TERM").is_none_or(|term| term != "dumb")
}

/// One line on standard error. Unlike `eprintln!`, it does not panic when nobody is listening.
pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", harmless(text));
}

/// The same, unless it has been said already, as for an earlier page of one answer.
pub(crate) fn note_once(text: String) {
    static SAID: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let mut said = SAID.lock().unwrap_or_else(PoisonError::into_inner);
    if !said.contains(&text) {
        note(&text);
        said.push(text);
    }
}

/// A spinner on standard error that becomes a bar once the total is known. It shows only on a terminal.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn new(doing: &'static str) -> Progress {
        let bar = ProgressBar::new_spinner().with_style(style("{spinner} {msg} {elapsed}")).with_message(doing);
        bar.enable_steady_tick(Duration::from_millis(120));
        Progress(bar)
    }

    pub(crate) fn show(&self, done: u64, total: Option<u64>) {
        if let Some(total) = total.filter(|&total| total > 0 && Some(total) != self.0.length()) {
            self.0.set_length(total);
            self.0.set_style(style("{spinner} {msg} {wide_bar} {human_pos}/{human_len} {elapsed}"));
        }
        self.0.set_position(done);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates above are well formed")
}

/// A number with its noun: `Count(1, "person", "people")`.
pub(crate) struct Count(pub u64, pub &'static str, pub &'static str);

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", indicatif::HumanCount(self.0), if self.0 == 1 { self.1 } else { self.2 })
    }
}
