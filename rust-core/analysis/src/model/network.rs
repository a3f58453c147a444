//! A small streaming convolutional network; `training/sinode_training/network.py` is its twin.
//!
//! ```text
//! 128 Hz ─ stem ─ front (32 Hz) ─┬──────── delay ────────┬─ back (32 Hz) ─ outputs
//!                                └─ down ─ slow (8 Hz) ─ up
//! ```
//!
//! The slow part is cheap, and sees nine seconds back. Rows are moments and columns are channels.

use ndarray::{Array2, ArrayView2, Axis, linalg::general_mat_mul};

use super::reader::Reader;

/// Samples in a frame, and frames in a step of the slow part.
pub(crate) const FRAME: usize = 4;
const STEM_SAMPLES: usize = 12;
const TAPS: usize = 5;

struct Dense {
    weights: Array2<f32>,
    bias: Array2<f32>,
}

impl Dense {
    fn parse(reader: &mut Reader) -> Option<Self> {
        Some(Self {
            weights: reader.matrix()?,
            bias: reader.matrix()?,
        })
    }

    fn width(&self) -> usize {
        self.weights.ncols()
    }

    fn apply(&self, input: &[f32]) -> Vec<f32> {
        let rows = input.len() / self.weights.nrows();
        let mut output = values(&self.bias).repeat(rows);
        let shaped =
            ArrayView2::from_shape((rows, self.weights.nrows()), input).and_then(|input| {
                Ok((
                    input,
                    ndarray::ArrayViewMut2::from_shape((rows, self.width()), &mut output)?,
                ))
            });
        if let Ok((input, mut output)) = shaped {
            general_mat_mul(1.0, &input, &self.weights, 1.0, &mut output);
        }
        output
    }
}

fn values(matrix: &Array2<f32>) -> &[f32] {
    matrix.as_slice().unwrap_or_default()
}

/// A depthwise convolution, a gated mix of channels, and a residual.
struct Block {
    dilation: usize,
    /// How many taps lie ahead of the moment that the block answers for.
    ahead: usize,
    taps: Array2<f32>,
    mix: Dense,
}

impl Block {
    fn parse(reader: &mut Reader) -> Option<Self> {
        Some(Self {
            dilation: reader.size()?,
            ahead: reader.size()?,
            taps: reader.matrix()?,
            mix: Dense::parse(reader)?,
        })
    }

    /// The distance between taps, in values.
    fn stride(&self) -> usize {
        self.dilation * self.taps.len_of(Axis(1))
    }

    /// Replaces `x` by the block's output. `past` holds the rows that came before.
    fn apply(&self, past: &mut Vec<f32>, x: &mut [f32]) {
        let width = self.taps.ncols();
        past.extend_from_slice(x);
        x.fill(0.0);
        for (tap, weights) in values(&self.taps).chunks_exact(width).enumerate() {
            for (sums, inputs) in x
                .chunks_exact_mut(width)
                .zip(past[tap * self.stride()..].chunks_exact(width))
            {
                for ((sum, input), weight) in sums.iter_mut().zip(inputs).zip(weights) {
                    *sum += input * weight;
                }
            }
        }
        let mixed = self.mix.apply(x);
        x.copy_from_slice(&past[(TAPS - 1 - self.ahead) * self.stride()..][..x.len()]);
        for (outputs, mixed) in x.chunks_exact_mut(width).zip(mixed.chunks_exact(2 * width)) {
            let (values, gates) = mixed.split_at(width);
            for ((output, value), gate) in outputs.iter_mut().zip(values).zip(gates) {
                *output += value * (0.5 + 0.5 * gate / (1.0 + gate.abs()));
            }
        }
        past.drain(..x.len());
    }
}

pub(crate) struct Network {
    /// How many frames late it answers.
    delay: usize,
    stem: Dense,
    front: Vec<Block>,
    down: Dense,
    slow: Vec<Block>,
    up: Dense,
    back: Vec<Block>,
    head: Dense,
    slow_head: Dense,
}

/// What a network remembers of one signal.
pub(crate) struct NetworkStream {
    last_mv: f32,
    stem: Vec<f32>,
    front: Vec<Vec<f32>>,
    slow: Vec<Vec<f32>>,
    /// The front's output, waiting for the slow part.
    bypass: Vec<f32>,
    back: Vec<Vec<f32>>,
    /// Output frames still to drop, because they speak of the time before the signal began.
    early: usize,
}

