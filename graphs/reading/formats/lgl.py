"""The format of the Large Graph Layout program, which igraph also writes."""

from itertools import islice

from ....framework import register
from ...graph import Graph
from ..assembly import Named
from ..content import quoted
from ..format import Format
from ..labels import is_number
from ..source import Source

_MOST_LINES_TO_JUDGE = 1000


@register("format")
class Lgl(Format):
    """LGL: `# node`, then a neighbour and perhaps a weight on each line."""

    extensions = ("lgl",)

    def is_announced(self, source: Source) -> bool:
        return source.extension in self.extensions and source.utf8.lstrip().startswith(b"#")

    def resembles(self, source: Source) -> bool:
        rows = [text.split() for _, text in islice(source.lines(), _MOST_LINES_TO_JUDGE)]
        heads, listed, head = set(), set(), None
        for first, *rest in rows:
            if first == "#" and len(rest) == 1:
                heads.add(head := rest[0])
            elif head not in (None, first) and len(rest) < 2 and all(map(is_number, rest)):
                listed.add(first)
            else:
                return False
        return len(heads) > 1 and not heads.isdisjoint(listed)

    def read(self, source: Source) -> Graph:
        graph, head = Named(source), None
        for line, text in source.lines():
            words = text.removeprefix("#").split()
            if text.startswith("#") and len(words) == 1:
                head = graph.mention(words[0])
            elif (
                head is None or text[0] == "#" or len(words) > 2 or not is_number([*words, "1"][1])
            ):
                expected = "`# node`" if head is None else "a neighbour and perhaps a weight"
                raise source.error(f"expected {expected}, but found {quoted(text)}", line)
            else:
                graph.join(head, graph.mention(words[0]))
                graph.describe_edge("weight", "".join(words[1:]))
        return graph.sorted_graph()
