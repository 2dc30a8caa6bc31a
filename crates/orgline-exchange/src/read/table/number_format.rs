//! Number formats that make a code of a cell's value, as `"E"0000` makes E0042 of 42.
//!
//! A format that dresses a quantity, with decimals, thousands, a currency or a percentage, is not applied: the number
//! itself is what a field wants.
//!
//! Nor is one that would round or hide the number.
//!
//! ```text
//! format                 cell  read as
//! 00000                  42    00042
//! 000-000                1234  001-234
//! "P"000;"N"000;"none"   0     none
//! @"@example.com"        ada   ada@example.com
//! ```

use std::{cmp::Ordering, str::Chars};

/// Excel takes no longer format.
const LONGEST: usize = 255;
/// Excel keeps 15 digits.
pub(super) const FIRST_ROUNDED: f64 = 1e15;

pub(super) struct CodeFormat {
    /// For numbers. Without conditions, they are for those above, below and at zero.
    sections: Vec<Section>,
    for_text: Option<Section>,
}

#[derive(Default)]
struct Section {
    /// A bound, and how a number may compare with it.
    condition: Option<(f64, &'static [Ordering])>,
    parts: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Literal(char),
    /// With what it shows once the number's digits have run out.
    Digit(Option<char>),
    /// `General`: all the number's digits.
    Number,
    /// `@`: the cell's text.
    Text,
}

pub(super) fn is_currency(letter: char) -> bool {
    matches!(letter, '$' | '¢'..='¥' | '₠'..='\u{20cf}' | '￥' | '元')
}

impl CodeFormat {
    /// `None` for a format that leaves a value as it is, or that is for a quantity or a date.
    pub(super) fn parse(format: &str) -> Option<CodeFormat> {
        if format.chars().nth(LONGEST).is_some() {
            return None;
        }
        let (mut sections, mut section, mut rest) = (Vec::new(), Section::default(), format.chars());
        while let Some(letter) = rest.next() {
            if letter == ';' {
                sections.push(std::mem::take(&mut section));
            } else {
                section.read(letter, &mut rest)?;
            }
        }
        sections.push(section);

        let parts = || sections.iter().flat_map(|section| &section.parts);
        let is_money =
            parts().any(|part| matches!(part, Part::Literal(letter) if is_currency(*letter) || *letter == '%'));
        let adds_something = parts().any(|part| matches!(part, Part::Literal(_) | Part::Digit(Some(_))));
        if is_money || !adds_something {
            return None;
        }
        let has_four = sections.len() == 4;
        let for_text = sections.pop_if(|last| has_four || last.parts.contains(&Part::Text));
        Some(CodeFormat { sections, for_text })
    }

    /// `None` where the number itself is the better reading: the format would round it or hide it.
    pub(super) fn show_number(&self, number: f64) -> Option<String> {
        if number.fract() != 0.0 || number.abs() >= FIRST_ROUNDED {
            return None;
        }
        let (section, has_own_sign) = self.section_for(number)?;
        let shown = section.fill(&format!("{}", number.abs()));
        let shown = shown.trim();
        if number < 0.0 && !has_own_sign {
            return Some(format!("-{shown}"));
        }
        // A colour or brackets may be all that marks it as negative.
        let loses_sign = number < 0.0 && shown.chars().all(|letter| letter.is_ascii_digit() || "() ".contains(letter));
        (!shown.is_empty() && !loses_sign).then(|| shown.to_owned())
    }

    pub(super) fn show_text(&self, text: &str) -> Option<String> {
        // More than one `@` could blow a long text up.
        let shows_it_once = |section: &&Section| section.parts.iter().filter(|part| **part == Part::Text).count() == 1;
        let section = self.for_text.as_ref().filter(shows_it_once)?;
        (!text.trim().is_empty()).then(|| section.fill(text))
    }

    /// Also says whether the section stands for the minus sign.
    fn section_for(&self, number: f64) -> Option<(&Section, bool)> {
        if self.sections.iter().any(|section| section.condition.is_some()) {
            let holds = |(bound, orders): (f64, &[Ordering])| orders.contains(&number.total_cmp(&bound));
            let section = self.sections.iter().find(|section| section.condition.is_none_or(holds))?;
            // Spreadsheets differ on the sign here.
            return (number >= 0.0).then_some((section, false));
        }
        match &self.sections[..] {
            [_, negative, ..] if number < 0.0 => Some((negative, true)),
            [_, _, zero, ..] if number == 0.0 => Some((zero, false)),
            sections => Some((sections.first()?, false)),
        }
    }
}

impl Section {
    /// Takes in what starts with that letter. `None` for anything that no code is made of.
    fn read(&mut self, letter: char, rest: &mut Chars) -> Option<()> {
        match letter {
            '"' => self.parts.extend(take_until('"', rest)?.chars().map(Part::Literal)),
            '\\' => self.parts.push(Part::Literal(rest.next()?)),
            // Padding, as wide as the next letter or filled with it.
            '_' | '*' => _ = rest.next()?,
            '[' => self.read_brackets(take_until(']', rest)?)?,
            '0' => self.parts.push(Part::Digit(Some('0'))),
            '?' => self.parts.push(Part::Digit(Some(' '))),
            '#' => self.parts.push(Part::Digit(None)),
            '@' => self.parts.push(Part::Text),
            'G' | 'g' if rest.as_str().get(..6).is_some_and(|word| word.eq_ignore_ascii_case("eneral")) => {
                rest.nth(5);
                self.parts.push(Part::Number);
            }
            '.' | ',' | '/' => return None,
            // Those of dates, times and exponents.
            _ if "bdeghmsy".contains(letter.to_ascii_lowercase()) => return None,
            _ => self.parts.push(Part::Literal(letter)),
        }
        Some(())
    }

