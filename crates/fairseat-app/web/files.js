// Step 1: the files, and which table each holds.

import { ask, refresh, saveSettings, sources, state, upload } from "./api.js";
import { actions, announce, button, card, dropZone, fill, h, heading, hint, next, select, table } from "./dom.js";
import { guarded } from "./feedback.js";

export const TABLES = {
  schools: "Schools and their seats",
  applications: "Applications: each student's choices",
  students: "Students: consent and other details",
  priorities: "The schools' own lists",
  siblings: "Pairs of siblings",
};

function use(path, name) {
  const run = state.settings.run;
  run.files = run.files.filter(([table, own]) => table !== name && own !== path).concat(name ? [[name, path]] : []);
  run.files.sort((a, b) => Object.keys(TABLES).indexOf(a[0]) - Object.keys(TABLES).indexOf(b[0]));
}

export function files() {
  const [list, said] = [h("div"), h("div")];

  function draw(focused) {
    const all = sources("files");
    const menu = ({ name, sheet, path }) => {
      const choose = guarded(said, (own) => (use(path, own), draw(path), saveSettings()));
      const now = state.settings.run.files.find((own) => own[1] === path)?.[0];
      return select([["", "Not used"], ...Object.entries(TABLES)], now, choose, { "aria-label": `What ${sheet ?? name} holds` });
    };
    const menus = all.map(menu);
    const rows = all.map(({ name, sheet }, at) => [name, sheet ?? "", menus[at]]);
    const example = guarded(said, () => ask("example").then(() => (location.hash = "#columns")));
    const help = "You need the schools and the applications. Each kind of table comes from one file or sheet.";
    fill(list, all.length
      ? [card("What each holds", hint(help), table("Your files", ["File", "Sheet", "Holds"], rows)), actions(next("Check the columns", "#columns"))]
      : card("No files at hand?", h("p", {}, "Try every step on Eastfield, a made-up district with 24 students."), actions(button("Open the example", example))));
    menus[all.findIndex((own) => own.path === focused)]?.focus();
  }

  const take = guarded(said, async (chosen) => {
    const added = [];
    fill(said);
    for (const file of chosen) added.push(await upload("files", file));
    await refresh();
    // A table that is gone is let go, and a new one is taken if it has a table's own name.
    const all = sources("files");
    state.settings.run.files = state.settings.run.files.filter(([, path]) => all.some((own) => own.path === path));
    for (const { name, sheet, path } of all.filter((own) => added.includes(own.name))) {
      const own = (sheet ?? name.replace(/\.[^.]*$/, "")).trim().toLowerCase();
      if (Object.hasOwn(TABLES, own) && !state.settings.run.files.some(([table, taken]) => table === own || taken === path)) use(path, own);
    }
    await saveSettings();
    draw();
    announce("The files have been added.");
  });

  draw();
  const help = "Excel or OpenDocument workbooks, or CSV files. To bring one up to date, add it again under the same name.";
  return [heading("Add your files", "Use them as your system exports them. They are copied into the work folder, and never leave this computer."), said, card(null, dropZone("Choose files", help, take, true)), list];
}
