//! Turns a file's bytes into text, in whichever encoding an editor saved it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// The error completes a sentence that starts with the file's name.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err("is larger than the limit of 4 MiB; split the program, or shorten it");
    }
    let text =
        match (utf32(bytes), Encoding::for_bom(bytes).map(|(marked, _)| marked).or_else(|| unmarked_utf16(bytes))) {
            (Some(text), _) => text,
            (None, Some(encoding)) => encoding.decode(bytes).0.into_owned(),
            (None, None) => mostly_utf8(bytes),
        };
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || controls > 8 + text.len() / 16 || text.starts_with("%PDF-") {
        return Err("is a binary file, not text; save the program as plain text");
    }
    Ok(text)
}

/// Reads UTF-8, and reads each invalid byte as Windows-1252. So a file may be in either encoding, or in a mix of both.
fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Programs are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let mostly = |zero: usize| {
        let ascii = bytes.chunks_exact(2).filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0);
        bytes.len().is_multiple_of(2) && ascii.count() * 4 > bytes.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(zero, _)| mostly(*zero)).map(|(_, encoding)| encoding)
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let read = match bytes.first_chunk()? {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.as_chunks().0.iter().map(|unit| char::from_u32(read(*unit))).collect()
}
