"""Arrays that kernels take by reference, and calls between kernels that were compiled apart.

Numba passes a named tuple of arrays as seven numbers for each, in every call. A ``Bundle`` is one address,
which is quicker to compile and to call. An address also hides what it points to, so a kernel can call a
function that it was not compiled with: see ``indirect``.
"""

import ctypes
import dataclasses
import hashlib
import struct
from collections.abc import Callable
from typing import Any, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

_WORD = ir.IntType(64)
_FAILED = _WORD(-1)
"""The bits that a function called by address gives for an exception. No arithmetic makes this NaN."""
_DATA, _word_at = object.__basicsize__, ctypes.c_int64.from_address
"""In numpy's C interface, an array's address follows its object's head. ``ctypes.data`` takes six times as
long, which a proof of a millisecond feels."""


@dataclass_transform(frozen_default=True, eq_default=False)
class Bundle:
    """A frozen dataclass of numbers, contiguous arrays and named tuples of those.

    In a kernel, a named tuple inside it is a bundle too: its fields are read by name.
    """

    def __init_subclass__(cls) -> None:
        dataclasses.dataclass(frozen=True, eq=False)(cls)

    def __post_init__(self) -> None:
        words: list[int] = []
        layout = _lay_out(self, words)
        if (kind := _types.get(layout)) is None:
            kind = _types[layout] = _type_of(layout)
        block = np.array(words, np.int64)
        vars(self).update(_block=block, _address=_word_at(id(block) + _DATA).value, _numba_type_=kind)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, name) for name in _names(type(self)))


def _names(kind: Any) -> tuple[str, ...]:
    return kind._fields if issubclass(kind, tuple) else kind.__match_args__


def _lay_out(value: Any, words: list[int]) -> Any:
    """Adds the value's words: an array's address and shape, or a number. Returns what its type depends on."""
    if isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        words.append(_word_at(id(value) + _DATA).value)
        words += value.shape
        return value.dtype, value.ndim
    if isinstance(value, tuple | Bundle):
        fields = value if isinstance(value, tuple) else [getattr(value, name) for name in _names(type(value))]
        return type(value), tuple([_lay_out(each, words) for each in fields])
    if isinstance(value, float):
        words += struct.unpack("q", struct.pack("d", value))
        return types.float64
    words.append(int(value))
    return types.int64


class _BundleType(types.Type):
    def __init__(self, name: str, members: dict[str, Any]) -> None:
        self.members = members
        super().__init__(f"{name}_{hashlib.sha256(repr(members).encode()).hexdigest()[:12]}")

    @property
    def key(self) -> str:
        return self.name


_types: dict[Any, _BundleType] = {}


def _type_of(layout: Any) -> Any:
    if not isinstance(layout, tuple):
        return layout
    kind, parts = layout
    if isinstance(kind, np.dtype):
        return types.Array(numba.from_dtype(kind), parts, "C")
    return _BundleType(kind.__name__, dict(zip(_names(kind), map(_type_of, parts), strict=True)))


def _words(kind: Any) -> int:
    return (
        sum(map(_words, kind.members.values()))
        if isinstance(kind, _BundleType)
        else 1 + getattr(kind, "ndim", 0)
    )


@register_model(_BundleType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _BundleType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_BundleType)
def _unbox(_kind: _BundleType, bundle: Any, c: Any) -> NativeValue:
    number = c.pyapi.object_getattr_string(bundle, "_address")
    address = c.pyapi.long_as_longlong(number)
    c.pyapi.decref(number)
    return NativeValue(c.builder.inttoptr(address, _WORD.as_pointer()))


@infer_getattr
class _Fields(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, kind: _BundleType, name: str) -> Any:
        return kind.members.get(name)


@lower_getattr_generic(_BundleType)
def _read_field(context: Any, builder: Any, bundle: _BundleType, block: Any, name: str) -> Any:
    """The block never changes, and saying so lets the compiler move its loads out of loops."""
    kind, first = (
        bundle.members[name],
        sum(map(_words, list(bundle.members.values())[: list(bundle.members).index(name)])),
    )

    def load(word: int, as_type: Any) -> Any:
        value = builder.load(builder.bitcast(builder.gep(block, [_WORD(first + word)]), as_type.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, _BundleType):
        return builder.gep(block, [_WORD(first)])
    if not isinstance(kind, types.Array):
        return load(0, context.get_value_type(kind))
    array, shape = context.make_array(kind)(context, builder), [load(1 + k, _WORD) for k in range(kind.ndim)]
    strides = [itemsize := _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = load(0, context.get_data_type(kind.dtype).as_pointer())
    return context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=itemsize, meminfo=None
    )._getvalue()


def indirect(*parameters: Any) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """``bind`` and ``call``, for functions that take two bundles and these types, and give a float.

    In a kernel, ``bind(function, own, shared)`` gives two addresses. From those, any kernel's ``call(first,
    second, shared, arguments)`` makes ``function(own, shared, *arguments)``. The caller must keep ``own``
    alive, and pass a bundle of the very type of ``shared``.
    """
    arguments = types.Tuple(parameters)

    def plain_type(context: Any) -> Any:
        values = [context.get_value_type(each) for each in parameters]
        return ir.FunctionType(ir.DoubleType(), [_WORD.as_pointer(), _WORD.as_pointer(), *values])

    @intrinsic
    def bind(typing: Any, function: Any, own: Any, shared: Any) -> Any:
        signature = typing.resolve_function_type(function, (own, shared, *parameters), {})

        def build(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            entry = ir.Function(builder.module, plain_type(context), builder.module.get_unique_name("entry"))
            entry.linkage, inside = "internal", ir.IRBuilder(entry.append_basic_block())
            callee = function.dispatcher.overloads[signature.args]
            context.add_linking_libs([callee.library])
            status, result = context.call_internal_no_propagate(inside, callee.fndesc, signature, entry.args)
            result = context.cast(inside, result, signature.return_type, types.float64)
            inside.ret(inside.select(status.is_error, inside.bitcast(_FAILED, result.type), result))
            return cgutils.pack_array(builder, [builder.ptrtoint(each, _WORD) for each in (entry, values[1])])

        return types.UniTuple(types.int64, 2)(function, own, shared), build

    @intrinsic
    def call(_typing: Any, _first: Any, _second: Any, shared: Any, _arguments: Any) -> Any:
        def build(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            function = builder.inttoptr(values[0], plain_type(context).as_pointer())
            own = builder.inttoptr(values[1], _WORD.as_pointer())
            result = builder.call(function, [own, values[2], *cgutils.unpack_tuple(builder, values[3])])
            with cgutils.if_unlikely(
                builder, builder.icmp_signed("==", builder.bitcast(result, _WORD), _FAILED)
            ):
                context.call_conv.return_user_exc(
                    builder, RuntimeError, ("a kernel called by address failed",)
                )
            return result

        return types.float64(types.int64, types.int64, shared, arguments), build

    return bind, call
