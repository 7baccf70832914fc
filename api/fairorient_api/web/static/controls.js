// The controls of forms: those that may be repeated, those that say how to read a file, and their names in refusals.
"use strict";

const fieldOf = (control) => control.querySelector("input, select");

function isSet(control) {
  const field = fieldOf(control);
  return field.type === "checkbox" ? field.checked : field.value !== "";
}

function clear(control) {
  const field = fieldOf(control);
  if (field.type === "checkbox") field.checked = false;
  else field.value = "";
}

// An empty copy follows the last of its kind, as soon as that is set.
function offerRepeats() {
  for (const control of document.querySelectorAll("[data-repeated]")) {
    const next = control.nextElementSibling;
    const isLast = !next?.matches("[data-repeated]") || fieldOf(next).name !== fieldOf(control).name;
    if (!isLast || !isSet(control)) continue;
    const copy = control.cloneNode(true);
    clear(copy);
    // After Back a browser restores values by their order, which a copy must not disturb.
    fieldOf(copy).autocomplete = "off";
    control.after(copy);
  }
}

const readingControls = () => [...document.querySelectorAll("#reading [data-flags]")];

// What is set shows even while the panel is closed.
function showReading() {
  const labels = new Set(readingControls().filter(isSet).map((control) => control.dataset.label));
  const summary = document.querySelector("#reading summary b");
  if (summary) summary.textContent = labels.size ? `, with ${[...labels].join(", ")} set` : "";
  return labels.size > 0;
}

// How one file was read says nothing of the next.
function forgetReading() {
  readingControls().forEach(clear);
  showReading();
}

// The message with the form's controls in place of the flags that it names. Those are marked, and brought into view.
function inTermsOf(form, message) {
  const controls = [...form.querySelectorAll("[data-flags]")];
  return message.replace(/(?<![\w-])--[a-z][a-z-]*/g, (flag) => {
    const control = controls.find((each) => each.dataset.flags.split("/").includes(flag));
    if (!control) return flag;
    control.classList.add("named");
    const panel = control.closest("details");
    if (panel) panel.open = true;
    const [yes, no] = control.dataset.flags.split("/");
    const choice = no ? `: ${flag === yes ? "yes" : "no"}` : "";
    return `“${control.dataset.label}${choice}”`;
  });
}

document.addEventListener("input", offerRepeats);
document.addEventListener("input", showReading);
document.addEventListener("change", offerRepeats);
document.addEventListener("change", showReading);

// A browser restores the values of a form just after this event.
window.addEventListener("pageshow", () =>
  setTimeout(() => {
    offerRepeats();
    if (showReading()) document.getElementById("reading").open = true;
  }),
);
