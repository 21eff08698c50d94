"""Runs the built command on a config in a folder of its own, and reads what it wrote."""

from __future__ import annotations

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

SOLVER = os.path.abspath(os.environ.get("SPHERE_SOLVER", "build/sphere_solver"))
Table = dict[str, Any]


def read_csv(path: Path) -> Table:
    """Columns by their names without the unit. NAME_re and NAME_im also appear as NAME."""
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    table: Table = {}
    for c, title in enumerate(header):
        cells = [row[c] for row in rows]
        try:
            table[title.split(" [")[0]] = np.array(cells, dtype=float)
        except ValueError:
            table[title] = np.array(cells)
    for name in [n[:-3] for n in table if n.endswith("_re") and n[:-3] + "_im" in table]:
        table[name] = table[name + "_re"] + 1j * table[name + "_im"]
    return table


def vector(table: Table, pattern: str) -> Any:
    """The columns such as "F%s" for x, y and z, with a vector in each row."""
    return np.stack([table[pattern % axis] for axis in "xyz"], axis=-1)


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def command(self, *words: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        done = subprocess.run([SOLVER, *words], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def solve(self, config: str, *flags: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        (self.folder / "case.cfg").write_text(config)
        return self.command("case.cfg", *flags, status=status)

    def table(self, problem: str, output: str, *flags: str, status: int = 0) -> Table:
        """The table of one output. What the run printed is kept in `self.done`."""
        config = f'{problem}\noutputs = ({{ {output} file = "out.csv"; }});'
        self.done = self.solve(config, *flags, status=status)
        return read_csv(self.folder / "out.csv")

    def header(self) -> list[str]:
        with open(self.folder / "out.csv", newline="") as file:
            return next(csv.reader(file))

    def assert_close(self, got: Any, want: Any, tolerance: float, size: Any = None) -> None:
        """Within `tolerance` of `size`, which is by default each expected value itself."""
        limit = tolerance * np.abs(want if size is None else size)
        difference = np.abs(np.asarray(got) - want)
        self.assertTrue(difference.size and np.all(difference <= limit), f"{got} is not {want}")