impl Network {
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let reader = &mut Reader(bytes);
        Some(Self {
            delay: reader.size()?,
            stem: Dense::parse(reader)?,
            front: reader.list(Block::parse)?,
            down: Dense::parse(reader)?,
            slow: reader.list(Block::parse)?,
            up: Dense::parse(reader)?,
            back: reader.list(Block::parse)?,
            head: Dense::parse(reader)?,
            slow_head: Dense::parse(reader)?,
        })
    }

    pub(crate) fn stream(&self) -> NetworkStream {
        let silence = |blocks: &[Block]| {
            blocks
                .iter()
                .map(|block| vec![0.0; (TAPS - 1) * block.stride()])
                .collect()
        };
        let slow_lag: usize = self
            .slow
            .iter()
            .map(|block| block.dilation * block.ahead)
            .sum();
        NetworkStream {
            last_mv: 0.0,
            stem: vec![0.0; 2 * (STEM_SAMPLES - FRAME)],
            front: silence(&self.front),
            slow: silence(&self.slow),
            bypass: vec![0.0; FRAME * slow_lag * self.stem.width()],
            back: silence(&self.back),
            early: self.delay,
        }
    }

    /// Takes whole steps of signal, and gives the next frames' outputs one after another.
    pub(crate) fn run(&self, stream: &mut NetworkStream, millivolts: &[f32]) -> Vec<f32> {
        for &value in millivolts {
            stream
                .stem
                .extend([compress(value), compress(value - stream.last_mv)]);
            stream.last_mv = value;
        }
        let windows: Vec<_> = stream
            .stem
            .windows(2 * STEM_SAMPLES)
            .step_by(2 * FRAME)
            .collect();
        let mut x = self.stem.apply(&windows.concat());
        stream.stem.drain(..2 * millivolts.len());
        apply_all(&self.front, &mut stream.front, &mut x);

        let mut slow = largest_of_each_step(&self.down.apply(&x), self.down.width());
        apply_all(&self.slow, &mut stream.slow, &mut slow);

        stream.bypass.extend_from_slice(&x);
        let mut x: Vec<f32> = stream.bypass.drain(..x.len()).collect();
        add_to_each_frame(&mut x, &self.up.apply(&slow), self.up.width());
        apply_all(&self.back, &mut stream.back, &mut x);

        let mut outputs = self.head.apply(&x);
        add_to_each_frame(
            &mut outputs,
            &self.slow_head.apply(&slow),
            self.head.width(),
        );
        let early = stream.early.min(millivolts.len() / FRAME);
        stream.early -= early;
        outputs.drain(..early * self.head.width());
        outputs
    }
}

/// Linear for small values and a fourth root for large ones, so that gain matters little.
fn compress(millivolts: f32) -> f32 {
    let size = millivolts.abs() + 0.1;
    2.0 * millivolts / (size * size.sqrt()).sqrt()
}

fn apply_all(blocks: &[Block], pasts: &mut [Vec<f32>], x: &mut [f32]) {
    blocks
        .iter()
        .zip(pasts)
        .for_each(|(block, past)| block.apply(past, x));
}

fn largest_of_each_step(frames: &[f32], width: usize) -> Vec<f32> {
    let mut steps = vec![f32::MIN; frames.len() / FRAME];
    for (step, frames) in steps
        .chunks_exact_mut(width)
        .zip(frames.chunks_exact(FRAME * width))
    {
        for frame in frames.chunks_exact(width) {
            step.iter_mut()
                .zip(frame)
                .for_each(|(largest, value)| *largest = largest.max(*value));
        }
    }
    steps
}

fn add_to_each_frame(frames: &mut [f32], steps: &[f32], width: usize) {
    for (frames, step) in frames
        .chunks_exact_mut(FRAME * width)
        .zip(steps.chunks_exact(width))
    {
        for frame in frames.chunks_exact_mut(width) {
            frame
                .iter_mut()
                .zip(step)
                .for_each(|(sum, value)| *sum += value);
        }
    }
}
