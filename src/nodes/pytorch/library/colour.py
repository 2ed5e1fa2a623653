def colour_steps(space):
    """The steps from sRGB to a space, each as a function and its inverse. Colour axes are centred on 0.5."""

    def affine(*rows, chroma=0.5):
        def offset(x):
            return x.new_tensor([0, chroma, chroma])[:, None, None]

        there, back = np.transpose(rows).tolist(), np.linalg.inv(rows).T.tolist()
        return lambda x: mix_channels(x, there) + offset(x), lambda x: mix_channels(x - offset(x), back)

    def curve(knee, shift, exponent, scale=1, offset=0):
        """A power above the knee, and the line through zero that meets it below."""
        slope = (scale * (knee + shift) ** exponent + offset) / knee
        return lambda x: scale * ((x - knee).relu() + knee + shift) ** exponent + offset - slope * (knee - x).relu()

    linear = curve(0.04045, 0.055, 2.4, 1.055**-2.4), curve(0.0031308, 0, 1 / 2.4, 1.055, -0.055)
    return {
        "rgb": [],
        "linear": [linear],
        "ycbcr": [affine([0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312])],
        "opponent": [affine([1 / 3, 1 / 3, 1 / 3], [1 / 2, -1 / 2, 0], [1 / 4, 1 / 4, -1 / 2])],
        # Ottosson 2020. The cube root is straight near black, where its gradient has no bound.
        "oklab": [
            linear,
            affine(
                [0.41222147, 0.53633254, 0.05144599],
                [0.2119035, 0.68069955, 0.10739696],
                [0.08830246, 0.28171884, 0.6299787],
                chroma=0,
            ),
            (curve(1e-3, 0, 1 / 3), curve(0.1, 0, 3)),
            affine(
                [0.21045426, 0.79361779, -0.00407205],
                [1.9779985, -2.42859221, 0.45059371],
                [0.02590404, 0.78277177, -0.80867577],
            ),
        ],
    }[space]


def match_colours(image, reference, method):
    """Matches the covariance, and then for "distribution" the histograms along random axes (Pitie 2005)."""

    def power(matrix, exponent):
        values, vectors = np.linalg.eigh(matrix)
        return vectors * values.clip(1e-6 if exponent < 0 else 0) ** exponent @ vectors.T

    x, target = as_rgb(main_map(image).pixels), as_rgb(reference.pixels)
    if method != "channels":
        ours, theirs = (gram_of(centred(each))[0].double().numpy() + 1e-6 * np.eye(3) for each in (x, target))
        root, inverse = power(ours, 0.5), power(ours, -0.5)
        x = mix_channels(centred(x), inverse @ power(root @ theirs @ root, 0.5) @ inverse) + channel_means(target)
    if method == "covariance":
        return with_colour(image, x.clamp(0, 1))
    random = Random(1)
    for _ in range(16 if method == "distribution" else 0):
        axes = np.linalg.qr(random.gaussian(9).reshape(3, 3))[0]
        x = mix_channels(rank_matched(mix_channels(x, axes), sorted_channels(mix_channels(target, axes))), axes.T)
    return with_colour(image, rank_matched(x, sorted_channels(target)))
