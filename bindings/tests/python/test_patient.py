"""What the patient does: call for help, answer, describe themselves, and erase a session."""

import sinode
from sinode import AlarmKind, Answer, SimulatedSensor, SinodeError
from support import ARREST, AT_ONCE, PATIENTLY, STARTED_AT, Case, Recorder, center


class PatientTest(Case):
    def test_the_patients_alarm_needs_no_sensor_and_carries_the_context(self):
        heard = Recorder()
        with center() as (address, studies):
            monitor = self.start(heard, center=address)
            cuff = sinode.BloodPressure(systolic_mmhg=95, diastolic_mmhg=60, taken_at=STARTED_AT)
            monitor.set_context(
                sinode.Context(activity="stairs", blood_pressure=cuff, medication=["bisoprolol"])
            )
            monitor.raise_alarm(["dizzy"])
            monitor.network_changed()
            monitor.stop(PATIENTLY)

        [alarm] = heard.alarms()
        self.assertEqual((alarm.kind, alarm.code), (AlarmKind.PATIENT, "PATIENT"))
        self.assertTrue(alarm.urgent)
        root = studies[alarm.id].root
        self.assertEqual(root.get("alarm"), "true")
        names = ["Symptom", "Activity", "SystolicBP", "DiastolicBP", "Medication"]
        self.assertEqual(
            [root.findtext(f".//{name}") for name in names],
            ["dizzy", "stairs", "95", "60", "bisoprolol"],
        )
        with self.assertRaises(SinodeError.Stopped):
            monitor.raise_alarm([])

    def test_an_answer_reaches_the_center_and_names_its_alarm(self):
        heard = Recorder()
        with center() as (address, studies):
            monitor = self.start(heard, center=address)
            SimulatedSensor.synthetic(ARREST, 1).play(monitor, None)
            monitor.catch_up()
            alarm = heard.fibrillation()[0]
            monitor.answer(alarm.id, Answer.FINE)
            monitor.stop(PATIENTLY)

        [answer] = [s.root for s in studies.values() if s.root.get("purpose") == "answerFine"]
        self.assertEqual(answer.find(".//Alarm").get("followUpOf"), alarm.id)

    def test_a_session_with_an_unsent_alarm_is_erased_only_by_force(self):
        monitor = self.start(Recorder())
        monitor.raise_alarm([])
        session = monitor.stop(AT_ONCE).session
        with self.assertRaisesRegex(SinodeError.Database, "unsent"):
            sinode.erase_session(self.database, session)
        sinode.erase_session(self.database, session, force=True)
        with self.assertRaisesRegex(SinodeError.Database, "no session"):
            sinode.erase_session(self.database, session)
