// Forms that change something. Each sends one request to the API, so it passes the same gate as any program's.
// A form names its route in `data-route` and `data-method`, and its named fields are the parameters.
"use strict";

const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

function tell(lines, trouble) {
  const notice = document.getElementById("notice");
  notice.replaceChildren(...lines.map((line) => Object.assign(document.createElement("p"), { textContent: line })));
  notice.classList.toggle("trouble", trouble);
  notice.hidden = false;
  notice.scrollIntoView({ block: "nearest" });
}

// The notice outlives the load of the next page.
function goTo(path, lines, trouble = false) {
  sessionStorage.setItem("notice", JSON.stringify([lines, trouble]));
  location.assign(location.origin + path);
}

function rejections(errors = []) {
  const shown = errors.slice(0, 10).map((error) => error.message);
  return errors.length > shown.length ? [...shown, "…"] : shown;
}

function bodyOf(form, address) {
  if (!("upload" in form.dataset)) return null;
  const [file] = form.querySelector("[type=file]").files;
  const text = form.querySelector("textarea")?.value ?? "";
  if (file && text.trim()) throw new Error("Give either a file or pasted text, not both.");
  if (!file && !text.trim()) throw new Error("Choose a file, or paste instances.");
  address.searchParams.set("filename", file ? file.name : "pasted");
  return file ?? text;
}

function showReceipt(receipt) {
  const instances = `${counted(receipt.new.length, "new instance")}, ${receipt.reused.length} reused`;
  const head = `${instances}, ${receipt.rejected.length} rejected; ${counted(receipt.added, "job")} added.`;
  const lines = [head, ...rejections(receipt.errors), ...receipt.notes.slice(0, 10)];
  goTo(`/batches/${encodeURIComponent(receipt.name)}`, lines, receipt.rejected.length > 0);
}

function showImport({ name, jobs, added, queued, certificates, unproved }) {
  const lines = [`${counted(added, "job")} added, with ${counted(certificates, "checked certificate")}.`];
  if (added < jobs) lines.push(`${counted(jobs - added, "job")} that the batch had already stayed unchanged.`);
  if (queued) lines.push(`${counted(queued, "job")} had no result, and went into the queue.`);
  if (unproved) lines.push(`No other batch reuses the ${counted(unproved, "result")} with claims not proved here.`);
  goTo(`/batches/${encodeURIComponent(name)}`, lines);
}

function showChange(form, { notes = [], ...counts }) {
  const [[change, jobs]] = Object.entries(counts);
  goTo(form.dataset.then ?? location.pathname + location.search, [`${counted(jobs, "job")} ${change}.`, ...notes]);
}

async function send(form, button) {
  // A button may have a route of its own.
  const { route, method = "POST" } = { ...form.dataset, ...button?.dataset };
  const address = new URL(location.origin + route);
  address.search = new URLSearchParams(new FormData(form));
  const body = bodyOf(form, address);
  const response = await fetch(address, { method, body }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!answer) throw new Error("The service does not answer.");
  if (!response.ok) return tell([answer.error.message, ...rejections(answer.error.errors).slice(1)], true);
  if (form.id === "import") return showImport(answer);
  return body === null ? showChange(form, answer) : showReceipt(answer);
}

document.addEventListener("submit", async (event) => {
  const { target: form, submitter: button } = event;
  if (!form.dataset.route) return;
  event.preventDefault();
  if (form.ariaBusy === "true" || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  await send(form, button).catch((error) => tell([error.message], true));
  form.ariaBusy = "false";
});

const kept = sessionStorage.getItem("notice");
sessionStorage.removeItem("notice");
if (kept) tell(...JSON.parse(kept));
