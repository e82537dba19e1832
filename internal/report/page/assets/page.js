const collator = new Intl.Collator(undefined, { numeric: true });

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

enable("[data-csv]", download);

// A heat map that is wider than a phone opens at the cell that stands out.
for (const pan of document.querySelectorAll(".pan")) {
  const cell = pan.querySelector(".hot");
  if (cell) pan.scrollLeft = cell.getBoundingClientRect().right - pan.getBoundingClientRect().right + 8;
}
