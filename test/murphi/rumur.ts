// What Debian's rumur says of a program. Nearly all of its time goes to compiling the checker that it writes, and tcc
// is ten times faster at that than cc. tcc lacks atomics and 128-bit integers, which one thread can do without.
import { execFile } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { promisify } from "node:util";

const run = promisify(execFile);
const OPTIONS =
  "--symmetry-reduction off --deadlock-detection off --threads 1 --counterexample-trace off --set-capacity 262144 --value-type int32_t --quiet".split(
    " ",
  );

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

function forTcc(code) {
  const portable = code
    .replace(/typedef unsigned __int128 (\w+);/g, "typedef two_words $1;")
    .replace(/atomic_write\((\w+), 0\)/g, "atomic_write($1, (two_words){0})")
    .replace(/((?:dword|double_ptr)_t \w+) = 0;/g, "$1 = {0};")
    .replace(
      /\((\*p|old|ends|expected) ([!=])= (old|ends|ends_check|expected)\)/g,
      (_, a, sign, b) => `(${sign === "!" ? "!" : ""}SAME(${a}, ${b}))`,
    );
  return WITHOUT_ATOMICS + portable;
}

/** `{ states }` if the program is safe, and `{ error }` if not. `file` is a path to work at. */
export async function askRumur(text, file, compiler = "tcc") {
  await writeFile(`${file}.m`, text);
  await run("rumur", [...OPTIONS, "--output", `${file}.c`, `${file}.m`]);
  if (compiler === "tcc") await writeFile(`${file}.c`, forTcc(await readFile(`${file}.c`, "utf8")));
  const script = `${compiler} -w -std=c11 -o "$0" "$0.c" -lpthread && { "$0" || true; }`;
  const { stdout } = await run("sh", ["-c", script, file]);
  if (/No error found/.test(stdout)) return { states: Number(/(\d+) states, \d+ rules fired/.exec(stdout)[1]) };
  if (/error\(s\) found/.test(stdout)) return { error: /for the error:\s*(.*)/.exec(stdout)?.[1] ?? "an error" };
  throw new Error(`rumur's checker gave no verdict:\n${stdout}`);
}
