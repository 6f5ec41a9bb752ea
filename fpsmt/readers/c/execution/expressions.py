"""Evaluates expressions. Calls and statements are for the subclass."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import partial

from fpsmt.machine import build
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import DEFAULT, Place
from fpsmt.readers.c import datatypes as c
from fpsmt.readers.c import tree
from fpsmt.readers.c.execution import cells, exact, memory
from fpsmt.readers.c.execution.arithmetic import COMPARISONS, Arithmetic
from fpsmt.readers.c.execution.context import Access, Context
from fpsmt.readers.c.execution.memory import Memory, Reference
from fpsmt.readers.c.execution.values import NULL, ZERO, NotModelled, Object, Pointer, Target, Value, number

_MOST_MEMBERS_SHOWN = 8


class Evaluator(ABC):
    def __init__(self, context: Context, names_steps: bool) -> None:
        self.context, self.memory, self.arithmetic = context, Memory(context), Arithmetic(context)
        self.locals: dict[tree.Variable, Object] = {}  # with no recursion, a variable has one object at a time
        self._statics: dict[tree.Variable, Object] = {}
        self._in_static_initializer = False
        self._names_steps = names_steps

    @abstractmethod
    def call(self, node: tree.Call, is_used: bool) -> Value: ...

    @abstractmethod
    def block_value(self, node: tree.BlockValue) -> Value: ...

    def value(self, node: tree.Expression, is_used: bool = True) -> Value:
        context = self.context
        context.spend()
        outer, context.place = context.place, node.place
        try:
            value = self._value(node, is_used)
        except NotModelled as error:
            context.refuse(str(error))
        context.place = outer
        return value

    def condition(self, node: tree.Expression) -> Expr:
        return self.is_nonzero(self.value(node), node.type)

    def is_nonzero(self, value: Value, type: c.Type) -> Expr:
        return (
            memory.is_not_null(value) if isinstance(value, Pointer) else self.arithmetic.is_nonzero(_term(value), type)
        )

    def operands(self, *nodes: tree.Expression) -> list[Value]:
        return self.context.in_any_order([partial(self.value, node) for node in nodes])

    def _value(self, node: tree.Expression, is_used: bool) -> Value:
        match node:
            case tree.Load():
                return self.memory.load(self.reference(node.location))
            case tree.Integer():
                return build.number(node.value)
            case tree.Real(type=c.FloatType() as type):
                return build.float_constant(node.value, type.format)
            case tree.Convert() if node.is_written and exact.is_exact(node.operand):
                return exact.Exactly(self).cast(node)
            case tree.Convert():
                return self.converted(self.value(node.operand, node.type != c.VOID), node.operand.type, node.type)
            case tree.Binary():
                return self._binary(node, is_used)
            case tree.Unary(operator="!"):
                return build.not_(self.condition(node.operand))
            case tree.Unary():
                return self.arithmetic.unary(node.operator, _term(self.value(node.operand)), node.type)
            case tree.Assign():
                return self._assigned(node)
            case tree.Conditional():
                then, otherwise = (partial(self.value, arm, is_used) for arm in (node.then, node.otherwise))
                return self.context.branch(self.condition(node.condition), then, otherwise)
            case tree.Address():
                pointer = self.reference(node.location, may_be_past_end=not node.decays).pointer
                return memory.part(pointer, 0, node.location.type.size) if node.decays else pointer
            case tree.FunctionName():
                return Pointer((Target(build.TRUE, node.function),))
            case tree.Call():
                return self.call(node, is_used)
            case tree.BlockValue():
                return self.block_value(node)
            case tree.Exact():
                return exact.Exactly(self).alone(node)
        assert isinstance(node, tree.Unsupported)
        raise NotModelled(node.what)

    def converted(self, value: Value, source: c.Type, target: c.Type) -> Value:
        if target == c.VOID:
            return None
        if source == target:
            return value
        if isinstance(target, c.PointerType) and (isinstance(value, Pointer) or value is ZERO):
            return memory.recast(value, target.target) if isinstance(value, Pointer) else NULL
        if isinstance(value, Pointer) and target == c.BOOL:
            return memory.is_not_null(value)
        if not isinstance(value, Expr):
            raise NotModelled(f"converting {source.name} to {target.name}")
        return self.arithmetic.converted(value, source, target)

    def _binary(self, node: tree.Binary, is_used: bool) -> Value:
        sign, right = node.operator, partial(self.condition, node.right)
        if sign == ",":
            self.value(node.left, is_used=False)
            return self.value(node.right, is_used)
        if sign == "&&":
            return self.context.branch(self.condition(node.left), right, lambda: build.FALSE)
        if sign == "||":
            return self.context.branch(self.condition(node.left), lambda: build.TRUE, right)
        if sign in COMPARISONS and (exact.is_exact(node.left) or exact.is_exact(node.right)):
            return exact.Exactly(self).comparison(node)
        a, b = self.operands(node.left, node.right)
        if sign not in COMPARISONS:
            return self._computed(sign, a, b, node.right.type if isinstance(b, Pointer) else node.left.type)
        if isinstance(a, Pointer) and isinstance(b, Pointer):
            return self.memory.compared(sign, a, b)
        return self.arithmetic.compared(sign, _term(a), _term(b), node.left.type)

    def _computed(self, sign: str, a: Value, b: Value, type: c.Type) -> Value:
        if not isinstance(type, c.PointerType):
            return self.arithmetic.binary(sign, _term(a), _term(b), type)
        stride = 8 if type.target == c.VOID else type.target.size
        if isinstance(a, Pointer) and isinstance(b, Pointer):
            return self.memory.difference(a, b, stride)
        pointer, count = (a, number(b)) if isinstance(a, Pointer) else (_pointer(b), number(a))
        count = build.neg(count) if sign == "-" else count
        return self.memory.moved(pointer, count, stride, 0, "moves a pointer by {}, out of its array", count)

    # Objects

    def reference(self, node: tree.Expression, may_be_past_end: bool = False) -> Reference:
        match node:
            case tree.Name():
                return Reference(memory.whole(self._object_of(node.variable)), node.type, node.label)
            case tree.Member():
                record = self.reference(node.record)
                pointer = memory.part(record.pointer, node.offset, node.type.size)
                return Reference(pointer, node.type, *_labelled(node, list(record.indexes)))
            case tree.Element():
                return self._element(node, may_be_past_end)
            case tree.Temporary() if not self._in_static_initializer:
                made = self.context.new_object(node.label, node.type)
                self.initialize(made, node.initializer)
                return Reference(memory.whole(made), node.type, node.label)
        raise NotModelled(node.what if isinstance(node, tree.Unsupported) else "a compound literal outside a function")

    def _element(self, node: tree.Element, may_be_past_end: bool) -> Reference:
        size, indexes = node.type.size, []
        if node.index is None:
            pointer = _pointer(self.value(node.pointer))
        else:
            (pointer, indexes), index = self._base_and_index(node, node.index)
            indexes.append(index)
            label, shown = _labelled(node, indexes)
            text = f"indexes {label}, which is out of bounds"
            pointer = self.memory.moved(pointer, index, size, 0 if may_be_past_end else size, text, *shown)
        if not may_be_past_end:
            pointer = self.memory.dereferenced(pointer, size, c.alignment(node.type), node.label)
        return Reference(pointer, node.type, *_labelled(node, indexes))

    def _base_and_index(self, node: tree.Element, index: tree.Expression) -> tuple[tuple[Pointer, list[Expr]], Expr]:
        """With the indexes that lead to the array, for messages."""
        base, indexes = node.pointer, list[Expr]()

        def pointer() -> Value:
            if not (isinstance(base, tree.Address) and base.decays):
                return self.value(base)
            array = self.reference(base.location)
            indexes.extend(array.indexes)
            return memory.part(array.pointer, 0, array.type.size)

        start, count = self.context.in_any_order([pointer, partial(self.value, index)])
        return (_pointer(start), indexes), number(count)

    def _object_of(self, variable: tree.Variable) -> Object:
        if not variable.is_static:
            if variable not in self.locals:
                raise NotModelled(f"{variable.name}, of {variable.type.name},")
            return self.locals[variable]
        if variable not in self._statics:
            self._make_static(variable)
        return self._statics[variable]

    def _make_static(self, variable: tree.Variable) -> None:
        """A compiler works out its value, so it is rounded to nearest and not flushed."""
        context = self.context
        made = self._statics[variable] = context.new_object(variable.name, variable.type, is_static=True)
        outer = context.environment, context.accesses, self._in_static_initializer
        context.environment, context.accesses, self._in_static_initializer = DEFAULT, None, True
        try:
            self.initialize(made, variable.initializer or [])
            made.static_cells = cells.padded_with_zeros(context.state.cells(made), made.type.size)
            made.is_constant = True
        finally:
            context.environment, context.accesses, self._in_static_initializer = outer
            context.state.forget(made)
            if made.static_cells is None:
                del self._statics[variable]

    def initialize(self, target: Object, parts: tree.Initializer) -> None:
        def set_part(part: tree.Part) -> None:
            pointer = memory.part(memory.whole(target), part.offset, part.type.size)
            if part.value is None:
                value: Value = cells.zeros(part.type) if part.is_zero else {}
            else:
                value = self._named(target.name, self.value(part.value))
            accesses, self.context.accesses = self.context.accesses, None  # a later part may override an earlier one
            self.memory.store(Reference(pointer, part.type, target.name), value)
            self.context.accesses = accesses

        self.context.in_any_order([partial(set_part, part) for part in parts])

    def _assigned(self, node: tree.Assign) -> Value:
        context, found, accesses = self.context, list[Reference](), list[Access]()

        def locate() -> Value:
            found.append(self.reference(node.target))
            return None

        outer, context.accesses = context.accesses, accesses
        try:
            _, value = context.in_any_order([locate, partial(self.value, node.value)])
        finally:
            context.accesses = outer
            if outer is not None:
                outer += accesses
        (target,) = found
        for write in (access for access in accesses if access.writes and access.depth == context.depth):
            for at in target.pointer.targets:
                if at.object is write.object and write.overlaps(write._replace(offset=at.offset, size=node.type.size)):
                    raise NotModelled(f"changing {write.object.name} twice in one expression")
        old = None
        if node.computed_in is not None:
            old = self.memory.load(target)
            value = self._computed(
                node.operator, self.converted(old, node.type, node.computed_in), value, node.computed_in
            )
            value = self.converted(value, node.computed_in, node.type)
        value = self._named(node.target.label, value)
        self.memory.store(target, value)
        self.note(target, value)
        return old if node.gives_old_value else value

    def _named(self, name: str, value: Value) -> Value:
        if self._names_steps and isinstance(value, Expr) and build.is_float(value) and value.op != "const":
            return build.named(name, value, Place(*self.context.place))
        return value

    def note(self, target: Reference, value: Value, template: str = "{} = {}") -> None:
        """A step for the report. Of an array or a struct, it shows the first few numbers."""
        text, numbers = shown(value, target.type)
        if numbers:
            self.context.note(template.format(target.label, text), *target.indexes, *numbers)


def shown(value: Value, type: c.Type) -> tuple[str, list[Expr]]:
    """A template, and the numbers for it. A doubled brace is a brace."""
    if isinstance(value, Expr):
        return "{}", [number(value)]
    if not isinstance(value, dict):
        return "...", []
    first = [value[offset] for offset in sorted(value)[:_MOST_MEMBERS_SHOWN]]
    numbers = [number(cell.value) for cell in first if isinstance(cell.value, Expr) and cell.is_set is build.TRUE]
    if len(numbers) < len(first):
        return "...", []
    return "{{" + ", ".join(["{}"] * len(numbers) + ["..."] * (len(value) > len(first))) + "}}", numbers


def _labelled(node: tree.Location, indexes: list[Expr]) -> tuple[str, list[Expr]]:
    """The label, with a place for each index that is known: the last ones."""
    pieces = node.label.rsplit("[]", len(indexes))
    return "[{}]".join(pieces), indexes[len(indexes) - len(pieces) + 1 :]


def _term(value: Value) -> Expr:
    if not isinstance(value, Expr):
        raise NotModelled("a pointer that is used as a number")
    return value


def _pointer(value: Value) -> Pointer:
    if not isinstance(value, Pointer):
        raise NotModelled("a number that is used as a pointer")
    return value
