//! Turns an accelerometer's samples into one level of movement for each second or so.

#[derive(Default)]
pub(crate) struct MotionMeter {
    count: f64,
    sums: [f64; 3],
    sum_of_squares: f64,
}

impl MotionMeter {
    /// Takes samples of x, y and z. Once it has a second of them, gives their RMS about the mean.
    pub fn add(&mut self, rate_hz: f64, milli_g: &[[f64; 3]]) -> Option<f64> {
        for sample in milli_g {
            self.count += 1.0;
            for (sum, value) in self.sums.iter_mut().zip(sample) {
                *sum += value;
                self.sum_of_squares += value * value;
            }
        }
        if self.count < rate_hz {
            return None;
        }
        let Self {
            count,
            sums,
            sum_of_squares,
        } = std::mem::take(self);
        let gravity_squared: f64 = sums.iter().map(|sum| (sum / count).powi(2)).sum();
        Some((sum_of_squares / count - gravity_squared).max(0.0).sqrt())
    }
}
