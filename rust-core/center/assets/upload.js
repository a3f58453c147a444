// Sends a recording's files with a progress bar, and says what became of them.
"use strict";

(() => {
  const form = document.getElementById("upload");
  const [button, bar, status] = ["button", "progress", "[role=status]"].map((part) =>
    form.querySelector(part),
  );
  const stay = (event) => event.preventDefault();

  function show(words, { busy = false, failed = false } = {}) {
    status.textContent = words;
    status.className = failed ? "banner" : "hint";
    button.disabled = busy;
    bar.hidden = !busy;
    window[busy ? "addEventListener" : "removeEventListener"]("beforeunload", stay);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const bytes = [...form.elements.file.files].reduce((sum, file) => sum + file.size, 0);
    if (bytes > Number(form.dataset.mostBytes)) {
      show("An upload may have at most 1 GiB. Split the recording, or convert it to EDF.", { failed: true });
      return;
    }
    const request = new XMLHttpRequest();
    request.open("POST", form.action);
    request.responseType = "json";
    request.setRequestHeader("X-Form-Key", form.elements.key.value);
    request.upload.onprogress = ({ loaded, total }) => (bar.value = total ? loaded / total : 0);
    request.onloadend = () => {
      if (request.status === 201) {
        form.reset();
        show("The recording is stored and in the queue. You may leave this page.");
      } else {
        const unknown = "The center did not confirm the upload. Reload this page and send it again.";
        show(request.response?.message ?? unknown, { failed: true });
      }
    };
    bar.value = 0;
    show("Uploading. Keep this page open.", { busy: true });
    request.send(new FormData(form));
  });
  button.disabled = false;
})();
