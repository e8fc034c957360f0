// What a photo, a recording and a video share: the file that was made, its checks, and its sending.

import { findProblem } from "../checks.js";
import { make } from "./elements.js";

const NOUNS = { image: "photo", audio: "recording", video: "video" };

// `onShown(hasFile)` lets the question word its buttons.
export function keepFile(question, modality, { value, set, complain, sendFile, limits }, onShown) {
  const stage = make("div", { className: "stage" });
  const status = make("p", { className: "quiet", role: "status" });
  const input = make("input", { type: "file", accept: modality === "image" ? "image/*,.jxl" : `${modality}/*` });
  const picker = make("label", { className: "button picker" }, "Choose a file", input);
  const rules = { modality, orientation: question.orientation, seconds: question.max_seconds ?? 60, bytes: limits?.bytes[modality], graceMs: limits?.grace_ms ?? 0 };
  let current, refusal, checking;

  function show(element) {
    URL.revokeObjectURL(stage.firstChild?.src);
    stage.replaceChildren(...(element ? [element] : []));
    return element;
  }

  function preview(file) {
    const [src, words] = [URL.createObjectURL(file), `Your ${NOUNS[modality]}`];
    current = file;
    onShown(true);
    if (modality === "image") return show(make("img", { src, alt: words }));
    return show(make(modality, { src, controls: true, playsInline: true, preload: "metadata", ariaLabel: words }));
  }

  function refuse(problem) {
    status.textContent = "";
    complain((refusal = problem));
  }

  async function send(file) {
    if (!sendFile) return;
    status.textContent = "Sending. You can go on.";
    const problem = await sendFile(question.name, file);
    if (file !== current) return;
    if (problem) refuse(problem);
    else status.textContent = "Sent and checked.";
  }

  function clear() {
    current = refusal = undefined;
    status.textContent = "";
    set(undefined);
    show();
    onShown(false);
  }

  async function check(file, element) {
    const problem = await findProblem(file, element, rules);
    const side = Math.min(element.naturalWidth, element.naturalHeight);
    if (problem || !side || !(side < question.min_side)) return problem;
    return `Its shorter side is ${side} pixels, and must be at least ${question.min_side}.`;
  }

  function take(file, findOwnProblem = check) {
    clear();
    checking = (async () => {
      const problem = await findOwnProblem(file, preview(file));
      if (file !== current) return;
      if (problem) return refuse(problem);
      set(file);
      send(file);
    })();
  }

  input.onchange = () => {
    if (input.files[0]) take(input.files[0]);
    input.value = "";
  };

  return {
    stage,
    picker,
    show,
    clear,
    take,
    field(controls, { settle, close, ...more }) {
      if (value instanceof Blob) {
        preview(value);
        send(value);
      } else onShown(false);
      return {
        element: make("div", { className: "capture" }, ...controls, status),
        missing: `This needs a ${NOUNS[modality]}.`,
        refusal: () => refusal,
        async settle() {
          await settle();
          await checking;
        },
        close() {
          close();
          current = undefined;
          show();
        },
        ...more,
      };
    },
  };
}
