"""housing.step: the housing as solids, with its plates in place. It needs OpenCascade."""

from artwork.product import Files, Product
from synth.errors import InputError

GOES_TO = ("Machinist", "The housing as solids.")
ON_REQUEST = True


def files(product: Product) -> Files:
    if product.housing is None:
        return
    try:
        from artwork.export.step import housing_step
    except ImportError as error:
        raise InputError(
            f'the format "step" needs OpenCascade, which did not load ({error}). Install it with '
            '"pip install --upgrade cadquery-ocp-novtk", or install stripmask with its extra: '
            'pip install ".[step]".'
        ) from None
    yield "housing.step", housing_step(product.housing)
