"""The monitor as an app meets it. `cargo test -p sinode-bindgen` builds `sinode` and runs this."""

import contextlib
import io
import math
import threading

import sinode
from sinode import Event, Heart, RadioEvent, Segment, SimulatedSensor, SinodeError
from support import (
    ARREST,
    AT_ONCE,
    PATIENTLY,
    SINUS,
    STARTED_AT,
    Case,
    Recorder,
    be_the_radio,
    center,
)


class MonitorTest(Case):
    def test_fibrillation_reaches_the_listener_and_the_center_with_its_position(self):
        heard = Recorder()
        with center() as (address, studies):
            patient = sinode.Patient(name="Zoë <Test>", birth_date="1950-12-31")
            monitor = self.start(heard, center=address, patient=patient)
            monitor.set_position(sinode.Position(latitude=43.31, longitude=-1.98, accuracy_m=12))
            be_the_radio(monitor, SimulatedSensor.synthetic(ARREST, 1))
            summary = monitor.stop(PATIENTLY)

        self.assertTrue(heard.fibrillation())
        alarm = heard.fibrillation()[0]
        self.assertEqual((alarm.risk_group, alarm.urgent, alarm.position.accuracy_m), (1, True, 12))
        self.assertTrue(30 < alarm.raised_s <= 42, alarm.raised_s)
        self.assertAlmostEqual(
            (alarm.raised_at - STARTED_AT).total_seconds(), alarm.raised_s, delta=1
        )
        self.assertIn(alarm.id, [event.id for event in heard.of(Event.ALARM_DELIVERED)])
        self.assertEqual((summary.outbox.waiting, summary.lost, summary.fault), ([], [], None))

        study = studies[alarm.id]
        self.assertEqual(study.authorization, "Bearer token")
        self.assertEqual(study.root.get("studyLocation"), "43.31,-1.98")
        self.assertIn("Zoë <Test>", "".join(study.root.itertext()))

    def test_sinus_rhythm_shows_its_rate_and_raises_nothing(self):
        heard = Recorder()
        monitor = self.start(heard)
        self.assertTrue(SimulatedSensor.synthetic([SINUS], 1).play(monitor, None))
        self.assertEqual(monitor.stop(AT_ONCE).alarms, 0)

        cycles = [event.cycle for event in heard.of(Event.FINDINGS)]
        self.assertEqual(cycles[10].quality, sinode.SignalQuality.GOOD)
        self.assertAlmostEqual(cycles[10].heart_rate_bpm, 72, delta=4)
        self.assertEqual({beat.symbol for cycle in cycles for beat in cycle.beats}, {"N"})

    def test_a_listener_that_throws_stops_nothing_and_the_alarm_is_kept_for_later(self):
        heard = Recorder(throws=True)
        with contextlib.redirect_stderr(io.StringIO()):
            monitor = self.start(heard)
            SimulatedSensor.synthetic(ARREST, 2).play(monitor, None)
            summary = monitor.stop(AT_ONCE)

        self.assertEqual(
            sum(len(event.strip.microvolts) for event in heard.of(Event.SIGNAL)), 50 * 130
        )
        self.assertTrue(heard.fibrillation())
        self.assertIn(heard.fibrillation()[0].id, summary.outbox.waiting)
        with center() as (address, studies):
            self.assertEqual(sinode.flush(self.database, address, PATIENTLY).waiting, [])
        self.assertEqual(set(studies), set(summary.outbox.waiting))

    def test_missing_signal_is_a_gap_between_strips(self):
        heard = Recorder()
        monitor = self.start(heard)
        SimulatedSensor.recorded([0.0] * 500 + [math.nan] * 300 + [0.0] * 200, 100).play(
            monitor, None
        )
        self.assertAlmostEqual(monitor.stop(AT_ONCE).duration_s, 10)
        self.assertEqual(
            [event for event in heard.of(Event.SIGNAL) if 5 < event.strip.start_s < 7.5], []
        )

    def test_uuids_are_understood_as_core_bluetooth_writes_them(self):
        def shorten(uuid):
            return (uuid[4:8] if uuid.endswith("00805f9b34fb") else uuid).upper()

        def as_on_ios(event):
            for found in getattr(event, "characteristics", []):
                found.service, found.uuid = shorten(found.service), shorten(found.uuid)
            return event

        heard = Recorder()
        monitor = self.start(heard)
        be_the_radio(monitor, SimulatedSensor.recorded([0.0] * 100, 100), as_on_ios)
        monitor.stop(AT_ONCE)
        self.assertEqual(heard.of(Event.SENSOR_DESCRIBED)[0].device.model, "H10 (simulated)")
        self.assertEqual(heard.of(Event.SENSOR_BATTERY)[0].percent, 100)
        self.assertEqual(heard.of(Event.SENSOR_CHANGED)[-1].status, sinode.SensorStatus.STREAMING)

    def test_a_radio_failure_is_told_as_a_fault_of_the_sensor(self):
        heard = Recorder()
        monitor = self.start(heard)
        self.assertEqual(monitor.radio_request(PATIENTLY), sinode.RadioRequest.CONNECT())
        monitor.radio_event(AT_ONCE, RadioEvent.FAILED(error=sinode.RadioError.NOT_PAIRED()))
        monitor.stop(AT_ONCE)
        [raised] = heard.of(Event.FAULT_RAISED)
        self.assertEqual(raised.fault.part, sinode.Part.SENSOR)
        self.assertIn("pair it", raised.fault.text)

    def test_an_interrupt_ends_a_simulation(self):
        monitor = self.start(Recorder())
        sensor = SimulatedSensor.synthetic([Segment(heart=Heart.SINUS(bpm=72), duration_s=3600)], 1)
        threading.Timer(0.05, sensor.interrupt).start()
        self.assertFalse(sensor.play(monitor, 1.0))
        monitor.stop(AT_ONCE)

    def test_errors_are_typed_and_name_their_cause(self):
        monitor = self.start(Recorder())
        bad_uuid = RadioEvent.WRITTEN(characteristic=sinode.Characteristic(service="x", uuid="y"))
        for words, call in [
            ("latitude", lambda: monitor.set_position(sinode.Position(latitude=91, longitude=0))),
            ("UUID", lambda: monitor.radio_event(AT_ONCE, bad_uuid)),
            ("time zone", lambda: self.start(Recorder(), time_zone="Nowhere")),
            (
                "date",
                lambda: self.start(Recorder(), patient=sinode.Patient(birth_date="31/12/1950")),
            ),
            ("web address", lambda: sinode.Center("center", None)),
            ("PEM", lambda: sinode.Center("https://localhost", None).with_ca("no certificate")),
            ("id of an alarm", lambda: monitor.answer("x", sinode.Answer.FINE)),
            ("too long", lambda: monitor.set_context(sinode.Context(activity="x" * 201))),
            ("scenario", lambda: SimulatedSensor.synthetic([SINUS], 1, "sensor = 1")),
            ("sampling rate", lambda: SimulatedSensor.recorded([], 50)),
            (
                "heart rate",
                lambda: SimulatedSensor.synthetic(
                    [Segment(heart=Heart.SINUS(bpm=0), duration_s=1)], 1
                ),
            ),
            ("speed", lambda: SimulatedSensor.synthetic([SINUS], 1).play(monitor, 0.0)),
        ]:
            with self.subTest(words), self.assertRaisesRegex(SinodeError.InvalidInput, words):
                call()
        with self.assertRaises(SinodeError.Database):
            self.start(Recorder(), database=self.database + "/below-a-file.db")

        self.assertTrue(monitor.is_running())
        monitor.stop(AT_ONCE)
        with self.assertRaises(SinodeError.Stopped):
            monitor.stop(AT_ONCE)
