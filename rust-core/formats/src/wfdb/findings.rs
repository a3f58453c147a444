//! Turns what the analyser found into WFDB annotations, which `bxb` and any WFDB viewer read.

use std::collections::BTreeMap;

use sinode_ecg::{Beat, Episode, Rhythm, Span};

use super::Annotation;

/// The subtypes of `~`: a bit for each noisy signal, and all bits when none can be read.
const CLEAN: i8 = 0;
const NOISY: i8 = 1;
const UNREADABLE: i8 = -1;

/// What was found in one lead, in any order.
#[derive(Clone, Copy, Debug)]
pub struct Findings<'a> {
    /// The lead's samples a second.
    pub rate_hz: f64,
    /// The lead's length. No annotation lies outside it.
    pub sample_count: u64,
    /// The beats.
    pub beats: &'a [Beat],
    /// The last state of each episode.
    pub episodes: &'a [Episode],
    /// Where beat types are doubtful.
    pub noisy: &'a [Span],
    /// Where nothing can be read.
    pub unreadable: &'a [Span],
}

impl Findings<'_> {
    fn last_sample(&self) -> i64 {
        self.sample_count.saturating_sub(1) as i64
    }

    fn sample(&self, time_s: f64) -> i64 {
        ((time_s * self.rate_hz).round() as i64).clamp(0, self.last_sample())
    }

    /// Each sample at which the least of the states in force changes, and what it becomes.
    fn changes<T: Copy + Ord>(
        &self,
        states: impl Iterator<Item = (Span, T)>,
    ) -> Vec<(i64, Option<T>)> {
        let mut edges = BTreeMap::<i64, Vec<(T, i32)>>::new();
        for (span, state) in states {
            let (start, end) = (self.sample(span.start_s), self.sample(span.end_s));
            edges.entry(start).or_default().push((state, 1));
            edges.entry(end.max(start)).or_default().push((state, -1));
        }
        let mut in_force = BTreeMap::<T, i32>::new();
        let mut changes = Vec::new();
        for (sample, steps) in edges {
            for (state, step) in steps {
                *in_force.entry(state).or_default() += step;
            }
            in_force.retain(|_, count| *count > 0);
            changes.push((sample, in_force.keys().next().copied()));
        }
        changes.dedup_by_key(|(_, state)| *state);
        if changes.first().is_some_and(|(_, state)| state.is_none()) {
            changes.remove(0);
        }
        changes
    }

    fn rhythm_marks(&self) -> impl Iterator<Item = Annotation> {
        let episodes = self.episodes.iter();
        let changes = self.changes(episodes.map(|e| (e.span(), (e.risk_group, e.rhythm))));
        let mut rhythms: Vec<_> = changes
            .into_iter()
            // An episode that lasts to the end is not followed by normal rhythm.
            .filter(|&(sample, state)| state.is_some() || sample < self.last_sample())
            .map(|(sample, state)| (sample, state.map_or(Rhythm::Normal, |(_, rhythm)| rhythm)))
            .collect();
        // Nothing is called normal before a beat has been seen.
        let beats = self.beats.iter().filter(|b| b.kind.aami_class().is_some());
        if let Some(first_beat) = beats.map(|beat| self.sample(beat.time_s)).min()
            && rhythms.first().is_none_or(|&(start, _)| first_beat < start)
        {
            rhythms.insert(0, (first_beat, Rhythm::Normal));
        }
        rhythms.dedup_by_key(|(_, rhythm)| *rhythm);
        rhythms.into_iter().filter_map(|(sample, rhythm)| {
            let mut mark = Annotation::new(sample, '+')?;
            mark.text = format!("({rhythm}");
            Some(mark)
        })
    }

    fn fibrillation_marks(&self) -> impl Iterator<Item = Annotation> {
        use Rhythm::{VentricularFibrillation, VentricularFlutter};
        let episodes = self.episodes.iter();
        let spans = episodes
            .filter(|e| matches!(e.rhythm, VentricularFibrillation | VentricularFlutter))
            .map(|episode| (episode.span(), ()));
        let changes = self.changes(spans).into_iter();
        changes.filter_map(|(sample, state)| Annotation::new(sample, state.map_or(']', |()| '[')))
    }

    fn quality_marks(&self) -> impl Iterator<Item = Annotation> {
        let unreadable = self.unreadable.iter().map(|&span| (span, UNREADABLE));
        let noisy = self.noisy.iter().map(|&span| (span, NOISY));
        let changes = self.changes(unreadable.chain(noisy)).into_iter();
        changes
            .filter(|&(sample, state)| state.is_some() || sample < self.last_sample())
            .filter_map(|(sample, state)| {
                let mut mark = Annotation::new(sample, '~')?;
                mark.subtype = state.unwrap_or(CLEAN);
                Some(mark)
            })
    }
}

/// Beat types, `+` where the prevailing rhythm changes, `[` and `]` around ventricular
/// fibrillation and flutter, and `~` where the signal's quality changes, sorted by time.
///
/// Where episodes overlap the most dangerous prevails, and between them the rhythm is `(N`.
pub fn beat_annotations(findings: &Findings) -> Vec<Annotation> {
    let beats = findings.beats.iter();
    let beats = beats.filter_map(|b| Annotation::new(findings.sample(b.time_s), b.kind.symbol()));
    let mut annotations: Vec<_> = findings
        .quality_marks()
        .chain(findings.rhythm_marks())
        .chain(findings.fibrillation_marks())
        .chain(beats)
        .collect();
    // The sort is stable, so a change comes before a beat at the same sample.
    annotations.sort_by_key(|annotation| annotation.sample);
    annotations
}

/// `(`, then `p`, `N` or `t` at the peak, then `)` for each wave that was measured, sorted by time.
///
/// Readers pair the brackets by their order, so a wave that runs into the next is cut short.
pub fn wave_annotations(findings: &Findings) -> Vec<Annotation> {
    let mut waves: Vec<_> = findings
        .beats
        .iter()
        .flat_map(|b| [(b.waves.p, 'p'), (b.waves.qrs, 'N'), (b.waves.t, 't')])
        .filter_map(|(wave, symbol)| {
            let times_s = wave.map(|wave| [wave.onset_s, wave.peak_s, wave.end_s])?;
            Some((times_s.map(|time_s| findings.sample(time_s)), symbol))
        })
        .collect();
    waves.sort_by_key(|&([_, peak, _], _)| peak);
    let mut annotations = Vec::new();
    let mut previous_end = 0;
    for (index, &([onset, peak, end], symbol)) in waves.iter().enumerate() {
        let next = waves.get(index + 1);
        let room = next.map_or(end, |&([onset, peak, _], _)| onset.min(peak));
        let (onset, end) = (onset.max(previous_end).min(peak), end.min(room).max(peak));
        for (sample, symbol) in [(onset, '('), (peak, symbol), (end, ')')] {
            annotations.extend(Annotation::new(sample, symbol));
        }
        previous_end = end;
    }
    annotations
}
