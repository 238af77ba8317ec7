"""The file pickers of every page.

Streamlit can neither empty a picker nor close a menu. So their keys hold a number, and a new number
gives fresh ones.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from elsp.model import ceilings
from elsp.ui import session

File = tuple[bytes | str, str]  # its content, and its name


def resets() -> int:
    """How often the pickers have been emptied."""
    return session.recall("picker resets", 0)


def reset() -> None:
    """Empty every picker, and close the menus that hold them."""
    session.remember("picker resets", resets() + 1)


def key(name: str) -> str:
    """A key for a widget that starts afresh with the pickers."""
    return f"{name}-{resets()}"


def picked(name: str) -> list[File]:
    """The content and name of each file that a picker holds."""
    held = session.widget_value(key(f"upload-{name}")) or []
    return [(file.getvalue(), file.name) for file in (held if isinstance(held, list) else [held])]


def show(
    label: str,
    name: str,
    action: Callable[[list[File]], object] | None = None,
    many: bool = False,
    most_bytes: int = ceilings.FILE_BYTES,
) -> None:
    """Draw a file picker.

    With no `action`, the file waits in the picker until it is asked for with `picked`.
    """

    def chosen() -> None:
        if action and (files := picked(name)):
            action(files)

    more: dict[str, Any] = {"accept_multiple_files": many, "max_upload_size": most_bytes // 10**6}
    st.file_uploader(label, key=key(f"upload-{name}"), on_change=chosen, **more)
