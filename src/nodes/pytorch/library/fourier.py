def power_of(x, size=None):
    """The squared magnitude of the DFT, after padding with zeros to `size`."""
    spectrum = torch.fft.fft2(x, size)
    return spectrum.real**2 + spectrum.imag**2


def autocorrelation_of(x, tiles, reach=None):
    """Mean products at shifts up to `reach`, zero in the middle: over the overlap, or circular where `x` tiles."""
    sides, circular = x.shape[2:], tiles_along(tiles)
    reach = reach or [side // 2 for side in sides]
    lengths = [side if wraps else side + most for side, wraps, most in zip(sides, circular, reach)]
    sums = torch.fft.ifft2(power_of(x, lengths)).real
    rows, columns = (torch.arange(-most, most + 1, device=x.device) for most in reach)
    down, across = (side - shifts.abs() * (not wraps) for side, shifts, wraps in zip(sides, (rows, columns), circular))
    return sums[:, :, rows % lengths[0]][:, :, :, columns % lengths[1]] / (down[:, None] * across)


def periodic_part(x):
    """Takes away the smoothest map that has the same jumps across the borders (Moisan 2011), so that the rest tiles."""
    jumps = torch.zeros_like(x)
    for dim in 2, 3:
        jump = x.select(dim, 0) - x.select(dim, -1)
        jumps.select(dim, 0).add_(jump)
        jumps.select(dim, -1).sub_(jump)
    down, across = (2 - 2 * np.cos(2 * np.pi * np.arange(side) / side) for side in x.shape[2:])
    laplacian = down[:, None] + across
    laplacian[0, 0] = np.inf
    return x - torch.fft.ifft2(torch.fft.fft2(jumps) * x.new_tensor(1 / laplacian)).real


def resize_keeping_spectrum(x, tiles, height, width):
    """Crops a map of zero mean, or fades it out over a tenth of each end and lays it on a larger one."""
    part = x[:, :, :height, :width]
    if tiles is not True or part.shape != x.shape:
        part = periodic_part(part)
    for dim, length in (2, height), (3, width):
        side = part.shape[dim]
        if side < length:
            place = np.arange(side) + 0.5
            fade = np.sin(np.pi / 2 * np.minimum(1, np.minimum(place, side - place) / (0.1 * side)))
            fade = x.new_tensor(fade * np.sqrt(length / np.sum(fade**2)))
            part = part * (fade[:, None] if dim == 2 else fade)
    return F.pad(part, (0, width - part.shape[3], 0, height - part.shape[2]))
