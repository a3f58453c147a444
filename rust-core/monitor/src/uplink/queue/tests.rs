//! The order and the waits, on a clock that the tests move.

use sinode_ecg::Rhythm;

use super::*;

struct Bench {
    queue: Queue,
    now: Instant,
}

impl Bench {
    /// An id is a rhythm's code, `answer`, or anything else for signal.
    fn new(ids: &[&str]) -> Self {
        let queue = Queue::new(fastrand::Rng::with_seed(1));
        let mut bench = Self {
            queue,
            now: Instant::now(),
        };
        ids.iter().for_each(|id| bench.add(id));
        bench
    }

    fn add(&mut self, id: &str) {
        let priority = match id.parse::<Rhythm>() {
            Ok(rhythm) => Priority::Alarm(rhythm.default_risk_group()),
            Err(_) if id == "answer" => Priority::FollowUp,
            Err(_) => Priority::Signal,
        };
        let message = Pending::fresh(id.into(), priority, [].into(), false);
        self.queue.add(message, self.now);
    }

    /// Waits for the next attempt, which fails so or succeeds. Gives its message and the wait.
    fn attempt(&mut self, failure: Option<&Failure>) -> (String, f64) {
        let began = self.now;
        loop {
            self.queue.advance(self.now, false);
            if let Some(id) = self.queue.next(self.now).map(|next| next.id.clone()) {
                match failure {
                    Some(failure) => drop(self.queue.failed(&id, failure, self.now)),
                    None => self.queue.delivered(&id),
                }
                return (id, (self.now - began).as_secs_f64());
            }
            self.now = self.queue.wake_at(self.now).unwrap();
        }
    }
}

fn down() -> Failure {
    let (center, cause) = Default::default();
    SendError::Unreachable { center, cause }.into()
}

fn busy(retry_after_s: u64) -> Failure {
    Failure {
        error: SendError::Refused { status: 503 },
        retry_after: Some(Duration::from_secs(retry_after_s)),
    }
}

#[test]
fn alarms_go_by_group_then_answers_then_the_rest() {
    let mut bench = Bench::new(&["upload", "answer", "T", "VF", "VT", "ASYS"]);
    let order = [(); 6].map(|()| bench.attempt(None).0);
    assert_eq!(order, ["VF", "ASYS", "VT", "T", "answer", "upload"]);
}

#[test]
fn the_wait_doubles_with_jitter_to_30_s_for_an_urgent_alarm_and_5_min_for_the_rest() {
    for (id, longest) in [("VF", 30.0), ("VT", 30.0), ("T", 300.0), ("upload", 300.0)] {
        let mut bench = Bench::new(&["other", id]);
        bench.attempt(Some(&down()));
        let waits: Vec<f64> = (0..100).map(|_| bench.attempt(Some(&down())).1).collect();
        for (round, wait) in (0..).zip(&waits) {
            let full = (0.5 * 2f64.powi(round)).min(longest);
            assert!((full / 2.0..=full).contains(wait), "{id} {round} {wait}");
        }
        assert!(waits[20..].iter().any(|&wait| wait < 0.6 * longest));
        assert!(waits[20..].iter().any(|&wait| wait > 0.9 * longest));
    }
}

#[test]
fn a_new_alarm_or_the_network_ends_the_wait_but_streaming_does_not() {
    let mut bench = Bench::new(&["T"]);
    (0..20).for_each(|_| drop(bench.attempt(Some(&down()))));
    bench.add("stream");
    assert!(bench.attempt(Some(&down())).1 > 100.0);
    bench.queue.hurry();
    assert_eq!(bench.attempt(Some(&down())), ("T".into(), 0.0));
    bench.add("VF");
    assert_eq!(bench.attempt(Some(&down())), ("VF".into(), 0.0));
    assert!(bench.attempt(None).1 <= 0.5);
}

#[test]
fn retry_after_holds_every_message_but_an_urgent_alarm_for_30_s_at_most() {
    let mut bench = Bench::new(&["VF", "T"]);
    bench.attempt(Some(&busy(7)));
    bench.queue.finish();
    assert_eq!(bench.attempt(Some(&busy(600))), ("VF".into(), 7.0));
    bench.add("answer");
    bench.add("VT");
    let rest = [(); 4].map(|()| bench.attempt(None));
    let expected = [("VT", 0.0), ("VF", 30.0), ("T", 570.0), ("answer", 0.0)];
    assert_eq!(rest, expected.map(|(id, wait)| (id.to_owned(), wait)));
}

#[test]
fn a_message_that_is_always_told_to_come_later_blocks_no_other() {
    let mut bench = Bench::new(&["VF", "T"]);
    (0..3).for_each(|_| drop(bench.attempt(Some(&busy(10)))));
    assert_eq!(bench.attempt(None), ("T".into(), 0.0));
}

#[test]
fn a_new_alarm_does_not_wait_behind_refused_ones() {
    let mut bench = Bench::new(&["VF"]);
    bench.attempt(Some(&SendError::Refused { status: 422 }.into()));
    bench.add("VT");
    assert_eq!(bench.attempt(None), ("VT".into(), 0.0));
    assert_eq!(bench.attempt(None).0, "VF");
}

#[test]
fn without_a_database_old_streaming_is_let_go_but_never_an_alarm() {
    let mut bench = Bench::new(&["T", "answer"]);
    (0..100).for_each(|number| bench.add(&number.to_string()));
    let left = bench.queue.outcome().left;
    assert_eq!(left.len(), 2 + MOST_UNSTORED_SIGNAL);
    assert_eq!(
        [0, 1, 2].map(|at| left[at].id.as_str()),
        ["T", "answer", "80"]
    );
}

#[test]
fn a_long_outage_holds_only_so_many_stored_bodies_in_memory() {
    let mut bench = Bench::new(&[]);
    for number in 0..10 {
        let body = vec![0; MOST_HELD_BYTES / 2].into();
        let message = Pending::fresh(number.to_string(), Priority::FollowUp, body, number != 9);
        bench.queue.add(message, bench.now);
    }
    let held = (0..10).filter(|number| bench.queue.body(&number.to_string()).is_some());
    assert_eq!(held.collect::<Vec<_>>(), [0, 1, 9]);
}

#[test]
fn a_message_that_is_handed_in_twice_goes_once() {
    let mut bench = Bench::new(&["VF", "VF"]);
    bench.attempt(None);
    bench.add("VF");
    assert!(bench.queue.is_empty());
}
