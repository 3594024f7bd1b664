"use strict";
const steps = document.querySelectorAll(".frame").length;
let current = 0;

/**
 * @param {Element | null} proof
 * @param {boolean} [folded] Leave it out to toggle.
 */
function fold(proof, folded) {
  const isFolded = proof?.classList.toggle("folded", folded);
  proof?.querySelector(":scope > .rule")?.setAttribute("aria-expanded", String(!isFolded));
}

/** @param {number} step */
function show(step) {
  current = Math.max(0, Math.min(steps - 1, step));
  document.querySelectorAll(".current").forEach((old) => old.classList.remove("current"));
  for (const element of document.querySelectorAll(`[data-step="${current}"]`)) {
    element.classList.add("current");
    for (let hiding; (hiding = element.closest(".folded > .premises")); ) fold(hiding.parentElement, false);
    if (element.closest("main")) element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  document.getElementById("place")?.replaceChildren(`${current} of ${steps - 1}`);
}

/** @param {string} way The id of a button. */
function move(way) {
  show({ first: 0, back: current - 1, forward: current + 1, last: steps }[way] ?? current);
}

/** @type {Record<string, string>} */
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" };

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element)) return;
  const step = target.closest("main [data-step]");
  if (target.matches("nav button")) move(target.id);
  else if (target.matches(".proof > .rule")) fold(target.parentElement);
  else if (step) show(Number(step.getAttribute("data-step")));
});

if (steps > 0) {
  document.addEventListener("keydown", (event) => {
    const way = keys[event.key];
    if (way && !event.altKey) {
      event.preventDefault();
      move(way);
    }
  });
  show(0);
}
