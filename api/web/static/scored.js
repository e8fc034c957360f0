// A scored job's page: say where you are to take a slot, and send its files one by one.

import { explain, newKey } from "./api.js";
import { parcelsOf } from "./outbox.js";
import { $, say } from "./page.js";
import { pack, send } from "./parcels.js";
import { deviceSignals } from "./recorder.js";
import { keepRefreshing, refresh } from "./refresh.js";

const { person } = $("unsent").dataset;

$("accept")?.addEventListener("submit", (event) => {
  const { latitude, longitude } = event.target.elements;
  if (!latitude || latitude.value) return;
  event.preventDefault();
  say("Finding where you are…");
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => {
      [latitude.value, longitude.value] = [coords.latitude, coords.longitude];
      event.target.requestSubmit();
    },
    () => say("", "This job is for one area. Allow your browser to tell us where you are."),
  );
});

async function deliver(parcels) {
  const problems = [];
  for (const [index, [name, parcel]] of parcels.entries()) {
    const answer = await send(name, parcel, {
      onProgress: (share) => say(`${share < 1 ? "Sending" : "Checking"} ${index + 1} of ${parcels.length}…`),
      onWaiting: () => say("The connection dropped. We will keep trying, even if you go to another page."),
    });
    if (answer.status >= 300) problems.push(`${parcel.fields.file.name}: ${explain(answer)}`);
  }
  if (!problems.length) return location.reload();
  say("", problems.join("\n"));
  await refresh();
  keepRefreshing();
}

document.addEventListener("change", async ({ target }) => {
  const { sendTo, places } = target.dataset;
  if (!sendTo) return;
  const files = [...target.files];
  target.value = "";
  if (files.length > places) return say("", `Choose at most ${places}.`);
  const signals = await deviceSignals();
  const parcels = [];
  for (const file of files) {
    const name = `${person}/${newKey()}`;
    const fields = { ...signals, captured_at: new Date(file.lastModified).toISOString(), file };
    parcels.push([name, await pack(name, { path: sendTo, fields })]);
  }
  await deliver(parcels);
});

const unanswered = (await parcelsOf(person)).filter(([, { page }]) => page === location.pathname);
if (unanswered.length) await deliver(unanswered);
