// Examples to try before the paid work. Each then shows its right answer, and why.

import { $ } from "../page.js";
import { renderItem } from "./item.js";
import { answerInWords } from "./summary.js";

// Resolves when they have tried them all, or have had enough.
export function practise(form, examples) {
  const views = [];
  const closeViews = () => views.splice(0).forEach((view) => view.close());

  return new Promise((resolve) => {
    function end() {
      closeViews();
      resolve();
    }

    function ask(index) {
      closeViews();
      const example = examples[index];
      if (!example) return end();
      const asked = { ...form, ask: form.ask.filter(({ name }) => Object.hasOwn(example.right, name)) };
      const view = renderItem($("trying"), asked, example, { onDone: () => teach(index, asked) });
      views.push(view);
      $("example").textContent = `Practice ${index + 1} of ${examples.length}`;
      $("trying").inert = false;
      $("lesson").hidden = true;
      $("onward").textContent = "Show the right answer";
      $("onward").onclick = () => teach(index, asked);
      scrollTo(0, 0);
      view.focus();
    }

    function teach(index, asked) {
      const example = examples[index];
      const isDrawn = ({ on }) => on; // marks are shown where they belong, and the rest is said
      const marks = { ask: asked.ask.filter(isDrawn) };
      if (marks.ask.length) views.push(renderItem($("right"), marks, example, { values: example.right }));
      $("right-in-words").textContent = answerInWords(asked, example, example.right);
      $("because").textContent = example.why;
      $("trying").inert = true;
      $("lesson").hidden = false;
      $("onward").textContent = index + 1 < examples.length ? "Next example" : "Start the paid work";
      $("onward").onclick = () => ask(index + 1);
      $("lesson").focus();
    }

    $("enough").onclick = end;
    ask(0);
  });
}
