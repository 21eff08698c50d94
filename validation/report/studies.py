"""The sections of the report that hold the solver against another route over many problems."""

import math
import sys
from collections.abc import Iterable
from pathlib import Path

from tables import Row, Section, markdown_table, read_rows, run, show

HERE = Path(__file__).resolve().parent
TOLERANCE = 1e-12
GAP, DEGREE, EPSILON = "sources.0.gap", "sources.0.degree", "sphere.epsilon"
METHODS = ["logopole", "point_images", "spheroidal", "multipole"]


def worst(values: Iterable[float]) -> float:
    return max(math.inf if math.isnan(value) else value for value in values)


def worst_by_gap(rows: list[Row], column: str, key: str, label: str) -> str:
    """A table of the largest value of a column, for each gap and each value of another column."""
    cells: dict[complex, dict[complex, list[float]]] = {}
    for row in rows:
        cells.setdefault(row[key], {}).setdefault(row[GAP], []).append(row[column].real)
    gaps = next(iter(cells.values()))
    table = [
        [show(value, 6), *(f"{worst(errors):.0e}" for errors in by_gap.values())]
        for value, by_gap in cells.items()
    ]
    return markdown_table([f"{label} \\ gap", *(show(gap, 6) for gap in gaps)], table)


def beyond(rows: list[Row], column: str, limit: float, what: str) -> list[str]:
    largest = worst(row[column].real for row in rows)
    return [f"{what} reaches {largest:.1e}, limit {limit:.0e}"] if largest > limit else []


def against_multipoles(solver: Path, folder: Path) -> Section:
    # Status 1 is the multipole sum's own warning of rounding; the differences are judged here.
    run([solver, HERE / "against_multipoles.cfg", "--quiet"], folder, accepted=(0, 1))
    rows = read_rows((folder / "against_multipoles.csv").read_text())
    limit = 2 * TOLERANCE
    text = (
        "The largest difference in the induced potential and field over a grid through the sphere, "
        "relative to the largest value (`validation/report/against_multipoles.cfg`). A negative "
        f"gap is inside. The limit is {limit:.0e}, the sum of the two tolerances."
    )
    tables = [
        worst_by_gap(rows, "max_error", EPSILON, "ε"),
        worst_by_gap(rows, "max_error", DEGREE, "degree"),
    ]
    misses = beyond(rows, "max_error", limit, "the difference from the multipole sum")
    return Section("Logopoles against the multipole sum", [text, *tables], misses)


def residuals(inside: Row, outside: Row) -> Row:
    gap = inside[GAP].real
    distance = math.hypot(inside["x"].real, inside["y"].real, inside["z"].real - 1 - gap)
    length = min(distance + abs(gap), 1)
    size_in, size_out = (
        abs(row["V"]) + length * math.hypot(*(abs(row[name]) for name in ("Ex", "Ey", "Ez")))
        for row in (inside, outside)
    )
    sphere, medium = inside["epsilon_sphere"], inside["epsilon_medium"]
    jump = abs(sphere * inside["En"] - medium * outside["En"]) * length
    return inside | {
        "potential": abs(inside["V"] - outside["V"]) / (size_in + size_out),
        "flux": jump / (abs(sphere) * size_in + abs(medium) * size_out),
    }


def boundary_conditions(solver: Path, folder: Path) -> Section:
    run([solver, HERE / "boundary.cfg", "--quiet"], folder)
    inside, outside = (
        read_rows((folder / f"boundary_{side}.csv").read_text()) for side in ("inside", "outside")
    )
    rows = [residuals(*pair) for pair in zip(inside, outside, strict=True)]
    paragraphs = [
        "A tilted dipole, seen from both faces of the surface (`validation/report/boundary.cfg`). "
        f"Residuals are relative to the local size, with a limit of {TOLERANCE:.0e}. The jump of V:",
        worst_by_gap(rows, "potential", "epsilon_sphere", "ε"),
        "The jump of εE along the normal:",
        worst_by_gap(rows, "flux", "epsilon_sphere", "ε"),
    ]
    misses = beyond(rows, "potential", TOLERANCE, "the jump of the potential")
    misses += beyond(rows, "flux", TOLERANCE, "the jump of the normal flux")
    return Section("Boundary conditions", paragraphs, misses)


def measured(measure: Path, name: str, folder: Path) -> list[Row]:
    text = run([measure, name], folder)
    (folder / f"{name}.csv").write_text(text)
    return read_rows(text)


def figure(name: str, caption: str, folder: Path) -> str:
    run(["gnuplot", HERE / "style.gp", HERE / f"{name}.gp"], folder)
    return f"![{caption}]({name}.png)"


def terms(measure: Path, folder: Path) -> Section:
    measured(measure, "convergence", folder)
    rows = measured(measure, "terms", folder)
    table = [
        [show(row["gap"], 6), *(show(row[name], 9).replace("nan", "–") for name in METHODS)]
        for row in rows
    ]
    text = (
        "A charge outside a sphere of ε = 2.25, with `terms` fixed. The error is the worst in the "
        "induced potential at 12 points of the surface, against Arb. The table gives the terms for "
        f"{TOLERANCE:.0e}, to within 2 %; a dash means that the method did not get there within its cap. "
        "Each term of the logopole series is one logopole and one multipole."
    )
    misses = [
        f"no number of logopoles gives {TOLERANCE:.0e} at a gap of {show(row['gap'], 6)}"
        for row in rows
        if math.isnan(row["logopole"].real)
    ]
    picture = figure("terms", "Error against terms, and terms against the gap", folder)
    return Section("Terms", [text, picture, markdown_table(["gap", *METHODS], table)], misses)


def estimates(measure: Path, folder: Path) -> Section:
    rows = measured(measure, "estimates", folder)
    rounding = 2 * sys.float_info.epsilon  # of the reference, to doubles
    table, misses = [], []
    for hard, name in enumerate(["ordinary", "any"]):
        group = [
            (row["tolerance"].real, row["estimate"].real, row["error"].real)
            for row in rows
            if row["hard"] == hard
        ]
        uncovered = sum(not error <= estimate + rounding for _, estimate, error in group)
        warned = sum(estimate > tolerance for tolerance, estimate, _ in group)
        largest = worst(error for _, estimate, error in group if estimate <= TOLERANCE)
        table.append([name, str(len(group)), f"{largest:.1e}", str(uncovered), str(warned)])
        if uncovered:
            misses.append(f"the estimate is below the true error in {uncovered} problems ({name})")
        if warned and not hard:
            misses.append(f"{warned} ordinary problems raise a warning")
    text = (
        "Seeded random problems against Arb, with gaps down to 1e-10; a quarter ask for a looser "
        'tolerance. "Ordinary" ones have degrees up to 2 and are off the resonances. "Any" adds '
        "degrees up to 20, contrasts up to 1e14, near-resonances and ε at and near −1. No estimate "
        "may be below the true error, and no ordinary problem may raise a warning."
    )
    header = ["Problems", "Count", "Worst error where 1e-12 is claimed", "Estimate too low", "Warnings"]
    picture = figure("estimates", "The true error against its estimate", folder)
    return Section("The error estimate", [text, markdown_table(header, table), picture], misses)
