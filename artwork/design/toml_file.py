"""Reading a TOML file as people write it, with errors that name the line and the real cause."""

import re
from pathlib import Path
from typing import Any

import tomli  # it reads TOML 1.1, in which a table in braces may run over several lines

from synth.errors import InputError
from synth.text import read_text

# The parser takes minutes over a key of many thousand parts.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){100}""")
_PATH = re.compile(r'\b((?:touchstone|file|include|design|load)[ \t]*=[ \t]*)("[^"\n]*")')
_ESCAPED = re.compile(r"(?:[^\\]|\\\\|\\u[0-9a-fA-F]{4})*")
_QUOTED = re.compile(r""""[^"]*"|'[^']*'|#.*""")

# Each is a pattern in the parser's message, one in the line outside its quotes, and the remedy.
_CAUSES = [
    ("", "[“”„‘’]", 'Use straight quotes: " and not “ or ”.'),
    ("", "^```", "Remove the ``` lines that came with the copied text."),
    ("scaped|hex value", "", "Write a backslash twice, or put the text in 'single quotes'."),
    ("twice|overwrite|Duplicate|redefine|immutable", "", "It is given twice. Remove one."),
    ('Illegal character|Unterminated|Expected "\'"', "", "Close the quotes on that line."),
    ("", r"^[^=]*[^\x00-\x7f]", 'Put a name with other letters in quotes, like [plates."é"].'),
    ("", r"=\s*[-+]?(\d+,\d|\.\d|\d+\.(?!\d))", "Write a bare number like 0.5, with a point."),
    ("", r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (
        "",
        r"=[\s\[]*(?!true|false|nan|inf)([-+]?[\d.]+\s*(?![eE][-+]?\d)[^\W\d_]|[^\W\d])",
        'Put text, or a value with a unit, in quotes, as in height = "0.635 mm".',
    ),
    ("Unclosed|end of document", "", "Look for a missing comma or bracket, here or just before."),
]
_OTHERWISE = 'Write each entry as key = value, like height = "0.635 mm", and start comments with #.'


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if _ENDLESS_KEY.search(text):
        raise InputError("is nested too deeply. Check the dots in its keys.")
    try:
        return tomli.loads(_PATH.sub(_with_slashes, text))
    except RecursionError:
        raise InputError("is nested too deeply. Check its brackets.") from None
    except ValueError as error:
        raise InputError(f"is not valid TOML: {error}. {_remedy(error, text)}") from None


def _with_slashes(path: re.Match[str]) -> str:
    """A path as Windows shows it. TOML would take the \\f of "data\\fet.s2p" for a form feed."""
    return path[0] if _ESCAPED.fullmatch(path[2]) else path[1] + path[2].replace("\\", "/")


def _remedy(error: ValueError, text: str) -> str:
    line = _QUOTED.sub('""', text.split("\n")[getattr(error, "lineno", 1) - 1][:1000])
    found = (
        remedy
        for in_message, in_line, remedy in _CAUSES
        if re.search(in_message, str(error)) and re.search(in_line, line)
    )
    return next(found, _OTHERWISE)
