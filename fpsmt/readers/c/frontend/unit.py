"""The functions and the variables of a parsed file, translated as they are asked for."""

import os
import re
from typing import Any

from fpsmt.readers.c import datatypes as c
from fpsmt.readers.c import tree
from fpsmt.readers.c.frontend import cursors
from fpsmt.readers.c.frontend.cursors import Cursor, key, kind
from fpsmt.readers.c.frontend.expressions import Expressions
from fpsmt.readers.c.frontend.initializers import initializer
from fpsmt.readers.c.frontend.sources import Sources
from fpsmt.readers.c.frontend.statements import Statements
from fpsmt.readers.c.frontend.types import Types, is_constant

_REPLACEABLE = re.compile(r"__attribute__\(\(weak\b")


class Unit:
    def __init__(self, parsed: Any, sources: Sources) -> None:
        self._parsed, self.sources, self.types = parsed, sources, Types()
        self._functions: dict[object, tree.Function] = {}
        self._variables: dict[object, tree.Variable] = {}

    @property
    def has_header(self) -> bool:
        """Whether the file includes fpsmt.h."""
        return any(os.path.basename(inclusion.include.name) == "fpsmt.h" for inclusion in self._parsed.get_includes())

    def defined_functions(self) -> list[tree.Function]:
        """In the order of the source, those of headers too."""
        found = (cursor for cursor in self._parsed.cursor.get_children() if kind(cursor) == "FUNCTION_DECL")
        return [self.function(cursor) for cursor in found if cursor.is_definition()]

    def function(self, declaration: Cursor) -> tree.Function:
        if key(declaration) not in self._functions:
            definition = declaration.get_definition()
            place = self.sources.place(declaration if definition is None else definition)
            function = tree.Function(declaration.spelling, place, lambda: self._definition(definition))
            self._functions[key(declaration)] = function
        return self._functions[key(declaration)]

    def _definition(self, cursor: Cursor | None) -> tree.Definition | None:
        bodies = [] if cursor is None else [child for child in cursor.get_children() if kind(child) == "COMPOUND_STMT"]
        if cursor is None or not bodies:
            return None
        parameters = [self.local(parameter) for parameter in cursor.get_arguments()]
        translator = Statements(self, cursor)
        end = self.sources.place_at(cursor.extent.end)
        refusal = self.sources.changed_arithmetic(end)
        if kind(cursor.type.get_canonical()) == "FUNCTIONPROTO" and cursor.type.get_canonical().is_function_variadic():
            refusal = tree.Unsupported(c.VOID, self.sources.place(cursor), f"the variadic function {cursor.spelling}")
        body = tree.Evaluate(refusal.place, refusal) if refusal else translator.statement(bodies[0])
        return tree.Definition(parameters, translator.result, body, end)

    def local(self, declaration: Cursor) -> tree.Variable:
        if key(declaration) not in self._variables:
            place, name = self.sources.place(declaration), declaration.spelling
            if kind(declaration) == "PARM_DECL":
                variable = tree.Variable(name, self.types.of_value(declaration.type), place)
            else:
                type = self.types.of_object(declaration.type)
                variable = tree.Variable(name, type, place, is_constant(declaration.type))
            self._variables[key(declaration)] = variable
        return self._variables[key(declaration)]

    def variable(self, declaration: Cursor) -> tree.Variable | str:
        """The variable, or else what to call it in a refusal."""
        if key(declaration) in self._variables or not cursors.has_static_storage(declaration):
            return self.local(declaration)
        if not is_constant(declaration.type):
            return f"the mutable global or static variable {declaration.spelling} (a const one is read)"
        definition = declaration.get_definition()
        value = None if definition is None else cursors.initializer(definition)
        if value is None or (definition.has_attrs() and _REPLACEABLE.search(cursors.printed(definition))):
            return f"{declaration.spelling}, whose value is not given in this file,"
        variable = self.local(definition)
        variable.is_static = True
        variable.initializer = initializer(Expressions(self, definition), value, variable.type)
        return variable
