// A job's page: make the work, look it over, and send it exactly once.

import { explain } from "./api.js";
import { $, say } from "./page.js";
import { countCharacters, findProblem } from "./checks.js";
import * as outbox from "./outbox.js";
import { pack, send } from "./parcels.js";
import { canCapture, closeStream, deviceSignals, openStream, record, takePhoto } from "./recorder.js";

const form = $("delivery");
const rules = form.dataset;
const name = `${rules.person}/${rules.job}`;
const path = `/work/v1/jobs/${rules.job}/submissions`;
const isText = rules.modality === "text";

let file, stream, recording;

function show(...ids) {
  for (const id of ["sources", "shutter", "clock", "send", "retake", "progress"]) {
    if ($(id)) $(id).hidden = !ids.includes(id);
  }
  if (!form.contains(document.activeElement) || document.activeElement.hidden) $(ids[0])?.focus();
  if (ids[0] === "shutter" || ids[0] === "send") $(ids[0]).parentElement.scrollIntoView({ block: "end" });
}

function stage(tag, properties) {
  URL.revokeObjectURL($("stage").firstChild?.src);
  const element = Object.assign(document.createElement(tag), properties);
  $("stage").replaceChildren(element);
  return element;
}

function preview(made) {
  file = made;
  const tag = { image: "img", audio: "audio", video: "video" }[rules.modality];
  const properties = { src: URL.createObjectURL(file), alt: "Your photo", controls: true, playsInline: true };
  return stage(tag, { ...properties, preload: "metadata", ariaLabel: "What you made" });
}

async function lookOver(made) {
  closeStream(stream);
  show();
  say("Checking…");
  const problem = await findProblem(made, preview(made), rules);
  say(problem ? "" : "Happy with it?", problem);
  show(...(problem ? ["retake"] : ["send", "retake"]));
}

function startOver() {
  closeStream(stream);
  $("stage").replaceChildren();
  $("file").value = "";
  say("");
  show("sources");
}

async function openDevice() {
  try {
    stream = await openStream(rules.modality);
  } catch {
    return say("", "We could not use your camera or microphone. Allow it in your browser, or choose a file.");
  }
  say("");
  if (rules.modality !== "audio") {
    await stage("video", { srcObject: stream, muted: true, playsInline: true, ariaLabel: "Viewfinder" }).play();
  }
  $("shutter").textContent = rules.modality === "image" ? "Take the photo" : "Start recording";
  show("shutter");
}

async function pressShutter() {
  if (rules.modality === "image") return lookOver(await takePhoto(stream, $("stage").firstChild));
  if (recording) return recording.stop();
  recording = record(stream, rules.seconds, (seconds) => {
    $("clock").textContent = `Recording: ${Math.floor(seconds)} of ${rules.seconds} s`;
  });
  $("shutter").textContent = "Stop recording";
  show("shutter", "clock");
  const made = await recording.finished;
  recording = undefined;
  await lookOver(made);
}

function count() {
  const length = countCharacters($("text").value);
  const [isShort, isLong] = [length < rules.shortest, length > rules.longest];
  $("count").textContent = `${length} characters. ${isShort ? `At least ${rules.shortest}` : `Up to ${rules.longest}`}.`;
  $("count").classList.toggle("over", isLong);
  $("send").disabled = isShort || isLong || !$("text").value.trim();
}

async function deliver(parcel, wasLeft = false) {
  if (isText) $("text").readOnly = true;
  show("progress");
  say("Sending…");
  const answer = await send(name, parcel, {
    wasLeft,
    onProgress(share) {
      $("progress").value = share;
      say(share < 1 ? "Sending…" : "Checking…");
    },
    onWaiting: () => say("The connection dropped. We will keep trying, even if you go to another page."),
  });
  if (answer.status < 300) {
    sessionStorage.removeItem(name);
    $("obstacle")?.remove();
    form.hidden = true;
    $("sent").hidden = false;
    return $("sent").focus();
  }
  if (isText) $("text").readOnly = false;
  say("", explain(answer));
  show("send", "retake");
  $("retake").hidden = isText;
}

form.onsubmit = async (event) => {
  event.preventDefault();
  if ($("send").hidden) return;
  show("progress");
  const fields = isText ? { text: $("text").value } : { ...(await deviceSignals()), file };
  await deliver(await pack(name, { path, fields }));
};

const unanswered = await outbox.find(name);
if (isText) {
  $("text").value = unanswered?.fields.text ?? sessionStorage.getItem(name) ?? $("text").value;
  $("text").oninput = () => {
    sessionStorage.setItem(name, $("text").value);
    count();
  };
  $("send").hidden = false;
  count();
} else {
  $("open").hidden = !canCapture(rules.modality);
  $("open").onclick = openDevice;
  $("shutter").onclick = pressShutter;
  $("retake").onclick = () => (outbox.drop(name), startOver());
  $("file").onchange = ({ target }) => target.files[0] && lookOver(target.files[0]);
}
form.dataset.ready = "";
if (unanswered) {
  form.hidden = false; // the cooldown that hid it may be from this very parcel
  if (!isText) preview(unanswered.fields.file);
  await deliver({ path, ...unanswered }, true); // one from release 0.1.0 has no path
}
