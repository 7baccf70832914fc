// Renews each section of the page for as long as the server marks it `data-live`.
// A section that is slow to make is asked for less often, and a hidden tab asks for nothing.
"use strict";

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

// A form that has deleted what the page shows leads elsewhere, and a reload would cancel that.
const isLeaving = () => document.querySelector('[aria-busy="true"]') || sessionStorage.getItem("notice");

async function renew(section) {
  // Not the page's own URL, which may hold a password that fetch would refuse.
  const address = new URL(location.origin + location.pathname + location.search);
  address.searchParams.set("section", section.dataset.section);
  let shown = null;
  for (let wait = 200; "live" in section.dataset; ) {
    await pause(wait);
    wait = 1000;
    if (document.hidden) continue;
    const began = performance.now();
    const response = await fetch(address).catch(() => null);
    const text = response?.ok ? await response.text().catch(() => null) : null;
    if (response?.status === 404 && isLeaving()) continue;
    if (response?.status === 404) return location.reload();
    document.getElementById("stale").hidden = text !== null;
    if (text !== null && text !== shown) {
      const fresh = new DOMParser().parseFromString(text, "text/html").querySelector("[data-section]");
      section.replaceWith(fresh);
      fresh.querySelectorAll("[data-section]").forEach(renew);
      [section, shown] = [fresh, text];
    }
    wait = Math.max(wait, 10 * (performance.now() - began));
  }
}

document.querySelectorAll("[data-section]").forEach(renew);
