// What every page does to be an app on a phone.

import { parcelsOf } from "./outbox.js";

navigator.serviceWorker?.register("/sw.js").catch(() => {}); // the pages work without one

const person = document.getElementById("unsent")?.dataset.person;
const unsent = person ? (await parcelsOf(person)).filter(([, { page }]) => page !== location.pathname) : [];
if (unsent.length) (await import("./unsent.js")).sendUnsent(unsent);
