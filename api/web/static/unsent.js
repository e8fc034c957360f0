// Lists the work that this browser holds for this person, and that the server does not have yet.

import { call } from "./api.js";
import * as outbox from "./outbox.js";
import { $ } from "./page.js";

const section = $("unsent");
const OWN_JOB = new RegExp(`^${section.dataset.person}/([0-9a-f-]{36})$`);

// A task keeps a parcel, or the text that is being typed. A project keeps its place, with a list of its drafts.
async function stateOf(name) {
  const kept = await outbox.find(name);
  if (!kept) return { state: sessionStorage.getItem(name)?.trim() && "draft" };
  if (!kept.draftedAt) return { state: "upload" };
  return { state: kept.parcel ? "upload" : Object.keys(kept.draftedAt).length && "draft", isProject: true };
}

async function list(name, id) {
  const { state, isProject } = await stateOf(name);
  if (!state) return;
  const line = section.querySelector("template").content.firstElementChild.cloneNode(true);
  const link = line.querySelector("a");
  link.href = `/${isProject ? "projects" : "task"}/${id}`;
  line.querySelector(`[data-is="${state}"]`).hidden = false;
  const { body } = await call("GET", `/work/v1/${isProject ? "projects" : "jobs"}/${id}`);
  if (body.title) link.textContent = body.title;
  section.querySelector("ul").append(line);
  section.hidden = false;
}

for (const name of new Set([...((await outbox.names()) ?? []), ...Object.keys(sessionStorage)])) {
  const [, id] = OWN_JOB.exec(name) ?? [];
  if (id) await list(name, id);
}
