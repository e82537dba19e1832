"use strict";
// Every page works without this. It adds progress, copying and PNG.

// say shows on a button what came of pressing it, and tells a screen reader.
function say(button, message) {
  button.dataset.label ??= button.textContent;
  button.textContent = document.getElementById("status").textContent = message;
  setTimeout(() => (button.textContent = button.dataset.label), 2500);
}

async function copy(button) {
  const code = document.getElementById(button.dataset.copy);
  try {
    await navigator.clipboard.writeText(code.textContent);
    say(button, "Copied");
  } catch {
    // Pages served over plain HTTP have no clipboard.
    getSelection().selectAllChildren(code);
    say(button, document.execCommand("copy") ? "Copied" : "Selected: copy it with your keyboard");
  }
}

async function png(button) {
  const scale = 2;
  const image = new Image();
  image.src = button.dataset.png;
  try {
    await image.decode();
  } catch {
    return say(button, "Failed");
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: scale * image.width, height: scale * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const name = document.querySelector("article h2").textContent.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: name + ".png" }).click();
}

for (const [selector, action] of [["[data-copy]", copy], ["[data-png]", png]]) {
  for (const button of document.querySelectorAll(selector)) {
    button.hidden = false;
    button.addEventListener("click", () => action(button));
  }
}

// A list that was set with the pointer takes effect at once. Arrow keys pass
// through every option, so the keyboard has the button.
let pointing = false;
addEventListener("pointerdown", () => (pointing = true));
addEventListener("keydown", () => (pointing = false));
addEventListener("change", ({ target }) => pointing && target.closest("[data-follows]")?.requestSubmit());
// Back must show the lists as the address has them, not as they were left.
addEventListener("pageshow", () => {
  document.body.classList.remove("busy");
  setTimeout(() => document.querySelectorAll("[data-follows]").forEach((form) => form.reset()));
});
addEventListener("submit", () => document.body.classList.add("busy"));
addEventListener("click", (event) => {
  const plain = !event.ctrlKey && !event.metaKey && !event.shiftKey;
  const link = event.target.closest("a[href^='/']:not([download])");
  if (plain && link) document.body.classList.add("busy");
});

// While work is under way, the live parts of the page follow it. The page is
// loaded again once what it waits for is there.
async function follow() {
  let fresh;
  try {
    fresh = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  } catch {
    return setTimeout(follow, 5000);
  }
  if ([...document.querySelectorAll("[data-awaited]")].some(({ id }) => !fresh.getElementById(id))) return location.reload();
  if (!fresh.getElementById("job")) document.getElementById("job")?.remove();
  for (const part of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(part.id);
    if (next && !next.isEqualNode(part)) part.replaceWith(next);
  }
  if (fresh.body.hasAttribute("data-pending")) setTimeout(follow, 700);
}
if (document.body.hasAttribute("data-pending")) setTimeout(follow, 700);

// A heat map that is wider than a phone says so.
for (const pan of document.querySelectorAll(".pan")) {
  new ResizeObserver(() => (pan.nextElementSibling.hidden = pan.scrollWidth <= pan.clientWidth + 1)).observe(pan);
}
