"""The streaming network, as `src/model/network.rs` runs it, and how it is fitted and saved.

Every layer is causal and starts from zeros, like the stream. A block that looks ahead delays its
output instead, so the whole network answers `delay` frames late.
"""

import struct
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

FRAME = 4
"""Samples in a frame (32 Hz), and frames in a step of the slow part (8 Hz)."""
TAPS = 5
STEM_SAMPLES = 12
Plan = tuple[tuple[int, int], ...]
"""For each block, its dilation and how many of its taps lie ahead."""


@dataclass(frozen=True)
class Design:
    width: int
    slow_width: int
    front: Plan
    slow: Plan
    back: Plan
    outputs: int

    @property
    def delay(self) -> int:
        return 1 + _lag(self.front) + FRAME * _lag(self.slow) + _lag(self.back)


def _lag(plan: Plan) -> int:
    return sum(dilation * ahead for dilation, ahead in plan)


def _delayed(x: Tensor, steps: int) -> Tensor:
    return functional.pad(x, (0, 0, steps, 0))[:, : x.shape[1]]


def _compress(millivolts: Tensor) -> Tensor:
    """Linear for small values and a fourth root for large ones, so that gain matters little."""
    size = millivolts.abs() + 0.1
    return 2 * millivolts / (size * size.sqrt()).sqrt()


class Block(nn.Module):
    """A depthwise convolution, a gated mix of channels, and a residual."""

    def __init__(self, width: int, dilation: int, ahead: int) -> None:
        super().__init__()
        self.dilation, self.ahead = dilation, ahead
        self.taps = nn.Parameter(torch.randn(TAPS, width) / TAPS**0.5)
        self.mix = nn.Linear(width, 2 * width)
        with torch.no_grad():
            self.mix.weight[width:] *= 3

    def forward(self, x: Tensor) -> Tensor:
        length, step = x.shape[1], self.dilation
        padded = functional.pad(x, (0, 0, (TAPS - 1) * step, 0))
        shifted = [padded[:, tap * step : tap * step + length] for tap in range(TAPS)]
        filtered = shifted[0] * self.taps[0]
        for tap in range(1, TAPS):
            filtered = filtered + shifted[tap] * self.taps[tap]
        value, gate = self.mix(filtered).chunk(2, -1)
        return shifted[TAPS - 1 - self.ahead] + value * (0.5 + 0.5 * gate / (1 + gate.abs()))


class Network(nn.Module):
    def __init__(self, design: Design) -> None:
        super().__init__()
        self.design = design
        width, slow_width = design.width, design.slow_width
        self.stem = nn.Linear(2 * STEM_SAMPLES, width)
        self.front = nn.Sequential(*(Block(width, *block) for block in design.front))
        self.down = nn.Linear(width, slow_width)
        self.slow = nn.Sequential(*(Block(slow_width, *block) for block in design.slow))
        self.up = nn.Linear(slow_width, width)
        self.back = nn.Sequential(*(Block(width, *block) for block in design.back))
        self.head = nn.Linear(width, design.outputs)
        self.slow_head = nn.Linear(slow_width, design.outputs)

    def forward(self, millivolts: Tensor) -> Tensor:
        """From (batch, samples) to (batch, frames, outputs)."""
        padded = functional.pad(millivolts, (STEM_SAMPLES - FRAME + 1, 0))
        pairs = torch.stack([_compress(padded[:, 1:]), _compress(padded.diff())], -1)
        frames = pairs.flatten(1).unfold(1, 2 * STEM_SAMPLES, 2 * FRAME)
        x = self.front(self.stem(frames))
        slow = self.slow(self.down(x).unflatten(1, (-1, FRAME)).amax(2))
        x = _delayed(x, FRAME * _lag(self.design.slow)).unflatten(1, (-1, FRAME))
        x = self.back((x + self.up(slow)[:, :, None]).flatten(1, 2))
        outputs: Tensor = self.head(x).unflatten(1, (-1, FRAME)) + self.slow_head(slow)[:, :, None]
        return outputs.flatten(1, 2)

    def export(self, path: Path) -> None:
        """Writes little-endian sizes (u32) and weights (f32), in the order of their use."""
        parts = [struct.pack("<I", self.design.delay)]

        def weights(tensor: Tensor) -> None:
            parts.append(
                struct.pack("<II", *tensor.shape) + tensor.detach().numpy().astype("<f4").tobytes()
            )

        def dense(layer: nn.Linear) -> None:
            weights(layer.weight.T)
            weights(layer.bias[None])

        for layer in self.children():
            if isinstance(layer, nn.Linear):
                dense(layer)
                continue
            blocks = [block for block in layer.children() if isinstance(block, Block)]
            parts.append(struct.pack("<I", len(blocks)))
            for block in blocks:
                parts.append(struct.pack("<II", block.dilation, block.ahead))
                weights(block.taps)
                dense(block.mix)
        path.write_bytes(b"".join(parts))


def _orthogonalised(gradient: Tensor) -> Tensor:
    """Muon's Newton-Schulz iteration, on a stack of matrices."""
    tall = gradient.shape[-2] > gradient.shape[-1]
    x = gradient.mT if tall else gradient
    x = x / (x.norm(dim=(-2, -1), keepdim=True) + 1e-7)
    for _ in range(5):
        square = x @ x.mT
        x = 3.4445 * x + (-4.7750 * square + 2.0315 * square @ square) @ x
    return x.mT if tall else x


Batch = Callable[[], list[Tensor]]
"""Gives the next signals, followed by their targets."""
Loss = Callable[..., Tensor]
"""Gives the parts of the loss, from the outputs and the targets."""


def fit(network: Network, batch: Batch, loss: Loss, steps: int) -> None:
    """Muon on the blocks' matrices and Adam on the rest, at a rate that falls to zero."""
    matrices = [block.mix.weight for block in network.modules() if isinstance(block, Block)]
    others = [p for p in network.parameters() if all(p is not matrix for matrix in matrices)]
    stacks = [
        [m for m in matrices if m.shape == shape] for shape in sorted({m.shape for m in matrices})
    ]
    momenta = [torch.zeros(len(stack), *stack[0].shape) for stack in stacks]
    adam = torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=0.01, fused=True)
    forward, loss = torch.compile(network, dynamic=False), torch.compile(loss, dynamic=False)
    history, started = [], time.monotonic()
    for step in range(steps):
        scale = min((step + 1) / 150, 1, (1 - step / steps) / 0.7)
        signals, *targets = batch()
        parts = loss(forward(signals), *targets)
        network.zero_grad()
        torch.autograd.backward(parts.sum())
        nn.utils.clip_grad_norm_(network.parameters(), 2.0, foreach=True)
        adam.param_groups[0]["lr"] = 4e-3 * scale
        adam.step()
        with torch.no_grad():
            for stack, momentum in zip(stacks, momenta, strict=True):
                gradient = torch.stack([m.grad for m in stack if m.grad is not None])
                momentum.lerp_(gradient, 0.05)
                for matrix, update in zip(
                    stack, _orthogonalised(gradient.lerp(momentum, 0.95)), strict=True
                ):
                    matrix.mul_(1 - 3e-4 * scale).sub_(update, alpha=0.012 * scale)
        history.append(parts.detach().numpy())
        if step % 500 == 499 or step in (20, 120):
            mean = np.mean(history[-500:], 0).round(4)
            print(
                f"step {step + 1}/{steps}, {time.monotonic() - started:.0f} s, loss {mean}",
                flush=True,
            )
