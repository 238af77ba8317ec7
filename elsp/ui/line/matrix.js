// A table of text boxes, each tinted by its value. It is updated in place, so that a draw of the
// page does not take away the box that is being typed in.
export default function ({ data, parentElement, setTriggerValue }) {
  const shape = JSON.stringify([data.before, data.after]);
  let map = parentElement.querySelector(".map");
  if (map?.shape !== shape) {
    map?.remove();
    map = parentElement.appendChild(build(data));
    map.shape = shape;
  }
  // Every edit is sent again until the page shows it, since quick ones can overtake each other.
  map.send = () => {
    const waiting = map.boxes.flat().filter((box) => box.waiting);
    if (waiting.length) setTriggerValue("typed", waiting.map((box) => [...box.place, box.sent]));
  };
  data.cells.forEach((row, i) => row.forEach((cell, j) => paint(map.boxes[i][j], cell)));
}

function paint(box, cell) {
  if (box.waiting && box.sent === cell.text) box.waiting = false;
  if (!box.waiting && !box.typing) box.value = cell.text;
  box.placeholder = cell.mirrored;
  box.className = cell.forbidden ? "forbidden" : cell.unread ? "unread" : "";
  box.style.setProperty("--heat", 0.85 * cell.heat);
}

function heading(row, text) {
  const cell = row.appendChild(document.createElement("th"));
  cell.textContent = cell.title = text;
}

function build({ before, after }) {
  const map = Object.assign(document.createElement("div"), { className: "map" });
  const table = map.appendChild(document.createElement("table"));
  const top = table.createTHead().insertRow();
  ["From \\ To", ...after].forEach((label) => heading(top, label));
  const body = table.createTBody();
  map.boxes = before.map((from, i) => {
    const row = body.insertRow();
    heading(row, from);
    return after.map((to, j) => {
      const box = row.insertCell().appendChild(document.createElement("input"));
      box.place = [i, j];
      box.setAttribute("aria-label", `${from} to ${to}`);
      listen(map, box);
      return box;
    });
  });
  return map;
}

function commit(box) {
  box.value = box.value.trim();
  Object.assign(box, { typing: false, waiting: true, sent: box.value });
}

function listen(map, box) {
  const [i, j] = box.place;
  box.onfocus = () => box.select();
  box.oninput = () => (box.typing = true);
  box.onblur = () => {
    if (!box.typing) return;
    commit(box);
    map.send();
  };
  box.onkeydown = (event) => {
    event.stopPropagation(); // or Streamlit takes a letter for one of its shortcuts
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    box.blur();
    (map.boxes[i + step]?.[j] ?? box).focus();
  };
  box.onpaste = (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    text.split(/\r?\n/).forEach((line, down) =>
      line.split("\t").forEach((entry, across) => {
        const target = map.boxes[i + down]?.[j + across];
        if (!target) return;
        target.value = entry;
        commit(target);
      }),
    );
    map.send();
  };
}
