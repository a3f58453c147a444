//! Annotation files, written and read.

use proptest::prelude::*;
use sinode_ecg::BeatType;
use sinode_formats::{
    FileError, FileErrorKind,
    wfdb::{Annotation, Annotations},
};

use crate::{Fixture, seeded};

fn read(bytes: &[u8]) -> Result<Annotations, FileError> {
    Annotations::read(Fixture::new("", bytes).path("r.dat"))
}

fn example() -> Annotations {
    let mut rhythm = Annotation::new(18, '+').unwrap();
    rhythm.text = "(VT".into();
    let mut noise = Annotation::new(70_018, '~').unwrap();
    noise.subtype = -1;
    Annotations {
        rate_hz: None,
        list: vec![rhythm, noise],
    }
}

#[test]
fn annotations_are_written_in_the_words_of_the_format() {
    let words: [u16; 10] = [
        28 << 10 | 18,
        63 << 10 | 3,
        u16::from_le_bytes(*b"(V"),
        u16::from_le_bytes(*b"T\0"),
        59 << 10,
        1,
        4464,
        14 << 10,
        61 << 10 | 255,
        0,
    ];
    assert_eq!(example().to_bytes(), words.map(u16::to_le_bytes).concat());
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    let bytes = example().to_bytes();
    for length in 0..bytes.len() {
        let error = read(&bytes[..length]).unwrap_err();
        assert_eq!(error.kind(), FileErrorKind::Truncated, "{length}");
    }
}

#[test]
fn a_signal_file_is_not_taken_for_annotations() {
    let error = read(&[5, 4, 0, 0, 7, 4]).unwrap_err();
    assert_eq!(error.kind(), FileErrorKind::Malformed);
}

#[test]
fn every_beat_type_has_an_annotation() {
    for kind in BeatType::ALL {
        let annotation = Annotation::new(0, kind.symbol()).unwrap();
        assert_eq!(annotation.symbol(), Some(kind.symbol()));
    }
    assert_eq!(Annotation::new(0, ' '), None);
}

#[test]
fn long_text_is_cut_between_letters() {
    let mut annotations = example();
    annotations.list[0].text = "é".repeat(200);
    let text = &read(&annotations.to_bytes()).unwrap().list[0].text;
    assert_eq!(*text, "é".repeat(127));
}

prop_compose! {
    fn any_annotation()(
        sample in prop_oneof![0..3000_i64, 0..20_000_000_000_i64],
        symbol in prop::sample::select(&['N', 'V', '+', '~', '"', 'r'][..]),
        details in any::<(i8, u8, i8)>(),
        text in "[(A-Zµ]{0,6}",
    ) -> Annotation {
        let mut annotation = Annotation::new(sample, symbol).unwrap();
        (annotation.subtype, annotation.channel, annotation.number) = details;
        annotation.text = text;
        annotation
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_written_is_read_back(
        list in prop::collection::vec(any_annotation(), 0..20),
        rate_hz in prop::option::of(100.0..1000.0),
    ) {
        let annotations = Annotations { rate_hz, list };
        prop_assert_eq!(read(&annotations.to_bytes()).unwrap(), annotations);
    }
}
