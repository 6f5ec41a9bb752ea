"""Nodes that make C's conversions explicit.

With FLT_EVAL_METHOD 0, an operation on _Float16 is evaluated in float, and only a cast or an assignment rounds it to 16
bits. Clang's tree does not show that, so such a result is built as a float under a deferred conversion.
"""

from fpsmt.readers.c import datatypes as c
from fpsmt.readers.c import tree


def value_of(node: tree.Expression) -> tree.Expression:
    """An object gives its contents, and an array its address."""
    if not isinstance(node, tree.Location):
        return node
    if isinstance(node.type, c.ArrayType):
        return tree.Address(c.PointerType(node.type.element), node.place, node, decays=True)
    if isinstance(node.type, c.OtherType):
        return tree.Unsupported(node.type, node.place, node.type.name)
    return tree.Load(node.type, node.place, node)


def unrounded(node: tree.Expression) -> tree.Expression:
    return node.operand if isinstance(node, tree.Convert) and node.is_deferred else node


def converted(node: tree.Expression, type: c.Type) -> tree.Expression:
    """An implicit conversion."""
    if node.type == type or isinstance(node, tree.Unsupported):
        return node
    if isinstance(type, c.OtherType) and type != c.VOID:
        return tree.Unsupported(type, node.place, type.name)
    return tree.Convert(type, node.place, unrounded(node))


def cast(node: tree.Expression, type: c.Type, place: tree.Place) -> tree.Expression:
    if isinstance(type, c.OtherType) and type != c.VOID:
        return tree.Unsupported(type, place, type.name)
    return tree.Convert(type, place, unrounded(node), is_written=True)


def as_operand(node: tree.Expression) -> tree.Expression:
    """An operand in the type in which its operation is evaluated."""
    if not c.is_short_float(node.type):
        return node
    if isinstance(node, tree.Convert) and not node.is_written:
        node = node.operand
    return converted(node, c.FLOAT)


def evaluation_type(type: c.Type) -> c.Type:
    return c.FLOAT if c.is_short_float(type) else type


def as_result(node: tree.Expression, type: c.Type) -> tree.Expression:
    """The result of an operation whose type, to Clang, is `type`."""
    return tree.Convert(type, node.place, node, is_deferred=True) if c.is_short_float(type) else node


def has_wide_bit_field(node: tree.Expression) -> bool:
    """Whether this is a bit-field wider than int, in whose own width gcc computes, where Clang takes its type's."""
    type = _own_type(node)
    return isinstance(type, c.IntType) and type.size > 32 and type != c.promoted(type)


def has_full_width(node: tree.Expression, type: c.Type) -> bool:
    """Whether an operand had the size of its operation's type before it was converted."""
    return _own_type(node).size >= type.size


def _own_type(node: tree.Expression) -> c.Type:
    """Before any implicit conversion."""
    while isinstance(node, tree.Convert) and not node.is_written:
        node = node.operand
    return node.type
