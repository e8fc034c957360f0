// The form for a new job: it shows the fields that apply, and uploads the example at once.

import { explain, newKey } from "./api.js";
import { postForm } from "./tus.js";

const form = document.getElementById("posting");
const [example, progress, status] = ["example", "progress", "status"].map((id) => document.getElementById(id));
const path = form.elements.example_image_url;

function showWhatApplies() {
  const chosen = [form.elements.modality.value, form.elements.visibility.value];
  for (const part of form.querySelectorAll("[data-when]")) {
    part.hidden = part.disabled = !part.dataset.when.split(" ").some((word) => chosen.includes(word));
  }
  example.accept = chosen[0] === "image" ? "image/*,.jxl" : `${chosen[0]}/*`;
  example.required = !path.value;
}

example.onchange = async () => {
  const [file] = example.files;
  if (!file) return;
  example.setCustomValidity("The example is still being uploaded.");
  status.textContent = "Uploading…";
  progress.hidden = false;
  const answer = await postForm(`/v1/uploads?modality=${form.elements.modality.value}`, { file }, {
    key: newKey(),
    onProgress: (share) => (progress.value = share),
  });
  if (example.files[0] !== file) return; // another has been chosen since
  progress.hidden = true;
  path.value = answer.body.path ?? "";
  status.textContent = path.value ? "Your example is uploaded." : explain(answer);
  example.setCustomValidity(path.value ? "" : status.textContent);
};

form.elements.modality.onchange = () => {
  path.value = example.value = status.textContent = "";
  example.setCustomValidity("");
};
form.addEventListener("change", showWhatApplies);
showWhatApplies();
