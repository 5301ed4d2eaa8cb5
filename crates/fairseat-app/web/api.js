// Requests to the app's own server, and what is known of the work folder.

/** Has the server's problems. */
export class Refusal extends Error {
  constructor(problems) {
    super(problems[0].message);
    this.problems = problems;
  }
}

async function send(path, method, body) {
  const stopped = [{ message: "The app does not answer.", remedy: "Start fairseat app again, and use its new address. No work is lost." }];
  const response = await fetch(path, { method, body }).catch(() => Promise.reject(new Refusal(stopped)));
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.problems);
  return answer;
}

export const ask = (name, value = null) => send(`api/${name}`, "POST", JSON.stringify(value));
export const address = (path) => `work/${path.split(/[/\\]/).map(encodeURIComponent).join("/")}`;

export const state = {};

/** Changes are saved in the order in which they were made. */
let saving = Promise.resolve();

export function saveSettings() {
  saving = saving.catch(() => {}).then(() => ask("settings", state.settings));
  return saving;
}

export const saved = () => saving.catch(() => {});

export async function refresh() {
  await saved();
  Object.assign(state, await ask("state"));
  state.settings.run.files ??= [];
  state.settings.run.ignore ??= [];
}

/** Gives its name in the folder; or null if it would replace another file, and the user does not want that. */
export async function upload(folder, file) {
  const name = file.name.replace(/[\\/:*?"<>|#]/g, "_").replace(/\.{2,}/g, ".");
  const isTaken = folder === "wording" ? state.wording.includes(name) : state.files.some((own) => own.folder === folder && own.name === name);
  if (file.size > 256 * 2 ** 20) throw new Refusal([{ message: `${name} is larger than 256 MB.`, remedy: "The command line takes files of any size." }]);
  if (isTaken && !confirm(`Replace ${name}? Earlier results keep their own copy of it.`)) return null;
  await send(address(`${folder}/${name}`), "PUT", file);
  return name;
}

/** Each file of the folder, or each of its sheets. */
export function sources(folder) {
  const own = ({ name, sheets }) => (sheets.length ? sheets : [null]).map((sheet) => ({ name, sheet, path: `${folder}/${name}${sheet ? `#${sheet}` : ""}` }));
  return state.files.filter((file) => file.folder === folder).flatMap(own);
}

/** Each table in use, with its preview; or with the problems that keep it from having one. */
export function previews() {
  const preview = ([table, path]) => ask("preview", { table, path }).catch(({ problems }) => ({ problems, headers: [], rows: [] })).then((own) => ({ table, path, ...own }));
  return Promise.all(state.settings.run.files.map(preview));
}
