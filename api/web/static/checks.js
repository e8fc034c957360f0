// Catches what the gate would refuse, before any data is spent on it. What this browser cannot
// decode, such as HEIC, is left for the gate to judge.

import { pause } from "./api.js";

const SILENT_BELOW = 0.0001;
const MAX_BYTES_TO_LISTEN_TO = 20e6;

// As the server counts: code points, after NFC and with LF line ends.
export const countCharacters = (text) => [...text.replace(/\r\n?/g, "\n").normalize("NFC")].length;

// `preview` is the element that shows the file. Returns what is wrong, or nothing.
export async function findProblem(file, preview, rules) {
  if (file.size > rules.bytes) return `This file is too big. The limit is ${rules.bytes / 2 ** 20} MB.`;
  if (!(await loaded(preview))) return;

  const width = preview.naturalWidth ?? preview.videoWidth;
  const height = preview.naturalHeight ?? preview.videoHeight;
  if (rules.orientation === "horizontal" && height > width) return "This job needs it horizontal. Turn your phone sideways.";
  if (rules.orientation === "vertical" && width > height) return "This job needs it vertical. Hold your phone upright.";
  if (rules.modality === "image") return;

  const seconds = await lengthOf(preview);
  if (Number.isFinite(seconds) && seconds > Number(rules.seconds) + rules.graceMs / 1000) {
    return `This is ${seconds.toFixed(1)} seconds long. The limit is ${rules.seconds}.`;
  }
  if (rules.modality === "audio" && (await isSilent(file))) return "This recording is silent. Is your microphone muted?";
}

function next(element, event) {
  const happened = (name, result) => new Promise((resolve) => element.addEventListener(name, () => resolve(result)));
  return Promise.race([happened(event, true), happened("error", false), pause(4000)]);
}

const loaded = (preview) => next(preview, preview.tagName === "IMG" ? "load" : "loadedmetadata");

async function lengthOf(player) {
  if (player.duration === Infinity) {
    player.currentTime = Number.MAX_SAFE_INTEGER; // a browser's own recording has no length until its end is sought
    await next(player, "seeked");
    player.currentTime = 0;
  }
  return player.duration;
}

async function isSilent(file) {
  if (file.size > MAX_BYTES_TO_LISTEN_TO) return false;
  try {
    const sound = await new OfflineAudioContext(1, 1, 44100).decodeAudioData(await file.arrayBuffer());
    const channels = Array.from({ length: sound.numberOfChannels }, (_, n) => sound.getChannelData(n));
    return channels.every((samples) => samples.every((sample) => Math.abs(sample) < SILENT_BELOW));
  } catch {
    return false;
  }
}
