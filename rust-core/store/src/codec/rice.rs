//! Rice codes whose parameter follows the size of the latest values, and the bits that carry them.

/// A quotient this large is written as an escape, a width and plain bits.
const ESCAPE: u32 = 12;

/// The recent size of one series of values. Writer and reader each keep one, in step.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    /// Four times a running mean. It forgets quickly, since a QRS complex is only a few samples.
    sum: u64,
}

impl Scale {
    fn bits(self) -> u32 {
        (self.sum / 4).max(1).ilog2()
    }

    fn follow(&mut self, value: u64) {
        self.sum = self.sum - self.sum / 4 + value.min(1 << 40);
    }
}

pub(super) struct Writer {
    bytes: Vec<u8>,
    pending: u128,
    pending_bits: u32,
}

impl Writer {
    pub fn new(format: u8) -> Self {
        Self {
            bytes: vec![format],
            pending: 0,
            pending_bits: 0,
        }
    }

    /// Writes a number that belongs to no series.
    pub fn number(&mut self, value: u64) {
        let width = u64::BITS - value.leading_zeros();
        self.bits(width.into(), 7);
        self.bits(value, width);
    }

    /// Writes the next of a series of values near zero.
    pub fn residual(&mut self, scale: &mut Scale, residual: i64) {
        let value = ((residual << 1) ^ (residual >> 63)).cast_unsigned();
        let bits = scale.bits();
        match u32::try_from(value >> bits) {
            Ok(quotient) if quotient < ESCAPE => {
                self.bits(1 << quotient, quotient + 1);
                self.bits(value, bits);
            }
            _ => {
                self.bits(0, ESCAPE);
                self.number(value);
            }
        }
        scale.follow(value);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bits(0, 7);
        let checksum = crc32fast::hash(&self.bytes);
        self.bytes.extend(checksum.to_le_bytes());
        self.bytes
    }

    fn bits(&mut self, value: u64, count: u32) {
        self.pending |= (u128::from(value) & ((1 << count) - 1)) << self.pending_bits;
        self.pending_bits += count;
        while self.pending_bits >= 8 {
            self.bytes.push(self.pending as u8);
            self.pending >>= 8;
            self.pending_bits -= 8;
        }
    }
}

/// Reads what a [`Writer`] wrote. Each method gives `None` where the block is damaged.
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    pending: u128,
    pending_bits: u32,
}

impl<'a> Reader<'a> {
    /// The block's format, and a reader of the rest.
    pub fn new(block: &'a [u8]) -> Option<(u8, Self)> {
        let (contents, checksum) = block.split_last_chunk()?;
        let (&format, bytes) = contents.split_first()?;
        let reader = Self {
            bytes,
            pending: 0,
            pending_bits: 0,
        };
        (crc32fast::hash(contents) == u32::from_le_bytes(*checksum)).then_some((format, reader))
    }

    pub fn number(&mut self) -> Option<u64> {
        let width = self.bits(7).filter(|&width| width <= 64)?;
        self.bits(width as u32)
    }

    pub fn residual(&mut self, scale: &mut Scale) -> Option<i64> {
        let mut quotient = 0;
        while quotient < ESCAPE && self.bits(1)? == 0 {
            quotient += 1;
        }
        let value = match quotient {
            ESCAPE => self.number()?,
            _ => u64::from(quotient) << scale.bits() | self.bits(scale.bits())?,
        };
        scale.follow(value);
        Some((value >> 1).cast_signed() ^ -(value & 1).cast_signed())
    }

    fn bits(&mut self, count: u32) -> Option<u64> {
        while self.pending_bits < count {
            self.pending |= u128::from(*self.bytes.split_off_first()?) << self.pending_bits;
            self.pending_bits += 8;
        }
        let value = self.pending & ((1 << count) - 1);
        self.pending >>= count;
        self.pending_bits -= count;
        Some(value as u64)
    }
}
