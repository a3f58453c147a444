//! ecgAware and ecgML as someone might write them from the papers alone.

use sinode_formats::{FileError, Recording};

use crate::xml_support::{any_unit, open_text, samples};

/// Two runs of four samples at 2 Hz, with these limits.
fn study(limits: [u32; 4], scale: &str) -> Result<Recording, FileError> {
    let runs = limits.as_chunks().0.iter().map(|[from, to]| {
        format!("<IntValue><From>{from}</From><To>{to}</To><Data>1 2 3 4</Data>{scale}</IntValue>")
    });
    let document = format!(
        "<ECGStudy studyID='1' studyTimeStamp='2007-05-01T10:00:00' dateTimeZone='GMT-3' \
        alarm='false'><Record><RecordChannel><Channel>II</Channel><Waveform><XValues>\
        <SampleRate unit='Hz'>2</SampleRate></XValues><YValues unit='uV'>{}</YValues>\
        </Waveform></RecordChannel></Record></ECGStudy>",
        runs.collect::<String>()
    );
    open_text(&document, any_unit())
}

#[test]
fn from_and_to_without_a_unit_are_read_in_the_one_that_fits_their_samples() {
    let run = [1.0, 2.0, 3.0, 4.0].map(Some);
    for limits in [[0, 3, 6, 9], [0, 2, 3, 5], [0, 2000, 3000, 5000]] {
        let recording = study(limits, "<Scale>1</Scale>").unwrap();
        assert_eq!(
            samples(&recording, 0),
            [&run[..], &[None; 2], &run].concat()
        );
        assert!(recording.warnings().is_empty(), "{limits:?}");
        let offset = recording.details.start.utc_offset.unwrap();
        assert_eq!(offset.seconds(), -3 * 3600);
    }
    assert!(study([0, 3, 50, 90], "<Scale>1</Scale>").is_err());
}

#[test]
fn a_missing_scale_is_told() {
    assert!(study([0, 3, 4, 7], "").unwrap().warnings()[0].contains("Scale"));
}

#[test]
fn a_gap_that_may_come_of_another_reading_of_the_paper_is_told() {
    let warnings = |duration: &str, from: &str| {
        let document = format!(
            "<ECGRecord><Record><RecordData><Channel>II</Channel><Waveforms><XValues>\
            <Duration>{duration}</Duration><SampleRate>2</SampleRate></XValues>\
            <YValues unit='mV'><RealValue><From>{from}</From><Data>1 2 3 4</Data></RealValue>\
            </YValues></Waveforms></RecordData></Record></ECGRecord>"
        );
        open_text(&document, any_unit())
            .unwrap()
            .warnings()
            .join("")
    };
    assert_eq!(warnings("00:00:02", "00:00:00"), "");
    assert!(warnings("00:00:02", "20:00:00").contains("past its Duration"));
    assert!(warnings("2000", "00:00:00").contains("without a unit"));
}
