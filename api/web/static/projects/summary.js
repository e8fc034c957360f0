// A page at a glance, before it is handed in.

import { button, make } from "./elements.js";
import { sidesOf } from "./item.js";

const STATES = {
  open: ["Not answered", ""],
  skipped: ["Skipped", ""],
  sending: ["Sending", "warn"],
  stalled: ["Not sent", "bad"],
  refused: ["Refused", "bad"],
  answered: ["Answered", "good"],
};
const QUOTED_CHARACTERS = 120;

export function dollars(micros) {
  return `$${(micros / 1e6).toLocaleString("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 6 })}`;
}

function inWords(form, item, question, value) {
  if (value instanceof Blob) return { photo: "A photo", audio: "A recording", video: "A video" }[question.type];
  if (question.between) return "AB"[sidesOf(form, item, question).indexOf(value)] ?? "Tie";
  if (question.on) return value.map(({ label }) => label).join(", ") || "Nothing to mark";
  return [value].flat().join(", ");
}

export function answerInWords(form, item, values) {
  const given = form.ask.filter(({ name }) => Object.hasOwn(values, name));
  return given.map((question) => inWords(form, item, question, values[question.name])).join(" · ");
}

export function drawRow(form, item, index, { state, values, problem, onOpen }) {
  const answer = ["open", "skipped"].includes(state) ? "" : answerInWords(form, item, values);
  const [word, tone] = STATES[state];
  const row = button(make("small", {}, String(index + 1)), onOpen);
  row.append(make("span", { dir: "auto" }, problem ?? answer.slice(0, QUOTED_CHARACTERS)), make("span", { className: `badge ${tone}` }, word));
  return make("li", {}, row);
}
