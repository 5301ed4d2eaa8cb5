// Step 4: the method, the digest to publish, the seed, and the run.

import { ask, saveSettings, state } from "./api.js";
import { actions, button, card, counted, field, fill, h, heading, hint, input, select, tick } from "./dom.js";
import { guarded, latest, problems, runTask } from "./feedback.js";

export const METHODS = {
  eadam: "EADAM: deferred acceptance, improved by consent",
  da: "Deferred acceptance",
  legal: "The best legal assignment, without asking",
  "da-school": "Deferred acceptance, schools proposing",
  "legal-school": "The legal assignment best for schools",
  ttc: "Top trading cycles",
  boston: "Boston: first choices first",
};

/** The warnings of the run that made a result, for its first page. */
export const fresh = {};

export async function runRound(title, task) {
  const made = await runTask(title, task);
  if (!made) return;
  fresh[made.result] = made.warnings;
  location.hash = `#results/${made.result}`;
}

export async function draw() {
  const [run, said, digest, forEadam, lottery] = [state.settings.run, h("div"), h("div"), h("div"), h("div")];
  const find = latest(() => saveSettings().then(() => ask("digest")));
  const listed = h("span");

  async function update() {
    forEadam.hidden = run.mechanism !== "eadam";
    const found = await find().catch((error) => void fill(said, problems(error)));
    start.disabled = !found;
    if (!found) return fill(digest, hint("It is shown once the files and rules can be read."));
    fill(said);
    fill(listed, `Your files list ${counted(found.consenting, "student")} as consenting.`);
    fill(digest, h("pre", {}, found.digest), hint(`${found.size}.`));
    fill(lottery, !found.has_ties && hint("Nothing is tied here, so no seed is needed."));
  }

  const set = (key) => (value) => ((run[key] = value), update());
  const method = (value) => {
    if (value !== "eadam") [run.consent, run.waive_lottery, consent.value, waiver.querySelector("input").checked] = ["listed", false, "listed", false];
    set("mechanism")(value);
  };
  const consent = select([["listed", "Those with a yes in the consent column"], ["none", "Nobody"], ["all", "Everyone, as an assumption"]], run.consent, set("consent"));
  const waiver = tick("A lottery number is no right", run.waive_lottery, set("waive_lottery"), "Students may then trade up past a lottery number that wins its holder nothing. This needs no consent, but your by-law must allow it.");
  fill(forEadam, field("Who consents", consent, listed), waiver);

  const keep = guarded(said, (value) => ((run.seed = value.trim() || undefined), saveSettings()));
  const seed = input(run.seed, keep);
  const atRandom = guarded(said, async () => keep((seed.value = await ask("seed"))));
  const start = button("Assign the seats", guarded(said, () => runRound("Assigning the seats", { task: "assign" })), { class: "primary" });
  await update();
  return [
    heading("Draw and assign", "The same files, rules and seed always give the same result. So anyone who has them can check it."),
    said,
    card("1. Choose the method", field("Method", select(Object.entries(METHODS), run.mechanism, method)), forEadam,
      field("Lottery", select([["single", "One number for each student, at all schools"], ["multiple", "A separate draw at each school"]], run.tie_break, set("tie_break")))),
    card("2. Publish this digest", h("p", {}, "It is a fingerprint of your files, rules and method. Publish it before the seed is drawn, and nobody can say that you fitted them to the lottery."), digest),
    card("3. Fix the seed", field("Seed", seed, "Any text. It is best drawn in public after that, such as by rolling ten dice."), lottery, actions(button("Draw one for me", atRandom))),
    actions(start),
  ];
}
