"""`aftershock fit`."""

from typing import Any

import click

from aftershock.cli import common


@click.group()
def fit() -> None:
    """Fit one law, and show its parameters with their errors."""


@fit.command()
@common.files_argument
@common.settings(
    *common.DATA, "period", "magnitude", "seed", flags={"magnitude_model": ["--model", "--magnitude-model"]}
)
@common.json_option
def magnitude(files: tuple[str, ...], as_json: bool, **arguments: Any) -> None:
    """Fit the Gutenberg-Richter, truncated and Utsu laws."""
    from aftershock.analysis import api, tables

    run = common.Run.of(files, arguments)
    pipeline = run.pipeline()
    report, step = api.magnitude_report(pipeline), pipeline.magnitudes()
    run.warn(report.warnings)
    if as_json:
        run.json(report.to_dict())
        return
    run.print(tables.headline(pipeline.scope()), f"{tables.fitted_events(report.n, step.threshold)}; {report.method}")
    run.table(tables.magnitude_laws(step))
    run.print(tables.b_check(step))


@fit.command()
@common.files_argument
@common.settings(*common.DATA, "period", "omori", "seed")
@common.shared_cp
@common.json_option
def omori(files: tuple[str, ...], as_json: bool, **arguments: Any) -> None:
    """Fit the modified Omori law, with any secondary sequences."""
    from aftershock.analysis import api, tables

    run = common.Run.of(files, arguments)
    pipeline = run.pipeline()
    report, step, scope = api.omori_report(pipeline), pipeline.omori(), pipeline.scope()
    run.warn(report.warnings)
    if as_json:
        run.json(report.to_dict())
        return
    run.print(tables.headline(scope), tables.fitted_events(report.n, step.fit.data.threshold), f"Mode: {step.method}")
    run.table(tables.omori_terms(step, scope))
    run.print(tables.omori_score(step))
