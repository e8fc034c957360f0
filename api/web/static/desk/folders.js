// What was chosen or dropped, as {name, file}, sorted into tables and media.

const KINDS = {
  table: "csv tsv jsonl ndjson parquet",
  image: "jpg jpeg jfif png webp gif bmp tif tiff heic heif avif jxl",
  audio: "wav flac mp3 m4a aac ogg oga opus aif aiff wma amr webm",
  video: "mp4 mov m4v webm mkv avi mpg mpeg mts m2ts 3gp ogv",
};
const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;
const byName = new Intl.Collator("en", { numeric: true });

export const isKind = (kind, { name }) => KINDS[kind]?.split(" ").includes(name.split(".").pop().toLowerCase());

function tidied(entries) {
  return entries
    .map(({ name, file }) => ({ name: name.normalize(), file }))
    .filter(({ name }) => !HIDDEN.test(name))
    .sort((one, other) => byName.compare(one.name, other.name));
}

export const chosen = (files) => tidied([...files].map((file) => ({ name: file.webkitRelativePath || file.name, file })));

async function walk(entry) {
  if (entry.isFile) return [{ name: entry.fullPath.slice(1), file: await new Promise((ok, no) => entry.file(ok, no)) }];
  const [reader, found] = [entry.createReader(), []];
  for (;;) {
    const some = await new Promise((ok, no) => reader.readEntries(ok, no)); // a hundred at a time
    if (!some.length) return found.flat(2);
    found.push(await Promise.all(some.map(walk)));
  }
}

export async function dropped({ items, files }) {
  const roots = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  return roots.length ? tidied((await Promise.all(roots.map(walk))).flat()) : chosen(files);
}

export function tablesAmong(entries) {
  const tables = entries.filter((entry) => isKind("table", entry));
  const usual = tables.filter(({ name }) => /(^|\/)(metadata|items)\.\w+$/i.test(name));
  return usual.length ? usual : tables;
}

// A table names files as they are seen from its own folder.
export function seenFrom(table, entries) {
  const folder = table.name.slice(0, table.name.lastIndexOf("/") + 1);
  return entries.map(({ name, file }) => ({ name: name.startsWith(folder) ? name.slice(folder.length) : name, file }));
}
