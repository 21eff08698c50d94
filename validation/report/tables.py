"""Running the programs, reading their tables, and the parts of a report."""

import csv
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

Row = dict[str, complex]


class RunError(Exception):
    """A program failed, or a case cannot be understood."""


@dataclass
class Section:
    title: str
    paragraphs: list[str]
    misses: list[str] = field(default_factory=list)


def run(command: list[str | Path], folder: Path, accepted: tuple[int, ...] = (0,)) -> str:
    """Returns the standard output."""
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    except OSError as error:
        raise RunError(f"cannot run {command[0]}: {error.strerror}; try make setup") from error
    if done.returncode not in accepted:
        words = " ".join(map(str, command))
        raise RunError(f"{words} ended with status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def read_rows(text: str) -> list[Row]:
    """Drops the units from the header, and joins NAME_re and NAME_im (or .re and .im)."""
    header, *lines = csv.reader(text.splitlines())
    names = [title.split(" [")[0] for title in header]
    rows = []
    for line in lines:
        row: Row = {}
        for name, cell in zip(names, line, strict=True):
            if name.endswith(("_im", ".im")):
                row[name[:-3]] = complex(row[name[:-3]].real, float(cell))
            else:
                row[name[:-3] if name.endswith(("_re", ".re")) else name] = float(cell)
        rows.append(row)
    return rows


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def show(value: complex, digits: int) -> str:
    if value.imag == 0:
        return f"{value.real:.{digits}g}"
    return f"{value.real:.{digits}g}{value.imag:+.{digits}g}i"
