//! The one pass over the beats, which decides what each of them counts towards.

use sinode_ecg::{AamiClass, Beat, BeatType, Rhythm, Span};

use super::{
    Fibrillation, Figures, Period, calendar,
    ectopy::Groups,
    intervals::{NormalIntervals, RecentRate},
    periods::{MeanRate, Measured, Periods},
    review::Corrections,
    spans::{SAME_TIME_S, Spans, longest},
};
use crate::History;

/// 2 s, the usual Holter limit, less a little so that rounding does not put exactly 2 s under it.
pub(crate) const PAUSE_S: f64 = 1.999_999;
/// How far an episode may reach past the beats at its ends.
const EPISODE_MARGIN_S: f64 = 0.2;
const ATRIAL_CHAOS: &[Rhythm] = &[Rhythm::AtrialFibrillation, Rhythm::AtrialFlutter];
/// Rhythms in which beats of a normal shape do not come from the sinus node.
const NOT_SINUS: &[Rhythm] = &[
    Rhythm::AtrialFibrillation,
    Rhythm::AtrialFlutter,
    Rhythm::SupraventricularTachycardia,
    Rhythm::Nodal,
    Rhythm::Paced,
];

pub(super) struct Pass {
    corrections: Corrections,
    not_sinus: Spans,
    without_p_waves: Spans,
    /// The whole, the hours, the days and the trend.
    periods: [Periods; 4],
    /// V and S.
    groups: [Groups; 2],
    last: Option<Beat>,
    rate: RecentRate,
    normal_intervals: NormalIntervals,
    rate_in_af: MeanRate,
    paced_beats: u64,
    longest_pause: Option<Span>,
    /// For each pause or asystole found, whether the beats have measured it.
    silence_is_measured: Vec<bool>,
}

impl Pass {
    pub fn new(history: &History, duration_s: f64) -> Self {
        let corrections = Corrections::new(history);
        let gaps: Spans = history.gaps.iter().copied().collect();
        let (blind, af) = (&corrections.blind, &corrections.atrial_fibrillation);
        let readable_af: Spans = af.all().iter().flat_map(|&s| blind.outside(s)).collect();
        let empty = |span: Span| Period {
            start_s: span.start_s,
            end_s: span.end_s,
            wear_s: (span.duration_s() - gaps.seconds_in(span)).max(0.0),
            analysable_s: (span.duration_s() - blind.seconds_in(span)).max(0.0),
            af_s: readable_af.seconds_in(span),
            ..Period::default()
        };
        let ends = [
            vec![duration_s],
            calendar::hours(&history.clock, duration_s),
            calendar::days(&history.clock, duration_s),
            calendar::trend(duration_s),
        ];
        Self {
            not_sinus: Spans::in_rhythm(history, NOT_SINUS),
            without_p_waves: Spans::in_rhythm(history, ATRIAL_CHAOS),
            periods: ends.map(|ends| Periods::new(ends, empty)),
            groups: [AamiClass::V, AamiClass::S].map(Groups::new),
            last: None,
            rate: RecentRate::default(),
            normal_intervals: NormalIntervals::default(),
            rate_in_af: MeanRate::default(),
            paced_beats: 0,
            longest_pause: None,
            silence_is_measured: vec![false; corrections.silences.all().len()],
            corrections,
        }
    }

    pub fn add(&mut self, mut beat: Beat) {
        self.corrections.apply(&mut beat);
        match beat.kind {
            BeatType::Artefact => return,
            BeatType::FlutterWave => return self.last = None,
            BeatType::Paced | BeatType::PacedFusion => self.paced_beats += 1,
            _ => {}
        }
        let last = self.last.replace(beat);
        let interval = last.and_then(|last| interval(&last, &beat));
        beat.rr_s = interval.map(|interval| interval.duration_s());
        let both_normal = is_normal(&beat) && last.is_some_and(|last| is_normal(&last));

        let nn = interval.filter(|&interval| {
            both_normal && interval.duration_s() < PAUSE_S && !self.not_sinus.overlaps(interval)
        });
        self.normal_intervals.follow(nn.map(|nn| nn.duration_s()));
        if let Some(interval) = interval {
            self.add_interval(interval);
        }
        let measured = Measured {
            beat: &beat,
            rate: self.rate.follow(interval),
            waves: self.waves(&beat, both_normal),
        };
        for periods in &mut self.periods {
            periods.add(&measured);
        }
        self.follow_groups(Some(&beat));
    }

