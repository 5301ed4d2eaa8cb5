// What the app tells back: problems with their rows, the progress of a task, and the files that it made.

import { Refusal, address, ask, saved } from "./api.js";
import { announce, counted, fill, h, hint, table } from "./dom.js";

export const notice = (kind, title, ...children) => h("div", { class: `notice ${kind}` }, h("h2", {}, title), children);

function problem({ message, excerpt, remedy, row }) {
  const cells = row?.cells.map((cell, at) => (row.headers[at] === row.column ? h("mark", {}, cell || "(blank)") : cell));
  const shown = row && table(`Row ${row.line}`, ["Row", ...cells.map((_, at) => row.headers[at])], [[row.line, ...cells]], "cells");
  return h("li", {}, h("p", {}, message.replace(/^(the|a|only|top|there) /, (word) => word[0].toUpperCase() + word.slice(1))), excerpt && h("pre", {}, excerpt), shown, remedy && hint(remedy));
}

export function problems(error) {
  const all = error.problems ?? [{ message: String(error), remedy: "Load the page again. No work is lost." }];
  const title = all.length === 1 ? "There is a problem" : `There are ${all.length}${all.length >= 20 ? " or more" : ""} problems`;
  const element = notice("bad", title, h("ul", {}, all.map(problem)));
  element.setAttribute("role", "alert");
  return element;
}

export const warnings = (all) => all?.length > 0 && notice("warn", `${counted(all.length, "warning")} to look at`, h("ul", {}, all.map(problem)));

/** A listener that shows any problem in `place`. */
export const guarded = (place, work) => async (...values) => {
  try {
    await work(...values);
  } catch (error) {
    fill(place, problems(error)).scrollIntoView({ block: "nearest" });
  }
};

/** A function that gives the answer of its latest call, and never settles for an earlier one. */
export function latest(work) {
  let calls = 0;
  return async (...values) => {
    const own = ++calls;
    const answer = await work(...values).then((value) => () => value, (error) => () => Promise.reject(error));
    return own === calls ? answer() : new Promise(() => {});
  };
}

/** Starts a task and shows its progress. It gives the task's value, or null if it was cancelled. */
export async function runTask(title, task) {
  await saved();
  return follow(title, await ask("start", task));
}

export async function follow(title, job) {
  const [dialog, name, step, bar, cancel] = ["", "-title", "-step", "-bar", "-cancel"].map((part) => document.getElementById(`job${part}`));
  name.textContent = title;
  cancel.onclick = () => ask("cancel");
  dialog.oncancel = (event) => event.preventDefault();
  dialog.showModal();
  try {
    while (job.state === "running") {
      if (step.textContent !== job.step) step.textContent = job.step;
      job.share === null ? bar.removeAttribute("value") : (bar.value = job.share);
      cancel.disabled = !job.can_cancel;
      await new Promise((resolve) => setTimeout(resolve, 120));
      job = await ask("job");
    }
  } finally {
    dialog.close();
  }
  if (job.state === "failed") throw new Refusal(job.value.problems);
  announce(job.state === "done" ? "Done." : "Cancelled. Nothing was changed.");
  return job.value ?? null;
}

/** A page opens in a new tab, and any other file is downloaded. */
export function fileLink(path) {
  const name = path.split(/[/\\]/).pop();
  return h("a", name.endsWith(".html") ? { href: address(path), target: "_blank", rel: "noopener" } : { href: address(path), download: name }, name);
}

export function madeFiles(title, files) {
  const folder = files[0].split(/[/\\]/).slice(0, -1).join("/");
  return notice("good", title, h("p", {}, files.flatMap((path, at) => [at > 0 && " · ", fileLink(path)])), hint(`Also in the work folder, under ${folder}.`));
}

export const frame = (title, path) => h("iframe", { title, src: address(path), sandbox: "allow-scripts allow-modals" });
