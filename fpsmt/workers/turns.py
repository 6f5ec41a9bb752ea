"""The one scheduler: workers share some cores, each by its weight. Those whose turn it is not are paused."""

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, takewhile
from math import inf
from time import monotonic
from typing import Generic, Self, TypeVar

from fpsmt.workers.faults import Fault
from fpsmt.workers.imports import preload
from fpsmt.workers.worker import Worker, wait

TIME_SLICE = 0.05
_STAGGER = 1.2  # slices; a little over one, so that a worker of weight 1 is still first after its first turn
K = TypeVar("K", bound=Hashable)


@dataclass(eq=False, repr=False)
class Seat:
    """A worker's place in the queue."""

    worker: Worker
    weight: float
    served: float  # seconds on a core, divided by the weight: the least served goes next


class Turns(Generic[K]):
    """Leaving its `with` block ends every worker."""

    def __init__(self) -> None:
        self.seats: dict[K, Seat] = {}
        self._admitted: list[Worker] = []
        self._last_turn = monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def live(self) -> dict[K, Seat]:
        return {key: seat for key, seat in self.seats.items() if not seat.worker.finished}

    @property
    def workers(self) -> list[Worker]:
        return [seat.worker for seat in self.live.values()]

    def admit(self, entrants: Iterable[tuple[K, Worker, float]], by_weight: bool = True) -> None:
        """With `by_weight` a first turn is charged in advance, so a light worker waits.

        Otherwise they start in order, each after the one before has had two turns at a weight of 1.
        """
        level = min((seat.served for seat in self.live.values()), default=0.0)
        for place, (key, worker, weight) in enumerate(entrants):
            self._admitted.append(worker)
            self.seats[key] = Seat(worker, weight, level + TIME_SLICE * (1 / weight if by_weight else _STAGGER * place))

    def dismiss(self, key: K) -> None:
        self.seats.pop(key).worker.kill()

    def stop(self) -> None:
        for end in (Worker.kill, Worker.stop):  # so that they die side by side
            for worker in self._admitted:
                end(worker)

    def collect(self) -> list[tuple[K, object]]:
        """What has arrived since the last call. It never blocks."""
        elapsed = monotonic() - self._last_turn
        self._last_turn += elapsed
        for worker in self._admitted if elapsed >= TIME_SLICE else ():  # by now, one that was killed has died
            if worker.finished:
                worker.stop()
        for seat in self.seats.values():
            seat.served += seat.worker.running * seat.worker.cores * elapsed / seat.weight
        return [(key, message) for key, seat in self.seats.items() for message in seat.worker.messages()]

    def rotate(self, cores: int) -> None:
        queue = sorted(self.live.values(), key=lambda seat: seat.served)
        needs = accumulate(seat.worker.cores for seat in queue)
        count = max(sum(need <= cores for need in needs), min(cores, 1))
        for seat in queue[count:]:
            seat.worker.pause()
        for seat in queue[:count]:
            seat.worker.resume()

    def run(self, cores: int, until: float, each_turn: Callable[[], object] = bool) -> Iterator[tuple[K, object]]:
        """The messages as they come, until every worker has ended or the monotonic clock shows that time."""
        while self.live and monotonic() < until:
            each_turn()
            self.rotate(cores)
            wait(self.workers, min(until - monotonic(), TIME_SLICE))
            yield from self.collect()


def run_alone(
    work: Callable[[], Iterable[object]],
    seconds: float,
    megabytes: int,
    cpu_seconds: float = inf,
    meanwhile: Iterable[str] = (),
) -> Generator[object, None, None]:
    """The messages of one worker, and a Fault if the time runs out. Closing the generator ends the worker.

    For as long as it works, the modules of `meanwhile` are imported here.
    """
    with Turns[None]() as turns:
        turns.admit([(None, Worker(work, min(seconds, cpu_seconds), megabytes), 1)])
        turns.rotate(1)
        until = monotonic() + seconds
        for module in takewhile(lambda _: turns.live, meanwhile):
            preload(module)
            yield from (message for _, message in turns.collect())
        yield from (message for _, message in turns.run(1, until))
        if turns.live:
            yield Fault("time")
