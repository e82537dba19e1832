"use strict";

const collator = new Intl.Collator(undefined, { numeric: true });

// say shows on a button what came of pressing it, and tells a screen reader.
function say(button, message) {
  button.dataset.label ??= button.textContent;
  button.textContent = document.getElementById("status").textContent = message;
  setTimeout(() => (button.textContent = button.dataset.label), 2500);
}

function sortBy(head) {
  const numeric = head.classList.contains("n");
  const was = head.getAttribute("aria-sort");
  const rising = was ? was === "descending" : !numeric;
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", rising ? "ascending" : "descending");

  const body = head.closest("table").tBodies[0];
  const rows = Array.from(body.rows, (row) => {
    const cell = row.cells[head.cellIndex];
    const text = cell.textContent;
    return { row, text, number: Number(cell.dataset.v ?? (numeric ? text.replaceAll(",", "") : NaN)) };
  });
  rows.sort((a, b) => (rising ? 1 : -1) * (a.number - b.number || collator.compare(a.text, b.text)));
  body.append(...rows.map(({ row }) => row));
}

async function copy(button) {
  const code = button.closest("details").querySelector("code");
  try {
    await navigator.clipboard.writeText(code.textContent);
    say(button, "Copied");
  } catch {
    // Pages served over plain HTTP have no clipboard.
    getSelection().selectAllChildren(code);
    say(button, document.execCommand("copy") ? "Copied" : "Selected: copy it with your keyboard");
  }
}

async function download(button) {
  const packed = Uint8Array.from(atob(button.dataset.csv), (c) => c.charCodeAt(0));
  const csv = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
  const link = document.createElement("a");
  // Without the byte-order mark, Excel misreads UTF-8.
  link.href = URL.createObjectURL(new Blob(["\ufeff", csv], { type: "text/csv" }));
  link.download = button.dataset.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

for (const head of document.querySelectorAll(".data th")) {
  const button = document.createElement("button");
  button.type = "button";
  button.append(...head.childNodes);
  button.addEventListener("click", () => sortBy(head));
  head.append(button);
}

for (const [selector, action] of [["[data-copy]", copy], ["[data-csv]", download]]) {
  for (const button of document.querySelectorAll(selector)) {
    button.hidden = false;
    button.addEventListener("click", () => action(button));
  }
}

// A heat map that is wider than a phone opens at the cell that stands out.
for (const pan of document.querySelectorAll(".pan")) {
  const cell = pan.querySelector(".hot");
  if (cell) pan.scrollLeft = cell.getBoundingClientRect().right - pan.getBoundingClientRect().right + 8;
  new ResizeObserver(() => (pan.nextElementSibling.hidden = pan.scrollWidth <= pan.clientWidth + 1)).observe(pan);
}
