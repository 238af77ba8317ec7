// What keys, the clipboard, the mouse and a finger do in a grid. Each is dealt with whole, at once.
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];

let mouseIsDown = false;
addEventListener("mousedown", () => (mouseIsDown = true), true);
addEventListener("mouseup", () => (mouseIsDown = false), true);

class Grid {
  constructor(name) {
    this.contents = new Contents();
    this.cursor = new Cursor(this.contents);
    this.view = new View(name, this.contents, this.cursor);
    this.finder = new Finder(this);
    const { box, table, scroller, remover } = this.view;
    const on = (node, events, act) => events.split(" ").map((e) => node.addEventListener(e, act));
    on(box, "keydown", (event) => this.onKey(event));
    // A keyboard on a screen may send Tab as a letter.
    on(box, "beforeinput", (event) => {
      if (event.data !== "\t") return;
      event.preventDefault();
      this.onKey(new KeyboardEvent("keydown", { key: "Tab" }));
    });
    on(box, "input compositionstart", (event) => this.onTyping(event));
    on(box, "copy cut", (event) => this.onCopy(event));
    on(box, "paste", (event) => this.onPaste(event));
    on(box, "focus", () => this.view.paint());
    on(box, "blur", () => queueMicrotask(() => this.onLeaving()));
    on(scroller, "focus", () => box.focus({ preventScroll: true })); // by its scrollbar
    on(table, "pointerdown", (event) => (this.byTouch = event.pointerType === "touch"));
    on(table, "mousedown", (event) => this.onPress(event));
    on(table, "dblclick", (event) => event.target.matches("[role=gridcell]") && this.openCell());
    on(remover, "mousedown", (event) => event.preventDefault()); // the grid keeps the focus
    on(remover, "click", () => {
      this.cursor.removeRows();
      this.show();
    });
  }

  show(place = this.cursor.corner) {
    this.view.reveal(place);
    this.view.paint();
  }

  closeCell() {
    this.cursor.close(this.view.box.value);
  }

  openCell() {
    const { box } = this.view;
    if (this.cursor.open) return;
    this.cursor.start("in");
    box.inputMode = "text";
    this.show();
    // A finger cannot type over a closed cell, so its text is selected.
    box.setSelectionRange(this.byTouch ? 0 : box.value.length, box.value.length);
  }

  onTyping(event) {
    // Chromium has one undo list for all text boxes, so Ctrl+Z in another may reach into this one.
    if (!this.cursor.open && event.inputType?.startsWith("history")) return this.view.paint();
    if (!this.cursor.open) this.cursor.start("over");
    this.cursor.changed = true;
    this.show();
  }

