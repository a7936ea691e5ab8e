"""Comparing a run with the numpy reference and with the predicted steady states."""

from pfdroop.analysis.equilibria import reference_for
from pfdroop.report.summary import CheckSummary
from pfdroop.simulation.result import Result
from pfdroop.studies.check.rows import check_rows
from pfdroop.studies.check.settled import check_settled


def check(result: Result) -> CheckSummary:
    """The worst difference of each kind, and whether all are within their tolerances."""
    reference = reference_for(result.scenario)
    rows = check_rows(result, reference)
    settled, notes = check_settled(result, reference, rows.level_ends)
    items = rows.items + settled
    return {"passed": all(i["passed"] for i in items), "items": items, "notes": rows.notes + notes}
