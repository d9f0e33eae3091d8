// Keying a whole pack: an answer and "not answered" exclude one another, and no slip ends it early.

import { byId, warnBeforeLeaving } from "./elements.js";

const form = byId("keying");
let begun = false;

form.addEventListener("input", ({ target }) => {
  begun = true;
  const other = target.name.startsWith("value:") ? "status:" : "value:";
  for (const input of target.closest(".question")?.querySelectorAll(`[name^="${other}"]`) ?? []) {
    if (input.type === "radio" || input.type === "checkbox") input.checked = false;
    else input.value = "";
  }
});

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  const questions = [...form.querySelectorAll(".question")];
  questions[questions.indexOf(event.target.closest(".question")) + 1]?.querySelector("input, textarea").focus();
});

warnBeforeLeaving(form, () => begun);
