def channel_means(x):
    return x.mean((2, 3), keepdim=True)


def centred(x):
    return x - channel_means(x)


def channel_variances(x):
    return channel_means(centred(x) ** 2)


def mean_variance(x):
    """The variance of a map, averaged over its channels, plus an epsilon."""
    return channel_variances(x).mean(1, keepdim=True) + 1e-6


def precisions_of(variances):
    """1 / variance of each channel, with a floor, so that faint features can count like strong ones."""
    return 1 / (variances + 0.05 * variances.mean() + 1e-6)


def gram_of(x):
    """[N, C, C]: the mean product of every two channels."""
    rows = x.flatten(2)
    return rows @ rows.transpose(1, 2) / rows.shape[2]


def statistic_of(features, kind, measure):
    return Features({name: measure(x) for name, x in features.layers.items()}, False, kind)


def sorted_channels(x):
    """[N, C, positions], rising."""
    return x.flatten(2).sort(2).values


def rank_matched(x, target):
    """Gives each value that of the same quantile in `target`, which is sorted. It has no gradient."""
    rows = x.detach().flatten(2)
    count, length = rows.shape[2], target.shape[2]
    place = ((torch.arange(count, dtype=torch.float64) + 0.5) * length / count - 0.5).clamp(min=0)
    below, share = place.long().to(x.device), place.frac().to(x.dtype).to(x.device)
    quantiles = torch.lerp(target[:, :, below], target[:, :, (below + 1).clamp(max=length - 1)], share)
    order = rows.sort(dim=2, stable=True).indices
    return torch.empty_like(rows).scatter_(2, order, quantiles.expand_as(rows)).reshape(x.shape)
