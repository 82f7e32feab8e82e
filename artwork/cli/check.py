"""`stripmask check`: runs a design's checks without writing its masks."""

from pathlib import Path

import click

from artwork.cli import common
from artwork.pipeline.jobs import output_folder, raise_on_errors
from artwork.pipeline.make import make
from artwork.report.summary import finding_summary, summary


@click.command("check")
@common.design_argument
@common.output_option
@common.set_option
@common.json_option
def command(source: str, output: Path | None, settings: tuple[str, ...], as_json: bool) -> None:
    """Check design rules and connectivity.

    Writes no masks. Findings are marked on a picture beside the output folder.
    """
    design = common.load_design(source, settings)
    product = make(design)
    if as_json:
        findings = [finding_summary(finding) for finding in product.failed]
        data = summary(product)
        judged = {key: data[key] for key in ("verdict", "goals", "waived", "warnings")}
        common.print_json({"passed": not findings, "findings": findings} | judged)
    raise_on_errors(product, output_folder(design, output))
    if not as_json:
        for finding, reason in product.waived:
            click.echo(f"Waived {finding.name}: {finding.problem} Reason: {reason}")
        click.echo(f"{design.name} passes all {'other ' * bool(product.waived)}checks.")
        click.echo(product.verdict.headline)
