"use strict";
// The button after a sentence opens its evidence with no script. This lets the sentence do so too,
// and keeps it in sight while its evidence is open.

document.addEventListener("click", ({ target }) => {
  const mark = target.closest("mark");
  if (mark && !target.closest("a") && getSelection().isCollapsed) {
    document.getElementById(mark.dataset.for).showPopover();
  }
});

for (const aside of document.querySelectorAll("aside")) {
  aside.addEventListener("toggle", ({ newState }) => {
    const marks = document.querySelectorAll(`mark[data-for="${aside.id}"]`);
    for (const mark of marks) mark.classList.toggle("open", newState === "open");
    if (newState === "open") marks[0]?.scrollIntoView({ block: "nearest" });
  });
}
