"""How much is read before a source is refused. Each limit lies well above a large city."""

from rspcore.errors import InputError

#: The largest file that the dashboard accepts.
MAX_UPLOAD_BYTES = 500 * 10**6
#: After decompression, for formats that are read as a stream (XML).
MAX_STREAMED_BYTES = 4 * 10**9
#: After decompression, for formats that are held in memory whole, and for downloads.
MAX_LOADED_BYTES = 10**9
#: Real files expand by a factor of 5 to 30. Holding the rest to this ratio stops a bomb within a second.
MAX_EXPANSION = 200
#: Below this size any ratio is harmless.
FREE_EXPANSION_BYTES = 100 * 10**6
MAX_NODES = 5_000_000
MAX_LINKS = 10_000_000
#: In a table or a matrix, and attribute values in other formats.
MAX_CELLS = 100_000_000
#: Points along lines and streets, before they are simplified to junctions.
MAX_VERTICES = 50_000_000
#: How many times, on average, a segment may lie within the snap of an end.
MAX_TOUCHES = 100
#: The largest area that is asked of Overpass, whose operators want extracts used for more.
MAX_DOWNLOAD_KM2 = 10_000


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has more than {limit:,} {what}, which is the limit; use a smaller part of it.")


def check_size(size: int, packed: int, limit: int) -> None:
    """Refuse `size` bytes of content that came out of `packed` bytes of file."""
    if size > limit:
        raise InputError(f"it holds more than {limit // 10**6:,} MB, which is the limit; use a smaller part of it.")
    if size > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed):
        raise InputError(
            f"it expands to more than {MAX_EXPANSION} times its size, which is the limit; "
            "if you trust it, unpack it first."
        )
