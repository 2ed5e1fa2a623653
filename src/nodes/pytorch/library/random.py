class Random:
    """Texloom's generator (Mulberry32), so that the same seed and stream give the same draws."""

    def __init__(self, seed, stream=0):
        self.state = seed % 2**32
        self.state = int(self.bits(1)[0]) ^ (stream * 0x9E3779B1 % 2**32)
        self.state = int(self.bits(1)[0])

    def bits(self, count):
        x = np.arange(1, count + 1, dtype=np.uint32) * np.uint32(0x6D2B79F5) + np.uint32(self.state)
        self.state = (self.state + count * 0x6D2B79F5) % 2**32
        x = (x ^ (x >> 15)) * (x | 1)
        x ^= x + (x ^ (x >> 7)) * (x | 61)
        return x ^ (x >> 14)

    def uniform(self, count):
        return self.bits(count) / 2**32

    def below(self, limit, count):
        return (self.uniform(count) * limit).astype(np.int64)

    def gaussian(self, count):
        u, v = self.uniform(2 * count).reshape(-1, 2).T
        return np.sqrt(-2 * np.log(1 - u)) * np.cos(2 * np.pi * v)
