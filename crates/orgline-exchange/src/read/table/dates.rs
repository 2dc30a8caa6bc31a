//! Dates as people and programs write them. Only the whole column tells whether the day or the month is first.

use crate::read::vocabulary::{ERAS, MONTHS, words};
use jiff::{ToSpan, civil::Date};

/// The readings of a cell, with the day first and with the month first. Most texts read alike both ways, or only one way.
fn readings(cell: &str, today: Date, is_year_first: bool) -> [Option<Date>; 2] {
    // 2026-03-01T09:00 and 1/3/2026 9:00 AM have the date in their first three parts.
    let parts = words(&cell[..cell.floor_char_boundary(40)].replace('元', "1"));
    let month = parts.iter().take(3).find_map(|part| MONTHS.rank(part));
    let era = parts.first().and_then(|part| ERAS.rank(part));
    let digits = parts.iter().map(String::as_str).filter(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let digits: Vec<&str> = digits.take(3).collect();
    let date = |year: &str, month: &str, day: &str| {
        let year = match (year.parse::<i16>().ok()?, year.len()) {
            (year, 2) if 2000 + year <= today.year() + 20 => 2000 + year,
            (year, 2) => 1900 + year,
            (year, 4) => year,
            _ => return None,
        };
        Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
    };
    match (month.map(|month| month.to_string()), &digits[..]) {
        (None, [year, month, day]) if era.is_some() => {
            let year = era.zip(year.parse::<u8>().ok()).map(|(era, year)| (era + usize::from(year)).to_string());
            [year.and_then(|year| date(&year, month, day)); 2]
        }
        (Some(month), [year, day, ..]) if year.len() == 4 => [date(year, &month, day); 2],
        (Some(month), [day, year, ..]) => [date(year, &month, day); 2],
        (None, [all, ..]) if all.len() == 8 => [date(&all[..4], &all[4..6], &all[6..]); 2],
        (None, [serial] | [serial, "0"]) if serial.len() == 5 => [from_spreadsheet(serial); 2],
        (None, [year, month, day]) if year.len() == 4 || (day.len() < 4 && (is_year_first || cell.contains('年'))) => {
            [date(year, month, day); 2]
        }
        (None, [day, month, year]) if cell.contains('.') && !cell.contains(['/', '-']) => [date(year, month, day); 2],
        (None, [first, second, year]) => [date(year, second, first), date(year, first, second)],
        _ => [None; 2],
    }
}

/// A spreadsheet that has lost a cell's format shows the days since its own first day.
fn from_spreadsheet(serial: &str) -> Option<Date> {
    Date::constant(1899, 12, 30).checked_add(serial.parse::<i32>().ok()?.days()).ok()
}

pub(super) fn is_date(cell: &str) -> bool {
    [false, true]
        .into_iter()
        .flat_map(|order| readings(cell, Date::constant(2000, 1, 1), order))
        .any(|date| date.is_some())
}

/// How some columns write their dates.
pub(super) struct Dates {
    pub(super) today: Date,
    /// Whether the day can be first, and whether the month can.
    orders: [bool; 2],
    /// As in China and Japan, also where it has two digits.
    is_year_first: bool,
}

impl Dates {
    pub(super) fn judge<'c>(cells: impl Iterator<Item = &'c str>, today: Date, is_year_first: bool) -> Dates {
        let mut only = [false; 2];
        for cell in cells {
            match readings(cell, today, is_year_first) {
                [Some(_), None] => only[0] = true,
                [None, Some(_)] => only[1] = true,
                _ => {}
            }
        }
        Dates { today, is_year_first, orders: if only[0] == only[1] { [true; 2] } else { only } }
    }

    /// The earliest and the latest that the cell can mean.
    pub(super) fn read(&self, cell: &str) -> Option<(Date, Date)> {
        let readings = readings(cell, self.today, self.is_year_first).into_iter().zip(self.orders);
        let dates: Vec<Date> = readings.filter_map(|(date, is_possible)| date.filter(|_| is_possible)).collect();
        Some((*dates.iter().min()?, *dates.iter().max()?))
    }
}
