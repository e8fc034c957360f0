// The page's elements, and its lines for a status and a problem.

export const $ = (id) => document.getElementById(id);

export function say(status, problem = "") {
  $("status").textContent = status;
  $("problem").textContent = problem;
  $("problem").hidden = !problem;
}
