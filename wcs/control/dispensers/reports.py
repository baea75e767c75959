"""What people report of a line's stock, by task or by verb: restocks, receipts and counts."""

from wcs.control.dispensers.line import Line
from wcs.control.errors import Refusal
from wcs.control.floor import Floor
from wcs.control.records import Restock, Task
from wcs.control.work.ledger import Ledger
from wcs.protocol import verbs
from wcs.protocol.work import ReceiveTask, RestockTask


def lines_of(floor: Floor) -> dict[str, Line]:
    return {name: each for name, each in floor.equipment.items() if isinstance(each, Line)}


def carry_out(floor: Floor, ledger: Ledger[Task], request: RestockTask | ReceiveTask) -> None:
    """They tell of what has been done, and so end at once."""
    task = Task(request.id, request, floor.now_s)
    if isinstance(request, RestockTask):
        line, restock = _open_restock(floor, request.target, request.quantity)
        ledger.accept(task).target = restock.id
        line.restocks.confirm(restock, request.quantity, request.full)
        event = ledger.end(task, "completed")
        event.target, event.sku = restock.id, restock.sku
    else:
        line = _line_with(floor, request.sku, request.line)
        ledger.accept(task)
        line.stock.receive(request.sku, request.quantity)
        event = ledger.end(task, "completed")
        event.location, event.sku = line.spec.reserve, request.sku
    event.quantity = request.quantity


def restocked(floor: Floor, verb: verbs.Restocked) -> None:
    line, restock = _open_restock(floor, verb.target, verb.quantity)
    line.restocks.confirm(restock, verb.quantity, verb.full)


def recount(floor: Floor, verb: verbs.Recount) -> None:
    line = _line_with(floor, verb.sku, verb.target)
    dispenser = line.dispensers[verb.sku]
    if verb.holder != "reserve":
        line.stock.check_fits(verb.sku, verb.holder, verb.quantity)
    if verb.holder == "channel" and dispenser.record.step:
        raise Refusal("in_use", f"{dispenser.why().detail} Count when that step has ended.")
    line.stock.adjust(verb.sku, verb.holder, verb.quantity, "recounted")
    line.restocks.recounted(verb.sku)


def _open_restock(floor: Floor, name: str, pieces: int) -> tuple[Line, Restock]:
    for line in lines_of(floor).values():
        if restock := line.restocks.open.get(name):
            if pieces > restock.quantity:
                line.stock.check_fits(restock.sku, restock.stage, pieces)
            return line, restock
    raise Refusal("unknown_restock", f"There is no open restock {name}. It may be confirmed.")


def _line_with(floor: Floor, sku: str, name: str | None) -> Line:
    lines = lines_of(floor)
    if name is not None and name not in lines:
        raise Refusal("unknown_target", f"There is no dispenser line {name}.")
    having = [x for x in lines.values() if sku in x.dispensers and name in (None, x.id)]
    if not having:
        raise Refusal("unknown_sku", f"{name or 'This site'} has no dispenser for {sku}.")
    if len(having) > 1:
        raise Refusal("malformed", f"line: {sku} is on several lines, so name one.")
    return having[0]
