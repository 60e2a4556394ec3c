"use strict";
// Claims are kept as their HTML, in which all text is escaped. Only those that are shown become
// elements: that is what keeps thousands quick.

const main = document.querySelector("main");
const filter = document.getElementById("filter");
const shown = document.getElementById("shown");
const more = document.getElementById("more");
const buttons = [...document.querySelectorAll("#statuses button")];
const pageSize = Number(main.dataset.pageSize);
const entities = { amp: "&", lt: "<", gt: ">", nbsp: " ", "#34": '"', "#39": "'" };

const source = main.innerHTML + document.getElementById("rest").textContent;
const claims = source.split(/(?=<article )/).slice(1).map((html) => ({
  html,
  status: /class="(\w+)"/.exec(html)[1],
}));
let limit = pageSize;

function fold(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

// The claim, its reason, its evidence and its source; not the commands or the timeline.
function textOf(claim) {
  claim.text ??= fold(
    claim.html
      .split(/<div class="action"|<details/, 1)[0]
      .replace(/<[^>]*>/g, "")
      .replace(/&([#\w]+);/g, (entity, name) => entities[name] ?? entity),
  );
  return claim.text;
}

function update() {
  const words = fold(filter.value).split(/\s+/).filter(Boolean);
  const statuses = buttons.filter((each) => each.ariaPressed === "true").map((each) => each.value);
  const found = claims.filter(
    (claim) =>
      (statuses.length === 0 || statuses.includes(claim.status)) &&
      words.every((word) => textOf(claim).includes(word)),
  );
  main.innerHTML = found.slice(0, limit).map((claim) => claim.html).join("");
  const matches = found.length;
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
