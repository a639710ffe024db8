"""What corrections to reading have changed since an earlier release."""

from rspcore.readers.released.rereading import before_corrections, fingerprint, is_comparable, what_changed

__all__ = ["before_corrections", "fingerprint", "is_comparable", "what_changed"]
