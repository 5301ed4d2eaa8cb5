// Shows the page that the address names.

import { ask, refresh, state } from "./api.js";
import { columns } from "./columns.js";
import { fill, h, heading, next } from "./dom.js";
import { draw } from "./draw.js";
import { follow, latest, problems } from "./feedback.js";
import { files } from "./files.js";
import { results } from "./results.js";
import { rules } from "./rules.js";

const STEPS = { files: ["Files", files], columns: ["Columns", columns], rules: ["Rules", rules], draw: ["Draw", draw], results: ["Results", results] };
const main = document.getElementById("main");

const build = latest(async (step, rest) => {
  await refresh();
  const needsFiles = ["columns", "rules", "draw"].includes(step) && state.settings.run.files.length === 0;
  return needsFiles ? [heading(STEPS[step][0], "This step needs your files."), next("Add your files", "#files")] : STEPS[step][1](...rest);
});

async function show() {
  const [named, ...rest] = location.hash.slice(1).split("/");
  const step = Object.hasOwn(STEPS, named) ? named : "files";
  const link = ([own, [label]], at) => h("li", {}, h("a", { href: `#${own}`, "aria-current": own === step && "step" }, h("b", { "aria-hidden": "true" }, at + 1), label));
  fill(document.getElementById("steps"), Object.entries(STEPS).map(link));
  main.setAttribute("aria-busy", "true");
  fill(main, await build(step, rest).catch((error) => [heading("This page cannot be shown"), problems(error)]));
  main.removeAttribute("aria-busy");
  document.getElementById("folder").textContent = state.folder ?? "";
  document.title = `${main.querySelector("h1").textContent} · fairseat`;
  main.querySelector("h1").focus();
  scrollTo(0, 0);
}

addEventListener("hashchange", show);
// A file that is dropped beside its place would otherwise replace the app.
["dragover", "drop"].forEach((kind) => addEventListener(kind, (event) => event.preventDefault()));
document.getElementById("skip").addEventListener("click", () => main.querySelector("h1").focus());

const job = await ask("job").catch(() => null);
if (job?.state === "running") await follow("An earlier task is still running", job).catch(() => {});
show();
