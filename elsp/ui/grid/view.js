// A grid's elements. Only the rows in sight exist, so a key costs the same with 2,000 products as
// with five. One text box lies over the cursor's cell. It has the focus whether or not the cell is
// open, so no key can fall between a cell's closing and the next one's opening.
const ROWS_BEYOND_SIGHT = 6;
const CELL_PADDING = 15; // pixels, with the border
const ROOM_FOR_MAGNIFIER = 20; // in the first title, where rows have no numbers
const NARROWEST = 44;
const WIDEST = 220;
const ROWS_MEASURED = 5; // those with the longest text, for each column's width

const pen = document.createElement("canvas").getContext("2d");

function element(parent, tag, className, attributes = {}) {
  const made = parent.appendChild(document.createElement(tag));
  return set(made, { class: className, ...attributes });
}

// Sets only what differs. Null leaves an attribute out.
function set(node, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) node.removeAttribute(name);
    else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
  if (text !== undefined && node.textContent !== text) node.textContent = text;
  return node;
}

function fontOf(node) {
  const { fontWeight, fontSize, fontFamily } = getComputedStyle(node);
  return `${fontWeight} ${fontSize} ${fontFamily}`;
}

function measure(text, font) {
  pen.font = font;
  return pen.measureText(text).width;
}

// The least width at which a title fits on two lines.
function titleWidth(title, font) {
  const words = title.split(" ");
  const halves = (at) => [words.slice(0, at), words.slice(at)];
  const widthAt = (_, at) => Math.max(...halves(at).map((half) => measure(half.join(" "), font)));
  return Math.min(...words.map(widthAt));
}

class View {
  constructor(name, contents, cursor) {
    Object.assign(this, { name, contents, cursor, drawn: new Map() });
    this.root = set(document.createElement("div"), { class: "elsp-cells" });
    this.scroller = element(this.root, "div", "elsp-cells-scroller", { tabindex: -1 });
    this.table = element(this.scroller, "div", "elsp-cells-table", {
      role: "grid",
      id: `grid-${name}`,
      "aria-label": "Editable table",
      "aria-multiselectable": true,
    });
    this.header = element(this.table, "div", "", { role: "row", "aria-rowindex": 1 });
    this.body = element(this.table, "div", "", { role: "rowgroup" });
    this.box = element(this.scroller, "input", "", {
      "aria-controls": this.table.id,
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: false,
      enterkeyhint: "enter",
    });
    this.remover = element(this.root, "button", "elsp-cells-remove", { tabindex: -1 });
    this.notice = element(this.root, "div", "elsp-cells-notice", { role: "status" });
    this.scroller.onscroll = () => this.paint();
    new ResizeObserver(() => this.paint()).observe(this.scroller);
  }

  get focused() {
    return document.activeElement === this.box;
  }

  // After a draw. A draw does not move the columns while someone works in them.
  arrange(heights) {
    const shape = JSON.stringify([this.contents.columns, this.contents.grows]);
    this.heights = heights;
    this.root.style.setProperty("--row", `${heights.row}px`);
    this.root.style.setProperty("--header", `${heights.header}px`);
    this.scroller.style.maxHeight = `${heights.most}px`;
    if (shape !== this.shape) this.buildHeader();
    if (shape !== this.shape || !this.focused) this.fitColumns();
    this.shape = shape;
  }

  buildHeader() {
    this.header.replaceChildren();
    this.body.replaceChildren();
    this.drawn.clear();
    if (this.contents.grows) {
      const corner = { role: "columnheader", "aria-label": "Row", "data-column": -1 };
      element(this.header, "div", "elsp-cells-number", corner);
    }
    this.titles = this.contents.columns.map(({ title, help }, column) => {
      const about = { role: "columnheader", title: `${title}\n${help}`.trim() };
      const cell = element(this.header, "div", this.classOf(column), about);
      element(cell, "span", "").textContent = title;
      return set(cell, { "data-column": column });
    });
  }

  classOf(column) {
    const { words } = this.contents.columns[column];
    return [words && "elsp-cells-words", !column && "elsp-cells-first"].filter(Boolean).join(" ");
  }

  fitColumns() {
    const { columns, rows, grows } = this.contents;
    const [font, titleFont] = [fontOf(this.root), fontOf(this.header)];
    const widths = columns.map(({ title }, column) => {
      const texts = rows.map((row) => row.cells[column] ?? "").sort((a, b) => b.length - a.length);
      const longest = texts.slice(0, ROWS_MEASURED).map((text) => measure(text, font));
      const indent = grows || column ? 0 : ROOM_FOR_MAGNIFIER;
      const needed = Math.max(titleWidth(title, titleFont) + indent, ...longest) + CELL_PADDING;
      return Math.ceil(Math.min(Math.max(needed, NARROWEST), WIDEST));
    });
    const margin = grows ? Math.ceil(measure(`${rows.at(-1)?.number ?? 0}`, font)) + 20 : 0;
    const tracks = widths.map((width) => `minmax(${width}px, ${width}fr)`);
    this.root.style.setProperty("--tracks", `${grows ? `${margin}px` : ""} ${tracks.join(" ")}`);
    this.root.style.setProperty("--margin", `${margin}px`);
    this.table.style.minWidth = `${widths.reduce((sum, width) => sum + width, margin)}px`;
  }

