"""What `wcs plan design --verify` adds to the report."""

from collections.abc import Sequence
from dataclasses import replace

from adapters.cli.plan.charts import RATE
from adapters.cli.plan.design.report import bill
from adapters.cli.plan.design.words import SHAPE, in_words, money, seconds, shape
from adapters.cli.words import counted
from adapters.reports.report import Chart, Report, Series, Table
from wcs.planning.design.study import Study
from wcs.planning.design.trials import Outcome, Trial, passed
from wcs.planning.design.verify import HEADROOM_STEP, Proven, Verification


def with_verification(
    told: Report, found: Study, checked: Verification, hours: float, warm_up_share: float
) -> Report:
    brief, formula = found.brief, list(told.sections)
    if checked.adaptive:
        at = formula.index(bill(brief, found.best.today))
        formula[at] = bill(brief, checked.adaptive.design)
    simulated = (
        f"one aisle for {hours:g} hours, the first {warm_up_share * hours:g} as warm-up;"
        f" {counted(brief.equipment.buffer_capacity, 'place')} in each buffer;"
        f" seeds {', '.join(map(str, checked.seeds))}"
    )
    method = (
        " The simulations run the real controller on emulated devices, with random arrivals, every"
        " tote equally likely to be asked for, and no breakdowns. A shuttle that parks or digs"
        " ahead looks busier than it is, so the limit on utilization becomes a reserve on the rate."
    )
    return Report(
        told.title,
        _answer(found, checked),
        [_compared(found, checked), _cycles(found, checked), *formula, _trials(found, checked)],
        {**told.inputs, "Simulated": simulated},
        told.method + method,
    )


def _answer(found: Study, checked: Verification) -> str:
    if not (ours := checked.adaptive):
        return (
            f"The formula chooses {in_words(found.best.today)}, but in simulation no rack that was"
            f" tried passes at {checked.test_rate:,.0f} an hour. {_why_none(found, checked)}"
        )
    price = found.brief.price
    cost = ours.design.cost(price)

    def against(other: Proven) -> str:
        less = other.design.cost(price) - cost
        more_or_less = f"{money(abs(less))} {'less' if less > 0 else 'more'} than"
        return more_or_less if less else "the same as"

    text = (
        f"Under adaptive control, build {in_words(ours.design)}, at {money(cost)}, with"
        f" {_headroom(found, ours)} headroom. That is {against(checked.formula)} the formula's"
    )
    if checked.baseline:
        text += f" design, and {against(checked.baseline)} baseline control needs in the same test."
    else:
        text += " design. Under baseline control, no rack that was tried passes the same test."
    if not checked.grown:
        text += f" This rack fails the test at {found.brief.need.peak_rate:,.0f} an hour."
    return text


def _why_none(found: Study, checked: Verification) -> str:
    fullest = Trial(found.best.full, "adaptive", checked.test_rate)
    return f"With a shuttle on every tier: {_result(found, checked.outcomes[fullest])}"


def _result(found: Study, runs: Sequence[Outcome]) -> str:
    if passed(runs, found.brief.need):
        return "Held."
    return next((run.why_not for run in runs if run.why_not), "Cycles were too long.")


def _headroom(found: Study, proven: Proven) -> str:
    return f"{proven.rate_held / found.brief.need.rate - 1:.0%}" if proven.rate_held else "none"


def _designs(checked: Verification) -> dict[str, Proven]:
    named = {
        "Formula's, under baseline": checked.formula,
        "Cheapest under baseline": checked.baseline,
        "Cheapest under adaptive": checked.adaptive,
    }
    return {name: proven for name, proven in named.items() if proven}


def _compared(found: Study, checked: Verification) -> Table:
    need, price, designs = found.brief.need, found.brief.price, _designs(checked)
    each = designs.values()
    cells = {
        "Aisles × tiers × columns": [shape(p.design) for p in each],
        "Shuttles in each aisle": [str(p.design.shuttles) for p in each],
        "Cost": [money(p.design.cost(price)) for p in each],
        "Highest rate held": [f"{p.rate_held:,.0f}" if p.rate_held else "none" for p in each],
        "Headroom": [_headroom(found, p) for p in each],
        f"Store / retrieve at {need.rate:,.0f}, s": [
            seconds(p.today.store_cycle_s, p.today.retrieve_cycle_s) for p in each
        ],
    }
    note = (
        f"The test: at {checked.test_rate:,.0f} an hour ({need.rate:,.0f} /"
        f" {need.max_utilization:g}), with {counted(len(checked.seeds), 'seed')}, the backlog does"
        f" not grow and both mean cycles stay within {need.max_cycle_s:g} s. Headroom is found in"
        f" steps of {HEADROOM_STEP:.0%}."
    )
    if checked.adaptive and checked.baseline:
        note += (
            " Control earns only the gap between the two cheapest, which passed the same test: the"
            " formula may keep a larger reserve."
        )
    if need.grows and checked.grown:
        note += (
            f" For {need.peak_rate:,.0f} an hour, adaptive passes with"
            f" {counted(checked.grown.shuttles, 'shuttle')}, at {money(checked.grown.cost(price))};"
            f" the formula asks for {money(found.best.grown.cost(price))}."
        )
    rows = [[name, *row] for name, row in cells.items()]
    return Table("In simulation", ["", *designs], rows, note)


def _cycles(found: Study, checked: Verification) -> Chart:
    limit_s, series = found.brief.need.max_cycle_s, []
    for name, proven in _designs(checked).items():
        worst_s = {
            round(trial.rate): round(max(max(r.store_cycle_s, r.retrieve_cycle_s) for r in runs))
            for trial, runs in checked.outcomes.items()
            if trial[:2] == (proven.design, proven.strategy) and all(r.kept_up for r in runs)
        }
        label = f"{counted(proven.design.shuttles, 'shuttle')}: {name.lower()}"
        line = Series(label, list(worst_s), list(worst_s.values()))
        series.append(replace(line, chosen=proven is checked.adaptive))
    note = (
        "The longer of the mean store and the mean retrieval. Points that decide a result show the"
        " worst of all seeds, and the others one seed. Overloaded runs are left out."
    )
    title = "Cycle time as the rate rises"
    return Chart(title, "lines", RATE, "Mean cycle, s", series, note, ("Limit", limit_s))


def _trials(found: Study, checked: Verification) -> Table:
    rows = []
    for trial, runs in checked.outcomes.items():
        worst_s = max(r.store_cycle_s for r in runs), max(r.retrieve_cycle_s for r in runs)
        design = [shape(trial.design), str(trial.design.shuttles), trial.strategy]
        result = _result(found, runs)
        rows.append([*design, f"{trial.rate:,.0f}", str(len(runs)), seconds(*worst_s), result])
    columns = [SHAPE, "Shuttles", "Strategy", "Rate", "Seeds", "Store / retrieve, s", "Result"]
    return Table("Every simulation", columns, rows, "Times are the worst seed's means.", True)
