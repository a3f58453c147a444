"""Faults of the sensor and the disk, as an app meets them."""

from datetime import timedelta

import sinode
from sinode import AlarmKind, Event, Heart, Segment, SensorStatus, SimulatedSensor
from support import ARREST, AT_ONCE, SINUS, Case, Recorder, be_the_radio

OUT_OF_RANGE = """
[[event]]
kind = "out_of_range"
at_s = 10
for_s = 70
"""


class FaultTest(Case):
    def test_a_lost_sensor_is_an_alarm_until_the_monitor_has_reconnected_by_itself(self):
        heard = Recorder()
        monitor = self.start(heard)
        script = [Segment(heart=Heart.SINUS(bpm=72), duration_s=160)]
        be_the_radio(monitor, SimulatedSensor.synthetic(script, 1, OUT_OF_RANGE))
        self.assertAlmostEqual(monitor.stop(AT_ONCE).duration_s, 160, delta=2)

        statuses = [event.status for event in heard.of(Event.SENSOR_CHANGED)]
        self.assertIn(SensorStatus.STREAMING, statuses[statuses.index(SensorStatus.LOST) :])
        [alarm] = heard.alarms()
        self.assertEqual((alarm.kind, alarm.code), (AlarmKind.TECHNICAL, "SENSOR_LOST"))
        self.assertEqual([event.id for event in heard.of(Event.ALARM_CLEARED)], [alarm.id])

    def test_a_tick_after_sleep_tells_that_no_sensor_was_found(self):
        heard = Recorder()
        monitor = self.start(heard)
        monitor.tick(timedelta(minutes=2))
        monitor.stop(AT_ONCE)
        self.assertEqual([alarm.code for alarm in heard.alarms()], ["SENSOR_LOST"])

    def test_a_scenario_picks_the_sensor(self):
        heard = Recorder()
        monitor = self.start(heard)
        SimulatedSensor.synthetic(ARREST, 1, 'sensor = "movesense"').play(monitor, None)
        monitor.stop(AT_ONCE)
        self.assertAlmostEqual(heard.of(Event.SIGNAL)[0].strip.rate_hz, 128, delta=0.5)
        self.assertTrue(heard.fibrillation())

    def test_a_quota_that_cannot_be_met_is_told(self):
        heard = Recorder()
        monitor = self.start(heard, quota=sinode.Quota(max_bytes=1))
        SimulatedSensor.synthetic([SINUS], 1).play(monitor, None)
        monitor.stop(AT_ONCE)
        self.assertIn("quota", " ".join(event.fault.text for event in heard.of(Event.FAULT_RAISED)))
