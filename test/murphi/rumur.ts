// What Debian's rumur says of a program. Nearly all of its time goes to compiling the checker that it writes, and tcc
// is ten times faster at that than cc. tcc lacks atomics and 128-bit integers, which one thread can do without.
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";

const OPTIONS =
  "--symmetry-reduction off --deadlock-detection off --threads 1 --counterexample-trace off --set-capacity 262144 --value-type int32_t --quiet";

const WITHOUT_ATOMICS = `
#define _Thread_local
#define __builtin_unreachable() abort()
#define __builtin_clzll(v) (64 - WIDTH((unsigned long long)(v)))
#define WIDTH(v) (${Array.from({ length: 24 }, (_, i) => `((v) >> ${i} != 0)`).join(" + ")})
#define __builtin_bswap64(v) (abort(), 0)
#define __builtin_offsetof(type, field) ((unsigned long)&((type *)0)->field)
#define __atomic_load_n(p, order) (*(p))
#define __atomic_store_n(p, v, order) (*(p) = (v))
#define __atomic_add_fetch(p, v, order) (*(p) += (v))
#define __atomic_sub_fetch(p, v, order) (*(p) -= (v))
#define __atomic_fetch_add(p, v, order) ((*(p) += (v)) - (v))
#define __atomic_fetch_or(p, v, order) __atomic_exchange_n(p, *(p) | (v), order)
#define __atomic_exchange_n(p, v, order) ({ __typeof__(*(p)) was_ = *(p); *(p) = (v); was_; })
#define __atomic_compare_exchange_n(p, e, v, ...) (SAME(*(p), *(e)) ? (*(p) = (v), 1) : (*(e) = *(p), 0))
#define __sync_add_and_fetch(p, v) (*(p) += (v))
#define __sync_val_compare_and_swap(p, e, v) (abort(), *(p))
#define __sync_bool_compare_and_swap(p, e, v) (abort(), 0)
#define SAME(a, b) (memcmp(&(a), &(b), sizeof(a)) == 0)
typedef struct { unsigned long low, high; } two_words;
`;

const WITHOUT_INT128 = String.raw`
/Atomic operations on double word/,/^static refcounted_ptr_t global_seen/{
  s/^typedef unsigned __int128 /typedef two_words /
  / = 0;$/s/(dword_t \w+|double_ptr_t \w+|\*next) = 0;/\1 = (two_words){0};/
  /[=!]= [oe]/{
    s/\((\*p|old|ends|expected) == (old|ends|ends_check|expected)\)/(SAME(\1, \2))/
    s/\((\*p|old|ends|expected) != (old|ends|ends_check|expected)\)/(!SAME(\1, \2))/
  }
}
`;

const CHECK = {
  tcc: "sed -E -f int128.sed checker.c > small.c && tcc -w -include atomics.h -run small.c",
  cc: "cc -w -std=c11 -o checker checker.c -lpthread && ./checker",
};

/** One shell runs every program in turn, since a process as large as the tests' is slow to start another. */
export class Rumur {
  count = 0;
  waiting = [];

  constructor(folder) {
    this.folder = folder;
    writeFileSync(join(folder, "atomics.h"), WITHOUT_ATOMICS);
    writeFileSync(join(folder, "int128.sed"), WITHOUT_INT128);
    this.shell = spawn("sh", [], { cwd: folder, env: { ...process.env, LC_ALL: "C" } });
    let output = "";
    createInterface(this.shell.stdout).on("line", (line) => {
      if (line !== "answered") return void (output += `${line}\n`);
      this.waiting.shift()(output);
      output = "";
    });
  }

  /** `{ states }` if the program is safe, and `{ error }` if not. */
  async ask(text, compiler = "tcc") {
    const file = `${this.count++}.m`;
    writeFileSync(join(this.folder, file), text);
    this.shell.stdin.write(
      `{ rumur ${OPTIONS} --output checker.c ${file} && ${CHECK[compiler]}; } 2>&1; rm ${file}; echo answered\n`,
    );
    const output = await new Promise((resolve) => this.waiting.push(resolve));
    if (/No error found/.test(output)) return { states: Number(/(\d+) states, \d+ rules fired/.exec(output)[1]) };
    if (/error\(s\) found/.test(output))
      return { error: /for the error:\s*(?:\d+\.m:)?(.*)/.exec(output)?.[1] ?? "an error" };
    throw new Error(`rumur gave no verdict: ${output}`);
  }

  close() {
    this.shell.stdin.end();
  }
}
