"""What a file leaves open, put so that a page can offer the answers."""

from collections.abc import Mapping

from rspcore.errors import InputError


class Question(InputError):
    """`answers` maps the words for each choice to the setting and the value that make it."""

    def __init__(self, message: str, setting: str = "", answers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.answers: dict[str, tuple[str, str]] = {}
        self.offer(setting, answers or {})

    def offer(self, setting: str, answers: Mapping[str, str]) -> None:
        self.answers |= {words: (setting, value) for words, value in answers.items()}