  // Widens the columns if the last edit's text is cut off. Never at a click, which they would dodge.
  makeRoom() {
    const { contents } = this;
    const font = fontOf(this.root);
    const isCutOff = ([, key, text]) =>
      measure(text, font) + CELL_PADDING > this.titles[contents.columnOf(key)]?.offsetWidth;
    if (contents.typed?.some(isCutOff)) this.fitColumns();
    contents.typed = null;
  }

  paint() {
    const { contents, cursor, heights } = this;
    const count = contents.columns.length + contents.grows;
    set(this.table, { "aria-rowcount": contents.lines + 1, "aria-colcount": count });
    this.body.style.height = `${contents.lines * heights.row}px`;
    const top = Math.floor(this.scroller.scrollTop / heights.row);
    const first = Math.max(top - ROWS_BEYOND_SIGHT, 0);
    const last = top + Math.ceil(heights.most / heights.row) + ROWS_BEYOND_SIGHT;
    const end = Math.min(last, contents.lines);
    for (const [row, line] of this.drawn) {
      if (row >= first && row < end) continue;
      line.remove();
      this.drawn.delete(row);
    }
    for (let row = end - 1; row >= first; row--) this.paintRow(row);
    const leaving = cursor.rowsToRemove();
    const label = leaving === 1 ? "Remove this row" : `Remove ${leaving.toLocaleString("en")} rows`;
    set(this.remover, { hidden: leaving && this.focused ? null : "" }, label);
    this.placeBox();
  }

  buildRow(row) {
    const line = element(this.body, "div", "", { role: "row", "aria-rowindex": row + 2 });
    // In the order of the rows, for those who hear the page.
    const below = Math.min(...[...this.drawn.keys()].filter((other) => other > row));
    this.body.insertBefore(line, this.drawn.get(below) ?? null);
    line.style.top = `${row * this.heights.row}px`;
    const at = (column) => ({ "data-row": row, "data-column": column });
    if (this.contents.grows) {
      line.number = element(line, "div", "elsp-cells-number", { role: "rowheader", ...at(-1) });
    }
    line.cells = this.contents.columns.map(({ read_only }, column) =>
      element(line, "div", this.classOf(column), {
        role: "gridcell",
        id: this.idOf(row, column),
        "aria-readonly": read_only || null,
        ...at(column),
      }),
    );
    this.drawn.set(row, line);
    return line;
  }

  idOf(row, column) {
    return `${this.table.id}-${row}-${column}`;
  }

  paintRow(row) {
    const line = this.drawn.get(row) ?? this.buildRow(row);
    const { number, marks } = this.contents.line(row);
    const spare = row === this.contents.rows.length;
    const { top, bottom, left, right } = this.cursor.range();
    const chosen = this.root.contains(document.activeElement) && row >= top && row <= bottom;
    if (line.number) {
      const title = spare ? null : "Select the row, to copy or remove it";
      set(line.number, { title }, spare ? "+" : `${number ?? ""}`);
    }
    line.cells.forEach((cell, column) => {
      const { fault, heat, hint, forbidden } = marks[column] ?? {};
      const text = this.contents.text(row, column);
      const look = {
        "aria-selected": chosen && column >= left && column <= right,
        "aria-invalid": fault ? true : null,
        title: fault ?? (this.contents.columns[column].words && text ? text : null),
        "data-hint": spare && !column ? "New row" : hint || null,
        "data-forbidden": forbidden ? "" : null,
        style: heat ? `--heat: ${heat}` : null,
      };
      set(cell, look, text);
    });
  }

  placeBox() {
    const { contents, cursor, box, heights } = this;
    const title = this.titles[cursor.column];
    box.hidden = !title || !contents.lines;
    if (box.hidden) return;
    const { title: heading, words, read_only } = contents.columns[cursor.column];
    const from = this.table.getBoundingClientRect().left;
    const { left, width } = title.getBoundingClientRect();
    box.style.left = `${left - from}px`;
    box.style.width = `${width}px`;
    box.style.top = `${heights.header + cursor.row * heights.row}px`;
    const { fault } = contents.line(cursor.row).marks[cursor.column] ?? {};
    const place = `${heading}, ${contents.text(cursor.row, 0) || "new row"}`;
    const kinds = [this.classOf(cursor.column), cursor.open && "elsp-cells-open"];
    set(box, {
      class: kinds.filter(Boolean).join(" "),
      "aria-label": this.focused ? place : "Cell",
      "aria-activedescendant": cursor.open ? null : this.idOf(cursor.row, cursor.column),
      "aria-description": fault ?? null,
      readonly: read_only ? "" : null,
    });
    if (cursor.open) return;
    // The cell's text waits unseen and selected, so that the first key replaces it.
    box.value = contents.text(cursor.row, cursor.column);
    if (this.focused) box.setSelectionRange(0, box.value.length);
  }

  // Scrolls so that a cell is clear of the header and of the first column, which stay in place.
  reveal({ row, column }) {
    const { scroller, heights } = this;
    this.body.style.height = `${this.contents.lines * heights.row}px`;
    const lowest = heights.header + (row + 1) * heights.row - scroller.clientHeight;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, lowest), row * heights.row);
    if (!column) return void (scroller.scrollLeft = 0);
    const [first, own] = [0, column].map((at) => this.titles[at].getBoundingClientRect());
    const edge = scroller.getBoundingClientRect().left + scroller.clientWidth;
    scroller.scrollLeft += Math.min(Math.max(own.right - edge, 0), own.left - first.right);
  }

  say(text) {
    set(this.notice, {}, text);
  }
}