    fn waves(&self, beat: &Beat, follows_normal: bool) -> [Option<f64>; 4] {
        if !is_normal(beat) {
            return [None; 4];
        }
        let pr_s = beat.pr_s();
        let pr_s = pr_s.filter(|_| !self.without_p_waves.contains(beat.time_s));
        // The pause after an ectopic beat would correct QT for a rate that the heart never had.
        let qtc_s = beat.qtc_s().filter(|_| follows_normal);
        let [pr, qrs, qtc] = [pr_s, beat.qrs_s(), qtc_s].map(|s| s.map(|s| s * 1e3));
        [pr, qrs, qtc, beat.st_microvolts.map(f64::from)]
    }

    fn add_interval(&mut self, interval: Span) {
        let af = &self.corrections.atrial_fibrillation;
        if af.contains(interval.start_s) && af.contains(interval.end_s) {
            self.rate_in_af.add(interval.duration_s());
        }
        if interval.duration_s() >= PAUSE_S {
            self.add_pause(interval);
        }
        let silences = self.corrections.silences.overlapping(Span {
            start_s: interval.start_s + EPISODE_MARGIN_S,
            end_s: interval.end_s - EPISODE_MARGIN_S,
        });
        self.silence_is_measured[silences].fill(true);
    }

    fn add_pause(&mut self, pause: Span) {
        self.longest_pause = longest(self.longest_pause.into_iter().chain([pause]));
        self.count_at(pause.start_s, |period| period.pauses += 1);
    }

    fn follow_groups(&mut self, beat: Option<&Beat>) {
        for index in 0..self.groups.len() {
            let class = self.groups[index].class;
            if let Some(group) = self.groups[index].follow(beat) {
                self.count_at(group.span.start_s, |period| match (class, group.beats) {
                    (_, 1) => {}
                    (AamiClass::V, 2) => period.v_couplets += 1,
                    (AamiClass::V, _) => period.v_runs += 1,
                    (_, 2) => period.s_couplets += 1,
                    (_, _) => period.s_runs += 1,
                });
            }
        }
    }

    fn count_at(&mut self, time_s: f64, count: impl Fn(&mut Period)) {
        let periods = self.periods.iter_mut();
        periods.filter_map(|p| p.at(time_s)).for_each(count);
    }

    /// An asystole that no beat ends must not leave a report that says "no pauses".
    fn add_unmeasured_silences(&mut self) {
        let Corrections {
            silences, blind, ..
        } = &self.corrections;
        let pauses: Vec<Span> = std::iter::zip(silences.all(), &self.silence_is_measured)
            .filter(|&(_, &is_measured)| !is_measured)
            .filter_map(|(&silence, _)| longest(blind.outside(silence)))
            .filter(|pause| pause.duration_s() >= PAUSE_S)
            .collect();
        pauses.into_iter().for_each(|pause| self.add_pause(pause));
    }

    pub fn finish(mut self) -> Figures {
        self.follow_groups(None);
        self.add_unmeasured_silences();
        let [mut whole, hours, days, trend] = self.periods.map(Periods::finish);
        let whole = whole.pop().unwrap_or_default();
        let [mut ventricular, mut supraventricular] = self.groups.map(|groups| groups.ectopy);
        ventricular.burden_percent = percent(whole.v_beats as f64, whole.beats as f64);
        supraventricular.burden_percent = percent(whole.s_beats as f64, whole.beats as f64);
        let af = self.corrections.atrial_fibrillation.all();
        Figures {
            ventricular,
            supraventricular,
            paced_beats: self.paced_beats,
            fibrillation: Fibrillation {
                burden_percent: percent(whole.af_s, whole.analysable_s),
                episodes: af.len() as u64,
                longest: longest(af.iter().copied()),
                mean_bpm: self.rate_in_af.bpm(),
            },
            longest_pause: self.longest_pause,
            variability: self.normal_intervals.variability(),
            whole,
            hours,
            days,
            trend,
        }
    }
}

/// The time between two beats, if the second was measured from the first. It was not if beats
/// between them have been deleted.
fn interval(last: &Beat, beat: &Beat) -> Option<Span> {
    let (start_s, end_s) = (last.time_s, beat.time_s);
    let agrees = (end_s - start_s - beat.rr_s?).abs() <= SAME_TIME_S;
    (agrees && end_s > start_s).then_some(Span { start_s, end_s })
}

/// Escape beats are in AAMI's class N too, but do not come from the sinus node.
fn is_normal(beat: &Beat) -> bool {
    matches!(
        beat.kind,
        BeatType::Normal | BeatType::LeftBundleBranchBlock | BeatType::RightBundleBranchBlock
    )
}

fn percent(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| (100.0 * part / whole).min(100.0))
}
