// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, a line for each
// row, and quotes round a cell that holds a tab or a line break.
const CLIPBOARD_CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;

function readBlock(clipboard) {
  const text = clipboard.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const block = [[]];
  CLIPBOARD_CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = CLIPBOARD_CELL.exec(text);
    const cell = plain ?? quoted.replaceAll('""', '"').replace(/[\t\n]+/g, " ");
    block.at(-1).push(cell.trim());
    if (!end) return block;
    if (end === "\n") block.push([]);
  }
}

function writeBlock(block) {
  const quoted = (cell) => (/^"|[\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return block.map((row) => row.map(quoted).join("\t")).join("\n");
}
