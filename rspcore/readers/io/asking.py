"""What a file leaves open, put so that a page can offer the answers."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from rspcore.errors import InputError
from rspcore.readers.io.files import naming


class Question(InputError):
    """`answers` maps the words for each choice to the setting and the value that make it."""

    def __init__(self, message: str, setting: str = "", answers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.answers: dict[str, tuple[str, str]] = {}
        self.offer(setting, answers or {})

    def offer(self, setting: str, answers: Mapping[str, str]) -> None:
        self.answers |= {words: (setting, value) for words, value in answers.items()}


@contextmanager
def asking_of(name: str) -> Iterator[None]:
    """As `naming`, and a question stays one."""
    try:
        with naming(name):
            yield
    except InputError as error:
        if isinstance(asked := error.__context__, Question):
            asked.reword(error.marked)
            raise asked from None
        raise
