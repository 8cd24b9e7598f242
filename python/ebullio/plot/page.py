"""A self-contained HTML page. All text that is added to it is escaped."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from ..files import SIGNATURE, write_whole
from .figures import Figure, to_bytes, to_png

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #222;
       background: #fff }
h1 { overflow-wrap: anywhere; font-size: 1.6rem } h2 { border-bottom: 1px solid #ddd; margin-top: 2rem }
img { max-width: 100% } input[type=range] { width: min(30rem, 70%); vertical-align: middle }
table { border-collapse: collapse; display: block; overflow-x: auto }
td, th { padding: .1rem 1.2rem .1rem 0; text-align: left; border-bottom: 1px solid #eee }
pre { background: #f5f5f5; padding: 1rem; overflow-x: auto } .note { background: #fff4e0; white-space: pre-wrap }
"""

PLAYER = """
<p><button id="play">Pause</button> <input id="frame" type="range" min="0" value="0" aria-label="frame"></p>
<script>
const pictures = document.querySelectorAll("#animation img");
const slider = document.getElementById("frame"), button = document.getElementById("play");
let playing = true;
const show = () => pictures.forEach((picture, index) => { picture.hidden = index != slider.value; });
const setPlaying = value => { playing = value; button.textContent = value ? "Pause" : "Play"; };
slider.max = pictures.length - 1;
slider.oninput = () => { setPlaying(false); show(); };
button.onclick = () => setPlaying(!playing);
setInterval(() => { if (playing) { slider.value = (+slider.value + 1) % pictures.length; show(); } }, 200);
button.dataset.frames = pictures.length;
</script>
"""


def image_tag(png: bytes, description: str, hidden: bool = False) -> str:
    data = base64.b64encode(png).decode()
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{data}"{" hidden" * hidden}>'


def spell(value: object) -> str:
    return escape(
        ""
        if value != value
        else f"{value:.6g}"
        if isinstance(value, float) and not value.is_integer()
        else str(value).removesuffix(".0")
    )


class Page:
    def __init__(self, title: str, folder: Path, kinds: Sequence[str] = ()) -> None:
        """`kinds` are further formats to save each picture in."""
        self.kinds = kinds
        self.title = escape(title)
        self.folder = folder
        self.parts = [f"<h1>{self.title}</h1>"]

    def heading(self, text: str) -> None:
        self.parts.append(f"<h2>{escape(text)}</h2>")

    def text(self, text: str, is_note: bool = False) -> None:
        self.parts.append(f'<pre class="{"note" * is_note}">{escape(text)}</pre>')

    def paragraph(self, text: str) -> None:
        self.parts.append(f"<p>{escape(text)}</p>")

    def embed(self, heading: str, html: str) -> None:
        """The one way in that is not escaped: it must hold no text of the user's."""
        self.heading(heading)
        self.parts.append(html)

    def table(self, rows: Iterable[Sequence[object]], names: Sequence[str] = ()) -> None:
        head = "".join(f"<th>{escape(name)}</th>" for name in names)
        body = "".join("<tr>" + "".join(f"<td>{spell(cell)}</td>" for cell in row) + "</tr>" for row in rows)
        self.parts.append(f"<table><tr>{head}</tr>{body}</table>")

    def picture(self, heading: str, figure: Figure | None, file_name: str) -> None:
        """Also saves it beside the page."""
        if figure is not None:
            png = to_png(figure)
            write_whole(self.folder / file_name, png)
            for kind in self.kinds:
                write_whole((self.folder / file_name).with_suffix(f".{kind}"), to_bytes(figure, kind))
            self.heading(heading)
            self.parts.append(image_tag(png, heading))

    def animation(self, frames: Iterable[bytes]) -> None:
        images = "".join(image_tag(png, f"frame {index}", index > 0) for index, png in enumerate(frames))
        self.parts.append(f'<div id="animation">{images}</div>{PLAYER}')

    def save(self) -> Path:
        head = (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            f'<meta name="generator" content="{SIGNATURE}"><meta name="viewport" content="width=device-width">'
            f"<title>{self.title}</title><style>{STYLE}</style></head>"
        )
        text = head + "<body>\n" + "\n".join(self.parts) + "\n</body></html>\n"
        write_whole(self.folder / "report.html", text.encode(errors="replace"))
        return self.folder / "report.html"
