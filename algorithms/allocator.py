"""Lets work in blocks reuse its memory on Linux."""

from __future__ import annotations

from functools import cache

_BLOCK_BYTES = 30_000_000  # glibc adapts to blocks of up to 32 MiB


@cache  # once is enough, and a second block would come from the heap and have to be zeroed
def reuse_freed_blocks() -> None:
    """Frees one large block, untouched. glibc then reuses memory for smaller ones, and maps no fresh pages for each.

    That nearly halves the time of a variogram of 20,000 sites. It is glibc's own adaptation, which any program sets off
    by freeing such a block, as QGIS does with a map's image. At worst each heap keeps twice this much for later use.
    """
    bytes(_BLOCK_BYTES)
