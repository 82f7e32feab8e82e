"""`stripmask explain`: says what a key of a design file means."""

import textwrap
from collections.abc import Iterable, Iterator

import click

from artwork.design.keys import REQUIRED, Key, Section, look_up, sections

_GROUPS = {"table": "Tables", "part": "Parts", "circuit": "Circuits"}
_PREFACE = """\
# Keys

Every key of a [design file](design-file.md). `stripmask explain KEY` prints the same, and
`stripmask explain --markdown` writes this page. A [quantity](design-file.md#quantities) is text
with its unit, like `"25 mil"`; only an impedance may be a bare number, in ohms.
"""


@click.command("explain")
@click.argument("key", required=False)
@click.option("--markdown", is_flag=True, help="Print every key, as the manual's page.")
def command(key: str | None, markdown: bool) -> None:
    """Say what a key means, with its unit and its default.

    KEY is like etch_compensation or stub.end. The name of a table, a part or a circuit gives all of
    its keys. With no KEY, those names are listed.
    """
    if markdown:
        click.echo("\n".join(_page()))
    elif key:
        click.echo("\n\n".join(map(_text, look_up(key))))
    else:
        for group, title in _GROUPS.items():
            paths = (each.paths[0] for each in sections() if each.group == group)
            names = dict.fromkeys(path.split(".")[0] for path in paths if path.islower())
            click.echo(f"{title}:\n{_wrapped(', '.join(names), 2)}")


def _wrapped(text: str, indent: int) -> str:
    filled = textwrap.fill(text.replace("`", ""), 92 - indent, break_on_hyphens=False)
    return textwrap.indent(filled, " " * indent)


def _text(section: Section) -> str:
    about = f": {section.description}" if section.description else ""
    lines = [_wrapped(", ".join(section.paths) + about, 0)]
    for key in section.keys:
        default = {"": "", REQUIRED: " Required."}.get(key.default, f" Default: {key.default}.")
        lines += [_wrapped(f"{key.name}: {key.takes}", 2), _wrapped(key.description + default, 6)]
    return "\n".join(lines)


def markdown_table(keys: Iterable[Key]) -> str:
    rows = [(f"`{key.name}`", key.takes, key.default, key.description) for key in keys]
    lines = ("| {} |".format(" | ".join(x.replace("|", r"\|") for x in row)) for row in rows)
    return "\n".join(["| Key | Takes | Default | Meaning |", "|---|---|---|---|", *lines])


def _page() -> Iterator[str]:
    yield _PREFACE
    everything = sections()
    for group, title in _GROUPS.items():
        members = [section for section in everything if section.group == group]
        yield f"## {title}\n"
        listed: dict[Key, str] = {}  # parts share many keys, which are given in full only once
        for section in members:
            name, *others = section.paths
            yield f"### {f'`{name}`' if name.islower() else name}\n"
            yield section.description
            if others:
                yield f"The same keys hold in {', '.join(f'`{path}`' for path in others)}."
            for first in dict.fromkeys(listed[key] for key in section.keys if key in listed):
                names = (f"`{key.name}`" for key in section.keys if listed.get(key) == first)
                yield f"It takes {', '.join(names)} as [`{first}`](#{first}) does."
            if own := [key for key in section.keys if key not in listed]:
                yield f"\n{markdown_table(own)}"
            if group != "table" and name.islower():
                listed |= dict.fromkeys(own, name)
            yield ""
