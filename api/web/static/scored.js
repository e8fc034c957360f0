// A scored job's page: say where you are to take a slot, and send its files one by one.

import { explain, insist, newKey } from "./api.js";
import { $, say } from "./page.js";
import { deviceSignals } from "./recorder.js";
import { keepRefreshing, refresh } from "./refresh.js";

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

document.addEventListener("change", async ({ target }) => {
  const { sendTo, places } = target.dataset;
  if (!sendTo) return;
  const files = [...target.files];
  target.value = "";
  if (files.length > places) return say("", `Choose at most ${places}.`);
  const signals = await deviceSignals();
  const problems = [];
  for (const [index, file] of files.entries()) {
    const body = new FormData();
    const fields = { ...signals, captured_at: new Date(file.lastModified).toISOString(), file };
    for (const [name, value] of Object.entries(fields)) body.append(name, value);
    const answer = await insist("POST", sendTo, {
      body,
      key: newKey(),
      onProgress: (share) => say(`${share < 1 ? "Sending" : "Checking"} ${index + 1} of ${files.length}…`),
      onWaiting: () => say("The connection dropped. We will keep trying while this page is open."),
    });
    if (answer.status >= 300) problems.push(`${file.name}: ${explain(answer)}`);
  }
  if (!problems.length) return location.reload();
  say("", problems.join("\n"));
  await refresh();
  keepRefreshing();
});
