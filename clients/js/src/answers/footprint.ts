import type { Stale } from "../feed.js";
import { entry } from "../maps.js";
import { visitAnswer, type Answer, type Place } from "./answer.js";
import { stalesCall } from "./only.js";

const footprints = new WeakMap<Answer, Footprint>();

/** The fields that an answer was made of. */
export class Footprint {
  /** By type, then id. The id null stands for `Query` and for objects selected without their id. */
  readonly #read = new Map<string, Map<string | null, Place[]>>();

  /** Worked out once for each answer. */
  static of(answer: Answer): Footprint {
    const footprint = footprints.get(answer) ?? new Footprint(answer);
    footprints.set(answer, footprint);
    return footprint;
  }

  private constructor(answer: Answer) {
    const read = (place: Place): void => {
      const objects = entry(this.#read, place.typename, () => new Map<string | null, Place[]>());
      entry(objects, place.id, () => []).push(place);
    };
    visitAnswer(answer, {
      read,
      readUnidentified: (typename, field) => read({ typename, id: null, field, inRow: false }),
    });
  }

  /** The fields that may differ now. */
  hits(stale: Stale): Place[] {
    const objects = this.#read.get(stale.typename);
    if (!objects) return [];
    const candidates = stale.id === null ? [...objects.values()] : [objects.get(stale.id), objects.get(null)];
    const places = candidates.flatMap((some) => some ?? []);
    return places.filter(({ field }) => stalesCall(stale, field.name, field.tokens));
  }

  /** Whether the answer may differ now. */
  readonly isHitBy = (stale: Stale): boolean => this.hits(stale).length > 0;
}

/** The fields of some answers that an entry stales. */
export function hitsIn(answers: readonly Answer[], stale: Stale): Place[] {
  return answers.flatMap((answer) => Footprint.of(answer).hits(stale));
}

export function stalesPlace(stale: Stale, { typename, id, field }: Place): boolean {
  const namesObject = stale.typename === typename && (stale.id === null || stale.id === id);
  return namesObject && stalesCall(stale, field.name, field.tokens);
}

/** The entry that stales every call of a place's field. */
export function staleAt({ typename, id, field }: Place): Stale {
  return { typename, id, fields: [field.name] };
}
