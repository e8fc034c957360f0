// The review grid: decisions by button or key, on one submission or on those selected.

import { explain, insist, newKey } from "./api.js";
import { $ } from "./page.js";
import { refresh } from "./refresh.js";

const queue = $("queue");
const cards = () => [...queue.querySelectorAll("li:not([aria-busy])")];
const box = (card) => card.querySelector('[type="checkbox"]');
const selected = () => cards().filter((card) => box(card).checked);

function syncToolbar() {
  $("approve").disabled = $("reject").disabled = !selected().length;
  $("all").checked = cards().length > 0 && selected().length === cards().length;
}

function report(text, tone) {
  $("outcome").textContent = text;
  $("outcome").className = `notice ${tone}`;
}

// Resolves to the reason that was typed, or to null if the buyer backs out.
function ask(question, wantsReason) {
  const dialog = $("ask");
  $("question").textContent = question;
  $("why").hidden = !wantsReason;
  dialog.returnValue = "no";
  dialog.querySelector("form").reset();
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes" ? dialog.querySelector("input").value : null);
  });
}

async function decide(decision, chosen) {
  const what = chosen.length === 1 ? "this submission" : `these ${chosen.length}`;
  const dollars = ((chosen.length * queue.dataset.cents) / 100).toFixed(2);
  let reason = "";
  if (decision === "reject") reason = await ask(`Reject ${what}?`, true);
  else if (chosen.length > 1) reason = await ask(`Pay $${dollars} for ${what}? It cannot be undone.`);
  if (reason === null) return;

  const place = cards().indexOf(chosen[0]);
  for (const card of chosen) card.setAttribute("aria-busy", "true");
  (cards()[place] ?? cards().at(-1))?.focus();
  const answer = await insist("POST", `/v1/submissions/${decision}`, {
    body: { ids: chosen.map((card) => card.dataset.id), reason: reason || null },
    key: newKey(),
    onWaiting: () => report("The connection dropped. Still trying…", "warn"),
  });
  const decided = new Set((answer.body.approved ?? answer.body.rejected ?? []).map(({ id }) => id));
  for (const card of chosen) {
    if (decided.has(card.dataset.id)) card.remove();
    else card.removeAttribute("aria-busy");
  }
  const failure = answer.status === 200 ? answer.body.failed[0]?.detail : explain(answer);
  const summary = `${decided.size} ${decision === "approve" ? "approved" : "rejected"}.`;
  report(failure ? `${summary} ${failure}` : summary, failure ? "bad" : "good");
  syncToolbar();
  if (queue.children.length) await refresh("?sort=newest"); // only the counts are wanted, so nothing is ranked
  else location.reload(); // for the next page of work, or to say that there is none
}

// Only the cards on this page, by their ids: work that has come in since was never shown.
function approveDownTo(last) {
  const place = cards().indexOf(last);
  cards().forEach((card, at) => (box(card).checked = at <= place));
  syncToolbar();
  decide("approve", selected());
}

function onKey(event) {
  const card = event.target.closest("#queue li:not([aria-busy])");
  if ($("ask").open || event.target.closest("#narrowing") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (step && !event.target.matches("audio, video")) return cards()[card ? cards().indexOf(card) + step : 0]?.focus();
  if (!card || event.repeat) return; // a held key must not pay for one card after another
  const player = card.querySelector("audio, video");
  const action = {
    a: () => decide("approve", box(card).checked ? selected() : [card]),
    r: () => decide("reject", box(card).checked ? selected() : [card]),
    x: () => box(card).click(),
    p: () => (player?.paused ? player.play() : player?.pause()),
  }[event.key.toLowerCase()];
  if (action) {
    event.preventDefault();
    action();
  }
}

if (queue) {
  document.addEventListener("keydown", onKey);
  queue.onchange = syncToolbar;
  queue.onclick = ({ target, detail: clicks }) => {
    if (clicks > 1) return; // a double click's second half may land on the card that moved up
    const card = target.closest("li:not([aria-busy])");
    if (card && target.dataset.decide) decide(target.dataset.decide, [card]);
    if (card && "above" in target.dataset) approveDownTo(card);
  };
  $("all").onchange = ({ target }) => {
    for (const card of cards()) box(card).checked = target.checked;
    syncToolbar();
  };
  for (const decision of ["approve", "reject"]) $(decision).onclick = () => decide(decision, selected());
  queue.dataset.ready = "";
}
