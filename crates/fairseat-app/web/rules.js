// Step 3: the policy, or a proposed one, with its plain sentences beside it. Each change is saved at once.

import { ask, previews } from "./api.js";
import { actions, button, card, field, fill, h, heading, hint, next } from "./dom.js";
import { guarded, latest, problems, warnings } from "./feedback.js";
import { columnsOf, rulesForm } from "./rules-form.js";

/** With the number of a result, it is the proposal to compare with that. */
export async function rules(result) {
  const which = /^\d+$/.test(result ?? "") ? "proposal" : "policy";
  const [stored, tables, read] = await Promise.all([ask("rules", which), previews(), ask("read").catch(() => null)]);
  const taken = (read?.tables ?? []).flatMap((own) => own.roles).filter(([role]) => !["group", "score", "priority"].includes(role)).map((own) => own[1]);
  const [editor, words, columns] = [h("div"), h("div", { "aria-live": "polite" }), columnsOf(tables, taken)];
  let draft = { which, form: stored.form, text: stored.text };
  let [saving, timer] = [Promise.resolve()];

  const tryOut = latest(() => ask("try-rules", draft));
  const tell = guarded(words, async () => {
    const found = await tryOut();
    const paragraph = ({ text, steps }) => [h("p", {}, text), steps.length > 0 && h("ol", {}, steps.map((step) => h("li", {}, step)))];
    fill(words, found.problems ? problems(found) : [card("What these rules say", found.paragraphs.map(paragraph), hint(`Each change is saved to ${which}.toml in the work folder.`)), warnings(found.warnings)]);
  });

  function change() {
    saving = saving.then(guarded(words, () => ask("save-rules", draft)));
    clearTimeout(timer);
    timer = setTimeout(tell, 250);
  }

  function draw() {
    const turn = guarded(words, async () => {
      const { form, text } = await ask("try-rules", draft);
      if (!draft.form && !form) return tell();
      draft = { which, form: draft.form ? null : form, text };
      draw();
      editor.querySelector("input, textarea").focus();
    });
    const area = () => h("textarea", { spellcheck: "false", oninput: (event) => ((draft.text = event.target.value), change()) }, draft.text);
    const help = "Routes, labels and lotteries by family can be written here. The manual's page on the policy file has every key.";
    fill(editor, draft.form ? rulesForm(draft.form, columns, change) : card(null, field(`The text of ${which}.toml`, area(), help)),
      actions(onward, button(draft.form ? "Edit as text" : "Back to the form", turn)));
  }

  const onward = which === "policy" ? next("Go to the draw", "#draw") : next("Back to the comparison", `#results/${result}/studies`);
  onward.addEventListener("click", (event) => (event.preventDefault(), saving.then(() => (location.href = onward.href))));
  draw();
  await tell();
  const title = which === "policy" ? ["Write the rules", "Hold the sentences beside the form against your by-law. Without rules, schools go by the priorities in your files, and then by lottery."]
    : ["Propose new rules", "These are only for a comparison. They start as your present rules, and change no result."];
  return [heading(...title), h("div", { class: "split" }, editor, h("div", { class: "beside" }, words))];
}
