# A method is a generator. It evaluates the loss once for each item, and yields its best pixels and their loss.
def lbfgs(evaluate, x, first_step=0, history=20):
    """L-BFGS within 0..1: steps are clamped, and values at a bound stay out of the direction. It ends at a minimum."""

    def dot(a, b):
        return float((a * b).sum())

    def leaves(at, move):
        return (at <= 0) & (move < 0) | (at >= 1) & (move > 0)

    loss, gradient = evaluate(x)
    yield x, loss
    pairs = []
    while True:
        held = leaves(x, -gradient)
        direction, alphas = -gradient.masked_fill(held, 0), []
        for s, y, curvature in reversed(pairs):
            alphas.insert(0, (s * direction).sum() / curvature)
            direction -= alphas[0] * y
        if pairs:
            direction *= pairs[-1][2] / dot(pairs[-1][1], pairs[-1][1])
        for (s, y, curvature), alpha in zip(pairs, alphas):
            direction += (alpha - (y * direction).sum() / curvature) * s
        direction = direction.masked_fill(held | leaves(x, direction), 0)
        best = origin = Trial(0, loss, dot(direction, gradient), x, gradient)

        def try_step(step):
            point = (x + step * direction).clamp(0, 1)
            value, slope = evaluate(point)
            return Trial(step, value, dot(direction.masked_fill(leaves(point, direction), 0), slope), point, slope)

        if origin.derivative < 0:
            # With no history to give a scale, the first trial moves the pixels by 0.02 RMS.
            length = 1 if pairs else 0.02 * math.sqrt(x.numel() / -origin.derivative)
            for best in line_search(try_step, origin, length):
                yield best.point, best.loss
        if best is origin:
            if not pairs:
                return
            pairs = []
            continue
        s, y = best.point - x, best.gradient - gradient
        curvature = dot(s, y)
        if curvature > 0:
            pairs = [*pairs[1 - history :], (s, y, curvature)]
        x, loss, gradient = best.point, best.loss, best.gradient


Trial = namedtuple("Trial", "step loss derivative point gradient")


def line_search(try_step, origin, step):
    """Looks for a step that meets the strong Wolfe conditions (Nocedal and Wright, 3.5). Yields the best so far."""

    def cubic_minimum(a, b, least, most):
        try:
            d1 = a.derivative + b.derivative - 3 * (a.loss - b.loss) / (a.step - b.step)
            d2 = math.copysign(math.sqrt(d1 * d1 - a.derivative * b.derivative), b.step - a.step)
            at = b.step - (b.step - a.step) * (b.derivative + d2 - d1) / (b.derivative - a.derivative + 2 * d2)
        except (ValueError, ZeroDivisionError):
            return (least + most) / 2
        return min(most, max(least, at))

    low, high = origin, None
    for _ in range(12):
        trial, before = try_step(step), low
        improved = trial.loss <= origin.loss + 1e-4 * step * origin.derivative and trial.loss < low.loss
        low = trial if improved else low
        yield low
        if improved and abs(trial.derivative) <= -0.9 * origin.derivative:
            return
        if not improved:
            high = trial
        elif trial.derivative * (high.step - before.step if high else 1) >= 0:
            high = before
        if high:
            near, far = sorted([low.step, high.step])
            step = cubic_minimum(low, high, near + 0.1 * (far - near), far - 0.1 * (far - near))
        else:
            step = cubic_minimum(before, trial, 2 * step, 10 * step)


def adam(evaluate, x, first_step=0, *, learning_rate, schedule=lambda step: 1, clip=math.inf):
    """Epsilon is far below the usual 1e-8, because a relative loss spreads a gradient of about 1 over all pixels."""
    mean, square, count = 0, 0, 0
    while True:
        loss, gradient = evaluate(x)
        gradient, rate, count = gradient.clamp(-clip, clip), learning_rate * schedule(first_step + count), count + 1
        mean, square = 0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient**2
        x = (x - rate * mean / (1 - 0.9**count) / ((square / (1 - 0.999**count)).sqrt() + 1e-12)).clamp(0, 1)
        yield x, loss


def gradient_descent(evaluate, x, first_step=0, *, learning_rate, schedule=lambda step: 1, clip=math.inf):
    """The learning rate is divided by the first gradient's RMS, so that it suits a loss of any scale."""
    scale, step = 0, first_step
    while True:
        loss, gradient = evaluate(x)
        gradient = gradient.clamp(-clip, clip)
        scale = scale or float(gradient.square().mean().sqrt())
        x, step = (x - learning_rate * schedule(step) / (scale or 1) * gradient).clamp(0, 1), step + 1
        yield x, loss


def cosine_schedule(length):
    return lambda step: 0.02 + 0.98 * (1 + math.cos(math.pi * min(1, step / length))) / 2


def exponential_schedule(length):
    return lambda step: 0.1 ** min(1, step / length)


