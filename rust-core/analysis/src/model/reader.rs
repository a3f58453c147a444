//! Reads the little-endian numbers that a model file consists of.

use ndarray::Array2;

pub(super) struct Reader<'a>(pub &'a [u8]);

impl Reader<'_> {
    fn word(&mut self) -> Option<[u8; 4]> {
        let (word, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*word)
    }

    pub(super) fn size(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(self.word()?) as usize)
    }

    pub(super) fn float(&mut self) -> Option<f32> {
        Some(f32::from_le_bytes(self.word()?))
    }

    /// A count, then that many items.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        (0..self.size()?).map(|_| item(self)).collect()
    }

    /// Rows, columns, then the values row by row.
    pub(super) fn matrix(&mut self) -> Option<Array2<f32>> {
        let (rows, columns) = (self.size()?, self.size()?);
        let values = (0..rows * columns)
            .map(|_| self.float())
            .collect::<Option<_>>()?;
        Array2::from_shape_vec((rows, columns), values).ok()
    }
}
