"""Telling the user what a long job is doing."""

from collections.abc import Callable

listeners: list[Callable[[str], None]] = []


def progress(text: str) -> None:
    """Pass one line to each listener, and to the logger "stripmask"."""
    import logging  # which a quick build never needs

    logging.getLogger("stripmask").info("%s", text)
    for listener in listeners:
        listener(text)
