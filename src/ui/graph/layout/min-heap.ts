/** A binary heap of whole numbers, the one with the lowest priority first. */
export class MinHeap {
  private readonly items: number[] = [];
  private readonly priorities: number[] = [];

  push(item: number, priority: number): void {
    let at = this.items.length;
    while (at > 0 && this.priorities[(at - 1) >> 1] > priority) at = this.move((at - 1) >> 1, at);
    this.items[at] = item;
    this.priorities[at] = priority;
  }

  pop(): number | undefined {
    const { items, priorities } = this;
    const first = items.at(0);
    const item = items.pop() ?? 0;
    const priority = priorities.pop() ?? 0;
    if (items.length === 0) return first;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && priorities[child + 1] < priorities[child]) child++;
      if (priorities[child] >= priority) break;
      at = this.move(child, at);
    }
    items[at] = item;
    priorities[at] = priority;
    return first;
  }

  /** Returns the place that is now free. */
  private move(from: number, to: number): number {
    this.items[to] = this.items[from];
    this.priorities[to] = this.priorities[from];
    return from;
  }
}
