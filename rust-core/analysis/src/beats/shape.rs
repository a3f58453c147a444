//! The waveform of one beat, and how alike two are.

use std::ops::Range;

use crate::{
    perception::Perception,
    signal::RATE_HZ,
    statistics::{blend, correlation},
};

const LENGTH: usize = 92;
/// The sample on which the beat lies, 0.3 s in.
const CENTRE: usize = 38;
const P_WAVE: Range<usize> = 4..30;
const QRS: Range<usize> = 26..58;
const T_WAVE: Range<usize> = 54..88;
/// How many samples one beat may be slid along another to fit it best.
const SLIDE: isize = 3;

#[derive(Clone)]
pub(super) struct Shape([f32; LENGTH]);

/// How well one shape's QRS complex fits another's.
#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    pub correlation: f32,
    /// The size of the one over that of the other.
    pub size: f32,
    slide: isize,
}

/// How the rest of a beat compares, once its QRS complex is fitted.
#[derive(Clone, Copy, Default)]
pub(super) struct Likeness {
    pub p_correlation: f32,
    pub t_correlation: f32,
    /// The RMS differences, as shares of the other's QRS complex.
    pub p_difference: f32,
    pub qrs_difference: f32,
    pub t_difference: f32,
}

impl Shape {
    pub(super) fn at(perception: &Perception, time_s: f64) -> Self {
        let position = time_s * RATE_HZ;
        let (first, t) = (position as i64 - CENTRE as i64, position.fract() as f32);
        Self(std::array::from_fn(|index| {
            let [a, b, c, d] = [-1, 0, 1, 2]
                .map(|shift| perception.samples.at(first + index as i64 + shift).band_mv);
            // Catmull-Rom: a straight line would flatten an R wave that is three samples wide.
            b + 0.5
                * t
                * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        }))
    }

    fn part(&self, range: Range<usize>, slide: isize) -> &[f32] {
        &self.0[range.start.saturating_add_signed(slide)..range.end.saturating_add_signed(slide)]
    }

    /// The QRS complex from peak to peak.
    pub(super) fn size_mv(&self) -> f32 {
        let qrs = self.part(QRS, 0).iter().copied();
        (qrs.clone().fold(f32::MIN, f32::max) - qrs.fold(f32::MAX, f32::min)).max(1e-3)
    }

    /// The steepest change in the QRS complex between two samples, as a share of its size.
    pub(super) fn steepness(&self) -> f32 {
        self.part(QRS, 0)
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .fold(0.0, f32::max)
            / self.size_mv()
    }

    pub(super) fn fit(&self, other: &Shape) -> Fit {
        let at = |slide| {
            (
                correlation(self.part(QRS, slide), other.part(QRS, 0)),
                slide,
            )
        };
        // Climbing from no slide finds the best fit at a fraction of the cost of trying all.
        let mut best = at(0);
        for direction in [-1, 1] {
            while (best.1 * direction) < SLIDE && best.1 * direction >= 0 {
                let next = at(best.1 + direction);
                if next.0 <= best.0 {
                    break;
                }
                best = next;
            }
        }
        Fit {
            correlation: best.0,
            size: self.size_mv() / other.size_mv(),
            slide: best.1,
        }
    }

    pub(super) fn likeness(&self, other: &Shape, fit: Fit) -> Likeness {
        let parts =
            |range: Range<usize>| (self.part(range.clone(), fit.slide), other.part(range, 0));
        let correlate = |(own, others)| correlation(own, others);
        let differ = |(own, others): (&[f32], &[f32])| {
            let differences = own.iter().zip(others).map(|(own, other)| own - other);
            let mean = differences.clone().sum::<f32>() / own.len() as f32;
            (differences.map(|value| (value - mean).powi(2)).sum::<f32>() / own.len() as f32).sqrt()
                / other.size_mv()
        };
        Likeness {
            p_correlation: correlate(parts(P_WAVE)),
            t_correlation: correlate(parts(T_WAVE)),
            p_difference: differ(parts(P_WAVE)),
            qrs_difference: differ(parts(QRS)),
            t_difference: differ(parts(T_WAVE)),
        }
    }

    /// Moves `share` of the way toward a shape that has been fitted to this one.
    pub(super) fn absorb(&mut self, other: &Shape, fit: Fit, share: f32) {
        for (index, value) in self.0.iter_mut().enumerate() {
            blend(
                value,
                other.0[index.saturating_add_signed(fit.slide).min(LENGTH - 1)],
                share,
            );
        }
    }
}
