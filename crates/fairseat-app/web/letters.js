// A result's letters and tables.

import { Refusal, previews, refresh, saveSettings, state, upload } from "./api.js";
import { actions, button, card, dropZone, field, fill, h, hint, select, table, tick } from "./dom.js";
import { fileLink, guarded, madeFiles, runTask, warnings } from "./feedback.js";

const ABOUT = {
  "assignment.csv": "Each student's school",
  "waitlists.csv": "Who waits for each school",
  "cutoffs.csv": "How each school's seats were filled",
  "lottery.csv": "The lottery's numbers",
  "changes.csv": "Who moves in this round",
  "market_changes.csv": "What changed in your files",
  "rounds.csv": "The figures of each round",
};

export async function letters(result) {
  const [made, book, form] = [h("div"), h("div"), h("div")];
  const tables = (await previews()).filter((own) => ["students", "applications"].includes(own.table));
  const headers = [...new Set((tables.find((own) => own.table === "students") ?? tables[0])?.headers)].filter(Boolean);

  function draw() {
    const options = state.settings.letters;
    const save = guarded(made, saveSettings);
    const set = (key) => (value) => ((options[key] = value || null), save());
    const column = (label, key, none) => field(label, select([["", none], ...headers.map((own) => [own, own])], options[key], set(key)));
    const added = state.wording.map((name) => name.replace(/\.ftl$/, "")).filter((code) => !["en", "es"].includes(code));
    const address = (header) => (is) => ((options.address_columns = options.address_columns.filter((own) => own !== header).concat(is ? [header] : [])), save());
    const take = guarded(made, async ([file]) => {
      // A browser calls a second download "en (1).ftl".
      const name = file.name.toLowerCase().replace(/ ?\(\d+\)/, "").replace("_", "-");
      const unnamed = { message: `${file.name} is not named for a language.`, remedy: "Name it by the language's code, such as fr.ftl or pt-BR.ftl." };
      if (!/^[a-z]{2,3}(-[a-z]{2}|-[a-z]{4}|-\d{3})?\.ftl$/.test(name)) throw new Refusal([unnamed]);
      await upload("wording", new File([file], name));
      fill(made);
      await refresh();
      draw();
    });
    const shipped = (code) => h("a", { href: `${code}.ftl`, download: `${code}.ftl` }, `${code}.ftl`);
    fill(form,
      column("Call each student by", "name_column", "The id"),
      column("Each family's language is in", "language_column", "No column"),
      field("The usual language", select([["", "English"], ["es", "Spanish"], ...added.map((code) => [code, code])], options.language, set("language"))),
      h("details", { class: "field", open: options.address_columns.length > 0 }, h("summary", {}, "Put an address on each letter"), hint("The lines come in the order in which you tick them."),
        [...new Set([...headers, ...options.address_columns])].map((own) => tick(own, options.address_columns.includes(own), address(own)))),
      h("details", { class: "field", open: state.wording.length > 0 }, h("summary", {}, "Change the wording, or add a language"),
        h("p", {}, "Download ", shipped("en"), " or ", shipped("es"), ", edit it as plain text, and add it here. Name a new language by its code, such as fr.ftl."),
        dropZone("Choose a wording", state.wording.length ? `In use: ${state.wording.join(", ")}` : "None has been added.", take, false)));
  }

  const make = (place, title, task, done) => guarded(place, async () => {
    const found = await runTask(title, { task, result: result.number });
    fill(place, found && [madeFiles(done, found.files), warnings(found.warnings)]);
  });
  draw();
  const rows = result.outputs.filter((name) => name in ABOUT).map((name) => [fileLink(`results/${result.number}/${name}`), ABOUT[name]]);
  return h("div", { class: "split" },
    h("div", {}, card("Letters to families", h("p", {}, "One for each student: as pages to print, and as a table for mail merge. None names another child."), form,
      actions(button("Write the letters", make(made, "Writing the letters", "letters", "The letters are ready"), { class: "primary" }))), made),
    h("div", {}, card("Tables", h("p", {}, "For Excel, take the workbook. It keeps an id such as 007 as it is."), actions(button("Make the workbook", make(book, "Making the workbook", "workbook", "The workbook is ready"))),
      h("h3", {}, "For other systems"), table("Tables as CSV", ["File", "Has"], rows)), book));
}
