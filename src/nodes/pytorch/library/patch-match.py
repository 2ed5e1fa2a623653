def hashed(x):
    x = (x ^ (x >> 16)) * np.uint32(0x7FEB352D)
    x = (x ^ (x >> 15)) * np.uint32(0x846CA68B)
    return x ^ (x >> 16)


def patch_match(target, source, rows, columns, tiles, patch, sweeps, random):
    """For each patch centred on rows x columns of `target`, the index of its match's centre in `source`. Both are [H, W, C].

    It makes the same draws and choices as Texloom's PatchMatch (Barnes and others, 2009), which sweeps each band of 16
    rows in reading order. Patches on one antidiagonal of a band do not depend on each other, so they go together.
    """
    (height, width), (source_height, source_width), radius = target.shape[:2], source.shape[:2], patch // 2
    y, x = (grid.ravel() for grid in np.meshgrid(rows, columns, indexing="ij"))
    pixel, span = y * width + x, np.arange(-radius, radius + 1)
    ours = target[(y[:, None, None] + span[:, None]) % height, (x[:, None, None] + span) % width]
    windows = np.lib.stride_tricks.sliding_window_view(source, (patch, patch, source.shape[2]))[:, :, 0]
    usable_rows, usable_columns = windows.shape[:2]

    def cost(patches, top, left):
        difference = (windows[top, left] - patches).reshape(*top.shape, -1)
        return np.einsum("...i,...i", difference, difference)

    # A match is the corner of its patch in `source`, as top * source_width + left. Other pixels hold a far negative.
    field = np.full(height * width + 1, -(2**40))
    top, left = np.divmod(random.below(usable_rows * usable_columns, len(pixel)), usable_columns)
    field[pixel] = top * source_width + left
    wraps_down, wraps_across = tiles_along(tiles)
    for sweep in range(sweeps):
        direction, before = (-1) ** sweep, field.copy()
        draws = [hashed(pixel.astype(np.uint32) + hashed(random.below(2**31, 1).astype(np.uint32)))]
        for _ in range(6):
            draws.append(hashed(draws[-1] + np.uint32(1)))
        down, across = (np.array(draws[1:], np.int64) >> shift & 0xFFFF for shift in (16, 0))
        anywhere = (down[0] * usable_rows >> 16) * source_width + (across[0] * usable_columns >> 16)

        # The patch itself, and those one and two pixels back along each axis, whose matches are passed on.
        dx, dy = direction * np.array([[0, 1, 2, 0, 0], [0, 0, 0, 1, 2]])[:, :, None]
        u, v = x - dx, y - dy
        inside = (wraps_across | (u >= 0) & (u < width)) & (wraps_down | (v >= 0) & (v < height))
        neighbours, same_band = np.where(inside, v % height * width + u % width, -1), v % height // 16 == y // 16

        order = direction * (np.searchsorted(columns, x) + np.searchsorted(rows, y) - np.searchsorted(rows, y // 16 * 16))
        by_order = np.argsort(order, kind="stable")
        for now in np.split(by_order, np.flatnonzero(np.diff(order[by_order])) + 1):
            near, patches, each = neighbours[:, now], ours[now], np.arange(len(now))
            offered = np.where(same_band[:, now], field[near], before[near]) + dy * source_width + dx
            top, left = np.divmod(np.vstack([offered, anywhere[now]]), source_width)
            valid = (top >= 0) & (top < usable_rows) & (left < usable_columns)
            costs = np.where(valid, cost(patches, top * valid, left * valid), np.inf)
            best = costs.argmin(0), each
            top, left, least = top[best], left[best], costs[best]
            for attempt, reach in enumerate([16, 8, 4, 2, 1], 1):
                first_row, first_column = np.maximum(0, top - reach), np.maximum(0, left - reach)
                row = first_row + (down[attempt, now] * np.minimum(usable_rows - first_row, 2 * reach + 1) >> 16)
                column = first_column + (across[attempt, now] * np.minimum(usable_columns - first_column, 2 * reach + 1) >> 16)
                tried = cost(patches, row, column)
                better = tried < least
                top, left, least = np.where(better, row, top), np.where(better, column, left), np.minimum(tried, least)
            field[pixel[now]] = top * source_width + left
    return field[pixel] + radius * (source_width + 1)


def matched_patches(x, source, tiles, patch, sweeps, random):
    """The patches at every other pixel of a [C, H, W] map, and their matches in `source`, as [C, patches, patch, patch]."""
    radius = patch // 2
    rows, columns = (
        np.arange(0, side, 2) if wraps else np.union1d(np.arange(radius, side - radius, 2), side - 1 - radius)
        for side, wraps in zip(x.shape[1:], tiles_along(tiles))
    )
    arrays = [each.detach().permute(1, 2, 0).contiguous().cpu().numpy() for each in (x, source)]
    matches = patch_match(*arrays, rows, columns, tiles, patch, sweeps, random)

    def patches_at(image, centres):
        (height, width), span = image.shape[1:], np.arange(-radius, radius + 1)
        row, column = np.divmod(centres.reshape(-1, 1, 1), width)
        index = torch.from_numpy((row + span[:, None]) % height * width + (column + span) % width).to(image.device)
        return image.flatten(1).index_select(1, index.flatten()).reshape(-1, *index.shape)

    return patches_at(x, rows[:, None] * x.shape[2] + columns), patches_at(source, matches)
