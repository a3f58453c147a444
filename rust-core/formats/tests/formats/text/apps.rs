//! Each app's layout.

use sinode_formats::FileErrorKind;

use super::*;

const GERMAN_WATCH: &str = "Name,\nGeburtstag,01.02.1970\nAufzeichnungsdatum,2023-05-06 07:08:09 +0200\n\
    Klassifizierung,Sinusrhythmus\nSymptome,\nSoftwareversion,1.90\nGerät,\"Watch6,2\"\n\
    Messrate,511,562\u{a0}Hertz\n\n\nAbleitung,Ableitung I\nEinheit,µV\n\n-199,83\n12,125\n7\n";

#[test]
fn a_watch_is_read_in_any_language_and_code_page() {
    let russian = GERMAN_WATCH.replace("Hertz", "герц").replace("µV", "мкВ");
    let russian = russian
        .replace("Ableitung", "Отведение")
        .replace("Gerät", "Устройство");
    let files = [
        GERMAN_WATCH.as_bytes().into(),
        encoding_rs::WINDOWS_1252.encode(GERMAN_WATCH).0,
        encoding_rs::WINDOWS_1251.encode(&russian).0,
    ];
    for file in files {
        let recording = open(file);
        assert_eq!(signal(&recording), whole(511.562, &[-199.83, 12.125, 7.0]));
        assert_eq!(recording.leads()[0].name, "I");
        let start = recording.details.start.instant().unwrap();
        assert_eq!(start.to_string(), "2023-05-06T05:08:09Z");
        assert_eq!(recording.details.reports[0].diagnoses, ["Sinusrhythmus"]);
    }
}

#[test]
fn samsungs_millivolts_are_assumed_aloud() {
    let recording = open(
        "Name,A\nGeburtsdatum,1970-02-01\nPuls,61\nKlasse,Sinus\nSymptome,\nSoftware,1.1\n\
        Gerät,SM-R890\nAbtastrate,500.000 Hz\n\n\nAbleitung,EKG\nWerte,\n0,125\n-0,5\n",
    );
    assert_eq!(signal(&recording), whole(500.0, &[125.0, -500.0]));
    assert!(warns(&recording, "--unit"));
}

#[test]
fn an_apps_convention_is_told_and_yields_to_the_flags() {
    let name = "2020-12-06_02-50-10_ECG-data.txt";
    let recording = open_as(name, "4\n-3\n", Hints::default()).unwrap();
    assert_eq!(signal(&recording), whole(130.0, &[4.0, -3.0]));
    assert!(warns(&recording, "--rate") && warns(&recording, "--unit"));
    let recording = open_as(name, "4\n-3\n", hints(250.0, "mV")).unwrap();
    assert_eq!(signal(&recording), whole(250.0, &[4000.0, -3000.0]));
    assert!(recording.warnings().is_empty());
}

#[test]
fn movesense_packets_read_alike_as_csv_and_json() {
    let packets = [1000, 1016, 1032, 1064];
    let csv = packets.map(|t| format!("{t},1024\n,-1024\n")).concat();
    let json = packets.map(|t| format!(r#"{{"ecg":{{"Samples":[1024,-1024],"Timestamp":{t}}}}}"#));
    let (up, down, lost) = (390.625, -390.625, f32::NAN);
    let expected = whole(125.0, &[up, down, up, down, up, down, lost, lost, up, down]);
    for file in [
        format!("timestamp,sample\n{csv}"),
        json.join("\n"),
        format!("{{\"data\":[{}]}}", json.join(",")),
        json.join("\n") + "\n{\"ecg\":{\"Samp",
    ] {
        assert_eq!(signal(&open(&file)), expected, "{file}");
    }
}

#[test]
fn what_cannot_be_known_names_its_flag() {
    for (text, rate, unit) in [
        ("1\n5\n2\n", true, true),
        ("'sample #','MLII'\n0,995\n1,996\n2,990\n", true, true),
        ("ECG (mV)\n1\n5\n", true, false),
        ("time (s),ECG\n0,1\n0.004,5\n", false, true),
    ] {
        let error = refusal(text);
        assert_eq!(error.kind(), FileErrorKind::Ambiguous);
        let named = ["--rate", "--unit"].map(|flag| error.to_string().contains(flag));
        assert_eq!(named, [rate, unit], "{error}");
    }
}

#[test]
fn a_file_of_intervals_names_the_file_with_the_ecg() {
    let text = "Phone timestamp;RR-interval [ms]\n2024-04-25T22:28:51.952;812\n";
    let error = open_as("H10_RR.txt", text, hints(130.0, "uV"))
        .err()
        .unwrap();
    assert!(error.to_string().ends_with("H10_ECG.txt"), "{error}");
}

#[test]
fn real_exports_give_their_rates_and_gaps() {
    let polar = "csv/polar-sensor-logger/Polar_H10_00000000_20240425_222850_ECG.txt";
    for (file, rate_hz, gap_count, first) in [
        ("csv/apple-watch/en-1.csv", 513.625, 0, 27.648),
        (polar, 130.06, 0, 15475.0),
        (
            "csv/polar-sensor-logger/synthetic-gapped.txt",
            130.0,
            2,
            0.0,
        ),
        ("csv/rdsamp/100s-elapsed.csv", 360.0, 0, -145.0),
        ("csv/rdsamp/100s-seconds.csv", 360.0, 0, -145.0),
        ("csv/rdsamp/100s-tabs.txt", 360.0, 0, -145.0),
        ("real-wearable/movesense-a-ECG.csv", 198.95, 7, 0.0),
        (
            "real-wearable/polar-h10-pvc-ecglogger.csv",
            130.16,
            0,
            -98.0,
        ),
    ] {
        let Some(path) = sinode_testkit::data(&format!("formats/{file}")) else {
            return;
        };
        let recording = Recording::open(path).unwrap();
        let (read_hz, samples) = signal(&recording);
        assert!((read_hz - rate_hz).abs() < 0.01, "{file}: {read_hz}");
        assert_eq!(
            (gaps(&recording).len(), samples[0]),
            (gap_count, Some(first)),
            "{file}"
        );
    }
}
