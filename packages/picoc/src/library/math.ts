import { defines, type Header, type LibraryFunction } from "./header.ts";

function fromMath(names: string): Record<string, LibraryFunction> {
  const rowOf = (name: string): [string, LibraryFunction] => [
    `double ${name}(double x)`,
    (_, x) => Math[name as "sin"](x),
  ];
  return Object.fromEntries(names.split(" ").map(rowOf));
}

/** `x` times a power of two, in two steps because the power alone may be out of range. */
function scale(x: number, exponent: number): number {
  const half = Math.trunc(exponent / 2);
  return x === 0 ? x : x * 2 ** half * 2 ** (exponent - half);
}

export const math: Header = {
  name: "math.h",
  declarations: defines({
    M_E: Math.E,
    M_LOG2E: Math.LOG2E,
    M_LOG10E: Math.LOG10E,
    M_LN2: Math.LN2,
    M_LN10: Math.LN10,
    M_PI: Math.PI,
    M_PI_2: Math.PI / 2,
    M_PI_4: Math.PI / 4,
    M_1_PI: 1 / Math.PI,
    M_2_PI: 2 / Math.PI,
    M_2_SQRTPI: 2 / Math.sqrt(Math.PI),
    M_SQRT2: Math.SQRT2,
    M_SQRT1_2: Math.SQRT1_2,
  }),
  functions: {
    ...fromMath("acos asin atan ceil cos cosh exp floor log log10 sin sinh sqrt tan tanh"),
    "double atan2(double y, double x)": (_, y, x) => Math.atan2(y, x),
    "double fabs(double x)": (_, x) => Math.abs(x),
    "double fmod(double x, double y)": (_, x, y) => x % y,
    "double pow(double x, double y)": (_, x, y) => (x === 1 ? 1 : x ** y),
    "double round(double x)": (_, x) => Math.sign(x) * Math.round(Math.abs(x)),
    "double ldexp(double x, int exponent)": (_, x, exponent) => scale(x, exponent),
    "double frexp(double x, int* exponent)": ({ memory }, x, target) => {
      let exponent = x === 0 || !Number.isFinite(x) ? 0 : Math.floor(Math.log2(Math.abs(x))) + 1;
      // The logarithm of a number just below a power of two rounds up.
      if (x !== 0 && Math.abs(scale(x, -exponent)) < 0.5) exponent--;
      memory.writeInt(target, exponent);
      return scale(x, -exponent);
    },
    "double modf(double x, double* whole)": ({ memory }, x, whole) => {
      memory.view(whole, 8).setFloat64(0, Math.trunc(x), true);
      return Math.abs(x) === Infinity ? 0 / x : x % 1;
    },
  },
};

export const mathExtras: Header = {
  name: "math.h",
  extra: true,
  functions: {
    ...fromMath("cbrt log2 trunc"),
    "double hypot(double x, double y)": (_, x, y) => Math.hypot(x, y),
    "double fmin(double x, double y)": (_, x, y) => (x < y || Number.isNaN(y) ? x : y),
    "double fmax(double x, double y)": (_, x, y) => (x > y || Number.isNaN(y) ? x : y),
  },
};
