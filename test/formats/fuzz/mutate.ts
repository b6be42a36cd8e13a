// Damages a valid input. Most changes keep to the grammar, so that they get past the parser.
const TOKEN = /[A-Za-z_]\w*|\d+|"[^"\n]*"|==>|<=>|:=|\.\.|[-=]>|[<>!]=|<>|&&|\|\||\$\{|\s+|[^]/g;
const NUMBERS = ["0", "1", "2", "3", "17", "65", "999", "1001", "65536", "4294967296", "99999999999999999999", "0.1"];
const NAMES = ["__proto__", "constructor", "toString", "none", "true", "i", "proc", "real"];
const NOISE = [..."\0\n\t\"'`\\#$@-/*([{}])é\ud800\u2028\ufeff", "(*", "*)", "/*", "--", "${", "</script>"];
const VALUES = [null, true, 0, -1, 1, 2, 1.5, 1000, 1e21, "", " ", "ghost", "free", [], {}, [[]], [null], { "": "" }];

const classOf = (token) => [/^[A-Z]/, /^[a-z_]/, /^\d/, /^"/, /^[-+*/%<>=!&|]/].findIndex((kind) => kind.test(token));

/** `others` lend their tokens and phrases. */
export function mutateText(random, text, others) {
  const tokens = text.match(TOKEN) ?? [""];
  const donor = (random.below(4) ? text : random.pick(others)).match(TOKEN) ?? [""];
  const at = random.below(tokens.length);
  const anyOf = (kind) => random.pick([...tokens.keys()].filter((i) => kind.includes(classOf(tokens[i])))) ?? at;
  const sameClass = () => {
    const i = anyOf([0, 1, 2, 3, 4]);
    tokens[i] = random.pick(donor.filter((token) => classOf(token) === classOf(tokens[i]))) ?? "";
  };
  const phrase = (from) => from.slice(random.below(from.length)).slice(0, 1 + random.below(16));
  const byParts = (separator) => () => {
    const parts = tokens.splice(0).join("").split(separator);
    parts.splice(random.below(parts.length), random.below(2), ...(random.below(3) ? [random.pick(parts)] : []));
    tokens.push(parts.join(separator));
  };
  random.pick([
    ...Array(6).fill(sameClass),
    byParts("\n"),
    byParts(";"),
    byParts(";"),
    () => (tokens[anyOf([2])] = random.pick(NUMBERS)),
    () => (tokens[anyOf([0, 1, 2])] = tokens[anyOf([0, 1, 2])]),
    () => {
      const [from, to] = [tokens[anyOf([0, 1])], random.pick([...NAMES, tokens[anyOf([0, 1])]])];
      tokens.forEach((token, i) => token === from && (tokens[i] = to));
    },
    () => tokens.splice(at, 1 + random.below(6)),
    () => tokens.splice(at, random.below(6), ...phrase(donor)),
    () =>
      tokens.splice(
        at,
        0,
        phrase(tokens)
          .join("")
          .repeat(random.pick([2, 40, 400])),
      ),
    () => tokens.splice(at, random.below(2), random.pick(NOISE)),
    () => tokens.splice(at, Infinity, ...Array.from({ length: random.below(30) }, () => `${random.pick(donor)} `)),
  ])();
  return tokens.join("");
}

function placesIn(holder) {
  return Object.entries(holder).flatMap(([key, value]) => [
    { holder, key, value },
    ...(typeof value === "object" && value !== null ? placesIn(value) : []),
  ]);
}

/** Changes one value or key, and now and then the JSON's own syntax. */
export function mutateJson(random, text, others) {
  let root;
  try {
    root = [JSON.parse(text)];
  } catch {
    return text;
  }
  if (random.below(10) === 0) return mutateText(random, text, others);
  const places = placesIn(root);
  const strings = places.flatMap(({ key, value }) => (typeof value === "string" ? [key, value] : [key]));
  const { holder, key, value } = random.pick(places);
  const put = (name, item) =>
    Object.defineProperty(holder, name, { value: structuredClone(item), enumerable: true, configurable: true });
  const rename = (name) => !Array.isArray(holder) && delete holder[key] && put(name, value);
  const alike = () => put(key, random.pick(places.filter((place) => typeof place.value === typeof value)).value);
  const edit = () => (typeof value === "string" ? put(key, mutateText(random, value, strings)) : alike());
  random.pick([
    edit,
    edit,
    edit,
    alike,
    () => put(key, random.pick(VALUES)),
    () => put(key, random.pick(places).value),
    () => (Array.isArray(holder) ? holder.splice(Number(key), 1) : delete holder[key]),
    () => rename(mutateText(random, key, strings)),
    () => rename(random.pick([...strings, ...NAMES])),
  ])();
  return JSON.stringify(root[0] ?? null, null, 1);
}
