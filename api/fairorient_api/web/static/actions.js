// Forms that change something. Each sends one request to the API, so it passes the same gate as any program's.
// A form names its route in `data-route` and `data-method`, and its named fields are the parameters.
"use strict";

const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// A refusal stands below the form that was refused.
function tell(lines, trouble, form = null) {
  const notice = document.getElementById("notice");
  if (form) (form.closest(".controls") ?? form).after(notice);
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
  const shown = errors.slice(0, 100).map((error) => error.message);
  const more = errors.length - shown.length;
  return more ? [...shown, `And ${counted(more, "more rejection")}.`] : shown;
}

// A browser refuses to read a file that has changed since it was chosen.
async function requireUnchanged(input) {
  const [file] = input.files;
  const reader = file.stream().getReader();
  try {
    await reader.read();
    await reader.cancel();
  } catch {
    input.value = "";
    throw new Error(`${file.name} has changed or moved since you chose it. Choose it again.`);
  }
}

async function bodyOf(form, address) {
  if (!("upload" in form.dataset)) return null;
  const [file] = form.querySelector("[type=file]").files;
  const text = form.querySelector("textarea")?.value ?? "";
  if (file && text.trim()) throw new Error("Give either a file or pasted text, not both.");
  if (!file && !text.trim()) throw new Error("Choose a file, or paste instances.");
  const notions = address.searchParams.getAll("fairness");
  if (notions.length && !notions.some((notion) => notion.trim())) throw new Error("Tick at least one notion of fairness.");
  if (file) await requireUnchanged(form.querySelector("[type=file]"));
  address.searchParams.set("filename", file ? file.name : "pasted");
  return file ?? text;
}

function showReceipt(form, receipt) {
  const instances = `${counted(receipt.new.length, "new instance")}, ${receipt.reused.length} reused`;
  const head = `${instances}, ${receipt.rejected.length} rejected; ${counted(receipt.added, "job")} added.`;
  const lines = [head, ...[...rejections(receipt.errors), ...receipt.notes].map((line) => inTermsOf(form, line))];
  forgetReading();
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
  const body = await bodyOf(form, address);
  const response = await fetch(address, { method, body }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!answer) throw new Error("The service does not answer.");
  if (!response.ok) {
    const lines = [answer.error.message, ...rejections(answer.error.errors).slice(1)];
    return tell(lines.map((line) => inTermsOf(form, line)), true, form);
  }
  if (form.id === "import") return showImport(answer);
  return body === null ? showChange(form, answer) : showReceipt(form, answer);
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.route) return;
  // Enter presses the first button of a form, even if that is hidden.
  const button = [event.submitter, ...form.querySelectorAll("button")].find((each) => each?.offsetParent);
  event.preventDefault();
  if (form.ariaBusy === "true" || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  form.querySelectorAll(".named").forEach((control) => control.classList.remove("named"));
  await send(form, button).catch((error) => tell([error.message], true, form));
  form.ariaBusy = "false";
});

const kept = sessionStorage.getItem("notice");
sessionStorage.removeItem("notice");
if (kept) tell(...JSON.parse(kept));
