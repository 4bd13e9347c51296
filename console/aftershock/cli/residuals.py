"""`aftershock residuals`."""

from typing import Any

import click

from aftershock.cli import common


@click.command()
@common.files_argument
@common.settings(
    *common.FIT, "omori", "regime", "etas", "residuals", flags={"residual_model": ["--model", "--residual-model"]}
)
@common.shared_cp
@common.json_option
def residuals(files: tuple[str, ...], as_json: bool, **arguments: Any) -> None:
    """Check a fitted model, and list quiet and active spells."""
    from aftershock.analysis import model_tables, results, tables

    run = common.Run.of(files, arguments)
    pipeline = run.pipeline()
    report, diagnosis, scope = results.residuals_report(pipeline), pipeline.diagnosis(), pipeline.scope()
    run.warn(report.warnings)
    if as_json:
        run.json(report.to_dict())
        return
    run.print(tables.headline(scope), f"{diagnosis.title}: {report.verdict}", "")
    run.table(model_tables.checks(diagnosis))
    run.print("", model_tables.change_point(diagnosis, scope), "")
    run.table(model_tables.spells(diagnosis, scope))
    run.print("", model_tables.quiet_spells(diagnosis))
