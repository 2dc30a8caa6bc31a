//! The forms in which text is compared: folded, and for Chinese, as it is read.

use crate::draft::distinct;
use pinyin::{ToPinyin, ToPinyinMulti};
use smallvec::{SmallVec, smallvec};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// Surnames that are read otherwise than the same characters are elsewhere.
#[rustfmt::skip]
const SURNAMES: [(&str, &[&str]); 25] = [
    ("尉迟", &["yu", "chi"]), ("万俟", &["mo", "qi"]), ("长孙", &["zhang", "sun"]), ("澹台", &["tan", "tai"]),
    ("曾", &["zeng"]), ("单", &["shan"]), ("單", &["shan"]), ("解", &["xie"]), ("仇", &["qiu"]), ("区", &["ou"]),
    ("區", &["ou"]), ("查", &["zha"]), ("朴", &["piao"]), ("乐", &["yue"]), ("樂", &["yue"]), ("盖", &["ge"]),
    ("缪", &["miao"]), ("翟", &["zhai"]), ("覃", &["qin"]), ("召", &["shao"]), ("种", &["chong"]), ("秘", &["bi"]),
    ("员", &["yun"]), ("薄", &["bo"]), ("折", &["she"]),
];

/// Characters with a second reading that is common in names. The dictionary gives most characters rare ones too,
/// which would only bring false matches.
const TWO_READINGS: &str = "重长長行厦廈会會乐樂都藏朝调調传傳蚌六番莞什率校模茜柏卜曾单解区查朴盖翟覃沈省参系阿降弹圈";
const MAX_READINGS: usize = 8;

/// Lower case, with no accents, no difference of width, and single spaces.
pub(crate) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    let mut push = |letter: char| match letter {
        'ß' => folded.push_str("ss"),
        'æ' => folded.push_str("ae"),
        'œ' => folded.push_str("oe"),
        'þ' => folded.push_str("th"),
        'ø' => folded.push('o'),
        'ł' => folded.push('l'),
        'đ' | 'ð' => folded.push('d'),
        'ı' => folded.push('i'),
        'ς' => folded.push('σ'),
        '’' => folded.push('\''),
        _ if !letter.is_whitespace() && !letter.is_control() => folded.push(letter),
        _ if folded.is_empty() || folded.ends_with(' ') => {}
        _ => folded.push(' '),
    };
    if text.is_ascii() {
        text.chars().for_each(|letter| push(letter.to_ascii_lowercase()));
    } else {
        text.nfkd().filter(|letter| !is_combining_mark(*letter)).flat_map(char::to_lowercase).for_each(push);
    }
    folded.truncate(folded.trim_end().len());
    folded
}

/// One way to read a name.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Reading {
    pub full: String,
    pub initials: String,
}

impl Reading {
    fn push(&mut self, syllable: &str) {
        self.full.push_str(syllable);
        self.initials.extend(syllable.chars().next());
    }
}

/// The usual reading of a character first. ü is typed as v, or as u.
fn syllables(character: char) -> SmallVec<[String; 2]> {
    let mut all: SmallVec<[&str; 4]> = character.to_pinyin().map(|usual| usual.plain()).into_iter().collect();
    if TWO_READINGS.contains(character) {
        all.extend(character.to_pinyin_multi().into_iter().flatten().map(|reading| reading.plain()));
    }
    let typed = all.iter().flat_map(|syllable| [syllable.replace('ü', "v"), syllable.replace('ü', "u")]);
    let mut distinct = SmallVec::<[String; 2]>::new();
    for syllable in typed {
        if distinct.len() < 3 && !distinct.contains(&syllable) {
            distinct.push(syllable);
        }
    }
    distinct
}

/// The ways to read folded text, the likeliest first. None for text with no Chinese in it.
pub(super) fn readings(folded: &str, is_person: bool) -> Vec<Reading> {
    if folded.is_ascii() || !folded.chars().any(|character| character.to_pinyin().is_some()) {
        return Vec::new();
    }
    let surname = SURNAMES.iter().find(|(surname, _)| is_person && folded.starts_with(surname));
    let mut surname = surname.map_or(&[][..], |(_, syllables)| syllables).iter();
    let mut readings = vec![Reading::default()];
    for character in folded.chars().filter(|character| character.is_alphanumeric()) {
        let mut ways = syllables(character);
        if let Some(&way) = surname.next() {
            ways.retain(|other| other != way);
            ways.insert(0, way.to_owned());
        }
        if ways.is_empty() {
            ways = smallvec![character.to_string()];
        }
        let known = readings.len();
        for (other, at) in
            ways[1..].iter().flat_map(|way| (0..known).map(move |at| (way, at))).take(MAX_READINGS - known)
        {
            let mut reading = readings[at].clone();
            reading.push(other);
            readings.push(reading);
        }
        readings[..known].iter_mut().for_each(|reading| reading.push(&ways[0]));
    }
    distinct(readings)
}

/// A person's name in pinyin, such as `zhangsan`. `None` for a name with no Chinese in it.
pub fn pinyin(name: &str) -> Option<String> {
    readings(&fold(name), true).into_iter().next().map(|reading| reading.full)
}

/// The first letter of each syllable of [`pinyin()`], such as `zs`.
pub fn initials(name: &str) -> Option<String> {
    readings(&fold(name), true).into_iter().next().map(|reading| reading.initials)
}

/// Text that sorts as people expect names to.
pub(crate) fn collation_key(name: &str) -> String {
    let mut key = String::new();
    for character in fold(name).chars() {
        match character.to_pinyin() {
            Some(syllable) => key.extend([&syllable.plain().replace('ü', "v"), " "]),
            None => key.push(character),
        }
    }
    key
}
