"use strict";
// Every claim is in the page, but only a few are laid out: that is what keeps thousands quick.

const main = document.querySelector("main");
const filter = document.getElementById("filter");
const shown = document.getElementById("shown");
const more = document.getElementById("more");
const buttons = [...document.querySelectorAll("#statuses button")];
const claims = [...main.children];
const pageSize = Number(main.dataset.pageSize);

const texts = new Map();
let limit = pageSize;

function fold(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function textOf(claim) {
  if (!texts.has(claim)) {
    const parts = claim.querySelectorAll("header, .reason, blockquote, .source");
    texts.set(claim, fold(Array.from(parts, (part) => part.textContent).join(" ")));
  }
  return texts.get(claim);
}

function update() {
  const words = fold(filter.value).split(/\s+/).filter(Boolean);
  const statuses = buttons.filter((each) => each.ariaPressed === "true").map((each) => each.value);
  let matches = 0;
  for (const claim of claims) {
    const match =
      (statuses.length === 0 || statuses.includes(claim.className)) &&
      words.every((word) => textOf(claim).includes(word));
    const hidden = !match || ++matches > limit;
    if (claim.hidden !== hidden) claim.hidden = hidden;
  }
  const total = `${matches.toLocaleString("en")} ${matches === 1 ? "claim" : "claims"}`;
  shown.value = matches > limit ? `${limit.toLocaleString("en")} of ${total}` : total;
  more.hidden = matches <= limit;
}

function show(count) {
  limit = count;
  update();
}

filter.addEventListener("input", () => show(pageSize));
more.addEventListener("click", () => show(limit * 2));
for (const button of buttons) {
  button.addEventListener("click", () => {
    button.ariaPressed = String(button.ariaPressed !== "true");
    show(pageSize);
  });
}
addEventListener("beforeprint", () => show(Infinity));
addEventListener("afterprint", () => show(pageSize));
update();
