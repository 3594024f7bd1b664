"use strict";
/** @type {number} */
const steps = document.querySelectorAll(".frame").length;
/** @type {number} */
let current = 0;

/**
 * @param {Element} proof
 * @param {boolean} folded
 * @returns {void}
 */
function fold(proof, folded) {
  proof.classList.toggle("folded", folded);
  proof.querySelector(":scope > .rule")?.setAttribute("aria-expanded", String(!folded));
}

/**
 * @param {number} step
 * @returns {void}
 */
function show(step) {
  current = Math.max(0, Math.min(steps - 1, step));
  document.querySelectorAll(".current").forEach((old) => old.classList.remove("current"));
  for (const element of document.querySelectorAll(`[data-step="${current}"]`)) {
    element.classList.add("current");
    for (let hiding; (hiding = element.closest(".folded > .premises")); ) fold(hiding.parentElement, false);
    if (element.closest("main")) element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  document.getElementById("place").textContent = `${current} of ${steps - 1}`;
}

/** @type {Record<string, () => number>} */
const moves = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => steps };
/** @type {Record<string, string>} */
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" };

document.addEventListener("click", ({ target }) => {
  const step = target.closest("main [data-step]");
  if (target.matches("nav button")) show(moves[target.id]());
  else if (target.matches(".proof > .rule")) fold(target.parentElement, !target.parentElement.matches(".folded"));
  else if (step) show(Number(step.dataset.step));
});

if (steps > 0) {
  document.addEventListener("keydown", (event) => {
    if (event.key in keys && !event.altKey) {
      event.preventDefault();
      show(moves[keys[event.key]]());
    }
  });
  show(0);
}
