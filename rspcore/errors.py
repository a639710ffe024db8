"""The errors that rspcore raises on purpose. Each message is one line naming the cause and the remedy."""


class RSPError(Exception):
    """Base of every error that is meant to be shown to the user as it is."""


class InputError(RSPError, ValueError):
    """A file, graph or argument cannot be used as given."""


class DownloadError(RSPError):
    """A remote service could not be reached, refused, or gave an incomplete answer."""


class ComputeError(RSPError):
    """The input is valid, but this result is undefined for it or does not fit this machine."""


class Cancelled(RSPError):
    """The caller's `cancel` event was set."""
