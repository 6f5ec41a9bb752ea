"""The functions and the variables of a parsed file, translated as they are asked for."""

import os
from typing import Any

from fpsmt.readers.c import datatypes as c
from fpsmt.readers.c import tree
from fpsmt.readers.c.frontend import attributes, cursors
from fpsmt.readers.c.frontend.cursors import Cursor, key, kind
from fpsmt.readers.c.frontend.expressions import Expressions
from fpsmt.readers.c.frontend.initializers import initializer
from fpsmt.readers.c.frontend.pragmas import Pragmas
from fpsmt.readers.c.frontend.sources import Sources
from fpsmt.readers.c.frontend.statements import Statements
from fpsmt.readers.c.frontend.types import Types, is_constant, is_constant_parameter


class Unit:
    def __init__(self, parsed: Any, sources: Sources, pragmas: Pragmas) -> None:
        self._parsed, self.sources, self._pragmas, self.types = parsed, sources, pragmas, Types()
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
        refusal, type = self._refusal(cursor), cursor.type.get_canonical()
        body = tree.Evaluate(refusal.place, refusal) if refusal else translator.statement(bodies[0])
        passed_as = [*map(self.types.of_value, type.argument_types())] if kind(type) == "FUNCTIONPROTO" else []
        end = self.sources.place_at(cursor.extent.end)
        return tree.Definition(parameters, translator.result, body, end, passed_as, attributes.promises(cursor))

    def _refusal(self, function: Cursor) -> tree.Unsupported | None:
        """For what stands outside the body."""
        if (place := self._pragmas.first_for(function)) is not None:
            return tree.Unsupported(c.VOID, place, "a pragma or an attribute that changes what the code computes")
        type, what = function.type.get_canonical(), attributes.refusal(function, *function.get_arguments())
        if kind(type) == "FUNCTIONPROTO" and type.is_function_variadic():
            what = f"the variadic function {function.spelling}"
        if any(map(cursors.may_have_effects, function.get_arguments())):
            what = "an assignment or a call in the type of a parameter"
        return tree.Unsupported(c.VOID, self.sources.place(function), what) if what else None

    def local(self, declaration: Cursor) -> tree.Variable:
        if key(declaration) not in self._variables:
            place, name = self.sources.place(declaration), declaration.spelling
            if kind(declaration) == "PARM_DECL":
                type = self.types.of_value(declaration.type)
                variable = tree.Variable(name, type, place, is_constant_parameter(declaration.type))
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
        if value is None:
            return f"{declaration.spelling}, whose value is not given in this file,"
        variable = self.local(definition)
        variable.is_static = True
        variable.initializer = initializer(Expressions(self, definition), value, variable.type)
        return variable
