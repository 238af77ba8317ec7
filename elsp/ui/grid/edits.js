// What a grid holds: the server's last draw, with the edits that it has yet to take laid over it.
// So a late draw never takes back a key.

// Shared with inbox.js, which sends what waits here. Either may be the first to run.
const post = (window.elspPost ??= { waiting: [] });

// The clock keeps these numbers rising over a reload.
const nextNumber = (taken) => (post.last = Math.max(post.last ?? Date.now(), taken) + 1);

class Contents {
  // A draw from the server. `rows` are { key, cells, number, marks }, and `marks` go by column.
  take(data) {
    Object.assign(this, { name: data.name, taken: data.taken, columns: data.columns });
    // For each step that can be undone or redone: its place in a grid, or null.
    Object.assign(this, { past: [...data.past], future: [...data.future] });
    this.grows = Boolean(data.numbers);
    this.rows = data.rows.map((cells, at) => ({
      key: data.keys[at],
      cells: [...cells],
      number: data.numbers?.[at],
      marks: { ...data.marks[at] },
    }));
    this.spare ??= this.blankRow(); // the line at the end, which becomes a row once it is typed in
    post.waiting
      .filter((edit) => edit.grid === this.name && edit.number > data.taken)
      .forEach((edit) => this.layOver(edit));
  }

  blankRow(key = `new:${nextNumber(this.taken)}`) {
    return { key, cells: [], marks: {} };
  }

  get lines() {
    return this.rows.length + this.grows;
  }

  line(row) {
    return this.rows[row] ?? this.spare;
  }

  text(row, column) {
    return this.line(row).cells[column] ?? "";
  }

  // The place of a row or column by its key, or -1.
  rowOf(key) {
    return key === this.spare.key ? this.rows.length : this.rows.findIndex((r) => r.key === key);
  }

  columnOf(key) {
    return this.columns.findIndex((column) => column.key === key);
  }

  // Each entry is [row, column, text]. Rows past the end are added, as far as they hold any text.
  // Gives the number of entries that had no cell to go to.
  write(entries, pasted = "") {
    const had = this.rows.length;
    const fits = ([row, column]) =>
      this.columns[column]?.read_only === false && (this.grows || row < had);
    const kept = entries.filter((entry) => fits(entry) && (entry[0] < had || entry[2]));
    const needed = kept.reduce((most, [row]) => Math.max(most, row + 1), had);
    const added = [];
    while (had + added.length < needed) {
      added.push(this.spare.key);
      this.spare = this.blankRow();
    }
    const keyOf = (row) => this.rows[row]?.key ?? added[row - had];
    const cells = kept.map(([row, column, text]) => [keyOf(row), this.columns[column].key, text]);
    if (cells.length) {
      const place = { row: cells[0][0], at: kept[0][0], column: cells[0][1], added };
      this.send({ added, cells, place, pasted });
    }
    const changes = ([row, column, text]) => text && text !== this.rows[row]?.cells[column];
    return entries.filter((entry) => !fits(entry) && changes(entry)).length;
  }

  remove(top, bottom) {
    const removed = this.rows.slice(top, bottom + 1).map((row) => row.key);
    if (removed.length) this.send({ removed, place: { row: removed[0], at: top, added: [] } });
  }

  // "undo" or "redo". Gives the step's place at once, since the next key may come before the draw.
  step(history) {
    const place = (history === "undo" ? this.past : this.future).at(-1);
    const here = this.holds(place);
    this.send({ history, removed: here && history === "undo" ? place.added : [] });
    return here ? place : null;
  }

  // A row that was removed has no column, and any grid whose rows can go may have had it.
  holds(place) {
    if (!place) return false;
    if (!place.column) return this.grows;
    return this.columnOf(place.column) >= 0 && (this.grows || this.rowOf(place.row) >= 0);
  }

  send(what) {
    const number = nextNumber(this.taken);
    const edit = { grid: this.name, number, added: [], cells: [], removed: [], ...what };
    this.layOver(edit);
    this.typed = edit.cells;
    post.waiting = [...post.waiting, edit];
    post.send?.();
  }

  layOver({ added, cells, removed, history, place }) {
    let changed = added.length + removed.length > 0;
    const rows = new Map(this.rows.map((row) => [row.key, row]));
    for (const key of added) rows.set(key, this.blankRow(key));
    for (const [key, columnKey, text] of cells) {
      const [row, column] = [rows.get(key), this.columnOf(columnKey)];
      if (!row || column < 0) continue;
      changed ||= (row.cells[column] ?? "") !== text;
      row.cells[column] = text;
      delete row.marks[column]; // they were about the old text
    }
    for (const key of removed) rows.delete(key);
    this.rows = [...rows.values()];
    if (history === "undo") this.future.push(...this.past.splice(-1));
    else if (history === "redo") this.past.push(...this.future.splice(-1));
    else if (changed) Object.assign(this, { past: [...this.past, place], future: [] });
  }
}
