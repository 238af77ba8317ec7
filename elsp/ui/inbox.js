// Posts the grids' edits to the server, and keeps each until a draw says that it was taken.
const FIRST_REMINDER = 4000; // milliseconds. It doubles, since a reminder restarts a slow draw.

// Shared with grid/edits.js. Either may be the first to run.
const post = (window.elspPost ??= { waiting: [] });

const UNSENT = "elsp-unsent"; // in the tab's storage, from one page load to the next
const TEXT_BOXES = "textarea, input:is(:not([type]), [type=text], [type=number], [type=search])";

function keepOverReload() {
  addEventListener("pagehide", () => {
    post.closeCells?.();
    sessionStorage.setItem(UNSENT, JSON.stringify(post.waiting));
  });
  try {
    post.waiting = [...JSON.parse(sessionStorage.getItem(UNSENT) ?? "[]"), ...post.waiting];
    sessionStorage.removeItem(UNSENT);
  } catch {
    // storage is switched off
  }
}

// A text box has an undo of its own, and a grid's box deals with the key itself.
function undoAnywhere(event) {
  const [target] = event.composedPath();
  const key = (event.ctrlKey && !event.altKey) || event.metaKey ? event.key.toLowerCase() : "";
  if (!["z", "y"].includes(key) || (target.matches(TEXT_BOXES) && target.role !== "combobox")) return;
  event.preventDefault();
  const history = key === "y" || event.shiftKey ? "redo" : "undo";
  const grid = post.gridFor?.(history);
  if (grid) return grid.step(history);
  post.last = (post.last ?? Date.now()) + 1;
  post.waiting = [...post.waiting, { grid: "", number: post.last, history }];
  post.send();
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!post.send) {
    keepOverReload();
    addEventListener("keydown", undoAnywhere, true);
  }
  post.send = (patience = FIRST_REMINDER) => {
    clearTimeout(post.reminder);
    if (!post.waiting.length) return;
    setTriggerValue("edits", post.waiting);
    post.reminder = setTimeout(() => post.send(2 * patience), patience);
  };
  post.waiting = post.waiting.filter((edit) => edit.number > data.taken);
  // What was sent to another page, or to a server that has stopped since, may not have arrived.
  const visit = String(data.visit);
  if (post.visit !== visit || post.place !== parentElement) post.send();
  Object.assign(post, { visit, place: parentElement });
}
