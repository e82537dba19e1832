"use strict";
// The report and the explorer both start with this script.

// enable shows the buttons that need a script, and gives them their action.
function enable(selector, action) {
  for (const button of document.querySelectorAll(selector)) {
    button.hidden = false;
    button.addEventListener("click", () => action(button));
  }
}

// showResult shows a message on a button for a moment, and tells a screen reader.
function showResult(button, message) {
  button.dataset.label ??= button.textContent;
  button.textContent = document.getElementById("status").textContent = message;
  setTimeout(() => (button.textContent = button.dataset.label), 2500);
}

enable("[data-copy]", async (button) => {
  const code = button.closest("details, article").querySelector("pre code");
  try {
    await navigator.clipboard.writeText(code.textContent);
    showResult(button, "Copied");
  } catch {
    // Pages served over plain HTTP have no clipboard.
    getSelection().selectAllChildren(code);
    showResult(button, document.execCommand("copy") ? "Copied" : "Selected: copy it with your keyboard");
  }
});

// A heat map shows its scrolling hint only while it is wider than the screen.
for (const pan of document.querySelectorAll(".pan")) {
  new ResizeObserver(() => (pan.nextElementSibling.hidden = pan.scrollWidth <= pan.clientWidth + 1)).observe(pan);
}
