"""Writes frames as a looping GIF."""

import io
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

#: Pillow takes the 256th for the pixels that stay as they were, which keeps the file small.
_COLOURS = 255
#: So many of the commonest colours are kept exactly: the paper, the ink and the lines.
_EXACT_COLOURS = 48
#: A pixel keeps its colour until red, green or blue is off by more than a tolerance. Fading trails would else touch
#: most pixels in every frame. The next tolerance is tried while the file is too large.
_TOLERANCES = (10, 15, 20)
#: Sixty frames of two plots then have under 2 MB. A file under 1 MB is small enough in any case.
_BYTES_A_PIXEL = 0.037


def gif_bytes(frames: Iterable[np.ndarray], samples: Sequence[np.ndarray], milliseconds: Sequence[int]) -> bytes:
    """Frames are rows of RGB bytes. All share one palette, which is fitted to `samples`, so that nothing flickers."""
    palette = _palette(samples)
    indexed = list(_indexed(frames, palette))
    for tolerance in _TOLERANCES:
        images, file = _steadied(indexed, palette, tolerance), io.BytesIO()
        next(images).save(file, "GIF", save_all=True, append_images=images, duration=list(milliseconds), loop=0)
        if file.tell() <= max(_BYTES_A_PIXEL * sum(frame.size for frame in indexed), 1e6):
            break
    return file.getvalue()


def _indexed(frames: Iterable[np.ndarray], palette: np.ndarray) -> Iterator[np.ndarray]:
    """Each pixel's nearest colour. Pillow's own mapping rounds colours first, which can turn white into grey."""
    nearest, index_of = KDTree(palette), np.full(1 << 24, _COLOURS, dtype=np.uint8)
    for colours in map(_packed, frames):
        new = np.unique(colours[index_of[colours] == _COLOURS])
        index_of[new] = nearest.query(_unpacked(new))[1]
        yield index_of[colours]


def _steadied(indexed: Sequence[np.ndarray], palette: np.ndarray, tolerance: int) -> Iterator[Image.Image]:
    may_stay = np.abs(palette[:, None].astype(int) - palette).max(axis=2) <= tolerance
    # What is gone must leave no shadow on the paper.
    may_stay[:, (palette == 255).all(axis=1)] = False
    shown = indexed[0]
    for wanted in indexed:
        shown = np.where(may_stay[shown, wanted], shown, wanted)
        image = Image.fromarray(shown)
        image.putpalette(palette.tobytes())
        yield image


def _palette(samples: Sequence[np.ndarray]) -> np.ndarray:
    colours, counts = np.unique(np.concatenate([_packed(sample).ravel() for sample in samples]), return_counts=True)
    order = np.argsort(-counts)
    exact, rest = _unpacked(colours[order[:_EXACT_COLOURS]]), order[_EXACT_COLOURS:]
    if not len(rest):
        return exact
    # By the root of its count, a rare colour such as a colour bar's still has a say.
    weighted = np.repeat(_unpacked(colours[rest]), np.sqrt(counts[rest]).astype(int), axis=0)
    fitted = Image.fromarray(weighted[None]).quantize(_COLOURS - _EXACT_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
    others = np.array(fitted.getpalette(), dtype=np.uint8).reshape(-1, 3)[: _COLOURS - _EXACT_COLOURS]
    return np.unique(np.concatenate([exact, others]), axis=0)


def _packed(pixels: np.ndarray) -> np.ndarray:
    red, green, blue = (pixels[..., channel].astype(np.int32) for channel in range(3))
    return red << 16 | green << 8 | blue


def _unpacked(colours: np.ndarray) -> np.ndarray:
    return (colours[:, None] >> np.array([16, 8, 0]) & 255).astype(np.uint8)
