// Keeps a posting form's total and fee current. The server works them out, by the rule that it charges by.

import { $ } from "../page.js";

const cost = $("live-cost");
const form = cost.closest("form");
const names = cost.dataset.fields.split(" ");
let asking, timer;

async function update() {
  const { signal } = (asking = new AbortController());
  const query = new URLSearchParams(names.map((name) => [name, form.elements[name].value]));
  try {
    const answer = await fetch(`${cost.dataset.url}?${query}`, { signal, redirect: "error" });
    if (!answer.ok) throw new Error(answer.statusText);
    cost.innerHTML = await answer.text();
  } catch {
    if (signal.aborted) return;
    cost.textContent = "The total could not be worked out. Change an amount to try again.";
  }
  cost.removeAttribute("aria-busy");
}

form.addEventListener("input", ({ target }) => {
  if (!names.includes(target.name)) return;
  asking?.abort();
  clearTimeout(timer);
  cost.setAttribute("aria-busy", "true");
  timer = setTimeout(update, 200);
});
addEventListener("pageshow", update); // a browser may restore what was typed
