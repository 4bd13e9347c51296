"""`aftershock fit`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from aftershock.base import text
from aftershock.cli import common

if TYPE_CHECKING:
    from aftershock.analysis.pipeline import Pipeline
    from aftershock.analysis.reports import FitReport


@click.group()
def fit() -> None:
    """Fit one law, and show its parameters with their errors."""


def _fitted(
    files: tuple[str, ...], arguments: dict[str, Any], make: "Callable[[Pipeline], FitReport]"
) -> "tuple[common.Run, Pipeline] | None":
    """Print the JSON and give None, or print the head of the text and give what the rest needs."""
    from aftershock.analysis import tables

    run = common.Run.of(files, arguments)
    pipeline = run.pipeline()
    report = make(pipeline)
    run.warn(report.warnings)
    if arguments["as_json"]:
        run.json(report.to_dict())
        return None
    period = f"days {report.start:.6g} to {report.end:.6g}"
    fitted = f"{text.plural(report.n, 'event')} of M≥{text.magnitude(report.mc)}, {period}"
    run.print(tables.headline(pipeline.scope()), fitted, f"Mode: {report.method}")
    return run, pipeline


@fit.command()
@common.files_argument
@common.settings(*common.FIT, "magnitude", flags={"magnitude_model": ["--model", "--magnitude-model"]})
@common.json_option
def magnitude(files: tuple[str, ...], **arguments: Any) -> None:
    """Fit the Gutenberg-Richter, truncated and Utsu laws."""
    from aftershock.analysis import results, tables

    if shown := _fitted(files, arguments, results.magnitude_report):
        run, pipeline = shown
        run.table(tables.magnitude_laws(pipeline.magnitudes()))
        run.print(tables.b_check(pipeline.magnitudes()))


@fit.command()
@common.files_argument
@common.settings(*common.FIT, "omori", "regime")
@common.shared_cp
@common.json_option
def omori(files: tuple[str, ...], **arguments: Any) -> None:
    """Fit the modified Omori law, with any secondary sequences."""
    from aftershock.analysis import results, tables

    if shown := _fitted(files, arguments, results.omori_report):
        run, pipeline = shown
        run.table(tables.omori_terms(pipeline.omori(), pipeline.scope()))
        run.print(tables.omori_score(pipeline.omori()))


@fit.command()
@common.files_argument
@common.settings(*common.FIT, "etas", "standard", "regime")
@click.option("--compare", is_flag=True, help="Compare simpler and rival models by AIC.")
@common.json_option
def etas(files: tuple[str, ...], compare: bool, **arguments: Any) -> None:
    """Fit temporal ETAS."""
    from aftershock.analysis import model_tables, results

    if shown := _fitted(files, arguments, lambda pipeline: results.etas_report(pipeline, compare)):
        run, pipeline = shown
        run.table(model_tables.etas_parameters(pipeline.etas()))
        run.print(model_tables.etas_score(pipeline.etas()))
        if compare:
            run.print("")
            run.table(model_tables.rivals(pipeline.rivals()))
            run.print(*(f"! {rival.name}: {problem}" for rival in pipeline.rivals() for problem in rival.problems))


@fit.command()
@common.files_argument
@common.settings(*common.FIT, "bayes")
@common.json_option
def bayes(files: tuple[str, ...], **arguments: Any) -> None:
    """Update a regime's Reasenberg-Jones prior."""
    from aftershock.analysis import model_tables, results

    if shown := _fitted(files, arguments, results.bayes_report):
        run, pipeline = shown
        run.table(model_tables.beliefs(pipeline.bayes().fit))


@fit.command()
@common.files_argument
@common.settings(*common.FIT, "negbin", "days")
@common.json_option
def negbin(files: tuple[str, ...], **arguments: Any) -> None:
    """Update the negative binomial, and size the largest to come."""
    from aftershock.analysis import model_tables, results

    if shown := _fitted(files, arguments, results.negbin_report):
        run, pipeline = shown
        run.table(model_tables.parameters(pipeline.negbin().fit.parameters))
        run.print(
            *(model_tables.largest(pipeline.negbin(), pipeline.scope().issue, days) for days in pipeline.settings.days)
        )
