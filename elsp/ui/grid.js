// The grid takes a moment to open a cell for typing, and again to close it and move on. It drops
// the keys that come meanwhile. So they wait here, and are passed on in order when it is ready.
const PATIENCE = 3000; // milliseconds; a cell that cannot be edited never opens
const GRID = '[class*="st-key-grid-"] [data-testid="stDataFrame"] canvas';
const EDITOR = "#portal .gdg-clip-region textarea";

const waiting = [];
let busy = false;

const inGrid = () => Boolean(document.activeElement?.closest(GRID));
const inEditor = () => Boolean(document.activeElement?.matches(EDITOR));
const closed = () => inGrid() && !document.querySelector(EDITOR);
const readOnly = () => document.activeElement?.getAttribute("aria-readonly") === "true";
const earlierTimers = () => new Promise((done) => setTimeout(done));
const nextFrame = () => new Promise(requestAnimationFrame).then(earlierTimers);

// What will be true once the grid has dealt with this key. Null if it does so at once.
function outcome({ key, shiftKey }) {
  if (inEditor()) {
    return key === "Tab" || key === "Escape" || (key === "Enter" && !shiftKey) ? closed : null;
  }
  const opens = key === "Enter" || key.length === 1;
  return opens && !readOnly() ? inEditor : () => true;
}

async function until(ready) {
  const end = performance.now() + PATIENCE;
  do await nextFrame();
  while (!ready() && performance.now() < end);
  await nextFrame();
}

// A made-up key event works the grid, but types nothing into a text box.
function replay(event) {
  if (inEditor() && event.key.length === 1) document.execCommand("insertText", false, event.key);
  else if (inEditor() && event.key === "Backspace") document.execCommand("delete");
  else document.activeElement.dispatchEvent(new KeyboardEvent("keydown", event));
}

async function catchUp(ready) {
  busy = true;
  if (ready) await until(ready);
  while (waiting.length && (inGrid() || inEditor())) {
    const event = waiting.shift();
    const next = outcome(event);
    // Each key sets a timer in the open cell. One that fires after Tab or Enter closes the cell
    // as it was before that key, and throws the text away.
    if (next === closed) await earlierTimers();
    replay(event);
    if (next) await until(next);
  }
  waiting.length = 0;
  busy = false;
}

function onKey(event) {
  const shortcut = (event.ctrlKey && !event.altKey) || event.metaKey; // Ctrl with Alt is AltGr
  if (!event.isTrusted || event.isComposing || shortcut) return;
  const here = inGrid() || inEditor() || (busy && document.activeElement === document.body);
  if (!here) return;
  const ready = outcome(event);
  if (busy || ready === closed) {
    waiting.push(event);
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!busy) catchUp();
  } else if (ready) {
    catchUp(ready);
  }
}

export default function () {
  window.elspTypeAhead ??= onKey; // the same listener is added only once
  window.addEventListener("keydown", window.elspTypeAhead, true);
}
