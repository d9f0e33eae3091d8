// The numbers beside the queues' names.

export function showCounts(counts) {
  for (const [name, count] of Object.entries(counts)) {
    setCount(name, count);
    document.querySelector(`[data-queue="${name}"]`).hidden = !count;
  }
  const badges = [...document.querySelectorAll(".tabs [data-count]")];
  setCount("all", badges.reduce((sum, badge) => sum + Number(badge.textContent.replaceAll(",", "")), 0));
}

function setCount(name, count) {
  Object.assign(document.querySelector(`[data-count="${name}"]`), { textContent: count.toLocaleString("en"), hidden: !count });
}
