"""Giving each role its column: as the user says, or else by header and content."""

from collections.abc import Mapping, Sequence

from relcore.errors import InputError, listed, quoted
from relcore.io.tables.numerals import shape_of
from relcore.io.tables.questions import Ambiguous
from relcore.io.tables.reading import Reading
from relcore.io.tables.roles import Role, best_role
from relcore.io.tables.table import Table
from relcore.io.tables.words import plain


def holds_numbers(table: Table, name: str) -> bool:
    cells = table.sampled(name) or [cell for cell in table.column(name).different[:100] if cell != ""]
    return 2 * sum(not isinstance(cell, str) or bool(shape_of(cell)) for cell in cells) > len(cells)


def chosen_columns(table: Table, roles: Sequence[Role], chosen: Mapping[str, object]) -> dict[str, str | None]:
    """The user's choices, by the table's own names. None says that no column has the role."""
    known = [role.name for role in roles]
    columns: dict[str, str | None] = {}
    for role, header in chosen.items():
        if role not in known:
            raise InputError(
                f"{quoted(role)} is not a role here. The roles are {listed(known, 20)}, unless the layout is another.",
                "columns",
            )
        if header is None or header == "":
            columns[role] = None
            continue
        same = [n for n in table.names if n == header] or [n for n in table.names if plain(n) == plain(str(header))]
        if len(same) != 1:
            raise ask_column(table, role, f"{table.source} has no column {quoted(header)}.")
        if same[0] in columns.values():
            raise ask_column(table, role, f"The column {quoted(header)} is given two roles.")
        columns[role] = same[0]
    return columns


def candidates(table: Table, roles: Sequence[Role], chosen: Mapping[str, str | None]) -> dict[str, list[str]]:
    """For each role, the columns with the best claim to it. More than one is for the caller to settle."""
    claims: dict[Role, dict[str, int]] = {}
    for name in table.names if table.has_header else []:
        role, score = best_role(name, roles)
        if role and role.name not in chosen and name not in chosen.values():
            claims.setdefault(role, {})[name] = score
    best = {role: [name] for role, name in chosen.items() if name}
    for role, scores in claims.items():
        fitting = {n: s for n, s in scores.items() if not role.numeric or holds_numbers(table, n)} or scores
        best[role.name] = [name for name, score in fitting.items() if score == max(fitting.values())]
    return best


def settle(reading: Reading, claims: Mapping[str, Sequence[str]]) -> None:
    """Give each role its one candidate, and ask about the first that has several."""
    reading.columns = {role: names[0] for role, names in claims.items() if len(names) == 1}
    reading.undecided = [role for role, names in claims.items() if len(names) > 1]
    for role in reading.undecided:
        raise ask_column(reading.table, role, f"Several columns could hold the {role}.", claims[role])


def ask_column(table: Table, role: str, cause: str, names: Sequence[str] = ()) -> Ambiguous:
    among = names or table.names
    return Ambiguous(
        f"{cause} Choose the {role} column among {listed(among, 20)}.",
        f"columns.{role}",
        {name: name for name in among},
    )
