//! A list with one entry on each line, such as the ids of people to erase.

use super::{decode::decode, refuse_other_formats, table::is_workbook};
use crate::export::unguard;
use orgline_core::Refusal;
use unicode_normalization::UnicodeNormalization;

const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// The lines of a text file that are not blank. A spreadsheet may have saved it as one column.
pub fn read_lines(bytes: &[u8]) -> Result<Vec<String>, Refusal> {
    refuse_other_formats(bytes)?;
    if is_workbook(bytes) {
        return Err(Refusal::invalid("this is a workbook; save its one column as CSV or as text"));
    }
    let (text, _) = decode(bytes, None)?;
    let mut entries = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.trim().trim_end_matches(SEPARATORS);
        let cell = match line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.replace("\"\"", "\""),
            _ if line.contains(SEPARATORS) => {
                let advice = "keep one column, and put an entry that holds a comma in quotes";
                return Err(Refusal::invalid(format!("line {number} has more than one column; {advice}")));
            }
            _ => line.to_owned(),
        };
        entries.extend(Some(unguard(&cell).trim().nfc().collect::<String>()).filter(|entry| !entry.is_empty()));
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_reads_the_same_however_it_was_saved() {
        let saved = "\u{feff}\"=\"\"007\"\"\";\r\n;\r\n jose\u{301} ;\r\n\"Lee, Ann\";\r\n";
        assert_eq!(read_lines(saved.as_bytes()).unwrap(), ["007", "jos\u{e9}", "Lee, Ann"]);
        for table in ["007\n008,left\n", "007\n\"008\",\"left\"\n"] {
            assert!(read_lines(table.as_bytes()).unwrap_err().message.starts_with("line 2 has more than one column"));
        }
    }
}