  onKey(event) {
    event.stopPropagation(); // or Streamlit takes it for one of its own shortcuts
    if (event.isComposing || MODIFIERS.includes(event.key)) return;
    this.view.say("");
    const released = this.released;
    this.released = event.key === "Escape" && !this.cursor.open;
    if (released && event.key === "Tab") return; // the way out of a long table
    const done = this.cursor.open ? this.keyInOpenCell(event) : this.keyOnClosedCell(event);
    if (!done) return;
    event.preventDefault();
    this.view.makeRoom();
    this.show();
    this.view.box.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  // These two give true if they have dealt with the key, and otherwise leave it to the browser.
  keyInOpenCell(event) {
    const { key } = event;
    if (key === "Escape") this.cursor.close();
    else if (key === "F2") this.cursor.open = "in";
    else {
      const sideways = this.cursor.open === "over" && key in ARROWS;
      if (!sideways && !/^(Enter|Tab|Arrow(Up|Down)|Page(Up|Down))$/.test(key)) return false;
      this.closeCell();
      return this.keyOnClosedCell(event);
    }
    return true;
  }

  keyOnClosedCell(event) {
    const { cursor } = this;
    const { key, shiftKey } = event;
    const command = (event.ctrlKey && !event.altKey) || event.metaKey; // Ctrl with Alt is AltGr
    const shortcut = command ? key.toLowerCase() : "";
    const target = this.destination(key, shiftKey ? cursor.corner : cursor, command);
    if (target && shiftKey) cursor.extendTo(...target);
    else if (target) cursor.goTo(...target);
    else if (key === "Tab") return cursor.tab(shiftKey ? -1 : 1);
    else if (key === "Enter") cursor.enter(shiftKey ? -1 : 1);
    else if (key === "F2") this.openCell();
    else if (key === "Escape") cursor.goTo(cursor.row, cursor.column);
    else if (key === "Delete" || key === "Backspace") {
      if (cursor.rowsToRemove()) cursor.removeRows();
      else cursor.clear();
    } else if (key === " " && shiftKey) cursor.wholeRows = true;
    else if (shortcut === "f" && !this.finder.button.hidden) this.finder.open();
    else if (shortcut === "a") cursor.selectAll();
    else if (shortcut === "z" || shortcut === "y") {
      this.step(shortcut === "y" || shiftKey ? "redo" : "undo");
    } else return false;
    return true;
  }

  // Undoes or redoes a step, and goes to its cell if this grid has it.
  step(history) {
    this.closeCell();
    const place = this.contents.step(history);
    if (place) this.cursor.goToStep(place);
    this.show();
    if (place) this.view.box.focus();
  }

  // Where a key that moves leads from a cell. With Ctrl it goes all the way.
  destination(key, { row, column }, far) {
    const { heights } = this.view;
    const page = Math.floor((heights.most - heights.header) / heights.row) - 1;
    const lastRow = this.contents.rows.length - 1;
    if (key in ARROWS) {
      const [down, across] = ARROWS[key];
      const reach = (at, step, end) => (far && step ? (step > 0 ? end : 0) : at + step);
      return [reach(row, down, lastRow), reach(column, across, Infinity)];
    }
    return {
      PageUp: [row - page, column],
      PageDown: [row + page, column],
      Home: [far ? 0 : row, 0],
      End: [far ? lastRow : row, Infinity],
    }[key];
  }

  onCopy(event) {
    if (this.cursor.open) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", writeBlock(this.cursor.copy()));
    if (event.type === "cut") this.cursor.clear();
    this.view.paint();
  }

  onPaste(event) {
    const text = event.clipboardData.getData("text/plain");
    const block = readBlock(text);
    if (this.cursor.open && block.flat().length === 1) return; // into the text, as in any box
    event.preventDefault();
    if (!text) return;
    this.cursor.close();
    const missed = this.cursor.paste(block, text);
    const count = missed === 1 ? "1 cell was" : `${missed.toLocaleString("en")} cells were`;
    this.view.say(missed ? `${count} not pasted: past the table's edge, or in a locked column.` : "");
    this.view.makeRoom();
    this.show();
  }

  onPress(event) {
    const { cursor, view } = this;
    const place = placeOf(event.target);
    if (!place) return;
    event.preventDefault(); // the box keeps the focus, and no text is selected
    const again = view.focused && place.row === cursor.row && place.column === cursor.column;
    if (this.byTouch && again) return this.openCell();
    this.closeCell();
    this.released = false;
    view.say("");
    // The keyboard of a tablet comes up at the second tap, and then stays.
    if (!this.byTouch || !view.focused) view.box.inputMode = this.byTouch ? "none" : "text";
    if (place.row === undefined) {
      if (place.column < 0) cursor.selectAll();
      else cursor.goTo(0, place.column);
      cursor.extendTo(this.contents.rows.length - 1, cursor.corner.column);
    } else {
      if (event.shiftKey && view.focused) cursor.extendTo(place.row, place.column);
      else cursor.goTo(place.row, place.column);
      cursor.wholeRows = place.column < 0;
      view.reveal(cursor.corner);
      if (!this.byTouch) this.drag();
    }
    view.paint();
    view.box.focus({ preventScroll: true });
  }

  // Selects as far as the mouse is moved, until its button is let go.
  drag() {
    const over = new AbortController();
    const moved = ({ target, buttons, movementX, movementY }) => {
      if (!buttons) return over.abort();
      const place = this.view.table.contains(target) && placeOf(target);
      if (!place || !(movementX || movementY)) return;
      const inSight = Math.ceil(this.view.scroller.scrollTop / this.view.heights.row);
      this.cursor.extendTo(place.row ?? inSight - 1, place.column);
      this.show();
    };
    addEventListener("mousemove", moved, { signal: over.signal });
    addEventListener("mouseup", () => over.abort(), { signal: over.signal, capture: true });
  }

  // A cell left open counts, unless it is the whole window that was left.
  onLeaving() {
    if (this.view.focused || !this.view.root.isConnected) return;
    const leave = () => {
      if (!this.view.focused) this.closeCell();
      this.view.say("");
      this.view.paint();
    };
    // Not in the middle of a click: a new row or message would move the button from under it.
    if (mouseIsDown) addEventListener("mouseup", leave, { once: true, capture: true });
    else leave();
  }
}

// A row's number is in column -1, and a column's title has no row.
function placeOf(node) {
  const { row, column } = node.closest("[data-column]")?.dataset ?? {};
  return column && { row: row && Number(row), column: Number(column) };
}
