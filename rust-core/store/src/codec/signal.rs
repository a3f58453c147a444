//! Lossless compression of samples: each is predicted from those before, and the error is coded.
//!
//! After the format come the number of runs, which alternate between present and missing samples,
//! and then each run: its length and, if present, its errors.

use super::rice::{Reader, Scale, Writer};

/// The format of samples that are all whole microvolts, as a chest strap's are.
const WHOLE: u8 = 1;
/// The format of any others, which are coded by their bit patterns.
const FLOAT: u8 = 2;
/// The format of samples that are all whole counts of [`COUNT_MICROVOLTS`].
const COUNTS: u8 = 3;
/// The step of a Movesense's converter, 0.3814697265625 µV.
const COUNT_MICROVOLTS: f64 = 3125.0 / 8192.0;
/// More missing samples in a row than any block holds.
const LONGEST_RUN: u64 = 1 << 28;

pub(crate) fn encode(microvolts: &[f32]) -> Vec<u8> {
    let is_exact = |&format: &u8| {
        let comes_back = |sample| to_sample(format, to_integer(format, sample)) == Some(sample);
        (microvolts.iter()).all(|&sample| sample.is_nan() || comes_back(sample))
    };
    let format = [WHOLE, COUNTS].into_iter().find(is_exact).unwrap_or(FLOAT);
    let mut runs: Vec<&[f32]> = microvolts
        .chunk_by(|a, b| a.is_nan() == b.is_nan())
        .collect();
    if microvolts.first().is_some_and(|first| first.is_nan()) {
        runs.insert(0, &[]);
    }

    let mut writer = Writer::new(format);
    let (mut predictor, mut scale) = (Predictor::default(), Scale::default());
    writer.number(runs.len() as u64);
    for run in runs {
        writer.number(run.len() as u64);
        for &sample in run.iter().take_while(|sample| !sample.is_nan()) {
            let value = to_integer(format, sample);
            writer.residual(&mut scale, i64::from(value) - predictor.next());
            predictor.follow(value);
        }
    }
    writer.finish()
}

pub(crate) fn decode(block: &[u8]) -> Option<Vec<f32>> {
    let (format, mut reader) = Reader::new(block)?;
    let (mut predictor, mut scale) = (Predictor::default(), Scale::default());
    let mut microvolts = Vec::new();
    for run in 0..reader.number()? {
        let length = reader.number().filter(|&length| length < LONGEST_RUN)?;
        if run % 2 == 1 {
            microvolts.resize(microvolts.len() + length as usize, f32::NAN);
            continue;
        }
        for _ in 0..length {
            let value = predictor.next().checked_add(reader.residual(&mut scale)?)?;
            let value = i32::try_from(value).ok()?;
            predictor.follow(value);
            microvolts.push(to_sample(format, value)?);
        }
    }
    Some(microvolts)
}

fn to_integer(format: u8, sample: f32) -> i32 {
    match format {
        WHOLE => sample as i32,
        COUNTS => (f64::from(sample) / COUNT_MICROVOLTS).round() as i32,
        _ => in_order(sample.to_bits().cast_signed()),
    }
}

fn to_sample(format: u8, value: i32) -> Option<f32> {
    match format {
        WHOLE => Some(value as f32),
        COUNTS => Some((f64::from(value) * COUNT_MICROVOLTS) as f32),
        FLOAT => Some(f32::from_bits(in_order(value).cast_unsigned())),
        _ => None,
    }
}

/// Turns a float's bits into an integer that rises with the float, and back.
fn in_order(bits: i32) -> i32 {
    if bits < 0 { bits ^ i32::MAX } else { bits }
}

/// Carries on the last slope while that has been the better guess, as on a wave, and repeats the
/// last sample otherwise, as in noise.
#[derive(Default)]
struct Predictor {
    last: i64,
    slope: i64,
    /// By how much carrying on has lately beaten repeating.
    slope_lead: i64,
}

impl Predictor {
    fn next(&self) -> i64 {
        self.last + if self.slope_lead > 0 { self.slope } else { 0 }
    }

    fn follow(&mut self, value: i32) {
        let slope = i64::from(value) - self.last;
        self.slope_lead += slope.abs() - (slope - self.slope).abs() - self.slope_lead / 4;
        (self.last, self.slope) = (value.into(), slope);
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn survives(samples: &[f32]) -> bool {
        let back = decode(&encode(samples)).unwrap();
        let same = |(a, b): (&f32, &f32)| a == b || (a.is_nan() && b.is_nan());
        back.len() == samples.len() && back.iter().zip(samples).all(same)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn whole_and_missing_samples_come_back_exactly(samples in prop::collection::vec(prop_oneof![
            8 => (-300..300).prop_map(|value| value as f32),
            1 => any::<i32>().prop_map(|value| value as f32),
            1 => Just(f32::NAN),
        ], 0..100)) {
            prop_assert!(survives(&samples));
        }

        #[test]
        fn any_floats_come_back_exactly(samples in prop::collection::vec(prop::num::f32::ANY, 0..100)) {
            prop_assert!(survives(&samples));
        }
    }

    #[test]
    fn counts_of_a_movesense_come_back_exactly_and_take_no_more_than_whole_microvolts() {
        let counts = (0..2000).map(|n| (n * n % 97 + n * 60 - 60_000) as f32);
        let whole: Vec<f32> = counts.collect();
        let scaled: Vec<f32> = whole.iter().map(|n| n * (3125.0 / 8192.0)).collect();
        assert!(survives(&scaled));
        assert_eq!(encode(&scaled).len(), encode(&whole).len());
    }

    #[test]
    fn any_changed_bit_or_lost_end_is_noticed() {
        let block = encode(&[5.0, 9.0, -700.0, f32::NAN, 3.0]);
        for bit in 0..block.len() * 8 {
            let mut changed = block.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(decode(&changed), None);
            assert_eq!(decode(&block[..bit / 8]), None);
        }
    }
}
