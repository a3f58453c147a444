//! What the logs and the errors may not hold.

use std::{env, io, process::Command, time::Duration};

use sinode_monitor::{Center, DeliveryState, Event};
use tracing::Level;

use crate::{
    mock::{Mock, reply},
    rig::{INTO_VF, Rig, play},
};

const TOKEN: &str = "s3cret-t0ken";
const NAME: &str = "Zyxwvut";

/// It prints every log line and error of a session whose center repeats all that it is sent.
fn print_a_failing_session() {
    let logs = tracing_subscriber::fmt().with_max_level(Level::TRACE);
    logs.with_writer(io::stdout).init();
    let mut statuses = ["500", "401", "400", "302", "200"].into_iter().cycle();
    let mock = Mock::up(move |post| {
        let status = format!("{} {TOKEN} {NAME}\r\nLocation: /{NAME}", statuses.next()?);
        reply(
            &status,
            &format!("{TOKEN} {}", String::from_utf8_lossy(&post.body)),
        )
    });
    let center = Center::new(&format!("http://{}", mock.address), Some(TOKEN)).unwrap();
    println!("{center} {center:?}");
    let rig = Rig::new();
    let monitor = rig.start(|config| {
        config.center = Some(center);
        config.patient.name = Some(NAME.into());
    });
    play(&monitor, INTO_VF);
    rig.wait_for(|_| mock.posts().len() >= 5);
    let summary = monitor.stop(Duration::from_secs(1)).unwrap();
    assert!(String::from_utf8_lossy(&mock.posts()[0].body).contains(NAME));

    println!("{} {:?}", summary.outbox, summary.outbox);
    for error in rig.events(|event| match event {
        Event::Fault(fault) => Some(format!("{fault} {fault:?}")),
        Event::Delivery {
            state: DeliveryState::Retrying(error),
            ..
        } => Some(format!("{error} {error:?}")),
        _ => None,
    }) {
        println!("{error}");
    }
    for alarm in rig.store().alarms().unwrap() {
        println!("{:?}", alarm.delivery);
    }
}

/// Runs itself in a process of its own, since a process has one logger.
#[test]
fn no_token_or_patient_data_is_in_a_log_or_an_error() {
    if env::var_os("SINODE_TEST_PRINTS").is_some() {
        return print_a_failing_session();
    }
    let output = Command::new(env::current_exe().unwrap())
        .args(["privacy::no_token", "--nocapture"])
        .env("SINODE_TEST_PRINTS", "1")
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{text}");
    assert!(
        text.contains("DEBUG") && text.contains("HTTP 401"),
        "{text}"
    );
    for secret in [TOKEN, NAME, "fibrillation", "ECGStudy"] {
        assert!(!text.contains(secret), "{secret} in {text}");
    }
}
