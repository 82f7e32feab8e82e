"""`stripmask calibrate`: writes the page with which a printer's scale is measured."""

from pathlib import Path

import click

from artwork.cli import common
from artwork.design.mask import PAPERS
from artwork.export.folder import write_new
from artwork.sheets.mask_sheets import calibration_page


@click.command("calibrate")
@click.argument("file", type=common.PATH, default="calibration.pdf")
@click.option("--paper", type=click.Choice(list(PAPERS), case_sensitive=False), default="A4")
def command(file: Path, paper: str) -> None:
    """Write a page with which to measure a printer.

    FILE defaults to calibration.pdf.
    """
    from artwork.sheets.page_pdf import pdf

    common.require_suffix(file, ".pdf")
    write_new(file, pdf([calibration_page(PAPERS[paper])], "Printer calibration"))
    click.echo(f"Wrote {file}. Print it at 100 %, and follow the steps on it.")
