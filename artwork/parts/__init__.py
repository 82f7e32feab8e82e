"""One module a kind of part. Importing a module makes its kinds available to design files."""

import importlib
import pkgutil

from artwork.core.fields import Length
from artwork.parts.base import Body, Footprint, Net, Part, PartSpec

__all__ = ["Body", "Footprint", "Length", "Net", "Part", "PartSpec"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
