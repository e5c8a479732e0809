"""The parameters of the objective that `--objective` names, as flags of the command."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from typer.core import TyperCommand

from .labels import labels_in

if TYPE_CHECKING:
    from ..framework.registry import Entry
    from ..framework.registry.parameters import Parameter

# Keys of a context's `meta`.
_GIVEN, _TEXTS, _HELP, _WORDS = "objective_flags", "objective_texts", "objective_help", "words"


def objective_flags(context: Any) -> dict[str, Any]:
    """The values that the command line gave, by the name of their parameter."""
    return dict(context.meta.get(_GIVEN, {}))


def objective_texts(context: Any) -> list[str]:
    """The same as they were typed, among which are the names of files."""
    return list(context.meta.get(_TEXTS, ()))


def arguments_without(context: Any, flags: Collection[str]) -> list[str]:
    """The command's arguments as they were typed, less these flags with their values."""
    given = context.meta.get(_WORDS, ())
    return [word for flag, _, words in given if flag not in flags for word in words]


class WithObjectiveFlags(TyperCommand):
    """It takes the objective's flags out of the arguments, before typer would refuse them.

    A parameter `max_length` is `--max-length`. It is also `--objective-max-length`, which serves
    where the command has a flag of that name already.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        own = {
            flag: not getattr(parameter, "is_flag", False)
            for parameter in self.get_params(ctx)
            for flag in (*parameter.opts, *parameter.secondary_opts)
        }
        given = ctx.meta[_WORDS] = list(_split(args, own))
        named = [value for flag, value, _ in given if flag == "--objective" and value]
        if not named or not any(flag and flag not in own.keys() - {"--help"} for flag, *_ in given):
            return super().parse_args(ctx, args)
        entry = _objective(named[-1], [v for flag, v, _ in given if flag == "--plugin" and v])
        flags = _flags_of(entry, own)
        takes_value = {flag: not parameter.is_flag for flag, parameter in flags.items()}
        rest, ctx.meta[_GIVEN], ctx.meta[_HELP] = [], {}, (entry, flags)
        texts: dict[str, list[str]] = {}
        for flag, value, words in _split(args, takes_value | own):
            if flag in flags:
                earlier = texts.setdefault(flags[flag].name, [])
                ctx.meta[_GIVEN][flags[flag].name] = _value_of(flags[flag], flag, value, earlier)
                earlier += [] if value is None else [value]
            elif flag and flag not in own:
                raise _unknown(flag, entry, [*own, *flags])
            elif flag != "--plugin":  # which is loaded already
                rest += words
        ctx.meta[_TEXTS] = [text for some in texts.values() for text in some]
        return super().parse_args(ctx, rest)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        entry, flags = ctx.meta.get(_HELP, (None, {}))
        shortest = {parameter.name: flag for flag, parameter in flags.items()}
        if entry and shortest:
            with formatter.section(f"Options of the {entry}"):
                formatter.write_dl(
                    [
                        (shortest[name], f"{each.type_text}  [default: {each.default_text}]")
                        for name, each in entry.parameters.items()
                    ]
                )


def _split(args: list[str], takes_value: dict[str, bool]) -> Iterator[tuple[str, Any, list[str]]]:
    """Each flag with its value or None, and the words that they were. Other words have no flag."""
    words = iter(args)
    for word in words:
        flag, equals, value = word.partition("=")
        if word == "--":
            yield "", None, [word, *words]
        elif not word.startswith("--"):
            yield "", None, [word]
        elif equals or not takes_value.get(flag):
            yield flag, value if equals else None, [word]
        else:
            following = next(words, None)
            yield flag, following, [word] if following is None else [word, following]


def _objective(name: str, plugins: list[str]) -> "Entry":
    from ..framework import load_plugin
    from ..framework.registry import lookup

    for plugin in plugins:
        load_plugin(plugin)
    return lookup("objective", name)


def _flags_of(entry: "Entry", taken: dict[str, bool]) -> dict[str, "Parameter"]:
    """Of a parameter's flags, the one to show comes last."""
    flags: dict[str, Parameter] = {}
    for name, parameter in entry.parameters.items():
        word = name.replace("_", "-")
        for stem in (f"objective-{word}", word):
            spelt = [f"--no-{stem}"] * parameter.is_flag + [f"--{stem}"]
            flags |= dict.fromkeys(spelt, parameter) if taken.keys().isdisjoint(spelt) else {}
    return flags


def _value_of(parameter: "Parameter", flag: str, text: str | None, earlier: list[str]) -> Any:
    """A flag for a list adds to its `earlier` texts, as `--protect` does."""
    from ..framework import CritnodeError, under

    if (text is None) != parameter.is_flag:
        raise CritnodeError(f"{flag} takes {'no' if parameter.is_flag else 'a'} value")
    if text is None:
        return not flag.startswith("--no-") or flag[2:].replace("-", "_") == parameter.name
    if parameter.slot:
        return text
    with under(flag):
        if parameter.takes_list or isinstance(parameter.default, list | tuple):
            labels = labels_in([*earlier, text])
            try:
                return parameter.validate(labels)
            except CritnodeError:  # it may take a list of numbers, or else a file's name
                if len(labels) != 1 or text.startswith("@"):
                    raise
        is_text = parameter.annotation is Any and isinstance(parameter.default, str)
        for number in () if is_text else (int, float):
            with suppress(ValueError):  # which a CritnodeError is too
                return parameter.validate(number(text))
        return parameter.validate(text)


def _unknown(flag: str, entry: "Entry", known: list[str]) -> Exception:
    from ..framework import CritnodeError, unknown

    names = ", ".join(f"--{name.replace('_', '-')}" for name in entry.parameters) or "none"
    return CritnodeError(f"{unknown('option', flag, known)} (the {entry} takes {names})")
