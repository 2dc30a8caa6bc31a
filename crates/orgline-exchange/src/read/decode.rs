//! From bytes to text, in whatever encoding the file was saved.

use super::table::has_known_header;
use crate::{hint, text::quote};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use orgline_core::{Code, Refusal};
use std::borrow::Cow;

/// The text, with no byte-order mark and with `\n` for every line end. A byte-order mark overrules `label`.
pub(super) fn decode<'b>(bytes: &'b [u8], label: Option<&str>) -> Result<(Cow<'b, str>, &'static Encoding), Refusal> {
    let chosen = label.map(named).transpose()?;
    let (encoding, bytes) = match (Encoding::for_bom(bytes), chosen) {
        (Some((encoding, mark)), _) => (encoding, &bytes[mark..]),
        (None, Some(encoding)) => (encoding, bytes),
        (None, None) => (detect(bytes)?, bytes),
    };
    let mut text = encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let (line, name) = (first_bad_line(encoding, bytes), encoding.name());
        let flag = hint::flag("encoding", "NAME");
        Refusal::invalid(format!("line {line} is not valid {name} text; mend it, or name the encoding with {flag}"))
    })?;
    if text.starts_with('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').to_owned().into();
    }
    if text.ends_with('\u{1a}') {
        text.to_mut().pop();
    }
    if text.contains('\r') {
        // A program that writes CRLF through a layer that adds another CR leaves the first of these.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if let Some(at) = text.find('\0') {
        let line = text[..at].matches('\n').count() + 1;
        let advice =
            format!("so this is damaged, or no text file; for UTF-16, pass {}", hint::flag("encoding", "utf-16"));
        return Err(Refusal::invalid(format!("line {line} holds a NUL character, {advice}")));
    }
    Ok((text, encoding))
}

fn named(label: &str) -> Result<&'static Encoding, Refusal> {
    let standard = match label.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
        "cp936" => "gbk",
        "cp932" => "shift_jis",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin1" => "latin1",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "utf8sig" => "utf-8",
        "macroman" => "macintosh",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        let usual = "utf-8, utf-16, gbk, big5, shift_jis and windows-1252";
        Refusal::invalid(format!("there is no encoding {}; the usual ones are {usual}", quote(label)))
    })
}

fn first_bad_line(encoding: &'static Encoding, mut bytes: &[u8]) -> usize {
    let (mut decoder, mut buffer, mut line) = (encoding.new_decoder_without_bom_handling(), [0; 4096], 1);
    loop {
        let (result, read, written) = decoder.decode_to_utf8_without_replacement(bytes, &mut buffer, true);
        line += buffer[..written].iter().filter(|&&byte| byte == b'\n').count();
        bytes = &bytes[read..];
        if result != DecoderResult::OutputFull {
            return line;
        }
    }
}

