"""`aftershock bulletin`."""

import sys
from pathlib import Path
from typing import Any

import click

from aftershock.base.errors import AftershockError
from aftershock.base.files import write_atomically
from aftershock.bulletin.layout import FORMATS
from aftershock.cli import common


@click.command()
@common.files_argument
@click.option("-o", "--output", required=True, metavar="OUT", help="The file to write; - is standard output.")
@click.option("--format", type=click.Choice(FORMATS), help="Default: by the extension; for -, brief.")
@common.settings(*common.FORECAST, "bulletin", "map")
@common.shared_cp
@common.json_option
def bulletin(files: tuple[str, ...], output: str, format: str | None, as_json: bool, **arguments: Any) -> None:
    """Write the bulletin as PDF, text or JSON, or one figure as SVG or EPS."""
    from aftershock.bulletin.output import format_of, produce

    run = common.Run.of(files, arguments)
    format = format or (format_of(Path(output)) if output != "-" else "json" if as_json else "brief")
    stream = sys.stdout.buffer
    if output == "-" and format == "pdf" and stream.isatty():
        raise AftershockError("A PDF cannot be shown on a terminal. Redirect it to a file, or give -o NAME.pdf.")
    common.refuse_to_replace(output, files)
    rendered = produce(run.pipeline(), run.request.layout, format)
    if output == "-":
        stream.write(rendered.content)
        stream.flush()
    else:
        write_atomically(Path(output), rendered.content)
        run.json({"written": [output]}) if as_json else run.print(f"Wrote {output}")
    run.warn(rendered.notices)
