//! Comparing and splitting the text that people type.

use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The same for all texts that differ only in letter case, spacing or the width of their characters.
pub(crate) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !folded.is_empty() {
            folded.push(' ');
        }
        if word.is_ascii() {
            let start = folded.len();
            folded.push_str(word);
            folded[start..].make_ascii_lowercase();
        } else {
            folded.extend(word.nfkc().flat_map(char::to_lowercase));
        }
    }
    folded
}

/// Without the blanks around it, invisible ones included.
pub(crate) fn trim(text: &str) -> &str {
    // Every cell of a file comes here, several times.
    if text
        .bytes()
        .next()
        .zip(text.bytes().next_back())
        .is_some_and(|(a, z)| a.is_ascii_graphic() && z.is_ascii_graphic())
    {
        return text;
    }
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

/// The same text however an editor saved it: trimmed, with plain line ends and composed accents.
pub(crate) fn tidy(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(trim(text));
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect::<String>().into() }
}

/// A tidy name, which is one line even where its cell was wrapped.
pub(crate) fn tidy_name(text: &str) -> String {
    let text = tidy(text);
    if text.contains(['\n', '\t', '\u{a0}']) {
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        text.into()
    }
}

/// Only the letters and digits, folded: what is left to compare of a header or a key.
pub(crate) fn squeeze(text: &str) -> String {
    fold(text).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The names in `A > B`, `A/B` or `A\B`. A backslash before a separator makes it part of the name.
pub(crate) fn split_path(text: &str) -> Vec<String> {
    const SEPARATORS: [&[char]; 3] = [&['>', '›', '→', '＞'], &['/', '／'], &['\\']];
    let mut marked = Vec::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|next| c == '\\' && SEPARATORS.iter().any(|set| set.contains(next)));
        marked.push((escaped.unwrap_or(c), escaped.is_some()));
    }
    let splits = |set: &[char], &(c, escaped): &(char, bool)| !escaped && set.contains(&c);
    let set = SEPARATORS.into_iter().find(|set| marked.iter().any(|c| splits(set, c))).unwrap_or(&[]);
    let names =
        marked.split(|c| splits(set, c)).map(|name| tidy_name(&name.iter().map(|(c, _)| c).collect::<String>()));
    names.filter(|name| !name.is_empty()).collect()
}

/// The items of a cell that holds `a; b` or a JSON array.
pub(crate) fn split_list(text: &str) -> Vec<String> {
    let item = |value: serde_json::Value| match value {
        serde_json::Value::String(text) => Some(text),
        serde_json::Value::Number(number) => Some(number.to_string()),
        serde_json::Value::Object(node) => {
            match ["name", "id", "display", "value"].iter().find_map(|key| node.get(*key))? {
                serde_json::Value::Number(number) => Some(number.to_string()),
                named => named.as_str().map(str::to_owned),
            }
        }
        _ => None,
    };
    let array =
        text.starts_with('[').then(|| serde_json::from_str::<Vec<_>>(text).ok()?.into_iter().map(item).collect());
    array.flatten().unwrap_or_else(|| {
        let items = text.split(';').flat_map(|part| part.split('；'));
        items.map(trim).filter(|item| !item.is_empty()).map(str::to_owned).collect()
    })
}

/// The reverse of [`split_list`].
pub(crate) fn join_list(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    let joined = items.join("; ");
    if split_list(&joined) == items { joined } else { serde_json::Value::from(items).to_string() }
}

/// Text for a message: in quotes, and cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// The first few items for a message, and how many more there are.
pub(crate) fn first_few(items: impl ExactSizeIterator<Item = String>, few: usize) -> String {
    let more = items.len().saturating_sub(few);
    let shown = items.take(few).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

/// `1 row` or `2 rows`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The two halves of `Ada Byron (1001)`. The brackets may hold others.
pub(crate) fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let (before, inside) = text.strip_suffix([')', '）'])?.split_once(['(', '（'])?;
    Some((trim(before), trim(inside))).filter(|(before, inside)| !before.is_empty() && !inside.is_empty())
}

/// The words of a name in any order: `Jump, Dan` is `Dan Jump`.
pub(crate) fn words_key(name: &str) -> String {
    let name = fold(name);
    let mut words: Vec<&str> = name.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    words.sort_unstable();
    words.join(" ")
}

/// The same, or the halves of `Ada Byron <ada@example.com>` or `Ada Byron - 1001`, in the order written.
pub(crate) fn split_name_and_key(text: &str) -> Option<(&str, &str)> {
    let others = || text.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')).or_else(|| text.split_once(" - "));
    split_brackets(text).or_else(|| others().map(|(one, other)| (trim(one), trim(other))))
}
