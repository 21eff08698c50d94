"""Writes the validation report, and exits with 1 if anything in it misses its limit."""

import argparse
import sys
from pathlib import Path

import studies
from cases import known_values
from tables import RunError, Section, run


def absolute(text: str) -> Path:
    return Path(text).resolve()


def study_sections(solver: Path, measure: Path, folder: Path) -> list[Section]:
    sections = []
    for study, program in [
        (studies.against_multipoles, solver),
        (studies.boundary_conditions, solver),
        (studies.terms, measure),
        (studies.estimates, measure),
    ]:
        try:
            sections.append(study(program, folder))
        except RunError as error:
            sections.append(Section(study.__name__, ["This did not run."], [str(error)]))
    return sections


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=absolute, help="the sphere_solver command")
    parser.add_argument("folder", type=absolute, help="where the report goes")
    parser.add_argument("cases", type=absolute, nargs="+", help="configs with expectations")
    parser.add_argument("--measure", type=absolute, help="built from measure.c; adds the studies")
    options = parser.parse_args()

    options.folder.mkdir(parents=True, exist_ok=True)
    version = run([options.solver, "--version"], options.folder).splitlines()[0]
    sections = [known_values(options.solver, options.cases, options.folder)]
    if options.measure:
        sections += study_sections(options.solver, options.measure, options.folder)

    misses = [f"MISSED: {miss}" for section in sections for miss in section.misses]
    verdict = misses or ["Everything is within its limit."]
    paragraphs = [f"# Validation of {version}", *verdict]
    for section in sections:
        paragraphs += [f"## {section.title}", *section.paragraphs]
    report = options.folder / "report.md"
    report.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")
    print(*verdict, f"The report is {report}", sep="\n")
    return 1 if misses else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except RunError as failure:
        sys.exit(str(failure))
