"""A plain model of a spreadsheet, and a random typist who works it and a real grid alike."""

import random

ARROWS = {"ArrowUp": (-1, 0), "ArrowDown": (1, 0), "ArrowLeft": (0, -1), "ArrowRight": (0, 1)}
TEXTS = ("7", "12", "150", "0.05", "23,4", "007", "r", "c", "Sauce 2", "=1+1", "<b>", "é")
MOST_ROWS = 12  # so that every row is near enough to the window to be clicked


class Spreadsheet:
    """`typed` is the text of the open cell, or None. Below the rows is a line for a new one."""

    def __init__(self, rows):
        self.rows, self.width, self.typed = [list(row) for row in rows], len(rows[0]), None
        self.go(0, 0)

    def inside(self, row, column):
        return max(0, min(row, len(self.rows))), max(0, min(column, self.width - 1))

    def go(self, row, column):
        self.at = self.corner = self.inside(row, column)
        self.tabbed_from = None

    def put(self, row, column, text):
        if column < self.width and (text or row < len(self.rows)):
            self.rows += [[""] * self.width for _ in range(row + 1 - len(self.rows))]
            self.rows[row][column] = text

    def close(self):
        if self.typed is not None:
            self.put(*self.at, self.typed.strip())
        self.typed = None

    def sides(self):
        return (sorted(ends) for ends in zip(self.at, self.corner, strict=True))

    def selected(self):
        (top, bottom), (left, right) = self.sides()
        rows = range(top, min(bottom + 1, len(self.rows)))
        return [[(row, column) for column in range(left, right + 1)] for row in rows]

    def type(self, text):
        self.typed, self.corner = (self.typed or "") + text, self.at

    def press(self, keys):
        shift, key = keys.startswith("Shift+"), keys.removeprefix("Shift+")
        row, column = self.at
        if self.typed is not None and key in ("Escape", "Backspace", "Delete"):
            self.typed = {"Escape": None, "Backspace": self.typed[:-1], "Delete": self.typed}[key]
            return
        self.close()
        if key in ARROWS:
            down, across = ARROWS[key]
            if shift:
                self.corner = self.inside(self.corner[0] + down, self.corner[1] + across)
            else:
                self.go(row + down, column + across)
        elif key == "Enter":
            back = column if self.tabbed_from is None else self.tabbed_from
            self.go(row + (-1 if shift else 1), back)
        elif key == "Tab":
            start = column if self.tabbed_from is None else self.tabbed_from
            self.go(*divmod(row * self.width + column + (-1 if shift else 1), self.width))
            self.tabbed_from = start if self.at == (row, column + 1) else None
        else:
            for place in (place for line in self.selected() for place in line):
                self.put(*place, "")

    def paste(self, block):
        places = [place for line in self.selected() for place in line]
        (top, _), (left, _) = self.sides()
        if len(places) > 1 and len(block) == len(block[0]) == 1:
            for place in places:
                self.put(*place, block[0][0])
            return
        for down, line in enumerate(block):
            for across, text in enumerate(line):
                self.put(top + down, left + across, text)
        self.go(top, left)


class Typist:
    """Each step is done on the page and in the model, with no wait for the server."""

    def __init__(self, page, rows, seed):
        self.page, self.model = page, Spreadsheet(rows)
        self.random, self.clicked = random.Random(seed), None

    def work(self, steps):
        kinds = {self.type: 30, self.press: 40, self.click: 10, self.point: 8}
        kinds |= {self.paste: 5, self.copy: 3, self.remove: 3, self.hesitate: 1}
        self.click()
        for step in self.random.choices(list(kinds), list(kinds.values()), k=steps):
            step()
            while len(self.model.rows) > MOST_ROWS:
                self.remove()

    def type(self):
        text = self.random.choice(TEXTS)
        self.page.keyboard.type(text)
        self.model.type(text)

    def press(self, keys=None):
        model = self.model
        choices = [*["Enter", "Tab"] * 4, "Shift+Enter", "Shift+Tab", "Delete", "Backspace"]
        choices += [*ARROWS, *(f"Shift+{arrow}" for arrow in ARROWS)]
        choices += ["Escape"] * 2 * (model.typed is not None)
        # These would leave the table.
        leaving = {(0, 0): "Shift+Tab", (len(model.rows), model.width - 1): "Tab"}.get(model.at)
        keys = keys or self.random.choice([each for each in choices if each != leaving])
        self.page.keyboard.press(keys)
        model.press(keys)

    def click_on(self, row, column):
        self.page.click(f'[role=grid] [data-row="{row}"][data-column="{column}"]')

    def click(self):
        """Never where the last click was, which would be a double click."""
        model = self.model
        near = [r for r in range(len(model.rows) + 1) if abs(r - model.corner[0]) < 6]
        places = [(row, column) for row in near for column in range(model.width)]
        place = self.random.choice([p for p in places if p not in (self.clicked, model.at)])
        self.click_on(*place)
        self.clicked = place
        model.close()
        model.go(*place)

    def point(self):
        """On the table or, more often, off it."""
        self.page.mouse.move(self.random.randrange(1300), self.random.randrange(100, 500))

    def paste(self):
        if self.model.typed is not None:
            self.press("Enter")
        down, across = self.random.randint(1, 3), self.random.randint(1, 4)
        block = [self.random.choices([*TEXTS, ""], k=across) for _ in range(down)]
        text = "".join("\t".join(line) + "\r\n" for line in block)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+v")
        self.model.paste(block)

    def copy(self):
        model = self.model
        if model.typed is not None:
            self.press("Enter")
        block = [[model.rows[row][column] for row, column in line] for line in model.selected()]
        if any(map(any, block)):
            self.page.keyboard.press("ControlOrMeta+c")
            self.click()
            self.page.keyboard.press("ControlOrMeta+v")
            model.paste(block)

    def remove(self):
        model = self.model
        if len(model.rows) < 3:
            return
        near = range(max(model.corner[0] - 5, 0), min(model.corner[0] + 6, len(model.rows)))
        row = self.random.choice(near)
        self.click_on(row, -1)
        self.page.keyboard.press("Delete")
        self.clicked = None
        model.close()
        del model.rows[row]
        model.go(row, 0)

    def hesitate(self):
        """So that redraws also arrive at a cell that is half typed."""
        self.page.wait_for_timeout(self.random.randrange(300, 1200))
