"""What a config's plot shows, read from the script that gnuplot is given."""

import os
import re
import shutil
import sys
import unittest
from unittest import mock

import numpy as np

sys.path.insert(0, "validation/support")
from command import CommandTest

CHARGE = 'sphere = { radius = 1; epsilon = 4; }; sources = { type = "charge"; gap = 0.5; };'
PLANE = 'points = { grid = { x = [-2, 2, 12]; z = [-2, 2, 12]; }; }; quantities = ["potential"];'


def swept(path, values):
    return f'sweep = {{ parameter = "{path}"; values = ({values}); }};'


class Plots(CommandTest):
    def draw(self, problem, output):
        """A gnuplot that keeps a copy of its script stands before the real one."""
        spy = self.folder / "gnuplot"
        spy.write_text(f'#!/bin/sh\ntee script | "{shutil.which("gnuplot")}"\n')
        spy.chmod(0o755)
        with mock.patch.dict(os.environ, PATH=f"{self.folder}{os.pathsep}{os.environ['PATH']}"):
            rows = self.table(problem, output + 'plot = "out.svg";')
        self.script = (self.folder / "script").read_text(encoding="utf-8")
        return rows

    def blocks(self, name):
        """The pairs of numbers in each block of data whose name starts so."""
        found = re.findall(rf"\${name}\d* << END\n(.*?)END\n", self.script, re.DOTALL)
        return [np.array(text.split(), dtype=float).reshape(-1, 2) for text in found]

    def test_each_map_shows_the_sphere_and_the_source_of_its_own_step(self):
        self.draw(CHARGE + swept("sphere.radius", "1, 0.25"), PLANE)
        self.assertEqual([dots.tolist() for dots in self.blocks("in_plane")], [[[0, 1.5]], [[0, 0.75]]])
        for outline, radius in zip(self.blocks("outline"), (1, 0.25), strict=True):
            self.assert_close(np.hypot(*outline.T), radius, 1e-15)

    def test_a_plane_that_moves_cuts_the_sphere_at_its_own_height(self):
        self.draw(CHARGE + swept("outputs.0.points.grid.y", "0.6, 0.8"), PLANE)
        for outline, radius in zip(self.blocks("outline"), (0.8, 0.6), strict=True):
            self.assert_close(np.hypot(*outline.T), radius, 1e-15)

    def test_lines_share_an_axis_in_space_only_if_they_span_the_same_range(self):
        line = 'points = { line = { from = [3, 0, 4]; to = [3, 0, 20]; steps = 17; }; }; quantities = ["potential"];'
        self.draw(CHARGE + swept("outputs.0.points.line.to.z", "6, 9"), line)
        self.assertEqual([curve[:, 0].tolist() for curve in self.blocks("curve")], [list(range(17))] * 2)
        self.draw(CHARGE + 'sweep = { parameter = ("outputs.0.points.line.from.x", "outputs.0.points.line.to.x");'
                  "values = (3, 4); };", line)
        self.assertEqual([curve[:, 0].tolist() for curve in self.blocks("curve")], [list(range(4, 21))] * 2)


if __name__ == "__main__":
    unittest.main()
