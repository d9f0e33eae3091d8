// What every page does. Forms are sent in the background, so a refusal leaves all that was typed in place.

import { element } from "./elements.js";
import { ask, explain } from "./server.js";
import { showPage } from "./zoom.js";

async function send(form, button) {
  if (form.hasAttribute("aria-busy")) return;
  const fields = new FormData(form, button);
  const body = form.enctype === "multipart/form-data" ? fields : new URLSearchParams(fields);
  form.querySelector(":scope > .error")?.remove();
  form.setAttribute("aria-busy", "true");
  try {
    const { go } = await ask(button?.getAttribute("formaction") ?? form.getAttribute("action"), { method: "POST", body });
    const next = new URL(go, location);
    const samePage = next.pathname + next.search === location.pathname + location.search;
    if (samePage && next.hash) location.reload();
    else location.assign(next);
  } catch (error) {
    form.removeAttribute("aria-busy");
    explain(form.appendChild(element("p", { class: "notice error", role: "alert" })), error);
  }
}

document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
  event.preventDefault();
  send(event.target, event.submitter);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-zoom]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  showPage(link.href);
});

// A held Enter must not also answer the page that follows.
document.addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter" && !event.target.matches("textarea")) event.preventDefault();
});

window.addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll("form[aria-busy]")) form.removeAttribute("aria-busy");
});

document.querySelector("a[data-at-once]")?.click();
