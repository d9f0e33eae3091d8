// The Quit button. The last words are written here, since no server is left to send a page.

import { element } from "./elements.js";
import { explain, post } from "./server.js";

document.querySelector("#quit").addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    await post("/quit");
  } catch (error) {
    document.querySelector("#not-quit")?.remove();
    const box = element("p", { id: "not-quit", class: "notice error", role: "alert" });
    document.querySelector("main").prepend(box);
    return explain(box, error);
  }
  const words = element("main", { class: "empty" });
  words.appendChild(element("h1")).textContent = "Tickscan has stopped";
  words.appendChild(element("p")).textContent = "You can close this tab.";
  document.body.className = "outside";
  document.body.replaceChildren(words);
});
