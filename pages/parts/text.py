"""Keep text as text. Streamlit reads labels as Markdown, and Plotly reads them as HTML."""

import html
import re

_JOINER = "\u2060"
_MARKUP = re.compile(r"[\\`*_\[\]<>$~#|&]|^[-+=]|(?<=^\d)[.)](?=\s)|(?<=^\d\d)[.)](?=\s)")
# Links, emoji and arrows are found after escapes are undone, so an invisible joiner breaks them up.
_FOUND_LATER = re.compile(r":(?=\S)|@|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==)", re.IGNORECASE)


def plain(text: object) -> str:
    """``text`` for any Streamlit label or message, shown exactly as it is, on one line."""
    joined = _FOUND_LATER.sub(rf"\g<0>{_JOINER}", " ".join(str(text).split()))
    return _MARKUP.sub(r"\\\g<0>", joined)


def chart_text(text: object) -> str:
    """``text`` for a Plotly title, name, tick, annotation or hover label."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")
