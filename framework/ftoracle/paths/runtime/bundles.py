"""Named tuples of arrays that are quick to compile for."""

from typing import Any, TypeVar

from numba import types
from numba.extending import models, register_model, typeof_impl

Bundle = TypeVar("Bundle", bound=type)


def bundle(named_tuple: Bundle) -> Bundle:
    """Mark a named tuple of arrays to go from a kernel to its helpers as one value.

    numba would take it apart into seven numbers for each array, at every call.
    """

    def kind_of(value: Any, context: Any) -> Any:
        return _BundleType([typeof_impl(each, context) for each in value], type(value))

    typeof_impl.register(named_tuple)(kind_of)
    return named_tuple


class _BundleType(types.NamedTuple):  # type: ignore[misc]
    def __init__(self, kinds: list[Any], named_tuple: type) -> None:
        super().__init__(kinds, named_tuple)
        self.name = f"Whole{types.NamedTuple(kinds, named_tuple)}"


class _BundleModel(models.TupleModel):  # type: ignore[misc]
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


register_model(_BundleType)(_BundleModel)
