//! XLS and ODS. An even first byte has the input overwrite part of an XLS file, and an odd one makes it an ODS sheet.
#![no_main]

use std::io::{Cursor, Write};

const XLS: &[u8] = include_bytes!("../../src/tests/staff.xls");

fn xls(patches: &[u8]) -> Vec<u8> {
    let mut file = XLS.to_vec();
    for patch in patches.chunks_exact(3) {
        file[usize::from(u16::from_le_bytes([patch[0], patch[1]])) % XLS.len()] = patch[2];
    }
    file
}

/// Each line is a row. Its cells stand between commas, each as its attributes, a bar and its text.
fn ods(sheet: &str) -> Vec<u8> {
    let cell = |cell: &str| {
        let (attributes, text) = cell.split_once('|').unwrap_or((r#"office:value-type="string""#, cell));
        format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
    };
    let row =
        |line: &str| format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>());
    let rows: String = ["id,name,department"].into_iter().chain(sheet.lines()).map(row).collect();
    let content = format!(r#"<table:table table:name="a">{rows}</table:table>"#);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mimetype = "application/vnd.oasis.opendocument.spreadsheet";
    for (name, text) in [("mimetype", mimetype), ("META-INF/manifest.xml", ""), ("content.xml", &content)] {
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((&pick, rest)) = input.split_first() {
        orgline_fuzz::check(&if pick % 2 == 0 { xls(rest) } else { ods(&String::from_utf8_lossy(rest)) });
    }
});
