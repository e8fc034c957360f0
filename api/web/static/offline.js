// The page that stands in for any other while there is no connection. It gives way when one is back.

const ASK_EVERY_MS = 5000;

function goOn() {
  if (location.pathname === "/offline") location.replace("/feed");
  else location.reload();
}

// A phone can say that it is online when nothing gets through.
const goOnIfReachable = () => fetch("/manifest.webmanifest", { cache: "no-store" }).then(({ ok }) => ok && goOn(), () => {});

document.getElementById("again").onclick = goOn;
addEventListener("online", goOnIfReachable);
setInterval(goOnIfReachable, ASK_EVERY_MS);
