//! Small summaries of a few numbers.

/// The latest `N` values of a series.
pub(crate) struct Recent<const N: usize> {
    /// Newest first.
    values: [f32; N],
    count: usize,
}

impl<const N: usize> Default for Recent<N> {
    fn default() -> Self {
        Self {
            values: [0.0; N],
            count: 0,
        }
    }
}

impl<const N: usize> Recent<N> {
    pub(crate) fn push(&mut self, value: f32) {
        self.values.copy_within(..N - 1, 1);
        self.values[0] = value;
        self.count = N.min(self.count + 1);
    }

    /// At most `count` values, newest first.
    pub(crate) fn latest(&self, count: usize) -> &[f32] {
        &self.values[..count.min(self.count)]
    }

    /// The value that `share` of the latest `count` lie below.
    pub(crate) fn quantile(&self, count: usize, share: f32) -> Option<f32> {
        let mut values = self.values;
        quantile(&mut values[..count.min(self.count)], share)
    }

    pub(crate) fn mean(&self, count: usize) -> Option<f32> {
        let values = self.latest(count);
        (!values.is_empty()).then(|| values.iter().sum::<f32>() / values.len() as f32)
    }

    /// The size that `share` of the differences between values `lag` apart lie below.
    pub(crate) fn change(&self, count: usize, lag: usize, share: f32) -> Option<f32> {
        let values = self.latest(count);
        let pairs = values.len().checked_sub(lag)?;
        let mut changes = [0.0; N];
        (0..pairs).for_each(|index| changes[index] = (values[index] - values[index + lag]).abs());
        quantile(&mut changes[..pairs], share)
    }
}

fn quantile(values: &mut [f32], share: f32) -> Option<f32> {
    let index = (values.len().checked_sub(1)? as f32 * share + 0.5) as usize;
    Some(*values.select_nth_unstable_by(index, f32::total_cmp).1)
}

/// Pearson's correlation; zero if either is flat.
pub(crate) fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let count = a.len() as f32;
    let (mean_a, mean_b) = (a.iter().sum::<f32>() / count, b.iter().sum::<f32>() / count);
    let (mut ab, mut aa, mut bb) = (0.0, 0.0, 0.0);
    for (a, b) in a.iter().zip(b) {
        let (a, b) = (a - mean_a, b - mean_b);
        ab += a * b;
        aa += a * a;
        bb += b * b;
    }
    ab / (aa * bb + 1e-12_f32).sqrt()
}

/// Moves a running mean `share` of the way to `value`.
pub(crate) fn blend(mean: &mut f32, value: f32, share: f32) {
    *mean += share * (value - *mean);
}
