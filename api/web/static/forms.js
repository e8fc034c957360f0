// What every page's forms do: ask before a grave step, show that they are busy, and go only once.

// In a question, {name} stands for what is in the field of that name, if the field is marked data-named.
function withValues(question, form) {
  return question.replace(/\{(\w+)\}/g, (whole, name) => {
    const field = form.querySelector(`[data-named][name="${name}"]`);
    return field ? field.value.replace("$", "").trim() : whole;
  });
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  const question = form.dataset.confirm && withValues(form.dataset.confirm, form);
  if (form.hasAttribute("aria-busy") || (question && !confirm(question))) event.preventDefault();
  else form.setAttribute("aria-busy", "true");
});

// The Back button can bring a page back as it was left.
addEventListener("pageshow", () => {
  for (const form of document.forms) form.removeAttribute("aria-busy");
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit]") && (target.value || target.type !== "file")) target.form.requestSubmit();
});

document.addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-copy]")) return;
  const code = target.previousElementSibling;
  getSelection().selectAllChildren(code); // for where the clipboard is not ours to write
  await navigator.clipboard?.writeText(code.textContent).then(() => (target.textContent = "Copied"));
});
