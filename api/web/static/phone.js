// What every page does to be an app on a phone.

import { parcelsOf } from "./outbox.js";

navigator.serviceWorker?.register("/sw.js").catch(() => {}); // the pages work without one

const person = document.getElementById("unsent")?.dataset.person;
const unsent = person ? (await parcelsOf(person)).filter(([, { page }]) => page !== location.pathname) : [];
const signOut = unsent.length && document.querySelector('form[action="/sign-out"]');
if (signOut) signOut.dataset.confirm = "Work that has not been sent will be deleted. Sign out?";
if (unsent.length) (await import("./unsent.js")).sendUnsent(unsent);
