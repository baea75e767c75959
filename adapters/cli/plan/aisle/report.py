"""What `wcs plan aisle` says."""

from adapters.cli.plan.aisle import charts
from adapters.cli.plan.aisle.words import seconds, sentence
from adapters.cli.words import counted, per_hour
from adapters.reports.report import Chart, Report, Table
from wcs.planning.aisle.cases import TASKS
from wcs.planning.aisle.study import Part, Study
from wcs.site.site import Site

METHOD = (
    'The model is that of D. Li, "Comprehensive Methodology for the Design Configuration and'
    ' Operational Control of Shuttle-based Storage and Retrieval Systems", chapter 4, with waits'
    " for a shuttle from another tier that are derived anew. It assumes"
    " the baseline strategy, any tote as likely to be asked for as any"
    " other, and buffers that never fill. Conveyors and stations are not counted. To see what the"
    " adaptive strategy and real buffers do, run wcs simulate or wcs sweep."
)


def report(found: Study, site: Site, rate_given: bool) -> Report:
    part, limit = found.busiest, found.max_utilization
    model, aisle = part.model, part.model.aisle
    sections: list[Chart | Table] = [_aisles(found)] if len(found.parts) > 1 else []
    sections += [charts.busy(part, limit), _devices(part, limit)]
    if aisle.shuttle_lift and aisle.tiers > 1:
        sections.append(charts.fleets(part, limit, rate_given))
    sections += [charts.cycles(part), _times(part), charts.visited(part), _cases(part)]
    rack = f"{counted(aisle.tiers, 'tier')} of {counted(aisle.columns, 'column')}"
    inputs = {
        "Site": site.name,
        f"Aisle {aisle.id}": f"{rack}, {aisle.depth} deep",
        "Shuttles": f"{aisle.shuttles}",
        "Tote lifts": f"{counted(aisle.tote_lift.capacity, 'tote')} at a time",
        "Fill": f"{100 * model.fill:g}% of {sum(p.model.aisle.slots for p in found.parts):,} slots",
        "Storage": "the closest open slot" if model.storage == "closest" else "a random open slot",
        "Gaps between tasks": "Poisson" if found.gap_cv == 1 else f"a CV of {found.gap_cv:g}",
        "Utilization": f"at most {100 * limit:g}%",
    }
    title = "Shuttle aisles" if len(found.parts) > 1 else "Shuttle aisle"
    return Report(title, sentence(found, rate_given), sections, inputs, METHOD)


def _aisles(found: Study) -> Table:
    rows = [
        [
            part.model.aisle.id,
            per_hour(part.throughput_per_hour),
            per_hour(part.estimate.rate_per_hour),
            f"{max(part.estimate.utilization.values()):.0%}",
            seconds(part.estimate.store_cycle_s),
            seconds(part.estimate.retrieve_cycle_s),
        ]
        for part in found.parts
    ]
    columns = ["Aisle", "Throughput", "Its rate", "Busiest", "Store, s", "Retrieval, s"]
    note = (
        "Aisles share the work in proportion to their slots. What follows is of the busiest,"
        f" {found.busiest.model.aisle.id}; --aisle picks another."
    )
    return Table(f"At {per_hour(found.rate_per_hour)} stores an hour in all", columns, rows, note)


def _devices(part: Part, limit: float) -> Table:
    model, estimate = part.model, part.estimate
    worst, tops = estimate.utilization[estimate.bottleneck], model.limits_per_hour(limit)
    rows = [
        [
            charts.NAMES[kind] + " (bottleneck)" * (busy == worst),
            f"{model.aisle.shuttles if kind == 'shuttle' else 1:,}",
            f"{busy:.0%}",
            per_hour(tops[kind]) if kind in tops else "",
        ]
        for kind, busy in estimate.utilization.items()
    ]
    title = f"{model.aisle.id} at {per_hour(estimate.rate_per_hour)} stores an hour"
    note = ""
    if estimate.overloaded and estimate.rate_per_hour < (ceiling := model.ceiling_per_hour()):
        note = (
            f"Shuttles that are never idle change tier less, so below {per_hour(ceiling)} an hour"
            " the aisle may still get through its work, with longer waits. Simulate it to see."
        )
    return Table(title, ["Devices", "Count", "Busy", f"Rate at {100 * limit:g}% busy"], rows, note)


def _times(part: Part) -> Table:
    cycles, ratios = [part.estimate.cycles[task] for task in TASKS], part.estimate.ratios
    stages = {
        "Waiting for a shuttle": [cycle.shuttle_wait_s for cycle in cycles],
        "Shuttle at work": [cycle.shuttle_s for cycle in cycles],
        "Waiting for the tote lift": [cycle.lift_wait_s for cycle in cycles],
        "Tote lift at work": [cycle.lift_s for cycle in cycles],
        "Cycle time": [cycle.total_s for cycle in cycles],
    }
    note = (
        f"{ratios.relocation:.0%} of retrievals move another tote first."
        f" {ratios.transfer:.0%} of tasks need a shuttle from another tier;"
        f" {ratios.dual_cycle:.0%} of the rest are in dual cycles."
    )
    rows = [[name, *map(seconds, times)] for name, times in stages.items()]
    title = f"Where the time goes in {part.model.aisle.id}"
    return Table(title, ["Stage", "Store, s", "Retrieval, s"], rows, note)


def _cases(part: Part) -> Table:
    nouns, rows = {"store": "store", "retrieve": "retrieval"}, []
    for case, time in part.model.fleet.services.times.items():
        if (chance := part.estimate.ratios.chance(case) / 2) > 1e-6:
            name = f"{nouns[case.task].capitalize()} after a {nouns[case.after]}"
            name += ", on another tier" * case.transfer + ", with a relocation" * case.relocation
            rows.append([name, f"{chance:.1%}", seconds(time.mean_s)])
    title = f"What the shuttles of {part.model.aisle.id} do"
    return Table(title, ["Task", "Share of tasks", "Takes, s"], rows, detail=True)
