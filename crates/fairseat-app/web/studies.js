// What else a result's files could have given.

import { actions, button, card, field, fill, h, hint, number, select, table } from "./dom.js";
import { METHODS } from "./draw.js";
import { frame, guarded, madeFiles, runTask } from "./feedback.js";

function comparison({ mechanisms, refused }) {
  const names = { ...METHODS, "waive-lottery": "EADAM, where a lottery number is no right" };
  const row = ([name, own]) => [names[name] ?? name, ...[own.by_rank[0] ?? 0, own.unassigned, own.better_off.students, own.worse_off.students, own.waived, own.overridden].map(number)];
  const headers = ["Method", "First choice", "No seat", "Better off", "Worse off", "Priority waived by consent", "Priority passed over, unasked"];
  return card("The methods side by side", table("Students, under each method", headers, Object.entries(mechanisms).map(row), "figures"),
    hint("Better and worse are against deferred acceptance. All get the same lists, though families would give others to Boston."), Object.values(refused).map((why) => hint(`Left out: ${why}.`)));
}

export function studies(result) {
  const [shown, draws] = [h("div"), { policies: 1, curve: 10 }];
  const start = (label, task, show) => button(label, guarded(shown, async () => {
    const found = await runTask(label, { task, result: result.number, lotteries: draws[task] });
    if (found) fill(shown, show(found)).scrollIntoView();
  }));
  const page = (title) => ({ files }) => [madeFiles(title, files), frame(title, files[0])];
  const count = (task, all) => field("Lotteries", select(all.map((own) => [String(own), own === 1 ? "The one of this result" : `The mean of ${own}`]), String(draws[task]), (own) => (draws[task] = Number(own))));
  const asFirst = result.round > 1 && hint("This treats the files of this round as a first round.");
  return [
    h("div", { class: "split three" },
      card("Another method", h("p", {}, "Run every method on these files, with this lottery."), actions(start("Compare the methods", "mechanisms", comparison))),
      card("Other rules", h("p", {}, "See who would gain and who would lose by a change. First ", h("a", { href: `#rules/${result.number}` }, "write the proposed rules"), "."), asFirst, count("policies", [1, 20, 200]),
        actions(start("Compare the rules", "policies", page("The present rules against the proposed")))),
      card("More consent", h("p", {}, "See what a campaign for consent would bring, from 0 to 100%."), asFirst, count("curve", [10, 50, 200]), actions(start("Draw the curve", "curve", page("What consent would bring"))))),
    shown,
  ];
}
