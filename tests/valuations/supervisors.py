"""A stand-in for the workers of a service."""

from fairorient.engines.chunks import compute_chunk
from fairorient.runtime.supervision import Supervisor


class Sharing(Supervisor):
    """Computes chunks as three workers would, and cancels after a number of rounds."""

    chunk_pairs = 50

    def __init__(self, rounds=-1, state=None):
        self.rounds = rounds
        self.state = state
        self.steps = []

    def workers(self):
        return 3

    def map_chunks(self, common, chunks, poll):
        self.rounds -= 1
        return [compute_chunk(common, chunk, poll) for chunk in chunks]

    def cancelled(self):
        return self.rounds == 0

    def progress(self, done, total):
        self.steps.append((done, total))

    def checkpoint_due(self):
        return True

    def save_checkpoint(self, state):
        self.state = state

    def load_checkpoint(self):
        return self.state
