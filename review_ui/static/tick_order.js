// The order in which instruments were ticked, which a form does not otherwise send.

const order = document.querySelector("[name=order]");

order?.form.addEventListener("change", ({ target }) => {
  if (target.name !== "instrument") return;
  const others = order.value.split(" ").filter((id) => id && id !== target.value);
  order.value = [...others, ...(target.checked ? [target.value] : [])].join(" ");
});
