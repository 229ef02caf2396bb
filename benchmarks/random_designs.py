"""How often the analyses converge on random designs, and whether their figures hold.

Each design is run at both ends of its input, at full and at light load, with the loop wherever it
has one. Some are also started up, and some compared with the direct method.
"""

import argparse
import json
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict
from pathlib import Path

from random_specs import KINDS
from random_trials import EXTRAS, Outcome, try_design

_LEAST_CONVERGED = 0.99


def outcomes_of(options: argparse.Namespace, seeds: list[int]) -> Iterator[Outcome]:
    """Those in the journal, then the others as they finish."""
    journal: Path | None = options.journal
    lines = journal.read_text().splitlines() if journal and journal.exists() else []
    done = [Outcome(**point) for line in lines for point in json.loads(line)]
    yield from (each for each in done if each.seed in seeds)
    every = {name: getattr(options, name) for name in EXTRAS}
    with ProcessPoolExecutor(options.jobs) as pool:
        running = [
            pool.submit(
                try_design, seed, [name for name, n in every.items() if n and seed % n == 0]
            )
            for seed in sorted(set(seeds) - {each.seed for each in done})
        ]
        for future in as_completed(running):
            if journal:
                with journal.open("a") as file:
                    print(json.dumps([asdict(each) for each in future.result()]), file=file)
            yield from future.result()


def summary(outcomes: list[Outcome]) -> Iterator[str]:
    def tally(what: str, among: list[Outcome], good: list[bool]) -> str:
        missed = sorted({each.seed for each, ok in zip(among, good, strict=True) if not ok})
        return f"{what}: {sum(good)} of {len(among)}" + f", but not seeds {missed}" * bool(missed)

    loops = [each for each in outcomes if each.phase_margin is not None]
    started = [each for each in outcomes if each.started is not None]
    compared = [each for each in outcomes if each.compared]
    yield f"{len({each.seed for each in outcomes})} designs, {len(outcomes)} points"
    yield tally("converged", outcomes, [each.converged for each in outcomes])
    yield tally("regulating and stable", outcomes, [each.sound for each in outcomes])
    passed = [each for each in outcomes if each.converged and not each.foretold]
    yield tally("so, where no design check doubted it", passed, [each.sound for each in passed])
    yield tally("energy balanced", outcomes, ["energy_balance" not in e.notes for e in outcomes])
    yield tally("45 deg or more", loops, [(each.phase_margin or 0) >= 45 for each in loops])
    yield tally("started", started, [bool(each.started) for each in started])
    yield tally("as the direct method", compared, [not each.differs for each in compared])
    injected = [each for each in outcomes if each.injected]
    yield tally("loop as by injection", injected, [each.as_injected for each in injected])
    yield tally("no unflagged contradiction", outcomes, [not each.silent for each in outcomes])
    yield f"warnings and errors: {dict(Counter(id for each in outcomes for id in each.notes))}"
    yield f"regimes: {dict(Counter(each.regime for each in outcomes))}"
    yield f"methods: {dict(Counter(each.method for each in outcomes))}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=300)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--only", default="", help="part of a controller's or a topology's name")
    parser.add_argument("--startup", type=int, default=29, help="start up every so many designs")
    parser.add_argument("--direct", type=int, default=23, help="settle every so many directly")
    parser.add_argument("--inject", type=int, default=7, help="inject a sine into every so many")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--journal", type=Path, help="a file of results, from which a run resumes")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.designs)
    chosen = [seed for seed in seeds if options.only in " ".join(KINDS[seed % len(KINDS)])]
    began, outcomes = time.monotonic(), []
    for each in outcomes_of(options, chosen):
        outcomes.append(each)
        print(each, flush=True)
    print("", *summary(outcomes), f"{(time.monotonic() - began) / 60:.0f} minutes", sep="\n")
    converged = sum(each.converged for each in outcomes) >= _LEAST_CONVERGED * len(outcomes)
    broken = any(e.silent or (e.converged and not (e.sound or e.foretold)) for e in outcomes)
    return int(broken or not converged)


if __name__ == "__main__":
    sys.exit(main())
