// The round after a result: responses, late applicants and new seats.

import { ask, refresh, sources, state, upload } from "./api.js";
import { preview } from "./columns.js";
import { actions, button, card, dropZone, field, fill, h, hint, input, select } from "./dom.js";
import { runRound } from "./draw.js";
import { guarded, notice } from "./feedback.js";

const ROLES = [["", "Automatic"], ["student", "Student"], ["response", "Response"], ["school", "School offered"]];

export function round(result) {
  // The choices outlast a visit to another page.
  const key = `round after ${result.record_sha256}`;
  const [options, said, chosen, shown] = [JSON.parse(sessionStorage.getItem(key)) ?? { response_columns: [] }, h("div"), h("div"), h("div")];
  const set = (name) => (value) => {
    options[name] = value || undefined;
    sessionStorage.setItem(key, JSON.stringify(options));
  };

  const choose = guarded(shown, async (path) => {
    if (path !== options.responses) options.response_columns = [];
    set("responses")(path);
    const role = (header) => (own) => set("response_columns")(options.response_columns.filter((other) => other[1] !== header).concat(own ? [[own, header]] : []));
    const roleOf = (header) => options.response_columns.find((own) => own[1] === header)?.[0];
    const menu = (header) => select(ROLES, roleOf(header), role(header), { "aria-label": `Role of ${header} in the responses` });
    fill(shown, path && preview("The first responses", await ask("preview", { path }), menu));
  });
  const list = (path) => {
    const all = sources("responses").map((own) => [own.path, own.sheet ? `${own.name}, sheet ${own.sheet}` : own.name]);
    fill(chosen, all.length > 0 && field("Responses for this round", select([["", "None"], ...all], path, choose)));
    return choose(path);
  };
  const take = guarded(said, async ([file]) => {
    const name = await upload("responses", file);
    await refresh();
    if (name) await list(sources("responses").find((own) => own.name === name).path);
  });

  list(options.responses ?? "");
  const later = state.results.find((own) => own.after === String(result.number));
  const start = guarded(said, async () => {
    const isUnchosen = !options.responses && sources("responses").length > 0;
    if (isUnchosen && !confirm("No responses are chosen for this round. Run it without any?")) return;
    await runRound(`Running round ${result.round + 1}`, { task: "round", result: result.number, options });
  });
  return [
    later && notice("warn", "A round has already followed this result", h("p", {}, "If its offers have gone out, go on from ", h("a", { href: `#results/${later.number}/round` }, `result ${later.number}`), ". A round from here would not know of them.")),
    card("1. Add the families' responses", h("p", {}, "No offer is ever taken back. Each student may accept, wait for a higher choice, decline, or withdraw."),
      dropZone("Choose the responses", "A table with a column for the student, and one with accept, wait, decline or withdraw.", take, false), chosen, shown,
      field("A student without a response", select([["", "Keeps the offer, and waits"], ["accept", "Accepts"], ["decline", "Declines"], ["withdraw", "Withdraws"]], options.no_response, set("no_response")))),
    card("2. Add late applicants and new seats", h("p", {}, "This round uses your files as they are now. If they have changed, first ", h("a", { href: "#files" }, "add them again"), "."),
      field("Late applicants", select([["", "There are none, or the rules place them"], ["last", "Queue behind all earlier ones"], ["equal", "Are treated like all others"]], options.late, set("late"))),
      result.seed == null ? field("Seed", input(options.seed, set("seed")), "Only needed if the changes bring ties.") : hint("The method and the lottery stay as they were.")),
    said,
    actions(button(`Run round ${result.round + 1}`, start, { class: "primary" })),
  ];
}
