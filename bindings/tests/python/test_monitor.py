"""The monitor as an app meets it. `cargo test -p sinode-bindgen` builds `sinode` and runs this."""

import contextlib
import io
import json
import math
import tempfile
import threading
import unittest
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from xml.etree import ElementTree

import sinode
from sinode import Event, Heart, RadioEvent, Segment, SimulatedSensor, SinodeError

STARTED_AT = datetime(2030, 1, 2, 3, 4, 5, tzinfo=UTC)
AT_ONCE = timedelta(0)
PATIENTLY = timedelta(seconds=60)
SINUS = Segment(heart=Heart.SINUS(bpm=72), duration_s=30)
ARREST = [SINUS, Segment(heart=Heart.VENTRICULAR_FIBRILLATION(), duration_s=20)]


class Recorder(sinode.Listener):
    def __init__(self, throws=False):
        self.events = []
        self.throws = throws

    def on_event(self, event):
        self.events.append(event)
        if self.throws:
            raise RuntimeError("a bug in the app")

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def fibrillation(self):
        alarms = [event.alarm for event in self.of(Event.ALARM_RAISED)]
        return [alarm for alarm in alarms if alarm.rhythm in ("VF", "VFL")]


@dataclass
class Study:
    authorization: str
    root: ElementTree.Element


@contextlib.contextmanager
def center():
    """A center on loopback, and the studies that it has acknowledged, by id."""
    studies = {}

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            key = self.headers["Idempotency-Key"]
            if self.path == "/v1/studies":
                studies[key] = Study(self.headers["Authorization"], ElementTree.fromstring(body))
            self.send_response(201)
            self.end_headers()
            self.wfile.write(json.dumps({"id": key}).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield sinode.Center(f"http://127.0.0.1:{server.server_port}", "token"), studies
        finally:
            server.shutdown()


def be_the_radio(monitor, sensor, change=lambda event: event):
    """Carries requests and events across the boundary, as a phone's Bluetooth code does."""
    while True:
        monitor.catch_up()
        while request := monitor.radio_request(AT_ONCE):
            sensor.request(request)
        if not (timed := sensor.next_event()):
            return
        monitor.radio_event(timed.now, change(timed.event))


class MonitorTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.database = str(Path(folder.name) / "sinode.db")

    def start(self, listener, **changes):
        config = dict(database=self.database, started_at=STARTED_AT, clock_at_start=AT_ONCE)
        return sinode.Monitor(sinode.Config(**{**config, **changes}), listener)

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
