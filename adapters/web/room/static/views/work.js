// Submitting a task or an order file, the work that is open, and the stock that is on hold.

import { h } from "../dom.js";
import { now, topics } from "../feed.js";
import { card, duration, heading, lookUp, note, number, row, table, words } from "../parts.js";
import { session, takesOrders } from "../session.js";
import { verb } from "../verbs.js";
import { orderFile } from "./order-file.js";
import { taskForm } from "./task-form.js";

export const wants = () => ["backlog", "holds"];

export function render(_, redraw) {
  const { tasks, orders } = topics.backlog ?? {};
  return [
    heading("Work"),
    h("div", { class: "columns work" }, taskForm(redraw), session.site.features.includes("order-files") && orderFile(redraw)),
    h("div", {}, topics.holds?.count > 0 && holds(topics.holds)),
    tasks && h("div", { class: "columns work open" },
      open("task", tasks, "What", (task) => [`${words(task.type)} `, lookUp(task.load)]),
      (orders.count > 0 || takesOrders()) && open("order", orders, "Lines", (order) => number(order.lines)),
    ),
  ];
}

const open = (kind, { count, shown }, head, about) =>
  card(`Open ${kind}s: ${number(count)}`,
    count
      ? table([words(kind), head, "Open for", "Waits for"], shown.map((work) =>
          row(work.id, lookUp(work.id), about(work), duration(now() - work.since_s), work.waits_for),
        ))
      : note(`No ${kind} is open.`),
    count > shown.length && note(`The oldest ${shown.length}. Search for any other by its id.`),
  );

const holds = ({ count, shown }) =>
  card(`Holds: ${number(count)}`,
    table(["On", "Loads", "Units", ""], shown.map(({ load, lot, sku, loads, quantity }) =>
      row(JSON.stringify([load, lot, sku]),
        load == null ? ["Lot ", lookUp(lot), sku != null && [" of ", lookUp(sku)]] : ["Load ", lookUp(load)],
        number(loads), number(quantity), verb("release", { load, lot, sku }),
      ),
    )),
    count > shown.length && note(`The first ${shown.length}. Search for any other by its load or lot.`),
  );
