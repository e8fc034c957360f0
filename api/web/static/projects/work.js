// A project's page: take a page of items, answer them, hand it in, and take the next.

import { explain, insist, isPassing, newKey } from "../api.js";
import { $, say } from "../page.js";
import { pack, send } from "../parcels.js";
import { askAboutYou } from "./about.js";
import { openDrafts } from "./drafts.js";
import { plural } from "./elements.js";
import { closeDevices } from "./item.js";
import { practise } from "./practice.js";
import { openSheet } from "./sheet.js";
import { dollars } from "./summary.js";

const OFFLINE = "The connection dropped. Your answers are kept here, and we will keep trying.";
const HURRY_MINUTES = 5;

const { project, person, form, limits, now, practice } = JSON.parse($("project").dataset.setup);
const skewMs = Date.parse(now) - performance.timeOrigin; // a phone's clock may be wrong
const drafts = await openDrafts(`${person}/${project}`, form);
const { place } = drafts;
const session = { answers: 0, micros: 0 };
let page, sheet, isBusy;

const onWaiting = () => say(OFFLINE);
const minutesLeft = () => Math.ceil((Date.parse(place.expiresAt) - Date.now() - skewMs) / 60_000);

function showOnly(id) {
  for (const screen of ["intro", "practice", "about", "sheet", "ended"]) $(screen).hidden = screen !== id;
  document.body.classList.toggle("working", id === "sheet");
  (id === "sheet" ? $("guide").firstElementChild : $("intro").firstElementChild).append($("brief"));
  if (id !== "sheet") $(id).focus();
}

function showLease() {
  const minutes = minutesLeft();
  $("lease").textContent = minutes > 0 ? `${minutes} min left` : "Time is up";
  $("lease").classList.toggle("over", minutes <= HURRY_MINUTES);
}

// One step at a time, however often its button is pressed.
async function busy(step) {
  if (isBusy) return;
  isBusy = $("sheet").inert = true;
  try {
    await step();
  } finally {
    isBusy = $("sheet").inert = false;
    sheet?.focus();
  }
}

function closeSheet() {
  sheet?.close();
  sheet = undefined;
}

function end(heading, detail = "") {
  closeSheet();
  closeDevices();
  say("");
  $("ending").textContent = heading;
  $("why").textContent = detail;
  $("earned").hidden = !session.answers;
  $("earned").firstElementChild.textContent = `You handed in ${plural(session.answers, "answer")}, for ${dollars(session.micros)}.`;
  showOnly("ended");
}

async function takePage(news = "") {
  closeSheet();
  const answer = await insist("POST", `/work/v1/projects/${project}/pages`, { body: {}, onWaiting });
  if (answer.status >= 300) {
    if (!isPassing(answer)) drafts.remember({ pageId: undefined });
    const isEmpty = answer.body.code === "nothing_left";
    if (answer.body.code === "barred") return end("You cannot go on with this project", `${explain(answer)} You can appeal a rejection under My work.`);
    return end(isEmpty ? "Nothing is left for you here" : "You cannot go on just now", isEmpty && session.answers ? "" : `${news} ${explain(answer)}`);
  }
  page = answer.body;
  const at = page.id === place.pageId ? place.at : undefined;
  await drafts.load(page.items);
  drafts.remember({ hasStarted: true, pageId: page.id, expiresAt: page.expires_at, at });
  say(news);
  if (page.about_you.length && !place.aboutYou) {
    showOnly("about");
    drafts.remember({ aboutYou: await askAboutYou($("about"), page.about_you) });
  }
  const onProgress = () => $("status").textContent === OFFLINE && say("");
  sheet = openSheet(page, { form, limits, drafts, onWaiting, onProgress, onPageEnded });
  showOnly("sheet");
  showLease();
  sheet.start(at);
}

const renew = () => takePage("That page's time ran out. Your answers are kept for the items that are still open.");

function onPageEnded() {
  page.hasEnded = true;
  busy(renew);
}

async function handIn(goesOn) {
  say("Handing in…");
  const answers = await sheet.answers();
  if (page.hasEnded) return renew();
  if (!answers) return say("", "A file did not get through, so nothing was handed in. Open its item, or hand in again.");
  const body = { answers, about_you: page.about_you.length ? place.aboutYou : {} };
  await drafts.remember({ parcel: { key: newKey(), pageId: page.id, itemIds: page.items.map(({ id }) => id), body } });
  await deliver(goesOn);
}

// The parcel is kept until the server has answered, and the server takes a page only once.
async function deliver(goesOn) {
  const { key = newKey(), pageId, itemIds, body } = place.parcel;
  const name = drafts.recordOf("parcel");
  const answer = await send(name, await pack(name, { key, path: `/work/v1/pages/${pageId}/submission`, json: body }), { onWaiting });
  if (answer.status >= 300) {
    if (!isPassing(answer)) await drafts.remember({ parcel: undefined });
    if (answer.body.code === "page_ended") return renew();
    if (!sheet && !isPassing(answer)) await takePage();
    return say("", explain(answer));
  }
  closeSheet();
  const { answer_count: count = 0, net_micros: micros = 0 } = answer.body;
  await drafts.forget(itemIds, { parcel: undefined, pageId: undefined, ...(count && { aboutYou: undefined }) });
  session.answers += count;
  session.micros += micros;
  if (goesOn) return takePage(count ? `Handed in. So far: ${plural(session.answers, "answer")}, for ${dollars(session.micros)}.` : "");
  end(session.answers ? "Thank you" : "You have stopped");
}

const resume = () => busy(() => (place.parcel ? deliver(true) : takePage()));

async function practiseFirst() {
  showOnly("practice");
  await practise(form, practice);
  resume();
}

$("start").onclick = $("again").onclick = resume;
if (practice.length) $("practise").onclick = practiseFirst;
$("hand-in").onclick = () => busy(() => handIn(true));
$("stop").onclick = () => busy(() => handIn(false));
$("open-guide").onclick = () => {
  if ($("guidelines")) $("guidelines").open = true;
  $("guide").showModal();
};
$("guide").addEventListener("click", ({ target }) => target === $("guide") && $("guide").close());
$("guide").onclose = () => sheet?.focus();
addEventListener("keydown", (event) => !isBusy && !$("guide").open && sheet?.onKey(event));
addEventListener("pagehide", closeDevices);
setInterval(() => sheet && showLease(), 10_000);

if ($("guidelines") && place.hasStarted) $("guidelines").open = false;
$("start").disabled = false;
if (place.parcel || (place.pageId && minutesLeft() > 0)) resume();
