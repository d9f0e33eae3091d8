// The layout editor's trial: a filled page, read with the layout as it stands.

import { element } from "./elements.js";
import { ask, explain } from "./server.js";

const STATUSES = { read: "Read", blank: "Blank", pending: "For review" };

function pageRead({ number, problem, picture, answers }) {
  if (problem) return element("p", { class: "notice warning" }, `Page ${number} of the scan was not read: ${problem}.`);
  const rows = answers.map(([question, status, words]) => element("tr", {},
    element("th", { scope: "row" }, question), element("td", {}, element("span", { class: `tag ${status}` }, STATUSES[status]), " ", words)));
  return element("div", { class: "with-pages" },
    element("a", { class: "sheet", href: picture, "data-zoom": true }, element("img", { src: picture, alt: `Page ${number} of the scan, as it was read` })),
    element("div", { class: "table" }, element("table", { "aria-label": `What was read on page ${number}` }, element("tbody", {}, ...rows))));
}

export async function showTrial(place, api, edits, file) {
  const body = new FormData();
  body.append("edits", edits);
  body.append("scan", file);
  place.replaceChildren(element("p", {}, "Reading…"));
  try {
    const { pages } = await ask(`/trials${api}`, { method: "POST", body });
    place.replaceChildren(...pages.map(pageRead));
    place.scrollIntoView({ block: "nearest" });
  } catch (error) {
    place.replaceChildren(element("p", { class: "notice error" }));
    explain(place.firstChild, error);
  }
}
