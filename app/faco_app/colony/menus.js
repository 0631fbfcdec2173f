// Typing into one of a form's alternatives picks it.
document.addEventListener("focusin", ({ target }) => {
  const radio = target.closest(".alternative")?.querySelector("[type=radio]");
  if (radio) radio.checked = true;
});
document.addEventListener("click", async ({ target }) => {
  const field = document.getElementById(target.dataset.copies);
  if (!field) return;
  field.select();
  // The clipboard interface exists only on localhost and https.
  await (navigator.clipboard?.writeText(field.value).catch(() => {}) ?? document.execCommand("copy"));
  target.textContent = "Copied";
  setTimeout(() => (target.textContent = "Copy"), 1500);
});
