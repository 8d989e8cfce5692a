"""The 64-bit hashes that identify stored rows. They are part of the storage format."""

from hashlib import blake2b

_BLANK = blake2b(digest_size=8)


def digest(text: str) -> int:
    """64 bits, signed as a bigint is."""
    hasher = _BLANK.copy()  # quicker than making one
    hasher.update(text.encode())
    return int.from_bytes(hasher.digest(), signed=True)
