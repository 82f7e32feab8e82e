"""The errors and warnings that users see, and helpers for their messages."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class StripmaskError(ValueError):
    """A problem that the user can fix. Its message says how."""


class InputError(StripmaskError):
    """The input is wrong."""


class UnmakeableError(StripmaskError):
    """The input is understood, but what it asks for cannot be made."""


class ModelWarning(UserWarning):
    """A model was used where it is not known to be accurate."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file or a key in front of the message of any error raised inside."""
    try:
        yield
    except StripmaskError as error:
        error.args = (f"{where}: {error}",)
        raise


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests the known word nearest to `word`, or lists them all if none is
    near."""
    import difflib

    words = list(known)
    nearest = difflib.get_close_matches(word.lower(), words, n=1)
    return f'Did you mean "{nearest[0]}"?' if nearest else f"Use one of: {', '.join(words)}."
