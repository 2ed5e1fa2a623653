// Python identifiers for things that a user named.
import { snakeCase } from './python-text.ts';

const KEYWORDS = `and as assert async await break case class continue def del elif else except finally for from global if
  import in is lambda match nonlocal not or pass raise return try type while with yield`;
const BUILT_IN = `abs all any bool dict divmod enumerate filter float getattr int isinstance iter len list map max min next
  open pow print range reversed round set slice sorted str sum super tuple vars zip`;
/** A name may also become an attribute of the module. */
const MODULE_ATTRIBUTES = `add_module apply bfloat16 buffers call_super_init children compile cpu cuda double dump_patches
  eval extra_repr forward get_buffer get_extra_state get_parameter get_submodule half ipu load_state_dict modules mtia
  named_buffers named_children named_modules named_parameters parameters set_extra_state set_submodule share_memory
  state_dict to to_empty train training xpu zero_grad`;
/** The script's own variables and flags. */
const OWN = `DEPARTURES TextureLoss args candidate departure device exemplar exemplar_size height help main out parser seed self size step steps synthesize tile weights width zoom`;

export const RESERVED = [KEYWORDS, BUILT_IN, MODULE_ATTRIBUTES, OWN].flatMap((words) => words.split(/\s+/));

function wordsOf(text: string): string {
  const words = snakeCase(text.normalize('NFKD').replace(/\p{M}/gu, '')).match(/[a-z\d]+/g) ?? [];
  return words.join('_').slice(0, 48);
}

export class Names {
  private readonly taken: Set<string>;
  private readonly byKey = new Map<string, string>();

  constructor(
    reserved: Iterable<string>,
    private readonly suffix = '',
  ) {
    this.taken = new Set([...RESERVED, ...reserved]);
  }

  /**
   * Lower-case ASCII, so that it also serves as a flag and as a file's name. A node's `type` is added to a hint that cannot
   * serve alone.
   */
  fresh(hint: string, type?: string): string {
    const own = wordsOf(hint);
    const kind = wordsOf(type ?? 'value');
    // Windows keeps some file names for devices, and nn.Module has many methods that start with these words.
    const isUsable = /^(?!(con|prn|aux|nul|com\d|lpt\d)$|register_|load_state|requires_grad)[a-z]/.test(own);
    const typed = kind.startsWith(own) ? kind : `${kind}_${own}`;
    const base = isUsable && !(type && this.taken.has(own)) ? own : typed;
    let name = base;
    for (let count = 2; this.taken.has(name); count++) name = `${base}_${count}`;
    this.taken.add(name);
    return name + this.suffix;
  }

  /** The same name for the same key. */
  of(key: string, hint: string, type?: string): string {
    const name = this.byKey.get(key) ?? this.fresh(hint, type);
    this.byKey.set(key, name);
    return name;
  }
}
