//! The table that is written, and reading it back.

use sinode_formats::{Format, Lead, Mark, MarkKind, Tier};

use super::*;

fn table(name: &str, rate_hz: f64, samples: &[f32], marks: &[Mark]) -> String {
    let mut recording = Recording::new("r");
    let lead = Lead::new(name, "uV", rate_hz, 0);
    recording.add_lead(lead, samples.to_vec()).unwrap();
    recording.tiers.push(Tier::new(marks.to_vec()));
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("r.csv");
    recording.write(&path, Format::Csv).unwrap();
    fs::read_to_string(path).unwrap()
}

#[test]
fn a_table_has_a_header_and_empty_cells_for_missing_samples() {
    let text = table("II", 250.0, &[f32::NAN, -12.0, 7.0], &[]);
    assert_eq!(text, "time [s],II [uV]\n0.000,\n0.004,-12\n0.008,7\n");
}

#[test]
fn any_rate_comes_back_exactly() {
    for rate_hz in [
        0.5,
        1.0,
        130.0,
        130.06,
        360.0,
        513.625,
        1000.0,
        1000.0 / 7.7,
        44_100.0,
    ] {
        for count in [2, 3, 7, 1500] {
            let samples = vec![5.0; count];
            let read = open(table("II", rate_hz, &samples, &[]));
            assert_eq!(signal(&read), whole(rate_hz, &samples));
        }
    }
}

#[test]
fn formulas_are_defused_and_text_comes_back() {
    let notes = [
        "=1+1",
        "@x",
        "'=",
        "-",
        "V",
        "",
        " a;b,\"c\"\n\\n {1 s}",
        "12",
        "\t+",
    ];
    let marks = notes.iter().zip(0..);
    let marks = marks.map(|(&note, row)| Mark::new(MarkKind::Note(note.into()), f64::from(row)));
    let marks: Vec<_> = marks.collect();
    let text = table("=cmd|\"x\",time", 1.0, &[1.0; 9], &marks);
    let mut reader = csv::ReaderBuilder::new();
    for row in reader
        .has_headers(false)
        .from_reader(text.as_bytes())
        .records()
    {
        assert!(
            !row.unwrap()
                .iter()
                .any(|cell| cell.starts_with(['=', '+', '-', '@', '\t']))
        );
    }
    let read = open(&text);
    assert_eq!(read.leads()[0].name, "=cmd|\"x\",time");
    assert_eq!(
        read.tiers[0]
            .marks()
            .map(Result::unwrap)
            .collect::<Vec<_>>(),
        marks
    );
}