def stairs_schedule(length):
    return lambda step: 1 if step < length / 2 else 0.3 if step < length else 0.09


def on_plateau(patience, tolerance):
    """Tells from a loss curve whether its last `patience` steps gained no more than a share `tolerance`."""

    def stop(curve):
        if len(curve) < 2 * patience:
            return False
        earlier = min(curve[-2 * patience : -patience])
        return earlier - min(curve[-patience:]) <= tolerance * abs(earlier)

    return stop


def free_pixels(hold, x):
    """1 where the picture `hold` is dark, so that a pixel of `x` may change, and else 0."""
    return (mask_over(hold, x) < 0.5).float()


def optimize(loss, start, method, steps, device, free=None, stop=None, first_step=0):
    """Evaluates the loss and its gradient up to `steps` times, and returns the best image, on the CPU."""
    x, loss = as_rgb(start.pixels).clamp(0, 1).contiguous(), loss.to(device)
    movable = free(x).to(device) if free else 1
    curve, terms, shown = [], {}, -math.inf

    def evaluate(pixels):
        pixels = pixels.detach().requires_grad_()
        terms.update(loss(pixels, first_step + len(curve)))
        total = sum(terms.values())
        gradient = torch.autograd.grad(total, pixels)[0] if total.requires_grad else torch.zeros_like(pixels)
        if not (total.isfinite() and gradient.isfinite().all()):
            raise InputError("The loss is not a finite number. Lower the weights, or use relative scaling.")
        if first_step + len(curve) == 0 and total != 0 and not gradient.any():
            raise InputError("The gradient is zero at the start, so nothing can change. Start from noise.")
        return total.item(), gradient * movable

    def report():
        Log.held = False
        parts = ", ".join(f"{name} {value.item():.4g}" for name, value in terms.items())
        say(f"Step {first_step + len(curve)}, {x.shape[3]}x{x.shape[2]}: loss {curve[-1]:.5g} ({parts})")

    for x, value in method(evaluate, x.to(device), first_step):
        curve.append(value)
        if len(curve) == steps or (stop and stop(curve)):
            break
        if time.monotonic() > shown + 5:
            shown = time.monotonic()
            report()
    report()
    if len(curve) < steps:
        say("It stopped early: the loss has levelled off.")
    return Image(x.cpu(), loss.tile)


def carry_picture(coarse, start, level):
    """What a finer level starts from: the coarse result, enlarged. `level` is the start at that level's size."""
    return resize_image(coarse, level.shape[3], level.shape[2]).pixels


def carry_change(coarse, start, level):
    """The start at a finer level's size, plus the coarse result's change, enlarged by a long windowed sinc."""

    def taps(inputs, outputs):
        centre = (torch.arange(outputs, dtype=torch.float64)[:, None] + 0.5) * inputs / outputs - 0.5
        index = centre.floor().long() + torch.arange(-7, 9)
        return index, torch.sinc(0.85 * (index - centre)) * torch.sinc((index - centre) / 8)

    change = coarse.pixels - resize_image(start, coarse.pixels.shape[3], coarse.pixels.shape[2]).pixels
    return (level + resample(change, level.shape[2:], edges_of(start.tiles), taps)).clamp(0, 1)


def coarse_to_fine(make_loss, start, method, steps, device, tile, level_steps, carry, shares=False, free=None, stop=None):
    """Optimizes on levels of doubling size. `level_steps` are the steps of each from the coarsest, or their shares."""
    start = start._replace(tiles=tile)
    levels = max(1, min(len(level_steps), 1 + math.floor(math.log2(min(start.pixels.shape[2:]) / 32))))
    if levels < len(level_steps):
        say(f"This size has room for {levels} of the {len(level_steps)} levels.")
    running = max(1, levels - level_steps.count(0))
    firsts = [sum(level_steps[:i]) for i in range(running)]
    if shares:
        scaled = [math.floor(steps * first / sum(level_steps) + 0.5) for first in firsts]
        firsts = [max(0, min(first, steps - running + i)) for i, first in enumerate(scaled)]
    if firsts[-1] >= steps:
        say("The steps run out before the full size, so the picture is only enlarged. Give it more.")

    def start_at(zoom, coarse):
        own = as_rgb(zoom_image(start, zoom).pixels)
        if coarse is None:
            return Image(own, tile)
        return Image(own + (carry(coarse, start, own) - own) * (free(own) if free else 1), tile)

    image, zoom = None, 1
    for i, (first, end) in enumerate(zip(firsts, [*firsts[1:], steps])):
        if first < min(end, steps):
            zoom = 2 ** (i + 1 - levels)
            count, last = min(end, steps) - first, i == running - 1
            image = optimize(make_loss(zoom=zoom), start_at(zoom, image), method, count, device, free, last and stop, first)
    return image if zoom == 1 else start_at(1, image)
