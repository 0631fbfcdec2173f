{
  const part = (name) => document.getElementById(`lesson-${name}`);
  const strip = document.getElementById("lesson");
  let [lesson, present, setsUpAtOnce] = [null, 0, false];

  const judgePrediction = () => {
    const [mine, right] = [":checked", "[data-right=true]"].map((which) => strip.querySelector(`.answer ${which}`));
    if (!mine || !right) return "";
    const words = (input) => input.parentElement.textContent.trim().replace(/\.$/, "");
    return mine.dataset.right === "true" ? `You predicted it: ${words(mine)}.` : `You predicted: ${words(mine)}. The answer is: ${words(right)}.`;
  };
  const turnTo = (step) => {
    present = step;
    const isLast = step === lesson.steps.length - 1;
    [...part("text").children].forEach((text, index) => (text.hidden = index !== step));
    [...part("steps").children].forEach((button, index) => (button.ariaPressed = String(index === step)));
    part("next").textContent = isLast ? "Next lesson" : "Continue";
    part("outcome").textContent = step ? judgePrediction() : "";
  };
  const begin = () => {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    part("title").textContent = lesson.title;
    part("steps").replaceChildren(...lesson.steps.map(([textContent], step) => make("button", { textContent, onclick: () => turnTo(step) })));
    part("text").replaceChildren(...lesson.steps.map(([, innerHTML]) => make("div", { innerHTML })));
    part("text").lastChild.prepend(make("b", { id: "lesson-outcome" }));
    strip.hidden = !document.body.classList.toggle("in-lesson", true);
    turnTo(0);
    if (setsUpAtOnce) strip.querySelector("[data-command=set-up]")?.click();
    setsUpAtOnce = false;
  };
  // A newcomer who follows the Colony page's invitation has no run to lose, and should not land on the list of lessons.
  document.addEventListener("click", ({ target }) => target.matches("[data-sets-up]") && (setsUpAtOnce = true));

  Object.defineProperty(strip, "lesson", { set: (value) => begin((lesson = value)) });
  // The server does not send the same lesson twice.
  addEventListener("hashchange", () => lesson && decodeURIComponent(location.hash) === `#lessons/${lesson.name}` && strip.hidden && begin());
  part("next").onclick = () => (present < lesson.steps.length - 1 ? turnTo(present + 1) : (location.hash = lesson.next));
  part("close").onclick = () => {
    strip.hidden = !document.body.classList.toggle("in-lesson", false);
    if (location.hash.startsWith("#lessons/")) location.hash = "#lessons";
  };
}
