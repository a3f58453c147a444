//! One table, saved in many ways, and broken in some.

use super::*;

const CLEAN: &str = "time (s),ECG (µV)\n0.000,-1.5\n0.004,1250.25\n0.008,3\n0.012,4\n";

#[test]
fn every_way_of_saving_gives_the_same_signal() {
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let quoted = german
        .lines()
        .map(|l| format!("\"{}\"\n", l.replace(';', "\",\"")));
    let texts = [
        format!("\u{feff}{CLEAN}"),
        format!("sep=;\n{german}"),
        format!("Night 2, bed 4\n\n{CLEAN}"),
        format!("2024\n{CLEAN}"),
        format!("{CLEAN}0.01"),
        format!("{CLEAN}End of export\n"),
        quoted.collect(),
        german.replace("1250", "1.250"),
        german.replace("1250", "1\u{a0}250"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "  "),
        CLEAN.replace(',', "\u{a0}, "),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\r\n,,\r\n\r\n"),
        CLEAN.replace('-', "\u{2212}"),
        CLEAN.replace("time (s),ECG (µV)", "TIME,ECG\nS,UV"),
    ];
    let mut files = texts.map(String::into_bytes).to_vec();
    let titled = format!("心电图\n{CLEAN}");
    files.push(titled.encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push(titled.encode_utf16().flat_map(u16::to_be_bytes).collect());
    files.push(encoding_rs::WINDOWS_1252.encode(CLEAN).0.into());
    for file in files {
        let text = String::from_utf8_lossy(&file);
        let recording = open_as("a.csv", &file, Hints::default());
        let recording = recording.unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            signal(&recording),
            whole(250.0, &[-1.5, 1250.25, 3.0, 4.0]),
            "{text}"
        );
    }
}

#[test]
fn junk_among_the_rows_is_an_error_with_its_line() {
    for junk in ["0.008,oops", "lost contact"] {
        let error = refusal(&CLEAN.replace("0.008,3", junk).replace('\n', "\r"));
        assert!(error.to_string().contains("line 4"), "{error}");
    }
}

#[test]
fn a_row_cut_off_within_its_stamp_is_a_missing_sample() {
    let recording = open(CLEAN.replace("0.008,3", "0.0"));
    assert_eq!(
        signal(&recording),
        whole(250.0, &[-1.5, 1250.25, f32::NAN, 4.0])
    );
    assert!(warns(&recording, "line 4"));
}

#[test]
fn unquoted_decimal_commas_never_become_columns() {
    for text in [
        "time (ms),ECG (mV)\n0,1,25\n4,1,5\n8,2,75\n",
        "time,ecg,hr,rr\n0,-0,098\n8,0,12\n16,0,25\n",
    ] {
        assert!(refusal(text).to_string().contains("decimal commas"));
    }
}

#[test]
fn a_faulty_first_row_is_not_taken_for_the_header() {
    let error = refusal(&CLEAN.replace("0.000", "#DIV/0!"));
    assert!(error.to_string().contains("line 2"), "{error}");
}

#[test]
fn other_columns_tell_whether_a_mark_groups_thousands() {
    let recording = open("time [s];ECG [uV]\n0,000;15.475\n0,004;17.302\n");
    assert_eq!(signal(&recording), whole(250.0, &[15475.0, 17302.0]));
}

#[test]
fn a_row_of_totals_is_no_sample() {
    let recording = open("index, time [ms], ECG [uV]\n0, 0, 1\n1, 4, 2\n2, 8, 0\nTotal, 12, 3\n");
    assert_eq!(signal(&recording), whole(250.0, &[1.0, 2.0, 0.0]));
    assert!(warns(&recording, "line 5"));
}

#[test]
fn a_spreadsheets_error_is_not_skipped_as_a_comment() {
    let error = refusal("fs = 250\nECG [uV]\n1\n# a comment\n2\n#DIV/0!\n3\n4\n");
    assert!(error.to_string().contains("line 6"), "{error}");
}

#[test]
fn commas_that_a_spreadsheet_adds_after_semicolon_rows_are_ignored() {
    let recording = open("time [s];ecg [uV],,\n0.00;1,,\n0.01;2,,\n0.02;3,,\n");
    assert_eq!(
        signal(&recording),
        (100.0, [1.0, 2.0, 3.0].map(Some).into())
    );
}

#[test]
fn a_watch_form_in_a_cyrillic_code_page_is_read_without_its_personal_rows() {
    let form =
        b"Name,\nSample Rate,512,5 \xe3\xe5\xf0\xf6\n\nLead,I\nUnit,\xec\xea\xc2\n\n-1,5\n2,25\n";
    assert_eq!(signal(&open(form)), (512.5, [-1.5, 2.25].map(Some).into()));
}

#[test]
fn a_unit_that_is_wrong_by_a_thousand_is_doubted() {
    for (unit, is_doubted) in [("uV", true), ("mV", false), ("V", true)] {
        let table = format!("ECG [{unit}]\n{}", "0.1\n1.2\n".repeat(500));
        let recording = open_as("a.csv", table, hints(130.0, "")).unwrap();
        let mut reader = recording.read_lead(None).unwrap();
        reader.read_to_end().unwrap();
        assert_eq!(
            reader.warnings().concat().contains("check its unit"),
            is_doubted
        );
    }
}
