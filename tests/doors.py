"""An import-linter contract: other folders come in by a folder's `__init__.py`, which is its door."""

from importlinter import Contract, ContractCheck, output


class Doors(Contract):
    """A module whose name starts with an underscore may be imported only from within the folder that holds it."""

    def check(self, graph, verbose):
        trespasses = []
        for module in sorted(graph.modules):
            folder, _, name = module.rpartition(".")
            if not folder or not name.startswith("_"):
                continue
            for importer in graph.find_modules_that_directly_import(module):
                if folder not in (importer, importer.rpartition(".")[0]):
                    trespasses.append(f"{importer} imports {module}; import the name from {folder}")
        return ContractCheck(kept=not trespasses, metadata={"trespasses": trespasses})

    def render_broken_contract(self, check):
        for trespass in check.metadata["trespasses"]:
            output.print_error(trespass)
