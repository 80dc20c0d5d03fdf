// Files go to the server as a stream, from a button with `data-upload` or dropped on its page.

import { go } from "./address.mjs";
import { byId, delegate, setProps } from "./dom.mjs";
import { notify } from "./notices.mjs";

const target = () =>
  [...document.querySelectorAll("[data-upload]:not([data-no-drop])")].find(
    (each) => each.offsetParent,
  );

let clicked; // the button that opened the file picker

/** With `data-asks`, what may be a slip is not stored, and the page puts it to its user. */
function send(file, to = target(), ask = to?.hasAttribute("data-asks")) {
  if (!file || !to) return;
  const { upload: url, limit, refusal } = to.dataset;
  if (file.size > Number(limit)) {
    notify(refusal, "danger");
    return;
  }
  const words = notify(`Sending ${file.name}…`, "busy").firstChild;
  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => {
    const share = Math.round((100 * loaded) / total);
    words.textContent =
      loaded < total ? `Sending ${file.name}: ${share}%` : `Reading ${file.name}…`;
  };
  request.onerror = () => notify(`${file.name} did not reach the server; try again.`, "danger");
  request.onload = () => {
    const answer = request.response;
    if (!answer || answer.error) {
      const fault = `The server could not take ${file.name} (${request.status}); see its log.`;
      notify(answer?.error ?? fault, "danger");
    } else if (answer.url) {
      words.parentElement.remove();
      go(answer.url);
    } else if (answer.doubts) {
      words.parentElement.remove();
      const detail = { doubts: answer.doubts, sendAnyway: () => send(file, to, false) };
      document.dispatchEvent(new CustomEvent("upload-doubted", { detail }));
    } else {
      notify(answer.message, "lasting");
      setProps("poll-now", { data: Date.now() });
    }
  };
  const query = new URLSearchParams({ filename: file.name });
  for (const field of document.querySelectorAll("#upload-options [data-option]"))
    query.set(field.dataset.option, field.querySelector("select, input").value.trim());
  if (byId("upload-private")?.checked) query.set("private", "true");
  if (ask) query.set("ask", "true");
  request.open("POST", `${url}?${query}`);
  request.responseType = "json";
  request.send(file);
}

delegate("click", "[data-upload]", (button) => {
  clicked = button;
  byId("file-picker").click();
});
delegate("change", "#file-picker", (picker) => {
  send(picker.files[0], clicked);
  clicked = undefined;
  picker.value = "";
});

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
const highlight = (on) => target()?.classList.toggle("dropping", on);
addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  highlight(true);
});
addEventListener("dragleave", () => highlight(false));
addEventListener("drop", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  highlight(false);
  if (event.dataTransfer.files.length > 1) notify("Drop one file at a time.", "danger");
  else send(event.dataTransfer.files[0]);
});
