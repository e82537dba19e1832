// Every page works without this script. It adds live progress, PNG export and forms
// that submit themselves. It is served after the report's common.js.

async function png(button) {
  const scale = 2;
  const image = new Image();
  image.src = button.dataset.png;
  try {
    await image.decode();
  } catch {
    return showResult(button, "Failed");
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: scale * image.width, height: scale * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const name = document.querySelector("article h2").textContent.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: name + ".png" }).click();
}

enable("[data-png]", png);

// A menu that is changed by pointer submits its form at once. One that is changed by
// keyboard does not, since the arrow keys pass through every option.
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

// follow polls the server while work is under way, and updates the data-live elements.
// It reloads the page once a data-awaited element is gone.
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
