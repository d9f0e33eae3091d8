// A questionnaire's file, dropped on the builder, is opened as a new draft.

import { byId } from "../elements.js";
import { ask, explain } from "../server.js";
import { onDropped } from "./dropping.js";

onDropped(byId("drop"), byId("file"), async (files) => {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  const heading = document.querySelector("#drop b");
  const words = heading?.textContent;
  heading?.replaceChildren("Converting…");
  try {
    location.assign((await ask("/builder/new", { method: "POST", body })).go);
  } catch (error) {
    explain(byId("trouble"), error);
    heading?.replaceChildren(words);
  }
});
