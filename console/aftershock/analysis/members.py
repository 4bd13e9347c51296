"""The ensemble's members, for the report and as rows of text."""

from collections.abc import Iterator
from typing import Any

from aftershock.analysis.model_tables import answer_cells, answer_head
from aftershock.analysis.omori import FEW
from aftershock.analysis.outlook import Outlook
from aftershock.analysis.pipeline import Pipeline
from aftershock.analysis.tables import Rows
from aftershock.base.phrase import say


def table(pipeline: Pipeline) -> Rows:
    """Each member's weight and its answer for the headline window, and then the ensemble's."""
    ensemble, (window, *head) = pipeline.ensemble(), answer_head(pipeline)
    rows = [[window, say("Weight"), *head]]
    for member in ensemble.members:
        if member.answer:
            outlook = Outlook(member.answer, pipeline.scope(), pipeline.settings)
            rows.append([member.title, f"{member.weight:.0%}", *answer_cells(outlook)])
        else:
            rows.append([member.title, say("left out"), *[""] * len(head)])
    if len(ensemble.members) > 1:
        rows.append([ensemble.answer.title, "", *answer_cells(pipeline.outlook("ensemble"))])
    return rows


def doubts(pipeline: Pipeline) -> Iterator[str]:
    """What each member would warn of, were it published alone. With few events they only repeat the ensemble."""
    ensemble = pipeline.ensemble()
    shared = {notice.text for notice in ensemble.answer.notices}
    for member in ensemble.members if ensemble.n >= FEW else ():
        for notice in member.answer.notices if member.answer else ():
            if notice.serious and notice.text not in shared:
                yield say("{} alone: {}", member.title, notice.text)


def report(pipeline: Pipeline) -> tuple[dict[str, Any], ...]:
    def forecasts(outlook: Outlook) -> list[dict[str, Any]]:
        return [row.to_dict() for row in outlook.rows]

    return tuple(
        {
            "model": member.model,
            "weight": member.weight,
            "left_out": member.fault or None,
            "forecasts": forecasts(Outlook(answer, pipeline.scope(), pipeline.settings)) if answer else [],
            "warnings": [str(notice) for notice in answer.notices] if answer else [],
        }
        for member in pipeline.ensemble().members
        for answer in (member.answer,)
    )
