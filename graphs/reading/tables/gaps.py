"""Cells that stand for no node, such as R's NA, and the rows that have one for an end."""

import re
import shlex
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from ..content import Content, counted, quoted
from ..labels import is_number
from .edges import Edges

_NEVER_NAMES = {"N/A", "n/a", "N/a", "n.a.", "N.A.", "<NA>", "\\N", "-", "--", "\u2013", "\u2014"}
_NEVER_NAMES |= {"?", "(blank)", "(null)"}
_SELDOM_NAMES = {"NA", "NaN", "nan", "NULL", "null", "None", "none", "NaT", "."}
_WORDS = {"null", "none"}
_SUSPECTS = {"unknown", "Unknown", "UNKNOWN", "missing", "Missing", "undefined", "-99", "-999"}
_CODE = re.compile(r"[A-Z]{2}")
_NAME = re.compile(r"[\w\s.,:'\u2019/()@+-]+")
_MOST_COMPARED = 1000
_FEWEST_NUMBERS = 5  # among fewer, a single word is no more odd than they are
_SHARE_OF_A_KIND = 0.15


def without_gaps(
    source: Content, edges: Edges, nodes: Collection[str] = (), is_written: bool = True
) -> Edges:
    """Less the rows that lack an end, whose other end stays. The `nodes` are known to be nodes.

    A data frame has missing values of its own, so in one a word such as None is a label.
    """
    gaps = _gaps(source, edges, nodes, is_written)
    if not gaps:
        return edges
    told = [gap for gap in gaps if gap or not nodes]  # a blank among neighbours is no news
    if count := _rows_with(edges, told).sum():
        shown = ", ".join(quoted(gap) if gap else "blank" for gap in told)
        advice = "; --missing none reads such text as a label" * any(told)
        rows = counted(count, "neighbour" if nodes else "row")
        source.note(f"skipped {rows} with a missing end ({shown}){advice}")
    labels, kept = edges.labels, edges.only(~_rows_with(edges, gaps))
    places = np.cumsum([label not in gaps for label in labels], dtype=np.int32) - 1
    return kept._replace(
        labels=[text for text in labels if text not in gaps], ends=places[kept.ends]
    )


def _rows_with(edges: Edges, texts: list[str]) -> NDArray[np.bool_]:
    found = np.array([label in texts for label in edges.labels])[edges.ends]
    return np.asarray(found[::2] | found[1::2])


def _gaps(source: Content, edges: Edges, nodes: Collection[str], is_written: bool) -> list[str]:
    given = source.options.missing
    doubtful = {
        "",
        *(given or ()),
        *(() if given == () else _NEVER_NAMES | _SELDOM_NAMES | _SUSPECTS),
    }
    if doubtful.isdisjoint(edges.labels):
        return []
    found = {
        t: at
        for at, t in enumerate(edges.labels)
        if t in doubtful and (t not in nodes or t in (given or ()))
    }
    others = [text for text in edges.labels[:_MOST_COMPARED] if text not in found]
    sides = {text: (edges.ends.reshape(-1, 2) == at).sum(axis=0) for text, at in found.items()}
    total = sum(int(counts.sum()) for counts in sides.values())
    if given is None:
        judged = (text for text in found if is_written or text not in _SELDOM_NAMES)
        given = tuple(text for text in judged if _is_gap(text, sides[text], total, others))
    gaps = [text for text in found if not text or text in given]
    for text in found:
        if text not in gaps and not is_code(text, others):
            option = shlex.quote("--missing=" + ",".join([text, *filter(None, gaps)]))
            source.note(f"{text!r} was read as a node; if it is none, give {option}")
    return gaps


def _is_gap(text: str, sides: NDArray[np.int64], total: int, others: Sequence[str]) -> bool:
    """Whether it is unlike the other labels. Among labels of every sort, none is."""
    numbers = sum(map(is_number, others))
    if text in _SUSPECTS or not others:
        return False
    if numbers == len(others):
        return total > 1 or numbers >= _FEWEST_NUMBERS or text in _NEVER_NAMES
    odd = sum(not _NAME.fullmatch(label) or is_number(label) for label in others)
    is_motley = odd > _SHARE_OF_A_KIND * len(others) and numbers < 0.8 * len(others)
    if text in _NEVER_NAMES:
        return not is_motley or len(text) > 2
    is_word = text in _WORDS and sides.all() and all(o.isalpha() and o.islower() for o in others)
    return total > 1 and not (is_motley or is_word or is_code(text, others))


def is_code(text: str, others: Sequence[str]) -> bool:
    """NA is Namibia among countries, and a protein of influenza beside HA and NP."""
    codes = sum(_CODE.fullmatch(label) is not None for label in others)
    return text == "NA" and codes > _SHARE_OF_A_KIND * len(others)
