// Counts down until a job takes work from this person again, and then shows its form.

import { $ } from "./page.js";

const clock = document.querySelector("#obstacle [data-seconds]");
// By the time of day, since a phone stops its timers while it sleeps.
const end = Date.now() + 1000 * (clock?.dataset.seconds ?? 0);

function tick() {
  if (!clock.isConnected) return; // work that was waiting in the browser has been sent
  const seconds = Math.ceil((end - Date.now()) / 1000);
  if (seconds <= 0) {
    $("obstacle").remove();
    $("delivery").hidden = false;
    return;
  }
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const parts = [...(hours ? [hours] : []), minutes, seconds % 60];
  clock.textContent = parts.map((part, index) => String(part).padStart(index ? 2 : 1, "0")).join(":");
  setTimeout(tick, 250);
}

if (clock) tick();
