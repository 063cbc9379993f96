"""A numba compiler for code in which no computed index is negative.

numba tests every signed index, in case it counts from the end. That slows the kernel by a tenth.
"""

from typing import Any

from numba.core import compiler, ir, typed_passes, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.types.containers import BaseTuple


def _unsigned(index: Any) -> Any:
    if isinstance(index, BaseTuple):
        return BaseTuple.from_types([_unsigned(each) for each in index])
    return types.uintp if isinstance(index, types.Integer) else index


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    """Declare the indices of arrays unsigned. Slices and constants such as -1 work as usual."""

    _name = "spehs_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for node, signature in [*state.calltypes.items()]:
            is_indexing = isinstance(node, ir.SetItem) or getattr(node, "op", "") == "getitem"
            if is_indexing and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                del state.calltypes[node]
                state.calltypes[node] = signature.replace(args=(array, _unsigned(index), *value))
        return True


class Compiler(compiler.CompilerBase):
    """The usual compiler, with one more pass."""

    def define_pipelines(self) -> list[Any]:
        """The passes, in the form for which numba asks."""
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_UnsignedIndices, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]
