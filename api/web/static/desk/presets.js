// A preset fills in the reason of its form, where it can still be changed.

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-preset]")) return;
  const { reason } = target.form.elements;
  reason.value = target.dataset.preset;
  reason.focus();
});
