// The form for a policy. It changes the values of the file in place, and leaves alone those that it does not show.

import { actions, button, card, field, fill, h, hint, input, select, tick } from "./dom.js";

const KEYWORDS = ["and", "or", "not", "yes", "no", "true", "false", "asc", "desc", "school"];

/** A header as a policy names it. */
function nameOf(header) {
  const name = header.replace(/^(fact|number):/, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "_").replace(/^_|_$/g, "");
  return /^[a-z]\w*$/.test(name) && !KEYWORDS.includes(name) ? name : `\`${header}\``;
}

/** The columns that rules can go by, each as a name and a label. `tables` are previews, and `taken` has the headers of ids, ranks and seats. */
export function columnsOf(tables, taken) {
  const of = (...names) => [...new Set(tables.filter((own) => names.includes(own.table)).flatMap((own) => own.headers))].filter((own) => own && !taken.includes(own));
  const students = of("students", "applications").map((header) => [nameOf(header), header]);
  const schools = of("schools").map((header) => [`school.${nameOf(header)}`, header]);
  const isPlace = ([name]) => /^(school\.)?(lat|latitude|lon|lng|long|longitude|easting|northing)$/.test(name);
  const shared = students.filter((own) => !isPlace(own) && schools.some(([name]) => name === `school.${own[0]}`));
  const criteria = [
    ...shared.map(([name, header]) => [`${name} = school.${name}`, `Same ${header} as the school`]),
    ...(students.some(isPlace) ? [["distance", "Distance to the school"]] : []),
    ...students.filter((own) => !isPlace(own)),
    ["sibling_offered", "A sibling was placed there"],
    ["not late", "Applied in the first round"],
  ];
  return { students, schools: schools.filter((own) => !isPlace(own)), criteria };
}

