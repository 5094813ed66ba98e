"""This script writes reports/validation.md."""

from collections import Counter
from collections.abc import Iterator

from agreement import NOISE, checks
from figures import AGREES, NEARLY, PAPERS, STUDIES, Figure, Spec, figures, read, selectors
from layout import grid_blocks, table
from results import ROOT

REPORT = ROOT / "reports/validation.md"
VERDICTS = {
    AGREES: "netsim's value rounds to the printed one",
    NEARLY: "off by less than one in the last printed digit, and marked †",
    "rounding": "the paper rounds a rate or a term before it goes on",
    "misprint": "a slip in one figure, in the paper or in its scan",
    "error": "the paper's formula or arithmetic is wrong, or at odds with its other tables",
    "out of reach": "netsim gives no value",
}
KEY = """\
A bold figure has a note under its table. The lines `exact`, `lower bound`, `upper bound` and `approximation` are
from `netsim solve`, with its labels and to six digits. Of several bounds, the tightest is shown. A `simulated` figure
is from `netsim run`, with its 95% interval, and where that is lopsided, with the longer arm. The cases of a scenario
share a seed, so neighbours tend to err to the same side. The printed figures are read from scans."""


def printed(section: Spec) -> list[Figure]:
    """Return the figures of a section that have a value printed in the paper."""
    return [figure for grid in section.get("grids", []) for figure in figures(grid) if figure.printed]


def summary(papers: list[Spec]) -> Iterator[str]:
    """Yield the blocks of the summary: the counts of verdicts, the agreement with the solver, and the contents."""
    by_paper = [Counter(each.verdict for part in paper["sections"] for each in printed(part)) for paper in papers]
    total = sum(by_paper, Counter())
    yield (
        f"Of {total.total()} figures printed in four papers, {total[AGREES]} agree with netsim to the last digit, and "
        f"{total[NEARLY]} more to within one in that digit. [Answers to the papers' open questions](#open-questions) "
        "follow their tables."
    )
    yield table(
        ["Verdict", *(paper["title"] for paper in papers), "All", "Meaning"],
        ([name, *(verdicts[name] for verdicts in (*by_paper, total)), meaning] for name, meaning in VERDICTS.items()),
    )
    yield from agreement()
    yield table(["Paper", "Table", "Figures", "Agree", "The others"], contents(papers))


def contents(papers: list[Spec]) -> Iterator[list[object]]:
    """Yield a line of the table of contents for each section, with its counts of verdicts."""
    for paper in papers:
        for section in paper["sections"]:
            verdicts = Counter(figure.verdict for figure in printed(section))
            others = ", ".join(f"{name}: {verdicts[name]}" for name in VERDICTS if verdicts[name] and name != AGREES)
            counts = [verdicts.total(), verdicts[AGREES]] if verdicts else ["", ""]
            yield [paper["title"], section["title"], *counts, section.get("remark", others)]


def agreement() -> Iterator[str]:
    """Yield the paragraph on how the simulation agrees with the solver, or stop the build if any check fails."""
    found = [check for study in STUDIES for check in checks(study)]
    exact = [check for check in found if check.solved["method"] == "exact"]
    failures = [check.solved for check in found if check.fails]
    if failures:
        raise SystemExit(f"The solver and the simulation disagree on: {failures}")
    yield (
        f"The simulation is held to the solver on {len(exact)} exact values and {len(found) - len(exact)} bounds. "
        f"Its 95% intervals hold {sum(check.covered for check in exact) / len(exact):.1%} of the exact values. No "
        f"estimate misses an exact value, or passes a bound, by both its interval and {NOISE} standard errors."
    )


def chapter(paper: Spec) -> Iterator[str]:
    """Yield the blocks of one paper's chapter, with the commands that repeat each section."""
    yield f"## {paper['title']}"
    yield paper["text"].strip()
    for section in paper["sections"]:
        yield f"### {section['title']}"
        yield section["text"].strip()
        grids = section.get("grids", [])
        for grid in grids:
            yield from grid_blocks(grid)
        studies = dict.fromkeys(where["study"] for grid in grids for where in selectors(grid).values())
        if studies:
            yield "\n".join(["```sh", *(f"netsim {command}" for each in studies for command in STUDIES[each]), "```"])


def main() -> None:
    """Write the report."""
    papers = list(map(read, PAPERS))
    blocks = ["# Validation", "`make validation` writes this page from `scenarios/` and `validation/`."]
    blocks += ["## Summary", *summary(papers), KEY]
    for paper in *papers, read("questions"):
        blocks += chapter(paper)
    REPORT.write_text("\n\n".join(blocks) + "\n", "utf-8")


if __name__ == "__main__":
    main()
