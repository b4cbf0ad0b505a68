// Previews the sheet whenever it, or a correction, changes.

function connect(form) {
  const { file, text } = form.elements;
  const review = document.getElementById("review");
  const progress = document.getElementById("progress");
  let typing;

  function preview() {
    if (file.files.length || text.value) form.dispatchEvent(new Event("corrected"));
  }

  function setBusy(busy, words) {
    review.setAttribute("aria-busy", busy);
    progress.classList.toggle("visually-hidden", !busy);
    progress.textContent = words;
    if (form.elements.commit) form.elements.commit.disabled = busy;
  }

  // Or choosing the same file again, once mended, would go unnoticed.
  file.addEventListener("click", () => { file.value = ""; });
  text.addEventListener("input", () => {
    file.value = "";
    clearTimeout(typing);
    typing = setTimeout(preview, 400);
  });
  form.addEventListener("change", ({ target }) => {
    if (target === file) text.value = "";
    if (target !== text && target.name !== "name") preview();
  });
  form.addEventListener("htmx:configRequest", ({ detail }) => {
    // htmx remembers the last button pressed, and a correction must never import.
    if (detail.triggeringEvent?.type !== "submit") detail.formData.delete("commit");
  });
  form.addEventListener("htmx:beforeSend", () => setBusy(true, "Reading…"));
  form.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.xhr.getResponseHeader("HX-Redirect")) return;
    if (!detail.successful) {
      const notice = Object.assign(document.createElement("p"), { className: "notice error", role: "alert" });
      notice.textContent = [400, 413].includes(detail.xhr.status)
        ? "That is past the size limit. Choose a smaller file, or a file in place of pasted cells."
        : "The sheet could not be sent or read. If you have saved the file since choosing it, choose it again.";
      review.replaceChildren(notice);
    }
    setBusy(false, review.querySelector("[data-outcome]")?.textContent ?? "");
  });
}

const wizard = document.getElementById("wizard");
if (wizard) connect(wizard);
