/** An exact number, in lowest terms with a positive denominator. */
export interface Rational {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export function rational(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
  const [top, bottom] = [BigInt(numerator), BigInt(denominator)];
  let [divisor, rest] = [top < 0n ? -top : top, bottom < 0n ? -bottom : bottom];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  if (bottom < 0n) divisor = -divisor;
  return { numerator: top / divisor, denominator: bottom / divisor };
}

/** Reads `-12`, `3.`, `0.25` or `1e-7`. */
export function parseDecimal(text: string): Rational {
  const [mantissa, exponent = "0"] = text.split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  const shift = BigInt(exponent) - BigInt(fraction.length);
  const digits = BigInt(whole + fraction);
  return shift < 0n ? rational(digits, 10n ** -shift) : rational(digits * 10n ** shift);
}

/** The inverse of `formatRational`. */
export function parseRational(text: string): Rational {
  const [top, bottom] = text.split("/");
  return bottom === undefined ? parseDecimal(text) : rational(BigInt(top), BigInt(bottom));
}

export function plus(a: Rational, b: Rational): Rational {
  return rational(a.numerator * b.denominator + b.numerator * a.denominator, a.denominator * b.denominator);
}

export function minus(a: Rational, b: Rational): Rational {
  return plus(a, { numerator: -b.numerator, denominator: b.denominator });
}

export function times(a: Rational, b: Rational): Rational {
  return rational(a.numerator * b.numerator, a.denominator * b.denominator);
}

/** Negative, zero or positive as `a` is below, at or above `b`. */
export function compare(a: Rational, b: Rational): number {
  return Math.sign(Number(a.numerator * b.denominator - b.numerator * a.denominator));
}

export function toNumber({ numerator, denominator }: Rational): number {
  return Number(numerator) / Number(denominator);
}

/** A decimal where one is exact, else a fraction such as `1/3`. */
export function formatRational({ numerator, denominator }: Rational): string {
  const mostPlaces = denominator.toString(2).length;
  for (let places = 0, scale = 1n; places < mostPlaces; places++, scale *= 10n) {
    if (scale % denominator !== 0n) continue;
    const scaled = (numerator * scale) / denominator;
    if (places === 0) return String(scaled);
    const digits = String(scaled < 0n ? -scaled : scaled).padStart(places + 1, "0");
    return `${scaled < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
  }
  return `${numerator}/${denominator}`;
}
