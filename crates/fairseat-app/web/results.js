// Step 5: the results, and one result's pages.

import { state } from "./api.js";
import { actions, button, card, fill, h, heading, hint, next, table } from "./dom.js";
import { fresh } from "./draw.js";
import { fileLink, frame, guarded, notice, problems, runTask, warnings } from "./feedback.js";
import { letters } from "./letters.js";
import { lookup } from "./lookup.js";
import { round } from "./round.js";
import { studies } from "./studies.js";

const PAGES = {
  report: ["Report", report],
  lookup: ["Look up", lookup],
  letters: ["Letters and downloads", letters],
  studies: ["What if", studies],
  round: ["Next round", round],
  record: ["Record", record],
};

const method = (result) => result.method + (result.waives_lottery ? ", lottery waived" : "");

export async function results(number, page = "report") {
  const result = state.results.find((own) => String(own.number) === number);
  if (!result) return list();
  const title = `Result ${result.number}`;
  if (result.fault) return [heading(title), problems(result.fault)];
  const own = Object.hasOwn(PAGES, page) ? page : "report";
  const tab = ([name, [label]]) => h("li", {}, h("a", { href: `#results/${number}/${name}`, "aria-current": name === own && "page" }, label));
  const tabs = h("nav", { class: "tabs", "aria-label": "This result" }, h("ul", {}, Object.entries(PAGES).map(tab)));
  const lead = hint(`Round ${result.round} · ${method(result)}`, result.seed != null && ` · seed ${result.seed}`);
  return [heading(`${title}: ${PAGES[own][0]}`), lead, tabs, await PAGES[own][1](result)];
}

function list() {
  if (!state.results.length) return [heading("Results", "There is none yet."), next("Go to the draw", "#draw")];
  const row = (own) => [
    h("a", { href: `#results/${own.number}` }, `Result ${own.number}`),
    ...(own.fault ? ["It cannot be opened", "", ""] : [own.after ? `${own.round}, after result ${own.after}` : "1", method(own), own.seed ?? "Not needed"]),
  ];
  return [heading("Results", "Each keeps a copy of its files and rules, and is never changed."), card(null, table("Results", ["Result", "Round", "Method", "Seed"], state.results.map(row)))];
}

function report({ number }) {
  const path = `results/${number}/report.html`;
  const said = warnings(fresh[number]);
  delete fresh[number];
  return [said, frame("The report", path), hint("To print or save it, open ", fileLink(path), " in a tab of its own. It names no student.")];
}

function record(result) {
  const said = h("div");
  const verify = guarded(said, async () => {
    const found = await runTask("Verifying", { task: "verify", result: result.number });
    const title = found?.intact ? "Verified: nothing has changed, and the run gives this result again" : "Not verified";
    fill(said, found && notice(found.intact ? "good" : "bad", title, h("details", { open: !found.intact }, h("summary", {}, "Each file"), h("pre", {}, found.text))));
  });
  const digests = [["Files, rules and method", result.inputs_sha256], ["The whole result", result.record_sha256]];
  return [
    card("Digests", h("p", {}, "The first must be the one that you published before the draw. Publish the second with the result, and nobody can change it unnoticed."),
      h("dl", {}, digests.map(([label, digest]) => [h("dt", {}, label), h("dd", {}, h("code", {}, digest))])), actions(button("Verify this result", verify))),
    said,
    result.command && card("The command that repeats it", h("p", {}, "An auditor can run this in the work folder, without the app."), h("pre", { id: "command" }, result.command)),
  ];
}
