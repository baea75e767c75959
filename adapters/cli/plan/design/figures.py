"""What `wcs plan design --json` prints."""

from typing import Any

from adapters.cli.plan.numbers import finite, shares
from wcs.planning.design.designs import Design
from wcs.planning.design.study import Candidate, Study
from wcs.planning.design.trials import Outcome, passed
from wcs.planning.design.verify import Proven, Verification

Json = dict[str, Any]


def figures(found: Study, checked: Verification | None) -> Json:
    return {
        "designs_evaluated": len(found.evaluated),
        "designs_eligible": len(found.eligible),
        "best": _of_candidate(found, found.best),
        "best_after_growth": _of_candidate(found, found.best_after_growth),
        "eligible": [_of_candidate(found, each) for each in found.eligible],
        "frontier": [_rated(found, design) for design in found.frontier],
    } | ({"verified": _of_verification(found, checked)} if checked else {})


def _priced(found: Study, design: Design) -> Json:
    return {**design._asdict(), "cost": design.cost(found.brief.price)}


def _rated(found: Study, design: Design) -> Json:
    top = found.formula.throughput_per_hour(design)
    return _priced(found, design) | {"throughput_per_hour": round(top, 1)}


def _of_candidate(found: Study, each: Candidate) -> Json:
    estimate = found.formula.at(each.today, found.brief.need.rate)
    return _rated(found, each.today) | {
        "slots": each.today.slots(found.brief.equipment),
        "bottleneck": estimate.bottleneck,
        "utilization": shares(estimate.utilization),
        "store_cycle_s": round(estimate.store_cycle_s, 1),
        "retrieve_cycle_s": round(estimate.retrieve_cycle_s, 1),
        "future_shuttles": each.grown.shuttles,
        "future_cost": each.grown.cost(found.brief.price),
        "max_throughput_per_hour": round(found.formula.throughput_per_hour(each.full), 1),
    }


def _of_verification(found: Study, checked: Verification) -> Json:
    price, grown = found.brief.price, checked.grown
    best = _of_proven(found, checked.adaptive)

    def saved(on: Proven | None) -> float | None:
        return round(on.design.cost(price) - best["cost"], 2) if on and best else None

    if best:
        best["future_shuttles"] = grown.shuttles if grown else None
        best["future_cost"] = grown.cost(price) if grown else None
    trials = [
        {
            **_priced(found, trial.design),
            "strategy": trial.strategy,
            "rate_per_hour": round(trial.rate, 1),
            "passed": passed(runs, found.brief.need),
            "runs": [_of_run(run) for run in runs],
        }
        for trial, runs in checked.outcomes.items()
    ]
    return {
        "best": best,
        "baseline": _of_proven(found, checked.baseline),
        "formula": _of_proven(found, checked.formula),
        "cost_saved": saved(checked.formula),
        "cost_saved_by_control": saved(checked.baseline),
        "test_rate_per_hour": round(checked.test_rate, 1),
        "seeds": list(checked.seeds),
        "trials": trials,
    }


def _of_proven(found: Study, proven: Proven | None) -> Json | None:
    if not proven:
        return None
    held = proven.rate_held
    return {
        **_priced(found, proven.design),
        "strategy": proven.strategy,
        "rate_held_per_hour": held and round(held, 1),
        "headroom": held and round(held / found.brief.need.rate - 1, 3),
        **_of_run(proven.today),
    }


def _of_run(run: Outcome) -> Json:
    return {
        "why_not": run.why_not,
        "store_cycle_s": finite(run.store_cycle_s, 1),
        "retrieve_cycle_s": finite(run.retrieve_cycle_s, 1),
        "utilization": shares(run.utilization),
    }
