//! From the forest's probabilities to a beat type: first the class, by the cost of being wrong,
//! then the type within the class, by the textbook.

use sinode_ecg::BeatType;

use super::{candidate::Candidate, p_waves::Atria};

/// The forest's outputs, in order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Normal,
    Supraventricular,
    Ventricular,
    Fusion,
    Paced,
    PacedFusion,
    Artefact,
}

pub(super) const CLASSES: [Class; 7] = [
    Class::Normal,
    Class::Supraventricular,
    Class::Ventricular,
    Class::Fusion,
    Class::Paced,
    Class::PacedFusion,
    Class::Artefact,
];

/// The cost of calling a beat of each row's class by each column's. After Rodríguez, Goñi and
/// Illarramendi (2005), a mistake about a ventricular beat costs twice any other, since alarms
/// rest on those. Fusion beats are half ventricular, so that confusion costs little. The second
/// and last rows were set by cross-validation: early beats are rare, and a missed beat can make a
/// false pause.
const COSTS: [[f32; 7]; 7] = [
    [0.0, 1.0, 2.0, 2.0, 1.0, 1.0, 1.0],
    [1.7, 0.0, 2.0, 2.0, 1.7, 1.7, 1.7],
    [2.0, 2.0, 0.0, 2.0, 2.0, 2.0, 2.0],
    [1.0, 1.0, 0.5, 0.0, 1.0, 1.0, 1.0],
    [1.0, 1.0, 2.0, 2.0, 0.0, 0.5, 1.0],
    [1.0, 1.0, 2.0, 2.0, 0.5, 0.0, 1.0],
    [0.5, 0.5, 1.0, 1.0, 0.5, 0.5, 0.0],
];

/// A bundle branch block widens the QRS complex to 120 ms; a single lead shows a little less.
const BLOCK_QRS_S: f32 = 0.105;
/// An escape beat comes at least this much later than usual.
const ESCAPE_TIMING: f32 = 1.15;
/// The ventricles' own pacemaker is slower than 50 bpm.
const VENTRICULAR_ESCAPE_RR_S: f32 = 1.2;
/// A premature beat comes within this share of the interval before it.
const EARLY: f32 = 0.93;
/// A paroxysm is faster than 105 bpm, with intervals under this share of those before it.
const PAROXYSM_RR_S: f32 = 0.57;
const PAROXYSM_JUMP: f32 = 0.77;

/// The class whose expected cost is least.
pub(super) fn cheapest(probabilities: &[f32; 7]) -> Class {
    let cost = |called: &Class| {
        COSTS
            .iter()
            .zip(probabilities)
            .map(|(row, p)| p * row[*called as usize])
            .sum::<f32>()
    };
    CLASSES
        .into_iter()
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .unwrap_or(Class::Normal)
}

/// Overrules the forest in the few cases that it has seen too seldom to learn.
pub(super) fn overrule(probabilities: &mut [f32; 7], beat: &Candidate, atrial_fibrillation: f32) {
    let mut reclass = |from: Class, to: Class| {
        let probability = std::mem::take(&mut probabilities[from as usize]);
        probabilities[to as usize] += probability;
    };
    let on_time = beat.timing.rr_s > EARLY * beat.timing.earlier_rr_s && beat.departure.jump >= 1.0;
    if beat.kinship.is_lone_p_wave(&beat.shape) {
        CLASSES
            .into_iter()
            .for_each(|class| reclass(class, Class::Artefact));
    } else if is_sustained_vt(beat) {
        reclass(Class::Normal, Class::Ventricular);
    } else if is_paroxysmal(beat, atrial_fibrillation) {
        reclass(Class::Normal, Class::Supraventricular);
    } else if on_time {
        reclass(Class::Supraventricular, Class::Normal);
    }
}

/// VT that was there from the start is the patient's usual beat as far as the families know,
/// so only the network can tell it.
fn is_sustained_vt(beat: &Candidate) -> bool {
    let dominant = &beat.kinship.dominant;
    beat.states.tachycardia > 0.7 && dominant.belongs() && dominant.ordinary < 0.25
}

/// Whether a beat belongs to a paroxysm: a regular tachycardia that began with a jump in rate.
/// A few seconds in, its beats look normal to the networks, since none is early any more.
fn is_paroxysmal(beat: &Candidate, atrial_fibrillation: f32) -> bool {
    let (timing, departure) = (&beat.timing, &beat.departure);
    let regular = (timing.rr_s / timing.earlier_rr_s - 1.0).abs() < 0.12;
    let sudden = departure.jump < PAROXYSM_JUMP && departure.beats_since_jump >= 2.0;
    sudden
        && regular
        && timing.rr_s < PAROXYSM_RR_S
        && atrial_fibrillation < 0.5
        && beat.traits.noisy < 0.5
}

pub(super) fn beat_type(
    class: Class,
    beat: &Candidate,
    atria: Atria,
    in_atrial_fibrillation: bool,
) -> BeatType {
    let (family, dominant) = (&beat.kinship.nearest, &beat.kinship.dominant);
    let late = beat.traits.timing >= ESCAPE_TIMING;
    let odd_p_wave = dominant.likeness.p_correlation < 0.0 && dominant.spread.p_correlation > 0.8;
    let shape = if family.belongs() {
        &family.traits
    } else {
        &beat.traits
    };
    let wide = shape.qrs_s >= BLOCK_QRS_S;
    match class {
        Class::Normal if atria == Atria::Silent && late && !in_atrial_fibrillation => {
            BeatType::NodalEscape
        }
        Class::Normal if atria == Atria::Led && late && odd_p_wave => BeatType::AtrialEscape,
        Class::Normal if wide && shape.left_block > 0.5 => BeatType::LeftBundleBranchBlock,
        Class::Normal if wide && shape.right_block > 0.5 => BeatType::RightBundleBranchBlock,
        Class::Normal => BeatType::Normal,
        Class::Supraventricular if dominant.fit.correlation < 0.8 && beat.traits.noisy < 0.5 => {
            BeatType::AberratedAtrialPremature
        }
        Class::Supraventricular => match atria {
            Atria::Led => BeatType::AtrialPremature,
            Atria::Silent => BeatType::NodalPremature,
            Atria::Unknown => BeatType::SupraventricularPremature,
        },
        Class::Ventricular
            if late
                || (beat.timing.rr_s >= VENTRICULAR_ESCAPE_RR_S && beat.traits.timing > 0.9) =>
        {
            BeatType::VentricularEscape
        }
        Class::Ventricular => BeatType::VentricularPremature,
        Class::Fusion => BeatType::Fusion,
        Class::Paced => BeatType::Paced,
        Class::PacedFusion => BeatType::PacedFusion,
        Class::Artefact => BeatType::Artefact,
    }
}
