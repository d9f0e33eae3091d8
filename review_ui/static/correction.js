// An answer and "blank" or "no usable answer" exclude one another.

const form = document.querySelector("[data-correction]");

form?.addEventListener("input", ({ target }) => {
  const other = { value: "status", status: "value" }[target.name];
  for (const input of form.querySelectorAll(`[name="${other}"]`)) {
    if (input.type === "radio" || input.type === "checkbox") input.checked = false;
    else input.value = "";
  }
});
