// Step 2: how each table was read, and the role of each column.

import { ask, previews, saveSettings, state } from "./api.js";
import { actions, announce, card, field, fill, h, heading, hint, input, next, select, table, tick } from "./dom.js";
import { guarded, latest, notice, problems, warnings } from "./feedback.js";
import { TABLES } from "./files.js";

const ROLES = {
  student: "Student", school: "School", capacity: "Seats", name: "School's name", rank: "Rank of choice", rating: "Rating of choice",
  priority: "Priority (1 is best)", score: "Score (high is best)", lottery: "Lottery number", consent: "Consent", group: "Group", weight: "Weight", sibling: "Sibling",
};
const OFFERED = {
  schools: ["school", "capacity", "name"],
  applications: ["student", "school", "rank", "rating", "priority", "score", "lottery", "consent", "group", "weight"],
  students: ["student", "consent", "group", "priority", "score", "lottery"],
  priorities: ["school", "student", "priority", "score", "lottery"],
  siblings: ["student", "sibling"],
};

/** A table's first rows, with `menu` under each header. */
export function preview(label, { headers, rows }, menu) {
  const head = headers.map((header) => header && [header, menu(header)]);
  return table(label, ["Row", ...head], rows.map(([line, cells]) => [line, ...cells.slice(0, headers.length)]), "cells");
}

/** What the reader made of a column by itself. */
function automatic(read, header) {
  if (!read) return ["Automatic", false];
  const role = read.roles.find((own) => own[1] === header)?.[0];
  if (role) return [`✓ ${ROLES[role] ?? role}`, true];
  if (read.facts.includes(header)) return ["✓ For the rules", true];
  if (read.reserves.includes(header)) return ["✓ Reserved seats", true];
  return read.ignored.includes(header) ? ["Not used yet", false] : ["✓ Choices", true];
}

function more(run, change) {
  const set = (key, read = (own) => own) => (value) => ((run[key] = value === "" ? undefined : read(value)), change());
  const menu = (label, key, options) => field(label, select([["", "Automatic"], ...options], run[key], set(key)));
  const swapped = (name) => (is) => ((run.transpose = (run.transpose ?? []).filter((own) => own !== name).concat(is ? [name] : [])), change());
  const holds = (name) => (value) => ((run.table_cells = { ...run.table_cells, [name]: value || undefined }), change());
  const cellsIn = (name) => [["school", `${name === "applications" ? "Schools" : "Students"}, the best first`], ["rank", "Ranks, where 1 is best"], ["score", "Scores, where high is best"]];
  return h("details", { class: "card" }, h("summary", {}, "More about these files"),
    run.files.filter(([name]) => ["applications", "priorities"].includes(name)).map(([name]) =>
      field(`Where a row of the ${name} has a whole list, its cells hold`, select([["", "Automatic"], ...cellsIn(name)], run.table_cells?.[name], holds(name)))),
    menu("Dates", "dates", [["day-first", "Day first: 31/12/2020"], ["month-first", "Month first: 12/31/2020"]]),
    menu("Decimal mark", "decimal", [["point", "Point: 1.5"], ["comma", "Comma: 1,5"]]),
    menu("An applicant whom a school's own list leaves out", "unlisted", [["refused", "Is not accepted there"], ["last", "Comes last there"]]),
    menu("Encoding of text files", "encoding", [["utf-8", "UTF-8"], ["windows-1252", "Windows, western European"]]),
    field("Seats of each school that has no number of its own", input(run.capacity, set("capacity", Number), { type: "number", min: 0 })),
    run.files.map(([name]) => tick(`Rows and columns are swapped in the ${name}`, run.transpose?.includes(name), swapped(name))));
}

export async function columns() {
  const [run, verdict, all, menus] = [state.settings.run, h("div"), await previews(), []];
  // A role for a header that no table has any longer could not be changed here.
  const isThere = (header) => all.some((own) => own.problems || own.headers.includes(header));
  const parts = (header) => (all.some((own) => own.headers.includes(header)) ? [header] : header.split("+"));
  const roles = new Map(run.columns.flatMap(([role, header]) => parts(header).filter(isThere).map((own) => [own, role])));
  run.ignore.filter(isThere).forEach((header) => roles.set(header, "ignore"));
  const roleOf = (header) => roles.get(header) ?? "";

  /** Several columns of one table that are the student, or the school, make one id together. */
  function store() {
    const joined = ([header, role]) => {
      const groups = all.filter((own) => own.headers.includes(header)).map((own) => own.headers.filter((other) => roleOf(other) === role).join("+"));
      return (["student", "school"].includes(role) && groups.length ? groups : [header]).map((own) => JSON.stringify([role, own]));
    };
    run.columns = [...new Set([...roles].filter((own) => own[1] !== "ignore").flatMap(joined))].map((own) => JSON.parse(own));
    run.ignore = [...roles.keys()].filter((header) => roleOf(header) === "ignore");
  }

  const read = latest(() => (store(), saveSettings()).then(() => ask("read")).catch((error) => ({ error })));
  const check = guarded(verdict, async () => {
    const found = await read();
    fill(verdict, found.error ? problems(found.error) : [notice("good", "The files can be read", h("p", {}, `${found.size}.`)), warnings(found.warnings)]);
    announce(found.error ? "" : `The files can be read: ${found.size}.`);
    for (const { name, header, menu } of menus) {
      const [label, isUsed] = automatic(found.tables?.find((own) => own.table === name), header);
      [menu.options[0].textContent, menu.value] = [roleOf(header) ? "Automatic" : label, roleOf(header)];
      menu.classList.toggle("used", roleOf(header) ? roleOf(header) !== "ignore" : isUsed);
    }
  });

  const menuIn = (name) => (header) => {
    const choose = (role) => {
      role ? roles.set(header, role) : roles.delete(header);
      check();
    };
    const options = [["", "Automatic"], ...OFFERED[name].map((role) => [role, ROLES[role]]), ["ignore", "Leave out"]];
    const menu = select(options, roleOf(header), choose, { "aria-label": `Role of ${header} in the ${name}` });
    menus.push({ name, header, menu });
    return menu;
  };
  const tables = all.map((own) => card(TABLES[own.table], hint(own.path.replace("files/", "").replace("#", ", sheet ")), own.problems ? problems(own) : preview(`The first rows of the ${own.table}`, own, menuIn(own.table))));
  await check();
  const lead = "These are the first rows of each table. Where a column was not understood, choose its role. A header has the same role in every table. Two columns that are both the student, or both the school, make one id.";
  return [heading("Check the columns", lead), verdict, tables, more(run, check), actions(next("Write the rules", "#rules"))];
}