export function rulesForm(form, columns, change) {
  const set = (owner, key, read = (own) => own) => (value) => {
    value === "" || value === false ? delete owner[key] : (owner[key] = read(value));
    change();
  };
  const optional = (label, owner, key, options, none, help) => field(label, select([["", none], ...options], owner[key]?.toString(), set(owner, key)), help);

  /** A part that is drawn anew when its shape changes. Focus goes to the control with that label, or else to its last one. */
  function part(draw) {
    const place = h("div");
    const again = (label) => {
      fill(place, draw(again));
      const controls = [...place.querySelectorAll("input, select, button:enabled")];
      (controls.find((own) => own.ariaLabel === label) ?? controls.at(-1)).focus();
      change();
    };
    return fill(place, draw(again));
  }

  const criteria = (owner, whose) => part((again) => {
    const order = owner.order ?? [];
    const store = () => (order.length ? (owner.order = order) : delete owner.order);
    const row = (_, at) => {
      const label = `criterion ${at + 1}${whose}`;
      let [, term, way = ""] = /^(.*?)( desc| asc)?$/s.exec(order[at]);
      const update = () => ((order[at] = term + way), change());
      const ways = [["", "Yes or lowest first"], [" desc", "Highest first"]];
      return h("li", {}, h("div", {},
        input(term, (own) => ((term = own), update()), { "aria-label": `Text of ${label}` }),
        select(ways, way, (own) => ((way = own), update()), { "aria-label": `Direction of ${label}` }),
        button("↑", () => (order.splice(at - 1, 2, order[at], order[at - 1]), again(`Text of criterion ${at}${whose}`)), { class: "small", disabled: at === 0, "aria-label": `Move ${label} up` }),
        button("✕", () => (order.splice(at, 1), store(), again()), { class: "small", "aria-label": `Remove ${label}` })));
    };
    let chosen = columns.criteria[0][0];
    const add = () => (order.push(chosen), store(), again(`Text of criterion ${order.length}${whose}`));
    const menu = select(columns.criteria, chosen, (own) => (chosen = own), { "aria-label": `New criterion${whose}` });
    return [order.length > 0 && h("ol", { class: "criteria" }, order.map(row)), actions(menu, button("Add", add, { "aria-label": `Add the criterion${whose}` }))];
  });

  const blocks = part((again) => {
    const all = form.block ?? [];
    const box = (block, at) => {
      const heirs = all.slice(at + 1).map((own) => [own.name, `Go to “${own.name}”`]);
      const name = input(block.name, () => {}, { "aria-label": `Name of block ${at + 1}` });
      name.addEventListener("change", () => {
        all.filter((own) => own.unfilled === block.name).forEach((own) => (own.unfilled = name.value));
        block.name = name.value;
        again(name.ariaLabel);
      });
      const remove = () => {
        all.filter((own) => own.unfilled === block.name).forEach((own) => (own.unfilled = block.unfilled ?? "empty"));
        all.splice(at, 1);
        if (!all.length) delete form.block;
        again();
      };
      return h("fieldset", { class: "boxed" }, h("legend", {}, `Block ${at + 1}`), field("Name", name),
        field("Seats", input(block.seats, set(block, "seats", (own) => (/^\d+$/.test(own.trim()) ? Number(own) : own))), "A number, or a share such as 30%. Leave it blank for the rest."),
        field("Who may take them", input(block.for, set(block, "for"), { list: "conditions" }), "A yes/no column or a condition. Leave it blank for everyone."),
        optional("Unfilled seats", block, "unfilled", [...heirs, ["empty", "Stay empty"]], "None are expected"),
        h("details", { open: Boolean(block.order) }, h("summary", {}, "An order of its own"), criteria(block, ` of block ${at + 1}`)),
        actions(button("Remove this block", remove)));
    };
    const add = () => {
      if (!all.length) all.push({ name: "open" });
      all.splice(all.length - 1, 0, { name: `reserved ${all.length}`, seats: "20%", unfilled: all.at(-1).name });
      form.block = all;
      again(`Name of block ${all.length - 1}`);
    };
    return [all.map(box), actions(button("Set seats aside", add))];
  });

  /** A table of the file that is there or not. */
  const section = (key, label, help, start, fields) => {
    const inside = h("div", {}, form[key] && fields(form[key]));
    const toggle = (is) => {
      is ? (form[key] = start()) : delete form[key];
      fill(inside, is && fields(form[key]));
      change();
    };
    return [tick(label, form[key], toggle, help), inside];
  };
  const boxed = (...fields) => h("fieldset", { class: "boxed" }, fields);
  const guess = (pattern) => (columns.students.find(([name]) => pattern.test(name)) ?? columns.students[0])?.[0];
  const stages = columns.schools.flatMap(([name, header]) => [[`${name} desc`, `${header}, highest first`], [name, `${header}, lowest first`]]);

  return [
    card("Who comes first", field("Title", input(form.title, set(form, "title")), "Reports and letters carry it."),
      h("fieldset", {}, h("legend", {}, "Criteria, in order"), hint("Each decides among those whom the earlier ones leave tied. Last come any priorities in your files, and the lottery."), criteria(form, ""))),
    card("Seats set aside", hint("A block is a part of each school's seats, such as 30% for low incomes. Blocks are filled in this order."), blocks),
    card("Guarantees and families",
      section("guarantee", "Some students are guaranteed a school", "Such as the one that they attend now.", () => ({ school: guess(/current|school/) }), (own) =>
        boxed(optional("Column with that school", own, "school", columns.students, "None"), tick("A school's seats count only its vacancies", own.adds_seat, set(own, "adds_seat")))),
      section("families", "Brothers and sisters count", "Older grades can be placed first, so that a criterion can ask where a sibling went.", () => ({ column: guess(/famil/) }), (own) =>
        boxed(optional("Column with the family's id", own, "column", columns.students, "None"), optional("Place in turn by", own, "stages", stages, "All at once"),
          optional("Schools are one site if they share", own, "site", columns.schools, "Each is its own"),
          tick("Try a sibling's site first", own.together, set(own, "together")), tick("Twins may join each other", own.twins, set(own, "twins")))),
      section("fallback", "Offer left-over seats to students without one", null, () => ({ order: columns.criteria.some(([name]) => name === "distance") ? ["distance"] : [] }), (own) =>
        boxed(tick("The nearest school first", own.order?.includes("distance"), (is) => ((own.order = (own.order ?? []).filter((name) => name !== "distance").concat(is ? ["distance"] : [])), change()))))),
    h("datalist", { id: "conditions" }, columns.criteria.map(([name]) => h("option", { value: name }))),
  ];
}
