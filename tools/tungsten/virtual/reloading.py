"""Keeps a running simulator's copy of the user's effects up to date."""

from collections.abc import Callable
from pathlib import Path

from tungsten.authoring import library
from tungsten.build import tree
from tungsten.errors import UserError
from tungsten.virtual.simulator import Simulator


class Reloader:
    """The user's effects go into the tree as source, which MicroPython prefers to an .mpy of the same name."""

    def __init__(self, folder: Path | None, simulator: Simulator, say: Callable[[str], None]) -> None:
        self.folder, self.simulator, self.say = folder, simulator, say
        self._sources: dict[str, str] = {}
        self._problem = ""

    def copy_changes(self) -> list[str]:
        """Returns the names of the effects that are new or different."""
        try:
            sources = {path.stem: library.read_source(path) for path in library.own_files(self.folder)}
        except OSError:
            return []  # an editor is replacing the file
        except UserError as error:
            if str(error) != self._problem:
                self._problem = str(error)
                self.say(self._problem)
            return []
        changed = [name for name in sources if sources[name] != self._sources.get(name)]
        for name in changed:
            (self.simulator.tree / "effects" / f"{name}.py").write_text(sources[name], encoding="utf-8")
        self._sources = sources
        if changed:
            tree.write_catalog(self.simulator.tree, self.folder)
        return changed

    def play_changes(self) -> None:
        """Play an effect that was just saved. One that is already in the scene starts again in place."""
        for name in self.copy_changes():
            try:
                client = self.simulator.client
                state = client.get("/api/state")
                looks = [state, *state.get("zones", {}).values()]
                playing = [own["effect"] for look in looks for own in [look, *look.get("layers", [])]]
                switch = {} if name in playing else {"effect": name, "color": None, "palette": None}
                client.post("/api/state", {"on": True, "restart": True, "transition_ms": 0, **switch})
                self.say(f"Reloaded {name}")
            except UserError as error:
                self.say(f"Error: {error}")
