//! The forms in which text is compared: folded, and for Chinese, as it is read.
//!
//! Chinese names sort one syllable at a time, so 李娜 (li na) comes before 梁安 (liang an).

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

/// Words of place names and unit names in which a character does not have its usual reading.
#[rustfmt::skip]
const WORDS: [(&str, &[&str]); 22] = [
    ("重庆", &["chong", "qing"]), ("重慶", &["chong", "qing"]), ("长沙", &["chang", "sha"]), ("长春", &["chang", "chun"]),
    ("长江", &["chang", "jiang"]), ("长安", &["chang", "an"]), ("长城", &["chang", "cheng"]), ("厦门", &["xia", "men"]),
    ("廈門", &["xia", "men"]), ("成都", &["cheng", "du"]), ("西藏", &["xi", "zang"]), ("蚌埠", &["beng", "bu"]),
    ("六安", &["lu", "an"]), ("番禺", &["pan", "yu"]), ("东莞", &["dong", "guan"]), ("银行", &["yin", "hang"]),
    ("分行", &["fen", "hang"]), ("支行", &["zhi", "hang"]), ("总行", &["zong", "hang"]), ("行业", &["hang", "ye"]),
    ("会计", &["kuai", "ji"]), ("音乐", &["yin", "yue"]),
];

/// Characters with a second reading that is common in names. The dictionary gives most characters rare ones too,
/// which would only bring false matches.
const TWO_READINGS: &str = "重长長行厦廈会會乐樂都藏朝调調传傳蚌六番莞什率校模茜柏卜曾单解区查朴盖翟覃沈省参系阿降弹圈";
const MAX_READINGS: usize = 8;
/// For one character.
const MAX_SYLLABLES: usize = 4;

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

/// Each character of folded text, with the syllable that it is most likely read as there if it is Chinese.
fn read_out(folded: &str, is_person: bool) -> impl Iterator<Item = (char, Option<&'static str>)> {
    let mut rest_of_word = [].iter();
    folded.char_indices().map(move |(at, character)| {
        if rest_of_word.len() == 0 && !character.is_ascii() {
            let surnames = if is_person && at == 0 { &SURNAMES[..] } else { &[] };
            let word = surnames.iter().chain(&WORDS).find(|(word, _)| folded[at..].starts_with(word));
            rest_of_word = word.map_or(&[][..], |(_, syllables)| syllables).iter();
        }
        (character, rest_of_word.next().copied().or_else(|| Some(character.to_pinyin()?.plain())))
    })
}

/// The likeliest reading first. ü is typed as v, or as u.
fn syllables(character: char, likeliest: &'static str) -> SmallVec<[String; 2]> {
    let mut all: SmallVec<[&str; 4]> = smallvec![likeliest];
    all.extend(character.to_pinyin().map(|usual| usual.plain()));
    if TWO_READINGS.contains(character) {
        all.extend(character.to_pinyin_multi().into_iter().flatten().map(|reading| reading.plain()));
    }
    let typed = all.iter().flat_map(|syllable| [syllable.replace('ü', "v"), syllable.replace('ü', "u")]);
    let mut distinct = SmallVec::<[String; 2]>::new();
    for syllable in typed {
        if distinct.len() < MAX_SYLLABLES && !distinct.contains(&syllable) {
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
    let mut readings = vec![Reading::default()];
    for (character, likeliest) in read_out(folded, is_person).filter(|(character, _)| character.is_alphanumeric()) {
        let ways = match likeliest {
            Some(likeliest) => syllables(character, likeliest),
            None => smallvec![character.to_string()],
        };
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

/// Bytes that sort as people expect names to. None of them is 0.
///
/// Chinese goes syllable by syllable, read as [`pinyin()`] reads it, so that those of one surname stand together.
pub(crate) fn collation_key(name: &str, is_person: bool) -> Vec<u8> {
    let folded = fold(name);
    let mut key = Vec::with_capacity(folded.len() + 8);
    let mut characters = read_out(&folded, is_person).peekable();
    while let Some((character, syllable)) = characters.next() {
        if let Some(syllable) = syllable {
            key.extend(syllable.chars().map(|letter| if letter == 'ü' { b'v' } else { letter as u8 }));
            key.push(b' ');
        } else if character.is_ascii_digit() {
            let mut digits = vec![character as u8];
            while let Some((digit, _)) = characters.next_if(|(next, _)| next.is_ascii_digit()) {
                digits.push(digit as u8);
            }
            push_number(&mut key, &digits);
        } else {
            key.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
    }
    key
}

/// A number's length goes before its digits, so that 2 sorts before 10. Each 9 stands for nine digits.
fn push_number(key: &mut Vec<u8>, digits: &[u8]) {
    let digits = &digits[digits.iter().take_while(|digit| **digit == b'0').count()..];
    key.extend(std::iter::repeat_n(b'9', digits.len() / 9));
    key.push(b'0' + (digits.len() % 9) as u8);
    key.extend(digits);
}
