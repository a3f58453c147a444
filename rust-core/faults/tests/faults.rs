//! The quick run of the fault test, and proof that it can fail.

#![cfg(test)]

use std::process::Command;

struct Run {
    has_passed: bool,
    text: String,
}

impl Run {
    fn new(arguments: &str) -> Self {
        let mut program = Command::new(env!("CARGO_BIN_EXE_sinode-faults"));
        let output = program.args(arguments.split(' ')).output().unwrap();
        Self {
            has_passed: output.status.success(),
            text: String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        }
    }

    fn figure(&self, name: &str) -> usize {
        let mut lines = self.text.lines();
        let figure = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        figure.expect(&self.text).parse().unwrap()
    }
}

#[test]
fn no_alarm_is_lost_or_stored_twice_through_kills_and_a_bad_network() {
    let run = Run::new("--kills 50 --paced-kills 6 --jobs 2");
    assert!(run.has_passed, "{}", run.text);
    assert!(run.figure("alarms raised") >= 15, "{}", run.text);
    assert!(run.figure("network faults") >= 10, "{}", run.text);
}

#[test]
fn the_test_fails_when_alarms_are_lost_or_stored_twice() {
    for (sabotage, figure) in [("swallow", "alarms lost"), ("duplicate", "stored twice")] {
        let run = Run::new(&format!(
            "--kills 10 --paced-kills 0 --jobs 2 --sabotage {sabotage}"
        ));
        assert!(!run.has_passed && run.figure(figure) > 0, "{}", run.text);
    }
}