fn detect(bytes: &[u8]) -> Result<&'static Encoding, Refusal> {
    let zeros = |parity| bytes.iter().take(4096).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if (even + odd) * 20 > bytes.len().min(4096) && even + odd > 2 {
        return Ok(if odd >= even { UTF_16LE } else { UTF_16BE });
    }
    if str::from_utf8(bytes).is_ok() {
        return Ok(UTF_8);
    }
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len())
    });
    let telling = bytes.split_inclusive(|byte| b"\r\n,;\t".contains(byte)).filter(|piece| !piece.is_ascii());
    let sample: Vec<u8> = telling.take(20_000).flatten().copied().collect();
    let guess = guess(&sample);
    // Mostly UTF-8, or two encodings in one file: any other reading would garble the good part.
    if good > 0 && (good >= bad * 2 && !is_common_chinese(&sample) || is_latin(guess) && has_utf8_piece(&sample)) {
        return Ok(UTF_8);
    }
    let is_chinese = is_common_chinese(&sample);
    let mixes_scripts = |encoding: &'static Encoding| {
        let text: Vec<char> = encoding.decode_without_bom_handling(&sample).0.chars().collect();
        text.windows(2).any(|pair| pair.iter().any(char::is_ascii_lowercase) && !pair.iter().all(char::is_ascii))
    };
    let is_within_words = mixes_scripts(WINDOWS_1252);
    let has_header_in = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&sample);
        text.is_some_and(|text| has_known_header(&text))
    };
    let rival = match guess {
        _ if is_chinese && has_header_in(GBK) => return Ok(GBK),
        _ if has_header_in(SHIFT_JIS) => return Ok(SHIFT_JIS),
        // The languages that are known by their accents are all written in it.
        _ if is_within_words && has_header_in(WINDOWS_1252) => return Ok(WINDOWS_1252),
        _ if is_chinese && (guess == GBK || is_latin(guess) && !is_within_words) => return Ok(GBK),
        // A few characters are too few to tell one East Asian encoding from another.
        _ if is_chinese && !is_within_words && sample.len() < 200 => GBK,
        _ if is_latin(guess) || !guess.is_single_byte() && sample.len() < 200 && mixes_scripts(guess) => WINDOWS_1252,
        _ => return Ok(guess),
    };
    agreeing(guess, rival, &sample)
}

fn guess(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    detector.guess(None, Utf8Detection::Deny)
}

fn is_latin(encoding: &'static Encoding) -> bool {
    let latin = ["windows-1252", "windows-1250", "windows-1254", "windows-1257", "windows-1258"];
    latin.contains(&encoding.name()) || ["ISO-8859-2", "ISO-8859-4", "ISO-8859-13"].contains(&encoding.name())
}

fn has_utf8_piece(sample: &[u8]) -> bool {
    sample.split(|byte| b"\r\n,;\t".contains(byte)).any(|piece| !piece.is_ascii() && str::from_utf8(piece).is_ok())
}

/// Whether it is valid GBK, nearly all of it from the everyday characters of GB 2312.
fn is_common_chinese(sample: &[u8]) -> bool {
    let (mut bytes, mut common, mut rare) = (sample.iter(), 0, 0);
    while let Some(lead) = bytes.find(|byte| !byte.is_ascii()) {
        match (lead, bytes.next()) {
            (0xa1..=0xa3 | 0xb0..=0xf7, Some(0xa1..=0xfe)) => common += 1,
            _ => rare += 1,
        }
    }
    common > rare * 4 && GBK.decode_without_bom_handling_and_without_replacement(sample).is_some()
}

/// Whether all that is not ASCII is a sign such as `£` outside any word. Another encoding would make a letter of it.
fn has_only_lone_signs(text: &str) -> bool {
    let is_sign = |c: char| "£¥€¢§°±©®".contains(c);
    let words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
    words.filter(|word| !word.is_ascii()).all(|word| word.chars().all(is_sign)) && !text.is_ascii()
}

/// `rival` if both read the sample alike. Otherwise only the user can tell.
fn agreeing(guess: &'static Encoding, rival: &'static Encoding, sample: &[u8]) -> Result<&'static Encoding, Refusal> {
    let [guessed, other] = [guess, rival].map(|encoding| encoding.decode_without_bom_handling(sample).0);
    let separators = ['\r', '\n', ',', ';', '\t'];
    let differ = |(guessed, other): &(&str, &str)| guessed != other && !has_only_lone_signs(other);
    let Some((guessed, other)) = guessed.split(separators).zip(other.split(separators)).find(differ) else {
        return Ok(rival);
    };
    let (guess, rival) = (guess.name().to_lowercase(), rival.name().to_lowercase());
    let message = format!(
        "the file's encoding is unclear: it reads {} with {}, and {} with {}",
        quote(other),
        hint::flag("encoding", &rival),
        quote(guessed),
        hint::flag("encoding", &guess),
    );
    Err(Refusal::new(Code::Ambiguous, message))
}
