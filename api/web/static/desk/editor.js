// The form that builds a project. Its fields hold the terms: this fills them and reads them.

import { $ } from "../page.js";

const form = $("building");
const lists = [...form.querySelectorAll("[data-list]")];
const entriesOf = (list) => [...list.querySelector(".entries").children];
const fieldsOf = (part) =>
  [...part.querySelectorAll("[name]")].filter((field) => part !== form || !field.closest("[data-list]"));
let copies = 0;

function copyOf(template) {
  const copy = template.content.cloneNode(true);
  copies++;
  for (const name of ["id", "for", "aria-describedby"]) {
    for (const one of copy.querySelectorAll(`[${name}]`)) one.setAttribute(name, `${copies}-${one.getAttribute(name)}`);
  }
  return copy;
}

function read(part) {
  const values = {};
  for (const { name, type, value, checked, dataset } of fieldsOf(part)) {
    const parts = (between) => value.split(between).map((one) => one.trim()).filter(Boolean);
    if (type === "checkbox") values[name] = checked;
    else if (dataset.as === "side") values[name] = [...(values[name] ?? []), value];
    else if (dataset.as === "lines") values[name] = parts("\n");
    else if (value.trim()) values[name] = dataset.as === "words" ? parts(/[\s,]+/) : value.trim();
  }
  return values;
}

function fill(part, values) {
  let side = 0;
  for (const field of fieldsOf(part)) {
    const value = values[field.name];
    if (value === undefined) continue;
    if (field.type === "checkbox") field.checked = value;
    else if (field.dataset.as === "side") field.value = value[side++];
    else field.value = Array.isArray(value) ? value.join(field.dataset.as === "lines" ? "\n" : ", ") : value;
  }
}

// What was typed for one type of question is there again if that type is chosen again.
function showSettings(entry, values) {
  const type = entry.querySelector('[name="type"]').value;
  entry.querySelector("[data-settings]")?.replaceChildren(copyOf($(`settings-${type}`)));
  entry.typed = values;
  fill(entry, values);
}

function addEntry(list, values) {
  const entry = copyOf($(`entry-${list.dataset.list}`)).firstElementChild;
  const named = entry.querySelector("[data-numbered]");
  const taken = entriesOf(list).map((one) => read(one)[named.name]);
  if (values) fill(entry, values);
  else named.value = named.dataset.numbered;
  for (let n = 2; !values && taken.includes(named.value); n++) named.value = `${named.dataset.numbered}_${n}`;
  showSettings(entry, values ?? {});
  list.querySelector(".entries").append(entry);
  return entry;
}

function renumber(list) {
  const { noun } = $(`entry-${list.dataset.list}`).dataset;
  entriesOf(list).forEach((entry, index, all) => {
    entry.querySelector("legend").textContent = `${noun} ${index + 1}`;
    entry.querySelector('[data-do="up"]').hidden = index === 0;
    entry.querySelector('[data-do="down"]').hidden = index === all.length - 1;
  });
}

// A field called "gold.share" is `share` in `gold`, which is there only if one of its fields is set.
function nested(flat) {
  const terms = {};
  for (const [name, value] of Object.entries(flat)) {
    const [group, part] = name.split(".");
    if (!part) terms[name] = value;
    else if (value) (terms[group] ??= {})[part] = value;
  }
  const { adaptive, ...rest } = terms;
  return adaptive ? { ...rest, overlap: { min: terms.overlap, ...adaptive } } : rest;
}

function flattened(terms) {
  const flat = { ...terms };
  if (terms.overlap instanceof Object) Object.assign(flat, { overlap: terms.overlap.min, adaptive: terms.overlap });
  for (const group of ["adaptive", "gold", "check"]) {
    for (const [part, value] of Object.entries(flat[group] ?? {})) flat[`${group}.${part}`] = value;
  }
  return flat;
}

export function readTerms() {
  return { ...nested(read(form)), ...Object.fromEntries(lists.map((list) => [list.dataset.list, entriesOf(list).map(read)])) };
}

export function fillTerms(terms) {
  fill(form, flattened(terms));
  for (const list of lists) {
    for (const values of terms[list.dataset.list] ?? []) addEntry(list, values);
    renumber(list);
  }
}

// The field at a path such as ["ask", 0, "options"], or the nearest thing around it, and its name in words.
export function placeOf([first, index, name]) {
  const list = lists.find((one) => one.dataset.list === first);
  const entry = list && entriesOf(list)[index];
  const names = entry ? [name] : [`${index}.${name}`, `${first}.${index}`, first];
  const field = (entry || !list) && names.map((wanted) => fieldsOf(entry ?? form).find((one) => one.name === wanted)).find(Boolean);
  const around = (entry ?? list)?.querySelector("legend, h2");
  const words = [around, field?.labels[0]].filter(Boolean).map((one) => one.textContent.trim());
  return { field, around, words: words.join(", ") };
}

form.addEventListener("click", ({ target }) => {
  if (!target.dataset.do) return;
  const [list, entry] = [target.closest("[data-list]"), target.closest("li")];
  const moves = {
    add: () => addEntry(list),
    up: () => (entry.previousElementSibling.before(entry), entry),
    down: () => (entry.nextElementSibling.after(entry), entry),
    remove: () => entry.remove(),
  };
  const moved = moves[target.dataset.do]();
  renumber(list);
  (moved?.querySelector("[name]") ?? list.querySelector('[data-do="add"]')).focus();
  form.dispatchEvent(new Event("input"));
});

form.addEventListener("input", ({ target }) => {
  const entry = target.name === "type" && target.closest("li");
  if (entry) showSettings(entry, { ...entry.typed, ...read(entry) });
});
