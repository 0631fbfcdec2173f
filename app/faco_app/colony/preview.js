{
  const preview = document.getElementById("preview");
  preview.addEventListener("keydown", ({ key }) => key === "Escape" && document.getElementById("preview-cancel").click());
  // It opens some time after the upload, so the keyboard must be brought there.
  new MutationObserver(() => preview.hidden || document.getElementById("preview-table").focus()).observe(preview, { attributeFilter: ["hidden"] });
}
