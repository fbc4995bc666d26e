"""The picture of `macverify run --plot`, as a file."""

from __future__ import annotations

import io
import re
import zlib
from contextlib import suppress
from pathlib import Path

from mechanisms import Dataset, Outcome, plot
from mechanisms.files.dataset import Sources
from verify.cli.run.options import as_options
from verify.errors import UsageError
from verify.runtime import ownership

_CREATOR = "macverify run"
_CREATOR_KEYS = {".png": "Software", ".svg": "Creator", ".pdf": "Creator"}
_SIGNED = rf"(Software\0|<dc:title>|/Creator \(){_CREATOR}".encode()


def _is_unsigned_plot(data: bytes) -> bool:
    """Earlier releases named no creator. Their pictures have one of two sizes, and vermilion facilities."""
    if b"Matplotlib" not in data:
        return False
    if data.startswith(b"\x89PNG"):
        from matplotlib.image import imread

        with suppress(OSError, ValueError, SyntaxError):
            pixels = (imread(io.BytesIO(data)) * 255).round()
            sized = pixels.shape in ((360, 1080, 4), (660, 1080, 4))
            return sized and bool((pixels == (0xD5, 0x5E, 0, 255)).all(axis=2).any())
    elif re.search(rb"/MediaBox \[ 0 0 648 (216|396) \]", data):
        with suppress(zlib.error):
            streams = re.findall(rb"\nstream\n(.*?)\nendstream", data, re.DOTALL)
            return any(re.search(rb"0\.83529\d*\s0\.36862\d*\s0\srg", zlib.decompress(s)) for s in streams)
    return bool(re.search(rb'viewBox="0 0 648 (216|396)".*#d55e00.*facilities', data, re.DOTALL))


PICTURE = ownership.Kind("a plot", "--plot", lambda data: re.search(_SIGNED, data) or _is_unsigned_plot(data))


def check_target(path: Path, sources: Sources) -> None:
    """Refuse, before any work is done, a picture that cannot be drawn or would replace another file."""
    if path.suffix.lower() not in _CREATOR_KEYS:
        raise UsageError(f"--plot: {path} has no known ending. Use {', '.join(_CREATOR_KEYS)}.")
    if sources.distances:
        raise UsageError("--plot needs coordinates, and --distances has none. Drop one of them.")
    ownership.require_room(path, PICTURE)


def draw(path: Path, agents: Dataset, outcome: Outcome) -> None:
    """Write the picture, in the format that the path's ending names."""
    image, suffix = io.BytesIO(), path.suffix.lower()
    with as_options():
        figure = plot(agents, outcome)
    figure.savefig(image, format=suffix[1:], dpi=120, metadata={_CREATOR_KEYS[suffix]: _CREATOR})
    ownership.write(path, image.getvalue(), PICTURE)
