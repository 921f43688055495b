const DECAY = 0.95;
const CEILING = 1e100;
const ABSENT = -1;

/** A heap of variables, with those of recent conflicts first (VSIDS, from Moskewicz and others' Chaff). */
export class Activity {
  readonly scores: number[] = [];
  private readonly heap: number[] = [];
  private readonly places: number[] = [];
  private increment = 1;
  /** A variable that has scored less has been in no conflict of late, and is left out of the heap. */
  private threshold = 1;

  addVariable(): void {
    this.scores.push(0);
    this.places.push(ABSENT);
  }

  bump(variable: number): void {
    this.scores[variable] += this.increment;
    if (this.places[variable] !== ABSENT) this.rise(variable, this.places[variable]);
  }

  decay(): void {
    if ((this.increment /= DECAY) < CEILING) return;
    for (let i = 0; i < this.scores.length; i++) this.scores[i] /= CEILING;
    this.increment /= CEILING;
    if (this.threshold > 0) this.threshold = Math.max(this.threshold / CEILING, 1 / CEILING);
  }

  /** Empties the heap for a new query. The scores stay. Only a variable that scores `threshold` will get in. */
  clear(threshold = this.increment): void {
    for (const variable of this.heap) this.places[variable] = ABSENT;
    this.heap.length = 0;
    this.threshold = threshold;
  }

  offer(variable: number): void {
    if (this.scores[variable] < this.threshold || this.places[variable] !== ABSENT) return;
    this.heap.push(variable);
    this.rise(variable, this.heap.length - 1);
  }

  take(): number | undefined {
    const { heap, places, scores } = this;
    if (heap.length === 0) return undefined;
    const best = heap[0];
    const last = heap.pop()!;
    places[best] = ABSENT;
    if (heap.length === 0) return best;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && scores[heap[child + 1]] > scores[heap[child]]) child++;
      if (scores[heap[child]] <= scores[last]) break;
      places[(heap[place] = heap[child])] = place;
      place = child;
    }
    places[(heap[place] = last)] = place;
    return best;
  }

  private rise(variable: number, from: number): void {
    const { heap, places, scores } = this;
    let place = from;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (scores[heap[parent]] >= scores[variable]) break;
      places[(heap[place] = heap[parent])] = place;
      place = parent;
    }
    places[(heap[place] = variable)] = place;
  }
}
