// A drop's page: an entry that has a file goes as a parcel. One without is an ordinary form.

import { explain } from "./api.js";
import { parcelsOf } from "./outbox.js";
import { $ } from "./page.js";
import { pack, send, unpack } from "./parcels.js";

const form = $("entry");
const { person } = $("unsent").dataset;
const drop = location.pathname.split("/")[2];
const name = `${person}/${drop}`;

async function deliver(parcel) {
  form.inert = true;
  [$("progress").hidden, $("refusal").hidden] = [false, true];
  const answer = await send(name, parcel, {
    onProgress(share) {
      $("progress").value = share;
      $("dropped").hidden = true;
    },
    onWaiting: () => ($("dropped").hidden = false),
  });
  form.inert = false;
  $("progress").hidden = $("dropped").hidden = true;
  $("refusal").textContent = explain(answer);
  $("refusal").hidden = answer.status < 300;
  if (answer.status >= 300) return;
  form.hidden = true;
  $("entered").hidden = false;
  $("entered").focus();
}

form?.addEventListener("submit", async (event) => {
  const [file] = $("file").files;
  if (!file) return;
  event.preventDefault();
  $("too-large").hidden = file.size <= form.dataset.bytes;
  if (!$("too-large").hidden) return;
  form.inert = true;
  const attachTo = { path: `/work/v1/drops/${drop}/submit`, json: { text: form.elements.text.value.trim() } };
  await deliver(await pack(name, { path: "/work/v1/drops/uploads", fields: { file }, attachTo }));
});

const [, unanswered] = (await parcelsOf(person)).find(([found]) => found === name) ?? [];
if (unanswered && form) {
  const chosen = new DataTransfer();
  chosen.items.add(unanswered.fields.file);
  [form.elements.text.value, $("file").files] = [unanswered.attachTo.json.text, chosen.files];
  await deliver(unanswered);
} else if (unanswered && document.querySelector("[data-is-over]")) {
  await unpack(name, unanswered); // the page shows that the entry is in, or that it is too late
}
