//! Records of several segments, made here.

use std::fs;

use sinode_formats::{FileErrorKind::Malformed, Recording};

use super::assert_says;
use crate::{Fixture, format_16, present};

fn variable(second: &str) -> Fixture {
    let fixture = Fixture::new(
        "r/4 2 100 5\nlayout 0\na 2\n~ 1\nb 2\n",
        &format_16(&[1, 2, 3, 4]),
    );
    for (name, text) in [
        (
            "layout.hea",
            "layout 2 100 0\n~ 0 1/uV 16 0 0 0 0 I\n~ 0 1/uV 16 0 0 0 0 II\n",
        ),
        (
            "a.hea",
            "a 2 100 2\nr.dat 16 1/uV 16 0 0 0 0 II\nr.dat 16 1/uV 16 0 0 0 0 I\n",
        ),
        ("b.hea", second),
    ] {
        fs::write(fixture.path(name), text).unwrap();
    }
    fixture
}

#[test]
fn segments_are_matched_by_name_each_with_its_own_gain_and_unit() {
    let fixture = variable("b 1 100 2\nr.dat 16 100(1)/mV 16 0 0 0 0 II\n# moved\n");
    let read = |lead| present(&fixture.read(Some(lead)).unwrap());
    assert_eq!(read("I"), [Some(2.0), Some(4.0), None, None, None]);
    assert_eq!(
        read("II"),
        [Some(1.0), Some(3.0), None, Some(0.0), Some(10.0)]
    );
    let recording = Recording::open(fixture.path("r")).unwrap();
    assert_eq!(
        [0, 1].map(|lead| recording.leads()[lead].step),
        [Some(1.0), None]
    );
    assert_eq!(recording.files().len(), 5);
    assert_eq!(recording.details.comments, ["moved"]);
}

#[test]
fn a_segment_that_contradicts_its_record_is_refused() {
    for (second, words) in [
        ("b 1 200 2\nr.dat 16 1/uV 16 0 0 0 0 II\n", "rate"),
        ("b 1 100 3\nr.dat 16 1/uV 16 0 0 0 0 II\n", "length"),
        ("b 1 100 2\nr.dat 16 1/mmHg 16 0 0 0 0 II\n", "unit"),
        (
            "b 1 100 2\nr.dat 16x2 1/uV 16 0 0 0 0 II\n",
            "samples a frame",
        ),
        (
            "b 1 100 2\nr.dat 16 1/uV 16 0 0 0 0 V\n",
            "choice of signals",
        ),
        ("b/1 1 100 2\nb 2\n", "has segments itself"),
    ] {
        assert_says(&variable(second).read(None).unwrap_err(), Malformed, words);
    }
}
