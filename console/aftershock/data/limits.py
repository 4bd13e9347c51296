"""Bounds on input, each well above any real catalog, so that a wrong or hostile file is refused quickly."""

from aftershock.base.errors import AftershockError

FILE_BYTES = 2**30
UNPACKED_BYTES = 2**30  # all that one file unpacks to
PACKING_RATIO = 200  # catalogs pack by 3 to 30 times
RATIO_FREE_BYTES = 2**25  # any ratio passes below this size
ARCHIVE_NESTING = 3
ARCHIVE_MEMBERS = 2_000
MARKUP_NESTING = 64
LINES = 10_000_000
COLUMNS = 500
CELLS = 100_000_000  # of a workbook or a Parquet file


def enforce(amount: int, limit: int, what: str, source: str) -> None:
    if amount > limit:
        raise AftershockError(
            f"{source}: over the limit of {limit:,} {what}. "
            "Check that this is the catalog; if so, export a shorter period as plain CSV."
        )
