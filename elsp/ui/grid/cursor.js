// Where the visitor is in a grid, and what a spreadsheet does from there. It knows no elements.
const within = (value, end) => Math.max(Math.min(value, end - 1), 0);
const span = (from, to) => Array.from({ length: Math.max(to - from + 1, 0) }, (_, at) => from + at);

class Cursor {
  row = 0;
  column = 0;
  corner = { row: 0, column: 0 }; // the selection's far end
  wholeRows = false;
  // "over" while typing replaces the cell, and the arrows leave it. "in" after F2 or a double
  // click, when they move in its text.
  open = "";
  changed = false;
  tabbedFrom = null; // the column to which Enter returns
  awaited = null; // the place of an undone step, while its row has yet to come back

  constructor(contents) {
    this.contents = contents;
  }

  // Takes a draw, and stays on the same cells though they may now be in other places.
  follow(data) {
    const { contents } = this;
    if (!contents.rows) return contents.take(data);
    const ends = [this, this.corner];
    const keys = ends.map((end) => [contents.line(end.row).key, contents.columns[end.column]?.key]);
    contents.take(data);
    ends.forEach((end, at) => {
      const [row, column] = [contents.rowOf(keys[at][0]), contents.columnOf(keys[at][1])];
      // What is being typed belongs to a cell that has gone, and must not land in another.
      if (end === this && this.open && Math.min(row, column) < 0) this.strayed ??= keys[at];
      end.row = within(row < 0 ? end.row : row, contents.lines);
      end.column = within(column < 0 ? end.column : column, contents.columns.length);
    });
    if (this.awaited && !this.open && contents.rowOf(this.awaited.row) >= 0) {
      this.goToStep(this.awaited);
    }
  }

  goToStep(place) {
    const row = this.contents.rowOf(place.row);
    const column = place.column ? this.contents.columnOf(place.column) : this.column;
    this.goTo(row < 0 ? place.at : row, column);
    if (row < 0) this.awaited = place;
  }

  goHome() {
    this.goTo(0, this.contents.columns.findIndex((column) => !column.read_only));
  }

  goTo(row, column) {
    Object.assign(this, this.inside(row, column), { wholeRows: false, tabbedFrom: null });
    this.corner = { row: this.row, column: this.column };
    this.awaited = null;
  }

  extendTo(row, column) {
    this.corner = this.inside(row, column);
  }

  inside(row, column) {
    const { lines, columns } = this.contents;
    return { row: within(row, lines), column: within(column, columns.length) };
  }

  range() {
    const [top, bottom] = [this.row, this.corner.row].sort((a, b) => a - b);
    const [left, right] = this.wholeRows
      ? [0, this.contents.columns.length - 1]
      : [this.column, this.corner.column].sort((a, b) => a - b);
    return { top, bottom, left, right };
  }

  // The selection as rows of [row, column], without the line for a new row.
  places() {
    const { top, bottom, left, right } = this.range();
    const rows = span(top, Math.min(bottom, this.contents.rows.length - 1));
    return rows.map((row) => span(left, right).map((column) => [row, column]));
  }

  rowsToRemove() {
    const { top, bottom } = this.range();
    const count = Math.min(bottom + 1, this.contents.rows.length) - top;
    return this.wholeRows && this.contents.grows ? count : 0;
  }

  selectAll() {
    this.goTo(0, 0);
    this.extendTo(this.contents.rows.length - 1, Infinity);
  }

  start(mode) {
    if (this.contents.columns[this.column].read_only) return;
    Object.assign(this, { open: mode, changed: false, wholeRows: false });
    this.corner = { row: this.row, column: this.column };
  }

  // With no text, the cell stays as it was.
  close(text) {
    if (this.open && this.changed && text !== undefined) {
      if (this.strayed) this.contents.send({ cells: [[...this.strayed, text]] });
      else this.contents.write([[this.row, this.column, text.trim()]]);
    }
    Object.assign(this, { open: "", strayed: null });
  }

  enter(step) {
    this.goTo(this.row + step, this.tabbedFrom ?? this.column);
  }

  // To the next cell that can be typed in, or the one before. False at the grid's end.
  tab(step) {
    const { columns, lines } = this.contents;
    const from = this.tabbedFrom ?? this.column;
    let at = this.row * columns.length + this.column + step;
    for (; at >= 0 && at < lines * columns.length; at += step) {
      const [row, column] = [Math.floor(at / columns.length), at % columns.length];
      if (columns[column].read_only) continue;
      const sameRow = row === this.row;
      this.goTo(row, column);
      if (sameRow && step > 0) this.tabbedFrom = from;
      return true;
    }
    return false;
  }

  removeRows() {
    const { top, bottom } = this.range();
    this.contents.remove(top, bottom);
    this.goTo(top, this.column);
  }

  clear() {
    const filled = this.places().flat().filter((place) => this.contents.text(...place));
    this.contents.write(filled.map((place) => [...place, ""]));
  }

  copy() {
    return this.places().map((row) => row.map((place) => this.contents.text(...place)));
  }

  // One value fills the whole selection. Gives the number of cells for which there was no room.
  paste(block, text) {
    const { top, left } = this.range();
    const selected = this.places().flat();
    if (block.flat().length === 1 && selected.length > 1) {
      return this.contents.write(selected.map((place) => [...place, block[0][0]]));
    }
    // What may be a whole table goes to the server as it is, which knows headers in any order.
    const whole = this.contents.grows && !top && !left && block.length > 1 && block[0].length > 1;
    const rows = !whole && this.hasTitles(block, left) ? block.slice(1) : block;
    const entries = rows.flatMap((row, i) => row.map((cell, j) => [top + i, left + j, cell]));
    const missed = this.contents.write(entries, whole ? text : "");
    this.goTo(top, left);
    return missed;
  }

  // Whether a block of products begins with the titles of the columns that it would fill.
  hasTitles(block, left) {
    const { grows, columns } = this.contents;
    const plain = (text) => text?.toLowerCase().replaceAll("_", " ").trim();
    const isTitle = (cell, at) => plain(cell) === plain(columns[left + at]?.title);
    return grows && block.length > 1 && block[0].every(isTitle);
  }
}
