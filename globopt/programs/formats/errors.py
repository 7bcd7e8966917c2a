"""The errors with which a reader refuses a line."""

from globopt.errors import InputError


class LineError(InputError):
    """A reader's refusal. Its caller knows the file's name, and words the whole message."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


class MalformedError(LineError):
    """The line breaks the format, or could mean two things."""


class NotLinearError(LineError):
    """The line is sound, but says what a linear program cannot."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what}. Only a linear program in continuous variables can be solved.")


def not_continuous(name: str) -> NotLinearError:
    return NotLinearError(f"integer or semi-continuous variables, such as {name}")


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")