    fn read_brackets(&mut self, inside: &str) -> Option<()> {
        use Ordering::{Equal, Greater, Less};
        const COLOURS: [&str; 9] = ["black", "blue", "color", "cyan", "green", "magenta", "red", "white", "yellow"];
        const COMPARISONS: [(&str, &[Ordering]); 6] = [
            ("<=", &[Less, Equal]),
            (">=", &[Greater, Equal]),
            ("<>", &[Less, Greater]),
            ("<", &[Less]),
            (">", &[Greater]),
            ("=", &[Equal]),
        ];
        let comparison = COMPARISONS.iter().find_map(|(sign, orders)| Some((inside.strip_prefix(sign)?, *orders)));
        if let Some((bound, orders)) = comparison {
            self.condition = Some((bound.trim().parse().ok()?, orders));
            return Some(());
        }
        let is_locale = inside.starts_with("$-");
        let is_colour = COLOURS.iter().any(|colour| inside.to_ascii_lowercase().starts_with(colour));
        (is_locale || is_colour).then_some(())
    }

    /// Digits fill their places from the right, and the first place takes all that are left.
    fn fill(&self, value: &str) -> String {
        let first_place = self.parts.iter().position(|part| matches!(part, Part::Digit(_)));
        let mut digits = value.chars().rev().filter(|_| value != "0");
        let mut backwards = Vec::new();
        for (place, part) in self.parts.iter().enumerate().rev() {
            match *part {
                Part::Literal(letter) => backwards.push(letter),
                Part::Digit(padding) => backwards.extend(digits.next().or(padding)),
                Part::Number | Part::Text => backwards.extend(value.chars().rev()),
            }
            if Some(place) == first_place {
                backwards.extend(&mut digits);
            }
        }
        backwards.into_iter().rev().collect()
    }
}

fn take_until<'t>(end: char, rest: &mut Chars<'t>) -> Option<&'t str> {
    let (taken, after) = rest.as_str().split_once(end)?;
    *rest = after.chars();
    Some(taken)
}

/// The same choice for a file that gives only the number and the text that it is shown as.
pub(super) fn is_shown_as_code(number: f64, shown: &str) -> bool {
    const THOUSANDS: [&str; 7] = ["", ",", ".", "'", "’", "\u{a0}", "\u{202f}"];
    let is_bare = |letter: char| letter.is_ascii_digit() || "() ".contains(letter);
    let is_kept =
        number.fract() == 0.0 && number.abs() < FIRST_ROUNDED && !(number < 0.0 && shown.chars().all(is_bare));
    let is_amount = shown.contains(is_currency) || shown.contains('%');
    // A column that is too narrow shows only `#`, and an account shows zero as a dash.
    if !is_kept || is_amount || !shown.contains(char::is_alphanumeric) {
        return false;
    }
    let figure = shown.trim_matches(|letter: char| !letter.is_ascii_digit());
    if figure.is_empty() {
        return true;
    }
    let digits = format!("{}", number.abs());
    if shown.trim_start_matches(['-', '−']) == digits {
        return false;
    }
    // Other digits mean that it is scaled or rounded, and so do thousands and decimals.
    let has_all_digits = figure.replace(|letter: char| !letter.is_ascii_digit(), "").contains(&digits);
    let has_exponent = figure.contains("E+") || figure.contains("e+");
    let is_dressed = |separator: &&str| {
        let whole = grouped(&digits, separator);
        let before_decimals = figure.trim_end_matches('0').strip_suffix(['.', ',']);
        let has_decimals =
            before_decimals.is_some_and(|it| it.trim_start_matches('0') == whole.trim_start_matches('0'));
        has_decimals || (figure == whole && figure != digits)
    };
    has_all_digits && !has_exponent && !THOUSANDS.iter().any(is_dressed)
}

fn grouped(digits: &str, separator: &str) -> String {
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(separator)
}
