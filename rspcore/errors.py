"""The errors that rspcore raises on purpose. Each message is one line naming the cause and the remedy."""

from rspcore.messages import marked, worded


class RSPError(Exception):
    """Base of every error that is meant to be shown to the user as it is."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(worded(each) if isinstance(each, str) else each for each in args))
        self.marked = marked(args[0]) if args else ""

    def reword(self, text: str) -> None:
        self.args, self.marked = (worded(text),), text


class InputError(RSPError, ValueError):
    """A file, graph or argument cannot be used as given."""


class DownloadError(RSPError):
    """A remote service could not be reached, refused, or gave an incomplete answer."""


class ComputeError(RSPError):
    """The input is valid, but this result is undefined for it or does not fit this machine."""


class Cancelled(RSPError):
    """The caller's `cancel` event was set."""
