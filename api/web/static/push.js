// Subscribing this browser to pushes. The form then tells the server where to send them.

import { $ } from "./page.js";

const form = $("push");
const show = (problem) => {
  for (const name of ["unsupported", "denied", "failed"]) $(`push-${name}`).hidden = name !== problem;
};

async function subscribe() {
  if ((await Notification.requestPermission()) !== "granted") return show("denied");
  await navigator.serviceWorker.register("/sw.js");
  const { pushManager } = await navigator.serviceWorker.ready;
  // An earlier one may be another person's, or for a key that the server no longer has.
  await (await pushManager.getSubscription())?.unsubscribe();
  const options = { userVisibleOnly: true, applicationServerKey: form.dataset.key };
  const { endpoint, keys } = (await pushManager.subscribe(options)).toJSON();
  for (const [name, value] of Object.entries({ endpoint, ...keys })) form.elements[name].value = value;
  form.requestSubmit();
}

if (form && "serviceWorker" in navigator && "PushManager" in window && "Notification" in window) {
  const button = form.querySelector("button");
  form.hidden = false;
  button.addEventListener("click", async () => {
    show(null);
    button.disabled = true;
    await subscribe().catch(() => show("failed"));
    button.disabled = false;
  });
} else if (form) {
  show("unsupported");
}
