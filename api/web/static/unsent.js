// Goes on with the work that was left unsent on other pages, and says how that stands.

import { explain, isPassing, pause } from "./api.js";
import { deliver, discard, inTurn, isWaiting, unpack } from "./parcels.js";

const NEWS_READ_MS = 3000;

const lines = document.getElementById("unsent").content;
const sizeOf = ({ fields }) => fields?.file?.size ?? 0;

function line(kind) {
  const element = lines.querySelector(`[data-kind="${kind}"]`).cloneNode(true);
  document.querySelector("main").prepend(element);
  return element;
}

function showRefusal(name, parcel, answer) {
  const refusal = line(isPassing(answer) || answer.status === 429 ? "held" : "refused");
  refusal.querySelector("[data-reason]").textContent = explain(answer);
  refusal.querySelector("a").href = parcel.page;
  refusal.querySelector("button").onclick = () => discard(name, parcel).then(() => refusal.remove());
}

export async function sendUnsent(parcels) {
  const sending = line("sending");
  const [progress, dropped] = [sending.querySelector("progress"), sending.querySelector("[data-dropped]")];
  let isAllSent = true;
  parcels.sort(([, one], [, other]) => sizeOf(one) - sizeOf(other)); // a video must not hold up a page of answers
  for (const [index, [name, parcel]] of parcels.entries()) {
    function onProgress(share) {
      progress.value = (index + share) / parcels.length;
      dropped.hidden = true;
    }
    const onWaiting = () => (dropped.hidden = false);
    const answer = await inTurn(name, async () => (await isWaiting(name, parcel)) && deliver(name, parcel, { onProgress, onWaiting }));
    if (answer && answer.status < 300) {
      pause(NEWS_READ_MS).then(() => unpack(name, parcel)); // or else the next page gives the news
      continue;
    }
    isAllSent = false;
    if (answer) showRefusal(name, parcel, answer); // with none, another tab has seen to it
  }
  sending.remove();
  if (isAllSent) line("sent");
}
