//! Writes the records in `test-data/` from the synthetic patient.

use std::path::Path;

use sinode_formats::{Format, Lead, Recording};
use sinode_sensors::{Heart, Segment, SyntheticPatient};

const RATE_HZ: f64 = 250.0;

fn main() -> anyhow::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data");
    let sinus = |duration_s| Segment::seconds(Heart::Sinus { bpm: 72.0 }, duration_s);
    let vt = Segment::seconds(Heart::VentricularTachycardia { bpm: 170.0 }, 15.0);
    let vf = Segment::seconds(Heart::VentricularFibrillation, 15.0);
    for (name, script) in [
        ("sinus.hea", &[sinus(30.0)][..]),
        ("vt-vf.hea", &[sinus(30.0), vt, vf]),
    ] {
        let microvolts: Vec<f32> = SyntheticPatient::new(script, RATE_HZ, 1)?.collect();
        let mut recording = Recording::new(name);
        recording.add_lead(Lead::new("ECG", "uV", RATE_HZ, 0), microvolts)?;
        recording.write(folder.join(name), Format::Wfdb)?;
    }
    Ok(())
}
