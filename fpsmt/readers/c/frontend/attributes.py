"""The attributes of a function or a variable. One that is not known to be harmless is refused."""

from itertools import islice

from fpsmt.readers.c.frontend.cursors import Cursor, first_token, kind

_PROMISES = {"const", "pure", "nonnull", "noreturn"}  # which are checked at each call
_HARMLESS = {
    *("always_inline", "artificial", "cold", "flatten", "gnu_inline", "hot", "leaf", "minsize", "noinline", "nothrow"),
    *("deprecated", "error", "format", "maybe_unused", "nodiscard", "nonstring", "unused", "warn_unused_result"),
    *("alignas", "aligned", "mode", "nocommon", "packed", "retain", "section", "used", "visibility", "warning"),
    *("annotate", "no_instrument_function", "no_sanitize", "no_sanitize_address", "no_stack_protector", "nodebug"),
    *("may_alias", "optnone", "overloadable", "target", "target_clones", "uninitialized"),
}


def promises(function: Cursor) -> frozenset[str]:
    names = _names(function)
    if function.type.get_canonical().spelling.endswith("__attribute__((noreturn))"):  # Clang keeps it in the type
        names.add("noreturn")
    return frozenset(names & _PROMISES)


def refusal(*declarations: Cursor | None) -> str:
    """What to call the first attribute that is not understood, if there is one."""
    names = {name for declaration in declarations if declaration is not None for name in _names(declaration)}
    unknown = names - _HARMLESS - _PROMISES
    return f"the attribute {min(unknown)[:40]}" if unknown else ""


def _names(declaration: Cursor) -> set[str]:
    """With those that it has from earlier declarations."""
    children = declaration.get_children() if declaration.has_attrs() else []
    found = [child for child in children if kind(child).endswith("_ATTR") or kind(child) == "UNKNOWN"]
    return {_name(child) for child in found if first_token(child) != declaration.spelling}  # Clang's own stand there


def _name(attribute: Cursor) -> str:
    if kind(attribute) == "ASM_LABEL_ATTR":
        return "asm"
    name = first_token(attribute).strip("_").lower()
    if name in ("gnu", "clang"):  # as in [[gnu::cold]]
        name = "".join(token.spelling for token in islice(attribute.get_tokens(), 2, 3)).strip("_") or name
    return name
