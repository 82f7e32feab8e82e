"""Refusing, before anything is sized, blocks that are missing, use themselves or grow too large."""

from collections.abc import Mapping

from artwork.core.netlist import MOST_PARTS
from artwork.design.netlist import Block, NetlistTable
from synth.errors import InputError, suggestion


def require_sound_blocks(
    plates: Mapping[str, NetlistTable], blocks: Mapping[str, NetlistTable]
) -> None:
    counted: dict[str, int] = {}

    def count(key: str, table: NetlistTable, inside: tuple[str, ...]) -> int:
        total = int(table.spec is not None)
        for index, part in enumerate(table.parts):
            place = f"{key}.{table.listed_under}[{index}]"
            total += count_use(place, part.use, inside) if isinstance(part, Block) else 1
        if total > MOST_PARTS:
            raise InputError(
                f"{key}: with its blocks it has {total:,} parts, and the limit is {MOST_PARTS:,}. "
                "Use fewer, or share them between plates."
            )
        return total

    def count_use(place: str, name: str, inside: tuple[str, ...]) -> int:
        if name not in blocks:
            hint = suggestion(name, blocks) if blocks else f"Add [blocks.{name}]."
            raise InputError(f'{place}: there is no block "{name}". {hint}')
        if name in inside:
            circle = " uses ".join([*inside[inside.index(name) :], name])
            raise InputError(f'{place}: block "{name}" uses itself: {circle}. Remove one use.')
        if name not in counted:
            counted[name] = count(f"blocks.{name}", blocks[name], (*inside, name))
        return counted[name]

    for name in blocks:
        count_use("blocks", name, ())
    for name, plate in plates.items():
        count(f"plates.{name}", plate, ())
