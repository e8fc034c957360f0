// Lists the work that this browser holds for this person, and that the server does not have yet.

import { call } from "./api.js";
import * as outbox from "./outbox.js";
import { $ } from "./page.js";

const section = $("not-sent");
const { person } = section.dataset;
const OWN_JOB = new RegExp(`^${person}/([0-9a-f-]{36})$`);
const states = new Map(); // by the page on which the work was made

// A task keeps the text that is being typed. A project keeps its place, with a list of its drafts.
for (const name of new Set([...((await outbox.names()) ?? []), ...Object.keys(sessionStorage)])) {
  const [, id] = OWN_JOB.exec(name) ?? [];
  if (!id) continue;
  if (sessionStorage.getItem(name)?.trim()) states.set(`/task/${id}`, "draft");
  if (Object.keys((await outbox.find(name))?.draftedAt ?? {}).length) states.set(`/projects/${id}`, "draft");
}
for (const [, { page }] of await outbox.parcelsOf(person)) states.set(page, "upload");

for (const [page, state] of states) {
  const line = section.querySelector("template").content.firstElementChild.cloneNode(true);
  const link = line.querySelector("a");
  link.href = page;
  line.querySelector(`[data-is="${state}"]`).hidden = false;
  const { body } = await call("GET", `/work/v1${page.replace("/task/", "/jobs/").replace("/scored/", "/scored-jobs/")}`);
  if (body.title) link.textContent = body.title;
  section.querySelector("ul").append(line);
  section.hidden = false;
}
