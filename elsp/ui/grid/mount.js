// Puts each grid on the page, and gives it the server's draws.
//
// Streamlit throws a component's element away and makes another when something is drawn above it.
// So the grids are kept here by name, and the one that is in use goes on taking keys meanwhile.
const LONGEST_ABSENCE = 3000; // milliseconds, after which a grid has left the page for good

const grids = new Map();
let inUse = null;

function move(grid, parent) {
  const { root, box, scroller } = grid.view;
  const { selectionStart, selectionEnd } = box;
  const focused = inUse === grid;
  parent.append(root);
  root.classList.toggle("elsp-cells-away", parent === document.body);
  scroller.scrollTo(...(grid.scrolled ?? [0, 0]));
  if (!focused) return;
  box.focus({ preventScroll: true });
  box.setSelectionRange(selectionStart, selectionEnd);
}

new MutationObserver(() => {
  const grid = inUse;
  if (!grid || grid.view.root.isConnected) return;
  move(grid, document.body);
  setTimeout(() => {
    if (grid.view.root.parentNode !== document.body) return;
    if (inUse === grid) inUse = null;
    grid.closeCell();
    grid.view.root.remove();
  }, LONGEST_ABSENCE);
}).observe(document.body, { childList: true, subtree: true });

function create(name) {
  const grid = new Grid(name);
  const { root, box, scroller } = grid.view;
  box.addEventListener("focus", () => (inUse = grid));
  box.addEventListener("blur", () =>
    queueMicrotask(() => {
      if (inUse === grid && root.isConnected && !grid.view.focused) inUse = null;
    }),
  );
  scroller.addEventListener("scroll", () => {
    grid.scrolled = [scroller.scrollLeft, scroller.scrollTop];
  });
  grids.set(name, grid);
  return grid;
}

// For inbox.js, which hears of a reload, and of Ctrl+Z outside the grids.
post.closeCells = () => grids.forEach((grid) => grid.closeCell());
post.gridFor = (history) => {
  const shown = [...grids.values()].filter((grid) => grid.view.root.offsetParent);
  const next = ({ past, future }) => (history === "undo" ? past : future).at(-1);
  return shown.find(({ contents }) => contents.holds(next(contents))) ?? shown[0];
};

// The place of the step that a draw has undone or redone unforeseen, as after the Undo button.
function stepTaken({ past, future }, before) {
  const grown = (now, was) => now.length - was.length;
  const [back, forth] = [grown(future, before.future), grown(past, before.past)];
  return back && back === -forth ? (back > 0 ? future : past).at(-1) : null;
}

export default function ({ data, parentElement }) {
  const grid = grids.get(data.name) ?? create(data.name);
  const firstRow = grid.contents.rows?.[0]?.key;
  const { past = data.past, future = data.future } = grid.contents;
  grid.cursor.follow(data);
  if (inUse !== grid && !grid.cursor.open && grid.contents.rowOf(firstRow) < 0) {
    // Another table, which is shown from its start.
    grid.cursor.goHome();
    grid.view.scroller.scrollTo(...(grid.scrolled = [0, 0]));
  }
  grid.view.heights = data.heights;
  for (const other of parentElement.querySelectorAll(".elsp-cells")) {
    if (other !== grid.view.root) other.remove();
  }
  if (grid.view.root.parentNode !== parentElement) move(grid, parentElement);
  grid.view.arrange(data.heights);
  grid.finder.arrange();
  const place = stepTaken(grid.contents, { past, future });
  if (inUse !== grid && !grid.cursor.open && grid.contents.holds(place)) {
    grid.cursor.goToStep(place);
    grid.view.reveal(grid.cursor);
  }
  grid.view.paint();
}
