// The parts of a page. Text only ever becomes a text node, so no name is read as markup.

/** An element. A property that starts with "on" is a listener, and one that is null or false is left out. */
export function h(tag, properties, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false && child !== ""));
  return element;
}

let lastId = 0;
export const newId = () => `part-${++lastId}`;
export const number = (count) => count.toLocaleString("en");
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const hint = (...text) => h("p", { class: "hint" }, text);
export const card = (title, ...children) => h("section", { class: "card" }, title && h("h2", {}, title), children);
export const actions = (...children) => h("div", { class: "actions" }, children);
export const button = (label, onclick, properties) => h("button", { type: "button", onclick, ...properties }, label);
export const next = (label, href) => h("a", { class: "button primary", href }, label);
export const heading = (title, lead) => [h("h1", { tabindex: -1 }, title), lead && h("p", { class: "lead" }, lead)];

/** Tells a screen reader. */
export function announce(text) {
  document.getElementById("status").textContent = text;
}

/** Each option is a value and its label. A value that is not among them is added, so that it is not lost. */
export function select(options, value, change, properties) {
  const all = options.some(([own]) => own === (value ?? "")) ? options : [...options, [value ?? "", value ?? ""]];
  const items = all.map(([own, label]) => h("option", { value: own, selected: own === (value ?? "") }, label));
  return h("select", { onchange: (event) => change(event.target.value), ...properties }, items);
}

export const input = (value, change, properties) =>
  h("input", { value: value ?? "", autocomplete: "off", spellcheck: "false", oninput: (event) => change(event.target.value), ...properties });

function labelled(control, label, help) {
  control.id = newId();
  const note = help && hint(help);
  if (note) control.setAttribute("aria-describedby", (note.id = newId()));
  return [h("label", { for: control.id }, label), note];
}

export const field = (label, control, help) => h("div", { class: "field" }, labelled(control, label, help), control);

export function tick(label, checked, change, help) {
  const box = h("input", { type: "checkbox", checked: Boolean(checked), onchange: () => change(box.checked) });
  return h("div", { class: "tick" }, box, h("div", {}, labelled(box, label, help)));
}

/** The first cell of each row heads it. */
export function table(label, headers, rows, kind) {
  const row = ([first, ...others]) => h("tr", {}, h("th", { scope: "row" }, first), others.map((cell) => h("td", {}, cell)));
  const head = h("thead", {}, h("tr", {}, headers.map((header) => h("th", { scope: "col" }, header || h("span", { class: "unseen" }, "No header")))));
  return h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, h("table", { class: kind }, head, h("tbody", {}, rows.map(row))));
}

/** A place to drop files on, with a button that does the same. */
export function dropZone(label, help, take, multiple) {
  const chooser = h("input", { type: "file", hidden: true, multiple, onchange: () => take([...chooser.files]).then(() => (chooser.value = "")) });
  const over = (is) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", is);
    if (event.type === "drop") take([...event.dataTransfer.files].slice(0, multiple ? undefined : 1));
  };
  const parts = [h("p", {}, multiple ? "Drop files here, or" : "Drop a file here, or"), button(label, () => chooser.click()), chooser, hint(help)];
  const zone = h("div", { class: "drop", ondragover: over(true), ondragleave: over(false), ondrop: over(false) }, parts);
  return zone;
}
