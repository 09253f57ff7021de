"""Several sheets with the same columns, as one table."""

from collections.abc import Mapping

import numpy as np

from relcore.errors import InputError, listed, quoted
from relcore.io.tables.layout import column_names
from relcore.io.tables.limits import check_shape
from relcore.io.tables.table import SAMPLE_ROWS, Column, Table
from relcore.io.tables.words import plain


def stacked(tables: Mapping[str, Table]) -> Table:
    """A last column gives each row's sheet. The columns may stand in any order, and lines count in their own sheet."""
    (first_name, first), parts = next(iter(tables.items())), list(tables.values())
    headers = [{plain(header) or header: header for header in table.names} for table in parts]
    for name, table, own in zip(tables, parts, headers, strict=True):
        if own.keys() != headers[0].keys() or len(own) < len(table.names):
            different = sorted({*table.names} ^ {*first.names})
            message = f"The sheets {quoted(first_name)} and {quoted(name)} differ in the columns {listed(different)}."
            raise InputError(f"{message} Give them the same headers, or choose one sheet.", "sheet")
    cells = {
        header: Column.joined([table.cells[own[key]] for table, own in zip(parts, headers, strict=True)])
        for key, header in headers[0].items()
    }
    sheets = np.repeat(np.array(list(tables), object), [len(table) for table in parts])
    check_shape(len(sheets), len(cells))
    cells[column_names([*cells, "sheet"], 0)[-1]] = Column.of(sheets)
    return Table(
        first.source,
        list(cells),
        np.concatenate([table.lines for table in parts]),
        list(zip(*(column.different[column.codes[:SAMPLE_ROWS]] for column in cells.values()), strict=True)),
        has_header=first.has_header,
        notes=[note for table in parts for note in table.notes],
        warnings=[f"Sheet {quoted(name)}: {text}" for name, table in tables.items() for text in table.warnings],
        hidden_rows=sum(table.hidden_rows for table in parts),
        omissions=[omission for table in parts for omission in table.omissions],
        cells=cells,
        sheet_of_row=sheets,
    )
