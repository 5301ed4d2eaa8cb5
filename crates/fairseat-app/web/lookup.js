// Finding a student or a school in a result.

import { ask } from "./api.js";
import { announce, button, card, counted, field, fill, h, hint, input, number, table } from "./dom.js";
import { guarded, latest } from "./feedback.js";

const called = ({ id, name }) => (name && name !== id ? `${name} (${id})` : id);

export function lookup(result) {
  const [matches, shown] = [h("div"), h("div")];
  const query = (text) => ({ result: result.number, text });
  const [search, open] = [latest((text) => ask("search", query(text))), latest((kind, text) => ask(kind, query(text)))];

  const show = guarded(shown, async (kind, id) => {
    const title = fill(shown, { student, school }[kind](await open(kind, id))).querySelector("h2");
    title.tabIndex = -1;
    title.focus();
  });
  const link = (kind, own) => button(called(own), () => show(kind, own.id), { class: "link" });

  function student(found) {
    const choices = found.choices.map((own) => [own.rank, link("school", own), own.is_seat ? h("strong", {}, "Seat") : ""]);
    return card(called(found.student), h("p", {}, found.school ? ["Has a seat at ", h("strong", {}, found.school), "."] : "Has no seat."),
      choices.length > 0 && table("Choices", ["Choice", "School", "Result"], choices),
      h("h3", {}, "The letter"), h("div", { class: "letter", dir: "auto" }, found.letter.split("\n\n").map((text) => h("p", {}, text))));
  }

  function school(found) {
    const list = (title, isQueue, { count, rows }) => [
      h("h3", {}, `${title}: ${number(count)}`),
      count > 0 && table(title, [...(isQueue ? ["Place"] : []), "Student", "Their choice"],
        rows.map((own, at) => [...(isQueue ? [at + 1] : []), link("student", own.student), own.rank ?? "Not listed"])),
      count > rows.length && hint(`These are the first ${rows.length}. The workbook has all.`),
    ];
    const isSplit = found.blocks.length > 1;
    return card(found.name, h("p", {}, `${counted(found.admitted.count, "student")} for ${counted(found.capacity, "seat")}.`),
      isSplit && table("Blocks of seats", ["Block", "Seats, with any handed on", "Admitted", "Waiting"], found.blocks.map((own) => [own.name, ...[own.seats, own.admitted, own.waiting.count].map(number)]), "figures"),
      list("Admitted", false, found.admitted),
      found.blocks.filter((own) => !isSplit || own.waiting.count > 0).map((own) => list(isSplit ? `Waiting for “${own.name}”` : "Waiting", true, own.waiting)));
  }

  const find = guarded(matches, async (text) => {
    const found = await search(text);
    const list = (title, kind, all) => all.length > 0 && [h("h2", {}, title), h("ul", { class: "matches" }, all.map((own) => h("li", {}, link(kind, own))))];
    const count = found.students.length + found.schools.length;
    fill(matches, list("Students", "student", found.students), list("Schools", "school", found.schools), count === 0 && hint("Nobody has that in an id or a name."));
    announce(`${count} shown.`);
  });
  find("");
  return h("div", { class: "split lookup" }, card(null, field("Student or school", input("", find, { type: "search" }), "Type any part of an id or a name. The first 12 are shown."), matches), shown);
}
