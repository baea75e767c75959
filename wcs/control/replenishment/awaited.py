"""Where a wave is picked only once it is all in totes: the SKUs that each still waits for."""

from collections.abc import Iterable


class Awaited:
    def __init__(self) -> None:
        self.by_wave: dict[str, dict[str, None]] = {}
        self._by_sku: dict[str, set[str]] = {}

    def add(self, wave: str, skus: Iterable[str]) -> None:
        for sku in skus:
            self.by_wave.setdefault(wave, {})[sku] = None
            self._by_sku.setdefault(sku, set()).add(wave)

    def end(self, sku: str) -> bool:
        """Returns whether a wave waited for it."""
        waves = self._by_sku.pop(sku, ())
        for wave in waves:
            del self.by_wave[wave][sku]
            if not self.by_wave[wave]:
                del self.by_wave[wave]
        return bool(waves)
