"""The decorators that compile every kernel."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic, models, register_model, typeof_impl

from entworm.kernels.cache import cached

Class = TypeVar("Class", bound=type)
Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: the digits must not depend on the processor. No reference counts (_nrt): kernels
# allocate nothing, and counting the arrays of a state would cost more than a worm step.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    return cast(Function, cached(numba.njit(**_OPTIONS)(function)))


class _Bundle(numba.types.NamedTuple):
    """This is numba's type for a class that is marked with `bundle`."""


@register_model(_Bundle)
class _InOnePiece(models.TupleModel):
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def bundle(kind: Class) -> Class:
    """Have a named tuple passed in one piece. numba would take it apart at each call, and compile for long."""
    typeof_impl.register(kind)(lambda value, context: _Bundle([typeof_impl(each, context) for each in value], kind))
    return kind


class _ForInlining(JITCodeLibrary):
    """This holds the code of an `inline` function, and leaves it to the callers to optimise and assemble it.

    numba has no public hook for this. Should these methods go, it does that work twice, with the same result.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_specific(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps a copy for the callers
        for function in self.get_defined_functions():
            function.linkage = "available_externally"
        super()._finalize_specific()


class _InliningCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ForInlining(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Step(CPUDispatcher):
    """The code that lets Python call a function takes most of the time to compile, so it is made only on demand."""

    def __call__(self, *arguments: Any) -> Any:
        return self._for_python(*arguments)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile one version for all constant arguments."""
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)

    @cached_property
    def _for_python(self) -> Any:
        return numba.njit(**_OPTIONS)(self.py_func)


def _step(function: Callable[..., Any], **options: Any) -> Any:
    step = numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    step.__class__ = _Step
    return step


def inline(function: Function) -> Function:
    """Compile a small function into each of its callers."""
    return cast(Function, _step(function, forceinline=True, pipeline_class=_InliningCompiler))


def routine(function: Function) -> Function:
    """Compile a large function that kernels call. It is cached on disk, so that they share it."""
    return cast(Function, cached(_step(function)))


def chosen_by_type(choose: Callable[[Any], Any]) -> Any:
    """Make a function that stands for `choose(numba's type of its first argument)`. Only that choice is compiled.

    If the choice is None, the function does nothing and returns 0.
    """

    @intrinsic
    def call(typing: Any, *kinds: Any) -> Any:
        arguments, function = numba.types.StarArgTuple.from_types(kinds), choose(kinds[0])
        if function is None:
            return numba.int64(arguments), lambda context, *_: context.get_constant(numba.int64, 0)
        callee = typing.resolve_value_type(function)
        signature = typing.resolve_function_type(callee, kinds, {})

        def build(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
            return context.get_function(callee, signature)(builder, cgutils.unpack_tuple(builder, values[0]))

        return signature.return_type(arguments), build

    return call


@intrinsic(prefer_literal=True)
def on_stack(_: Any, like: Any, rows: Any, width: Any) -> Any:
    """Make room for len(rows) × width numbers like those of an array, until the calling kernel returns.

    The compiler can keep them in registers.
    """
    kind, count = like.dtype[::1], len(rows) * width.literal_value

    def build(context: Any, builder: Any, *_: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        data = cgutils.alloca_once(builder, context.get_data_type(kind.dtype), size=count)
        length, size = (context.get_constant(numba.intp, number) for number in (count, kind.dtype.bitwidth // 8))
        context.populate_array(array, data=data, shape=[length], strides=[size], itemsize=size, meminfo=None)
        return array._getvalue()

    return kind(like, rows, width), build


@intrinsic
def entry(_: Any, values: Any, index: Any) -> Any:
    """Give values[index] of a tuple. Plain indexing makes a jump, which keeps a loop from being unrolled."""

    def build(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        found, *others = cgutils.unpack_tuple(builder, arguments[0])
        for i, other in enumerate(others, 1):
            found = builder.select(builder.icmp_signed("==", arguments[1], arguments[1].type(i)), other, found)
        return found

    return values.dtype(values, numba.int64), build
