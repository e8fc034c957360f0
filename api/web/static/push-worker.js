// The service worker's part in notices: showing a push, and opening its page.

self.addEventListener("push", (event) => {
  const { title, body, path, tag } = event.data.json();
  event.waitUntil(self.registration.showNotification(title, { body, tag, data: { path } }));
});

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(
    (async () => {
      // A window that shows another page is left alone, since it may hold unfinished work.
      const { href } = new URL(event.notification.data.path, self.location.origin);
      const open = (await self.clients.matchAll({ type: "window" })).find(({ url }) => url === href);
      await (open ? open.focus() : self.clients.openWindow(href));
    })(),
  );
});
