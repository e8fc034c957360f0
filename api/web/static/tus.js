// Sends a file by the tus protocol, so that a dropped connection costs only the piece on its way.

import { backOff, call, insist, isLost } from "./api.js";

const UPLOADS = "/tus/uploads";
const TUS = { "Tus-Resumable": "1.0.0" };
const MB = 2 ** 20;
const UNREADABLE = { status: 400, body: { code: "unreadable_file" } };

const uploadsByFile = new WeakMap(); // for a file that is sent again, after "wait a minute"

// A proxy may drop the whole of a piece that is cut, so a piece is a small share of the file.
const pieceBytes = (file) => Math.min(Math.max(Math.ceil(file.size / 32), MB / 4), 16 * MB);

function create(file, name) {
  const filename = btoa(String.fromCharCode(...new TextEncoder().encode(name.slice(-200))));
  return call("POST", UPLOADS, { headers: { ...TUS, "Upload-Length": file.size, "Upload-Metadata": `filename ${filename}` } });
}

async function append(url, file, offset, onProgress) {
  // It is read first, since a file that has been moved would otherwise look like a lost connection.
  const body = await file.slice(offset, offset + pieceBytes(file)).arrayBuffer().catch(() => {});
  if (!body?.byteLength) return UNREADABLE;
  const headers = { ...TUS, "Upload-Offset": offset, "Content-Type": "application/offset+octet-stream" };
  return call("PATCH", url, { body, headers, onProgress: (share) => onProgress?.((offset + share * body.byteLength) / file.size) });
}

// Resolves to {url}, or to {refusal}.
async function upload(file, name, { url, onCreated, onProgress, onWaiting }) {
  let offset; // unknown, until the server says
  for (let tries = 0; offset !== file.size; ) {
    const isAsking = url && offset === undefined;
    const answer = await (isAsking ? call("HEAD", url, { headers: TUS }) : url ? append(url, file, offset, onProgress) : create(file, name));
    const { status, body, header } = answer;
    offset = undefined;
    if (status >= 200 && status < 300) {
      if (!url) await onCreated((url = header("Location")));
      if (!isAsking) tries = 0;
      offset = Number(header("Upload-Offset"));
    } else if (status === 404 && url) {
      url = undefined;
    } else if (isLost(answer) || status === 409 || (status === 429 && body.code !== "too_many_uploads")) {
      if (status !== 409) onWaiting?.();
      await backOff(tries++);
    } else if (isAsking) {
      offset = 0; // a HEAD has no body, so it takes a PATCH to learn the reason
    } else {
      return { refusal: answer };
    }
  }
  onProgress?.(1);
  return { url };
}

export const abandon = (url) => url && call("DELETE", url, { headers: TUS });

// Posts a form, with its `file` sent ahead and named by `upload_id`. Resolves as `insist` does.
// To go on after a reload, keep what `onCreated` is given, and pass it as `url`.
export async function postForm(path, { file, ...fields }, { name, url, onCreated, onProgress, ...options }) {
  const body = new FormData();
  for (const [field, value] of Object.entries(fields)) body.append(field, value);
  if (!file) return insist("POST", path, { body, onProgress, ...options });
  const remember = (made) => uploadsByFile.set(file, made) && onCreated?.(made);
  for (let isFirstTry = true; ; isFirstTry = false) {
    const sent = await upload(file, name ?? file.name ?? "file", { url: uploadsByFile.get(file) ?? url, onCreated: remember, onProgress, onWaiting: options.onWaiting });
    if (sent.refusal) return sent.refusal;
    body.set("upload_id", sent.url.split("/").pop());
    const answer = await insist("POST", path, { body, ...options });
    if (answer.body.code === "upload_not_found" && isFirstTry) continue;
    if (answer.status < 500 && ![401, 403, 429].includes(answer.status)) {
      uploadsByFile.delete(file);
      abandon(sent.url);
    }
    return answer;
  }
}
