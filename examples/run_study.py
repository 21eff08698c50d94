#!/usr/bin/env python3
"""Run a study and load its table: the absorption of a small gold particle in water."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

CONFIG = """
units   = { length = "nm"; };
medium  = { index = 1.33; };
sphere  = { radius = 5; material = "gold"; };
sources = ( { type = "uniform_field"; field = [0, 0, 1]; } );
sweep   = ( { parameter = "wavelength"; from = 450; to = 650; steps = 201; } );
outputs = ( { quantities = ["cross_sections"]; file = "spectrum.npy"; } );
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.cfg").write_text(CONFIG)
        # Any exit status but 0 raises; 1 would mean that a value missed the tolerance.
        subprocess.run(["sphere_solver", "study.cfg", "--quiet"], cwd=folder, check=True)
        table = np.load(Path(folder, "spectrum.npy"))

    print("columns:", table.dtype.names)
    peak = table[table["C_abs"].argmax()]
    print(f"the plasmon is at {peak['wavelength']:.0f} nm, with C_abs = {peak['C_abs']:.2f} nm^2")


if __name__ == "__main__":
    main()
