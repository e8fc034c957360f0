"""Whether two sounds' sketches are of one recording."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from activities.media.protocol import SKETCH_SAMPLE_RATE
from domain.media.repeats import MIN_PHASE_AGREEMENT, MIN_WAVEFORM_CORRELATION, ONE_WORD_SECONDS

_FRAME = 256
_HOP = _FRAME // 2
_AUDIBLE_SHARE = 10 ** (-35 / 10)  # of the strongest power. A codec does not keep what is fainter

Waveform = NDArray[np.float64]


def is_same_sound(new: bytes, old: bytes) -> bool:
    """Encoding again keeps a waveform's shape. Saying the same words again does not."""
    a, b = (np.frombuffer(sketch, np.int8).astype(float) for sketch in (new, old))
    if not (a.size and b.size):
        return False
    a, b, size = a - a.mean(), b - b.mean(), 1 << (a.size + b.size).bit_length()
    at_each_offset = np.abs(np.fft.irfft(np.fft.rfft(a, size) * np.fft.rfft(b, size).conj()))
    scale, offset = np.linalg.norm(a) * np.linalg.norm(b), int(at_each_offset.argmax())
    if not at_each_offset[offset] > MIN_WAVEFORM_CORRELATION * scale > 0:
        return False
    a, b = (a[offset:], b) if offset < a.size else (a, b[size - offset :])
    return not _are_two_takes(a[: b.size], b[: a.size])


def _are_two_takes(a: Waveform, b: Waveform) -> bool:
    """One voice can hold one pitch through a short word twice, and that pitch is most of the
    waveform. But only in a copy do the fainter overtones and consonants keep in step as well."""
    if a.size < _FRAME:
        return False
    first, second = (
        np.fft.rfft(sliding_window_view(one, _FRAME)[::_HOP] * np.hanning(_FRAME)) for one in (a, b)
    )
    shared = first * second.conj()
    audible = np.abs(shared) > _AUDIBLE_SHARE * np.abs(shared).max()
    if audible.any(axis=1).sum() * _HOP > ONE_WORD_SECONDS * SKETCH_SAMPLE_RATE:
        return False
    # A filter shifts each pitch by a phase of its own, but by the same one throughout.
    in_step = np.abs((np.exp(1j * np.angle(shared)) * audible).sum(axis=0)).sum()
    return bool(in_step < MIN_PHASE_AGREEMENT * audible.sum())
