"""Trains the network that finds beats, their classes, fibrillation and noise."""

import torch
from torch import Tensor
from torch.nn import functional

from . import beat_labels, corpus
from .beat_labels import PRE_EXCITED, SOMEWHERE
from .beat_windows import BEAT, CLASS, FIRST_STATE, OFFSET, SHAPE, Windows
from .network import Batch, Design

DESIGN = Design(
    width=32,
    slow_width=64,
    front=((1, 2), (1, 2), (2, 2)),
    slow=((1, 1), (2, 1), (4, 0), (8, 0), (1, 1), (2, 0)),
    back=((1, 1), (2, 1)),
    outputs=2 + 5 + 4 + beat_labels.STATES,
)
CLASS_WEIGHTS = torch.tensor([1.0, 1.5, 1.5, 1.0, 1.0])
STATE_WEIGHTS = torch.tensor([1.5, 0.7, 0.4, 0.4, 0.15, 0.4])


def _binary(logits: Tensor, target: Tensor) -> Tensor:
    each = functional.binary_cross_entropy_with_logits(logits, target.clamp(0, 1), reduction="none")
    somewhere = target == SOMEWHERE
    likeliest = torch.where(somewhere, logits, -30).amax(1)
    missed = functional.softplus(-likeliest) * somewhere.any(1)
    return (each * ((target == 0) | (target == 1))).mean((0, 1)) + 0.1 * missed.mean(0)


def _choice(logits: Tensor, target: Tensor, weights: Tensor, ruled_out: int) -> Tensor:
    """The loss of each frame. A target one past the last choice allows any but `ruled_out`."""
    choices = torch.arange(len(weights))
    log_shares = logits.log_softmax(-1)
    exact = (log_shares * (target[..., None] == choices) * weights).sum(-1)
    loose = torch.where(choices == ruled_out, -30, log_shares).logsumexp(-1) * (
        target == len(weights)
    )
    return -exact - loose


def loss(outputs: Tensor, target: Tensor) -> Tensor:
    on = target[..., BEAT] == 1
    offset = functional.smooth_l1_loss(
        outputs[..., 1], target[..., OFFSET], reduction="none", beta=0.3
    )
    # A class that only the rhythm implies applies to the beats that the network sees.
    is_beat = torch.where(on, 1, 0.5 * outputs[..., 0].detach().sigmoid())
    parts = [
        8 * _binary(outputs[..., 0], target[..., BEAT]),
        1.5 * (offset * on).mean(),
        8 * (is_beat * _choice(outputs[..., 2:7], target[..., CLASS], CLASS_WEIGHTS, 1)).mean(),
        2 * _choice(outputs[..., 7:11], target[..., SHAPE], torch.ones(4), PRE_EXCITED).mean(),
    ]
    states = STATE_WEIGHTS * _binary(outputs[..., 11:], target[..., FIRST_STATE:])
    return torch.cat([torch.stack(parts), states])


def batches(held_out: int | None, seed: int) -> Batch:
    """Batches from every fold but one, or from all."""
    return Windows(corpus.conditioned(), held_out, seed, DESIGN.delay).batch
