import { JobFolder } from '../job/job-folder.js';
import { Assignment, type Premises } from './assignment.js';

interface Stay {
  readonly assignment: Promise<Assignment>;
  readonly harnesses: Set<object>;
}

/** The jobs that one process works on. An engine may open several harnesses for one of them. */
export class Site {
  readonly #stays = new Map<string, Stay>();

  constructor(private readonly premises: Premises) {}

  join(location: string, harness: object): Promise<Assignment> {
    const stay = this.#stays.get(location) ?? this.#begin(location);
    stay.harnesses.add(harness);
    return stay.assignment;
  }

  /** Closes the assignments that no other harness has a part in. */
  async leave(harness: object): Promise<void> {
    const over: Promise<Assignment>[] = [];
    for (const [location, { assignment, harnesses }] of this.#stays) {
      if (!harnesses.delete(harness) || harnesses.size > 0) continue;
      this.#stays.delete(location);
      over.push(assignment);
    }
    await Promise.allSettled(over.map(async (assignment) => (await assignment).close()));
  }

  #begin(location: string): Stay {
    const folder = new JobFolder(location, this.premises.env);
    const assignment = folder
      .manifest()
      .then((manifest) => new Assignment(folder, manifest, this.premises));
    const stay = { assignment, harnesses: new Set<object>() };
    this.#stays.set(location, stay);
    // The engine may retry the bundle, and the storage may be back by then.
    assignment.catch(() => this.#stays.get(location) === stay && this.#stays.delete(location));
    return stay;
  }
}
