use crate::{model_of, saved};
use bornite::{Model, Status, decode_text, parse_number, read_text};

const CARD: &str = "# Müller's card, 質量\nBlock MASS\n 6 180 # top\nDECAY 6 1.25\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn a_card_reads_the_same_however_it_was_saved() {
    let mut expected = Model::new();
    expected.set("mass(6)", 180.0).unwrap();
    expected.set("width(6)", 1.25).unwrap();
    let windows = CARD.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let files: [Vec<u8>; _] = [
        CARD.into(),
        CARD.trim_end().into(),
        CARD.replace('\n', "\r").into(),
        CARD.replace('\n', "\r\r\n").into(),
        CARD.replace(' ', "\t").into(),
        CARD.replace(' ', "\u{a0}").into(),
        CARD.replace(' ', "\u{3000}\u{200b}").into(),
        CARD.replace("DECAY", "\u{feff}DECAY").into(),
        CARD.to_uppercase().into(),
        CARD.to_lowercase().into(),
        format!("{windows}\u{1a}").into(),
        format!("{CARD}\0\0\0").into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        // Windows-1252, in which 0x85 is an ellipsis and no line end.
        b"# M\xfcller\x85 6 1\nBlock MASS\n 6 180 # \xe9\nDECAY 6 1.25\n".into(),
    ];
    for (index, content) in files.iter().enumerate() {
        let mut model = Model::new();
        model.read_slha(&saved("saved é (1).DAT", content)).unwrap();
        assert_eq!(model, expected, "file {index}");
    }
    assert_eq!(model_of(&marked), expected);
}

#[test]
fn line_ends_keep_the_line_numbers() {
    assert_eq!(
        decode_text(b"a\r\n\r\nb\rc\n\nd").unwrap(),
        "a\n\nb\nc\n\nd"
    );
    assert_eq!(decode_text("−1".as_bytes()).unwrap(), "-1");
}

#[test]
fn files_that_are_not_plain_text_are_named_as_such() {
    let marked = utf16("\u{feff}Block MASS\n", u16::to_le_bytes);
    for (content, cause) in [
        (b"\x1f\x8b\x08\0".to_vec(), "compressed"),
        (br"{\rtf1\ansi Block MASS}".to_vec(), "rich text"),
        (marked[..marked.len() - 1].to_vec(), "cut short"),
        (utf16(CARD, u16::to_le_bytes), "save it as UTF-8"),
        (utf16(CARD, u16::to_be_bytes), "save it as UTF-8"),
        (utf32("\u{feff}Block", u32::to_le_bytes), "save it as UTF-8"),
        (utf32("\u{feff}Block", u32::to_be_bytes), "save it as UTF-8"),
    ] {
        let error = read_text(&saved("not_text.dat", &content)).unwrap_err();
        assert_eq!(error.status(), Status::FileFormat);
        let message = error.to_string();
        assert!(
            message.contains(cause) && message.contains("not_text.dat"),
            "{message}"
        );
    }
}

#[test]
fn entries_in_another_encoding_are_refused_with_their_line() {
    let marked = utf16("\u{feff}Block MASS\n", u16::to_le_bytes);
    for content in [
        [&marked[..], b" 6 180.\n"].concat(),
        b"Block MASS\n\xa06\xa0180\n".to_vec(),
    ] {
        let error = Model::new().read_slha_from(&content[..]).unwrap_err();
        assert_eq!(error.status(), Status::FileFormat);
        assert!(error.to_string().contains("line 2"), "{error}");
    }
}

#[test]
fn a_file_over_the_limit_is_refused() {
    let path = saved("huge.dat", b"");
    let file = std::fs::File::options().write(true).open(&path).unwrap();
    file.set_len((64 << 20) + 1).unwrap();
    let error = read_text(&path).unwrap_err();
    std::fs::remove_file(&path).unwrap();
    assert!(error.to_string().contains("64 MiB"), "{error}");
}

#[test]
fn numbers_are_read_as_fortran_writes_them() {
    for text in [
        "180", "180.", "+180", "1.8e+02", "1.8E2", "1.8D+02", "1.8d2", ".18q3", "0.18+003",
    ] {
        assert_eq!(parse_number(text), Some(180.0), "{text}");
    }
    assert_eq!(parse_number("-0.25-100"), Some(-0.25e-100));
    for text in [
        "",
        ".",
        "d",
        "1d",
        "d2",
        "1,8",
        "1.8e",
        "1e2d2",
        "nan",
        "inf",
        "1e999",
        "0x10",
        "180-100",
        "1.8-2",
        "1.8e2-100",
        "1.8é00",
        "1 8",
    ] {
        assert_eq!(parse_number(text), None, "{text}");
    }
}
