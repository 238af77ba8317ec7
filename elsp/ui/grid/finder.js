// Finds a row of a long table by its text. The browser's own search sees only the rows in sight.
const ROWS_THAT_NEED_FINDING = 16;
const MAGNIFIER = `<svg viewBox="0 0 16 16" fill="none" stroke="currentColor" stroke-width="1.6">
  <circle cx="7" cy="7" r="4.5"/><path d="M10.5 10.5 14 14"/></svg>`;

class Finder {
  constructor(grid) {
    const { root } = grid.view;
    this.grid = grid;
    this.button = element(root, "button", "elsp-cells-magnifier", { title: "Find a row" });
    this.button.innerHTML = MAGNIFIER;
    const about = { type: "search", placeholder: "Find a row", "aria-label": "Text to find" };
    this.box = element(root, "input", "elsp-cells-find", { ...about, hidden: "" });
    this.button.addEventListener("click", () => this.open());
    this.box.addEventListener("input", () => this.seek(-1, 1));
    this.box.addEventListener("keydown", (event) => this.onKey(event));
    this.box.addEventListener("blur", () => {
      this.box.hidden = true;
      grid.view.paint();
    });
  }

  // After a draw.
  arrange() {
    this.button.hidden = this.grid.contents.rows.length < ROWS_THAT_NEED_FINDING;
  }

  open() {
    Object.assign(this.box, { hidden: false, value: "" }).focus();
    this.seek(-1, 1);
  }

  // The next row that holds the text, round the table's end. Names count before figures.
  seek(from, step) {
    const { contents, cursor } = this.grid;
    const wanted = this.box.value.trim().toLowerCase();
    const count = contents.rows.length;
    const rows = span(1, count).map((ahead) => (from + step * ahead + count) % count);
    const holds = (row, namesOnly) =>
      contents.rows[row].cells.some(
        (text, column) =>
          (contents.columns[column].words || !namesOnly) && text.toLowerCase().includes(wanted),
      );
    const found = rows.find((row) => holds(row, true)) ?? rows.find((row) => holds(row, false));
    set(this.box, { "aria-invalid": found === undefined });
    if (wanted && found !== undefined) cursor.goTo(found, cursor.column);
    this.grid.show();
  }

  onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    event.stopPropagation();
    if (step) this.seek(this.grid.cursor.row, step);
    else if (event.key === "Enter" || event.key === "Escape") this.grid.view.box.focus();
    else return;
    event.preventDefault();
  }
}
