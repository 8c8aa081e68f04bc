"""Compiling a function only to be linked into kernels.

Numba optimises each function together with all that it calls, generates its machine code, and then
repeats that work for each caller. A function that Python never calls needs no machine code of its
own. Leaving it out saves most of a large kernel's compile time. This relies on Numba's internals.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    """It holds only its own function. A kernel links everything that it reaches, each part once."""

    _linking_libraries: list[Any]

    def finalize(self) -> None:
        self._callees, self._linking_libraries = list(self._linking_libraries), []
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Keep the LLVM code for kernels to link, and generate no machine code from it here."""
        self._own_module = _as_shared(self._final_module.clone())
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"

    def _verify_declare_only_symbols(self) -> None:
        """Its callees are only declared."""

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        module = self._own_module.clone()
        # The linker drops a shared function that nothing calls yet, so callers go first.
        for library in reversed(self._reached({})[:-1]):
            is_own = isinstance(library, _LinkOnlyLibrary)
            part = library._own_module if is_own else library._get_module_for_linking()
            module.link_in(part, preserve=True)
        return module

    def _reached(self, found: dict[Any, None]) -> list[Any]:
        """This library and all that it reaches, each after its callees."""
        for callee in self._callees:
            if isinstance(callee, _LinkOnlyLibrary) and callee not in found:
                callee._reached(found)
            found[callee] = None
        found[self] = None
        return list(found)


def _as_shared(module: Any) -> Any:
    for function in module.functions:
        if not function.is_declaration and function.linkage.name == "external":
            function.linkage = "linkonce_odr"
    return module


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), "inner")
