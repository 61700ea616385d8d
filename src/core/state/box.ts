import { anything, type Form } from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkForm } from "../../stats/shape.js";

/** State that is plain data already. Reach it through `value` each time: loading replaces it. */
export class Box<Data> implements Saveable<Data> {
  /** `form` is what the saved data must look like. */
  constructor(
    public value: Data,
    private readonly form: Form = anything,
  ) {}

  /** No copy is needed: a snapshot encodes it at once. */
  save(): Data {
    return this.value;
  }

  load(saved: Data): void {
    checkForm("a step", saved, this.form);
    this.value = saved;
  }
}
